"""Rosters and progress as text."""

import os
import shutil
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from roster_app.i18n import _, ngettext
from solver.i18n import format_date, format_date_range, format_number, join_parts
from solver.problem import Roster
from solver.scoring import Model, Score, Violation
from solver.solving import Progress, Result

_COLOURS = (33, 32, 34, 35, 36, 93, 92, 94, 95, 96)
_SENTENCES_A_RULE = 5


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    """Show progress on one line of standard error, rewritten in place, where that is a terminal."""
    live = sys.stderr.isatty()

    def show(progress: Progress) -> None:
        if progress.compiling:
            print(
                _("Compiling the optimiser. This happens once, and takes under a minute."),
                file=sys.stderr,
            )
        elif live:
            print(f"\r{_describe_progress(progress)}\033[K", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if live:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


def _describe_progress(progress: Progress) -> str:
    parts = [_("penalty %(points)s", points=progress.penalty)]
    if progress.hard:
        parts.insert(0, ngettext("%(count)s hard", "%(count)s hard", progress.hard))
    if progress.bound is not None:
        parts.append(_("best possible at least %(points)s", points=progress.bound))
    return f"{_seconds(progress.seconds):>7}  {join_parts(parts)}"


def _seconds(seconds: float) -> str:
    return _("%(seconds)s s", seconds=format_number(seconds, 1))


def print_roster(model: Model, roster: Roster, score: Score) -> None:
    period, problem = model.period, model.problem
    dates = format_date_range(period.date(0), period.date(period.length - 1), "yMMMd")
    print(f"{problem.name}, {dates}\n")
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
        weekdays = (format_date(period.date(day), "E")[:2] for day in days)
        print(" " * margin + "".join(weekday.ljust(width) for weekday in weekdays))
        print(" " * margin + "".join(str(period.date(day).day).ljust(width) for day in days))
        for index, nurse in enumerate(problem.nurses):
            print(nurse.label.ljust(margin) + "".join(cell(index, day) for day in days))
        print()
    print(_("· off   - leave   * locked   ! breaks a hard rule"), end="\n\n")
    _print_violations(score)


def verdict(score: Score) -> str:
    if score.hard:
        return ngettext(
            "NOT LEGAL: hard rules are broken by %(count)s unit. Penalty %(points)s.",
            "NOT LEGAL: hard rules are broken by %(count)s units. Penalty %(points)s.",
            score.hard,
            points=score.penalty,
        )
    return _("No hard rule is broken. Penalty %(points)s.", points=score.penalty)


def print_result(result: Result) -> None:
    if result.score.hard:
        proof = (
            _("No legal roster exists.")
            if result.impossible
            else _("No legal roster was found in the time.")
        )
    elif result.optimal:
        proof = _("Best possible.")
    elif result.bound is not None:
        proof = ngettext(
            "At most %(count)s point from the best possible.",
            "At most %(count)s points from the best possible.",
            result.score.penalty - result.bound,
        )
    else:
        proof = _("Not proved best.")
    for name, value in result.described_details.items():
        print(f"{name}: {value}")
    for conflict in result.conflicts:
        print(conflict.sentence)
        for fix in conflict.fixes:
            print(" ", _("Fix: %(fix)s", fix=fix.text))
    for warning in result.warnings:
        print(_("Warning: %(warning)s", warning=warning))
    print(f"{verdict(result.score)} {proof} ({_seconds(result.seconds)})")


def _print_violations(score: Score) -> None:
    groups: dict[tuple[bool, str], list[Violation]] = defaultdict(list)
    for violation in sorted(score.violations, key=lambda v: (-v.hard, -v.cost)):
        groups[violation.hard > 0, violation.title].append(violation)
    for (hard, title), violations in groups.items():
        cost = format_number(sum(violation.cost for violation in violations))
        print(_("%(rule)s: broken", rule=title) if hard else f"{title}: {cost}")
        for violation in violations[:_SENTENCES_A_RULE]:
            print(f"  {violation.sentence}")
        if (others := len(violations) - _SENTENCES_A_RULE) > 0:
            print(
                " ",
                ngettext(
                    "and %(count)s more (--json lists all)",
                    "and %(count)s more (--json lists all)",
                    others,
                ),
            )
    if groups:
        print()


def _coloured(text: str, model: Model, duty: int) -> str:
    if not duty or not sys.stdout.isatty() or os.environ.get("NO_COLOR"):
        return text
    position = list(model.duties.shifts).index(model.duties.items[duty][0].shift.id)
    return f"\033[{_COLOURS[position % len(_COLOURS)]}m{text}\033[0m"
