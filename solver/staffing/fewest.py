"""The fewest people to add for a roster that fills every place, within its musts and its hours.

Numbers are tried upwards until one has a legal roster, and the gap below it is then halved. With
the number found, its grades are lowered and its skills dropped as far as a roster remains.
"""

import time
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement

from solver.model.model import Model
from solver.problem.problem import Problem, Roster
from solver.rules.fairness import FairShare
from solver.scoring.scorer import row_violations
from solver.solving.entry import default_threads, prepare_method
from solver.solving.options import Options
from solver.staffing.answer import PeopleNeeded
from solver.staffing.recruits import Recruit, kinds_of
from solver.staffing.trials import Trial, Trials
from solver.ward.spec import MAX_NURSES

Report = Callable[[int, int | None], None]
"""Hears of the number below which all are too few, and of the lowest that is known to do."""

_TRIAL_SHARE, _RESERVED_SHARE, _IMPROVING_SHARE = 0.1, 0.3, 0.15
"""Shares of the time: for one trial, for all that follows the number, and for a better roster."""
_SMALL_WARD, _SECONDS_IF_SMALL, _SECONDS_IF_LARGE = 40, 18.0, 55.0


def default_time_limit(problem: Problem) -> float:
    return _SECONDS_IF_SMALL if len(problem.nurses) <= _SMALL_WARD else _SECONDS_IF_LARGE


def fewest_people(
    problem: Problem,
    *,
    time_limit: float,
    threads: int | None = None,
    lowest: str | None = None,
    report: Report = lambda _least, _most: None,
    stop: Callable[[], bool] = bool,
    low_priority: bool = False,
) -> PeopleNeeded:
    """Nobody below the grade `lowest` is added. At the limit or a stop, it gives what is proved."""
    threads = default_threads() if threads is None else threads
    Options(time_limit=time_limit, threads=threads)  # Refuses what is out of range.
    prepare_method("auto")
    began = time.monotonic()
    trials = Trials(problem, began + time_limit, threads, stop, low_priority=low_priority)
    search = _Search(trials, kinds_of(problem, lowest), time_limit, report)
    obstacle = search.go_up()
    found = search.narrow_down()
    found = found and search.with_fewest_skills(search.with_lowest_grades(found))
    too_few = obstacle or search.tried.get(search.at_least - 1)
    reason = trials.reason(too_few) if too_few else ""
    roster: Roster | None = found.model.to_roster(found.grid) if found and found.grid else None
    if found:
        full = Model(found.model.problem)
        better = trials.optimise(full, found.grid, _IMPROVING_SHARE * time_limit)
        roster = better.roster if better and not better.score.hard else roster
    return PeopleNeeded(
        found.recruits if found else None,
        search.at_least,
        reason,
        obstacle is not None,
        found.model.problem if found else problem,
        roster,
        time.monotonic() - began,
    )


class _Search:
    def __init__(self, trials: Trials, kinds: list[Recruit], limit: float, report: Report) -> None:
        self.trials, self.kinds, self.report = trials, kinds, report
        self.seconds, self.reserved = _TRIAL_SHARE * limit, _RESERVED_SHARE * limit
        self.tried: dict[int, Trial] = {}
        model = trials.model(kinds[-1:])
        ceilings = [demand for demand in trials.problem.demand if demand.max is not None]
        idle = row_violations(model, len(model.rows) - 1, [0] * model.period.length)
        self.must_work = any(violation.hard for violation in idle)
        """Whether a recruit who is not needed cannot just stay at home."""
        shares = any(isinstance(r, FairShare) and r.hard for own in model.rules for _at, r in own)
        self.more_never_hurts = not (shares or (self.must_work and ceilings))
        self.is_highest_best = not any(any(demand.qualifier) for demand in ceilings)
        """Whether the highest kind can stand in for any other: no grade or skill has a ceiling."""

    @property
    def at_least(self) -> int:
        failed = {count for count, trial in self.tried.items() if trial.is_impossible}
        if self.more_never_hurts and 0 in failed:
            return max(failed) + 1
        return next(count for count in range(len(failed) + 1) if count not in failed)

    @property
    def best(self) -> Trial | None:
        return next((own for _count, own in sorted(self.tried.items()) if own.is_legal), None)

    def go_up(self) -> Trial | None:
        """Try more and more people. Returns the trial that shows that none would do, if any."""
        count, step, trials = 0, 1, self.trials
        while len(trials.problem.nurses) + count <= MAX_NURSES and not trials.is_over():
            trial = self._try(count, self.seconds)
            if trial.is_legal:
                break
            if self.at_least > count and (obstacle := self._obstacle(trial)):
                return obstacle
            may_skip = self.more_never_hurts or not trial.is_impossible
            count, step = count + step, 2 * step if may_skip and count else 1
        return None

    def _obstacle(self, trial: Trial) -> Trial | None:
        # A recruit who fills no place could be left out, so more than one a place never help.
        if len(trial.recruits) >= sum(slot.demand.min or 0 for slot in trial.model.slots):
            return trial
        if not trial.recruits:
            kinds = self.kinds[-1:] if self.is_highest_best else self._all_kinds()
            relaxed = self.trials.with_any_number(trial.model, kinds, self.seconds)
        elif self.must_work and self.is_highest_best:
            relaxed = self.trials.with_nobody_needed(trial, self.seconds)
        else:
            return None
        return relaxed if relaxed.is_impossible else None

    def narrow_down(self) -> Trial | None:
        """Try the numbers that are left, and give what time remains to one that stayed open."""
        while (best := self.best) and self.trials.remaining > self.reserved:
            left = range(self.at_least, len(best.recruits))
            if untried := [count for count in left if count not in self.tried]:
                self._try(untried[len(untried) // 2], self.seconds)
            elif open_ones := [count for count in left if not self.tried[count].is_impossible]:
                self._try(open_ones[-1], self.trials.remaining - self.reserved)
            else:
                break
        return self.best

    def _try(self, count: int, seconds: float) -> Trial:
        """Try one number of people. It is impossible only if every mix of kinds is."""
        results = []
        for team in self._teams(count):
            results.append(self.trials.run(team, seconds))
            if not results[-1].is_impossible and (results[-1].is_legal or self.trials.is_over()):
                break
        self.tried[count] = max(reversed(results), key=lambda t: (t.is_legal, not t.is_impossible))
        self.report(self.at_least, len(best.recruits) if (best := self.best) else None)
        return self.tried[count]

    def _teams(self, count: int) -> Iterator[tuple[Recruit, ...]]:
        kinds = self.kinds[-1:] if self.is_highest_best else self._all_kinds()
        return combinations_with_replacement(kinds, count)

    def _all_kinds(self) -> list[Recruit]:
        return list(dict.fromkeys(own for k in self.kinds for own in (Recruit(k.grade, ()), k)))

    def with_lowest_grades(self, found: Trial) -> Trial:
        """Keep as few of the highest kind as will do, then as few of the next, and so on."""
        for higher, lower in zip(self.kinds[:0:-1], self.kinds[-2::-1], strict=True):
            places = [n for n, recruit in enumerate(found.recruits) if recruit == higher]
            too_few, enough = -1, len(places)
            while enough - too_few > 1 and not self.trials.is_over():
                kept = 0 if too_few < 0 else (too_few + enough) // 2
                mix = {n: higher if rank < kept else lower for rank, n in enumerate(places)}
                team = [mix.get(n, recruit) for n, recruit in enumerate(found.recruits)]
                if (trial := self.trials.run(team, self.seconds, found.grid)).is_legal:
                    found, enough = trial, kept
                else:
                    too_few = kept
        return found

    def with_fewest_skills(self, found: Trial) -> Trial:
        for skill in dict.fromkeys(skill for own in found.recruits for skill in own.skills):
            team = [
                Recruit(grade, tuple(own for own in skills if own != skill))
                for grade, skills in found.recruits
            ]
            trial = self.trials.run(team, self.seconds / 2, found.grid)
            found = trial if trial.is_legal else found
        return found
