"""The public holidays of a ward's country and region."""

import datetime as dt
import functools

import holidays

from roster_app.i18n import _
from roster_app.models import Holiday, Ward
from roster_app.name_order import name_key
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing
from solver.i18n import active_language, format_list

HOLIDAY_YEARS = 5
NATIONAL = "national"
"""The region of a ward that has chosen the holidays of the whole country alone."""


def regions_of(country: str) -> list[tuple[str, str]]:
    """The codes and names of a country's regions, or none if all have the same holidays."""
    differing = _differing_regions(country) if country else set()
    if not differing:
        return []
    calendar = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(calendar.subdivisions_aliases.items())}
    found = [(code, names.get(code, code)) for code in calendar.subdivisions]
    found.sort(key=lambda region: name_key(region[1]))
    # Where every region adds days of its own, the national ones are nobody's whole calendar.
    if len(differing) < len(found):
        found.append((NATIONAL, _("Only the holidays of the whole country")))
    return found


@functools.cache
def _differing_regions(country: str) -> set[str]:
    year = dt.date.today().year
    national = holidays.country_holidays(country, years=(year, year + 1))
    return {
        region
        for region in national.subdivisions
        if set(holidays.country_holidays(country, region, national.years)) != set(national)
    }


def replace_public_holidays(ward: Ward, before: Ward | None = None) -> None:
    """Add the holidays of the ward's country and region, and drop the coming ones of `before`'s.

    Those that were typed in stay. So do the edits to those that two regions of a country share.
    """
    is_same_country = before is not None and before.country == ward.country
    if not is_same_country:
        ward.holidays_language = active_language()
    this_year, known_until = ward.today.year, before.holidays_until if before else 0
    years = range(this_year, max(this_year + HOLIDAY_YEARS, known_until + 1))
    old = _public_holidays(before, range(this_year, known_until + 1)) if before else {}
    new = _public_holidays(ward, years)
    shared = old.keys() & new.keys() if is_same_country else set()
    ward.holidays.filter(date__in=old.keys() - shared, date__gte=ward.today).delete()
    _add(ward, {date: name for date, name in new.items() if date not in shared})
    ward.holidays_until = max((date.year for date in new), default=0)
    Ward.objects.filter(pk=ward.pk).update(
        holidays_until=ward.holidays_until, holidays_language=ward.holidays_language
    )


def top_up(ward: Ward, last_year: int = 0) -> None:
    """Add the years that the ward has never had, up to five from now or to `last_year`."""
    last_year = max(last_year, ward.today.year + HOLIDAY_YEARS - 1)
    years = range(max(ward.holidays_until + 1, ward.today.year), last_year + 1)
    if not (found := _public_holidays(ward, years)):
        return
    with writing(ward):
        until = max(found).year
        unchanged = Ward.objects.filter(
            pk=ward.pk, country=ward.country, region=ward.region, holidays_until=ward.holidays_until
        )
        if unchanged.update(holidays_until=until):
            ward.holidays_until = until
            _add(ward, found)
            entry = _("Added the public holidays up to the end of %(year)s", year=str(until))
            log.record(None, ward, entry)


def top_up_every_ward() -> None:
    for ward in Ward.objects.exclude(country=""):
        top_up(ward)


def warnings(ward: Ward, first: dt.date | None = None, last: dt.date | None = None) -> list[str]:
    """Why holidays may be missing between two dates; without any, in this year and the next."""
    found: list[str] = []
    if not ward.region and regions_of(ward.country):
        found.append(
            _(
                "Public holidays differ within this country, so some may be missing. "
                "An admin can choose the region in the ward's settings."
            )
        )
    years = range(first.year, last.year + 1) if first and last else None
    known = {date.year for date in ward.holidays.values_list("date", flat=True)}
    missing = [str(y) for y in years or (ward.today.year, ward.today.year + 1) if y not in known]
    if missing and (ward.country or known):
        found.append(
            _(
                "No public holiday is known for %(years)s. An admin can add them in the ward's "
                "set-up.",
                years=format_list(missing),
            )
        )
    return found


def _add(ward: Ward, found: dict[dt.date, str]) -> None:
    known = set(ward.holidays.values_list("date", flat=True))
    Holiday.objects.bulk_create(
        Holiday(ward=ward, date=date, name=name[:100])
        for date, name in found.items()
        if date not in known
    )


def _public_holidays(ward: Ward, years: range) -> dict[dt.date, str]:
    """The holidays' names by date, in the ward's language if the library has it, else English."""
    if not (ward.country and years):
        return {}
    language = ward.holidays_language.partition("-")[0]
    if language not in holidays.country_holidays(ward.country).supported_languages:
        language = "en_US"
    region = None if ward.region in ("", NATIONAL) else ward.region
    return dict(holidays.country_holidays(ward.country, region, years, language=language))
