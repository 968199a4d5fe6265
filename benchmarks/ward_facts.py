"""What a ward file says, what its rosters show of that, and whether a proposal agrees."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise, permutations
from statistics import median
from typing import Any, Literal, NamedTuple

from benchmarks.past_rosters import DAYS, LEAVE, Grid, grade_skills
from roster_app.spreadsheets.learning.proposals import Proposal
from solver.problem import WEEKDAYS, Problem

_KEPT = 0.95
_DAY = 24 * 60

Fact = tuple[str, ...]
"""A kind and its subject, such as ("longest", "N"). Its limit is kept beside it."""


class Verdict(NamedTuple):
    group: str
    kind: str
    outcome: Literal["back", "missed", "true", "false"]
    """"back" and "missed" apply to what the file says; "true" and "false" to a proposal."""
    about: object


def verdicts(problem: Problem, grid: Grid, proposals: Sequence[Proposal]) -> Iterator[Verdict]:
    by_subject = defaultdict(list)
    for proposal in proposals:
        by_subject[proposal.subject].append(proposal)
    demand = [proposal.entry for proposal in by_subject["demand"]]
    yield from _staffing(problem, grid, [entry for entry in demand if "grade" not in entry])
    yield from _grades(problem, grid, [entry for entry in demand if "grade" in entry])
    rules = [proposal.entry for proposal in by_subject["rules"]]
    rules += (rule for proposal in by_subject["sequences"] for rule in proposal.entry["rules"])
    yield from _rules(problem, grid, rules)
    yield from _personal(problem, by_subject["habits"])


def _weekday(problem: Problem, day: int) -> str:
    return WEEKDAYS[(problem.start.weekday() + day) % 7]


def _staffing(problem: Problem, grid: Grid, entries: list[Mapping[str, Any]]) -> Iterator[Verdict]:
    def is_allowed(shift: str, weekday: str, number: int) -> bool:
        rows = [
            d for d in problem.demand if d.shift == shift and weekday in (d.weekdays or WEEKDAYS)
        ]
        return all(
            (d.min or 0) <= number and (d.skill or d.max is None or number <= d.max) for d in rows
        )

    usual = {
        (e["shift"], day): e.get("preferred") or e.get("min") or 0
        for e in entries
        for day in e["weekdays"]
    }
    for shift in problem.shifts:
        for weekday in WEEKDAYS:
            days = [day for day in range(DAYS) if _weekday(problem, day) == weekday]
            seen = median(sum(row[day] == shift.id for row in grid.values()) for day in days)
            number = usual.get((shift.id, weekday), 0)
            is_back = abs(number - seen) <= 0.5 and is_allowed(shift.id, weekday, number)
            yield Verdict(
                "staffing",
                "usual staffing",
                "back" if is_back else "missed",
                (shift.id, weekday, number, seen),
            )
    for entry in entries:
        is_true = all(
            is_allowed(entry["shift"], day, usual[entry["shift"], day]) for day in entry["weekdays"]
        )
        limits = [d.max for d in problem.demand if d.shift == entry["shift"] and not d.skill]
        is_true &= "max" not in entry or any(
            most is not None and most <= entry["max"] for most in limits
        )
        yield Verdict("staffing", "usual staffing", "true" if is_true else "false", entry)


def _grades(problem: Problem, grid: Grid, entries: list[Mapping[str, Any]]) -> Iterator[Verdict]:
    skills = grade_skills(problem)
    grades = {skill: f"Band {5 + len(skills) - at}" for at, skill in enumerate(skills)}
    needed: dict[Fact, int] = {}
    for demand in problem.demand:
        if demand.shift and demand.skill in grades and demand.min:
            fact = demand.shift, demand.skill
            needed[fact] = min(needed.get(fact, demand.min), demand.min)
    proposed = {(entry["shift"], entry["grade"]): entry["min"] for entry in entries}
    for (shift, skill), least in needed.items():
        holders = [grid[nurse.id] for nurse in problem.nurses if skill in nurse.skills]
        is_implied = any(
            needed.get((shift, higher), 0) >= least for higher in skills[: skills.index(skill)]
        )
        if not is_implied and any(
            sum(row[day] == shift for row in holders) == least for day in range(DAYS)
        ):
            is_back = proposed.get((shift, grades[skill])) == least
            yield Verdict(
                "grades",
                "staffing by grade",
                "back" if is_back else "missed",
                (shift, skill, least),
            )
    for (shift, grade), least in proposed.items():
        asked = (n for (its, skill), n in needed.items() if its == shift and grades[skill] >= grade)
        yield Verdict(
            "grades",
            "staffing by grade",
            "true" if least <= max(asked, default=0) else "false",
            (shift, grade, least),
        )


def _facts(rule: Mapping[str, Any], problem: Problem) -> Iterator[tuple[Fact, int]]:
    """What one entry of a ward file limits, among the things that can be learnt."""
    shifts, kind = {shift.id: shift for shift in problem.shifts}, rule["rule"]
    night = next(shift for shift in problem.shifts if shift.is_night)
    subject = rule.get("shift") or {
        "consecutive_days_off": "off",
        "consecutive_weekends": "weekends",
    }.get(kind, "work")
    pairs = [(a, b) for a, b in permutations(shifts.values(), 2)]
    if kind.startswith("consecutive_") or kind == "block_lengths":
        least, most = (
            pick(rule["lengths"]) if "lengths" in rule else rule.get(key)
            for pick, key in ((min, "least"), (max, "most"))
        )
        if least:
            yield ("shortest", subject), least
        if most:
            yield ("longest", subject), most
    elif kind == "weekend_count" and rule.get("most"):
        yield ("longest", "weekends"), rule["most"]
    elif kind == "pattern" and list(rule["pattern"]) in (
        ["off", "work", "off"],
        ["work", "off", "work"],
    ):
        yield ("shortest", rule["pattern"][1]), 2
    elif kind == "complete_weekends":
        yield ("whole weekends",), 1
    elif kind == "days_off_after_nights":
        yield ("rest after nights",), rule["days"]
    elif kind == "rest_hours" and rule.get("after"):
        earliest = min(shift.opens for shift in shifts.values())
        yield (
            ("rest after nights",),
            int(-(-(night.closes + 60 * rule["hours"] - earliest) // _DAY)) - 1,
        )
    elif kind == "rest_hours":
        yield from (
            (("succession", a.id, b.id), 1)
            for a, b in pairs
            if _DAY + b.opens - a.closes < 60 * rule["hours"]
        )
    elif kind == "succession":
        yield from ((("succession", a, b), 1) for a in rule["first"] for b in rule["then"])
    elif kind == "day_night_changes":
        yield from ((("succession", a.id, b.id), 1) for a, b in pairs if a.is_night != b.is_night)


def _observed(fact: Fact, problem: Problem, grid: Grid) -> list[int]:
    """The measure that the fact limits, each time it was taken. A breach of a ban is 0."""
    rows, nights = list(grid.values()), {shift.id for shift in problem.shifts if shift.is_night}
    saturdays = [day for day in range(DAYS - 1) if _weekday(problem, day) == "sat"]
    match fact:
        case ("succession", first, then):
            both = [row for row in rows if first in row and then in row]
            return [
                int(b != then)
                for row in both
                for a, b in pairwise(row)
                if a == first and b not in ("", LEAVE)
            ]
        case ("whole weekends",):
            weekends = (row[day : day + 2] for row in rows for day in saturdays)
            return [int(all(days)) for days in weekends if any(days) and LEAVE not in days]
        case ("rest after nights",):
            after = (
                row[day + 1 :]
                for row in rows
                for day in range(DAYS - 1)
                if row[day] in nights and row[day + 1] not in nights
            )
            rests = (
                next(((n, cell) for n, cell in enumerate(rest) if cell), (0, LEAVE))
                for rest in after
            )
            return [days for days, cell in rests if cell != LEAVE]
    subject = fact[1]
    if subject == "weekends":
        rows = [
            [next((c for c in row[day : day + 2] if c not in ("", LEAVE)), "") for day in saturdays]
            for row in rows
        ]

    def kind_of(cell: str) -> str:
        return (
            cell
            if cell in (LEAVE, subject)
            else "off"
            if not cell
            else subject
            if subject in ("work", "weekends")
            else "other"
        )

    runs = [[(kind, len(list(run))) for kind, run in groupby(row, kind_of)] for row in rows]
    return [
        length
        for row in runs
        for at, (kind, length) in enumerate(row)
        if kind == subject
        and (
            fact[0] == "longest"
            or (0 < at < len(row) - 1 and LEAVE not in (row[at - 1][0], row[at + 1][0]))
        )
    ]


def _rules(problem: Problem, grid: Grid, entries: list[Mapping[str, Any]]) -> Iterator[Verdict]:
    limits: dict[Fact, set[int]] = defaultdict(set)
    for rule in (rule for contract in problem.contracts for rule in contract.rules):
        for fact, limit in _facts(rule.model_dump(), problem):
            limits[fact].add(limit)
    proposed = {fact: limit for entry in entries for fact, limit in _facts(entry, problem)}
    nights = {shift.id for shift in problem.shifts if shift.is_night}

    def is_within_the_rest(fact: Fact, facts: Mapping[Fact, object]) -> bool:
        return fact[0] == "succession" and fact[1] in nights and ("rest after nights",) in facts

    for fact, values in limits.items():
        seen, sign = _observed(fact, problem, grid), -1 if fact[0] == "longest" else 1
        kept = (v for v in values if sum(sign * n >= sign * v for n in seen) >= _KEPT * len(seen))
        if any(value in seen for value in kept) and not is_within_the_rest(fact, limits):
            is_back = proposed.get(fact) in values or is_within_the_rest(fact, proposed)
            yield Verdict(
                "rules",
                fact[0],
                "back" if is_back else "missed",
                (fact, values, proposed.get(fact)),
            )
    for entry in entries:
        is_true = True
        for fact, limit in _facts(entry, problem):
            is_of_a_shift = fact[0] == "longest" and fact[1] not in ("off", "weekends")
            values = limits.get(fact, set()) | (
                limits.get(("longest", "work"), set()) if is_of_a_shift else set()
            )
            sign = -1 if fact[0] == "longest" else 1
            is_true &= any(sign * v >= sign * limit for v in values) or is_within_the_rest(
                fact, limits
            )
        yield Verdict("rules", fact[0], "true" if is_true else "false", entry)


def _personal(problem: Problem, habits: list[Proposal]) -> Iterator[Verdict]:
    nights = {shift.id for shift in problem.shifts if shift.is_night}
    contracts = {contract.id: contract.rules for contract in problem.contracts}

    def facts(nurse: str, entry: Mapping[str, Any]) -> set[Fact]:
        if entry.get("rule") == "shift_count" and entry.get("for_days") and entry.get("shifts"):
            return {("mostly one shift", nurse)} if entry.get("in_addition") else set()
        if entry.get("rule") == "shift_count" and entry.get("most") == 0:
            return {("no nights" if set(entry["shifts"]) == nights else "nights only", nurse)}
        if entry.get("want") == "off" and not entry.get("shift"):
            return {("free weekday", nurse, day) for day in entry.get("weekdays", ())}
        return {("rotation", nurse)} if entry.get("rule") == "rotation" else set()

    said = [
        (n.id, rule)
        for n in problem.nurses
        for rule in (*n.rules, *contracts[n.contract or next(iter(contracts))])
    ]
    true = {
        fact
        for nurse, entry in (*said, *((r.nurse, r) for r in problem.requests))
        for fact in facts(nurse, entry.model_dump())
    }
    proposed = [facts(habit.person, habit.entry) for habit in habits]
    for fact in sorted(true):
        yield Verdict(
            "personal", fact[0], "back" if any(fact in its for its in proposed) else "missed", fact
        )
    for its in proposed:
        yield Verdict("personal", min(its)[0], "true" if its <= true else "false", its)
