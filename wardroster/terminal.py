"""Rosters and progress as text."""

import os
import shutil
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver.i18n import counted
from solver.problem import Roster
from solver.scoring import Model, Score, Violation
from solver.solving import Progress, Result

_COLOURS = (33, 32, 34, 35, 36, 93, 92, 94, 95, 96)
_SENTENCES_A_RULE = 5


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    """One line on standard error that is rewritten in place, where that is a terminal."""
    live = sys.stderr.isatty()

    def show(progress: Progress) -> None:
        if progress.compiling:
            print(
                "Compiling the optimiser. This happens once, and takes under a minute.",
                file=sys.stderr,
            )
        elif live:
            broken = f"{progress.hard} hard, " if progress.hard else ""
            bound = "" if progress.bound is None else f", best possible at least {progress.bound}"
            line = f"{progress.seconds:5.1f} s  {broken}penalty {progress.penalty}{bound}"
            print(f"\r{line}\033[K", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if live:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


def print_roster(model: Model, roster: Roster, score: Score) -> None:
    period, problem = model.period, model.problem
    print(f"{problem.name}, {period.describe(period.days)} {period.date(period.length - 1).year}\n")
    broken = {cell for violation in score.violations if violation.hard for cell in violation.cells}
    locked = {(lock.nurse, lock.date) for lock in problem.locks}
    grid = model.to_grid(roster)
    labels = ["+".join(part.shift.id for part in duty) or "·" for duty in model.duties.items]
    width = 1 + max(2, *(len(labels[duty]) for row in grid for duty in row))
    margin = max(len(nurse.label) for nurse in problem.nurses) + 2
    weeks = max(1, (shutil.get_terminal_size((120, 0)).columns - margin) // (7 * width))

    def cell(index: int, day: int) -> str:
        duty, key = grid[index][day], (problem.nurses[index].id, period.date(day))
        label = "-" if not duty and day in model.contexts[index].away else labels[duty]
        text = label + ("!" if key in broken else "*" if key in locked else "")
        return _coloured(text.ljust(width), model, duty)

    for first in range(0, period.length, 7 * weeks):
        days = period.days[first : first + 7 * weeks]
        print(" " * margin + "".join(f"{period.date(day):%a}"[:2].ljust(width) for day in days))
        print(" " * margin + "".join(str(period.date(day).day).ljust(width) for day in days))
        for index, nurse in enumerate(problem.nurses):
            print(nurse.label.ljust(margin) + "".join(cell(index, day) for day in days))
        print()
    print("· off   - leave   * locked   ! breaks a hard rule\n")
    _print_violations(score)


def verdict(score: Score) -> str:
    if score.hard:
        return (
            "NOT LEGAL: hard rules are broken by "
            f"{counted(score.hard, 'unit')}. Penalty {score.penalty}."
        )
    return f"No hard rule is broken. Penalty {score.penalty}."


def print_result(result: Result) -> None:
    if result.score.hard:
        proof = (
            "No legal roster exists."
            if result.impossible
            else "No legal roster was found in the time."
        )
    elif result.optimal:
        proof = "Best possible."
    elif result.bound is not None:
        proof = (
            f"At most {counted(result.score.penalty - result.bound, 'point')} "
            "from the best possible."
        )
    else:
        proof = "Not proved best."
    for name, value in result.described_details.items():
        print(f"{name}: {value}")
    for conflict in result.conflicts:
        print(conflict.sentence, *(f"  Fix: {fix.text}" for fix in conflict.fixes), sep="\n")
    for warning in result.warnings:
        print(f"Warning: {warning}")
    print(f"{verdict(result.score)} {proof} ({result.seconds:.1f} s)")


def _print_violations(score: Score) -> None:
    groups: dict[tuple[bool, str], list[Violation]] = defaultdict(list)
    for violation in sorted(score.violations, key=lambda v: (-v.hard, -v.cost)):
        groups[violation.hard > 0, violation.title].append(violation)
    for (hard, title), violations in groups.items():
        print(f"{title}: {'broken' if hard else sum(violation.cost for violation in violations)}")
        for violation in violations[:_SENTENCES_A_RULE]:
            print(f"  {violation.sentence}")
        if len(violations) > _SENTENCES_A_RULE:
            print(f"  and {len(violations) - _SENTENCES_A_RULE} more (--json lists all)")
    if groups:
        print()


def _coloured(text: str, model: Model, duty: int) -> str:
    if not duty or not sys.stdout.isatty() or os.environ.get("NO_COLOR"):
        return text
    position = list(model.duties.shifts).index(model.duties.items[duty][0].shift.id)
    return f"\033[{_COLOURS[position % len(_COLOURS)]}m{text}\033[0m"
