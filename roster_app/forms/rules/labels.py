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
    "first": (N_("After"), N_("What is worked on the first day.")),
    "then": (N_("The next day may not be"), N_("What may not follow it.")),
    "days": (N_("Days off"), N_("Counted from the morning on which the last night ends.")),
    "pattern": (
        N_("Days to avoid"),
        N_("The days in order, with commas between, such as: Night, Off, Morning or Evening."),
    ),
    "starting": (N_("Only when it begins on"), N_("Tick none for any day of the week.")),
    "reason": (N_("Reason"), N_("A few words that are shown wherever the pattern occurs.")),
    "weekend": (N_("Days of the weekend"), N_("Tick none to use the ward's weekend.")),
    "in_weeks": (N_("In any so many weeks"), N_("Leave it empty to count over the roster.")),
    "of": (N_("Share of"), N_("What is shared out.")),
}

# Where a field means something else in one kind of rule.
_FIELDS_OF_ONE_RULE = {
    ("target_shifts", "shifts"): (N_("Shifts"), N_("The number for someone on full time.")),
    ("target_hours", "hours"): (N_("Hours"), N_("The hours for someone on full time.")),
    ("rest_hours", "hours"): (
        N_("Hours of rest"),
        N_("From the end of one shift to the start of the next."),
    ),
    ("weekday_count", "most"): (N_("At most"), N_("The most such days that are worked.")),
    ("weekend_count", "most"): (N_("At most"), N_("The most weekends that are worked.")),
    ("holiday_count", "most"): (
        N_("At most"),
        N_("The most public holidays that are worked in one roster."),
    ),
    ("weekend_day_off", "least"): (N_("At least"), N_("The least weekend days off in one roster.")),
}

_CHOICES = {
    "period": N_("The whole roster"),
    "week": N_("Each week"),
    "nights": N_("Nights"),
    "weekends": N_("Weekend days"),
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
