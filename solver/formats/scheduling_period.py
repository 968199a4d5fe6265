"""What the BCV and INRC-I files have in common; the second format descends from the first."""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import Any

from solver.formats.validation import check_counts
from solver.formats.xml_tree import WEEKDAY_BY_NAME, Node
from solver.i18n import _
from solver.ward.spec import Weekday

Entry = dict[str, Any]
"""A JSON object in a ward file."""

WEEKENDS: dict[str, list[Weekday]] = {
    "SaturdaySunday": ["sat", "sun"],
    "FridaySaturdaySunday": ["fri", "sat", "sun"],
    "SaturdaySundayMonday": ["sat", "sun", "mon"],
    "FridaySaturdaySundayMonday": ["fri", "sat", "sun", "mon"],
}

_REQUESTS = {"DayOff": "off", "DayOn": "on", "ShiftOff": "off", "ShiftOn": "on"}


def read_heading(root: Node) -> Entry:
    start, end = root["StartDate"].date(), root["EndDate"].date()
    if end < start:
        raise root["EndDate"].refuse(
            _("%(end)s is before the StartDate, %(start)s", end=str(end), start=str(start))
        )
    days = (end - start).days + 1
    nurses, shifts = len(root.all("Employees/Employee")), len(root.all("ShiftTypes/Shift"))
    check_counts(nurses=nurses, days=days, shifts=shifts)
    root.ignore("Skills")
    return {"name": root.attribute("ID").text, "start": start, "days": days}


def read_shift(name: str, node: Node) -> Entry:
    node.ignore("Description", "Label", "Colour")
    return {
        "id": name,
        "start": node["StartTime"].text,
        "end": node["EndTime"].text,
        "skills": [skill.text for skill in node.all("Skills/Skill")],
    }


def read_cover(parent: Node, shifts: Mapping[str, Node]) -> Iterator[Entry]:
    """The exact head counts under one DayOfWeekCover or DateSpecificCover."""
    if parent.element.tag == "DayOfWeekCover":
        when: Entry = {"weekdays": [parent["Day"].one_of(WEEKDAY_BY_NAME)]}
    else:
        when = {"dates": [parent["Date"].date()]}
    for cover in parent.all("Cover"):
        cover["Shift"].one_of(shifts)
        wanted = cover["Preferred"].integer()
        yield {"shift": cover["Shift"].text, "min": wanted, "max": wanted, **when}


def read_requests(root: Node, kind: str, heading: Entry) -> Iterator[tuple[Node, Entry]]:
    """The requests of one kind, such as "DayOff", in the order of the file."""
    nurses, shifts = root.by_id("Employees/Employee"), root.by_id("ShiftTypes/Shift")
    for node in root.all(f"{kind}Requests/{kind}"):
        node["EmployeeID"].one_of(nurses)
        date = node["Date"].date()
        if not heading["start"] <= date < heading["start"] + dt.timedelta(heading["days"]):
            raise node["Date"].refuse(_("%(date)s is outside the period", date=str(date)))
        request = {"nurse": node["EmployeeID"].text, "date": date, "want": _REQUESTS[kind]}
        if kind.startswith("Shift"):
            node["ShiftTypeID"].one_of(shifts)
            request["shift"] = node["ShiftTypeID"].text
        yield node, request | {"weight": node.attribute("weight").integer()}
