"""Whether a ward can do without someone on the days of their leave, as far as is quick to see."""

import datetime as dt
from typing import NamedTuple

from roster_app.models import Leave, LeaveKind, Nurse, Roster, Ward
from roster_app.services.drafts import periods
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.facts.timeline import PublishedShift, Timeline
from roster_app.services.hours.ledger import dates_from, hours_lost
from roster_app.services.problems.builder import build_problem
from roster_app.services.problems.live_roster import LiveRoster
from solver.explain import OpenShift, candidates, open_shifts, shortages
from solver.problem import Leave as LeaveEntry
from solver.problem import Problem
from solver.scoring import Model

MOST_PERIODS = 3
_MOST_GAPS_SEARCHED = 7


class Gap(NamedTuple):
    text: str
    takers: list[Nurse] | None
    """Who could take it without breaking a must, best first. None if that was not looked for."""


class PeriodCover(NamedTuple):
    roster: Roster
    gaps: list[Gap]
    """The published shifts that would be left open."""
    shortages: list[str]
    """For days that are not published: what arithmetic shows to be newly short."""


def periods_of(ward: Ward, leave: Leave) -> list[Roster]:
    """The first few rosters that it touches from today on, whether they are made yet or not."""
    found: list[Roster] = []
    date = max(leave.first, ward.today)
    while date <= leave.last and len(found) < MOST_PERIODS:
        roster = periods.period_holding(ward, date)
        if roster.start <= leave.last:
            found.append(roster)
        date = roster.end + ONE_DAY
    return found


def shifts_lost(leave: Leave) -> list[tuple[Nurse, PublishedShift]]:
    """The person's published shifts that it takes or cuts into, on every ward."""
    timeline = Timeline(employments([leave.nurse.person_id]), leave.first, leave.last)
    found = (
        (post, shift)
        for post in timeline.people[leave.nurse.person_id].posts
        for shift in timeline.shifts(post, leave.first, leave.last)
        if not leave.is_part_of_day or hours_lost(shift, leave)
    )
    return sorted(found, key=lambda pair: (pair[1].date, pair[1].start))


def cover_without(ward: Ward, leave: Leave) -> list[PeriodCover]:
    lost = shifts_lost(leave)
    return [
        PeriodCover(roster, _gaps(roster, lost), [])
        if roster.published_id
        else PeriodCover(roster, [], _new_shortages(roster, leave))
        for roster in periods_of(ward, leave)
    ]


def with_leave(problem: Problem, leave: Leave) -> Problem:
    """As it would be with the leave approved, which also frees the person's locks on its days."""
    posts = posts_in(problem, leave)
    given = {
        "from": leave.first,
        "to": leave.last,
        "start": leave.start,
        "end": leave.end,
        "paid": leave.kind.treatment != LeaveKind.Treatment.UNAVAILABLE,
    }
    entries = (LeaveEntry.model_validate(given | {"nurse": post}) for post in posts)
    locks = (
        lock for lock in problem.locks if not (lock.nurse in posts and leave.covers(lock.date))
    )
    return problem.model_copy(update={"leave": (*problem.leave, *entries), "locks": tuple(locks)})


def posts_in(problem: Problem, leave: Leave) -> list[str]:
    """The problem's ids for the person who asks."""
    own = {str(pk) for pk in leave.nurse.person.posts.values_list("pk", flat=True)}
    return [nurse.id for nurse in problem.nurses if nurse.id in own]


def days_within(leave: Leave, roster: Roster) -> list[dt.date]:
    return dates_from(max(leave.first, roster.start), min(leave.last, roster.end))


def _new_shortages(roster: Roster, leave: Leave) -> list[str]:
    problem = build_problem(roster).problem
    since = max((roster.ward.today - roster.start).days, 0)
    if not (after := shortages(Model(with_leave(problem, leave)), since=since)):
        return []
    before = shortages(Model(problem), since=since)
    return [sentence for sentence in after if sentence not in before]


def _gaps(roster: Roster, lost: list[tuple[Nurse, PublishedShift]]) -> list[Gap]:
    if not (here := [(post, shift) for post, shift in lost if shift.roster_id == roster.pk]):
        return []
    scored = LiveRoster(roster)
    grid, away = [list(row) for row in scored.grid], set()
    for post, shift in here:
        if (nurse := scored.compiled.position.get(post.pk)) is not None:
            grid[nurse][(shift.date - roster.start).days] = 0
            away.add(nurse)
    before = open_shifts(scored.model, scored.grid)
    opened = [s for s in open_shifts(scored.model, grid, scored.today) if s not in before]
    return [
        Gap(
            shift.describe(scored.model),
            _takers(scored, grid, shift, away) if number < _MOST_GAPS_SEARCHED else None,
        )
        for number, shift in enumerate(opened)
    ]


def _takers(
    scored: LiveRoster, grid: list[list[int]], shift: OpenShift, away: set[int]
) -> list[Nurse]:
    able = (
        scored.compiled.nurses[found.nurse]
        for found in candidates(scored.binding, grid, shift)
        if found.nurse not in away and not (found.effect.blocks or found.effect.warnings)
    )
    return [nurse for nurse in able if not nurse.is_guest]
