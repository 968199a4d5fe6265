"""Putting a pasted list into the staff table, where it is looked over before it is saved."""

from collections.abc import Sequence
from typing import NamedTuple

from roster_app.forms.staff_table.cells import Cells, arrangements_cell
from roster_app.forms.staff_table.grades import MOST_NEW_GRADES, insert_by_title, offered_grades
from roster_app.forms.staff_table.row import Row
from roster_app.forms.staff_table.table import StaffTable
from roster_app.i18n import _, ngettext
from roster_app.services.hours.contracts import weekly_hours
from roster_app.services.importing.names import name_key
from roster_app.services.staff.arrangements import OFFICE, Choice, Kind
from roster_app.spreadsheets.lists.pasted import PastedList, PastedPerson
from solver.i18n import format_list
from solver.problem import MAX_NURSES, WEEKDAYS

_MOST_LINES, _MOST_LETTERS = 2 * MAX_NURSES, 400 * MAX_NURSES


class Preview(NamedTuple):
    new: int
    changed: int
    same: int
    doubtful: int
    skipped: Sequence[str]
    unused_columns: Sequence[str]
    full_time_hours: float | None
    """The weekly hours of full time, where the list gave hours."""


def paste_into(table: StaffTable, text: str) -> Preview | None:
    """Update the rows of people in the list, and add the others. None if the list is unusable."""
    if len(text) > _MOST_LETTERS or text.count("\n") > _MOST_LINES:
        table.errors.append(
            ngettext(
                "The list is too long: a ward has at most %(count)s nurse.",
                "The list is too long: a ward has at most %(count)s nurses.",
                MAX_NURSES,
            )
        )
        return None
    held = {row.cells["grade"] for row in table.rows}
    known = [grade for grade in table.grades if grade.pk or grade.name in held]
    reader = table.reader
    pasted = PastedList(
        [grade.name for grade in known],
        list(reader.skill_names),
        [contract.name for contract in reader.contracts],
        reader.in_charge,
        weekly_hours(table.ward),
    )
    pasted.read(text)
    matches = _match(pasted.people, table.rows)
    new_grades = pasted.grades[len(known) :]
    if not pasted.people:
        table.errors.append(_("No name was found. Type or paste one person to a line."))
    elif len(new_grades) > MOST_NEW_GRADES:
        table.errors.append(
            _("Nearly everyone would have a grade of their own. Check the list's headings.")
        )
    if table.errors or not table.has_room_for(matches.count(None)):
        return None
    for name in new_grades:
        insert_by_title(known, name)
    table.grades[:] = known or offered_grades(None)
    return _fill(table, pasted, matches)


def _match(people: Sequence[PastedPerson], rows: Sequence[Row]) -> list[Row | None]:
    """Each person's row: by staff number, or else by a unique name if numbers do not differ."""
    by_number = {row.cells["number"].casefold().lstrip("0"): row for row in rows}
    by_name: dict[str, Row | None] = {}
    for row in rows:
        key = name_key(row.cells["name"])
        by_name[key] = None if key in by_name else row
    matches: list[Row | None] = []
    taken: set[str] = set()
    for person in people:
        number, named = person.number.casefold().lstrip("0"), by_name.get(name_key(person.name))
        found = by_number.get(number) if number else None
        if not found and named and person.name and not (number and named.cells["number"]):
            found = named
        matches.append(found if found and found.key not in taken else None)
        taken |= {found.key} if found else set()
    return matches


def _fill(table: StaffTable, pasted: PastedList, matches: Sequence[Row | None]) -> Preview:
    blank, changed, doubtful = table.blank_row.cells, 0, 0
    has_grades = any(person.grade for person in pasted.people)
    names = {name_key(row.cells["name"]) for row in table.rows}
    for person, match in zip(pasted.people, matches, strict=True):
        row = match or table.append_row(dict(blank))
        before = dict(row.cells)
        row.cells |= _cells(table, person, row)
        changed += bool(match) and row.cells != before
        if person.is_supernumerary and not row.post:
            row.make_supernumerary()
        elif person.is_supernumerary:
            row.notes.append(_("The list says supernumerary. Set that on the person's own page."))
        if person.unused:
            row.notes.append(
                _(
                    "Not understood, and left out: %(words)s. The line was “%(line)s”.",
                    words=format_list(_("“%(text)s”", text=text) for text in person.unused),
                    line=person.line,
                )
            )
        if match and person.name and name_key(person.name) != name_key(row.cells["name"]):
            row.notes.append(_("The list calls this staff number %(name)s.", name=person.name))
        if not match:
            if has_grades and not person.grade:
                row.notes.append(_("The line gives no grade. Check this one."))
            if not person.name:
                row.notes.append(_("No name was found in “%(line)s”.", line=person.line))
            elif name_key(person.name) in names:
                row.notes.append(_("This name is in the table twice."))
            names |= {name_key(person.name)}
        doubtful += bool(row.notes)
    new = matches.count(None)
    same = len(matches) - new - changed
    skipped, columns = (
        [_("“%(text)s”", text=text[:60]) for text in texts]
        for texts in (pasted.skipped, pasted.unused_columns)
    )
    hours = pasted.weekly_hours if pasted.has_hours else None
    return Preview(new, changed, same, doubtful, skipped, columns, hours)


def _cells(table: StaffTable, person: PastedPerson, row: Row) -> Cells:
    """The cells that a line adds to its row. It removes no name, number, skill or arrangement."""
    held = row.cells
    cells = {
        "name": held["name"] or " ".join(person.name.split()),
        "number": held["number"] or person.number,
        "skills": "|".join(sorted({*held["skills"].split("|"), *person.skills} - {""})),
        "email": person.email,
    }
    if not row.is_second_post:
        contracts = {name: pk for pk, name in table.contract_names.items()}
        cells["grade"], cells["contract"] = person.grade, contracts.get(person.contract, "")
        cells["share"] = f"{100 * person.share:g}" if person.share else ""
    choices = [_arrangement(table, Kind(kind), person.share or 1) for kind in person.arrangements]
    if weekdays := tuple(WEEKDAYS[day] for day in sorted(person.never_on)):
        start = table.arrangements_start
        choices.append(Choice(kind=Kind.NEVER_ON, weekdays=weekdays, first_day=start))
    if not table.may_arrange:
        person.unused += (str(choice.kind.label) for choice in choices)
    elif not held["arrangements"]:
        cells["arrangements"] = arrangements_cell(choices)
    return {name: text for name, text in cells.items() if text}


def _arrangement(table: StaffTable, kind: Kind, share: float) -> Choice:
    if kind != Kind.OFFICE_HOURS:
        return Choice(kind=kind, first_day=table.arrangements_start)
    days = [day for day in WEEKDAYS if day not in table.ward.weekend]
    return Choice(
        kind=kind,
        weekdays=tuple(days[: max(1, round(len(days) * share))]),
        pattern=(OFFICE,),
        first_day=table.arrangements_start,
    )
