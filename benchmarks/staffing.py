"""Times "how many people do I need?" on short-staffed wards of 30 and of 73, on each preset."""

import datetime as dt
import random
from typing import Any

from benchmarks.report import table, write_page
from solver.formats import to_problem, with_preset
from solver.problem import Problem, load_preset
from solver.solving import prepare_method
from solver.staffing import default_time_limit, establishment_of, fewest_people

PRESETS = ("three-shifts", "uk-long-days", "ukmmc")
START, DAYS = dt.date(2027, 1, 4), 14
GRADES = ["Assistant", "Nurse", "Sister"]
_DEMAND_OVER_HOURS = 1.02
_METHOD = """\
Each fictional ward has three grades, part-timers, and a tenth of its people on a week's leave. Its
demand for a fortnight takes all the hours that its people have before leave. Two thirds of each
shift must be nurses or above, and one a sister. The time is that of the whole answer, with the
grades, the reason and the roster."""
_HEADER = ["Preset", "People", "To add", "Proved", "With a reason", "Seconds"]


def short_ward(preset: str, people: int) -> Problem:
    chance = random.Random(f"{preset} {people}")
    nurses = [
        {
            "id": f"Nurse {n + 1}",
            "grade": GRADES[(n % 4 > 0) + (n % 4 == 3 and n < 30)],
            "share": chance.choice([1, 1, 1, 0.8, 0.6]),
        }
        for n in range(people)
    ]
    leave = [
        {"nurse": nurse["id"], "from": first, "to": first + dt.timedelta(6)}
        for nurse in chance.sample(nurses, people // 10)
        for first in [START + dt.timedelta(chance.choice([0, 7]))]
    ]
    shifts = [own for own in load_preset(preset).shifts if own.counts_as_cover and not own.on_call]
    ward: dict[str, Any] = {"preset": preset, "name": preset, "start": START, "days": DAYS}
    ward |= {"grades": GRADES, "nurses": nurses, "leave": leave}

    def with_demand(by_day: int, at_night: int) -> Problem:
        needs = {shift.id: at_night if shift.is_night else by_day for shift in shifts}
        demand = [
            {"shift": shift, "min": least, "grade": grade}
            for shift, need in needs.items()
            for grade, least in zip((None, *GRADES[1:]), (need, -(-2 * need // 3), 1), strict=True)
        ]
        return to_problem(with_preset(ward | {"demand": demand}))

    def is_enough(problem: Problem) -> bool:
        bands, full_time = establishment_of(problem)
        hours, in_post = (sum(own) for own in list(zip(*bands, strict=True))[1:])
        return bool(hours >= _DEMAND_OVER_HOURS * in_post * full_time)

    rising = (with_demand(n, n * 2 // 3) for n in range(2, people))
    return next(filter(is_enough, rising))


def main() -> None:
    prepare_method("auto")
    rows = []
    for people in (30, 73):
        for preset in PRESETS:
            problem = short_ward(preset, people)
            needed = fewest_people(problem, time_limit=default_time_limit(problem), threads=2)
            added = ", ".join(
                f"{n} {grade}" for grade, n in (needed.as_json()["add"] or {}).items()
            )
            proved = "Yes" if needed.is_proved else f"At least {needed.at_least}"
            rows.append(
                [
                    preset,
                    people,
                    added or "Nobody",
                    proved,
                    "Yes" if needed.reason else "No",
                    needed.seconds,
                ]
            )
    write_page("staffing", "How many people are needed", "staffing", _METHOD, table(_HEADER, rows))


if __name__ == "__main__":
    main()
