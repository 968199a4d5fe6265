"""A roster that is only read: for nurses, for comparing and for printing."""

import datetime as dt
import functools
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from roster_app.grid.cover import Figure, Line, demand_by_shift, lines_of
from roster_app.grid.roles import role_marks
from roster_app.i18n import _
from roster_app.models import Roster
from roster_app.services.cover.past import stored_days
from roster_app.services.facts.differences import Difference, differences
from roster_app.services.facts.published import Assignment
from roster_app.services.facts.snapshots import SnapshotNurse
from roster_app.services.facts.timeline import days_elsewhere
from roster_app.services.publishing.roster_views import RosterView
from solver.i18n import active_language, format_time
from solver.problem import WEEKDAYS, Duty


class ReadOnlyCell(NamedTuple):
    letters: str
    classes: str
    was: str | None = None
    """The cell's text in the version that it is compared with, where that differs."""
    roles: tuple[tuple[str, str | None], ...] = ()
    """Each shift's letter and role, on a ward with split duties, if any shift has a role."""
    role: str = ""
    """The mark of the shift's role, on a ward without split duties."""
    is_away: bool = False
    is_elsewhere: bool = False


class Row(NamedTuple):
    nurse: SnapshotNurse
    grade: str
    cells: list[ReadOnlyCell]
    shifts: int
    hours: float
    is_own: bool

    @property
    def cells_html(self) -> SafeString:
        language = active_language()
        return SafeString("".join([_render_cell(cell, language) for cell in self.cells]))


@functools.lru_cache(4096)
def _render_cell(cell: ReadOnlyCell, language: str) -> str:
    """Render a cell. It is cached, as a thousand cells have few different looks in a language."""
    return render_to_string("read_only/cell.html", cell._asdict()).strip()


class ReadOnlyGrid:
    """A version or a draft as a table. It shows who is away, and knows nothing of why."""

    def __init__(
        self, view: RosterView, *, own: Container[int] = (), against: RosterView | None = None
    ) -> None:
        """`own` are the ids of the reader's posts. `against` is a version to show changes from."""
        self.snapshot, self.published, self.own = view.snapshot, view.published, own
        self.roster, self.staffing = view.roster, view.staffing
        duties = self.published.duties | (against.published.duties if against else set())
        roles = {role for duty in duties for _key, role in duty if role}
        self.role_marks = (
            {} if self.snapshot["split_duties"] else role_marks(roles, self.staffing.in_charge)
        )
        self.shifts = self.published.shifts
        holidays = sorted(self.snapshot["holidays"].items())
        self.holidays = {dt.date.fromisoformat(date): name for date, name in holidays}
        self.days = [(date, self._day_classes(date)) for date in self.published.dates]
        self.differences = differences(against.snapshot, self.snapshot) if against else []
        self._changed = {(found.nurse["id"], found.date): found for found in self.differences}
        self._elsewhere = days_elsewhere(view.roster)
        self._posts = {post.pk: (row, post) for row, post in enumerate(self.staffing.posts)}
        nurses = (against.published.nurses if against else {}) | self.published.nurses
        listed = [*self.published.nurses, *(pk for pk in nurses if pk not in self.published.nurses)]
        grades = self.staffing.model.problem.grades
        self.rows = sorted(
            (self._row(nurses[pk]) for pk in listed),
            key=lambda row: -grades.index(row.grade) if row.grade else 1,
        )
        self.has_elsewhere = any(cell.is_elsewhere for row in self.rows for cell in row.cells)

    @functools.cached_property
    def cover(self) -> list[tuple[Line, list[tuple[Figure, str]]]]:
        """Each line of cover, with its figures and their classes. Stars show who is in charge."""
        places = self.staffing.places
        lines = [line for own in demand_by_shift(places.model) for line in lines_of(own, places)]
        # A day that met the demand of its time is not marked short by a later demand.
        past = stored_days(Roster.objects.filter(pk=self.roster.pk)).get(self.roster.pk, [])
        met = {
            d for d, day in enumerate(past) if not day.missing and day.needed != places.needed(d)
        }
        return [
            (
                line,
                [
                    (Figure(figure.have) if day in met else figure, self.days[day][1])
                    for day, figure in enumerate(line.figures)
                ],
            )
            for line in lines or self._head_counts()
            if not line.is_task
        ]

    def _head_counts(self) -> Iterator[Line]:
        """A line that counts the people on each shift, for a ward without demand."""
        for key in self.published.keys:
            teams = (self.staffing.teams_on(date) for date in self.published.dates)
            members = (
                [m for team in own if team.key == key for m in team.members] for own in teams
            )
            figures = [Figure(sum(not m.is_supernumerary for m in own)) for own in members]
            yield Line(self.snapshot["shifts"][key]["name"], "", False, figures)

    def _day_classes(self, date: dt.date) -> str:
        ward = self.roster.ward
        marks = {
            "weekend": WEEKDAYS[date.weekday()] in self.snapshot["weekend"],
            "holiday": date in self.holidays,
            "today": date == ward.today,
            "divider": date == ward.start_of_week(date),
        }
        return " ".join(name for name, holds in marks.items() if holds)

    def _row(self, nurse: SnapshotNurse) -> Row:
        (row, post), cells, worked = self._posts.get(nurse["id"], (0, None)), [], []
        for day, (date, marks) in enumerate(self.days):
            worked += (shifts := self.published.assignments_on(nurse["id"], day))
            classes = f"{marks} {shifts[0].shift['colour'] if shifts else 'off'}"
            if found := self._changed.get((nurse["id"], date)):
                was, letters = _contrasted(found, self.role_marks)
                cells.append(ReadOnlyCell(letters, classes, was))
            elif shifts:
                cells.append(self._worked_cell(shifts, classes))
            elif post and not post.is_guest and post.holds_on(date):
                is_away = self.staffing.attendance.is_away(post, date)
                is_elsewhere = (post.person_id, date) in self._elsewhere
                cells.append(ReadOnlyCell("", classes, is_away=is_away, is_elsewhere=is_elsewhere))
            else:
                cells.append(ReadOnlyCell("", classes))
        grade = self.staffing.model.problem.nurses[row].grade if post else None
        hours = sum(shift.paid_hours for shift in worked)
        return Row(nurse, grade or "", cells, len(worked), hours, nurse["id"] in self.own)

    def _worked_cell(self, shifts: list[Assignment], classes: str) -> ReadOnlyCell:
        duty = Duty.of((shift.shift["letter"], shift.role) for shift in shifts)
        letters = str(duty.without_roles())
        if self.snapshot["split_duties"] and duty != duty.without_roles():
            return ReadOnlyCell(letters, classes, roles=duty)
        return ReadOnlyCell(letters, classes, role=self.role_marks.get(shifts[0].role or "", ""))


def _contrasted(found: Difference, marks: dict[str, str]) -> tuple[str, str]:
    """A changed cell's text before and after: its letters, or else its roles, times or hours."""
    ways: tuple[Callable[[Assignment], str], ...] = (
        lambda a: a.shift["letter"],
        lambda a: a.shift["letter"] + (marks.get(a.role, f"/{a.role}") if a.role else ""),
        lambda a: f"{format_time(a.start.time())}–{format_time(a.end.time())}",
        lambda a: _("%(hours)s h", hours=a.shift["paid_hours"]),
    )
    pairs = [("+".join(map(say, found.before)), "+".join(map(say, found.after))) for say in ways]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])
