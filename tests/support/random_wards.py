"""Seeded random problems that draw on every rule and every kind of entry."""

import datetime as dt
import random

from solver.rules.catalogue import RULES
from solver.ward.spec import WEEKDAYS
from tests.support.wards import ward

MONDAY = dt.date(2027, 3, 22)
"""The clocks change six days later."""


def _flags(r, *names):
    return {name: r.random() < 0.3 for name in names}


def _limits(r, highest):
    least, most = sorted((r.randint(0, highest), r.randint(0, highest)))
    return r.choice([{"least": least}, {"most": most}, {"least": least, "most": most}])


def _edges(r):
    return _flags(r, "judge_first", "judge_last", "charge_history")


def _date(r):
    return (MONDAY + dt.timedelta(r.randint(-2, 18))).isoformat()


def _dates(r):
    first, last = sorted((_date(r), _date(r)))
    return r.choice([{"from": first}, {"to": last}, {"from": first, "to": last}])


def _times(r):
    start, end = r.choice([("07:00", "11:00"), ("10:00", "20:00"), ("22:00", "08:00")])
    return {"start": start, "end": end}


def _window(r):
    return r.choice(
        [
            {},
            {},
            {"per": "week"},
            {"per": "month"},
            {"per": "any_days", "window_days": r.choice([3, 7, 9, 100])},
            {"per": "block", "window_weeks": 2, "counted_from": _date(r)},
            {"per": "average", "window_weeks": r.choice([1, 17])},
        ]
    )


def _workload(r):
    return r.choice([_window(r), _window(r), {"for_days": 7}, {"per": "week", "week": 1}]) | _flags(
        r, "leave_is_neutral"
    )


def _worked_weekend(r):
    return _weekend(r) | _flags(r, "night_before_counts")


def _target_hours(r, names):
    optional = {
        "most_overtime": 20,
        "working_days": WEEKDAYS[:5],
        "leave_day_hours": 8,
        "balance_step": 3,
        "holiday_credit": 100,
        "sunday_credit": 50,
        "night_credit": 10,
    }
    chosen = {key: value for key, value in optional.items() if r.random() < 0.25}
    return {
        "hours": r.randint(10, 40),
        "for_days": 7,
        "tolerance": r.choice([0, 3]),
        "rising": r.random() < 0.5,
    } | chosen


def _weekend(r):
    return r.choice([{}, {"weekend": ["fri", "sat", "sun"]}, {"weekend": ["sun", "mon"]}])


def _hours(r, names):
    leave = r.choice([{}, {"pro_rata": False, "leave_hours": 7.5, "carried": r.choice([0, -3.5])}])
    return (
        _limits(r, 60)
        | _workload(r)
        | leave
        | {"grace": r.choice([0, 2.5])}
        | _flags(r, "round_down")
    )


def _hours_by_the_clock(r):
    window = {"per": "any_days", "window_days": r.choice([2, 7]), "by_the_clock": True}
    return {"most": r.randint(8, 40), "pro_rata": r.random() < 0.3} | window


def _festivals(r, names):
    one, other = sorted(r.sample(range(-2, 18), 2))
    dates = {"one": one, "other": other}
    return {key: [f"{MONDAY + dt.timedelta(n):%m-%d}"] for key, n in dates.items()} | {
        "days_off": r.choice([1, 1, 3]),
        "repeat_weight": r.choice([0, 3]),
    }


def _exceptions(r, kind):
    if "exceptions" not in RULES[kind].model_fields or r.random() < 0.7:
        return {}
    return {"exceptions": r.randint(1, 2), "exception_weeks": r.choice([1, 4])}


MAKERS = {
    "shift_count": lambda r, names: (
        _limits(r, 7)
        | _workload(r)
        | {"shifts": r.sample(names, r.randint(0, 2)), "carried": r.choice([0, 2])}
        | r.choice([{}, {}, {}, {"shifts": ["N"], "without": [r.choice(["M", "work"])]}])
    ),
    "target_shifts": lambda r, names: {"shifts": r.randint(0, 6)},
    "hours": lambda r, names: r.choice([*[_hours(r, names)] * 3, _hours_by_the_clock(r)]),
    "target_hours": _target_hours,
    "weekday_count": lambda r, names: (
        {"weekdays": r.sample(WEEKDAYS, 2)} | _limits(r, 2) | _window(r)
    ),
    "holiday_count": lambda r, names: _limits(r, 1) | _window(r) | {"carried": r.randint(0, 2)},
    "days_off": lambda r, names: _limits(r, 5) | _window(r),
    "weekly_rest": lambda r, names: {"hours": r.choice([24, 35, 60])},
    "day_night_changes": lambda r, names: {},
    "rotation": lambda r, names: {
        "pattern": r.choices([*names, "off", "work|off", "work|off"], k=r.choice([5, 7, 14])),
        "off_on_holidays": r.random() < 0.3,
        "counted_from": _date(r),
    },
    "fair_requests": lambda r, names: {},
    "own_choices": lambda r, names: {},
    "protected_days_off": lambda r, names: {},
    "even_cover": lambda r, names: _flags(r, "weekdays_first"),
    "own_grade": lambda r, names: {},
    "festivals": _festivals,
    "weekend_beside_leave": lambda r, names: _weekend(r) | {"days": r.randint(1, 5)},
    "day_off_in_lieu": lambda r, names: {
        "earned_by": r.choice(["sundays", "holidays", "nights"]),
        "every": r.randint(1, 2),
        "within_days": r.randint(2, 5),
        "besides": r.choice([0, 1]),
    },
    "no_filler": lambda r, names: {},
    "consecutive_days": lambda r, names: _limits(r, 4) | _edges(r),
    "consecutive_days_off": lambda r, names: _limits(r, 4) | _edges(r),
    "consecutive_shifts": lambda r, names: _limits(r, 3) | _edges(r) | {"shift": r.choice(names)},
    "block_lengths": lambda r, names: (
        {"shift": r.choice(names), "lengths": r.sample(range(1, 5), r.randint(0, 2))}
        | _edges(r)
        | _flags(r, "judge_overlong")
    ),
    "rest_hours": lambda r, names: (
        {"hours": r.choice([11, 24, 35]), "after": r.sample(names, r.randint(0, 1))}
        | _flags(r, "only_with_day_off")
    ),
    "succession": lambda r, names: {key: r.sample([*names, "off"], 2) for key in ("first", "then")},
    "days_off_after_nights": lambda r, names: {"days": r.randint(1, 3)},
    "pattern": lambda r, names: {
        "pattern": r.choices([*names, "off", "work", "off|N"], k=r.randint(1, 4)),
        "starting": r.sample(WEEKDAYS, r.choice([0, 3])),
    },
    "split_duty_gaps": lambda r, names: {},
    "complete_weekends": lambda r, names: (
        _weekend(r) | _flags(r, "count_missing_days", "with_day_before", "with_day_after")
    ),
    "identical_weekends": lambda r, names: _weekend(r) | _flags(r, "count_missing_days"),
    "no_night_before_free_weekend": lambda r, names: _weekend(r),
    "consecutive_weekends": lambda r, names: _worked_weekend(r) | _limits(r, 2) | _edges(r),
    "weekend_count": lambda r, names: (
        _worked_weekend(r)
        | _limits(r, 2)
        | r.choice([_window(r), {"in_weeks": r.choice([2, 4])}])
        | _flags(r, "every_window")
    ),
    "weekend_day_off": lambda r, names: _worked_weekend(r) | {"least": r.randint(1, 3)},
    "required_skills": lambda r, names: {},
    "secondary_skills": lambda r, names: {},
    "employment": lambda r, names: {},
    "shift_days": lambda r, names: {},
    "both_halves": lambda r, names: {},
    "fair_share": lambda r, names: {
        "of": r.choice(["nights", "weekends", "holidays", *names]),
        "rising": r.random() < 0.5,
    },
}


def random_ward(seed, *, nurses=4, days=None, rules=7, tiny=False, hardness=0.25):
    """A `tiny` ward has two shifts and no roles, so that all its rosters can be listed."""
    r = random.Random(seed)
    start, days = MONDAY + dt.timedelta(r.randint(0, 6)), days or r.randint(5, 16)
    ids = [f"P{number}" for number in range(nurses)]

    def date(low=0, high=days - 1):
        return (start + dt.timedelta(r.randint(low, high))).isoformat()

    def price():
        hard = r.random() < hardness
        return (
            {"hard": True, "weight": r.choice([None, None, 7])}
            if hard
            else {"weight": r.choice([1, 2, 5, 30])}
        )

    def sometimes(entry, chance=0.2):
        return entry if r.random() < chance else {}

    shifts = [
        {"id": "M", "start": "06:30", "end": "12:00", "group": "Days"},
        {"id": "N", "start": "21:00", "end": "07:00", "skills": r.choice([[], ["b"]])},
    ]
    if not tiny:
        shifts.append(
            {"id": "E", "start": "13:00", "end": "21:00", "break_minutes": 20, "group": "Days"}
        )
        shifts[0] |= r.choice([{}, {"only_on": ["sat", "sun", "holiday"]}, {}])
        shifts[2] |= r.choice([{}, {"continues_as": "M"}, {}])
        shifts[0] |= sometimes({"not_on_holidays": True})
        if r.random() < 0.2:
            shifts.append({"id": "C", "start": "21:00", "end": "06:00", "on_call": True})
    names = [*(shift["id"] for shift in shifts[:3]), "Days"]

    def some_rules(count):
        return [
            {"rule": kind}
            | MAKERS[kind](r, names)
            | _exceptions(r, kind)
            | price()
            | sometimes(_dates(r))
            | sometimes({"in_addition": True})
            for kind in r.sample(sorted(MAKERS), count)
        ]

    def elsewhere():
        call_out = {"start": "02:00", "end": "04:00", "call_out": True}
        return {"date": date(-3, days + 2)} | r.choice(
            [_times(r), _times(r) | {"hours": 6}, call_out]
        )

    def nurse(name):
        change = r.choice([{"skills": ["a"]}, {"grade": "high"}, {"share": 0.5}, {"part": 0.5}])
        return (
            usual_nurse(name)
            | sometimes({"elsewhere": [elsewhere() for _ in range(r.randint(1, 4))]}, 0.3)
            | sometimes({"following": r.choices(["", "M", "M", "N"], k=r.choice([2, 9]))}, 0.3)
            | sometimes({"changes": [{"from": date()} | change]})
            | sometimes({"due_hours": r.randint(0, 50)})
            | sometimes({"part": r.choice([0, 0.5])}, 0.1)
            | choices(name)
        )

    def choices(name):
        """They have chance of their own, so the rest of a seed's ward does not depend on them."""
        own = random.Random(f"{seed} {name}")
        chosen = own.choices([None, "", "", "M", "N"], k=days)
        firm = [(start + dt.timedelta(own.randrange(days))).isoformat()]
        return {"chosen": chosen, "firm": firm, "choice_credit": own.randint(0, 1)}

    def usual_nurse(name):
        return {
            "id": name,
            "contract": r.choice("AB"),
            "rules": some_rules(r.randint(0, 1)),
            "skills": r.sample("ab", r.randint(1, 2)),
            "secondary_skills": r.sample("ab", r.randint(0, 1)),
            "grade": r.choice(["low", "high"]),
            "share": r.choice([1, 1, 0.6]),
            "supernumerary": r.random() < 0.1,
            "history": r.choices(["", "", "M", "N"], k=r.choice([0, 2, 9])),
            "balance": {"hours": r.choice([0, 4.5]), "nights": r.randint(0, 3)}
            | sometimes({"over_share": {"nights": -1.5, "requests": 1}})
            | sometimes({"festivals": [date(-367, -350) for _ in range(6)]}),
        } | r.choice([{}, {}, {}, {"first_day": date()}, {"last_day": date()}])

    def demand():
        least, preferred, most = sorted(r.choices(range(nurses // 2 + 1), k=3))
        limits = r.choice([{"min": least}, {"min": least, "preferred": preferred, "max": most}])
        who = r.choice(
            [{}, {}, {"skill": "a"}, {} if tiny else {"role": r.choice("ab")}]
        ) | sometimes({"grade": "high"})
        when = r.choice(
            [{}, {}, {"weekdays": r.sample(WEEKDAYS, 3)}, {"dates": [date()]}, {"holidays": True}]
        )
        return (
            (sometimes({"start": "22:00", "end": "11:00"}) or {"shift": r.choice(names)})
            | limits
            | who
            | when
            | r.choice([{}, {"hard": False, "weight": 20}])
        )

    def request():
        what = r.choice([{"want": "off", "paid_leave": True}, {"want": r.choice(["on", "off"])}])
        what |= {} if "paid_leave" in what else r.choice([{}, {"shift": r.choice(names)}])
        what |= sometimes(_times(r), 0.4) if what == {"want": "off"} else {}
        return (
            {"nurse": r.choice(ids)}
            | what
            | r.choice([{"date": date()}, {"weekdays": ["tue"]} | sometimes(_dates(r))])
            | price()
        )

    def leave():
        first, last = sorted((date(-3, days + 2), date(-3, days + 2)))
        return (
            {"nurse": r.choice(ids), "from": first, "to": last, "paid": r.random() < 0.7}
            | sometimes({"hours": 6})
            | sometimes(_times(r))
        )

    def pair():
        nurse, other = r.sample(ids, 2)
        others = sometimes(
            {"others": [name for name in ids if name not in (nurse, other)][:2]}, 0.4
        )
        return (
            {"kind": r.choice(["tutor", "apart"]), "nurse": nurse, "other": other}
            | price()
            | others
        )

    return ward(
        time_zone=r.choice([None, "Europe/London"]),
        start=start.isoformat(),
        days=days,
        weekend=r.choice([["sat", "sun"], ["fri", "sat"]]),
        week_starts=r.choice(["mon", "sun"]),
        holidays=[date(), date()],
        closed=[date()][: r.random() < 0.2],
        unknown_days=[date(0, 0)][: r.random() < 0.1],
        grades=["low", "high"],
        shifts=shifts,
        shifts_per_day=1 if tiny else r.choice([1, 1, 2]),
        contracts=[{"id": name, "rules": some_rules(rules)} for name in "AB"],
        nurses=[nurse(name) for name in ids],
        demand=[demand() for _ in range(r.randint(1, 4))],
        leave=[leave() for _ in range(r.randint(0, 1))],
        requests=[request() for _ in range(r.randint(0, 4))],
        locks=[{"nurse": ids[0], "date": date(), "shift": r.choice(["", "M"])}][: r.randint(0, 1)],
        pairs=[pair() for _ in range(r.choice([0, 0, 2]))],
    )


def random_grid(model, seed):
    r, duties = random.Random(seed), len(model.duties)
    off = r.choice([0.1, 0.4, 0.7])
    return [
        [0 if r.random() < off else r.randrange(duties) for _ in model.period.days]
        for _ in model.rows
    ]


def ward_of_many_counters(seed, *, nurses=3, days=None, hardness=1.0):
    """Uneven shifts, and limits drawn tightly around a row that each nurse could work.

    Returns the ward and those rows. Demand and pairs pull against them, and may be impossible.
    """
    r = random.Random(seed)
    days = days or r.choice([14, 21, 28, 42])
    minutes = {"F": 492, "Z": 360, "L": 750, "N": 600}
    times = {"F": "06:00 14:12", "Z": "09:00 15:00", "L": "07:00 19:30", "N": "20:30 06:30"}

    def planted_row():
        row = []
        while len(row) < days:
            row += sorted(r.choices("FZLN", k=r.randint(2, 4)), key="N".__eq__)
            row += [""] * r.randint(2, 3)
        return row[:days]

    def around(values, slack):
        least, most = max(min(values) - r.choice([0, slack]), 0), max(values) + r.choice([0, slack])
        return r.choice([{"most": most}, *[{"least": least, "most": most}] * 2])

    def rules(row):
        def hours(first, length):
            return sum(minutes.get(shift, 0) for shift in row[first : first + length]) / 60

        weeks = range(0, days, 7)
        counts = [
            {"rule": "hours", "least": int(hours(0, days)), "most": int(hours(0, days)) + 2},
            {"rule": "hours", "per": "week", "most": int(max(hours(d, 7) for d in weeks)) + 1},
            {"rule": "hours", "per": "any_days", "window_days": 9}
            | {"most": int(max(hours(d, 9) for d in range(days))) + 1},
            *({"rule": "shift_count", "shifts": [s]} | around([row.count(s)], 1) for s in "FLN"),
        ]
        others = [
            {"rule": "weekday_count", "weekdays": ["sun"]} | around([sum(map(bool, row[6::7]))], 1),
            {"rule": "weekend_count", "most": sum(any(row[d + 5 : d + 7]) for d in weeks)},
            {"rule": "consecutive_days", "least": 2, "most": 4},
            {"rule": "succession", "first": ["N"], "then": ["F", "Z", "L"]},
        ]
        return [
            rule
            | {"name": f"rule_{number}"}
            | ({"hard": True} if r.random() < hardness else {"weight": r.choice([1, 3, 10])})
            for number, rule in enumerate([*(c | {"pro_rata": False} for c in counts), *others])
        ]

    rows = {f"P{number}": planted_row() for number in range(nurses)}
    problem = ward(
        start=MONDAY.isoformat(),
        days=days,
        shifts=[
            dict(zip(("id", "start", "end"), (name, *hours.split()), strict=True))
            for name, hours in times.items()
        ],
        nurses=[{"id": name, "rules": rules(row)} for name, row in rows.items()],
        demand=[{"shift": shift, "min": r.randint(1, 2)} for shift in r.sample("FZLN", 2)],
        pairs=[{"kind": "tutor", "nurse": "P0", "other": "P1", "hard": True}][: r.randint(0, 1)],
    )
    return problem, rows
