"""Offering an open shift to those who may take it, and their claims."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import ExtraKind, NoticeKind, Nurse, Person, Roster, User
from roster_app.models.live import Cause, Offer
from roster_app.services.errors import Refused
from roster_app.services.open_shifts import filling
from roster_app.services.open_shifts.booking import Booking, kind_for, kinds_on
from roster_app.services.open_shifts.takers import Taker, Takers
from roster_app.services.platform import log
from roster_app.services.platform.notices import approvers, notify
from roster_app.services.platform.writing import lock, writing
from roster_app.services.problems.live_roster import LiveRoster, need_of, offer_of, published_now
from roster_app.services.publishing import lapsing
from solver.explain import OpenShift
from solver.i18n import join_parts
from solver.problem import MAX_NURSES


class Opening(NamedTuple):
    """An offered shift as one person sees it."""

    offer: Offer
    taker: Taker
    is_claimed: bool
    kind: ExtraKind
    """What they would get for it."""


def offer_shift(
    roster: Roster,
    user: User | None,
    shift: OpenShift,
    *,
    to_other_wards: bool = False,
    to_bank: bool = False,
    first_come: bool = True,
    kind: str = "",
) -> int:
    """Offer an open shift, and return how many people may take it and were told."""
    date, need = roster.dates[shift.day], need_of(shift)
    with writing(roster.ward):
        live = LiveRoster(published_now(roster))
        if live.open_shift(date, need) is None:
            raise filling.no_longer_open()
        if offer_of(shift, roster.offers.open().filter(date=date), live.unmet):
            raise Refused(_("This shift is on offer already."))
        offer = roster.offers.create(
            date=date,
            need=need,
            to_other_wards=to_other_wards,
            to_bank=to_bank,
            first_come=first_come,
            extra_kind=kind if kind in (kinds := kinds_on(roster.ward)) else kinds[0],
            lapses_at=live.end_of(shift),
        )
        log.record(user, roster.ward, _("Offered: %(shift)s", shift=shift.describe(live.model)))
    # Outside the lock, since a whole hospital takes seconds to check.
    able = list(_able(live, offer, shift))
    with transaction.atomic():
        for taker in able:
            text = _(
                "%(ward)s has an open shift that you can take: %(shift)s on %(date)s.",
                ward=roster.ward,
                shift=taker.label,
                date=date,
            )
            notify([taker.person.user], NoticeKind.OPEN_SHIFTS, text, reverse("my_open_shifts"))
    return len(able)


@writing()
def withdraw(offer: Offer, user: User) -> None:
    ward = offer.roster.ward
    lock(ward)
    if found := Offer.objects.open().filter(pk=offer.pk).first():
        lapsing.close(found)
        log.record(user, ward, _("Withdrew the offer of a shift on %(date)s", date=offer.date))


def audience(offer: Offer) -> QuerySet[Person]:
    """The people to whom a shift is offered, whether or not they may take it."""
    held = Nurse.objects.own().during(offer.date, offer.date)
    held = held if offer.to_other_wards else held.filter(ward=offer.roster.ward_id)
    among = Q(pk__in=held.values("person"))
    return Person.objects.filter(among | Q(in_pool=True) if offer.to_bank else among)


def offers_to(person: Person) -> list[Offer]:
    """The open offers that are addressed to a person, ordered by roster."""
    held = list(person.posts.own())

    def is_for_them(offer: Offer) -> bool:
        wards = {post.ward_id for post in held if post.holds_on(offer.date)}
        is_further = (offer.to_other_wards and wards) or (offer.to_bank and person.in_pool)
        return bool(is_further) or offer.roster.ward_id in wards

    offers = Offer.objects.open().select_related("roster").order_by("roster", "lapses_at")
    return list(filter(is_for_them, offers))


def openings_for(person: Person) -> list[Opening]:
    """The offers that the person may take, soonest first."""
    claimed, found = set(person.claims.values_list("offer", flat=True)), []
    for roster, offers in groupby(offers_to(person), lambda offer: offer.roster):
        live = LiveRoster(published_now(roster))
        takers, kinds = Takers(live, [person]), kinds_on(live.roster.ward)
        for offer in offers:
            offer.roster = live.roster
            if shift := live.open_shift(offer.date, offer.need):
                taker = takers.of(shift, person)
                kind = kind_for(person, taker.post, offer.date, offer.extra_kind, kinds)
                found.append(Opening(offer, taker, offer.pk in claimed, kind))
    return sorted((o for o in found if o.taker.may_claim), key=lambda o: o.taker.start)


@writing()
def claim(offer: Offer, user: User, cell: str = "") -> bool:
    """Claim a shift, and return whether it is now the user's; if not, the head nurse chooses.

    `cell` is the duty that the page showed, where any of several shifts would do.
    """
    person, ward = user.person, offer.roster.ward
    lock(ward, person=person)
    is_open = offer in offers_to(person)
    live = LiveRoster(published_now(offer.roster)) if is_open else None
    if not (live and (shift := live.open_shift(offer.date, offer.need))):
        raise filling.no_longer_open()
    taker = Takers(live, [person]).of(shift, person)
    if not taker.may_claim or cell not in ("", str(taker.duty)):
        raise _cannot_take(taker)
    values = {"nurse": person, "shift": taker.label, "date": offer.date}
    if offer.first_come:
        filling.place(live, [taker], Cause.CLAIM, user, Booking(offer.extra_kind))
        text = _("%(nurse)s has taken the open shift %(shift)s on %(date)s.", **values)
    elif offer.claims.get_or_create(person=person)[1]:
        text = _("%(nurse)s would like the open shift %(shift)s on %(date)s.", **values)
    else:
        return False
    notify(approvers(ward), NoticeKind.WARD, text, reverse("open_shifts", args=[offer.roster_id]))
    return offer.first_come


@writing()
def withdraw_claim(offer: Offer, user: User) -> None:
    lock(offer.roster.ward)
    if not offer.claims.filter(person__user=user).delete()[0]:
        raise Refused(_("The head nurse has chosen already. Please look at your shifts."))


def _able(live: LiveRoster, offer: Offer, shift: OpenShift) -> Iterator[Taker]:
    people = list(audience(offer).filter(user__is_active=True).select_related("user"))
    for first in range(0, len(people), MAX_NURSES):
        takers = Takers(live, people[first : first + MAX_NURSES])
        found = (takers.of(shift, person) for person in takers.people)
        yield from (taker for taker in found if taker.may_claim)


def _cannot_take(taker: Taker) -> Refused:
    """A refusal that names only the person's own rules. One on a pair would tell of a colleague."""
    if own := [found.sentence for found in taker.objections if found.nurse is not None]:
        reasons = join_parts(own[:2], "; ")
        return Refused(_("You can no longer take this shift: %(reasons)s.", reasons=reasons))
    return Refused(_("You can no longer take this shift. Please look again."))
