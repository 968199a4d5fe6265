"""Joining two records that are one person, and parting a post that is someone else's."""

import copy
import datetime as dt
from itertools import product

from roster_app.i18n import _
from roster_app.models import AccessEntry, CalendarLink, Leave, LogEntry, Nurse, Person, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY, Employment, employments
from roster_app.services.hours.valuation import worth_of
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing
from roster_app.services.staff.terms import TermHistory, histories_of, store_histories, values_on

_MOST_SHARE = 2


@writing()
def join_people(kept: Person, other: Person, user: User | None) -> None:
    """Merge `other` into `kept`, with their posts and account. Each post keeps its hours."""
    lock(*Ward.objects.filter(nurses__person__in=(kept, other)))
    CalendarLink.objects.delete_outdated()
    found = Person.objects.in_bulk([kept.pk, other.pk])
    if len(found) < 2:
        raise Refused(_("These two are one person already."))
    kept, other = found[kept.pk], found[other.pk]
    if kept.user_id and other.user_id:
        raise Refused(_("Each of them has an account. Unlink one of the two first."))
    people = list(employments([kept.pk, other.pk]).values())
    history = _joined_terms(people)
    _share_out_hours(people)
    log.record(
        user, None, _("Joined %(other)s with %(kept)s as one person", other=other, kept=kept)
    )
    kept.user_id, kept.in_pool = kept.user_id or other.user_id, kept.in_pool or other.in_pool
    kept.staff_number = kept.staff_number or other.staff_number
    kept.email, kept.phone = kept.email or other.email, kept.phone or other.phone
    kept.service_since = min(filter(None, (kept.service_since, other.service_since)), default=None)
    other.posts.update(person=kept)
    if not kept.own_rates.exists():
        other.own_rates.update(person=kept)
    for log_model in (LogEntry, AccessEntry):
        log_model.objects.filter(about=other).update(about=kept)
    other.delete()
    kept.save()
    store_histories({kept.pk: history})


def _joined_terms(people: list[Employment]) -> TermHistory:
    """Merge terms: each day has those of whoever has a post. Where both have, the shares add up."""
    histories = histories_of(person.person_id for person in people)
    joined: TermHistory = {}
    for day in _days_of_change(people, histories):
        homes = sorted(
            filter(None, (next(iter(p.own_posts_on(day)), None) for p in people)), key=_by_start
        )
        if not homes:
            continue
        values, *others = (values_on(histories[post.person_id], day) for post in homes)
        for more in others:
            # Two posts on one ward at a time were entered twice, and are not twice the work.
            is_double = homes[0].ward_id == homes[1].ward_id
            values = values._replace(
                share=values.share if is_double else min(values.share + more.share, _MOST_SHARE),
                skills=values.skills | more.skills,
                secondary_skills=values.secondary_skills | more.secondary_skills,
            )
        joined[day] = values
    return joined or histories[people[0].person_id]


def _share_out_hours(people: list[Employment]) -> None:
    """Make the later of two overlapping home posts a second post, with a part of the hours."""
    by_id = {person.person_id: person for person in people}
    homes = ([p for p in person.posts if not p.is_guest and p.part is None] for person in people)
    for pair in product(*homes):
        home, second = sorted(pair, key=_by_start)
        if home.overlaps(second.first_day, second.last_day):
            day = second.nearest_day(home.nearest_day(home.ward.today))
            own, theirs = (by_id[post.person_id].terms_on(day).share for post in (second, home))
            part = 0 if home.ward_id == second.ward_id else own / (own + theirs)
            Nurse.objects.filter(pk=second.pk).update(part=part)


def _by_start(post: Nurse) -> tuple[dt.date, int]:
    return post.first_day or dt.date.min, post.pk


@writing()
def part_post(post: Nurse, user: User) -> Person:
    """Move a post, with its leave, rules and hours, to a new person, and return that person."""
    lock(post.ward)
    CalendarLink.objects.delete_outdated()
    person = Person.objects.get(posts=post)
    if not person.posts.exclude(pk=post.pk).exists():
        raise Refused(_("This is the only post of %(nurse)s.", nurse=post))
    (employment,) = employments([person.pk]).values()
    history = histories_of([person.pk])[person.pk]
    others = [other for other in employment.posts if other.pk != post.pk]
    parted = Person.objects.create(name=post.name, staff_number=post.staff_number)
    store_histories(
        {
            parted.pk: _terms_for([post], employment, history),
            person.pk: _terms_for(others, employment, history),
        }
    )
    _share_absences(post, others, employment)
    Nurse.objects.filter(pk=post.pk).update(person=parted, part=None)
    if len(own := [other.pk for other in others if not other.is_guest]) == 1:
        Nurse.objects.filter(pk__in=own).update(part=None)
    log.record(
        user,
        None,
        _("Parted the post of %(nurse)s on %(ward)s from their others", nurse=post, ward=post.ward),
    )
    return parted


def _share_absences(post: Nurse, others: list[Nurse], person: Employment) -> None:
    """An absence held on all posts, so each side gets those on its days, and its typed hours."""
    absences = list(Leave.objects.filter(nurse__person=person.person_id))
    for leave, worth in zip(absences, worth_of(absences), strict=True):
        is_parted = leave.nurse_id == post.pk
        others_side = (own for own in (others if is_parted else [post]) if not own.is_guest)
        if not (
            other := next((p for p in others_side if p.overlaps(leave.first, leave.last)), None)
        ):
            continue
        twin = copy.copy(leave)
        twin.pk, twin.nurse = None, other
        if leave.hours is not None:
            parted = sum(hours for (pk, _date), hours in worth.items() if pk == post.pk)
            twin.hours = leave.hours - parted if is_parted else parted
            leave.hours -= twin.hours
            leave.save(update_fields=["hours"])
        twin.save()


def _terms_for(posts: list[Nurse], person: Employment, history: TermHistory) -> TermHistory:
    """What these posts alone had of the person's terms, under a contract of their own ward."""
    found: TermHistory = {}
    for day in _days_of_change([person], {person.person_id: history}):
        parts, values = person.parts_on(day), values_on(history, day)
        if held := [post for post in person.own_posts_on(day) if post in posts]:
            contract = person.terms_on(day).contract
            if not contract or contract.ward_id != held[0].ward_id:
                contract = held[0].ward.contracts.first()
            part = sum(parts[post.pk] for post in held) or 1
            found[day] = values._replace(
                share=round(values.share * part, 6), contract_id=contract.pk if contract else None
            )
    return found or history


def _days_of_change(people: list[Employment], histories: dict[int, TermHistory]) -> list[dt.date]:
    posts = [post for person in people for post in person.posts]
    days = {start for history in histories.values() for start in history}
    days |= {post.first_day for post in posts if post.first_day}
    return sorted(
        days
        | {
            post.last_day + ONE_DAY
            for post in posts
            if post.last_day and post.last_day < dt.date.max
        }
    )
