"""The public instances and their independent judges, which live beside the checkout."""

import csv
import importlib
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solver import read_problem, score
from solver.problem.problem import Roster

SHARED = Path(__file__).resolve().parents[2] / "shared"
_SUFFIXES = {
    "ukmmc": "json",
    "inrc1": "xml",
    "bcv": "ros",
    "nrp": "txt",
    "everyday": "json",
    "classic": "json",
}
LONG_DAYS = "long-days-loose-bound"
"""A ward among the shared cases, which is run with the classic ones."""


@dataclass(frozen=True)
class Instance:
    family: str
    name: str
    best: int | None = None
    paper: float | None = None

    @property
    def files(self) -> list[Path]:
        folder = SHARED / "benchmarks" / self.family / "instances"
        if self.name == LONG_DAYS:
            return [SHARED / "cases" / "wards" / f"{self.name}.json"]
        if self.family in _SUFFIXES:
            return [folder / f"{self.name}.{_SUFFIXES[self.family]}"]
        scenario, history, weeks = self.name.split("_")
        names = [f"Sc-{scenario}", f"H0-{scenario}-{history}"]
        names += [f"WD-{scenario}-{week}" for week in weeks.split("-")]
        return [folder / scenario / f"{name}.txt" for name in names]

    def judge(self, roster: Roster) -> tuple[int, int]:
        """The hard breaches and the penalty, by the family's judge or else the plain scorer."""
        if self.family in ("classic", "everyday"):
            scored = score(read_problem(*self.files), roster)
            return scored.hard, scored.penalty
        return judge_files(self.files, roster)


def judge_files(files: list[Path], roster: Roster) -> tuple[int, int]:
    if str(SHARED) not in sys.path:
        sys.path.append(str(SHARED))
    judges: Any = importlib.import_module("judges")
    judge, loaded = judges.for_files(files)
    verdict = judge.score(loaded, {nurse: list(row) for nurse, row in roster.items()})
    return verdict["hard"], verdict["total"]


def listed_instances(family: str | None = None) -> list[Instance]:
    """The instances of a family, or of those in the common table of best known penalties."""
    if not SHARED.is_dir():
        return []
    folder = SHARED / "benchmarks"
    if family == "everyday":
        files = sorted((folder / family / "instances").glob("*.json"))
        return [Instance(family, file.stem) for file in files]
    own = folder / family if family in ("nrp", "classic") else folder
    with (own / "best-known.csv").open() as file:
        listed = [
            Instance(
                row["family"], row["instance"], int(row["best"]), float(row["paper"] or 0) or None
            )
            for row in csv.DictReader(file)
            if family in (None, row["family"])
        ]
    return [*listed, Instance("classic", LONG_DAYS)] if family == "classic" else listed


def find_instance(name: str) -> Instance:
    """A listed instance, or any combination of INRC-II files such as n005w4_0_1-2-3-3."""
    listed = [*listed_instances(), *listed_instances("nrp")]
    return next((i for i in listed if i.name == name), Instance("inrc2", name))
