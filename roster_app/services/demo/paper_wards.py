"""The five wards of Abobaker, Ayob and Hadwan (2011), with fictional nurses."""

import datetime as dt
import random
from typing import Any

from roster_app.models import Ward
from roster_app.models.wards import SENIOR
from roster_app.services.demo.fiction import add_requests
from roster_app.services.wards import ward_files
from solver.formats import to_problem, with_preset
from solver.problem import WEEKDAYS, Problem

# The paper's Table 1: nurses, seniors, and the demand for M, E and N on weekdays and at weekends.
WARDS = {
    "CICU": (11, 8, (3, 3, 2), (2, 2, 2)),
    "SGY5": (18, 11, (4, 4, 3), (4, 4, 2)),
    "MD1": (19, 12, (4, 4, 3), (4, 4, 2)),
    "N50": (50, 31, (10, 10, 10), (10, 10, 10)),
    "GCIU": (73, 38, (16, 16, 15), (15, 15, 14)),
}
# The paper gives only the short forms. These are the usual readings of them.
FULL_NAMES = {
    "CICU": "Coronary intensive care (CICU)",
    "SGY5": "Surgery 5 (SGY5)",
    "MD1": "Medicine 1 (MD1)",
    "N50": "Ward of 50 nurses (N50)",
    "GCIU": "General intensive care (GCIU)",
}


def fictional_ward(
    kind: str, name: str, start: dt.date, names: list[str], generator: random.Random
) -> Ward:
    """Make one of `WARDS`, with leave and requests for four fortnights. It pops from `names`."""
    ward = ward_files.create_ward(_problem(kind, start, names, generator), None, name=name)
    add_requests(ward, ward.nurses.by_grade(), start, random.Random(name))
    return ward


def _problem(name: str, start: dt.date, names: list[str], generator: random.Random) -> Problem:
    count, seniors, weekdays, weekend = WARDS[name]
    ids = [f"{name}-{number + 1:02}" for number in range(count)]
    demand: list[dict[str, Any]] = [{"shift": shift, "skill": SENIOR, "min": 1} for shift in "MEN"]
    for days, numbers in ((WEEKDAYS[:5], weekdays), (WEEKDAYS[5:], weekend)):
        demand += [
            {"shift": s, "weekdays": days, "min": n} for s, n in zip("MEN", numbers, strict=True)
        ]
    leave = []
    for fortnight in range(4):
        for nurse in generator.sample(ids, max(1, count // 16)):
            first = start + dt.timedelta(14 * fortnight + generator.randint(3, 9))
            leave.append(
                {"nurse": nurse, "from": first, "to": first + dt.timedelta(1 if count < 15 else 3)}
            )
    nurses = [
        {"id": i, "name": names.pop(), "skills": [SENIOR] * (n < seniors)}
        for n, i in enumerate(ids)
    ]
    ward = {"name": name, "preset": "ukmmc", "start": start, "days": 14}
    return to_problem(with_preset(ward | {"nurses": nurses, "demand": demand, "leave": leave}))
