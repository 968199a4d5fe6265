"""The invariants, in two lists."""

ALWAYS, SURFACES = [], []


def always(check):
    """Register a check of the facts, to be made after every step."""
    ALWAYS.append(check)
    return check


def surface(check):
    """Register a comparison of the facts with one place that shows a live roster.

    One or two are made after a step, and all of them for every roster at the end of a history.
    """
    SURFACES.append(check)
    return check
