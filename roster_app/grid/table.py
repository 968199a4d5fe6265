"""The grid itself: its days, a row for each nurse, and a line of cover for each kind of demand."""

import datetime as dt
import functools
from collections import defaultdict
from typing import NamedTuple

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString

from roster_app.grid.fragments import Fragment
from roster_app.i18n import _
from roster_app.services.rosters.compiled_rules import Place
from roster_app.services.rosters.scored_roster import ScoredRoster
from solver.i18n import active_language, format_date, format_number, join_parts
from solver.scoring import Slot, count_present, who_is_on

EARLIER_DAYS = 3
_NO_LETTER, _ELSEWHERE = "×", "↗"


class Day(NamedTuple):
    date: dt.date
    classes: str
    holiday: str = ""

    @property
    def title(self) -> str:
        date = format_date(self.date, "MMMMEEEEd")
        return f"{date}: {self.holiday}" if self.holiday else date


class CellView(NamedTuple):
    """All that a cell shows. Few cells differ, so each kind is rendered once."""

    value: str
    letters: str
    spoken: str
    classes: str


class Absence(NamedTuple):
    """Why a nurse is not available on a day, or on part of it."""

    mark: str
    css_class: str
    words: str


class Cells(tuple[CellView, ...]):
    def __str__(self) -> SafeString:
        language = active_language()
        return SafeString("".join([_render_cell(cell, language) for cell in self]))


@functools.lru_cache(maxsize=4096)
def _against_target(done: float, target: float | None, language: str) -> str:
    return "/".join(format_number(number, 1) for number in (done, target) if number is not None)


@functools.lru_cache(maxsize=4096)
def _render_cell(cell: CellView, language: str) -> str:
    """On one line, or the template's indentation would be sent with every cell."""
    html = render_to_string("roster/cell.html", {"cell": cell})
    return " ".join(line.strip() for line in html.splitlines())


@functools.lru_cache(maxsize=4096)
def _statement_url(ward_id: int, post_id: int, day: dt.date) -> str:
    return f"{reverse('nurse_hours', args=[ward_id, post_id])}?day={day}"


class Table:
    def __init__(self, scored: ScoredRoster, changed: set[Place]) -> None:
        self.scored, self.language = scored, active_language()
        model = scored.model
        self.earlier = min(EARLIER_DAYS, max(len(context.history) for context in model.contexts))
        holidays = dict(
            scored.roster.ward.holidays.filter(date__in=scored.roster.dates).values_list(
                "date", "name"
            )
        )
        self.earlier_days = [
            Day(model.period.date(day), "earlier") for day in range(-self.earlier, 0)
        ]
        self.days = [
            self._day(day, holidays.get(model.period.date(day), "")) for day in model.period.days
        ]
        self.broken: set[Place] = set()
        self.costly: set[Place] = set()
        # An empty draft breaks nearly everything, so nothing in it is marked.
        marked = () if scored.is_empty else scored.score.violations
        for violation in marked:
            # A count over the whole row would mark every cell, and so point at none.
            if len(violation.dates) <= 7 and violation.rule != "requests":
                (self.broken if violation.hard else self.costly).update(scored.places(violation))
        self.breaking_rules = {name for v in marked if v.hard for name in v.nurses}
        # The cells that have each mark, its CSS class, and its words for a screen reader.
        self._marks = (
            (self.broken, "broken", _("breaks a rule")),
            (self.costly, "costly", ""),
            (changed, "changed", _("just changed")),
            (scored.locked, "locked", _("locked")),
        )
        self._duty = functools.cache(self._describe_duty)

    def rows(self) -> list[tuple[str, Fragment]]:
        """Each with the grade that it is grouped under."""
        return [
            (terms.grade.name, self._row(n)) for n, terms in enumerate(self.scored.compiled.terms)
        ]

    def cover(self) -> list[Fragment]:
        model, on_duty = self.scored.model, who_is_on(self.scored.grid)
        lines: dict[tuple[str, str, str], dict[int, Slot]] = defaultdict(dict)
        for slot in model.slots:
            demand = slot.demand
            lines[demand.target, demand.skill or demand.role or "", demand.grade or ""][
                slot.day
            ] = slot
        order = {name: position for position, name in enumerate(model.duties.shifts)}

        def cover_cell(slot: Slot | None) -> tuple[str, str]:
            if slot is None:
                return "", ""
            have, demand = count_present(on_duty[slot.day], slot.nurses, slot.duties), slot.demand
            if have < (demand.min or 0):
                mark = "short"
            elif demand.max is not None and have > demand.max:
                mark = "over"
            else:
                mark = "below-ideal" if have < slot.wanted else ""
            return (f"{have}/{demand.min or slot.wanted}" if have or slot.wanted else ""), mark

        return [
            Fragment(
                f"cover-{number}",
                "cover",
                shift=next(iter(slots.values())).label(model.duties),
                skill=join_parts(
                    filter(None, (skill, grade and _("%(grade)s or above", grade=grade)))
                ),
                earlier=self.earlier,
                days=[(*cover_cell(slots.get(d)), day.classes) for d, day in enumerate(self.days)],
            )
            for number, ((_target, skill, grade), slots) in enumerate(
                sorted(lines.items(), key=lambda line: (order.get(line[0][0], len(order)), line[0]))
            )
        ]

    def _day(self, day: int, holiday: str) -> Day:
        model, today = self.scored.model, self.scored.today
        weekday = model.period.weekday(day)
        marks = {
            "weekend": weekday in model.problem.weekend,
            "holiday": bool(holiday),
            "closed": model.period.date(day) in model.problem.closed,
            "today": day == today,
            "past": day < today,
            "divider": weekday == model.problem.week_starts or day == 0,
        }
        return Day(
            model.period.date(day),
            " ".join(name for name, holds in marks.items() if holds),
            holiday,
        )

    def _describe_duty(self, duty: int) -> CellView:
        compiled, duties = self.scored.compiled, self.scored.model.duties
        colour = compiled.colour(duty) + " split" * (len(duties.items[duty]) > 1)
        return CellView(
            compiled.letters(duty, roles=True),
            compiled.letters(duty).replace("+", " "),
            duties.describe(duty),
            colour,
        )

    def _row(self, index: int) -> Fragment:
        scored, nurse = self.scored, self.scored.compiled.nurses[index]
        history, totals = scored.model.contexts[index].history, scored.totals[index]
        return Fragment(
            f"nurse-{nurse.pk}",
            "row",
            nurse=nurse.pk,
            name=nurse.name,
            statement_url=_statement_url(nurse.ward_id, nurse.pk, scored.roster.start),
            breaks_rule=str(nurse.pk) in self.breaking_rules,
            earlier=[
                self._duty(history[day]) if -day <= len(history) else None
                for day in range(-self.earlier, 0)
            ],
            cells=Cells(
                self._cell((index, day), shown.classes) for day, shown in enumerate(self.days)
            ),
            shifts=_against_target(totals.shifts, totals.target_shifts, self.language),
            hours=_against_target(totals.hours, totals.target_hours, self.language),
            nights=str(totals.nights),
            weekends=str(totals.weekends),
        )

    def _absence(self, place: Place) -> Absence | None:
        compiled = self.scored.compiled
        if leave := compiled.leave.get(place):
            kind = compiled.leave_kind(place)
            mark, words = (kind.code, kind.name) if kind else (_NO_LETTER, _("away"))
            if leave.is_part_of_day:
                words = _(
                    "%(what)s, %(start)s–%(end)s", what=words, start=leave.start, end=leave.end
                )
            return Absence(mark, "part-leave" if leave.is_part_of_day else "leave", words)
        if place in compiled.elsewhere:
            return Absence(_ELSEWHERE, "leave", _("works elsewhere"))
        if place[1] in self.scored.model.contexts[place[0]].unemployed:
            return Absence("", "leave", _("not employed"))
        return None

    def _cell(self, place: Place, day_classes: str) -> CellView:
        scored, duty = self.scored, self.scored.grid[place[0]][place[1]]
        value, letters, spoken, colour = self._duty(duty)
        classes, said = [colour, day_classes], [spoken]
        if cell := scored.outdated.get(place):
            letters = scored.compiled.letters_of_cell(cell)
            classes.append("split")
            said.append(_("entered as %(letters)s, which is no longer possible", letters=letters))
        if away := self._absence(place):
            letters = letters or away.mark
            classes.append(away.css_class)
            said = [*said, away.words] if duty else [away.words]
        if requests := scored.compiled.requests.get(place):
            row = scored.grid[place[0]]
            met = not any(term.value_in(row) for _request, term in requests)
            classes.append("met" if met else "unmet")
            said += [
                _("asked: %(request)s (not met)", request=request.what)
                if term.value_in(row)
                else _("asked: %(request)s (met)", request=request.what)
                for request, term in requests
            ]
        for places, mark, words in self._marks:
            if place in places:
                classes.append(mark)
                said.append(words)
        if note := scored.notes.get(place):
            classes.append("noted")
            said.append(_("note: %(note)s", note=note))
        return CellView(value, letters, ", ".join(filter(None, said)), " ".join(classes))
