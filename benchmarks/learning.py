"""How much of a ward is learnt back from its rosters, and how like them the next one is."""

import argparse
import json
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks import patterned_wards
from benchmarks.hidden_month import (
    HIDDEN_DAYS,
    Likeness,
    learnt_from,
    made_and_compared,
    next_month,
)
from benchmarks.past_rosters import DAYS, WARDS, optimised_weeks, spreadsheets
from benchmarks.patterned_wards import patterned_grid, patterned_rows
from benchmarks.report import table, write_page
from benchmarks.ward_facts import Verdict, verdicts
from solver import read_problem
from tests.support.sheets import saved

SECONDS = 14
"""The time to optimise each roster, on one thread. Two wards are optimised at a time."""
MAKING_SECONDS = 8
GROUPS = ("staffing", "grades", "rules", "personal")


def _measure(path: Path, kept: Path | None) -> tuple[list[Verdict], Likeness]:
    file = kept / path.name if kept else None
    grid = (
        json.loads(file.read_text()) if file and file.exists() else optimised_weeks(path, SECONDS)
    )
    if file:
        file.write_text(json.dumps(grid))
    problem = read_problem(path)
    found = verdicts(problem, grid, learnt_from(spreadsheets(problem, grid)).proposals)
    learnt = learnt_from(spreadsheets(problem, grid, DAYS - HIDDEN_DAYS))
    hidden = {name: cells[-HIDDEN_DAYS:] for name, cells in grid.items()}
    return list(found), made_and_compared(next_month(learnt, hidden), hidden, MAKING_SECONDS)


def _measure_patterned(name: str) -> list[list[str]]:
    ward = patterned_wards.WARDS[name]
    grid, known = patterned_grid(ward), range(0, patterned_wards.DAYS - HIDDEN_DAYS, HIDDEN_DAYS)
    months = (patterned_rows(ward, grid, range(first, first + HIDDEN_DAYS)) for first in known)
    learnt = learnt_from(saved(rows, "xlsx") for rows in months)
    hidden = {nurse: cells[-HIDDEN_DAYS:] for nurse, cells in grid.items()}
    return [
        _likeness_row(
            label, made_and_compared(next_month(learnt, hidden, without), hidden, MAKING_SECONDS)
        )
        for label, without in ((name, ()), ("with its sequences unticked", ["sequences"]))
    ]


def _likeness_row(name: str, likeness: Likeness) -> list[str]:
    return [name, *(f"{share:.0%}" for share in likeness)]


def _row(name: str, found: list[Verdict]) -> list[str]:
    counts = Counter[tuple[str, str]]((verdict.group, verdict.outcome) for verdict in found)

    def of(good: str, bad: str, *groups: str) -> str:
        some, others = (sum(counts[group, outcome] for group in groups) for outcome in (good, bad))
        return f"{some} of {some + others}" + (
            f" ({some / (some + others):.0%})" if name == "All" else ""
        )

    return [
        name,
        *(of("back", "missed", group) for group in GROUPS),
        of("back", "missed", *GROUPS),
        of("false", "true", *GROUPS),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--keep", type=Path, help="a folder in which the rosters are kept and reused"
    )
    kept = parser.parse_args().keep
    with ProcessPoolExecutor(2) as pool:
        measured = dict(zip(WARDS, pool.map(_measure, WARDS, [kept] * len(WARDS)), strict=True))
        months = [
            row for rows in pool.map(_measure_patterned, patterned_wards.WARDS) for row in rows
        ]
    results = {path: found for path, (found, _likeness) in measured.items()}
    months += (_likeness_row(path.stem, likeness) for path, (_found, likeness) in measured.items())
    everything = [verdict for found in results.values() for verdict in found]
    faults = Counter((v.outcome, v.kind) for v in everything if v.outcome in ("missed", "false"))
    write_page(
        "learning",
        "Learning a ward",
        "learning",
        f"Each everyday ward is optimised for eight weeks, with {SECONDS} s on one thread for each "
        "roster. The rosters are saved as .xlsx files, read again and learnt from, without any "
        "answer from a user. What is proposed is then held against the ward file.",
        table(
            [
                "Ward",
                "Usual staffing",
                "Staffing by grade",
                "Rules",
                "Personal limits",
                "Came back",
                "False proposals",
            ],
            [*(_row(path.stem, found) for path, found in results.items()), _row("All", everything)],
        ),
        table(
            ["Column", "Counts", "Comes back if"],
            [
                [
                    "Usual staffing",
                    "Each shift on each weekday",
                    "The proposed number is within half a person of the rosters' median, and the "
                    "file allows it",
                ],
                [
                    "Staffing by grade",
                    "Each minimum for a skill that can stand as a grade, if some day has just "
                    "that many",
                    "It is proposed exactly",
                ],
                [
                    "Rules",
                    "Each limit on stretches, blocks, successions, rest after nights and weekends "
                    "that the rosters reach, and keep 19 times in 20",
                    "It is proposed exactly",
                ],
                [
                    "Personal limits",
                    "Each nurse who may work no nights, only nights, or never on a weekday",
                    "It is proposed",
                ],
            ],
        ),
        "A proposal is false if the file has no such rule, hard or soft, or only a looser one, "
        "even where the rosters happen to keep it. One of staffing is false if the file forbids "
        "its usual number. Limits on hours and on numbers of shifts, fair shares, pairs, and "
        "skills that are no grades are not learnt, and are not counted.",
        table(
            ["Fault", "Of", "Number"], ([*fault, count] for fault, count in sorted(faults.items()))
        ),
        "## The hidden month",
        f"The last four weeks are hidden, made from what was learnt in {MAKING_SECONDS} s on one "
        "thread, and compared with the hidden ones. The first six wards go round fixed lines, with "
        "slips and leave, and were written without the optimiser; they are learnt from eight "
        "weeks. The everyday wards are learnt from four.",
        table(["Ward", "Cover", "Lengths of blocks", "Pairs of days", "Each person's mix"], months),
        "Each figure is the share that the two rosters have in common: of the places on each shift "
        "and day, of the blocks by shift and length, of the pairs of successive days, and of each "
        "person's shifts by kind.",
    )


if __name__ == "__main__":
    main()
