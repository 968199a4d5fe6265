"""The ward files with which a history begins."""

import datetime as dt

GRADES = ["Assistant", "Nurse", "Sister"]
IN_CHARGE = "In charge"
ROSTER_DAYS = 14

PRESETS = {
    "three-shifts": "ELN",
    "german-three-shifts": "FSN",
    "uk-long-days": "DN",
    "us-three-twelves": "DN",
    "two-shifts": "DN",
}
ZONES = ["Europe/London", "Europe/Berlin", "America/New_York", "Australia/Sydney", "Asia/Kolkata"]
FIRST_MONDAYS = [
    dt.date(2027, 3, 1),  # The clocks change on 14 March, 28 March and 4 April.
    dt.date(2027, 3, 15),
    dt.date(2027, 9, 20),  # And on 3 October, 31 October and 7 November.
    dt.date(2027, 10, 18),
    dt.date(2027, 12, 20),
]
NAMES = {
    "Rowan": "Ada Bea Cleo Dora Edith Faye Gwen Hana Iris",
    "Hazel": "Jonas Karl Lars Milo Nils Otto Piet Quin Ravi",
    "Larch": "Sara Tove Uma Vera Wanda Xenia Yara Zoe Alma",
}
TUTORS = {names.split()[1] for names in NAMES.values()}
ON_CALL = {"id": "C", "name": "On call", "start": "20:00", "end": "06:00", "on_call": True}
HALF_DAYS = [
    {"id": "A", "name": "Clinic", "start": "08:00", "end": "12:00"},
    {"id": "B", "name": "Twilight", "start": "16:00", "end": "20:00"},
]


def ward_files(random, monday, preset_shifts):
    """Two or three wards that differ in preset, time zone and first weekday."""
    count = random.choice([2, 2, 2, 3])
    presets, zones = random.sample(list(PRESETS), count), random.sample(ZONES, count)
    if random.random() < 0.5:
        zones[1] = zones[0]
    weekdays = random.sample([("mon", 0), ("sun", -1), ("sat", -2)], count)
    files = []
    for number, name in enumerate(list(NAMES)[:count]):
        preset, (weekday, offset) = presets[number], weekdays[number]
        staff = _staff(random, name, 9 if len(PRESETS[preset]) == 3 else random.randint(6, 9))
        files.append(
            {
                "format": 1,
                "name": name,
                "preset": preset,
                "start": str(monday + dt.timedelta(offset)),
                "days": ROSTER_DAYS,
                "time_zone": zones[number],
                "week_starts": weekday,
                "grades": GRADES,
                "in_charge": [IN_CHARGE],
                "shifts": [*preset_shifts(preset), *(HALF_DAYS if number == 1 else [ON_CALL])],
                "shifts_per_day": 2 if number == 1 else 1,
                "nurses": staff,
                "demand": _demand(random, PRESETS[preset]),
                "pairs": [_tutor(random, student=staff[-1], tutor=staff[1])],
            }
        )
    for content in random.sample(files, random.choice([1, 2, 2])):
        content["pay"] = _pay(random)
    return files


def _pay(random):
    scheme = random.choice(["agenda-for-change", "tvoed", "flsa-40", "flsa-8-80"])
    grades = {name: {"hourly": 15 + 5 * n, "band": 2 + 3 * n} for n, name in enumerate(GRADES)}
    time_owed = not scheme.startswith("flsa") and random.random() < 0.6
    return {"scheme": scheme, "grades": grades, "time_owed": time_owed}


def _staff(random, ward, count):
    """Two sisters, some nurses, an assistant, and last a supernumerary student."""
    grades = ["Sister"] * 2 + ["Nurse"] * (count - 4) + ["Assistant"] * 2
    skills = [[IN_CHARGE, "IV"], [IN_CHARGE], [IN_CHARGE, "IV", "Triage"], ["IV", "Triage"]]
    return [
        {
            "id": name,
            "grade": grades[n],
            "skills": skills[n] if n < len(skills) else [],
            "share": random.choice([1, 1, 1, 0.8, 0.5]),
            "supernumerary": n == count - 1,
        }
        for n, name in enumerate(NAMES[ward].split()[:count])
    ]


def _tutor(random, student, tutor):
    price = random.choice([{"hard": True}, {"weight": 20}])
    return {"kind": "tutor", "nurse": student["id"], "other": tutor["id"], **price}


def _demand(random, shifts):
    """Two on the first shift and one on the others, with some grades, skills and roles."""
    first, *others = shifts
    soft = {"hard": False, "weight": 50}
    usual = [
        {"shift": first, "min": 2},
        {"shift": first, "role": IN_CHARGE, "min": 1},
        *({"shift": shift, "min": 1} for shift in others),
    ]
    extras = [
        {"shift": first, "grade": "Nurse", "min": 1},
        {"shift": first, "skill": "IV", "min": 1, **random.choice([{}, soft])},
        {"shift": "N", "grade": "Nurse", "min": 1},
        {"shift": "N", "role": IN_CHARGE, "min": 1, "weekdays": ["fri", "sat"]},
        {"shift": first, "role": "Triage", "min": 1, "weekdays": ["tue"]},
    ]
    return usual + [row for row in extras if random.random() < 0.6]
