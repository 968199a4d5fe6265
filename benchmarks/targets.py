"""What each family's runs should reach, and whether they did."""

import math
import statistics
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from benchmarks.instances import Instance, listed_instances
from benchmarks.release import PeerRun
from benchmarks.report import table
from benchmarks.runs import Run

LONG_NRP = ("Instance20", "Instance22", "Instance24")


class Line(NamedTuple):
    instance: Instance
    limit: float
    ours: Run
    baseline: PeerRun | None = None
    release: PeerRun | None = None

    @property
    def gap(self) -> float | None:
        return gap(self.instance, self.ours.penalty)

    @property
    def above_bound(self) -> int | None:
        penalty = self.ours.penalty
        return None if penalty is None else penalty - (self.ours.result.bound or 0)


class Target(NamedTuple):
    text: str
    measured: str
    is_met: bool
    ran: int
    of: int
    """How many runs it is about."""

    @property
    def verdict(self) -> str:
        if not self.ran:
            return "not measured"
        if not self.is_met:
            return "**not met**"
        return "met" if self.ran == self.of else f"met on the {self.ran} of {self.of} that ran"


def targets_table(targets: Sequence[Target]) -> str:
    rows = ([t.text, t.measured if t.ran else None, t.verdict] for t in targets)
    return table(["Target", "Measured", "Verdict"], rows)


def gap(instance: Instance, penalty: int | None) -> float | None:
    """How far a penalty is above the best known, in per cent."""
    if penalty is None or instance.best is None:
        return None
    return 100 * (penalty - instance.best) / (instance.best or 1)


def targets_of(family: str, lines: Sequence[Line]) -> list[Target]:
    listed = len(listed_instances(family)) or len(lines)
    beside = [line for line in lines if line.release]
    if family == "nrp":
        return [*_nrp(lines), *([_beside_release(beside, listed)] if beside else [])]
    if family == "everyday":
        near = "In 10 s, each within 5% or 10 points of its own bound"
        return [_legal_within("Each", 1, lines, listed), _each(near, _is_near_bound, lines, listed)]
    return [_beside_release(beside, listed)]


def _nrp(lines: Sequence[Line]) -> Iterator[Target]:
    listed = len(listed_instances("nrp"))
    short = [line for line in lines if line.instance.name not in LONG_NRP]
    long = [line for line in lines if line.instance.name in LONG_NRP]
    yield _legal_within("Up to 12 weeks: all", 2, short, listed - len(LONG_NRP))
    yield _mean_gap("Up to 12 weeks, in 30 s", 1, short, listed - len(LONG_NRP))
    yield _legal_within("Instances 20, 22 and 24: all", 30, long, len(LONG_NRP))
    yield _mean_gap("Instances 20, 22 and 24, in 120 s", 25, long, len(LONG_NRP))
    peak = max((line.ours.megabytes for line in long), default=0)
    text = "Instances 20, 22 and 24: under 2 GB"
    yield Target(text, f"{peak} MB", peak < 2000, len(long), len(LONG_NRP))
    yield _each(
        "Never worse than the baseline, which a roster that is proved best cannot be",
        lambda line: not _is_behind(line.ours.penalty, line.baseline),
        [line for line in lines if line.baseline or line.ours.result.optimal],
        listed,
    )


def _legal_within(which: str, seconds: int, lines: Sequence[Line], of: int) -> Target:
    times = [math.inf if (at := line.ours.first_legal) is None else at for line in lines]
    in_time, slowest = sum(at <= seconds for at in times), max(times, default=0)
    last = f"the last at {slowest:.2f} s" if slowest < math.inf else "some never"
    measured = f"{in_time} of {len(lines)}; {last}"
    return Target(f"{which} legal within {seconds} s", measured, slowest <= seconds, len(lines), of)


def _mean_gap(which: str, most: int, lines: Sequence[Line], of: int) -> Target:
    gaps = [line.gap for line in lines if line.gap is not None]
    mean = statistics.fmean(gaps or [math.inf])
    measured = f"{mean:.2f}%" + f" on the {len(gaps)} that are legal" * (len(gaps) < len(lines))
    is_met = mean <= most and len(gaps) == len(lines)
    return Target(f"{which}: mean gap at most {most}%", measured, is_met, len(lines), of)


def _each(text: str, holds: Callable[[Line], bool], lines: Sequence[Line], of: int) -> Target:
    misses = [line.instance.name for line in lines if not holds(line)]
    measured = f"{len(lines) - len(misses)} of {len(lines)}"
    measured += f"; not {', '.join(misses)}" if misses else ""
    return Target(text, measured, not misses, len(lines), of)


def is_near(penalty: int, least: int) -> bool:
    """Whether a penalty is within 5% or 10 points of a lower one."""
    return penalty - least <= max(10, 0.05 * least)


def _is_near_bound(line: Line) -> bool:
    return line.ours.penalty is not None and is_near(line.ours.penalty, line.ours.result.bound or 0)


def _is_behind(penalty: int | None, peer: PeerRun | None) -> bool:
    theirs = peer.penalty if peer else None
    return theirs is not None and (penalty is None or penalty > theirs)


def _beside_release(lines: Sequence[Line], of: int) -> Target:
    def mean(penalties: list[int | None]) -> float:
        gaps = [gap(line.instance, p) for line, p in zip(lines, penalties, strict=True)]
        return statistics.fmean([math.inf if value is None else value for value in gaps] or [0])

    ours = [line.ours.penalty for line in lines]
    theirs = [line.release.penalty for line in lines if line.release]
    worse = sum(_is_behind(line.ours.penalty, line.release) for line in lines)
    same = sum(a == b for a, b in zip(ours, theirs, strict=True))
    measured = (
        f"{mean(ours):.2f}% against {mean(theirs):.2f}%; better on {len(lines) - same - worse}, "
        f"the same on {same}, worse on {worse}"
    )
    text = "A mean gap no worse than the last release's, run side by side"
    return Target(text, measured, mean(ours) <= mean(theirs), len(lines), of)
