"""What a head nurse changes in a published roster: who takes an open shift, a loan, a swap."""

import datetime as dt
from collections.abc import Collection, Sequence

from roster_app.i18n import _
from roster_app.models import Person, Roster, User
from roster_app.models.live import Cause, Claim
from roster_app.services.errors import Refused
from roster_app.services.open_shifts.takers import Taker, Takers
from roster_app.services.platform.writing import lock, writing
from roster_app.services.problems.live_roster import Cells, LiveRoster, Need, need_of, published_now
from roster_app.services.publishing.amendments import amend
from roster_app.services.staff import guests
from solver.explain import Change, OpenShift, effect_of
from solver.i18n import join_parts


@writing()
def give(roster: Roster, user: User, change: Change, revision: int) -> None:
    """One of the roster's own nurses takes an open shift, perhaps in place of another."""
    live = _unchanged_since(roster, revision)
    ((nurse, day),) = change
    if not any(shift.day == day for shift in live.open_shifts):
        raise no_longer_open()
    if blocks := effect_of(live.binding, live.grid, change).blocks:
        raise _breaks(blocks)
    _fill(live, live.compiled.nurses[nurse].person_id, live.cells_for(change), Cause.COVER, user)


@writing()
def exchange(roster: Roster, user: User, change: Change, revision: int) -> None:
    """A swap that the head nurse has checked, and may make although it breaks a rule."""
    live = _unchanged_since(roster, revision)
    differing = {(n, day): duty for (n, day), duty in change.items() if live.grid[n][day] != duty}
    if not differing:
        raise Refused(_("These two have the same shifts on those days."))
    amend(live.roster, live.cells_for(differing), Cause.SWAP, user)


@writing()
def book(roster: Roster, user: User, person: Person, shifts: Sequence[OpenShift]) -> None:
    """Someone from the bank or another ward takes open shifts besides their own.

    An unsaved person is taken to have the grade and the skills that the shifts need.
    """
    if len({shift.day for shift in shifts}) < len(shifts):
        raise Refused(_("One nurse can take one of these shifts a day."))
    if not person.pk:
        lock(roster.ward)
        guests.add_person(person, LiveRoster(published_now(roster)), shifts)
    for shift in shifts:
        live, taker = _checked(roster, person, roster.dates[shift.day], need_of(shift))
        place(live, taker, Cause.LOAN if taker.post.is_guest else Cause.COVER, user)


@writing()
def lend(
    roster: Roster, user: User, person: Person, shift: OpenShift, wards: Collection[int]
) -> None:
    """Move someone from their own ward's shift to this one. `wards` are those the user heads."""
    date = roster.dates[shift.day]
    live, taker = _checked(roster, person, date, need_of(shift), on_loan=True)
    assert taker.leaves
    home, post = taker.leaves
    if home.ward_id not in wards:
        raise Refused(_("Only a head nurse of both wards, or an admin, can lend someone."))
    amend(home, {(post.pk, (date - home.start).days): ""}, Cause.LOAN, user)
    place(live, taker, Cause.LOAN, user)


def place(live: LiveRoster, taker: Taker, cause: Cause, user: User) -> None:
    """Publish a taker against whom nothing speaks. Their wards and they must be locked."""
    post = guests.guest_post(taker.person, live.roster) if taker.post.is_guest else taker.post
    _fill(live, taker.person.pk, {(post.pk, taker.day): taker.cell}, cause, user)


def no_longer_open() -> Refused:
    return Refused(_("This shift is no longer open. Someone else may just have taken it."))


def _checked(
    roster: Roster, person: Person, date: dt.date, need: Need, *, on_loan: bool = False
) -> tuple[LiveRoster, Taker]:
    lock(roster.ward, person=person)
    live = LiveRoster(published_now(roster))
    if (shift := live.open_shift(date, need)) is None:
        raise no_longer_open()
    taker = Takers(live, [person]).of(shift, person, on_loan=on_loan)
    if taker.objections:
        raise _breaks([objection.sentence for objection in taker.objections])
    return live, taker


def _fill(live: LiveRoster, person_id: int, cells: Cells, cause: Cause, user: User) -> None:
    """The person's claims for that day go first, or they would be told that they had lost."""
    dates = [live.roster.dates[day] for _post, day in cells]
    Claim.objects.filter(person=person_id, offer__date__in=dates).delete()
    amend(live.roster, cells, cause, user)


def _unchanged_since(roster: Roster, revision: int) -> LiveRoster:
    lock(roster.ward)
    if (roster := published_now(roster)).revision != revision:
        raise Refused(_("The roster has changed since this was checked. Please look again."))
    return LiveRoster(roster)


def _breaks(sentences: Sequence[str]) -> Refused:
    return Refused(_("That would break a rule: %(rules)s.", rules=join_parts(sentences[:3], "; ")))
