"""The public instances and their independent judges, which live beside the checkout."""

import csv
import importlib
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solver.problem.problem import Roster

SHARED = Path(__file__).resolve().parents[2] / "shared"
_SUFFIXES = {"ukmmc": "json", "inrc1": "xml", "bcv": "ros", "nrp": "txt", "everyday": "json"}


@dataclass(frozen=True)
class Instance:
    family: str
    name: str
    best: int | None = None
    paper: float | None = None

    @property
    def files(self) -> list[Path]:
        folder = SHARED / "benchmarks" / self.family / "instances"
        if self.family in _SUFFIXES:
            return [folder / f"{self.name}.{_SUFFIXES[self.family]}"]
        scenario, history, weeks = self.name.split("_")
        names = [f"Sc-{scenario}", f"H0-{scenario}-{history}"]
        names += [f"WD-{scenario}-{week}" for week in weeks.split("-")]
        return [folder / scenario / f"{name}.txt" for name in names]

    def judge(self, roster: Roster) -> tuple[int, int]:
        """The hard breaches and the penalty, as the family's judge sees them."""
        return judge_files(self.files, roster)


def judge_files(files: list[Path], roster: Roster) -> tuple[int, int]:
    if str(SHARED) not in sys.path:
        sys.path.append(str(SHARED))
    judges: Any = importlib.import_module("judges")
    judge, loaded = judges.for_files(files)
    verdict = judge.score(loaded, {nurse: list(row) for nurse, row in roster.items()})
    return verdict["hard"], verdict["total"]


def listed_instances(family: str | None = None) -> list[Instance]:
    """The instances of a family, or of all but nrp and everyday; none without the shared folder."""
    if not SHARED.is_dir():
        return []
    folder = SHARED / "benchmarks"
    if family == "everyday":
        files = sorted((folder / family / "instances").glob("*.json"))
        return [Instance(family, file.stem) for file in files]
    with ((folder / "nrp" if family == "nrp" else folder) / "best-known.csv").open() as file:
        return [
            Instance(
                row["family"], row["instance"], int(row["best"]), float(row["paper"] or 0) or None
            )
            for row in csv.DictReader(file)
            if family in (None, row["family"])
        ]


def find_instance(name: str) -> Instance:
    """A listed instance, or any combination of INRC-II files such as n005w4_0_1-2-3-3."""
    listed = [*listed_instances(), *listed_instances("nrp")]
    return next((i for i in listed if i.name == name), Instance("inrc2", name))
