"""Four weeks of a fictional ward as its own spreadsheet has them."""

import datetime as dt

KEY = [
    ["Key"],
    ["E", "Early", "06:30-14:30"],
    ["L", "Late", "13:30-21:30"],
    ["N", "Night", "21:00-07:00"],
    ["OF", "Office", "09:00-17:00"],
]
_ROUND = "EELLNN...E"
_TEAM = [
    f"{given} {family}"
    for family in ("Alder", "Rowan")
    for given in ("Bea", "Chloé", "Imran", "Wen", "Tom")
]


def _line(at):
    """Five people follow each other two days apart, so that each grade covers every shift."""
    return "".join(_ROUND[(day + 2 * at + at // 5) % 10] for day in range(56))


LINES = {name: _line(at) for at, name in enumerate(_TEAM)}


def past_roster(start, first_day, length=28):
    """`start` is a Monday, and `first_day` is 0 or 28."""
    days = range(first_day, first_day + length)
    rows = [[name, *(line[day].strip(".") for day in days)] for name, line in LINES.items()]
    office = ["Pia Hazel", *("OF" * (day % 7 < 3) for day in days)]
    office[2] = "AL"
    return [
        ["Willow ward"],
        ["Name", *(start + dt.timedelta(day) for day in range(length))],
        ["Band 6"],
        *rows[:5],
        ["Band 5"],
        *rows[5:],
        office,
        [],
        *KEY,
    ]
