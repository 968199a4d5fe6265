"""How long the explanations take on the 73-nurse ward."""

import datetime as dt
import random
import statistics
import time
from collections.abc import Callable

from benchmarks.behaviour import load
from benchmarks.report import table, write_page
from solver import Problem, solve
from solver.explain import DutyCheck, OpenShift, what_if
from solver.explain.capacity import shortages
from solver.explain.changes import candidates
from solver.model.model import Model
from solver.scoring.scorer import score_grid
from solver.ward.people import Leave, Lock


def _timed(name: str, work: Callable[[int], object], runs: int = 5) -> list[object]:
    seconds, found = [], None
    for run in range(runs):
        began = time.perf_counter()
        found = work(run)
        seconds.append(time.perf_counter() - began)
    return [name, f"{statistics.median(seconds):.3f}", f"{max(seconds):.3f}", found]


def _conflicts(problem: Problem) -> str:
    found = solve(problem, threads=2).conflicts
    return (
        f"conflicts of {[len(c.members) for c in found]} "
        f"members, {sum(len(c.fixes) for c in found)} fixes"
    )


def main() -> None:
    problem = load("GCIU-busy")
    model, best = Model(problem), solve(problem, threads=2)
    grid, ids = model.to_grid(best.roster), list(model.index_of)
    day = [problem.start + dt.timedelta(number) for number in range(problem.days)]
    taken = {leave.nurse for leave in problem.leave} | {lock.nurse for lock in problem.locks}
    untouched = [name for name in ids if name not in taken]
    locks = [
        Lock(nurse=name, date=day[8 + n], shift=shift)
        for name in untouched[:2]
        for n, shift in enumerate("NM")
    ]
    away = [Leave(nurse=name, first=day[8], last=day[8]) for name in untouched[:30]]
    unmet = [v for v in best.score.violations if v.rule == "requests"]
    asked = [
        r
        for r in problem.requests
        if any((r.nurse,) == v.nurses and (r.date,) == v.dates for v in unmet)
    ]
    random.Random(0).shuffle(asked)

    def ask(run: int) -> str:
        forced = solve(
            what_if.with_alternative(problem, asked[run]),
            time_limit=8,
            threads=2,
            start=best.roster,
            stay_close="in_ties",
            look_ahead=True,
        )
        return what_if.answer_what_if(
            model, asked[run], best.roster, score_grid(model, grid), forced
        ).sentence[:110]

    def night(day: int) -> OpenShift:
        return OpenShift(day, "N", None, None, 1)

    def adding(key: str, entries: list[Lock] | list[Leave]) -> Problem:
        return problem.model_copy(update={key: (*getattr(problem, key), *entries)})

    rows = [
        _timed("Shortages", lambda _: f"{len(shortages(model))} found"),
        _timed(
            "Who can take one night",
            lambda run: f"{len(candidates(DutyCheck(model, grid), night(run + 4)))} nurses judged",
        ),
        _timed(
            "Solve and explain: two pairs of clashing locks",
            lambda _: _conflicts(adding("locks", locks)),
            2,
        ),
        _timed(
            "Solve and explain: 30 more on leave one day",
            lambda _: _conflicts(adding("leave", away)),
            2,
        ),
        _timed("Why an unmet request", ask),
    ]
    header = ["Work", "Median, s", "Slowest, s", "Last result"]
    write_page(
        "explaining",
        "Explanations",
        "explaining",
        "On GCIU-busy, with two threads.",
        table(header, rows),
    )


if __name__ == "__main__":
    main()
