"""A synthetic ward with the shifts of Liogys's Table 3, made around a planted legal roster.

The paper's own ward is not published. `python -m benchmarks.split_duty` writes it to examples/.
"""

import datetime as dt
import random
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from solver.formats.roster_csv import write_roster
from solver.formats.validation import to_problem
from solver.formats.ward_file import write_ward
from solver.model.model import Model
from solver.problem import HOUR, TargetHours
from solver.problem.problem import Problem, Roster
from solver.ward.duties import OFF

START, DAYS, HOLIDAY = dt.date(2027, 3, 1), 31, dt.date(2027, 3, 11)
SHARES = [1.25] * 2 + [1.0] * 9 + [0.75] * 5 + [0.5] * 7 + [0.25] * 4
SKILLS = ("ward", "theatre", "clinic")
TARGET = TargetHours(hours=38.5, for_days=7, tolerance=1, weight=100)

# Id, group, start, end, and the roles in which this ward needs it.
SHIFTS = (
    ("R1", "Morning", "07:30", "15:12", ("ward", "theatre", "clinic")),
    ("R2", "Morning", "07:30", "09:18", ("ward",)),
    ("R3", "Morning", "09:18", "15:12", ("theatre", "clinic")),
    ("R4", "Morning", "07:30", "11:06", ("ward", "theatre")),
    ("R5", "Morning", "09:18", "14:24", ("clinic",)),
    ("R6", "Morning", "09:18", "14:36", ("theatre",)),
    ("R7", "Morning", "11:06", "15:12", ("ward", "clinic")),
    ("D1", "Day", "15:12", "17:00", ("clinic",)),
    ("D2", "Day", "15:12", "18:48", ("ward", "theatre")),
    ("D3", "Day", "17:00", "20:36", ("ward",)),
    ("D4", "Day", "15:12", "20:36", ("clinic",)),
    ("N1", "Night", "18:48", "24:00", ("ward",)),
    ("N2", "Night", "00:00", "09:12", ("ward",)),
    ("Dt1", "Duty", "08:00", "24:00", ("ward",)),
    ("Dt2", "Duty", "00:00", "08:00", ("ward",)),
)
_EXTRAS: dict[str, dict[str, Any]] = {
    "N1": {"continues_as": "N2", "night": True},
    "N2": {"night": True},
    "Dt1": {"continues_as": "Dt2", "only_on": ["sat", "sun", "holiday"]},
}
_RULES = [
    {"rule": "rest_hours", "hours": 24, "after": ["N2"], "hard": True},
    TARGET.model_dump(exclude_defaults=True),
    {"rule": "split_duty_gaps", "weight": 2},
    {"rule": "consecutive_days", "most": 6, "weight": 5},
    {"rule": "consecutive_weekends", "most": 2, "weight": 5},
    {"rule": "weekend_count", "most": 3, "weight": 5},
    {"rule": "shift_count", "shifts": ["N1"], "most": 4, "pro_rata": False, "weight": 5},
]


def split_duty_ward(seed: int = 0) -> tuple[Problem, Roster]:
    """The ward, whose demand is exactly what the planted roster supplies, and that roster."""
    generator = random.Random(seed)
    ward = {
        "name": "Split duties (synthetic)",
        "start": START,
        "days": DAYS,
        "holidays": [HOLIDAY],
        "shifts_per_day": 3,
        "shifts": [
            {"id": name, "group": group, "start": start, "end": end, **_EXTRAS.get(name, {})}
            for name, group, start, end, _ in SHIFTS
        ],
        "contracts": [{"id": "Hours", "rules": _RULES}],
        "nurses": [_worker(number, share) for number, share in enumerate(SHARES)],
        "demand": [{"shift": s[0], "role": role, "max": 0} for s in SHIFTS for role in s[-1]],
    }
    model = Model(to_problem(ward))
    grid = _plant_nights_and_duties(model, generator)
    for nurse, row in enumerate(grid):
        _plant_day_shifts(model, nurse, row, generator)
    days_off = [(n, day) for n, row in enumerate(grid) for day in range(DAYS) if row[day] == OFF]
    requests = [
        {
            "nurse": model.problem.nurses[n].id,
            "date": model.period.date(day),
            "want": "off",
            "weight": 3,
        }
        for n, day in sorted(generator.sample(days_off, 40))
    ]
    demand = [*ward["demand"], *_demand(model, grid)]  # type: ignore[misc]
    return to_problem(ward | {"demand": demand, "requests": requests}), model.to_roster(grid)


def hours_off_contract(problem: Problem, roster: Roster) -> list[float]:
    model = Model(problem)
    return [
        abs(sum(model.duties.seconds[duty] for duty in row) - TARGET.target(context)) / HOUR
        for row, context in zip(model.to_grid(roster), model.contexts, strict=True)
    ]


def _worker(number: int, share: float) -> dict[str, Any]:
    skills = [SKILLS[number % 3], SKILLS[(number + 1) % 3]][: 1 + (share >= 0.75)]
    return {"id": f"W{number + 1:02}", "share": share, "skills": skills, "history": [""]}


def _plant_nights_and_duties(model: Model, generator: random.Random) -> list[list[int]]:
    grid = [[OFF] * DAYS for _ in SHARES]
    able = [
        n
        for n, nurse in enumerate(model.problem.nurses)
        if nurse.holds("ward") and nurse.share > 0.5
    ]
    duty_days = model.period.on(["sat", "sun", "holiday"])
    for day in range(DAYS):
        for halves in [("N1", "N2")] + [("Dt1", "Dt2")] * (day in duty_days):
            rested = [n for n in able if not any(grid[n][max(day - 1, 0) : day + 1])]
            nurse = min(
                rested, key=lambda n: (sum(map(bool, grid[n])) / SHARES[n], generator.random())
            )
            for later, half in zip(range(day, DAYS), halves, strict=False):
                grid[nurse][later] = model.duties.numbers[f"{half}/ward"]
    return grid


def _plant_day_shifts(model: Model, nurse: int, row: list[int], generator: random.Random) -> None:
    """Fill her weekdays at random, then change one at a time until she is near her hours."""
    duties, worker = model.duties, model.problem.nurses[nurse]
    by_day = duties.working - duties.named("Night", "Duty")
    choices = [OFF] + [
        d for d in sorted(by_day) if all(worker.holds(p.role or "") for p in duties.items[d])
    ]
    odds = [1 / 6 ** max(len(duties.items[duty]) - 1, 0) for duty in choices]
    resting = model.period.on(["sat", "sun", "holiday"])
    days = [
        d
        for d in range(DAYS)
        if not row[d] and d not in resting and (not d or row[d - 1] not in duties.nights)
    ]
    target = TARGET.target(model.contexts[nurse])
    while abs(missing := target - sum(duties.seconds[duty] for duty in row)) > HOUR / 2:
        day, duty = generator.choice(days), generator.choices(choices, odds)[0]
        if abs(missing - duties.seconds[duty] + duties.seconds[row[day]]) < abs(missing) + HOUR:
            row[day] = duty


def _demand(model: Model, grid: list[list[int]]) -> list[dict[str, Any]]:
    dates = defaultdict(list)
    for day in range(DAYS):
        worked = Counter(part for row in grid for part in model.duties.items[row[day]])
        for part, number in worked.items():
            dates[part.shift.id, part.role, number].append(model.period.date(day))
    return [
        {"shift": shift, "role": role, "dates": on, "min": number, "max": number}
        for (shift, role, number), on in sorted(dates.items())
    ]


if __name__ == "__main__":
    problem, planted = split_duty_ward()
    examples = Path(__file__).parents[1] / "examples"
    (examples / "split-duty.json").write_text(write_ward(problem))
    (examples / "split-duty-planted.csv").write_text(write_roster(Model(problem), planted))
