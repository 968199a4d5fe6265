"""How much of each everyday ward is learnt back from eight weeks of its rosters."""

import argparse
import datetime as dt
import json
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.past_rosters import WARDS, Grid, optimised_weeks, spreadsheets
from benchmarks.report import table, write_page
from benchmarks.ward_facts import Verdict, verdicts
from roster_app.spreadsheets.detection import detect
from roster_app.spreadsheets.learning.codes import propose_codes
from roster_app.spreadsheets.learning.history import History
from roster_app.spreadsheets.learning.past import join_rosters
from roster_app.spreadsheets.learning.proposals import Proposal
from roster_app.spreadsheets.learning.ward import learn
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions
from solver import read_problem
from solver.problem import Problem

SECONDS = 14
"""The time to optimise each roster, on one thread. Two wards are optimised at a time."""
GROUPS = ("staffing", "grades", "rules", "personal")


def learnt_from(problem: Problem, grid: Grid) -> list[Proposal]:
    """The proposals learnt from a roster saved as spreadsheets, without any answer from a user."""
    sheets = []
    for content in spreadsheets(problem, grid):
        detect(content, ReadOptions(dt.date.today()), parsed := ParsedSheet())
        sheets.append(parsed)
    past = join_rosters(sheets)
    return learn(History(past, propose_codes(past))).proposals


def _measure(path: Path, kept: Path | None) -> list[Verdict]:
    file = kept / path.name if kept else None
    grid = (
        json.loads(file.read_text()) if file and file.exists() else optimised_weeks(path, SECONDS)
    )
    if file:
        file.write_text(json.dumps(grid))
    problem = read_problem(path)
    return list(verdicts(problem, grid, learnt_from(problem, grid)))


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
        results = dict(zip(WARDS, pool.map(_measure, WARDS, [kept] * len(WARDS)), strict=True))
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
    )


if __name__ == "__main__":
    main()
