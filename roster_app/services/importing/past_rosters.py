"""Storing the rosters that a ward was learnt from, and what their codes were said to mean."""

import re
from collections.abc import Collection

from roster_app.i18n import _
from roster_app.models import LeaveKind, Roster, User, Ward
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.importing.base import ImportContext
from roster_app.services.importing.names import NurseIndex
from roster_app.services.importing.prompts import LEAVE_OUT, Prompts, Topic
from roster_app.services.importing.rosters import RosterImporter
from roster_app.spreadsheets.learning.codes import ABSENCES, Code
from roster_app.spreadsheets.learning.history import History, Line
from roster_app.spreadsheets.learning.past import Past
from roster_app.spreadsheets.learning.people import nurse_id
from roster_app.spreadsheets.parsed import ParsedSheet, RosterRow, SheetPerson
from solver.i18n import format_date_range

_USUAL_KINDS = {"leave": "AL", "sick": "SL", "unavailable": "UN"}
"""The codes of the kinds of leave that every new ward has."""


def store_past_rosters(
    past: Past, history: History, people: Collection[str], prompts: Prompts, user: User
) -> Roster:
    """Store the sheets as history, or as drafts if they lie ahead, and return the last roster.

    `people` are the ids of those who were taken on. `prompts` belong to the new ward.
    """
    ward = prompts.ward
    assert ward
    kinds = {
        code.text: _leave_kind(ward, code)
        for code in history.codes.values()
        if code.kind in ABSENCES
    }
    _keep_meanings(ward, history, kinds, prompts)
    lines = [line for line in history.lines if nurse_id(line) in people]
    rosters, end = [], 0
    for sheet in past.sheets:
        first, last = ((sheet.dates[at] - past.dates[0]).days for at in (0, -1))
        if days := range(max(first, end), last + 1):
            rows = [
                _row(line, days, history, kinds)
                for line in lines
                if any(line.row.codes[d] is not None for d in days)
            ]
            parsed = ParsedSheet(kind="roster", dates=[past.dates[day] for day in days], rows=rows)
            rosters += [_store(ward, parsed, user)] if rows else []
            end = days.stop
    return rosters[-1]


def _leave_kind(ward: Ward, code: Code) -> LeaveKind:
    """Find or make a code's kind of leave. Paid leave keeps its code, if that is short and free."""
    is_free = (
        re.fullmatch(r"\w{1,3}", code.text) and not ward.leave_kinds.filter(code=code.text).exists()
    )
    is_named_anew = not ward.leave_kinds.filter(name__iexact=code.name).exists()
    if code.kind == "leave" and is_free and is_named_anew:
        return ward.leave_kinds.create(code=code.text, name=code.name or code.text)
    return ward.leave_kinds.get(code=_USUAL_KINDS[code.kind])


def _keep_meanings(
    ward: Ward, history: History, kinds: dict[str, LeaveKind], prompts: Prompts
) -> None:
    """Remember what the codes mean, as the answers that the next import would ask for."""
    shifts = dict(ward.shifts.values_list("letter", "pk"))
    for text in history.codes:
        code = history.meaning(text)
        if shift := history.shift_of.get(code.text):
            answer = f"on:{shifts[shift.id]}"
        elif kind := kinds.get(code.text):
            answer = f"leave:{kind.pk}"
        else:
            answer = "off" if code.kind == "off" else LEAVE_OUT
        prompts.keep(Topic.CODES, answer, subject=text)


def _row(line: Line, days: range, history: History, kinds: dict[str, LeaveKind]) -> RosterRow:
    """A person's row in the names and letters that the ward now has, so that nothing is asked."""

    def code(day: int) -> str:
        kind = kinds.get(history.meaning(line.row.codes[day] or "").text)
        return "+".join(shift.id for shift in line.duties[day]) or (
            kind.name.upper() if kind else ""
        )

    person = SheetPerson(line.name, line.row.person.number[:100], line.row.person.cell)
    return RosterRow(person, [code(day) for day in days])


def _store(ward: Ward, parsed: ParsedSheet, user: User) -> Roster:
    parsed.first_cells = {code: row.person.cell for row in parsed.rows for code in row.codes}
    try:
        importer = _importer(ward, parsed, "history")
    except Refused:  # Some of its days have not begun.
        importer = _importer(ward, parsed, "draft")
    with audited_change(ward, user) as log_entries:
        importer.store(user)
        dates = format_date_range(parsed.dates[0], parsed.dates[-1], "yMMMd")
        log_entries.append(_("Imported the roster for %(period)s", period=dates))
    return importer.rosters[-1]


def _importer(ward: Ward, parsed: ParsedSheet, use: str) -> RosterImporter:
    prompts = Prompts(ward, {Prompts.field(Topic.USE, ""): use})
    importer = RosterImporter(ImportContext(ward, parsed, prompts, NurseIndex(ward)))
    if still_open := prompts.open_questions:
        raise Refused(_("This is unclear in the past rosters: %(what)s", what=still_open[0].label))
    return importer
