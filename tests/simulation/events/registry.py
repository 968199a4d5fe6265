"""The kinds of event, by the names of their functions."""

from collections.abc import Callable
from typing import NamedTuple


class Event(NamedTuple):
    play: Callable
    weight: float
    after: str | None


EVENTS = {}


def event(weight, after=None):
    """Register a kind of event, which is drawn in proportion to its `weight`.

    `after` names the kind that gives it something to do, as asking does for answering.
    """

    def register(play):
        EVENTS[play.__name__] = Event(play, weight, after)
        return play

    return register
