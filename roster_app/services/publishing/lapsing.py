"""Ending the swaps and offers that a new version, or a withdrawal, has overtaken."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import TypedDict

from django.urls import reverse

from roster_app.i18n import _
from roster_app.models import NoticeKind, Nurse, Roster
from roster_app.models.live import Offer, Swap
from roster_app.services.facts.published import PublishedRoster, shift_label
from roster_app.services.facts.snapshots import Snapshot
from roster_app.services.platform.notices import notify
from roster_app.services.problems.live_roster import LiveRoster


class SwappedShift(TypedDict):
    """A swap's shift as it was published, with all that a page shows of it, even afterwards."""

    post: int
    shift: int
    name: str
    role: str | None
    start: str
    end: str


def cells_of(snapshot: Snapshot, posts: Sequence[int], date: dt.date) -> list[SwappedShift]:
    return [
        SwappedShift(
            post=post,
            shift=worked.shift["id"],
            name=worked.shift["name"],
            role=worked.role,
            start=worked.start.isoformat(),
            end=worked.end.isoformat(),
        )
        for post in posts
        for worked in PublishedRoster(snapshot).assignments({post}, date, date)
    ]


def shifts_given(swap: Swap, post: Nurse) -> list[dict[str, object]]:
    """The shifts that one of a swap's nurses hands over, each with `label`, `start` and `end`."""
    return [
        {
            "label": shift_label(shift["name"], shift["role"]),
            "start": dt.datetime.fromisoformat(shift["start"]),
            "end": dt.datetime.fromisoformat(shift["end"]),
        }
        for date in swap.dates
        for shift in swap.cells[date.isoformat()]
        if shift["post"] == post.pk
    ]


def lapse_overtaken(roster: Roster, live: LiveRoster | None = None) -> None:
    """End overtaken swaps and offers, once `roster.published` is the new one (`live`) or None."""
    for swap in Swap.objects.pending().filter(asker__ward=roster.ward_id):
        if set(swap.dates) & set(roster.dates) and not _is_unchanged(swap, roster):
            lapse(swap)
    for offer in roster.offers.open():
        live = live or (LiveRoster(roster) if roster.published_id else None)
        if not (live and live.open_shift(offer.date, offer.need)):
            close(offer)


def lapse(swap: Swap) -> None:
    """End a swap and tell both nurses, but not why, which could reveal an absence or rules."""
    swap.state = Swap.State.LAPSED
    swap.save(update_fields=["state"])
    for post, other in swap.sides:
        text = _(
            "The swap with %(nurse)s on %(date)s is no longer possible.",
            nurse=other,
            date=swap.when,
        )
        notify([post.person.user], NoticeKind.SWAPS, text, reverse("my_swaps"))


def close(offer: Offer) -> None:
    offer.is_open = False
    offer.save(update_fields=["is_open"])
    waiting = [claim.person.user for claim in offer.claims.select_related("person__user")]
    text = _(
        "The shift that you asked for on %(ward)s on %(date)s is no longer open.",
        ward=offer.roster.ward,
        date=offer.date,
    )
    notify(waiting, NoticeKind.OPEN_SHIFTS, text, reverse("my_open_shifts"))
    offer.claims.all().delete()


def _is_unchanged(swap: Swap, roster: Roster) -> bool:
    if not roster.published_id:
        return False
    snapshot, posts = roster.live_version.snapshot, (swap.asker_id, swap.colleague_id)
    return all(
        _compared(cells_of(snapshot, posts, date)) == _compared(swap.cells[date.isoformat()])
        for date in swap.dates
        if roster.start <= date <= roster.end
    )


def _compared(shifts: Iterable[SwappedShift]) -> list[tuple[object, ...]]:
    """What is compared of shifts: not their names, since a new one changes nobody's day."""
    return [(s["post"], s["shift"], s["role"], s["start"], s["end"]) for s in shifts]
