"""Checking the people and codes of a roster against one another. Each finding is a doubt."""

from collections import Counter
from collections.abc import Iterator

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.calendar_words import weekday_run
from roster_app.spreadsheets.dates import names_a_month
from roster_app.spreadsheets.layout import Block, Layout
from roster_app.spreadsheets.parsed import ParsedSheet, ReadOptions, RosterRow
from roster_app.spreadsheets.rosters.cells import CodeReader, entries_of, person_at
from roster_app.spreadsheets.table import Table
from roster_app.spreadsheets.times import time_of
from roster_app.spreadsheets.words import (
    codes_in,
    is_a,
    is_figure,
    likeness_to_a_code,
    likeness_to_a_name,
    plain,
    share,
)
from solver.i18n import N_, format_list

_EXAMPLES = 3
_MOST_ABOUT_PEOPLE = 20


def _filled(codes: list[str]) -> list[str]:
    return [code for code in codes if code not in words.OFF]


def _is_no_name(text: str) -> bool:
    kinds = (words.SECTION, words.TOTALS, words.UNFILLED)
    is_other = words.is_duty(text) or names_a_month(text) or any(is_a(k, text) for k in kinds)
    # "Nurse 1" is how names are hidden.
    return (is_other and not plain(text).startswith("nurse ")) or len(text.split()) > 6


def check_roster(table: Table, layout: Layout, options: ReadOptions, parsed: ParsedSheet) -> None:
    """Add a doubt to `parsed` for each odd finding, except about what the user has marked."""
    marks = parsed.marks
    marked = {
        person_at(table, layout, block, line).cell
        for block in layout.blocks
        for line in block.lines
        if marks.marks_line(line)
    }
    is_marked = len(marked) >= len(parsed.rows) and bool(marks.blocks)
    are_known = share(options.is_nurse(row.person.name) for row in parsed.rows) > 0.5
    whole = [] if is_marked else list(_about_the_whole(parsed, are_known=are_known))
    for key, sentence in whole:
        parsed.doubt(key, sentence)
    rows = [row for row in parsed.rows if row.person.cell not in marked]
    about_people = [] if whole else list(_about_people(rows, layout, options, parsed))
    if layout.cells == "shifts":
        for block in layout.blocks:
            about_people += _about_lines(table, layout, block, options, marks)
    for sentence, cell, name in about_people[:_MOST_ABOUT_PEOPLE]:
        parsed.doubt(f"{sentence}:{name}", _(sentence, cell=cell, name=name[:60]))
    parsed.notes += (
        _("%(cell)s: %(name)s has no shift at all.", cell=row.person.cell, name=row.person.label)
        for row in parsed.rows
        if not any(row.codes) and not options.is_nurse(row.person.name)
    )
    if marks.colours is None:
        for colour, code in (layout.colours or {}).items():
            if code in parsed.first_cells:
                sentence = _(
                    "Cells without text in the colour of %(cell)s were read as the code "
                    "“%(code)s”.",
                    cell=parsed.first_cells[code],
                    code=code,
                )
                parsed.doubt(f"colour:{colour}", sentence)


def _about_the_whole(parsed: ParsedSheet, *, are_known: bool) -> Iterator[tuple[str, str]]:
    names = [row.person.name for row in parsed.rows]
    codes = [code for row in parsed.rows for code in _filled(row.codes)]
    distinct = list(dict.fromkeys(codes))
    idle = [row.person.name for row in parsed.rows if not any(row.codes)]
    is_told = are_known or parsed.marks.cells is not None
    is_pointed_at = are_known or parsed.marks.name_columns()
    if not is_pointed_at and share(not any(map(str.isalpha, n)) for n in names) > 0.5:
        yield (
            "no names",
            _(
                "No names were found, only numbers such as “%(text)s”.",
                text=parsed.rows[0].person.label,
            ),
        )
    elif not is_told and share(map(_is_no_name, names)) > 0.5:
        yield (
            "duties",
            _("The names look like duties or headings: %(names)s.", names=_examples(names)),
        )
    elif (
        not is_told
        and parsed.layout.cells == "names"
        and share(map(likeness_to_a_name, names)) < 0.5
    ):
        yield (
            "initials",
            _(
                "The cells were read as names, but may be shifts: %(names)s.",
                names=_examples(names),
            ),
        )
    if not codes:
        yield "no shifts", _("The roster has no shift at all.")
    elif not are_known and len(idle) > 2 and 3 * len(idle) > len(names):
        yield (
            "idle",
            _(
                "Many of the names have no shift, and may be something else: %(names)s.",
                names=_examples(idle),
            ),
        )
    elif share(map(is_figure, codes)) > 0.8:
        yield (
            "figures",
            _(
                "The cells hold numbers, which were taken for the codes of shifts: %(codes)s.",
                codes=_examples(distinct),
            ),
        )
    elif share(":" in code and time_of(code) is not None for code in codes) > 0.3:
        yield (
            "times",
            _(
                "Many cells hold one time, and not a start and an end: %(codes)s.",
                codes=_examples(distinct),
            ),
        )
    elif not is_told and parsed.layout.cells == "shifts" and _look_like_names(codes, names):
        yield (
            "wordy",
            _(
                "The cells were read as shifts, but may be names or remarks: %(codes)s.",
                codes=_examples(distinct),
            ),
        )


def _look_like_names(codes: list[str], names: list[str]) -> bool:
    """Whether codes seem names: many different words, or more than the one-word people's names."""
    wordy = {
        c
        for c in set(codes)
        if len(c) > 2 and not (words.is_duty(c) or words.TIMES.search(c) or "+" in c)
    }
    long = {code for code in wordy if len(code) > 4}
    if len(wordy) > len(names) and share(map(likeness_to_a_name, names)) < 0.8:
        return share(code in wordy for code in codes) > 0.8
    return len(long) >= 5 and share(code in long for code in codes) > 0.5


def _examples(texts: list[str]) -> str:
    return format_list(f"“{text[:30]}”" for text in texts[:_EXAMPLES])


Finding = tuple[str, str, str]
"""The key of a sentence, and the cell and name that it is about."""


def _about_people(
    rows: list[RosterRow], layout: Layout, options: ReadOptions, parsed: ParsedSheet
) -> Iterator[Finding]:
    users = Counter(code for row in parsed.rows for code in set(_filled(row.codes)))
    uses = Counter(row.person[:2] for row in parsed.rows)
    names = {plain(row.person.name): len(_filled(row.codes)) for row in parsed.rows}
    has_figures = share(is_figure(code) for row in parsed.rows for code in _filled(row.codes)) > 0.4
    for row in rows:
        (name, _number, cell), filled = row.person, _filled(row.codes)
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
        elif _is_no_name(name) or (layout.cells == "names" and _is_odd_name(name, names)):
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
        CodeReader(table, layout, block, is_strict=False),
    )
    is_a_habit = share(len(entry) > 1 for entry in entries) >= 0.5 and len(entries) > 1
    for first, *more in entries:
        person = person_at(table, layout, block, first)
        own = cells.codes([first])
        for line in (line for line in more if not marks.marks_line(line) and not layout.line_parts):
            other, cell = cells.codes([line]), person_at(table, layout, block, line).cell
            both = [bool(_filled([a])) for a, b in zip(own, other, strict=True) if _filled([b])]
            is_merged = (line, layout.name_columns(block)[0]) in table.copies
            is_usual = is_merged or (is_a_habit and line - first <= len(more))
            if both and (not is_usual or (sum(both) > 2 and sum(both) > 0.6 * len(_filled(own)))):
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
