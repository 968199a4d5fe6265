"""A swap, from the nurse who asks for it to the new version."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import NoticeKind, Nurse, Roster, User, Ward
from roster_app.models.live import Cause, Swap, SwapQuerySet
from roster_app.services.errors import Refused
from roster_app.services.facts.employment import ONE_DAY
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.platform import log
from roster_app.services.platform.notices import approvers, notify
from roster_app.services.platform.writing import lock, writing
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import Cells, LiveRoster, live_roster_on
from roster_app.services.publishing import lapsing
from roster_app.services.publishing.amendments import amend, planned_otherwise, unchanged_since
from roster_app.services.swaps.exchanges import Exchange, Exchanges
from solver.explain import IMPOSSIBLE, Change, swap_change


class HoursEffect(NamedTuple):
    nurse: Nurse
    roster: Roster
    before: float
    after: float
    target: float | None
    grade: str


class Review(NamedTuple):
    is_clean: bool
    hours: list[HoursEffect]
    meets_the_draft: bool


def swaps_of(user: User) -> SwapQuerySet:
    own = Q(asker__person__user=user) | Q(colleague__person__user=user)
    return Swap.objects.filter(own).select_related("asker__person", "colleague__person")


def swappable(user: User) -> list[tuple[Nurse, list[Assignment]]]:
    """The user's published duties that have not begun, soonest first."""
    posts, now = {post.pk: post for post in user.posts.own()}, timezone.now()
    rosters = Roster.objects.live().filter(end__gte=now.date() - ONE_DAY)
    duties: dict[tuple[int, dt.date], list[Assignment]] = defaultdict(list)
    for roster in rosters.filter(ward__in={post.ward_id for post in posts.values()}):
        for worked in PublishedRoster(roster.live_version.snapshot).assignments(posts):
            duties[worked.nurse["id"], worked.date].append(worked)
    ahead = ((posts[post], duty) for (post, _date), duty in duties.items() if duty[0].start > now)
    return sorted(ahead, key=lambda found: found[1][0].start)


def awaiting(user: User) -> SwapQuerySet:
    """The swaps that the user has been asked for, and has yet to answer."""
    return Swap.objects.pending().filter(state=Swap.State.ASKED, colleague__person__user=user)


@writing()
def ask(post: Nurse, date: dt.date, key: str, days: int = 1) -> Swap:
    """Ask for the exchange with this key. The head nurse asks a colleague who has no account."""
    lock(post.ward)
    exchanges, colleague = Exchanges(post, date, days), key.partition("/")[0]
    options = exchanges.with_colleague(int(colleague[:18]) if colleague.isdecimal() else 0)
    if (exchange := next((found for found in options if found.key == key), None)) is None:
        raise Refused(_("That swap is no longer possible. Please choose again."))
    terms = {
        "colleague": exchange.colleague,
        "date": date,
        "days": days,
        "other_date": exchange.other_date,
    }
    if same := Swap.objects.pending().filter(asker=post, **terms).first():
        return same
    swap = Swap(asker=post, **terms)
    swap.cells = _cells(swap)
    swap.lapses_at = min(worked.start for worked in (*exchange.gives, *exchange.takes))
    swap.save()
    if user := User.objects.filter(person=exchange.colleague.person_id, is_active=True).first():
        notify([user], NoticeKind.SWAPS, _question(swap, exchange), reverse("my_swaps"))
    else:
        _refer(swap)
    return swap


def _question(swap: Swap, exchange: Exchange) -> str:
    facts = {"nurse": swap.asker, "date": swap.when}
    if swap.days > 1 and exchange.takes:
        return _("%(nurse)s asks you to swap the shifts of %(date)s.", **facts)
    if swap.days > 1:
        return _("%(nurse)s asks you to take the shifts of %(date)s.", **facts)
    if exchange.takes:
        return _("%(nurse)s asks you to swap a shift on %(date)s.", **facts)
    return _("%(nurse)s asks you to take a shift on %(date)s.", **facts)


@writing()
def answer(swap: Swap, user: User, *, accept: bool) -> Swap:
    """Store the colleague's answer, and return the swap as it then stands, perhaps lapsed."""
    swap = _locked(swap, Swap.State.ASKED)
    if not accept:
        _end(swap, Swap.State.DECLINED)
        text = _(
            "%(nurse)s has declined the swap on %(date)s.", nurse=swap.colleague, date=swap.when
        )
        notify([swap.asker.person.user], NoticeKind.SWAPS, text, reverse("my_swaps"))
        return swap
    swap.is_accepted = True
    if not is_clean(swap):
        lapsing.lapse(swap)
    elif swap.asker.ward.swaps_need_approval or _meets_the_draft(swap, _changes(swap)):
        _refer(swap)
        text = _(
            "%(nurse)s has accepted the swap on %(date)s. It now waits for the head nurse.",
            nurse=swap.colleague,
            date=swap.when,
        )
        notify([swap.asker.person.user], NoticeKind.SWAPS, text, reverse("my_swaps"))
    else:
        _make(swap, user)
    return swap


@writing()
def decide(swap: Swap, user: User, *, approve: bool) -> Swap:
    """Store the head nurse's answer, and return the swap as it then stands, perhaps lapsed."""
    swap = _locked(swap, Swap.State.AGREED)
    if not approve:
        _end(swap, Swap.State.REFUSED)
        log.record(user, swap.asker.ward, _("Did not approve the swap of %(swap)s", swap=swap))
        for post, other in swap.sides:
            text = _(
                "The swap with %(nurse)s on %(date)s was not approved.", nurse=other, date=swap.when
            )
            notify([post.person.user], NoticeKind.SWAPS, text, reverse("my_swaps"))
    elif is_clean(swap):
        _make(swap, user)
    else:
        lapsing.lapse(swap)
    return swap


@writing()
def withdraw(swap: Swap, user: User) -> None:
    """Withdraw a swap, as either nurse may until it is made."""
    swap = _locked(swap, *Swap.PENDING)
    _end(swap, Swap.State.WITHDRAWN)
    for post, other in swap.sides:
        if post.person.user != user:
            text = _("%(nurse)s has withdrawn the swap on %(date)s.", nurse=other, date=swap.when)
            notify([post.person.user], NoticeKind.SWAPS, text, reverse("my_swaps"))


@writing()
def exchange(roster: Roster, user: User, change: Change, revision: int) -> None:
    """Publish a head nurse's swap. It may break a rule, but not ask for the impossible."""
    live = unchanged_since(roster, revision)
    differing = {(n, day): duty for (n, day), duty in change.items() if live.grid[n][day] != duty}
    if not differing:
        raise Refused(_("These two have the same shifts on those days."))
    objections = Eligibility(live, since=min(day for _nurse, day in change)).objections(differing)
    for objection in (found for found in objections if found.ground in IMPOSSIBLE):
        raise Refused(_("No roster can have that: %(reason)s.", reason=objection.sentence))
    amend(live.roster, live.cells_for(differing), Cause.SWAP, user)


@writing()
def set_approval(ward: Ward, user: User, *, is_needed: bool) -> None:
    """Set whether swaps need approval. Those that wait for the head nurse go on waiting."""
    lock(ward)
    Ward.objects.filter(pk=ward.pk).update(swaps_need_approval=is_needed)
    entry = (
        _("Swaps now wait for a head nurse")
        if is_needed
        else _("Swaps that break no rule now go through by themselves")
    )
    log.record(user, ward, entry)


def is_clean(swap: Swap) -> bool:
    """Whether the swap could be asked for now."""
    try:
        options = Exchanges(swap.asker, swap.date, swap.days).with_colleague(swap.colleague_id)
    except Refused:
        return False
    return any(option.other_date == swap.other_date for option in options)


def review(swap: Swap) -> Review:
    """What a head nurse should know before approving a swap."""
    if not is_clean(swap):
        return Review(is_clean=False, hours=[], meets_the_draft=False)
    changes = _changes(swap)
    return Review(True, list(_hours_effects(swap, changes)), _meets_the_draft(swap, changes))


def _meets_the_draft(swap: Swap, changes: list[tuple[LiveRoster, Cells]]) -> bool:
    """Whether a head nurse has changed or locked one of the swap's cells in the draft."""
    posts = swap.asker_id, swap.colleague_id
    return any(
        planned_otherwise(live, cells)
        or live.roster.cells.filter(nurse__in=posts, date__in=swap.dates, locked=True).exists()
        for live, cells in changes
    )


def _hours_effects(swap: Swap, changes: list[tuple[LiveRoster, Cells]]) -> Iterator[HoursEffect]:
    """The hours of both nurses before and after a swap, in each roster that it changes."""
    for before, cells in changes:
        after = LiveRoster(before.roster, cells=cells)
        for post in (swap.asker, swap.colleague):
            was, now = (live.hours(live.compiled.position[post.pk]) for live in (before, after))
            target = after.target_hours(after.compiled.position[post.pk])
            grade = before.grade_label(
                before.compiled.terms[before.compiled.position[post.pk]].grade.name
            )
            yield HoursEffect(post, before.roster, was, now, target, grade)


def _cells(swap: Swap) -> dict[str, list[lapsing.SwappedShift]]:
    cells = {}
    for date in swap.dates:
        roster = live_roster_on(swap.asker.ward_id, date)
        assert roster
        posts = swap.asker_id, swap.colleague_id
        cells[date.isoformat()] = lapsing.cells_of(roster.live_version.snapshot, posts, date)
    return cells


def _changes(swap: Swap) -> list[tuple[LiveRoster, Cells]]:
    """The new cells of a clean swap, in each roster that has one of its days."""
    found: list[tuple[LiveRoster, Cells]] = []
    holding = Q()
    for date in swap.dates:
        holding |= Q(start__lte=date, end__gte=date)
    rosters = Roster.objects.live().select_related("ward")
    for roster in rosters.filter(holding, ward=swap.asker.ward_id):
        live = LiveRoster(roster)
        days = [day for day, date in enumerate(roster.dates) if date in swap.dates]
        one, other = (live.compiled.position[pk] for pk in (swap.asker_id, swap.colleague_id))
        found.append((live, live.cells_for(swap_change(live.grid, one, other, days))))
    return found


def _locked(swap: Swap, *states: Swap.State) -> Swap:
    lock(swap.asker.ward)
    swap = Swap.objects.select_related("asker__ward", "colleague").get(pk=swap.pk)
    if swap.present_state == Swap.State.LAPSED:
        raise Refused(_("This swap is no longer possible."))
    if swap.state == Swap.State.WITHDRAWN:
        raise Refused(_("This swap has been withdrawn."))
    if swap.state not in states:
        raise Refused(_("This swap has been answered already."))
    return swap


def _end(swap: Swap, state: Swap.State) -> None:
    swap.state = state
    swap.save()


def _refer(swap: Swap) -> None:
    swap.state = Swap.State.AGREED
    swap.save()
    ward = swap.asker.ward
    notify(
        approvers(ward),
        NoticeKind.WARD,
        describe_waiting(swap),
        reverse("ward_swaps", args=[ward.pk]),
    )


def describe_waiting(swap: Swap) -> str:
    return _(
        "%(nurse)s would like to swap with %(colleague)s on %(date)s.",
        nurse=swap.asker,
        colleague=swap.colleague,
        date=swap.when,
    )


def _make(swap: Swap, user: User) -> None:
    _end(swap, Swap.State.DONE)
    for live, cells in _changes(swap):
        amend(live.roster, cells, Cause.SWAP, user, tell=False)
    for post, other in swap.sides:
        text = _(
            "The swap with %(nurse)s on %(date)s has gone through, and your shifts have changed.",
            nurse=other,
            date=swap.when,
        )
        notify([post.person.user], NoticeKind.SWAPS, text, reverse("my_swaps"))
