"""What a staffing standard makes of a count of patients, and the standards to start from."""

import datetime as dt
import itertools
import math
from typing import Any

from roster_app.i18n import _
from roster_app.models import Grade, PatientCount, Rounding, Standard, User, Ward
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing
from solver.i18n import N_

_TWELVE_HOURS = {"day_starts": dt.time(7), "night_starts": dt.time(19)}
STARTS: dict[str, tuple[str, dict[str, Any]]] = {
    "ratio": (
        N_("A ratio at all times, as in California"),
        {"day_ratio": 5, "night_ratio": 5, **_TWELVE_HOURS},
    ),
    "ppugv": (
        N_("Germany's PpUGV, as a monthly average"),
        {
            "day_ratio": 10,
            "night_ratio": 22,
            "day_assistants": 0.1,
            "night_assistants": 0.1,
            "least": 1,
            "rounding": Rounding.NONE,
            "has_monthly_average": True,
        },
    ),
    "nice": (N_("England's red flags"), {"least": 2, "has_red_flags": True, **_TWELVE_HOURS}),
    "levels": (
        N_("Minutes for each of your own levels of care"),
        {"day_assistants": 1, "night_assistants": 1},
    ),
}
"""Each standard's title and values. They are a start, for a ward to check against its own law."""
_FEWEST_REGISTERED, _MOST_HOURS_SHORT, _MOST_SHARE_SHORT = 2, 8, 0.25


def standard_of(ward: Ward) -> Standard | None:
    return Standard.objects.filter(ward=ward).first()


def save_standard(standard: Standard, user: User) -> None:
    with writing(standard.ward):
        standard.pk = (
            Standard.objects.filter(ward=standard.ward).values_list("pk", flat=True).first()
        )
        standard.save()
        log.record(user, standard.ward, _("Saved the staffing standard"))


def drop_standard(ward: Ward, user: User) -> None:
    """The counts are kept, for a standard that follows."""
    with writing(ward):
        if Standard.objects.filter(ward=ward).delete()[0]:
            log.record(user, ward, _("Stopped using a staffing standard"))


def minutes_of_care(standard: Standard, count: PatientCount, *, is_night: bool) -> float | None:
    """The minutes that the patients need in a day or a night, if all have one of its levels."""
    known = {key: n for key, n in count.levels.items() if key in standard.levels}
    if sum(known.values()) != count.patients:
        return None
    part = "night" if is_night else "day"
    return float(sum(n * standard.levels[key][part] for key, n in known.items()))


def people_needed(standard: Standard, count: PatientCount, *, is_night: bool) -> float | None:
    """Each patient who needs someone to themselves adds one person."""
    ratio = standard.night_ratio if is_night else standard.day_ratio
    people = count.patients / ratio if ratio else 0
    if standard.levels:
        if (minutes := minutes_of_care(standard, count, is_night=is_night)) is None:
            return None
        opens, closes = standard.minutes(is_night=is_night)
        people = minutes / (closes - opens)
    if standard.rounding == Rounding.UP:
        people = whole(people)
    elif standard.rounding == Rounding.NEAREST:
        people = math.floor(people + 0.5)
    posts = standard.night_posts if is_night else standard.day_posts
    return max(people + posts, standard.least) + count.one_to_one


def whole(people: float) -> int:
    """Round up, but not for the last digit of a division."""
    return math.ceil(round(people, 6))


def countable(registered: float, others: float, share: float) -> float:
    """The staff who count, where at most `share` of them may be unregistered."""
    return registered + others if share >= 1 else min(registered + others, registered / (1 - share))


def nurses_missing(
    standard: Standard, needed: float, registered: int, others: int, *, is_night: bool
) -> int:
    """How many more registered nurses would meet the need."""
    share = standard.assistants(is_night=is_night)
    more = itertools.count(max(standard.least - registered, 0))
    return next(n for n in more if round(countable(registered + n, others, share) - needed, 6) >= 0)


def registered_of(standard: Standard, needed: float, *, is_night: bool) -> float:
    """How many of the people who are needed must be registered."""
    return max(needed * (1 - standard.assistants(is_night=is_night)), standard.least)


def is_red_flag(fewest_registered: int, hours_needed: float, hours_worked: float) -> bool:
    """NICE's red flag, from the registered nurses' hours and the fewest of them at any time."""
    allowed = min(_MOST_HOURS_SHORT, _MOST_SHARE_SHORT * hours_needed)
    return fewest_registered < _FEWEST_REGISTERED or round(hours_needed - hours_worked, 4) > allowed


def lowest_registered_grade() -> Grade | None:
    """The grade from which on all are registered. None if every grade is, or the highest is not."""
    grades = list(Grade.objects.all())
    registered = list(itertools.takewhile(lambda grade: grade.is_registered, grades))
    return registered[-1] if 0 < len(registered) < len(grades) else None
