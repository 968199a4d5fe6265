"""People and their posts: hiring, changing details, and posts on further wards."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db.models import Q, QuerySet

from roster_app.i18n import _
from roster_app.models import (
    Nurse,
    Person,
    Roster,
    User,
    Ward,
)
from roster_app.models.live import Cause
from roster_app.models.people import ALWAYS
from roster_app.name_order import NameKey
from roster_app.services.cover import past
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY, employment_of
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing
from roster_app.services.policy.people import Action, Policy
from roster_app.services.publishing.displaced import take_off
from roster_app.services.publishing.returns import put_back
from roster_app.services.staff import terms
from roster_app.services.staff.terms import TermValues
from solver.i18n import format_date, format_list


def hire(posts: Sequence[Nurse], values: Sequence[TermValues]) -> None:
    """Store unsaved posts, each with a new person on these terms. The ward must be locked."""
    people = Person.objects.bulk_create(
        Person(name=p.name, staff_number=p.staff_number) for p in posts
    )
    for post, person in zip(posts, people, strict=True):
        post.person = person
    Nurse.objects.bulk_create(posts)
    terms.store_histories({p.pk: {ALWAYS: own} for p, own in zip(people, values, strict=True)})


def add_nurse(
    post: Nurse, values: TermValues, user: User | None, supernumerary_until: dt.date | None = None
) -> None:
    """Hire someone into a new post. Without a first day, they get the `usual_start`."""
    ward = post.ward
    with audited_change(ward, user) as log_entries:
        if not post.first_day and post.holds_on(ward.today):
            post.first_day = usual_start(ward)
        if supernumerary_until:
            post.set_supernumerary(True, ALWAYS, supernumerary_until)
        hire([post], [values])
        log_entries.append(_("Added: %(row)s", row=post.describe()))


def usual_start(ward: Ward) -> dt.date | None:
    """A new nurse's first day: today once a published roster has begun, and until then None."""
    return ward.today if ward.rosters.live().filter(start__lte=ward.today).exists() else None


def change_nurse(
    post: Nurse,
    changes: Mapping[str, Any],
    since: dt.date | None,
    changed: Sequence[str],
    user: User | None,
) -> None:
    """Store a post, and from `since` the `changes` to its terms and to `supernumerary`.

    Their `until` is the last day as supernumerary. `changed` has the changed fields' labels.
    """
    ward, policy = post.ward, Policy(user)
    with audited_change(ward, user):
        before = Nurse.objects.get(pk=post.pk)
        since = policy.earliest_change(post, since or terms.usual_first_day(ward))
        changes = dict(changes)
        require_change(policy, before, changes, since)
        check_fits(post)
        post.supernumerary, post.supernumerary_changes = (
            before.supernumerary,
            before.supernumerary_changes,
        )
        status, until = changes.pop("supernumerary", None), changes.pop("until", None)
        if status is not None:
            post.set_supernumerary(status, since, until)
        post.save()
        if status is not None:
            past.recount_since(ward, since)
        if (post.name, post.staff_number) != (before.name, before.staff_number):
            rename(post.person, post.name, post.staff_number)
        terms.change_terms({post.person_id: changes}, since, post.nearest_day(ward.today))
        after_new_dates(post, before, user)
        entry = log.changed(post.describe(), changed)
        if (changes or status is not None) and since > ALWAYS:
            entry = _("%(change)s, from %(date)s", change=entry, date=format_date(since, "yMMMd"))
        policy.record(post, entry)


def require_change(policy: Policy, post: Nurse, changed: Iterable[str], since: dt.date) -> None:
    """Require the right to a post's details, and to those of the `changed` terms that set pay."""
    policy.require(Action.CHANGE_DETAILS, post)
    if {name.removesuffix("_id") for name in changed} & {"grade", "contract", "share"}:
        policy.require(Action.CHANGE_TERMS, post, since)


def set_phone(post: Nurse, phone: str, user: User) -> None:
    """Store the phone number of a post's holder, which they may also do themselves."""
    policy = Policy(user)
    if post.person.user_id != user.pk:
        policy.require(Action.CHANGE_DETAILS, post)
    Person.objects.filter(pk=post.person_id).update(phone=phone)


def rename(person: Person, name: str, staff_number: str) -> None:
    Person.objects.filter(pk=person.pk).update(name=name, staff_number=staff_number)
    person.posts.update(name=name, staff_number=staff_number)


def after_new_dates(post: Nurse, before: Nurse, user: User | None) -> None:
    """Follow a post's new first or last day: take off the days lost, and give back those gained."""
    terms.follow_home_posts(post.person_id)
    firsts = [own.first_day or ALWAYS for own in (post, before)]
    lasts = [own.last_day or dt.date.max - ONE_DAY for own in (post, before)]
    changed = (min(firsts), max(firsts) - ONE_DAY), (min(lasts) + ONE_DAY, max(lasts))
    for first, last in ((first, last) for first, last in changed if first <= last):
        put_back(post.person, first, last, user, [Cause.POST_ENDED])
        take_off([post.person_id], first, last, user)


def check_fits(post: Nurse) -> None:
    """Refuses a second post on one ward at a time, and parts that add up to more than the whole."""
    others = post.person.posts.own().exclude(pk=post.pk)
    others = others.during(post.first_day or dt.date.min, post.last_day or dt.date.max)
    stored = Nurse.objects.filter(pk=post.pk).first()
    is_longer = not stored or (stored.first_day, stored.last_day) != (post.first_day, post.last_day)
    if is_longer and others.filter(ward=post.ward).exists():
        raise Refused(
            _("%(nurse)s has a post on %(ward)s then already.", nurse=post, ward=post.ward)
        )
    if is_longer and post.part is None and (home := others.filter(part=None).first()):
        raise Refused(
            _("%(nurse)s has a home post on %(ward)s then already.", nurse=post, ward=home.ward)
        )
    if sum(other.part or 0 for other in (post, *others)) > 1 + 1e-6:
        raise Refused(
            _("The parts of the posts of %(nurse)s would add up to more than 100%%.", nurse=post)
        )


def new_post(person: Person, ward: Ward, **fields: Any) -> Nurse:
    """An unsaved post for a person on a ward."""
    return Nurse(
        person=person, ward=ward, name=person.name, staff_number=person.staff_number, **fields
    )


@writing()
def add_post(post: Nurse, contract_id: int | None, user: User) -> None:
    """Give a known person an unsaved post. With a `part` it stands beside the home post.

    Without one it becomes the home post, under this contract of its ward.
    """
    person, first = post.person, post.first_day or ALWAYS
    lock(post.ward, person=person)
    check_fits(post)
    if post.part is not None and not employment_of(person).own_posts_on(first):
        raise Refused(
            _("%(nurse)s has no home post on that day to share the hours with.", nurse=post)
        )
    with audited_change(post.ward, user):
        post.save()
        if post.part is None:
            terms.change_terms({person.pk: {"contract_id": contract_id}}, first, first)
        Policy(user).record(post, _("Added: %(row)s", row=post.describe()))


def known_as(
    name: str, staff_number: str = "", among: Sequence[Person] | None = None
) -> list[Person]:
    """People of this name or number, of `among` or else of all `known_people`."""
    # Compared here, because SQLite folds the case of ASCII letters only.
    folded = name.casefold()
    return [
        person
        for person in (known_people() if among is None else among)
        if person.name.casefold() == folded
        or (staff_number and person.staff_number == staff_number)
    ]


def known_people() -> QuerySet[Person]:
    """The people who are in the pool or have a post of their own."""
    return Person.objects.filter(Q(in_pool=True) | Q(posts__is_guest=False)).distinct()


def bookable_names(ward: Ward) -> list[str]:
    """The names of the pool, and of the people who work on other wards."""
    elsewhere = Nurse.objects.own().during(ward.today, dt.date.max).exclude(ward=ward)
    people = Person.objects.filter(Q(in_pool=True) | Q(pk__in=elsewhere.values("person")))
    return list(
        dict.fromkeys(
            people.order_by("-in_pool", NameKey("name"), "id").values_list("name", flat=True)
        )
    )


def where_known(person: Person, today: dt.date) -> str:
    """A person's name with their wards, to tell them from a namesake."""
    posts: QuerySet[Nurse] = person.posts.own().select_related("ward")
    present = [post for post in posts if post.overlaps(today, None)] or list(posts)
    places = [
        *dict.fromkeys(str(post.ward) for post in present),
        *[_("Bank and agency")] * person.in_pool,
    ]
    return (
        _("%(name)s (%(places)s)", name=person, places=format_list(places))
        if places
        else person.name
    )


def _rosters_with(post: Nurse) -> list[Roster]:
    published = Roster.objects.filter(versions__nurses=post)
    return list(Roster.objects.filter(pk__in=post.cells.values("roster"))) or list(published[:1])


def delete_post(post: Nurse) -> None:
    """Delete a post, and its person if it is their last. Else another takes its leave and hours.

    The ward must be locked.
    """
    if rosters := _rosters_with(post):
        raise Refused(
            _(
                "“%(name)s” cannot be deleted, being in the roster for %(period)s. "
                "Set a last day instead.",
                name=post,
                period=rosters[0].period,
            )
        )
    if other := post.person.posts.exclude(pk=post.pk).order_by("is_guest", "pk").first():
        for rows in (post.leave, post.adjustments, post.own_entitlements):
            rows.update(nurse=other)
    post.delete()
    if not (other or post.person.in_pool):
        post.person.delete()
    else:
        terms.follow_home_posts(post.person_id)
