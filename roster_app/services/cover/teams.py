"""The people who work one shift on one day, and how they stand against its demand."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.models import Leave, Nurse
from roster_app.models.demand import team_label
from roster_app.services.facts.attendance import Attendance, cuts_into, times_away
from roster_app.services.facts.published import Minutes, PublishedRoster
from solver.explain import Places, as_head_count, is_task
from solver.i18n import join_parts
from solver.problem import DAY_MINUTES
from solver.scoring import Slot


class Member(NamedTuple):
    post_id: int
    name: str
    grade: str | None
    role: str | None
    is_supernumerary: bool
    row: int
    """The member's row in the model."""
    away: list[Leave]
    """The absences that cut into the shift."""


@dataclass
class Level:
    """How many are present and how many are needed, for one row of demand."""

    label: str
    """A label for whom the row counts; empty for everyone on the shift."""
    present: int
    needed: int
    dip: tuple[int, dt.time] | None = None
    """The fewest who are there, and from when, if absences make that too few for a while."""

    @cached_property
    def is_short(self) -> bool:
        return self.present < self.needed or bool(self.dip)

    @cached_property
    def text(self) -> str:
        figures = {"present": self.present, "needed": self.needed}
        count = (
            _("%(present)s (%(needed)s needed)", **figures)
            if self.present > self.needed
            else _("%(present)s of %(needed)s", **figures)
        )
        if self.dip:
            count = _(
                "%(count)s, but %(fewer)s from %(time)s",
                count=count,
                fewer=self.dip[0],
                time=self.dip[1],
            )
        return join_parts(filter(None, (self.label, count)), ": ")


@dataclass
class Team:
    date: dt.date
    key: str
    name: str
    letter: str
    colour: str
    start: dt.datetime
    end: dt.datetime
    members: list[Member]
    in_charge: list[str]
    """The names of whoever is in charge."""
    is_leaderless: bool
    """Whether the demand asks for someone in charge, and nobody is."""
    levels: list[Level]

    @cached_property
    def is_short(self) -> bool:
        return any(level.is_short for level in self.levels)

    def lasts_for_most_of(self, start: dt.datetime, end: dt.datetime) -> bool:
        """Whether the team is on duty for more than half of the time between two moments."""
        return 2 * (min(self.end, end) - max(self.start, start)) > end - start

    @cached_property
    def summary(self) -> str:
        """What is short or, if nothing is, how many are on."""
        if self.is_short:
            return join_parts(level.text for level in self.levels if level.is_short)
        return ngettext("%(count)s on duty", "%(count)s on duty", len(self.members))


def teams_of(
    day: int,
    published: PublishedRoster,
    places: Places,
    posts: Sequence[Nurse],
    attendance: Attendance,
) -> Iterator[Team]:
    """A team for each shift that somebody works or is needed for. `posts` are the model's rows."""
    model, date = places.model, published.dates[day]
    members: dict[str, list[Member]] = defaultdict(list)
    for row, post in enumerate(posts):
        terms, absences = model.contexts[row].terms_on(day), attendance.absences[post.person_id]
        for key, role in model.duties.duty(places.grid[row][day]):
            away = [a for a in absences if cuts_into(a, date, published.minutes_of(key, day))]
            name = published.nurses[post.pk]["name"]
            members[key].append(
                Member(post.pk, name, terms.grade, role, terms.supernumerary, row, away)
            )
    for key in published.keys:
        slots = [slot for slot in places.slots_on(day) if key in slot.shifts]
        if not (members[key] or slots):
            continue
        tasks = [slot for slot in slots if is_task(model, slot.demand.role, slot.shifts)]
        counted = [slot for slot in slots if slot not in tasks]
        counted = counted or [as_head_count(model, slot) for slot in tasks[:1]]
        gaps = {
            member.row: times_away(member.away, date, published.minutes_of(key, day))
            for member in members[key]
            if member.away
        }
        levels = [_level(places, slot, key, gaps) for slot in counted]
        leaders = places.in_charge(day, key) if members[key] else []
        shift, start, end = published.shift_on(key, day)
        yield Team(
            date,
            key,
            shift["name"],
            shift["letter"],
            shift["colour"],
            start,
            end,
            members[key],
            [member.name for member in members[key] if member.row in leaders],
            any(not places.present(slot) for slot in tasks),
            sorted(levels, key=lambda level: bool(level.label)),
        )


def _level(places: Places, slot: Slot, key: str, gaps: Mapping[int, list[Minutes]]) -> Level:
    demand = slot.demand
    parts = (
        slot.target != key and slot.label(places.model.duties),
        team_label(demand.skill or demand.role, demand.grade),
    )
    level = Level(join_parts(filter(None, parts)), places.present(slot), demand.min or 0)
    counted = gaps.keys() & places.people([slot]) if gaps else ()
    if lost := [gap for row in counted for gap in gaps[row]]:
        left = (level.present - sum(a <= opens < b for a, b in lost) for opens, _closes in lost)
        fewest, minute = min(zip(left, (opens for opens, _closes in lost), strict=True))
        if fewest < level.needed:
            level.dip = fewest, dt.time(*divmod(minute % DAY_MINUTES, 60))
    return level
