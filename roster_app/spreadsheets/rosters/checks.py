"""Checking the people and codes of a roster against one another. Each finding is a doubt."""

from collections import Counter
from collections.abc import Collection, Iterator

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import weekday_run
from roster_app.spreadsheets.layout import Block, Layout
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions, RosterRow
from roster_app.spreadsheets.rosters.cells import CodeReader, entries_of, person_at
from roster_app.spreadsheets.rosters.plausibility import Flaw, flaws, is_no_name, worked
from roster_app.spreadsheets.rosters.unread import check_unread_cells
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.words import (
    codes_in,
    is_figure,
    likeness_to_a_code,
    likeness_to_a_name,
    plain,
    share,
)
from solver.i18n import N_, join_parts

_MOST_SMALL_DOUBTS, _MOST_ALIKE = 5, 2
_MOSTLY_BLANK = 0.65
_WRITTEN_OFF, _LEFT_BLANK = 0.15, 0.08
"""The shares of a person's days that show a habit of writing days off, and of leaving blanks."""


def check_roster(table: Table, layout: Layout, options: ReadOptions, parsed: ParsedSheet) -> None:
    """Add doubts to `parsed`: one about the whole, or else a few about what is not marked."""
    if flaw := _worst_flaw(layout, options, parsed):
        parsed.doubt(flaw.key, flaw.sentence, flaw.panel)
    earlier = set(parsed.doubts)
    _check_people(table, layout, options, parsed)
    check_unread_cells(table, layout, parsed)
    small = [key for key in parsed.doubts if key not in earlier]
    if flaw or len(small) > _MOST_SMALL_DOUBTS:
        first = [parsed.doubts.pop(key) for key in small][:1]
        if not flaw:
            sentence = ngettext(
                "The sheet may be misread as a whole, since %(count)s thing in it looks wrong. "
                "%(first)s",
                "The sheet may be misread as a whole, since %(count)s things in it look wrong. "
                "This is the first. %(first)s",
                len(small),
                first=first[0],
            )
            parsed.doubt(f"many:{len(small)}", sentence)
    parsed.notes += (
        _("%(cell)s: %(name)s has no shift at all.", cell=row.person.cell, name=row.person.label)
        for row in parsed.rows
        if not any(row.codes) and not options.is_nurse(row.person.name)
    )
    _check_colours(layout, parsed)
    if layout.cells == "shifts" and not layout.blank:
        _check_blanks(options, parsed)


def _worst_flaw(layout: Layout, options: ReadOptions, parsed: ParsedSheet) -> Flaw | None:
    """What is most unlike a roster, apart from what the user has settled."""
    marks = parsed.marks
    if marks.blocks and all(marks.marks_line(n) for block in layout.blocks for n in block.lines):
        return None
    settled = {"no names", "odd names"} if marks.name_columns() else set()
    settled |= {"duties", "odd names", "no rest", "varied"} if marks.cells else set()
    settled |= {"initials"} if layout.cells == "shifts" else set()
    found = flaws(parsed.rows, options.is_nurse)
    telling = [flaw for flaw in found if flaw.is_telling]
    # That the names are odd is said only if nothing more exact can be.
    if any(flaw.key in ("no names", "duties", "initials") for flaw in telling):
        settled.add("odd names")
    return next((flaw for flaw in telling if flaw.key not in settled), None)


def _check_blanks(options: ReadOptions, parsed: ParsedSheet) -> None:
    """Doubt blanks where most people's days off are written, or blanks avoid the weekend."""
    rows = [row.codes for row in parsed.rows if any(row.codes)]
    off = {code for code in parsed.first_cells if code and words.is_day_off(code)} - options.letters

    def is_usual(codes: Collection[str], least: float) -> bool:
        return share(share(code in codes for code in row) >= least for row in rows) >= 2 / 3

    def blanks(at_weekends: bool) -> float:
        days = [at for at, date in enumerate(parsed.dates) if (date.weekday() > 4) == at_weekends]
        return share(not row[at] for row in rows for at in days)

    is_a_shift = len(rows) * len(parsed.dates) > 150 and blanks(False) > 2 * blanks(True) + 0.05
    # A sheet of requests or locks has written days off too, but is mostly blank.
    has_blanks = len(rows) > 2 and is_usual([""], _LEFT_BLANK) and blanks(False) < _MOSTLY_BLANK
    if has_blanks and (is_usual(off, _WRITTEN_OFF) or is_a_shift):
        sentence = _(
            "Blank cells were taken for days off, but they may be a shift, since days off seem "
            "to be written out."
        )
        parsed.doubt("blank", sentence, "blank")


def _check_people(table: Table, layout: Layout, options: ReadOptions, parsed: ParsedSheet) -> None:
    marks = parsed.marks
    marked = {
        person_at(table, layout, block, line).cell
        for block in layout.blocks
        for line in block.lines
        if marks.marks_line(line)
    }
    rows = [row for row in parsed.rows if row.person.cell not in marked]
    found = list(_about_people(rows, layout, options, parsed))
    for block in layout.blocks if layout.cells == "shifts" else ():
        found += _about_lines(table, layout, block, options, marks)
    for sentence, count in Counter(sentence for sentence, _cell, _name in found).items():
        alike = [(cell, name) for its, cell, name in found if its == sentence]
        texts = {name: _(sentence, cell=cell, name=name[:60]) for cell, name in alike}
        if count > _MOST_ALIKE:
            first = next(iter(texts.values()))
            more = ngettext(
                "The same goes for %(count)s more line.",
                "The same goes for %(count)s more lines.",
                count - 1,
            )
            texts = {f"{count} lines": join_parts([first, more], " ")}
        for name, text in texts.items():
            parsed.doubt(f"{sentence}:{name}", text)


def _check_colours(layout: Layout, parsed: ParsedSheet) -> None:
    for colour, code in (layout.colours or {}).items() if parsed.marks.colours is None else ():
        if code in parsed.first_cells:
            sentence = _(
                "Cells without text in the colour of %(cell)s were read as the code “%(code)s”.",
                cell=parsed.first_cells[code],
                code=code,
            )
            parsed.doubt(f"colour:{colour}", sentence)


Finding = tuple[str, str, str]
"""The key of a sentence, and the cell and name that it is about."""


def _about_people(
    rows: list[RosterRow], layout: Layout, options: ReadOptions, parsed: ParsedSheet
) -> Iterator[Finding]:
    users = Counter(code for row in parsed.rows for code in set(worked(row.codes)))
    uses = Counter(row.person[:2] for row in parsed.rows)
    names = {plain(row.person.name): len(worked(row.codes)) for row in parsed.rows}
    has_figures = share(is_figure(code) for row in parsed.rows for code in worked(row.codes)) > 0.4
    for row in rows:
        (name, _number, cell), filled = row.person, worked(row.codes)
        if not has_figures and share(map(is_figure, filled)) == 1:
            yield (
                N_("%(cell)s: “%(name)s” was taken for a person, but has only numbers."),
                cell,
                name,
            )
        elif len(filled) > 4 and weekday_run(filled):
            yield (
                N_("%(cell)s: “%(name)s” was taken for a person, but has only weekdays."),
                cell,
                name,
            )
        elif uses[row.person[:2]] > 1:
            yield (
                N_("“%(name)s” has several lines, which were taken for different people."),
                cell,
                name,
            )
        elif options.is_nurse(name):
            continue
        elif is_no_name(name) or (layout.cells == "names" and _is_odd_name(name, names)):
            yield (
                N_("%(cell)s: “%(name)s” was taken for a person, but does not look like a name."),
                cell,
                name,
            )
        elif layout.cells == "shifts" and len(parsed.rows) > 2 and _is_unlike(filled, users):
            yield (
                N_(
                    "%(cell)s: “%(name)s” was taken for a person, but has cells unlike everyone "
                    "else's."
                ),
                cell,
                name,
            )


def _is_odd_name(name: str, shifts_by_name: dict[str, int]) -> bool:
    """Whether a name is unlike one, or a colleague's with more to it, as in "Ann Lee till noon"."""
    own = plain(name)
    has_a_colleague = shifts_by_name[own] <= 2 and any(
        phrase in shifts_by_name for phrase in words.phrases_in(name) - {own}
    )
    return has_a_colleague or (likeness_to_a_name(name) < 0.3 and not own.startswith("nurse "))


def _is_unlike(filled: list[str], users: Counter[str]) -> bool:
    def is_usual(code: str) -> bool:
        is_shared = users[code] > 1 or any(users[part] for part in codes_in(code) if part != code)
        return is_shared or words.is_absence(code) or likeness_to_a_code(code) == 2

    own = {code for code in filled if not words.is_absence(code)}
    is_one_code = len(own) == 1 and likeness_to_a_code(min(own))
    return bool(filled) and not is_one_code and share(map(is_usual, filled)) <= 1 / 3


def _about_lines(
    table: Table, layout: Layout, block: Block, options: ReadOptions, marks: Layout
) -> Iterator[Finding]:
    """Lines that were joined to another, and names without shifts where a heading might stand."""
    entries, cells = (
        entries_of(table, layout, block),
        CodeReader(table.lenient(), layout, block),
    )
    is_a_habit = share(len(entry) > 1 for entry in entries) >= 0.5 and len(entries) > 1
    for first, *more in entries:
        person = person_at(table, layout, block, first)
        own = cells.codes([first])
        for line in (line for line in more if not marks.marks_line(line) and not layout.line_parts):
            other, cell = cells.codes([line]), person_at(table, layout, block, line).cell
            both = [bool(worked([a])) for a, b in zip(own, other, strict=True) if worked([b])]
            is_merged = (line, layout.name_columns(block)[0]) in table.copies
            is_usual = is_merged or (is_a_habit and line - first <= len(more))
            if both and (not is_usual or (sum(both) > 2 and sum(both) > 0.6 * len(worked(own)))):
                yield (
                    N_("%(cell)s: this line was joined to the shifts of %(name)s."),
                    cell,
                    person.label,
                )
        is_bare = sum(map(bool, table.rows[first])) == 1 and not any(cells.codes([first, *more]))
        is_apart = first == entries[0][0] or not any(table.rows[first - 1])
        if (
            is_bare
            and len(layout.blocks) == 1
            and not marks.marks_line(first)
            and not options.is_nurse(person.name)
        ):
            sentence = N_(
                "%(cell)s: “%(name)s” has no shift at all, and was taken for a person rather than "
                "a heading."
            )
            yield from [(sentence, person.cell, person.label)] * (
                is_apart and len(layout.blocks) == 1
            )
