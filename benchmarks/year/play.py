"""A fictional ward's year: requests, optimising, publishing, sickness and cover."""

import datetime as dt
import random
from collections.abc import Callable
from typing import Any
from unittest import mock

from django.utils import timezone

from roster_app.models import Leave, Roster, User, Ward
from roster_app.services.drafts import editing, jobs, periods
from roster_app.services.leave import sick_calls
from roster_app.services.open_shifts import filling
from roster_app.services.optimisation import runner
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import versions
from roster_app.services.wards import ward_files
from roster_app.services.wards.better_rules import with_overtime_limit
from solver.explain import candidates
from solver.formats import to_problem, with_preset
from solver.problem import WEEKDAYS, load_preset

Wish = Callable[[Roster, User, random.Random], None]

FORTNIGHTS = 26
NIGHTS_ONLY, NO_NIGHTS, WEEKDAYS_ONLY = "Nights only", "No nights", "Weekday days"
_SHARES = (1.0,) * 15 + (0.8,) * 4 + (0.6,) * 3 + (0.5,) * 3
_NAMES = [f"Nurse {n + 1:02}" for n in range(len(_SHARES))]
SENIORS = frozenset(name for n, name in enumerate(_NAMES) if n % 5 in (0, 3))
"""The senior nurses, of whom every shift needs one."""
_LEAVE_WEEKS, _REQUESTS_A_FORTNIGHT, _SICK_CALLS_A_FORTNIGHT = 5, 20, 3


def make_ward(preset: str, generator: random.Random, name: str = "") -> Ward:
    """Create a ward as the new-ward form does. Its year lies ahead, so no day of it is past."""
    first = dt.date(dt.date.today().year + 1, 1, 8)
    start = first + dt.timedelta(-first.weekday() % 7)
    shifts = load_preset(preset).shifts
    by_day, nights = ([s.id for s in shifts if s.is_night == night] for night in (False, True))
    nurses = _nurses(start, by_day, nights)
    ward = {
        "preset": preset,
        "name": name or preset,
        "start": start,
        "days": 14,
        "nurses": nurses,
        "demand": _demand(by_day, nights),
        "leave": _leave(start, nurses, generator),
    }
    problem = with_overtime_limit(to_problem(with_preset(ward)), 14)
    return ward_files.create_ward(problem, None, country="GB", region="ENG")


def _nurses(start: dt.date, by_day: list[str], nights: list[str]) -> list[dict[str, Any]]:
    def never(shifts: list[str]) -> dict[str, Any]:
        return {"rule": "shift_count", "shifts": shifts, "most": 0, "hard": True}

    no_weekends = {"rule": "weekday_count", "weekdays": ["sat", "sun"], "most": 0, "hard": True}
    return [
        *(
            {"id": name, "share": share, "skills": ["senior"] * (name in SENIORS)}
            for name, share in zip(_NAMES, _SHARES, strict=True)
        ),
        {"id": NIGHTS_ONLY, "rules": [never(by_day)]},
        {"id": NO_NIGHTS, "rules": [never(nights)]},
        {"id": WEEKDAYS_ONLY, "share": 0.8, "rules": [never(nights), no_weekends]},
        {"id": "Starter", "first_day": start + dt.timedelta(17 * 7 + 2)},
        {"id": "Long leave"},
    ]


def _demand(by_day: list[str], nights: list[str]) -> list[dict[str, Any]]:
    """Demand for about nine tenths of the hours that are left after leave."""
    needs = dict(zip(by_day, (6, 5), strict=False))
    return [
        *({"shift": shift, "min": need, "weekdays": WEEKDAYS[:5]} for shift, need in needs.items()),
        *(
            {"shift": shift, "min": need - 1, "weekdays": WEEKDAYS[5:]}
            for shift, need in needs.items()
        ),
        *({"shift": shift, "min": 3} for shift in nights),
        *({"shift": shift, "min": 1, "skill": "senior"} for shift in (*by_day, *nights)),
    ]


def _leave(
    start: dt.date, nurses: list[dict[str, Any]], generator: random.Random
) -> list[dict[str, Any]]:
    """Leave in whole weeks, spread over the year as a head nurse would, and one half year."""

    def weeks(nurse: str, first: int, count: int) -> dict[str, Any]:
        monday = start + dt.timedelta(7 * first)
        return {"nurse": nurse, "from": monday, "to": monday + dt.timedelta(7 * count - 1)}

    found, gap = [weeks("Long leave", 9, 26)], 2 * FORTNIGHTS // _LEAVE_WEEKS
    for position, nurse in enumerate(generator.sample(nurses[:-1], len(nurses) - 1)):
        own = (weeks(nurse["id"], position % gap + gap * n, 1) for n in range(_LEAVE_WEEKS))
        found += (leave for leave in own if leave["from"] > nurse.get("first_day", dt.date.min))
    return found


def play_fortnight(
    ward: Ward, user: User, seconds: float, generator: random.Random, wish: Wish | None = None
) -> ScoredRoster:
    """Play the next fortnight, and return its roster as it was first published.

    `wish` enters what the nurses want of the new roster, instead of the usual requests.
    The clock stands two days before it, since every change checks all rosters that lie ahead.
    """
    ahead, now = periods.next_period(ward).start - ward.today - dt.timedelta(2), timezone.now

    def later() -> dt.datetime:
        return now() + ahead

    with mock.patch.object(timezone, "now", later):
        return _play_fortnight(ward, user, seconds, generator, wish or _request_days_off)


def popular_date(roster: Roster, generator: random.Random) -> dt.date:
    """Most people ask for the same few days."""
    return generator.choices(roster.dates, [1 + 3 * (d.weekday() > 3) for d in roster.dates])[0]


def _request_days_off(roster: Roster, _user: User, generator: random.Random) -> None:
    posts = list(roster.ward.nurses.own().during(roster.start, roster.start))
    for post in generator.sample(posts, _REQUESTS_A_FORTNIGHT):
        post.requests.create(date=popular_date(roster, generator))


def _play_fortnight(
    ward: Ward, user: User, seconds: float, generator: random.Random, wish: Wish
) -> ScoredRoster:
    roster = periods.create_roster(ward, periods.next_period(ward).start, user)
    posts = list(ward.nurses.own().during(roster.start, roster.start))
    wish(roster, user, generator)
    runner.run_job(jobs.request_job(roster, user, jobs.Options(seconds=seconds)).pk)
    _publish(roster, user)
    planned = ScoredRoster(_fresh(roster))
    for post in generator.sample(posts, _SICK_CALLS_A_FORTNIGHT):
        first = generator.choice(roster.dates[:-2])
        last = first + dt.timedelta(generator.randrange(3))
        if not post.leave.filter(first__lte=last, last__gte=first).exists():
            sick = Leave(nurse=post, kind=ward.leave_kinds.get(code="SL"), first=first, last=last)
            sick_calls.mark_absent(roster, user, sick)
    _cover(roster, user)
    _publish(roster, user)
    return planned


def _cover(roster: Roster, user: User) -> None:
    """Give each open shift to the first nurse who is offered for it, or else to the bank."""
    while (scored := ScoredRoster(_fresh(roster))).open_shifts:
        shift = scored.open_shifts[0]
        able = (
            found
            for found in candidates(Eligibility(scored), shift, frozenset(scored.fixed()))
            if found.effect.mends and not (found.effect.blocks or found.effect.warnings)
        )
        if best := next(able, None):
            editing.accept(
                scored, user, {(best.nurse, shift.day): best.duty}, scored.roster.revision
            )
        else:
            filling.book_unnamed(roster, user, [shift])


def _publish(roster: Roster, user: User) -> None:
    versions.publish(roster, user, _fresh(roster).revision, reason="A benchmark")


def _fresh(roster: Roster) -> Roster:
    return Roster.objects.select_related("ward").get(pk=roster.pk)
