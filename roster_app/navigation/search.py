"""Finding a person, a ward, a date or a setting, among what the user heads."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from django.urls import reverse

from roster_app.forms.wards import AllSettingsForm
from roster_app.i18n import _
from roster_app.models import Nurse, Roster, Ward
from roster_app.navigation import menu
from roster_app.navigation.menu import Item
from roster_app.navigation.place import Link, Place
from roster_app.spreadsheets.dates import guesses
from roster_app.spreadsheets.words import plain
from solver.i18n import _ as engine_text
from solver.i18n import format_date, join_parts
from solver.problem import RULES

LONGEST_QUERY, _MOST_SHOWN = 100, 30


class Group(NamedTuple):
    title: str
    links: list[Link]
    left_out: int


def search(place: Place, query: str) -> list[Group]:
    """The results by their kind, with those of the chosen ward first."""
    if not (words := plain(query).split()):
        return []
    headed = sorted(place.headed, key=lambda ward: ward != place.ward)
    kinds = {
        _("People"): _people(headed, words),
        _("Wards"): _wards(headed, words),
        _("Dates"): _dates(headed, query),
        _("Settings"): _settings(place, headed, words),
    }
    groups = ((title, list(links)) for title, links in kinds.items())
    return [
        Group(title, links[:_MOST_SHOWN], max(0, len(links) - _MOST_SHOWN))
        for title, links in groups
        if links
    ]


def _matches(words: list[str], *texts: object) -> bool:
    whole = plain(" ".join(map(str, texts)))
    return all(word in whole for word in words)


def _people(wards: list[Ward], words: list[str]) -> Iterator[Link]:
    order = {ward.pk: (position, ward) for position, ward in enumerate(wards)}
    posts = Nurse.objects.own().filter(ward__in=wards)
    rows = posts.values_list("pk", "ward_id", "name", "staff_number", "last_day")
    for pk, ward_id, name, number, last_day in sorted(rows, key=lambda row: order[row[1]][0]):
        if _matches(words, name, number):
            ward = order[ward_id][1]
            about = [ward.name, *filter(None, [number])]
            if last_day and last_day < ward.today:
                about.append(_("Left on %(date)s", date=format_date(last_day, "yMMMd")))
            yield Link(name, reverse("nurse", args=[ward_id, pk]), about=join_parts(about))


def _wards(wards: list[Ward], words: list[str]) -> Iterator[Link]:
    return (Link(w.name, menu.TODAY.address(w)) for w in wards if _matches(words, w.name))


def dates_meant(query: str, today: dt.date) -> list[dt.date]:
    """The dates that a text can mean. One without a year is the nearest such day to today."""
    years = {today.year - 1, today.year, today.year + 1}
    nearest = (
        min(guess.dates(years), key=lambda date: abs(date - today), default=None)
        for guess in guesses(query)
        if guess.day and guess.month
    )
    return sorted({date for date in nearest if date}, key=lambda date: abs(date - today))[:2]


def _dates(wards: list[Ward], query: str) -> Iterator[Link]:
    for date in dates_meant(query, wards[0].today) if wards else ():
        day = format_date(date, "yMMMEd")
        rosters = {r.ward_id: r for r in Roster.objects.filter(ward__in=wards).touching(date, date)}
        for ward in wards:
            if roster := rosters.get(ward.pk):
                label = _("The roster for %(date)s", date=day)
                yield Link(label, roster.get_absolute_url(), about=ward.name)
            address = f"{reverse('calendar', args=[ward.pk])}?from={date.isoformat()}"
            yield Link(_("Leave and requests around %(date)s", date=day), address, about=ward.name)


def _settings(place: Place, wards: list[Ward], words: list[str]) -> Iterator[Link]:
    ward = place.last if place.last in wards else next(iter(wards), None)
    for item in (*(menu.WARD_SETTINGS if ward else ()), *menu.HOSPITAL_SETTINGS):
        if not place.has(item.role):
            continue
        within = [label for label in _labels_within(item) if _matches(words, label)]
        if within or _matches(words, item.label, item.about):
            about = join_parts(within[:3]) if within else item.about
            is_of_ward = ward and item in menu.WARD_SETTINGS
            label = join_parts((item.label, ward)) if is_of_ward else item.label
            yield Link(label, item.address(ward), about=about)


def _labels_within(item: Item) -> list[str]:
    """The names of what a page of settings holds."""
    if item is menu.GENERAL:
        return [str(field.label) for field in AllSettingsForm.base_fields.values()]
    if item is menu.RULES:
        return [engine_text(rule.heading) for rule in RULES.values()]
    return [str(tab.label) for tab in item.tabs if not tab.needs]
