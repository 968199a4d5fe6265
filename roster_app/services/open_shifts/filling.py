"""A head nurse fills an open shift: with one of the ward's own, by name, or by a loan."""

from collections.abc import Collection, Iterable, Sequence

from roster_app.i18n import _, ngettext
from roster_app.models import Nurse, Person, Roster, User
from roster_app.models.live import Cause, Claim
from roster_app.services.drafts import editing
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.open_shifts.booking import Booking, note_extra
from roster_app.services.open_shifts.takers import Taker, Takers
from roster_app.services.platform.writing import lock, writing
from roster_app.services.policy.objections import objection_words
from roster_app.services.problems.compiled_rules import acknowledge_problem
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import Cells, LiveRoster, need_of, published_now
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing.amendments import amend, unchanged_since
from roster_app.services.staff import guests
from solver.explain import (
    HEAD_NURSES_OVERRIDE,
    Change,
    Ground,
    Objection,
    OpenShift,
    duties_for,
    standing,
)
from solver.i18n import join_parts
from solver.problem import Duty

BOOKING_OVERRIDES = frozenset({Ground.NOTICE, Ground.NO_CHARGE})
"""What does not stop a head nurse from giving a shift to someone of the bank or another ward."""
_AS_PROPOSED = Booking()


@writing()
def give(
    roster: Roster, user: User, change: Change, revision: int, booking: Booking = _AS_PROPOSED
) -> None:
    """Give an open place, or the charge of a shift, to someone with a row, and publish it."""
    live = unchanged_since(roster, revision)
    check, (((nurse, day), duty),) = Eligibility(live), change.items()
    places = [s for s in live.unmet if s.day == day and duty in duties_for(check, nurse, s)]
    if not places:
        raise no_longer_open()
    blocks = [list(standing(check.objections(change, [s]), HEAD_NURSES_OVERRIDE)) for s in places]
    _refuse(blocks[0] if all(blocks) else (), roster, user)
    _fill(
        live,
        live.compiled.nurses[nurse].person_id,
        live.cells_for(change),
        Cause.COVER,
        user,
        booking,
    )


@writing()
def book(
    roster: Roster,
    user: User,
    person: Person,
    shifts: Sequence[OpenShift],
    booking: Booking = _AS_PROPOSED,
) -> None:
    """Give published open shifts to someone besides their own, and publish them.

    An unsaved person is taken to have the grade and the skills that the shifts need.
    """
    lock(roster.ward, person=person if person.pk else None)
    live = LiveRoster(published_now(roster))
    takers = _checked(live, user, person, [_still_open(live, shift) for shift in shifts])
    place(live, takers, Cause.LOAN if takers[0].post.is_guest else Cause.COVER, user, booking)


@writing()
def book_in_draft(
    roster: Roster,
    user: User,
    person: Person,
    shifts: Sequence[OpenShift],
    booking: Booking = _AS_PROPOSED,
) -> None:
    """Give shifts of the draft to a guest, after the same checks as `book`."""
    lock(roster.ward, person=person if person.pk else None)
    roster = editing.locked_roster(roster)
    with audited_change(roster.ward, user) as log_entries:
        scored = ScoredRoster(roster)
        takers = _checked(scored, user, person, shifts)
        post = guests.guest_post(person, roster)
        cells = {(post.pk, t.day): scored.compiled.with_role_keys(t.duty) for t in takers}
        for taker in takers:
            note_extra(roster, post, roster.dates[taker.day], taker.duty.shifts, booking)
        wanted = {key: editing.Contents(cell) for key, cell in cells.items()}
        editing.record_changes(roster, user, editing.contents_of(roster, [post.pk]), wanted)
        log_entries.append(
            ngettext(
                "Gave %(count)s open shift of %(period)s to %(nurse)s",
                "Gave %(count)s open shifts of %(period)s to %(nurse)s",
                len(shifts),
                period=roster.period,
                nurse=person,
            )
        )
    acknowledge_problem(roster)


@writing()
def book_unnamed(roster: Roster, user: User, shifts: Sequence[OpenShift]) -> None:
    """Give shifts of the draft to “Bank nurse 1”, or the next such name, who is not in the pool."""
    taken = {nurse.name for nurse in ScoredRoster(editing.locked_roster(roster)).compiled.nurses}
    names = (_("Bank nurse %(number)s", number=n) for n in range(1, len(taken) + 2))
    book_in_draft(roster, user, Person(name=next(n for n in names if n not in taken)), shifts)


@writing()
def lend(
    roster: Roster, user: User, person: Person, shift: OpenShift, wards: Collection[int]
) -> None:
    """Move someone from their own ward's shift to this one. `wards` are those the user heads."""
    lock(roster.ward, person=person)
    live = LiveRoster(published_now(roster))
    taker = Takers(live, [person]).of(_still_open(live, shift), person, on_loan=True)
    _refuse(standing(taker.objections, BOOKING_OVERRIDES), roster, user)
    assert taker.leaves
    home, post = taker.leaves
    if home.ward_id not in wards:
        raise Refused(_("Only a head nurse of both wards, or an admin, can lend someone."))
    day = (roster.dates[shift.day] - home.start).days
    amend(home, {(post.pk, day): Duty()}, Cause.LOAN, user)
    place(live, [taker], Cause.LOAN, user, None)


def place(
    live: LiveRoster, takers: Sequence[Taker], cause: Cause, user: User, booking: Booking | None
) -> None:
    """Give open shifts to one person who has passed the checks, and publish them.

    Without a `booking` they are not extra, but in place of the person's own.
    """
    person, posts = takers[0].person, [taker.post for taker in takers]
    if posts[0].is_guest:
        posts = [guests.guest_post(person, live.roster)] * len(takers)
    cells = {(post.pk, taker.day): taker.duty for post, taker in zip(posts, takers, strict=True)}
    _fill(live, person.pk, cells, cause, user, booking)


def no_longer_open() -> Refused:
    return Refused(_("This shift is no longer open. Someone else may just have taken it."))


def _still_open(live: LiveRoster, shift: OpenShift) -> OpenShift:
    if found := live.open_shift(live.roster.dates[shift.day], need_of(shift)):
        return found
    raise no_longer_open()


def _checked(
    scored: ScoredRoster, user: User, person: Person, shifts: Sequence[OpenShift]
) -> list[Taker]:
    if len({shift.day for shift in shifts}) < len(shifts):
        raise Refused(_("One nurse can take one of these shifts a day."))
    if not person.pk:
        guests.add_person(person, scored, shifts)
    takers, objections = Takers(scored, [person]).of_all(shifts, person)
    _refuse(standing(objections, BOOKING_OVERRIDES), scored.roster, user)
    return takers


def _fill(
    live: LiveRoster,
    person_id: int,
    cells: Cells,
    cause: Cause,
    user: User,
    booking: Booking | None,
) -> None:
    """Publish the cells. The person's claims go first, or they would be told that they had lost."""
    dates = [live.roster.dates[day] for _post, day in cells]
    claims = Claim.objects.filter(person=person_id, offer__date__in=dates)
    if booking and not booking.kind and (claim := claims.filter(offer__roster=live.roster).first()):
        booking = booking._replace(kind=claim.offer.extra_kind)
    claims.delete()
    for (post_id, day), duty in cells.items():
        post, date = Nurse.objects.get(pk=post_id), live.roster.dates[day]
        held = live.published.row(post_id)[day].shifts
        added = duty.without(held).shifts
        post.extra_shifts.filter(date=date, shift__key__in=added).delete()
        # Someone who is moved from one shift to another works no more than before.
        if booking and len(duty) > len(held):
            note_extra(live.roster, post, date, added, booking)
    amend(live.roster, cells, cause, user)


def _refuse(objections: Iterable[Objection], roster: Roster, user: User) -> None:
    if sentences := list(dict.fromkeys(map(objection_words(user, roster.ward), objections)))[:3]:
        raise Refused(_("That would break a rule: %(rules)s.", rules=join_parts(sentences, "; ")))
