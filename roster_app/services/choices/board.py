"""Everyone's choices for one roster, as rows that the engine can count and judge."""

import datetime as dt
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from roster_app.models import Choice, Nurse, Rounds, ShiftType
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.explain import Places, Tally


class Level(NamedTuple):
    chosen: int
    needed: int
    is_short: bool


class Board:
    def __init__(self, rounds: Rounds) -> None:
        self.rounds, self.roster = rounds, rounds.roster
        self.scored = ScoredRoster(self.roster, has_past=False)
        self.model, self.compiled = self.scored.model, self.scored.compiled
        self.posts = [post for post in self.compiled.nurses if not post.is_guest]
        self._stored = {choice.nurse_id: choice for choice in rounds.choices.all()}

    def choice_of(self, post: Nurse) -> Choice:
        """The post's choice, which is unsaved until something is chosen."""
        return self._stored.get(post.pk) or Choice(rounds=self.rounds, nurse=post)

    def fixed(self, nurse: int) -> dict[int, int]:
        """The duty on each day that is not the nurse's to choose: away, elsewhere or locked."""
        context, scored = self.model.contexts[nurse], self.scored
        days = self.model.period.days
        is_guest = self.compiled.nurses[nurse].is_guest
        locked = {d: scored.grid[nurse][d] for d in days if is_guest or (nurse, d) in scored.locked}
        return {day: 0 for day in days if day in context.away or day in context.elsewhere} | locked

    def row(self, nurse: int, days: Mapping[str, str]) -> list[int | None]:
        """A nurse's duties by these choices, with None where there is none."""
        fixed, keys = self.fixed(nurse), (days.get(str(date)) for date in self.roster.dates)
        return [fixed.get(day, self.duty(nurse, key)) for day, key in enumerate(keys)]

    def duty(self, nurse: int, key: str | None) -> int | None:
        if key and key in self.compiled.shifts:
            return self.compiled.stored_duty(nurse, key)
        return 0 if key == "" else None

    def shifts_for(self, nurse: int) -> list[ShiftType]:
        """The shifts that a nurse can choose: those that they may work and are ever needed."""
        duties, likely = self.model.duties, set().union(*self.model.staff.likely[nurse])
        keys = {key for duty in likely for key in duties.duty(duty).shifts}
        return [shift for key, shift in self.compiled.shifts.items() if key in keys]

    @cached_property
    def tally(self) -> Tally:
        return self._tally({pk: choice.days for pk, choice in self._stored.items()})

    @cached_property
    def first_tally(self) -> Tally:
        """The rows as the first round left them."""
        return self._tally({pk: choice.first_days for pk, choice in self._stored.items()})

    def _tally(self, days: Mapping[int, Mapping[str, str]]) -> Tally:
        rows = (self.row(n, days.get(post.pk, {})) for n, post in enumerate(self.compiled.nurses))
        return Tally(self.model, [[duty or 0 for duty in row] for row in rows])

    @property
    def answered(self) -> list[Nurse]:
        return [post for post in self.posts if self.choice_of(post).days]

    @property
    def silent(self) -> list[Nurse]:
        return [post for post in self.posts if not self.choice_of(post).days]

    @cached_property
    def cover(self) -> list[tuple[ShiftType, list[Level]]]:
        """Each shift that is ever needed, with how many have chosen it on each day."""
        grid, places, lines = self.tally.grid, Places(self.model, self.tally.grid), []
        for key, shift in self.compiled.shifts.items():
            duties = self.model.duties.named(key)
            levels = [
                Level(
                    sum(
                        row[day] in duties and not context.terms_on(day).supernumerary
                        for row, context in zip(grid, self.model.contexts, strict=True)
                    ),
                    places.needed_for(day, key),
                    self.tally.is_short(day, key),
                )
                for day in self.model.period.days
            ]
            lines += [(shift, levels)] * any(level.needed for level in levels)
        return lines

    @property
    def short_shifts(self) -> int:
        return sum(level.is_short for _shift, levels in self.cover for level in levels)

    def table(self) -> list[tuple[Nurse, Choice, list[tuple[dt.date, str, str]]]]:
        """Every row, for the head nurse: each day's date, colour and letters."""
        table = []
        for post in self.posts:
            choice, nurse = self.choice_of(post), self.compiled.position[post.pk]
            cells = [
                (date, "", "")
                if duty is None
                else (date, self.compiled.colour(duty), self.compiled.letters(duty) or "·")
                for date, duty in zip(self.roster.dates, self.row(nurse, choice.days), strict=True)
            ]
            table.append((post, choice, cells))
        return table
