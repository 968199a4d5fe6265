"""Giving someone their published shifts back when an absence, or the end of a post, is undone."""

import contextlib
import datetime as dt
from collections.abc import Collection
from typing import NamedTuple

from roster_app.models import Nurse, Person, Roster, User
from roster_app.models.live import Cause
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.facts.taken import BY_ABSENCE, taken_from
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import LiveRoster, published_now
from roster_app.services.publishing.amendments import amend, planned_otherwise
from solver.problem import Duty, InputError


class Returned(NamedTuple):
    """The dates of the shifts that had been taken: those given back, and those not."""

    back: list[dt.date]
    not_back: list[dt.date]


def put_back(
    person: Person,
    first: dt.date,
    last: dt.date,
    user: User | None,
    causes: Collection[Cause] = BY_ABSENCE,
) -> Returned:
    """On every ward, publish again the shifts that these causes took and that can now be worked.

    A shift stays off if someone else has it, if it would break a must, or if the draft has other
    plans for the cell.
    """
    returned = Returned([], [])
    for post in person.posts.all():
        rosters = Roster.objects.live().touching(first, last).filter(published__nurses=post)
        for roster in rosters.order_by("start"):
            taken = taken_from(roster.pk, post.pk, causes)
            taken = {
                day: old for day, old in sorted(taken.items()) if first <= old.dates[day] <= last
            }
            if not taken:
                continue
            live = LiveRoster(published_now(roster))
            duties = _no_longer_missed(live, post, taken)
            days = _possible(live, post, duties, taken)
            if days:
                cells = {(post.pk, day): live.model.duties.duty(n) for day, n in days.items()}
                amend(roster, cells, Cause.COVER, user)
            for day in duties:
                (returned.back if day in days else returned.not_back).append(roster.dates[day])
    return returned


def _no_longer_missed(
    live: LiveRoster, post: Nurse, taken: dict[int, PublishedRoster]
) -> dict[int, Duty]:
    """The duties from before they were taken, by day, without any shift that is still missed."""
    nurse, missed = live.compiled.position[post.pk], live.compiled.missed
    duties = {
        d: old.row(post.pk)[d].without(missed.get((nurse, d), ())) for d, old in taken.items()
    }
    return {day: duty for day, duty in duties.items() if len(duty) > len(live.rows[post.pk][day])}


def _possible(
    live: LiveRoster, post: Nurse, duties: dict[int, Duty], taken: dict[int, PublishedRoster]
) -> dict[int, int]:
    """The duties that can go back, by day. They are tried together: some are legal only so."""
    nurse, compiled, check = live.compiled.position[post.pk], live.compiled, Eligibility(live)
    replanned = planned_otherwise(live, [(post.pk, day) for day in duties])
    wanted = {}
    for day, duty in duties.items():
        if (post.pk, day) not in replanned and _is_unfilled(live, taken[day], day, duty):
            # Someone else may have been put in charge meanwhile.
            is_led = any(live.cover.in_charge(day, key) for key in duty.shifts)
            kept = {
                r: r for _key, r in duty if r and not (is_led and r in live.model.problem.in_charge)
            }
            with contextlib.suppress(InputError):
                cell = compiled.with_role_keys(duty.with_roles(kept))
                wanted[nurse, day] = compiled.stored_duty(nurse, cell)
    if not check.allows(wanted):
        singly, wanted = wanted, {}
        for place, number in singly.items():
            if check.allows(wanted | {place: number}):
                wanted[place] = number
    return {day: number for (_nurse, day), number in wanted.items()}


def _is_unfilled(live: LiveRoster, before: PublishedRoster, day: int, duty: Duty) -> bool:
    """Whether one of the duty's shifts is open, or has fewer people than before it was taken."""
    places = (place for place in live.open_shifts if place.day == day)
    short = {shift.id for place in places for shift in live.model.duties.shifts_in(place.shift)}
    return any(
        key in short or _working(live.published, day, key) < _working(before, day, key)
        for key in duty.shifts
    )


def _working(roster: PublishedRoster, day: int, key: str) -> int:
    return sum(key in roster.row(post)[day].shifts for post in roster.nurses)
