"""Small wards for tests, written as a ward file's content."""

import datetime as dt
import json

import pytest

from benchmarks.instances import SHARED
from solver import score
from solver.formats.ward_file import parse_ward

MONDAY = dt.date(2027, 1, 4)
SHIFTS = [
    {"id": "M", "name": "Morning", "start": "07:00", "end": "14:00", "group": "Days"},
    {"id": "E", "name": "Evening", "start": "14:00", "end": "21:00", "group": "Days"},
    {"id": "N", "name": "Night", "start": "21:00", "end": "07:00"},
]

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the public instances and judges are not beside the checkout"
)


def day(number):
    return (MONDAY + dt.timedelta(number)).isoformat()


def cells(letters):
    """`"MM.N"` as cells; a dot is a day off."""
    return [letter.strip(".") for letter in letters]


def ward_data(**changes):
    data = {"format": 1, "name": "Test", "start": day(0), "days": 14, "nurses": [{"id": "Ann"}]}
    return data | ({} if "preset" in changes else {"shifts": SHIFTS}) | changes


def ward(**changes):
    return parse_ward(json.dumps(ward_data(**changes)))


def small_ward(nurses=8, **changes):
    """A fortnight under the UKMMC rules with one nurse needed on each shift."""
    demand = [{"shift": shift, "min": 1} for shift in "MEN"]
    staff = [{"id": f"N{n}"} for n in range(nurses)] if isinstance(nurses, int) else nurses
    return ward(**{"preset": "ukmmc", "nurses": staff, "demand": demand} | changes)


def score_row(letters, *rules, history="", nurse=None, **changes):
    """The score of one nurse's row, which starts on a Monday."""
    row = cells(letters) if isinstance(letters, str) else letters
    ann = {"id": "Ann", "history": cells(history), "rules": list(rules)} | (nurse or {})
    return score(ward(**{"days": len(row), "nurses": [ann]} | changes), {"Ann": row})
