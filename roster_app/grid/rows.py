"""The grid's row for each nurse: the cells with their marks, and the totals."""

import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django.urls import reverse
from django.utils.safestring import SafeString

from roster_app.grid.fragments import Fragment, on_one_line
from roster_app.grid.frame import Frame
from roster_app.i18n import _
from roster_app.services.problems.compiled_rules import Place
from roster_app.services.problems.scored_roster import ScoredRoster, Totals
from roster_app.services.problems.summary import hours_off
from solver.i18n import active_language, format_number
from solver.scoring import Violation

_NO_LETTER, _ELSEWHERE = "×", "↗"
_MOST_DAYS_MARKED = 7


class CellView(NamedTuple):
    """All that a cell shows. Few cells differ, so each kind is rendered once."""

    value: str
    letters: str
    spoken: str
    classes: str
    role: str = ""


class Mark(NamedTuple):
    css_class: str
    words: str
    """The mark in words, for a screen reader and the line that describes the cursor's cell."""
    letters: str = ""
    """The letters that the mark shows in the cell, if any."""


class RowState(NamedTuple):
    """All that can change about a row while the rules stay the same."""

    duties: list[int]
    marks: dict[int, list[Mark]]
    totals: Totals
    breaks_rule: bool
    is_far: bool


class Cells(tuple[CellView, ...]):
    def __str__(self) -> SafeString:
        language = active_language()
        return SafeString("".join([_render_cell(cell, language) for cell in self]))


@functools.lru_cache(maxsize=4096)
def _number(number: float | None, language: str) -> str:
    return "" if number is None else format_number(number, 1)


@functools.lru_cache(maxsize=4096)
def _render_cell(cell: CellView, language: str) -> str:
    return on_one_line("cell", {"cell": cell})


@functools.lru_cache(maxsize=4096)
def _statement_url(ward_id: int, post_id: int, day: dt.date) -> str:
    return f"{reverse('nurse_hours', args=[ward_id, post_id])}?day={day}"


def _points_at_cells(violation: Violation) -> bool:
    """Whether to mark a violation's cells. A count over the whole row would mark too many."""
    dates = violation.dates
    if not dates or len(dates) > _MOST_DAYS_MARKED or violation.rule in ("requests", "fair_share"):
        return False
    return bool(violation.hard) or (max(dates) - min(dates)).days < _MOST_DAYS_MARKED


def _signed(hours: float | None, language: str) -> str:
    """Format hours with their sign. Empty for less than an hour."""
    if hours is None or abs(hours) < 1:
        return ""
    return ("+" if hours > 0 else "−") + _number(abs(hours), language)


class Rows:
    def __init__(
        self, scored: ScoredRoster, frame: Frame, changed: set[Place], far: Mapping[int, float]
    ) -> None:
        self.scored, self.frame, self.far, self.language = scored, frame, far, active_language()
        # An empty draft breaks nearly everything, so nothing in it is marked.
        violations = () if scored.is_empty else scored.score.violations
        self.breaking_rules = {name for v in violations if v.hard for name in v.nurses}
        broken: set[Place] = set()
        costly: set[Place] = set()
        for violation in filter(_points_at_cells, violations):
            (broken if violation.hard else costly).update(scored.places(violation))
        self._marks: dict[int, dict[int, list[Mark]]] = defaultdict(dict)
        for place, duty in scored.outdated.items():
            letters = " ".join(scored.compiled.lettered(duty).shifts)
            words = _("entered as %(letters)s, which is no longer possible", letters=letters)
            self._mark([place], Mark("split", words, letters))
        self._mark(broken, Mark("broken", _("breaks a rule")))
        self._mark(costly, Mark("costly", ""))
        self._mark(changed, Mark("changed", _("just changed")))
        self._mark(scored.locked, Mark("locked", _("locked")))
        for place, note in scored.notes.items():
            self._mark([place], Mark("noted", _("note: %(note)s", note=note)))
        self._duty = functools.cache(self._describe_duty)

    def by_grade(self) -> list[tuple[str, Fragment]]:
        """Each row with the grade that it is grouped under."""
        terms = self.scored.compiled.terms
        return [(own.grade.name, self._row(nurse)) for nurse, own in enumerate(terms)]

    def _mark(self, places: Iterable[Place], mark: Mark) -> None:
        for nurse, day in places:
            self._marks[nurse].setdefault(day, []).append(mark)

    def _row(self, index: int) -> Fragment:
        """Get a nurse's row from the cache if it is unchanged, as most are after an edit."""
        scored = self.scored
        state = RowState(
            duties=list(scored.grid[index]),
            marks=self._marks[index],
            totals=scored.totals[index],
            breaks_rule=str(scored.compiled.nurses[index].pk) in self.breaking_rules,
            is_far=index in self.far,
        )
        return self.frame.rows.get(index, state, lambda: self._make_row(index, state))

    def _make_row(self, index: int, state: RowState) -> Fragment:
        scored, nurse, totals = self.scored, self.scored.compiled.nurses[index], state.totals
        history, off = scored.model.contexts[index].history, hours_off(totals)
        share = scored.compiled.shares[index]
        return Fragment(
            f"nurse-{nurse.pk}",
            "row",
            nurse=nurse.pk,
            name=nurse.name,
            share=_("%(percent)s%%", percent=round(100 * share)) if share not in (0, 1) else "",
            statement_url=_statement_url(nurse.ward_id, nurse.pk, scored.roster.start),
            breaks_rule=state.breaks_rule,
            is_far=state.is_far,
            earlier=[
                self._duty(history[day]).letters if -day <= len(history) else ""
                for day in range(-len(self.frame.earlier_days), 0)
            ],
            cells=Cells(
                self._cell((index, day), shown.classes, state.marks.get(day, []))
                for day, shown in enumerate(self.frame.days)
            ),
            with_shifts=self.frame.has_target_shifts,
            shifts="/".join(str(n) for n in (totals.shifts, totals.target_shifts) if n is not None),
            hours=_number(totals.hours, self.language),
            target_hours=_number(totals.target_hours, self.language),
            hours_off=_signed(off, self.language),
            order=str(totals.hours if off is None else off),
            nights=str(totals.nights),
            weekends=str(totals.weekends),
        )

    def _describe_duty(self, duty: int) -> CellView:
        compiled, duties = self.scored.compiled, self.scored.model.duties
        parts = duties.items[duty]
        return CellView(
            compiled.letters(duty, roles=True),
            " ".join(compiled.lettered(duties.duty(duty)).shifts),
            duties.describe(duty),
            compiled.colour(duty) + " split" * (len(parts) > 1),
            "".join(self.frame.role_marks.get(part.role or "", "") for part in parts),
        )

    def _absence(self, place: Place) -> Mark | None:
        """Why a nurse is not available on a day, or on part of it."""
        compiled = self.scored.compiled
        if leave := compiled.leave.get(place):
            kind = compiled.leave_kind(place)
            letters, words = (kind.code, kind.name) if kind else (_NO_LETTER, _("away"))
            if leave.is_part_of_day:
                words = _(
                    "%(what)s, %(start)s–%(end)s", what=words, start=leave.start, end=leave.end
                )
            return Mark("part-leave" if leave.is_part_of_day else "leave", words, letters)
        if place in compiled.elsewhere:
            return Mark("leave", _("works elsewhere"), _ELSEWHERE)
        if place[1] in self.scored.model.contexts[place[0]].unemployed:
            return Mark("leave", _("not employed"))
        return None

    def _cell(self, place: Place, day_classes: str, marks: list[Mark]) -> CellView:
        row = self.scored.grid[place[0]]
        value, letters, spoken, colour, role = self._duty(row[place[1]])
        classes, said = [colour, day_classes], [spoken]
        if away := self._absence(place):
            letters = letters or away.letters
            classes.append(away.css_class)
            said = [*said, away.words] if row[place[1]] else [away.words]
        if requests := self.scored.compiled.requests.get(place):
            met = not any(term.value_in(row) for _request, term in requests)
            classes.append("met" if met else "unmet")
            said += [
                _("asked: %(request)s (not met)", request=request.what)
                if term.value_in(row)
                else _("asked: %(request)s (met)", request=request.what)
                for request, term in requests
            ]
        for mark in marks:
            letters = mark.letters or letters
            classes.append(mark.css_class)
            said.append(mark.words)
        return CellView(value, letters, ", ".join(filter(None, said)), " ".join(classes), role)
