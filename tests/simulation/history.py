"""Histories: drawing their steps from a seed, and playing them."""

import datetime as dt
import random
import time
from collections import Counter
from typing import NamedTuple

from roster_app.services.platform import caching
from tests.simulation.dice import Dice, NothingToDo
from tests.simulation.events import EVENTS
from tests.simulation.failures import Broken
from tests.simulation.hospital import Hospital
from tests.simulation.invariants import ALWAYS, SURFACES

OPENING = ["plan_next_roster"] * 3
"""The kinds of step with which every history begins, so that something is published."""
MOST_TRIES = 12


class Step(NamedTuple):
    """An event, and the seed of its dice."""

    kind: str
    seed: int


def draw_steps(seed, count):
    """Kinds by their weights. One that follows on another mostly comes right after it."""
    chance, kinds = random.Random(f"steps {seed}"), list(OPENING)
    weights = [event.weight for event in EVENTS.values()]
    while len(kinds) < count:
        (kind,) = chance.choices(list(EVENTS), weights)
        kinds += _with_forerunners(kind) if chance.random() < 0.6 else [kind]
    return [Step(kind, chance.randrange(10**6)) for kind in kinds[:count]]


def steps_of_every_kind(history):
    """Steps for a history that is being played, until each kind has taken effect in it."""
    chance = random.Random(f"steps {history.seed}")
    yield from (Step(kind, chance.randrange(10**6)) for kind in OPENING)
    kinds = chance.sample(list(EVENTS), len(EVENTS))
    # A kind that others follow on comes last, since it will mostly have had its turn with them.
    kinds.sort(key=lambda kind: any(event.after == kind for event in EVENTS.values()))
    for _ in range(MOST_TRIES):
        for wanted in kinds:
            if not history.took_effect[wanted]:
                yield from (Step(k, chance.randrange(10**6)) for k in _with_forerunners(wanted))


def _with_forerunners(kind):
    after = EVENTS[kind].after
    return [*(_with_forerunners(after) if after else ()), kind]


class History:
    def __init__(self, seed, *, reads_pages=True):
        """Without `reads_pages`, the pages are compared with the oracle only at the end."""
        self.seed, self.reads_pages, self.hospital = seed, reads_pages, None
        self.steps, self.trails = [], []
        self.idle = set()
        """The steps that took no effect."""
        self.tried, self.took_effect, self.seconds = Counter(), Counter(), Counter()

    @caching.checking()
    def play(self, steps):
        """Play the steps in a new hospital, and return the first invariant that breaks, if any."""
        try:
            self.hospital = Hospital(self.seed)
            for step in steps:
                self._play(step)
            for roster in self.hospital.facts.live.values():
                for surface in SURFACES:
                    self._read(surface, roster, Dice(0))
        except Broken as broken:
            return broken
        except Exception as error:
            # The simulation's own fault, or a page that no longer reads as it expects.
            broken = Broken("The simulation runs", type(error).__name__, error)
            broken.__cause__ = error
            return broken
        return None

    def _play(self, step):
        hospital, began = self.hospital, time.perf_counter()
        hospital.wait(dt.timedelta(minutes=1))
        hospital.before, hospital.touched, hospital.reason_given_for = hospital.facts, None, None
        hospital.facts.now = hospital.now
        hospital.trail.clear()
        self.steps.append(step)
        self.tried[step.kind] += 1
        try:
            took_effect = EVENTS[step.kind].play(hospital, Dice(step.seed))
        except NothingToDo:
            took_effect = False
        finally:
            self.trails.append([f"{hospital.now:%a %d %b %Y %H:%M} UTC", *hospital.trail])
        self.took_effect[step.kind] += bool(took_effect)
        if not took_effect:
            self.idle.add(step)
        hospital.look()
        for invariant in ALWAYS:
            invariant(hospital)
        self.seconds[step.kind] += time.perf_counter() - began
        if self.reads_pages and took_effect:
            self._read_some_pages(Dice(f"pages {step.seed}"))

    def _read_some_pages(self, dice):
        """Two surfaces of a roster that has a new version, or else one of a current roster."""
        hospital, live = self.hospital, self.hospital.facts.live
        versions = {roster.published_id for roster in hospital.before.live.values()}
        changed = [roster for roster in live.values() if roster.published_id not in versions]
        touched = [live[hospital.touched]] if hospital.touched in live else []
        if rosters := changed or touched or hospital.current_rosters(live=True):
            for surface in dice.sample(SURFACES, 2 if changed else 1):
                self._read(surface, dice.pick(rosters), dice)

    def _read(self, surface, roster, dice):
        began = time.perf_counter()
        surface(self.hospital, roster, dice)
        self.tried[surface.__name__] += 1
        self.seconds[surface.__name__] += time.perf_counter() - began
