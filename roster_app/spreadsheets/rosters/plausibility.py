"""How unlike a roster a reading is, judged by its people and their codes alone.

A roster has names that are not duties, few codes that are not names, nobody in two places, people
who work some days and not all, and someone at work on most days.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.spreadsheets import words
from roster_app.spreadsheets.dates import names_a_month
from roster_app.spreadsheets.parsed import Panel, RosterRow
from roster_app.spreadsheets.times import time_of
from roster_app.spreadsheets.words import (
    codes_in,
    is_a,
    is_figure,
    likeness_to_a_name,
    plain,
    share,
)
from solver.i18n import N_, format_list

_EXAMPLES = 3
_NEARLY_ALL = 0.9
_ENOUGH_DAYS, _FEW_CODES = 7, 15


class _Kind(NamedTuple):
    weight: float
    """What it costs a reading that has it throughout."""
    tells_from: float
    """The extent above which the user is asked. Below it, it only ranks readings."""
    sentence: str = ""
    panel: Panel = "sheet"


_NEVER = 2
_KINDS = {
    "no shifts": _Kind(3, 0.5, N_("The roster has no shift at all.")),
    "no names": _Kind(0.5, 0.5, N_("No names were found, only numbers such as %(names)s.")),
    "duties": _Kind(0.6, 0.5, N_("The names look like duties or headings: %(names)s."), "cells"),
    "odd names": _Kind(
        1, 0.75, N_("The names do not look like those of people: %(names)s."), "cells"
    ),
    "initials": _Kind(
        0.2,
        0.5,
        N_(
            "The cells were read as letters that stand for people: %(names)s. Say who each "
            "is, or that the cells hold shifts."
        ),
        "people",
    ),
    "wordy": _Kind(1, _NEVER),
    "twice": _Kind(1.5, _NEVER),
    "idle": _Kind(
        0.7, 1 / 3, N_("Many of the names have no shift, and may be something else: %(names)s.")
    ),
    "counts": _Kind(
        2,
        1 / 3,
        N_("Many of the people have only numbers, and may be further lines of others: %(names)s."),
        "parts",
    ),
    "figures": _Kind(
        0.3,
        0.8,
        N_("The cells hold numbers, which were taken for the codes of shifts: %(names)s."),
        "parts",
    ),
    "times": _Kind(
        0.5, 0.3, N_("Many cells hold one time, and not a start and an end: %(names)s."), "parts"
    ),
    "varied": _Kind(
        0.5, 0.4, N_("The cells hold too many different things to be shifts: %(names)s."), "cells"
    ),
    "no rest": _Kind(
        0.8,
        0.8,
        N_("These work every day, each at something else, so they may be duties: %(names)s."),
        "cells",
    ),
    "unsteady": _Kind(0.3, 0.45, N_("On many of the days nobody works, though on others most do.")),
}


class Flaw(NamedTuple):
    key: str
    extent: float
    """How much of the roster has it, from 0 to 1."""
    examples: Sequence[str] = ()

    @property
    def cost(self) -> float:
        return _KINDS[self.key].weight * self.extent

    @property
    def is_telling(self) -> bool:
        return self.extent > _KINDS[self.key].tells_from

    @property
    def panel(self) -> Panel:
        return _KINDS[self.key].panel

    @property
    def sentence(self) -> str:
        return _(_KINDS[self.key].sentence, names=examples(self.examples))


def examples(texts: Sequence[str]) -> str:
    return format_list(f"“{text[:30]}”" for text in list(dict.fromkeys(texts))[:_EXAMPLES])


def worked(codes: Sequence[str]) -> list[str]:
    return [code for code in codes if not words.is_day_off(code)]


def is_no_name(text: str) -> bool:
    kinds = (words.SECTION, words.TOTALS, words.UNFILLED)
    is_other = words.is_duty(text) or names_a_month(text) or any(is_a(k, text) for k in kinds)
    # "Nurse 1" is how names are hidden.
    return (is_other and not plain(text).startswith("nurse ")) or len(text.split()) > 6


def flaws(
    rows: Sequence[RosterRow], is_nurse: Callable[[str], bool], key: Mapping[str, str] | None = None
) -> list[Flaw]:
    """The ways in which rows are unlike a roster, the worst first. `key` explains some codes."""
    said = {letters.upper(): name for letters, name in (key or {}).items()}
    found = [
        *_of_names(rows, is_nurse),
        *_of_codes(rows, is_nurse, said),
        *_of_days(rows, is_nurse),
    ]
    return sorted((flaw for flaw in found if flaw.extent), key=lambda flaw: -flaw.cost)


def _among(key: str, rows: Sequence[RosterRow], has_it: Callable[[RosterRow], bool]) -> Flaw:
    names = [row.person.label for row in rows if has_it(row)]
    return Flaw(key, len(names) / max(len(rows), 1), names)


def _likeness(text: str, is_nurse: Callable[[str], bool]) -> float:
    """How like a name a text is. That the ward has such a nurse counts for more than any look."""
    if is_nurse(text):
        return 1.5
    first = words.BETWEEN_NAMES.split(text)[0].split("(")[0].strip()
    return 1 if plain(text).startswith("nurse ") else likeness_to_a_name(first)


def _of_names(rows: Sequence[RosterRow], is_nurse: Callable[[str], bool]) -> Iterator[Flaw]:
    def among_strangers(key: str, has_it: Callable[[str], bool]) -> Flaw:
        return _among(
            key, rows, lambda row: has_it(row.person.name) and not is_nurse(row.person.name)
        )

    yield among_strangers("no names", lambda name: not words.may_be_a_name(name))
    yield among_strangers("duties", is_no_name)
    yield among_strangers(
        "initials", lambda name: 0 < len(name) < 3 and name.isascii() and name.isalpha()
    )
    names = [row.person.name for row in rows]
    yield Flaw("odd names", share(1 - _likeness(name, is_nurse) for name in names), names)
    idle = _among("idle", rows, lambda row: not any(row.codes) and not is_nurse(row.person.name))
    yield from [idle] * (len(idle.examples) > 2)


def _of_codes(
    rows: Sequence[RosterRow], is_nurse: Callable[[str], bool], said: Mapping[str, str]
) -> Iterator[Flaw]:
    uses = Counter(code for row in rows for code in worked(row.codes))
    if not (cells := uses.total()):
        yield Flaw("no shifts", 1)
        return

    def of_cells(key: str, extent: Callable[[str], float]) -> Flaw:
        total = sum(count * extent(code) for code, count in uses.items())
        return Flaw(key, total / cells, [code for code in uses if extent(code)])

    yield of_cells("wordy", lambda code: _likeness(said.get(code, code), is_nurse))
    yield of_cells("twice", lambda code: 1 - 1 / len(list(filter(None, codes_in(code))) or [""]))
    yield of_cells("times", lambda code: ":" in code and time_of(code) is not None)
    yield of_cells("figures", is_figure)
    counts = _among("counts", rows, lambda row: share(map(is_figure, worked(row.codes))) == 1)
    lettered = (row for row in rows if worked(row.codes))
    is_mixed = sum(not any(map(is_figure, worked(row.codes))) for row in lettered) > 1
    yield from [counts] * is_mixed
    rare = [code for code, count in uses.items() if count < 3 and not words.TIMES.search(code)]
    yield Flaw("varied", len(rare) / cells * (len(rare) >= _FEW_CODES), rare)


def _of_days(rows: Sequence[RosterRow], is_nurse: Callable[[str], bool]) -> Iterator[Flaw]:
    days = [worked(codes) for codes in zip(*(row.codes for row in rows), strict=True)]
    if len(days) < _ENOUGH_DAYS or len(rows) < 2:
        return
    busy = _among(
        "no rest",
        rows,
        lambda row: (
            len(worked(row.codes)) >= _NEARLY_ALL * len(days) and not is_nurse(row.person.name)
        ),
    )
    alone = share(
        count == 1 for day in days for count in Counter(day).values() for _n in range(count)
    )
    yield busy._replace(extent=busy.extent * alone)
    if len(days) >= 2 * _ENOUGH_DAYS and 2 * max(map(len, days)) > len(rows) > 2:
        yield Flaw("unsteady", share(not day for day in days))
