"""The public holidays of a ward's country and region."""

import datetime as dt
import functools
import re

import holidays

from roster_app.i18n import _
from roster_app.models import Holiday, Ward
from roster_app.name_order import name_key
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing
from solver.i18n import active_language, format_date, format_list

HOLIDAY_YEARS = 5
NATIONAL = "national"
"""The region of a ward that has chosen the holidays of the whole country alone."""
_ESTIMATED = re.compile(r" ?\([^()]*(estimated|geschätzt|estimad[oa])[^()]*\)")
_REMARK = re.compile(r" ?\([^()]*(estimated|observed|geschätzt|estimad|observad)[^()]*\)")
_FURTHEST_MOVE = dt.timedelta(days=7)
_NOTICE = dt.timedelta(days=90)
"""How long before an estimated holiday the ward's set-up asks for it to be checked."""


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
        revisit_estimates(ward)


def revisit_estimates(ward: Ward) -> None:
    """Bring the coming holidays whose dates were estimated into line with the library's."""
    coming = ward.holidays.filter(is_estimate=True, date__gte=ward.today)
    if not (stored := {row.date: row.name for row in coming}):
        return
    known = _public_holidays(ward, range(min(stored).year, max(stored).year + 1))
    successors = {
        date: name[:100]
        for date, name in known.items()
        if date >= ward.today
        and any(_is_same_festival((date, name), old) for old in stored.items())
    }
    # A date that an admin has saved stays, and stands for its festival.
    settled = list(ward.holidays.filter(is_estimate=False).values_list("date", "name"))
    for own, name in settled:
        same = (
            d for d in successors if d == own or _is_same_festival((d, successors[d]), (own, name))
        )
        for date in [date for date in same if date not in stored]:
            del successors[date]
    if not known or successors == stored:
        return
    with writing(ward):
        coming.delete()
        _add(ward, successors)
        for date in sorted(stored.keys() - successors.keys()):
            entry = _("%(name)s is no longer expected on %(date)s", name=stored[date], date=date)
            log.record(None, ward, entry)


def confirm_holiday(holiday: Holiday) -> None:
    """Save a holiday that an admin has entered or checked. It is no longer an estimate."""
    if holiday.is_estimate:
        holiday.name, holiday.is_estimate = _ESTIMATED.sub("", holiday.name) or holiday.name, False
    holiday.save()


def _is_same_festival(one: tuple[dt.date, str], other: tuple[dt.date, str]) -> bool:
    """Whether two holidays lie close, and share a name but for remarks such as "(observed)"."""
    ours, theirs = (
        {_REMARK.sub("", part).strip() for part in name.split(";")} for _date, name in (one, other)
    )
    return abs(one[0] - other[0]) <= _FURTHEST_MOVE and bool(ours & theirs)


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
    days = first or ward.today, last or ward.today + _NOTICE
    if estimates := ward.holidays.filter(is_estimate=True, date__range=days):
        found.append(
            _(
                "The dates of these public holidays are estimates: %(holidays)s. An admin can "
                "correct or confirm them in the ward's set-up.",
                holidays=format_list(format_date(row.date) for row in estimates),
            )
        )
    return found


def _add(ward: Ward, found: dict[dt.date, str]) -> None:
    known = set(ward.holidays.values_list("date", flat=True))
    Holiday.objects.bulk_create(
        Holiday(ward=ward, date=date, name=name[:100], is_estimate=bool(_ESTIMATED.search(name)))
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
