"""The chance in one step, which repeats when the step is played again."""

import datetime as dt
import hashlib
import random


class NothingToDo(Exception):
    """The hospital offers nothing that this event could be done to."""


class Dice(random.Random):
    def pick(self, options, key=None):
        """One of the options, which are told apart by their `id`, their HTML or their text.

        Each option draws its own lot, so the same one wins when others come or go. That keeps a
        step's meaning while the steps before it are being shrunk away.
        """
        salt, key = self.random(), key or _name_of
        lots = {hashlib.md5(f"{salt}{key(o)}".encode()).digest(): o for o in options}
        if not lots:
            raise NothingToDo
        return lots[min(lots)]

    def chance(self, probability):
        return self.random() < probability

    def day(self, date, earliest, latest):
        """A date between so many days after `date`, both included."""
        return date + dt.timedelta(self.randint(earliest, latest))


def _name_of(option):
    return getattr(option, "html", None) or getattr(option, "id", option)


def needed(thing):
    """The thing, unless there is none, in which case the event has nothing to do."""
    if not thing:
        raise NothingToDo
    return thing
