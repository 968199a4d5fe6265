"""A fortnight of 30 people on each preset, optimised by the application's own job."""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from benchmarks.report import table
from benchmarks.targets import Target, targets_table
from benchmarks.web import scratch_installation
from solver.problem import PRESET_NAMES

SECONDS = 3
_FORTNIGHTS = ("first", "second")
_MOST_ABOVE_BOUND = 2
"""The largest accepted gap between penalty and bound, in per cent."""


class Fortnight(NamedTuple):
    preset: str
    which: str
    penalty: int | None
    bound: int
    first_legal: float | None
    seconds: float

    @property
    def is_near_bound(self) -> bool:
        highest = self.bound * (1 + _MOST_ABOVE_BOUND / 100)
        return self.penalty is not None and self.penalty <= highest


def _play(preset: str, seconds: float) -> Iterator[Fortnight]:
    from benchmarks.year.play import make_ward, play_fortnight
    from roster_app.models import User

    generator = random.Random(0)
    ward, user = (
        make_ward(preset, generator),
        User.objects.create(username=preset, is_superuser=True),
    )
    for which in _FORTNIGHTS:
        ward.refresh_from_db()
        job = play_fortnight(ward, user, seconds, generator).roster.jobs.earliest("pk")
        _at, hard, penalty, bound = job.trace[-1]
        legal = next((at for at, broken, *_rest in job.trace if not broken), None)
        yield Fortnight(
            preset, which, None if hard else penalty, bound or 0, legal, job.outcome["seconds"]
        )


def presets_page(presets: Sequence[str], seconds: float) -> list[str]:
    from django.test import override_settings

    with scratch_installation(), override_settings(OPTIMISER_THREADS=2):
        runs = [fortnight for preset in presets for fortnight in _play(preset, seconds)]
    near = sum(run.is_near_bound for run in runs)
    target = Target(
        f"In {SECONDS} s, proved or within {_MOST_ABOVE_BOUND}% of the bound",
        f"{near} of {len(runs)}; {sum(run.penalty == run.bound for run in runs)} proved",
        near == len(runs),
        len(runs),
        len(PRESET_NAMES) * len(_FORTNIGHTS),
    )
    rows = (
        [
            f"`{run.preset}`",
            run.which,
            "none legal" if run.penalty is None else run.penalty,
            "proved" if run.penalty == run.bound else run.bound,
            None if run.penalty is None else 100 * (run.penalty - run.bound) / (run.bound or 1),
            run.first_legal and f"{run.first_legal:.2f}",
            float(run.seconds),
        ]
        for run in runs
    )
    header = ["Preset", "Fortnight", "Penalty", "Bound", "Above it, %", "Legal at, s", "Ended, s"]
    return [
        f"The fictional ward of [the year](year.md), optimised for {seconds:g} s on two threads by "
        "the job that the Optimise button starts, with look-ahead on. The first fortnight has no "
        "history. The second follows it, with its balances.",
        targets_table([target]),
        table(header, rows),
    ]
