"""What each kind of rule is called and does, for the person who sets it."""

from roster_app.i18n import _
from solver.i18n import N_
from solver.problem import Rule

# A title, what the rule does, and what its weight is paid for.
_TEXTS = {
    "shift_count": (
        N_("Number of shifts"),
        N_("The least and most shifts that someone works, of any type or of some."),
        N_("The weight is paid for each shift too many or too few."),
    ),
    "target_shifts": (
        N_("A number of shifts to aim for"),
        N_("The exact number of shifts that someone should work."),
        N_("The weight is paid once for any other number."),
    ),
    "hours": (
        N_("Limits on hours"),
        N_("The least and most hours that someone works."),
        N_("The weight is paid for each hour too many or too few."),
    ),
    "target_hours": (
        N_("Contract hours"),
        N_(
            "The hours of a full-time contract. Hours owed or worked ahead are evened out in "
            "later rosters."
        ),
        N_("The weight is paid for each hour away from the target."),
    ),
    "weekday_count": (
        N_("Days worked on certain weekdays"),
        N_("How often someone works on the weekdays that you choose."),
        N_("The weight is paid for each day beyond the limit."),
    ),
    "holiday_count": (
        N_("Public holidays worked"),
        N_("How many public holidays someone works."),
        N_("The weight is paid for each day beyond the limit."),
    ),
    "consecutive_days": (
        N_("Working days in a row"),
        N_("How short and how long a stretch of working days may be."),
        N_("The weight is paid for each day too many or too few."),
    ),
    "consecutive_days_off": (
        N_("Days off in a row"),
        N_(
            "How short and how long a break may be. Leave can make a break long enough, but never"
            " too long."
        ),
        N_("The weight is paid for each day too many or too few."),
    ),
    "consecutive_shifts": (
        N_("One shift in a row"),
        N_("How many days in a row someone works the same shift, such as nights."),
        N_("The weight is paid for each day too many or too few."),
    ),
    "block_lengths": (
        N_("Blocks of one shift"),
        N_("A shift comes only in blocks of certain lengths, such as two or four nights."),
        N_("The weight is paid for each block of another length."),
    ),
    "rest_hours": (
        N_("Rest between shifts"),
        N_("The hours from the end of one day's work to the start of the next."),
        N_("The weight is paid for each rest that is too short."),
    ),
    "succession": (
        N_("What may not follow what"),
        N_("Shifts that may not follow others on the next day, such as an early after a late."),
        N_("The weight is paid each time that it happens."),
    ),
    "days_off_after_nights": (
        N_("Rest after nights"),
        N_("The days off that follow the last night of a block."),
        N_("The weight is paid for each missing day off."),
    ),
    "pattern": (
        N_("Unwanted pattern"),
        N_("Any run of days to avoid, such as a single night between two days off."),
        N_("The weight is paid each time that it happens."),
    ),
    "split_duty_gaps": (
        N_("Gaps in a split duty"),
        N_("Two shifts on one day follow each other without waiting."),
        N_("The weight is paid for each hour of waiting."),
    ),
    "complete_weekends": (
        N_("Whole weekends"),
        N_("A weekend is worked whole or not at all."),
        N_("The weight is paid for each weekend that is partly worked."),
    ),
    "identical_weekends": (
        N_("The same shift all weekend"),
        N_("Someone who works a weekend keeps to one shift."),
        N_("The weight is paid for each change of shift."),
    ),
    "no_night_before_free_weekend": (
        N_("No night before a free weekend"),
        N_("A free weekend does not begin with the end of a night shift."),
        N_("The weight is paid each time that it happens."),
    ),
    "consecutive_weekends": (
        N_("Weekends in a row"),
        N_("How many weekends in a row someone works."),
        N_("The weight is paid for each weekend too many or too few."),
    ),
    "weekend_count": (
        N_("Number of weekends"),
        N_("How many weekends someone works. One day of a weekend counts as working it."),
        N_("The weight is paid for each weekend beyond the limit."),
    ),
    "weekend_day_off": (
        N_("Weekend days off"),
        N_("The least weekend days that someone has off in a roster."),
        N_("The weight is paid for each missing day off."),
    ),
    "required_skills": (
        N_("Skills for a shift"),
        N_(
            "People work only shifts and roles for which they have the skills. This always holds;"
            " add it only to allow exceptions."
        ),
        N_("The weight is paid for each such shift."),
    ),
    "secondary_skills": (
        N_("Main skills first"),
        N_("People work in their main skills, and in a secondary one only when needed."),
        N_("The weight is paid for each such shift."),
    ),
    "employment": (
        N_("Days of employment"),
        N_(
            "Nobody works before their first day or after their last. This always holds; add it "
            "only to allow exceptions."
        ),
        N_("The weight is paid for each such shift."),
    ),
    "shift_days": (
        N_("Days on which a shift runs"),
        N_(
            "A shift is worked only on the days when it runs. This always holds; add it only to "
            "allow exceptions."
        ),
        N_("The weight is paid for each such shift."),
    ),
    "both_halves": (
        N_("Both halves of a night"),
        N_(
            "The two halves of a shift across midnight go to one person. This always holds; add "
            "it only to allow exceptions."
        ),
        N_("The weight is paid for each half on its own."),
    ),
    "fair_share": (
        N_("A fair share"),
        N_("Unpopular shifts are shared in proportion to contract, counting earlier rosters."),
        N_("The weight is paid for each day above or below someone's share."),
    ),
    "days_off": (
        N_("Number of days off"),
        N_(
            "How many days off someone has, for example in a month. Leave is not a day off, and "
            "shrinks the number."
        ),
        N_("The weight is paid for each day too many or too few."),
    ),
    "weekly_rest": (
        N_("Weekly rest"),
        N_("One long, unbroken rest in each week."),
        N_("The weight is paid for each week without one."),
    ),
    "day_night_changes": (
        N_("Changes between days and nights"),
        N_("A day off lies between day shifts and nights."),
        N_("The weight is paid for each direct change."),
    ),
    "rotation": (
        N_("A repeating rotation"),
        N_(
            "A line of any number of days that repeats from a date. Leave comes before it. Put "
            "it on a contract for a whole team."
        ),
        N_("The weight is paid for each day that differs."),
    ),
    "own_choices": (
        N_("Nurses keep the shifts that they chose"),
        N_(
            "A roster that is opened for choices has this rule anyway. Add it only to change its "
            "importance."
        ),
        N_("The weight is paid for a changed day, and rises with each further one."),
    ),
    "fair_requests": (
        N_("Refused requests are spread evenly"),
        N_(
            "Each further refusal of one person's requests costs more, and whoever lost a request"
            " in an earlier roster is ahead."
        ),
        N_("The weight is paid on top of the request's own, once for each earlier refusal."),
    ),
    "protected_days_off": (
        N_("A day off is a whole day"),
        N_(
            "No night runs into leave, and a night before a requested day off counts as refusing "
            "it. A request to work is not missed during leave, or when its shift does not run."
        ),
        N_("The weight is paid for each night that runs into leave."),
    ),
    "even_cover": (
        N_("Spare hours are spread evenly"),
        N_(
            "Hours that the demand does not need go evenly to the day shifts. This holds for the "
            "whole ward."
        ),
        N_(
            "The weight is paid for each person above or below the even level, and rises with each."
        ),
    ),
    "no_filler": (
        N_("No shifts just to fill hours"),
        N_(
            "Nobody gets an extra night, or a shift for which nobody is needed, just to reach "
            "their hours. This holds for the whole ward."
        ),
        N_("The weight is paid for each such shift. Keep it far above that of contract hours."),
    ),
    "own_grade": (
        N_("Each grade in its own places"),
        N_(
            "A higher grade stands in for a lower one only when needed. This holds for the whole "
            "ward."
        ),
        N_("The weight is paid for each place that its own grade does not fill."),
    ),
    "festivals": (
        N_("Christmas or New Year"),
        N_(
            "Everyone is off at one of two festivals, such as Christmas and New Year. The night "
            "before a festival counts as working it."
        ),
        N_("The weight is paid for each person who is off at neither."),
    ),
    "weekend_beside_leave": (
        N_("A free weekend beside leave"),
        N_("A week's leave comes with a free weekend before or after it."),
        N_("The weight is paid for each leave without one."),
    ),
    "day_off_in_lieu": (
        N_("A day off in lieu"),
        N_("Sundays, public holidays or nights earn a day off, which is due within so many days."),
        N_("The weight is paid for each day off that is overdue."),
    ),
}


def title_of(kind: type[Rule]) -> str:
    return _(_texts_of(kind)[0])


def summary_of(kind: type[Rule]) -> str:
    return _(_texts_of(kind)[1])


def unit_of(kind: type[Rule]) -> str:
    """The unit of a breach of this kind of rule, in words: what the weight is paid for."""
    return _(_texts_of(kind)[2])


def _texts_of(kind: type[Rule]) -> tuple[str, str, str]:
    return _TEXTS[kind.model_fields["rule"].default]
