"""The rows that fictional nurses would like, and three ways in which a ward can take them."""

import datetime as dt
import random
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from django.utils import timezone

from benchmarks.year.play import popular_date
from roster_app.models import Choice, Nurse, Request, Roster, Stage, User, Ward
from roster_app.services.choices import rounds
from roster_app.services.drafts import editing
from roster_app.services.platform.writing import writing
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import Places, RowJudge

_FIRM_DAYS = 2


class Wished(NamedTuple):
    post: Nurse
    days: dict[dt.date, str]
    """A shift's key, or nothing for a day off. Days of leave are left out."""
    firm: list[dt.date]


def wished_rows(roster: Roster) -> list[Wished]:
    """A legal row for each nurse, by tastes that stay the same and two days that must be off.

    Four in five avoid nights and weekends, and three in four like the first shift best.
    """
    scored, found = ScoredRoster(roster, has_past=False), []
    model = scored.model
    for nurse, post in enumerate(scored.compiled.nurses):
        context, taste = model.contexts[nurse], random.Random(post.name)
        free = [day for day in model.period.days if day not in context.away]
        if post.is_guest or not free:
            continue
        nights, weekends = (taste.uniform(-30, 120) for _burden in range(2))
        favourite = list(scored.compiled.shifts)[taste.random() > 0.75]
        dislikes = {}
        for day in free:
            for duty in filter(None, model.staff.likely[nurse][day]):
                shift = model.duties.items[duty][0].shift
                dislikes[day, duty] = (
                    nights * shift.is_night
                    + weekends * (roster.dates[day].weekday() > 4)
                    - 20 * (shift.id == favourite)
                )
        chance = random.Random(f"{post.name} {roster.start}")
        firm = {popular_date(roster, chance) for _day in range(_FIRM_DAYS)}
        given = [
            None if day in free and date not in firm else 0 for day, date in enumerate(roster.dates)
        ]
        if row := RowJudge(model, nurse).completed(given, chance.getrandbits(30), dislikes):
            days = {roster.dates[day]: "".join(model.duties.duty(row[day]).shifts) for day in free}
            found.append(Wished(post, days, sorted(firm & days.keys())))
    return found


def kept_dates(scored: ScoredRoster, wished: Wished) -> set[dt.date]:
    row = scored.grid[scored.compiled.position[wished.post.pk]]
    keys = ("".join(scored.model.duties.duty(duty).shifts) for duty in row)
    cells = zip(scored.roster.dates, keys, strict=True)
    return {date for date, key in cells if wished.days.get(date) == key}


def as_choices(roster: Roster, user: User, rows: list[Wished]) -> None:
    """Nobody moves in the second round, which leaves every gap to the optimiser."""
    Ward.objects.filter(pk=roster.ward_id).update(self_rostering=True)
    soon = timezone.now() + dt.timedelta(minutes=30)
    rounds.set_deadlines(roster, soon, soon, user)
    with writing(roster.ward):
        for post, days, firm in rows:
            stored = {str(date): key for date, key in days.items()}
            Choice.objects.create(
                rounds=roster.rounds, nurse=post, days=stored, firm=list(map(str, firm))
            )
    rounds.end_round(roster, Stage.BALANCING, user)


def as_requests(roster: Roster, _user: User, rows: list[Wished]) -> None:
    shifts = {shift.key: shift for shift in roster.ward.shifts.all()}
    with writing(roster.ward):
        for post, days, _firm in rows:
            for date, key in days.items():
                want = "on" if key else "off"
                Request.objects.create(nurse=post, date=date, shift=shifts.get(key), want=want)


def as_they_come(roster: Roster, user: User, rows: list[Wished]) -> None:
    """A shift is locked for whoever asks while it has room. The same people tend to be quick."""
    scored, chance = ScoredRoster(roster), random.Random(str(roster.start))
    places, edits = Places(scored.model, scored.grid), []
    taken: Counter[tuple[int, str]] = Counter()
    for post, days, _firm in sorted(
        rows,
        key=lambda own: random.Random(f"speed {own.post.name}").random() + 0.3 * chance.random(),
    ):
        for date, key in days.items():
            day = (date - roster.start).days
            if key and taken[day, key] < places.needed_for(day, key):
                taken[day, key] += 1
                edits.append(editing.Edit(nurse=post.pk, day=day, duty=key, locked=True))
    editing.edit(roster, user, edits)


WAYS: dict[str, Callable[[Roster, User, list[Wished]], None]] = {
    "Self-rostering": as_choices,
    "Plain requests": as_requests,
    "First come, first served": as_they_come,
}
