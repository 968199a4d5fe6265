"""BCV's EmployeeHistory, which sums up the past separately for each rule.

Its figures need not fit any one row of cells, so each rule is given the past that it alone sees.
The period starts on a Saturday.
"""

from solver.formats.scheduling_period import Entry
from solver.formats.xml_tree import Node
from solver.i18n import _
from solver.ward.spec import LEAVE_WORD, MAX_DAYS

_IDLE = (
    "LastDayType",
    "PreviousConsecutiveWorkingDaysAndHoliday",
    "PreviousSaturdayWorked",
    "PreviousSundayWorked",
    "PreviousSaturdayRequestedHoliday",
    "PreviousSundayRequestedHoliday",
)


def with_history(rules: list[Entry], node: Node, shifts: list[Entry]) -> list[Entry]:
    """The rules of a contract that a nurse's history bears on, as personal rules."""
    node.ignore(*_IDLE)

    def number(tag: str) -> int:
        value = node.get(tag, "0")
        if value.integer() > MAX_DAYS:
            raise value.refuse(_("the value is past the limit of %(limit)s days", limit=MAX_DAYS))
        return value.integer()

    def flag(tag: str) -> bool:
        return node.get(tag, "false").flag()

    def weekends(worked: list[bool]) -> list[str]:
        return [cell for works in worked for cell in [work if works else "", *[""] * 6]]

    names = {shift["id"]: shift["id"] for shift in shifts}
    work = next((shift["id"] for shift in shifts if not shift["night"]), shifts[0]["id"])
    night = next((shift["id"] for shift in shifts if shift["night"]), "")
    last = node.get("LastDayShifts/Shift", "").one_of({"": ""} | names)
    working = [work] * number("PreviousConsecutiveWorkingDays")
    after_night = [night, *[""] * number("PreviousFreeDaysAfterNightShift")]
    ago = [flag(f"WeekendWorked{weeks}Ago") for weeks in ("ThreeWeeks", "TwoWeeks", "OneWeek")]
    pasts = {
        "MinTimeBetweenShifts": [last],
        "ValidShiftTypeSuccessions": [last],
        "MaxConsecutiveWorkingDays": working,
        "MinConsecutiveWorkingDays": working,
        "MaxConsecutiveFreeDays": [""] * number("PreviousConsecutiveFreeDays"),
        # As leave, these days lengthen a break without making one on their own.
        "MinConsecutiveFreeDays": [LEAVE_WORD] * number("PreviousConsecutiveFreeDaysAndHoliday"),
        "MaxConsecutiveWorkingWeekends": weekends(
            [True] * number("PreviousConsecutiveWorkingWeekends")
        ),
        "MaxWorkingWeekendsInFourWeeks": weekends(ago),
        "TwoFreeDaysAfterNightShifts": after_night * flag("PreviousNightShift"),
    }
    overtime = node.get("PreviousOvertime", "0").decimal()
    carried = {
        "MaxWorkingBankHolidays": number("PreviousWorkingBankHolidays"),
        "MaxHoursWorked": overtime,
        "MinHoursWorked": overtime,
    }
    holidays = [LEAVE_WORD] * number("PreviousConsecutiveHolidayDaysOff")
    blocks = {
        row["ShiftTypeID"].one_of(names): min(row["Count"].integer(), MAX_DAYS)
        for row in node.all("PreviousConsecutiveShifts/PreviousConsecutiveShift")
    }
    before_long_weekend = [night * flag("NightShiftThursday"), work * flag("PreviousFridayWorked")]
    before_weekend = [night * flag("NightShiftFriday")]

    def changes(rule: Entry) -> Entry:
        name = rule.get("name")
        if name == "ValidNumConsecutiveShiftTypes":
            return {"history": holidays + [rule["shift"]] * blocks.get(rule["shift"], 0)}
        if name == "NoNightShiftBeforeFreeWeekend":
            return {"history": before_long_weekend if "fri" in rule["weekend"] else before_weekend}
        if name in carried:
            return {"carried": carried[name]}
        return {"history": pasts[name]} if name in pasts else {}

    return [rule | changed for rule in rules if (changed := changes(rule))]
