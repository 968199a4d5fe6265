"""The classic wards on several seeds, and what a run that ends when it is settled gets on them."""

from collections.abc import Sequence
from typing import NamedTuple

from benchmarks.instances import LONG_DAYS, Instance, listed_instances
from benchmarks.report import table
from benchmarks.runs import Run, run
from benchmarks.targets import Target, is_near, targets_table

SECONDS, _LONG_DAYS_SECONDS, _SEEDS = 30, 10, 5
_LEAST_PROVED, _NSPLIB_SECONDS, _IKEGAMI_POINTS = 9, 3, 3


class Ward(NamedTuple):
    instance: Instance
    runs: list[Run]
    """One for each seed, the best and quickest first."""
    settled: Run

    @property
    def median(self) -> Run:
        return self.runs[len(self.runs) // 2]

    @property
    def penalty(self) -> int:
        return self.median.result.score.penalty


def _rank(one: Run) -> tuple[object, ...]:
    return one.result.score.cost, not one.result.optimal, one.result.seconds


def _measure(instance: Instance, share: float) -> Ward:
    seconds = share * (_LONG_DAYS_SECONDS if instance.name == LONG_DAYS else SECONDS)
    runs = sorted((run(instance, seconds, seed=seed) for seed in range(_SEEDS)), key=_rank)
    return Ward(instance, runs, run(instance, seconds, until_settled=True))


def _targets(wards: Sequence[Ward]) -> list[Target]:
    classic = [ward for ward in wards if ward.instance.best is not None]
    listed = len(listed_instances("classic")) - 1
    at_best = sum(
        ward.penalty
        <= (ward.instance.best or 0) + _IKEGAMI_POINTS * ward.instance.name.startswith("Ikegami")
        for ward in classic
    )
    proved = sum(ward.median.result.optimal for ward in classic)
    near = sum(is_near(ward.settled.result.score.penalty, ward.penalty) for ward in wards)
    targets = [
        Target(
            f"Each at its best known, or Ikegami within {_IKEGAMI_POINTS} points of it",
            f"{at_best} of {len(classic)}",
            at_best == len(classic),
            len(classic),
            listed,
        ),
        Target(
            f"At least {_LEAST_PROVED} proved",
            f"{proved} of {len(classic)}",
            proved >= _LEAST_PROVED,
            len(classic),
            listed,
        ),
        Target(
            "A run that ends when it is settled is within 5% or 10 points of the full time's",
            f"{near} of {len(wards)}",
            near == len(wards),
            len(wards),
            listed + 1,
        ),
    ]
    for ward in wards:
        result = ward.median.result
        if ward.instance.name.startswith("NSPLib"):
            is_met = result.optimal and result.seconds <= _NSPLIB_SECONDS
            text = f"The NSPLib ward proved within {_NSPLIB_SECONDS} s"
            targets.append(Target(text, f"{result.seconds:.1f} s", is_met, 1, 1))
        elif ward.instance.name == LONG_DAYS:
            text = (
                f"The long-days ward within 5% or 10 points of its bound in {_LONG_DAYS_SECONDS} s"
            )
            measured = f"{ward.penalty} against {result.bound}"
            targets.append(Target(text, measured, is_near(ward.penalty, result.bound or 0), 1, 1))
    return targets


def classic_page(instances: Sequence[Instance], time_share: float) -> list[str]:
    wards = [_measure(instance, time_share) for instance in instances]
    rows = (
        [
            ward.instance.name,
            ward.instance.best,
            ward.penalty,
            ward.runs[-1].result.score.penalty,
            "proved" if ward.median.result.optimal else ward.median.result.bound or "none",
            ward.median.found_at,
            ward.median.result.seconds,
            ward.settled.result.score.penalty,
            ward.settled.result.seconds,
        ]
        for ward in wards
    )
    header = ["Ward", "Best known", "Ours", "Worst seed", "Bound", "Found at, s", "Ended, s"]
    return [
        f"The median of {_SEEDS} seeds on two threads, with {time_share * SECONDS:g} s for each. "
        "The last two columns are one further run, which ends when it is settled, as in the "
        "application.",
        targets_table(_targets(wards)),
        table([*header, "Settled", "Settled at, s"], rows),
    ]
