"""Hide a ward's last four weeks, make them from what is learnt, and compare the two."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from itertools import groupby, pairwise
from statistics import fmean
from typing import NamedTuple

from benchmarks.past_rosters import LEAVE, Grid
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.learning.breaches import cells_of
from roster_app.spreadsheets.learning.codes import propose_codes
from roster_app.spreadsheets.learning.history import History
from roster_app.spreadsheets.learning.past import join_rosters
from roster_app.spreadsheets.learning.ward import LearntWard, learn, to_problem
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions
from solver import solve
from solver.problem import Leave, Problem

HIDDEN_DAYS = 28


class Likeness(NamedTuple):
    """How alike two rosters are. Each is the share that two distributions have in common."""

    cover: float
    blocks: float
    pairs: float
    mix: float


def learnt_from(files: Iterable[bytes]) -> LearntWard:
    """What is learnt from some spreadsheets, without any answer from a user."""
    sheets = []
    for content in files:
        detect(content, ReadOptions(dt.date.today()), parsed := ParsedSheet())
        sheets.append(parsed)
    past = join_rosters(sheets)
    return learn(History(past, propose_codes(past)))


def next_month(learnt: LearntWard, hidden: Grid, without: Collection[str] = ()) -> Problem:
    """The problem of the hidden weeks, of which only the leave is known."""
    ticked = (p for p in learnt.proposals if p.is_advised and p.subject not in without)
    problem, history = to_problem(learnt, ticked, "-", HIDDEN_DAYS), learnt.history
    known = range(len(history.dates))[-HIDDEN_DAYS:]
    earlier = {line.name: tuple(cells_of(line, known)) for line in history.lines}
    leave = (
        Leave.model_validate({"nurse": name, "from": date, "to": date})
        for name, cells in hidden.items()
        for day, cell in enumerate(cells)
        if cell == LEAVE and (date := problem.start + dt.timedelta(day))
    )
    nurses = (nurse.model_copy(update={"history": earlier[nurse.id]}) for nurse in problem.nurses)
    return problem.model_copy(update={"nurses": tuple(nurses), "leave": tuple(leave)})


def made_and_compared(problem: Problem, hidden: Grid, seconds: float) -> Likeness:
    roster = solve(problem, time_limit=seconds, threads=1).roster
    made = {
        name: [LEAVE if old == LEAVE else new for old, new in zip(cells, roster[name], strict=True)]
        for name, cells in hidden.items()
    }
    return likeness(made, hidden)


def _in_common(one: Iterable[Hashable], other: Iterable[Hashable]) -> float:
    ones, others = Counter(one), Counter(other)
    return sum(
        min(n / ones.total(), others[key] / max(others.total(), 1)) for key, n in ones.items()
    )


def likeness(made: Grid, hidden: Grid) -> Likeness:
    def places(grid: Grid) -> Counter[tuple[int, str]]:
        cells = (both for row in grid.values() for both in enumerate(row))
        return Counter((day, cell) for day, cell in cells if cell not in ("", LEAVE))

    def blocks(grid: Grid) -> list[tuple[str, int]]:
        runs = ([(cell, len(list(run))) for cell, run in groupby(row)] for row in grid.values())
        return [run for row in runs for run in row[1:-1] if run[0] not in ("", LEAVE)]

    def pairs(grid: Grid) -> list[tuple[str, str]]:
        return [pair for row in grid.values() for pair in pairwise(row) if LEAVE not in pair]

    def shifts(row: list[str]) -> list[str]:
        return [cell for cell in row if cell not in ("", LEAVE)]

    ours, theirs = places(made), places(hidden)
    return Likeness(
        (ours & theirs).total() / max(ours.total(), theirs.total()),
        _in_common(blocks(made), blocks(hidden)),
        _in_common(pairs(made), pairs(hidden)),
        fmean(_in_common(shifts(made[n]), shifts(row)) for n, row in hidden.items() if shifts(row)),
    )
