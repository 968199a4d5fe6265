"""The label and the help of each field of a rule, and the labels of its choices."""

from roster_app.i18n import _
from solver.i18n import N_
from solver.problem import Rule

_FIELDS = {
    "title": (
        N_("Listed as"),
        N_("Your own heading for this rule on the roster page. Leave it empty for the usual one."),
    ),
    "least": (N_("At least"), N_("Leave it empty for no lower limit.")),
    "most": (N_("At most"), N_("Leave it empty for no upper limit.")),
    "shift": (N_("Shift"), N_("The shift, or the group of shifts, that the rule is about.")),
    "shifts": (N_("Only these shifts"), N_("Tick none to count every shift.")),
    "weekdays": (N_("Weekdays"), N_("The days that are counted together.")),
    "per": (N_("Counted over"), N_("The days over which the limits hold.")),
    "for_days": (
        N_("The figures are for this many days"),
        N_(
            "Only for the whole roster. With 7, they are an average week, however long the roster"
            " is."
        ),
    ),
    "pro_rata": (
        N_("Scale for part time and leave"),
        N_(
            "The figures are for full time, and shrink for part-timers and for days of leave. "
            "Untick this for a legal limit."
        ),
    ),
    "tolerance": (N_("Give or take"), N_("The hours either side of the target that cost nothing.")),
    "lengths": (N_("Allowed lengths"), N_("Numbers with commas between, such as 2, 4.")),
    "after": (N_("Only after these shifts"), N_("Tick none for rest after every shift.")),
    "only_with_day_off": (
        N_("Only for breaks with a day off"),
        N_("Every break that includes a day off must then be this long."),
    ),
    "first": (N_("After these shifts"), N_("What is worked on the first day.")),
    "then": (N_("The next day may not be"), N_("What may not follow it.")),
    "days": (N_("Days off"), N_("Counted from the morning on which the last night ends.")),
    "pattern": (
        N_("Days to avoid"),
        N_("The days in order, with commas between, such as: Night, Off, Morning or Evening."),
    ),
    "starting": (N_("Only when it begins on"), N_("Tick none for any day of the week.")),
    "reason": (N_("Reason"), N_("A few words that are shown wherever the pattern occurs.")),
    "weekend": (N_("Days of the weekend"), N_("Tick none to use the ward's weekend.")),
    "in_weeks": (
        N_("In any so many weeks"),
        N_("Such as 4, for any four weekends in a row. Leave “Counted over” at the whole roster."),
    ),
    "of": (N_("Share of"), N_("What is shared out.")),
    "first_day": (N_("First day"), N_("Leave it empty if the rule holds already.")),
    "last_day": (N_("Last day"), N_("Leave it empty if the rule has no end.")),
    "in_addition": (
        N_("Keep the contract's rule as well"),
        N_("Untick this to use this rule instead of the contract's rule on the same subject."),
    ),
    "window_days": (N_("Days in a row"), N_("Only for “Any so many days in a row”.")),
    "window_weeks": (N_("Weeks"), N_("Only for blocks of weeks, and for an average.")),
    "counted_from": (
        N_("First day of a block"),
        N_("Only for blocks of weeks, such as the first day of a pay fortnight."),
    ),
    "leave_is_neutral": (
        N_("Leave days are left out"),
        N_("Paid leave then makes no room for longer weeks around it."),
    ),
    "night_before_counts": (
        N_("The night before counts"),
        N_("A shift that runs into the weekend, such as a Friday night, counts as working it."),
    ),
    "rising": (
        N_("Spread it evenly"),
        N_(
            "The further someone is from their due, the more each step costs, so that nobody "
            "carries it all."
        ),
    ),
    "most_overtime": (
        N_("Most overtime in a roster"),
        N_(
            "Hours above the target. This is a must: beyond it, shifts stay open. Leave it empty "
            "for no limit."
        ),
    ),
    "working_days": (
        N_("Hours fall due on"),
        N_(
            "These weekdays, less public holidays. Tick none for hours that fall due evenly over "
            "the week."
        ),
    ),
    "leave_day_hours": (
        N_("A day of leave is worth"),
        N_(
            "The hours of an average working day at full time. Any seven days are worth at most a"
            " week's hours."
        ),
    ),
    "balance_step": (
        N_("Hours evened out in a fortnight"),
        N_(
            "The most of a balance that is worked off in 14 days. Leave it empty to even out "
            "everything at once."
        ),
    ),
    "holiday_credit": (
        N_("Extra time for public holidays"),
        N_("Per cent of the shift's hours, credited on top."),
    ),
    "sunday_credit": (
        N_("Extra time for Sundays"),
        N_("Per cent of the shift's hours, credited on top."),
    ),
    "night_credit": (
        N_("Extra time for nights"),
        N_("Per cent of the shift's hours, credited on top."),
    ),
    "by_the_clock": (
        N_("From any time of day"),
        N_("For any days in a row: seven days are then any 168 hours, with parts of shifts."),
    ),
    "without": (
        N_("Only on days without"),
        N_("With at most 0, the shift is only worked together with one of these, like standby."),
    ),
    "exceptions": (
        N_("Exceptions allowed"),
        N_("How often the rule may be broken. The weight is then paid for each further time."),
    ),
    "exception_weeks": (
        N_("Weeks for the exceptions"),
        N_("The exceptions are counted in any so many weeks, with earlier rosters."),
    ),
    "off_on_holidays": (N_("Off on public holidays"), N_("Whatever the rotation has on that day.")),
    "weekdays_first": (
        N_("Ordinary weekdays first"),
        N_("Weekends and public holidays get only the spare shifts that weekdays cannot take."),
    ),
    "one": (
        N_("The earlier festival"),
        N_("A day and month for every year. For one that moves, its dates with commas between."),
    ),
    "other": (N_("The later festival"), N_("Give it in the same way as the earlier one.")),
    "days_off": (
        N_("Days off in a row"),
        N_("So many days around one of the two, among them the festival itself."),
    ),
    "repeat_weight": (
        N_("Points for the same festival as last time"),
        N_("This makes people take turns. With 0, last year does not count."),
    ),
    "earned_by": (N_("Earned by working"), N_("The work for which a day off is owed.")),
    "every": (
        N_("So many earn one day off"),
        N_("Such as 7, for every seventh night. They are counted from each 1 January."),
    ),
    "within_days": (N_("Due within so many days"), N_("Counted from the day that earned it.")),
    "besides": (
        N_("Ordinary days off a week"),
        N_("The first so many days off in each week do not count as the day in lieu."),
    ),
}

# Where a field means something else in one kind of rule.
_FIELDS_OF_ONE_RULE = {
    ("target_shifts", "shifts"): (N_("Shifts"), N_("The number for someone on full time.")),
    ("target_hours", "hours"): (N_("Hours"), N_("The hours for someone on full time.")),
    ("rest_hours", "hours"): (
        N_("Hours of rest"),
        N_("From the end of one shift to the start of the next."),
    ),
    ("weekly_rest", "hours"): (
        N_("Hours of rest"),
        N_("Unbroken, once in each of the ward's weeks."),
    ),
    ("rotation", "pattern"): (
        N_("The days of the rotation"),
        N_("Day by day with commas between, such as: Early, Early, Night, Night, Off, Off, Off."),
    ),
    ("rotation", "counted_from"): (
        N_("First day of the rotation"),
        N_("The day on which the line first begins."),
    ),
    ("weekend_beside_leave", "days"): (
        N_("Days of leave"),
        N_("Leave of at least so many days in a row counts as a week's."),
    ),
    ("weekend_day_off", "least"): (N_("At least"), N_("The least weekend days off in one roster.")),
}

_CHOICES = {
    "period": N_("The whole roster"),
    "week": N_("Each week"),
    "month": N_("Each calendar month"),
    "any_days": N_("Any so many days in a row"),
    "block": N_("Blocks of weeks from a date"),
    "average": N_("An average week, over so many weeks"),
    "nights": N_("Nights"),
    "weekends": N_("Weekend days"),
    "sundays": N_("Sundays"),
    "holidays": N_("Public holidays"),
}


def label_of(kind: type[Rule], field: str) -> str:
    return _(_texts_of(kind, field)[0])


def help_of(kind: type[Rule], field: str) -> str:
    return _(_texts_of(kind, field)[1])


def choice_label(word: str) -> str:
    return _(_CHOICES[word])


def _texts_of(kind: type[Rule], field: str) -> tuple[str, str]:
    return _FIELDS_OF_ONE_RULE.get((kind.model_fields["rule"].default, field)) or _FIELDS[field]
