"""Whatever is done to a sheet, and wherever the user points, the answer is a reading or a cause."""

import contextlib
import random
from typing import get_args

import pytest

from roster_app.spreadsheets.cell_kinds import cell_kinds
from roster_app.spreadsheets.learning.codes import propose_codes
from roster_app.spreadsheets.learning.history import History
from roster_app.spreadsheets.learning.past import join_rosters
from roster_app.spreadsheets.learning.ward import learn, to_problem
from roster_app.spreadsheets.marking import Action
from roster_app.spreadsheets.saved_layouts import SavedLayout
from roster_app.spreadsheets.table import column_letters
from solver.errors import InputError
from solver.scoring import Model
from tests.sheets.conftest import DATES
from tests.sheets.test_layouts import EVERY, Pointing
from tests.sheets.test_messy_rosters import turned

ODD = [
    "",
    "",
    "Total",
    "Name",
    "1",
    "31",
    "Mon",
    "#REF!",
    "Key",
    "7-15",
    "(x)",
    "Jan",
    "Di Fern",
    "+",
    "0:00",
]


def damaged(generator):
    rows = turned(turned(generator.choice(list(EVERY.values()))))
    rows = turned(rows) if generator.random() < 0.5 else rows
    for _ in range(generator.randrange(6)):
        row, column = generator.randrange(len(rows)), generator.randrange(len(rows[0]))
        match generator.randrange(4):
            case 0 if len(rows) > 1:
                del rows[row]
            case 1:
                rows.insert(row, list(generator.choice(rows)))
            case _:
                rows[row][column] = generator.choice(ODD)
    return rows


def somewhere(generator, table):
    def corner():
        return column_letters(generator.randrange(table.width)), str(
            generator.randrange(len(table.rows)) + 1
        )

    (left, top), (right, bottom) = corner(), corner()
    return generator.choice(
        [
            left,
            top,
            left + top,
            f"{left}{top}:{right}{top}",
            f"{left}{top}:{left}{bottom}",
            f"{left}{top}:{right}{bottom}",
        ]
    )


def check(user):
    parsed = user.parsed
    cell_kinds(parsed.table, parsed.layout)
    for layout in (user.marks, parsed.layout):
        assert (
            SavedLayout.from_json(SavedLayout(layout).as_json()).marks_for(parsed.table) == layout
        )
    if user.error is None:
        assert parsed.rows or parsed.staff or parsed.leave
        assert all(len(row.codes) == len(parsed.dates) for row in parsed.rows)
        assert user.remembered()(parsed.table) is not None


@pytest.mark.parametrize("seed", range(4))
def test_no_sheet_and_no_mark_crashes_the_reader_or_the_learner(seed):
    generator = random.Random(seed)
    for _ in range(25):
        user = Pointing(damaged(generator), start=generator.choice([None, DATES[0]]))
        if user.parsed.table is None:
            continue
        for _ in range(3):
            check(user)
            with contextlib.suppress(InputError):
                if generator.random() < 0.3:
                    user.show(*(somewhere(generator, user.parsed.table) for _cell in range(3)))
                    continue
                user.mark(
                    generator.choice(get_args(Action)), somewhere(generator, user.parsed.table)
                )
        if user.error is None and user.parsed.rows:
            past = join_rosters([user.parsed])
            ward = learn(History(past, propose_codes(past)))
            if ward.history.shifts:
                Model(to_problem(ward, ward.proposals, "Willow", 14))
