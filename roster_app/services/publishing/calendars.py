"""Published shifts as iCalendar (RFC 5545), at private addresses."""

import datetime as dt
import functools
import uuid
from collections import defaultdict
from collections.abc import Iterator

from django.db import transaction
from icalendar import Calendar, Timezone, vText
from icalendar.parser import Contentline, Parameters

from roster_app.i18n import _, ngettext
from roster_app.models import CalendarLink, Nurse, User, Version, Ward
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.platform import languages, log
from roster_app.services.policy.stays import home_post
from solver.i18n import active_language, join_parts

NURSES_PAST, WARDS_PAST = dt.timedelta(days=366), dt.timedelta(days=56)
_END = b"END:VCALENDAR\r\n"


def link_of(owner: Nurse | Ward, reader: User | None = None) -> CalendarLink:
    """A nurse's calendar link, or this reader's link to a ward's. It is made on first use."""
    links, new = CalendarLink.objects, {"language": active_language()}
    if isinstance(owner, Ward):
        return links.get_or_create(ward=owner, user=reader, defaults=new)[0]
    links.filter(nurse=owner).exclude(user=owner.person.user).delete()
    return links.get_or_create(nurse=owner, user=owner.person.user, defaults=new)[0]


@transaction.atomic
def reset(owner: Nurse | Ward, user: User) -> None:
    """End every address of the calendar. Whoever next looks for theirs gets a new one."""
    if isinstance(owner, Nurse):
        CalendarLink.objects.filter(nurse__in=_posts(owner)).delete()
    else:
        CalendarLink.objects.filter(ward=owner).delete()
    ward = owner.ward if isinstance(owner, Nurse) else owner
    log.record(user, ward, _("Reset the address of the calendar of %(owner)s", owner=owner))


def find_link(secret: str) -> CalendarLink | None:
    """The link with this secret, unless its account is inactive or no longer the nurse's."""
    links = CalendarLink.objects.select_related("ward", "nurse__person", "user")
    link = links.exclude(user__is_active=False).filter(secret=secret).first()
    return None if link and link.nurse and link.nurse.person.user_id != link.user_id else link


def language_of(link: CalendarLink) -> str:
    return languages.language_of(link.user) if link.user else languages.first_offered(link.language)


def calendar_of(link: CalendarLink) -> bytes:
    """A link's calendar as iCalendar, in the active language."""
    calendar = Calendar(prodid="-//Wardroster//Shifts//EN", version="2.0")
    for name in ("name", "x-wr-calname"):
        calendar.add(name, vText(_("Shifts: %(owner)s", owner=link.nurse or link.ward)))
    calendar.add("x-published-ttl", "PT1H")
    events: list[bytes] = []
    if link.nurse:
        events += (event for post in _posts(link.nurse) for event in _nurses_events(post))
    elif link.ward:
        events += _wards_events(link.ward)
    if not events:
        # The standard allows no calendar without any component.
        calendar.add_component(Timezone.from_tzid("UTC"))
    return b"".join([calendar.to_ical().removesuffix(_END), *events, _END])


def _posts(nurse: Nurse) -> list[Nurse]:
    """The posts that a nurse's calendar shows, and whose addresses its reset ends.

    They are all of the person's, unless it is a former or a borrowing ward that holds the address.
    """
    posts = list(nurse.person.posts.select_related("ward"))
    if nurse.person.user_id or home_post(posts) == nurse:
        return posts
    return [post for post in posts if post.ward_id == nurse.ward_id]


def _live_versions(ward: Ward, past: dt.timedelta) -> list[Version]:
    rosters = ward.rosters.live().filter(end__gte=ward.today - past)
    return [roster.live_version for roster in rosters]


def _nurses_events(nurse: Nurse) -> Iterator[bytes]:
    for version in _live_versions(nurse.ward, NURSES_PAST):
        snapshot = version.snapshot
        for worked in PublishedRoster(snapshot).assignments({nurse.pk}):
            # With one shift a day, a change from Morning to Night moves the existing event.
            which = worked.shift["id"] if snapshot["split_duties"] else ""
            uid = uuid.uuid5(nurse.ward.identity, f"nurse/{nurse.pk}/{worked.date}/{which}")
            title = join_parts((worked.label, snapshot["ward"]))
            yield _event(uid, version, worked, SUMMARY=title)


def _wards_events(ward: Ward) -> Iterator[bytes]:
    """An event for each shift of each day, which lists who is on."""
    for version in _live_versions(ward, WARDS_PAST):
        teams: dict[str, list[Assignment]] = defaultdict(list)
        for worked in PublishedRoster(version.snapshot).assignments():
            teams[f"shift/{worked.shift['id']}/{worked.date}"].append(worked)
        for key, team in teams.items():
            names = [
                _("%(nurse)s (%(role)s)", nurse=a.nurse["name"], role=a.role)
                if a.role
                else a.nurse["name"]
                for a in team
            ]
            who = (
                join_parts(names)
                if len(names) <= 4
                else ngettext("%(count)s nurse", "%(count)s nurses", len(names))
            )
            title = _("%(shift)s: %(nurses)s", shift=team[0].shift["name"], nurses=who)
            more = {"DESCRIPTION": "\n".join(names), "TRANSP": "TRANSPARENT"}
            yield _event(uuid.uuid5(ward.identity, key), version, team[0], SUMMARY=title, **more)


def _event(uid: uuid.UUID, version: Version, worked: Assignment, **texts: str) -> bytes:
    """Write an event by hand, since the library takes a tenth of a second for a nurse's year."""
    times = {"DTSTAMP": version.published_at, "DTSTART": worked.start, "DTEND": worked.end}
    lines = ["BEGIN:VEVENT", f"UID:{uid}", f"SEQUENCE:{version.number}"]
    lines += (f"{name}:{time.astimezone(dt.UTC):%Y%m%dT%H%M%SZ}" for name, time in times.items())
    lines += (_text_line(name, text) for name, text in texts.items())
    return "\r\n".join([*lines, "END:VEVENT", ""]).encode()


@functools.lru_cache(1024)
def _text_line(name: str, text: str) -> str:
    """A line of iCalendar text, escaped and folded."""
    return str(Contentline.from_parts(name, Parameters(), vText(text)).to_ical(), "utf-8")
