"""Whether a ward can do without someone on the days of their leave, as far as is quick to see."""

import datetime as dt
from collections.abc import Callable
from typing import NamedTuple

from roster_app.models import Leave, LeaveKind, Nurse, Roster, Ward
from roster_app.services.drafts import periods
from roster_app.services.facts.attendance import takes
from roster_app.services.facts.employment import ONE_DAY, dates_from, employments
from roster_app.services.facts.published import Assignment, Minutes
from roster_app.services.facts.snapshots import Key
from roster_app.services.facts.timeline import Timeline
from roster_app.services.problems.builder import build_problem
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import LiveRoster
from solver.explain import Ground, OpenShift, candidates, shortages
from solver.problem import Duty, Problem
from solver.problem import Leave as LeaveEntry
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
    """What else it would upset: a pair or, before publishing, the count of people and hours."""


def periods_of(ward: Ward, leave: Leave) -> list[Roster]:
    """The first few rosters that the leave touches from today on, whether made yet or not."""
    found: list[Roster] = []
    date = max(leave.first, ward.today)
    while date <= leave.last and len(found) < MOST_PERIODS:
        roster = periods.period_holding(ward, date)
        if roster.start <= leave.last:
            found.append(roster)
        date = roster.end + ONE_DAY
    return found


def shifts_met(
    leave: Leave, meets: Callable[[Leave, dt.date, Minutes], bool]
) -> list[tuple[Nurse, Assignment]]:
    """The person's published shifts, on every ward, that the leave `takes` or `cuts_into`."""
    first, last = leave.first - ONE_DAY, leave.last + ONE_DAY
    timeline = Timeline(employments([leave.nurse.person_id]), first, last)
    found = (
        (post, shift)
        for post in timeline.people[leave.nurse.person_id].posts
        for shift in timeline.shifts(post, first, last)
        if meets(leave, shift.date, shift.minutes) and not timeline.misses(post, shift)
    )
    return sorted(found, key=lambda pair: pair[1].start)


def cover_without(ward: Ward, leave: Leave) -> list[PeriodCover]:
    lost = shifts_met(leave, takes)
    return [
        _published_without(roster, lost)
        if roster.published_id
        else PeriodCover(roster, [], _new_shortages(roster, leave))
        for roster in periods_of(ward, leave)
    ]


def with_leave(problem: Problem, leave: Leave) -> Problem:
    """The problem with the leave approved, which also frees the person's locks on its days."""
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


def _published_without(roster: Roster, lost: list[tuple[Nurse, Assignment]]) -> PeriodCover:
    if not (here := [(post, shift) for post, shift in lost if shift.roster_id == roster.pk]):
        return PeriodCover(roster, [], [])
    before = LiveRoster(roster)
    cells: dict[Key, Duty] = {}
    for post, shift in here:
        key = post.pk, (shift.date - roster.start).days
        cells[key] = cells.get(key, before.rows[post.pk][key[1]]).without([shift.key])
    after = LiveRoster(roster, cells=cells)
    places = [(after.compiled.position[post], day) for post, day in cells]
    objections = Eligibility(before).objections({(n, d): after.grid[n][d] for n, d in places})
    pairs = [o.sentence for o in objections if o.ground in (Ground.PAIR, Ground.NOTICE)]
    opened = [shift for shift in after.unmet if shift not in before.unmet]
    check, away = Eligibility(after), {nurse for nurse, _day in places}
    gaps = [
        Gap(
            shift.describe(after.model),
            _takers(check, shift, away) if number < _MOST_GAPS_SEARCHED else None,
        )
        for number, shift in enumerate(opened)
    ]
    return PeriodCover(roster, gaps, pairs)


def _takers(check: Eligibility, shift: OpenShift, away: set[int]) -> list[Nurse]:
    able = (
        check.scored.compiled.nurses[found.nurse]
        for found in candidates(check, shift)
        if found.nurse not in away and not found.effect.objections
    )
    return [nurse for nurse in able if not nurse.is_guest]
