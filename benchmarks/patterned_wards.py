"""Three months of fictional wards that work in fixed sequences, written without the optimiser.

Each person goes round one line of shifts. Now and then someone has a further day off, or a week's
leave, so that no row simply repeats.
"""

import datetime as dt
import random
from typing import NamedTuple

from benchmarks.past_rosters import LEAVE, Grid

START, DAYS = dt.date(2027, 1, 4), 84
_LATE_START, _WEEK_OF_LEAVE = 0.12, 0.5


class Patterned(NamedTuple):
    line: str
    """A letter a day, and a dot for a day off."""
    people: int
    apart: int
    """How many days one person is behind the one before."""
    times: dict[str, str]
    slips: bool = True
    own: tuple[str, ...] = ()
    """The lines of those who keep to their own."""


_TWELVES = {"D": "07:00-19:00", "N": "19:00-07:00"}
_EIGHTS = {"E": "06:00-14:00", "L": "14:00-22:00", "N": "22:00-06:00"}
WARDS = {
    "day-night-off-off": Patterned(
        "DN..", 16, 1, _TWELVES, own=("NN...NN...NN...NN...NN...DN...",)
    ),
    "four-on-four-off": Patterned("DDNN....", 16, 1, _TWELVES),
    "two-two-two": Patterned("EELLNN....", 20, 1, _EIGHTS),
    "24-hour-duty": Patterned("V...", 12, 1, {"V": "08:00-08:00"}),
    "weeks-of-nights": Patterned(
        "NNNNNNN.......EEEEE..LLLLL..EE...EE..LLLLL..EEE..".ljust(49, "."),
        21,
        7,
        _EIGHTS,
        slips=False,
    ),
    "seven-on-seven-off": Patterned("DDDDDDD.......NNNNNNN.......", 12, 7, _TWELVES, slips=False),
}


def patterned_grid(ward: Patterned, seed: int = 0) -> Grid:
    generator, grid = random.Random(seed), {}
    for number, line in enumerate([*[ward.line] * ward.people, *ward.own]):
        days = ""
        while len(days) < DAYS + len(line):
            days += line + "." * (ward.slips and generator.random() < _LATE_START)
        first = number * ward.apart % len(line)
        cells = [letter.strip(".") for letter in days[first : first + DAYS]]
        if generator.random() < _WEEK_OF_LEAVE:
            monday = 7 * generator.randrange(DAYS // 7)
            cells[monday : monday + 7] = [LEAVE] * 7
        grid[f"Nurse {number + 1}"] = cells
    return grid


def patterned_rows(ward: Patterned, grid: Grid, days: range) -> list[list[object]]:
    """Some of the days as the ward's spreadsheet has them."""
    rows: list[list[object]] = [["Name", *(START + dt.timedelta(day) for day in days)]]
    rows += ([name, *cells[days.start : days.stop]] for name, cells in grid.items())
    rows += [[], ["Key"]]
    rows += ([letter, times] for letter, times in ward.times.items())
    return rows
