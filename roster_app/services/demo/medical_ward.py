"""A medical ward of 28, on long days and nights in rosters of four weeks."""

import datetime as dt
import random
from typing import Any

from roster_app.models import Grade, Ward, WardPay
from roster_app.models.wards import SENIOR
from roster_app.services.demo.fiction import add_requests
from roster_app.services.platform.writing import writing
from roster_app.services.staff.arrangements import OFFICE, Choice, Kind, replace_arrangements
from roster_app.services.wards import ward_files
from solver.formats import plain, to_problem
from solver.problem import WEEKDAYS, load_preset

Entry = dict[str, Any]

NAME = "Medical ward"
MANAGER, NIGHTS_ONLY, PART_TIMER, DEMO_NURSE = "M-01", "M-15", "M-16", "M-09"
"""The staff numbers of the people who have a special part in the demo."""

_REGISTERED, _IN_CHARGE, _ASSISTANT = "Registered", "In charge", "Assistant"
# A grade, its skills, and each holder's share of full time. The highest grade comes first.
_TEAM = (
    ("Ward manager", [SENIOR, _REGISTERED], [1]),
    ("Charge nurse", [SENIOR, _REGISTERED, _IN_CHARGE], [1, 1, 1, 0.8]),
    ("Staff nurse", [_REGISTERED, _IN_CHARGE], [1, 1, 1]),
    ("Staff nurse", [_REGISTERED], [1, 1, 1, 1, 1, 0.8, 1, 0.6]),
    ("Healthcare assistant", [_ASSISTANT], [1, 1, 1, 1, 1, 1, 1, 1, 1, 0.8, 0.8, 0.6]),
)
_DEMAND = [
    {"shift": "D", "skill": _REGISTERED, "min": 4},
    {"shift": "D", "skill": _ASSISTANT, "weekdays": WEEKDAYS[:5], "min": 3},
    {"shift": "D", "skill": _ASSISTANT, "weekdays": WEEKDAYS[5:], "min": 2},
    {"shift": "N", "skill": _REGISTERED, "min": 2},
    {"shift": "N", "skill": _ASSISTANT, "min": 2},
    *({"shift": shift, "role": _IN_CHARGE, "min": 1, "max": 1} for shift in "DN"),
]
_ANNUAL_LEAVE_HOURS = 202.5
_GRADES_PAY = {
    "Ward manager": {"hourly": 26, "band": 7},
    "Charge nurse": {"hourly": 22, "band": 6, "agency_hourly": 42},
    "Staff nurse": {"hourly": 18, "band": 5, "agency_hourly": 36},
    "Healthcare assistant": {"hourly": 13, "band": 3, "agency_hourly": 22},
}
_MONTHLY_BUDGET = 84_000
"""The rates and the budget are made up."""


@writing()
def medical_ward(start: dt.date, names: list[str]) -> Ward:
    """Make the ward, from Monday `start`, with leave and requests in later rosters.

    It pops 28 names.
    """
    preset, generator = load_preset("uk-long-days"), random.Random(NAME)
    nurses, second = _nurses(names), start + dt.timedelta(28)
    on_shifts = [nurse["id"] for nurse in nurses if nurse["id"] != MANAGER]
    problem = {
        "name": NAME,
        "start": start,
        "days": 28,
        "grades": list(dict.fromkeys(grade for grade, _skills, _shares in reversed(_TEAM))),
        "shifts": list(map(plain, preset.shifts)),
        "contracts": list(map(plain, preset.contracts)),
        "nurses": nurses,
        "demand": _DEMAND,
        "in_charge": [_IN_CHARGE],
        "leave": _leave(second, on_shifts[::2]),
        "pay": {"scheme": "agenda-for-change", "grades": _GRADES_PAY, "time_owed": True},
    }
    ward = ward_files.create_ward(to_problem(problem), None)
    ward.self_rostering = True
    ward.save()
    WardPay.objects.filter(ward=ward).update(budget=_MONTHLY_BUDGET)
    Grade.objects.filter(name="Healthcare assistant").update(is_registered=False)
    annual = ward.leave_kinds.filter(code="AL")
    annual.update(yearly_hours=_ANNUAL_LEAVE_HOURS)
    chosen = {
        MANAGER: Choice(kind=Kind.OFFICE_HOURS, weekdays=WEEKDAYS[:5], pattern=(OFFICE,)),
        NIGHTS_ONLY: Choice(kind=Kind.NIGHTS_ONLY),
        PART_TIMER: Choice(kind=Kind.NEVER_ON, weekdays=("wed",)),
    }
    posts = ward.nurses.filter(staff_number__in=chosen)
    replace_arrangements(ward, {post: [chosen[post.staff_number]] for post in posts})
    asking = ward.nurses.exclude(staff_number__in=(MANAGER, NIGHTS_ONLY)).order_by("pk")
    add_requests(ward, asking[1::2], second, generator)
    return ward


def _nurses(names: list[str]) -> list[Entry]:
    terms = [(grade, skills, share) for grade, skills, shares in _TEAM for share in shares]
    return [
        {"id": number, "name": names.pop(), "grade": grade, "skills": skills, "share": share}
        for position, (grade, skills, share) in enumerate(terms, 1)
        for number in [f"M-{position:02}"]
    ]


def _leave(start: dt.date, numbers: list[str]) -> list[Entry]:
    """A week of leave for each of these staff numbers, spread over eight weeks."""
    return [
        {"nurse": number, "from": monday, "to": monday + dt.timedelta(6)}
        for position, number in enumerate(numbers)
        for monday in [start + dt.timedelta(weeks=3 * position % 8)]
    ]
