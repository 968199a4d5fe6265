"""What the simulation raises when something that must always hold does not."""


class Broken(AssertionError):
    """An invariant is broken. Two failures are the same fault if they have the same `kind`."""

    def __init__(self, invariant, where, detail):
        super().__init__(f"{invariant} ({where}): {detail}")
        self.kind = invariant, where


def agree(where, shown, expected):
    """Break "One story" unless two dictionaries are equal, naming the keys that differ."""
    if shown != expected:
        keys = [key for key in {**shown, **expected} if shown.get(key) != expected.get(key)]
        differences = (
            f"{_plain(key)}: shows {shown.get(key)}, and should {expected.get(key)}"
            for key in keys[:5]
        )
        raise Broken("One story", where, "; ".join(differences))


def _plain(key):
    return " ".join(map(str, key)) if isinstance(key, tuple) else str(key)
