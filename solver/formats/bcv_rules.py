"""A BCV contract as rules, with the official evaluator's readings set as their parameters."""

from collections.abc import Iterator, Mapping
from itertools import product

from solver.formats.scheduling_period import WEEKENDS, Entry
from solver.formats.xml_tree import WEEKDAY_BY_NAME, Node
from solver.i18n import _
from solver.ward.spec import DAY_MINUTES

_STRETCH = {"judge_first": True, "charge_history": True}
_SHIFT_COUNT = {"rule": "shift_count", "pro_rata": False}
_LIMITS: dict[str, Entry] = {
    "MaxNumAssignments": _SHIFT_COUNT,
    "MaxWorkingBankHolidays": {"rule": "holiday_count"},
    "MaxConsecutiveWorkingDays": {"rule": "consecutive_days", **_STRETCH},
    "MinConsecutiveWorkingDays": {"rule": "consecutive_days", **_STRETCH},
    "MaxConsecutiveFreeDays": {"rule": "consecutive_days_off", **_STRETCH},
    "MinConsecutiveFreeDays": {"rule": "consecutive_days_off", **_STRETCH},
    "MaxConsecutiveWorkingWeekends": {"rule": "consecutive_weekends", **_STRETCH},
    "MaxWorkingWeekendsInFourWeeks": {"rule": "weekend_count", "in_weeks": 4, "every_window": True},
}
# The evaluator never charges the first. The others are refused when a contract turns them on.
_NEVER_CHARGED = "MinNumAssignments"
_UNSUPPORTED = ("MaxHoursPerWeek", "MinShiftTypes")


class Weights:
    """BCV's MasterWeights. A rule without one costs nothing, and one without a rule is idle."""

    def __init__(self, node: Node) -> None:
        self._weights = {child.tag: node[child.tag].integer() for child in node.element}

    def __getitem__(self, tag: str) -> int:
        return self._weights.get(tag, 0)


def read_rules(contract: Node, shifts: Mapping[str, Node], weights: Weights) -> Iterator[Entry]:
    """A contract's rules, each reported under the name of its element."""
    contract.ignore(_NEVER_CHARGED, "Label", "Description")
    for tag in _UNSUPPORTED:
        if (node := _switched_on(contract, tag)) and weights[tag]:
            raise node.refuse(_("this rule is not supported"))
        contract.ignore(tag)
    for tag, rule in (*_simple_rules(contract), *_listed_rules(contract, shifts)):
        if weights[tag]:
            yield {**rule, "name": tag, "weight": weights[tag]}


def rest_rules(shifts: Mapping[str, Node], weight: int) -> Iterator[Entry]:
    """The minutes of rest that each pair of shifts on adjacent days lacks, as its cost."""
    for (first, earlier), (then, later) in product(shifts.items(), repeat=2):
        opens, closes = _minutes(earlier["StartTime"]), _minutes(earlier["EndTime"])
        gap = _minutes(later["StartTime"]) - closes + DAY_MINUTES * (closes >= opens)
        needs = (earlier["FreeTimeAfter"].integer(), later["FreeTimeBefore"].integer())
        if cost := weight * sum(max(0, need - gap) for need in needs):
            rule = {
                "rule": "succession",
                "name": "MinTimeBetweenShifts",
                "title": "Too little rest",
            }
            yield rule | {"first": [first], "then": [then], "weight": cost}


def _minutes(node: Node) -> int:
    hours, minutes, *_rest = (*node.text.split(":"), "")
    if not (hours.isdecimal() and minutes.isdecimal()):
        raise node.refuse(_("%(text)s is not a time such as 07:30:00", text=repr(node.text)))
    return 60 * int(hours) + int(minutes)


def _switched_on(contract: Node, tag: str) -> Node | None:
    node = contract.find(tag)
    if node and (node.attribute("on").flag() if "on" in node.element.attrib else node.flag()):
        return node
    contract.ignore(tag)
    return None


def _simple_rules(contract: Node) -> Iterator[tuple[str, Entry]]:
    for tag, rule in _LIMITS.items():
        if node := _switched_on(contract, tag):
            yield tag, rule | {"most" if tag.startswith("Max") else "least": node.integer()}
    hours = {"rule": "hours", "pro_rata": False, "round_down": True}
    hours["leave_hours"] = contract.get("StandardPerformance", "0").decimal()
    for tag, side in (("MaxHoursWorked", "most"), ("MinHoursWorked", "least")):
        if node := _switched_on(contract, tag):
            grace = node.attribute("threshold", "0").decimal()
            yield tag, hours | {side: node.decimal(), "grace": grace}
    days = contract.get("WeekendDefinition", "SaturdaySunday").one_of(WEEKENDS)
    switches: dict[str, Entry] = {
        "CompleteWeekends": {
            "rule": "complete_weekends",
            "with_day_before": "fri" in days,
            "with_day_after": "mon" in days,
        },
        "IdenticalShiftTypesDuringWeekend": {
            "rule": "identical_weekends",
            "count_missing_days": True,
        },
        "NoNightShiftBeforeFreeWeekend": {
            "rule": "no_night_before_free_weekend",
            "weekend": [day for day in days if day != "mon"],
        },
        "TwoFreeDaysAfterNightShifts": {"rule": "days_off_after_nights"},
        "AlternativeSkillCategory": {"rule": "secondary_skills"},
    }
    yield from ((tag, rule) for tag, rule in switches.items() if _switched_on(contract, tag))


def _listed_rules(contract: Node, shifts: Mapping[str, Node]) -> Iterator[tuple[str, Entry]]:
    names = {name: name for name in shifts}

    def rows(tag: str, child: str, *keys: str) -> list[Node]:
        """The rows under a tag, of which a repeated one replaces the earlier."""
        node = _switched_on(contract, tag)
        found = node.all(child) if node else []
        for row in found:
            row["Value"].integer()
        return list({tuple(row[key].text for key in keys): row for row in found}.values())

    def most_of_shift(row: Node) -> Entry:
        shift = row["ShiftType"].one_of(names)
        return _SHIFT_COUNT | {"shifts": [shift], "most": row["Value"].integer()}

    for row in rows(tag := "MaxShiftTypes", "MaxShiftType", "ShiftType"):
        yield tag, most_of_shift(row)
    for row in rows(tag := "MaxShiftTypesPerWeek", "MaxShiftTypePerWeek", "ShiftType", "Week"):
        yield tag, most_of_shift(row) | {"per": "week", "week": row["Week"].integer()}
    for row in rows(tag := "MaxAssignmentsForDayOfWeek", "MaxAssignments", "Day"):
        weekdays = [row["Day"].one_of(WEEKDAY_BY_NAME)]
        yield tag, {"rule": "weekday_count", "weekdays": weekdays, "most": row["Value"].integer()}

    if node := _switched_on(contract, tag := "ValidNumConsecutiveShiftTypes"):
        lengths: dict[str, set[int]] = {name: set() for name in shifts}
        for row in node.all("NumConsecutiveShiftType"):
            row["ShiftType"].one_of(lengths).add(row["Value"].integer())
        for name, valid in lengths.items():
            block = {"rule": "block_lengths", "judge_overlong": False, **_STRETCH}
            yield tag, block | {"shift": name, "lengths": sorted(valid - {0})}

    if node := _switched_on(contract, tag := "ValidShiftTypeSuccessions"):
        words = {"": "off"} | names
        allowed = {
            (row["ShiftTypeID1"].one_of(words), row["ShiftTypeID2"].one_of(words))
            for row in node.all("Succession")
        }
        for first in words.values():
            if then := [word for word in words.values() if (first, word) not in allowed]:
                yield tag, {"rule": "succession", "first": [first], "then": then}
