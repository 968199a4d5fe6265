"""The first International Nurse Rostering Competition, INRC-I."""

import datetime as dt
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree

from solver.formats.scheduling_period import (
    WEEKENDS,
    Entry,
    read_cover,
    read_heading,
    read_requests,
    read_shift,
)
from solver.formats.validation import to_problem
from solver.formats.xml_tree import WEEKDAY_BY_NAME, Node
from solver.i18n import _
from solver.problem.problem import Problem, Roster
from solver.ward.spec import WEEKDAYS

_BOTH_EDGES = {"judge_first": True, "judge_last": True}
_LIMITS: dict[str, Entry] = {
    "NumAssignments": {"rule": "shift_count", "pro_rata": False},
    "ConsecutiveWorkingDays": {"rule": "consecutive_days", **_BOTH_EDGES},
    "ConsecutiveFreeDays": {"rule": "consecutive_days_off", **_BOTH_EDGES},
    "ConsecutiveWorkingWeekends": {"rule": "consecutive_weekends", **_BOTH_EDGES},
}
_SWITCHES: dict[str, Entry] = {
    "CompleteWeekends": {"rule": "complete_weekends", "count_missing_days": True},
    "IdenticalShiftTypesDuringWeekend": {"rule": "identical_weekends", "count_missing_days": True},
}
# The competition's evaluator never charges the last two.
_IGNORED = (
    "Description",
    "SingleAssignmentPerDay",
    "NoNightShiftBeforeFreeWeekend",
    "MaxWorkingWeekendsInFourWeeks",
)


def parse_inrc1(root: Node) -> Problem:
    heading = read_heading(root)
    shifts, contracts = root.by_id("ShiftTypes/Shift"), root.by_id("Contracts/Contract")
    patterns = {
        name: list(_read_pattern(node, shifts))
        for name, node in root.by_id("Patterns/Pattern").items()
    }
    data = {
        **heading,
        "shifts": [read_shift(name, node) for name, node in shifts.items()],
        "contracts": [
            {"id": name, "rules": list(_read_rules(node, patterns))}
            for name, node in contracts.items()
        ],
        "nurses": [
            _read_nurse(name, node, contracts)
            for name, node in root.by_id("Employees/Employee").items()
        ],
        # A shift that a day does not list needs nobody.
        "demand": [{"shift": name, "max": 0} for name in shifts]
        + [
            demand
            for day in root.all("CoverRequirements/DayOfWeekCover")
            for demand in read_cover(day, shifts)
        ],
        "requests": [*_requests(root, "DayOff", heading), *_requests(root, "ShiftOff", heading)],
    }
    for container in ("DayOnRequests", "ShiftOnRequests"):
        root.all(container)  # Empty ones are harmless; a request in one is refused below.
    root.refuse_unread()
    return to_problem(data)


def write_inrc1_solution(problem: Problem, roster: Roster, penalty: int) -> str:
    root = ElementTree.Element("Solution")
    heading = {
        "SchedulingPeriodID": problem.name,
        "Competitor": "Wardroster",
        "SoftConstraintsPenalty": str(penalty),
    }
    _add_children(root, heading)
    for day in range(problem.days):
        date = (problem.start + dt.timedelta(day)).isoformat()
        for nurse, row in roster.items():
            if row[day]:
                fields = {"Date": date, "Employee": nurse, "ShiftType": row[day]}
                _add_children(ElementTree.SubElement(root, "Assignment"), fields)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _add_children(parent: ElementTree.Element, texts: Mapping[str, str]) -> None:
    for tag, text in texts.items():
        ElementTree.SubElement(parent, tag).text = text


def _read_nurse(name: str, node: Node, contracts: Mapping[str, Node]) -> Entry:
    node.ignore("Name")
    node["ContractID"].one_of(contracts)
    skills = [skill.text for skill in node.all("Skills/Skill")]
    return {"id": name, "contract": node["ContractID"].text, "skills": skills}


def _read_rules(contract: Node, patterns: Mapping[str, list[Entry]]) -> Iterator[Entry]:
    contract.ignore(*_IGNORED)
    weekend = contract.get("WeekendDefinition", "SaturdaySunday").one_of(WEEKENDS)

    def weighted(rule: Entry, node: Node) -> Entry:
        days = {"weekend": weekend} if "weekends" in rule["rule"] else {}
        return {**rule, **days, "weight": node.attribute("weight").integer()}

    for measure, rule in _LIMITS.items():
        for prefix, side in (("Min", "least"), ("Max", "most")):
            node = contract.find(prefix + measure)
            if node and node.attribute("on").flag():
                yield weighted({**rule, side: node.integer()}, node)
    for tag, rule in _SWITCHES.items():
        if (node := contract.find(tag)) and node.flag():
            yield weighted(rule, node)
    # Skills are never a hard rule here: with the switch off, working without one is free.
    skills, node = (
        {"rule": "required_skills", "weight": 0},
        contract.find("AlternativeSkillCategory"),
    )
    yield weighted(skills, node) if node and node.flag() else skills
    for reference in contract.all("UnwantedPatterns/Pattern"):
        yield from reference.one_of(patterns)


def _read_pattern(node: Node, shifts: Mapping[str, Node]) -> Iterator[Entry]:
    entries = node.all("PatternEntries/PatternEntry")
    entries.sort(key=lambda entry: entry.attribute("index").integer())
    words = {"None": "off", "Any": "work"} | {name: name for name in shifts}
    steps = [entry["ShiftType"].one_of(words) for entry in entries]
    days = [entry["Day"].one_of({"Any": None, **WEEKDAY_BY_NAME}) for entry in entries]
    starting = {WEEKDAYS[(WEEKDAYS.index(day) - k) % 7] for k, day in enumerate(days) if day}
    if not steps or len(starting) > 1:
        raise node.refuse(_("a pattern needs entries on successive days"))
    rule = {
        "rule": "pattern",
        "starting": [*starting],
        "weight": node.attribute("weight").integer(),
    }
    if steps[0] == "off" and set(steps[1:]) == {"work"}:
        # One worked day after the free one is enough: a pattern for each first such day.
        for first in range(1, len(steps)):
            after = ["off|work"] * (len(steps) - first - 1)
            yield {**rule, "pattern": ["off"] * first + ["work", *after]}
    elif {"off", "work"} & set(steps):
        raise node.refuse(_("None and Any are supported only as None followed by Any"))
    else:
        yield {**rule, "pattern": steps}


def _requests(root: Node, kind: str, heading: Entry) -> list[Entry]:
    """Requests as the evaluator counts them: repeats once, all at a nurse's first one's weight."""
    weights: dict[str, int] = {}
    requests = {}
    for _entry, request in read_requests(root, kind, heading):
        weight = weights.setdefault(request["nurse"], request["weight"])
        key = request["nurse"], request["date"], request.get("shift")
        requests[key] = request | {"weight": weight}
    return list(requests.values())
