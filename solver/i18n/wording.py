"""Small helpers for the sentences that nurses read."""

from collections.abc import Iterable


def counted(number: float, noun: str) -> str:
    """`1 day`, `3 days`, `7.5 hours`."""
    return f"{round(number, 2):g} {noun}{'' if number == 1 else 's'}"


def listed(words: Iterable[object], joint: str = "and") -> str:
    """`a`, `a and b`, `a, b and c`."""
    *others, last = [str(word) for word in words] or [""]
    return f"{', '.join(others)} {joint} {last}" if others else last


def between(least: float | None, most: float | None, noun: str) -> str:
    """Limits as the start of a sentence: `At most 4 days`, `10 to 12 shifts`."""
    if most is None:
        return f"At least {counted(least or 0, noun)}"
    if least is None:
        return f"At most {counted(most, noun)}"
    return ("Exactly " if least == most else f"{least:g} to ") + counted(most, noun)
