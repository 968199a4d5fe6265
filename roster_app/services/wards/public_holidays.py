"""The public holidays of a ward's country and region."""

import datetime as dt

import holidays

from roster_app.models import (
    Holiday,
    Ward,
)
from solver.i18n import active_language

HOLIDAY_YEARS = 5


def replace_public_holidays(ward: Ward, before: Ward | None = None) -> None:
    """Add the holidays of the ward's country and region, and drop the coming ones of `before`'s.

    Holidays that were typed in stay.
    """
    ward.holidays.filter(
        date__in=_public_holidays(before) if before else (), date__gte=ward.today
    ).delete()
    known = set(ward.holidays.values_list("date", flat=True))
    found = _public_holidays(ward).items()
    Holiday.objects.bulk_create(
        Holiday(ward=ward, date=d, name=name[:100]) for d, name in found if d not in known
    )


def _public_holidays(ward: Ward) -> dict[dt.date, str]:
    """Named in the active language where the library has it, and else in English."""
    if not ward.country:
        return {}
    language = active_language().partition("-")[0]
    if language not in holidays.country_holidays(ward.country).supported_languages:
        language = "en_US"
    years = range(ward.today.year, ward.today.year + HOLIDAY_YEARS)
    return dict(
        holidays.country_holidays(ward.country, ward.region or None, years, language=language)
    )
