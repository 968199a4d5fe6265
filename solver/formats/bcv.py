"""The Belgian wards of Brucker, Burke, Curtois, Qu and Vanden Berghe (2010)."""

import datetime as dt
from collections.abc import Iterator, Mapping

from solver.formats.bcv_history import with_history
from solver.formats.bcv_rules import Weights, read_rules, rest_rules
from solver.formats.scheduling_period import (
    Entry,
    read_cover,
    read_heading,
    read_requests,
    read_shift,
)
from solver.formats.validation import to_problem
from solver.formats.xml_tree import Node
from solver.i18n import _
from solver.problem.problem import Problem


def parse_bcv(root: Node) -> Problem:
    heading, weights = read_heading(root), Weights(root["MasterWeights"])
    shift_nodes, employees = root.by_id("ShiftTypes/Shift"), root.by_id("Employees/Employee")
    shifts = [_read_shift(name, node) for name, node in shift_nodes.items()]
    for_everyone = [
        {"rule": "required_skills", "hard": True, "weight": weights["SkilledShifts"]},
        {"rule": "employment", "weight": weights["EmployeeAvailability"]},
        *rest_rules(shift_nodes, weights["MinTimeBetweenShifts"]),
    ]
    contracts = {
        name: [*read_rules(node, shift_nodes, weights), *for_everyone]
        for name, node in root.by_id("Contracts/Contract").items()
    }
    nurses = {name: _read_nurse(name, node, contracts) for name, node in employees.items()}
    for node in root.all("SchedulingHistory/EmployeeHistory"):
        if heading["start"].weekday() != 5:
            raise node.refuse(_("history is supported only for a period that starts on a Saturday"))
        nurse = node.attribute("EmployeeID").one_of(nurses)
        nurse["rules"] = with_history(contracts[nurse["contract"]], node, shifts)
    cover_weights = {
        "weight": weights["PrefUnderStaffing"],
        "surplus_weight": weights["PrefOverStaffing"],
    }
    root.ignore("BankHolidays/BankHoliday/Name")
    data = {
        **heading,
        "holidays": [node["Date"].date() for node in root.all("BankHolidays/BankHoliday")],
        "shifts": shifts,
        "contracts": [{"id": name, "rules": rules} for name, rules in contracts.items()],
        "nurses": list(nurses.values()),
        "demand": [
            demand | cover_weights
            for tag in ("DayOfWeekCover", "DateSpecificCover")
            for parent in root.all(f"CoverRequirements/{tag}")
            for demand in read_cover(parent, shift_nodes)
        ],
        "requests": list(_requests(root, heading)),
        "pairs": _pairs(root, employees, weights),
    }
    root.refuse_unread()
    return to_problem(data)


def _read_shift(name: str, node: Node) -> Entry:
    shift = read_shift(name, node)
    return shift | {"hours": node["HoursWorked"].decimal(), "night": shift["end"] < shift["start"]}


def _read_nurse(name: str, node: Node, contracts: Mapping[str, object]) -> Entry:
    node.ignore("Name")
    node["ContractID"].one_of(contracts)
    nurse: Entry = {"id": name, "contract": node["ContractID"].text}
    for skill in node.all("Skills/Skill"):
        keys = {"Primary": "skills", "Secondary": "secondary_skills"}
        nurse.setdefault(skill.attribute("Type", "Primary").one_of(keys), []).append(skill.text)
    if (start := node.find("EmploymentStartDate")) and start.text:
        nurse["first_day"] = start.date()
    if (end := node.find("EmploymentEndDate")) and end.text:
        # The end date itself is already outside the employment.
        nurse["last_day"] = max(end.date(), dt.date(1, 1, 2)) - dt.timedelta(1)
    return nurse


def _requests(root: Node, heading: Entry) -> Iterator[Entry]:
    for kind in ("DayOff", "DayOn", "ShiftOff", "ShiftOn"):
        latest = {}  # A repeated request replaces the earlier one.
        for node, request in read_requests(root, kind, heading):
            if kind == "DayOff":
                request["paid_leave"] = node.attribute("holiday", "false").flag()
            latest[request["nurse"], request["date"], request.get("shift")] = request
        yield from latest.values()


def _pairs(root: Node, employees: Mapping[str, Node], weights: Weights) -> list[Entry]:
    pairs = {}
    for node in root.all("Partnerships/Partnership"):
        tutors = node.attribute("Type").one_of({"Tutorship": True, "Separation": False})
        first, second = node["Employee1ID"], node["Employee2ID"]
        for employee in (first, second):
            employee.one_of(employees)
        nurse, other = (second, first) if tutors else (first, second)
        pairs[tutors, nurse.text, other.text] = {
            "kind": "tutor" if tutors else "apart",
            "nurse": nurse.text,
            "other": other.text,
            "weight": weights["Tutorship" if tutors else "WorkSeparately"],
        }
    return list(pairs.values())
