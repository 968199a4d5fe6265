"""Speed, scale, look-ahead, stability and punctuality of the optimiser."""

import datetime as dt
import functools
import multiprocessing
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

from benchmarks.fortnights import following_period
from benchmarks.instances import SHARED, find_instance, listed_instances
from benchmarks.report import table, write_page
from benchmarks.runs import run
from benchmarks.split_duty import hours_off_contract, split_duty_ward
from solver import Problem, Progress, read_problem, solve
from solver.methods import METHODS
from solver.model.model import Model
from solver.problem import MAX_NURSES
from solver.search.compiler import compile_model
from solver.solving.loading import compile_kernels
from solver.ward.people import Leave


def load(name: str) -> Problem:
    return read_problem(*find_instance(name).files)


def multiplied(problem: Problem, times: int) -> Problem:
    """The ward so many times over, with its demand."""
    changes: dict[str, object] = {
        key: tuple(
            entry.model_copy(update={field: f"{getattr(entry, field)}-{copy}"})
            for copy in range(times)
            for entry in getattr(problem, key)
        )
        for key, field in (
            ("nurses", "id"),
            ("leave", "nurse"),
            ("requests", "nurse"),
            ("locks", "nurse"),
        )
    }
    changes["demand"] = tuple(
        d.model_copy(update={"min": (d.min or 0) * times}) for d in problem.demand
    )
    return problem.model_copy(update=changes)


def _solve_large(times: int) -> list[object]:
    compile_kernels("auto")
    problem, began = multiplied(load("GCIU-busy"), times), time.monotonic()
    compile_model(Model(problem))
    compiled = time.monotonic() - began
    result = solve(problem, time_limit=30, threads=2)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    score = result.score
    return [
        len(problem.nurses),
        f"{compiled:.2f}",
        result.seconds,
        score.hard,
        score.penalty,
        result.bound,
        megabytes,
    ]


def scale() -> list[str]:
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        rows = list(pool.map(_solve_large, (1, 3, 10)))
    header = [
        "Nurses",
        "Rules to tables, s",
        "Solved in, s",
        "Hard",
        "Penalty",
        "Bound",
        "Peak memory, MB",
    ]
    return ["## Scale", "GCIU-busy several times over, each in a new process.", table(header, rows)]


def largest() -> list[str]:
    fortnight = read_problem(
        SHARED / "benchmarks" / "everyday" / "instances" / "three-shifts-14.json"
    )
    demand = tuple(d.model_copy(update={"preferred": None, "max": None}) for d in fortnight.demand)
    year = fortnight.model_copy(update={"days": 365, "pairs": (), "demand": demand})
    problem = multiplied(year, MAX_NURSES // len(year.nurses))
    hurried = solve(problem, time_limit=5, threads=2)
    needed, legal_at = hurried.details["seconds_needed"], []

    def note(progress: Progress) -> None:
        legal_at.extend([progress.seconds] * (not progress.hard))

    solve(problem, time_limit=needed, threads=2, progress=note, stop=lambda: bool(legal_at))
    outcome = f"is legal after {legal_at[0]:.0f} s" if legal_at else "is **not legal**"
    return [
        "## The largest ward",
        f"With a limit of 5 s, {len(problem.nurses)} nurses for a year take "
        f"{hurried.seconds:.0f} s, and the run asks for {needed} s. Given those, the roster "
        f"{outcome}.",
    ]


def look_ahead() -> list[str]:
    rows = []
    for instance in (i for i in listed_instances("ukmmc") if "busy" not in i.name):
        problem, results = load(instance.name), []
        for _ in range(26):
            results.append(solve(problem, time_limit=10, threads=2, look_ahead=True))
            problem = following_period(problem, results[-1].roster)
        seconds = [result.seconds for result in results]
        totals = [
            sum(r.score.hard for r in results),
            sum(r.score.penalty for r in results),
            sum(len(r.warnings) for r in results),
        ]
        rows.append([instance.name, *totals, f"{statistics.median(seconds):.2f}", max(seconds)])
    header = ["Ward", "Hard", "Penalty", "Warnings", "Median, s", "Slowest, s"]
    return [
        "## Look-ahead",
        "Totals over 26 fortnights, each starting from the last.",
        table(header, rows),
    ]


def stability() -> list[str]:
    """Report how much a roster changes after a sick day on a shift with nobody to spare."""
    problem = load("GCIU-busy")
    before, model = solve(problem, threads=2).roster, Model(problem)
    tight = [
        (nurse, slot.day)
        for slot in model.slots
        for on_shift in [[n for n, row in before.items() if row[slot.day] == slot.demand.shift]]
        if not slot.demand.skill and len(on_shift) == slot.demand.min
        for nurse in on_shift
    ]
    rows = []
    for nurse, day in random.Random(0).sample(tight, 8):
        date = problem.start + dt.timedelta(day)
        sick = problem.model_copy(
            update={"leave": (*problem.leave, Leave(nurse=nurse, first=date, last=date))}
        )
        result = solve(sick, start=before, stay_close=True, time_limit=2.8, threads=2)
        changed = sum(
            a != b for n in before for a, b in zip(before[n], result.roster[n], strict=True)
        )
        rows.append(
            [
                f"{nurse} on {date.day} {date:%b}",
                before[nurse][day],
                changed,
                result.score.hard,
                f"{result.seconds:.2f}",
            ]
        )
    header = ["Sick", "Shift", "Cells changed", "Hard", "Seconds"]
    text = "One sick day on GCIU-busy, on a shift with nobody to spare, under all its rules."
    return ["## Changing as little as possible", text, table(header, rows)]


def split_duties() -> list[str]:
    rows = []
    for seed in range(2):
        trace: list[Progress] = []
        problem, _ = split_duty_ward(seed)
        result = solve(problem, time_limit=30, threads=2, progress=trace.append)
        legal = next((p.seconds for p in trace if not p.hard and not p.compiling), None)
        rows.append(
            [
                seed,
                legal,
                result.score.penalty,
                f"{max(hours_off_contract(problem, result.roster)):.2f}",
            ]
        )
    header = ["Generator's seed", "Legal at, s", "Penalty", "Furthest from contract, hours"]
    return ["## Split duties", "`auto` for 30 s on the synthetic ward.", table(header, rows)]


def _is_past(moment: float) -> bool:
    return time.monotonic() > moment


def punctuality() -> list[str]:
    problem, rows = load("n120w8_0_0-9-9-4-5-1-0-3"), []
    for method in METHODS:
        compile_kernels(method)
        late = solve(problem, method=method, time_limit=3, threads=2).seconds - 3
        began, used = time.monotonic(), time.process_time()
        solve(problem, method=method, threads=1, stop=functools.partial(_is_past, began + 2))
        took = time.monotonic() - began
        rows.append(
            [
                f"`{method}`",
                f"{late:.2f}",
                f"{took - 2:.2f}",
                f"{(time.process_time() - used) / took:.2f}",
            ]
        )
    header = ["Method", "Past a 3 s limit, s", "Past a stop, s", "Cores used of 1"]
    return [
        "## Ending on time",
        "On the largest instance, 120 nurses for eight weeks.",
        table(header, rows),
    ]


def kernels() -> list[str]:
    result = run(find_instance("medium01"), 5, threads=1, method="annealing").result
    with tempfile.TemporaryDirectory() as folder:
        code = "from solver.solving.loading import compile_kernels; compile_kernels('auto')"
        seconds = []
        for _ in range(2):
            began = time.monotonic()
            subprocess.run(
                [sys.executable, "-c", code],
                env=os.environ | {"WARDROSTER_CACHE": folder},
                check=True,
            )
            seconds.append(time.monotonic() - began)
    return [
        "## Kernels",
        f"Annealing prices {result.details['moves'] / result.seconds / 1e6:.1f} "
        "million moves a second on medium01 on one core; "
        "moves that would change nothing are not counted. "
        f"The first compilation takes {seconds[0]:.0f} s; a later "
        f"process imports and loads the kernels in {seconds[1]:.1f} s.",
    ]


if __name__ == "__main__":
    sections = (kernels, scale, largest, look_ahead, stability, split_duties, punctuality)
    write_page(
        "behaviour",
        "The optimiser's behaviour",
        "behaviour",
        *(part for section in sections for part in section()),
    )
