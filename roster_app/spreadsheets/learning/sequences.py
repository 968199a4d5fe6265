"""The sequences in which a ward clearly works: day, night, off, off, or whole weeks of nights.

Each shift's blocks are asked how long they are, what comes before and after them, and on which
weekday they begin. An answer that nearly all of them give, and chance would not, is a sequence.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.learning.history import OFF, UNKNOWN, WORK, History
from roster_app.spreadsheets.learning.people import nurse_id
from roster_app.spreadsheets.learning.proposals import Proposal, is_kept, kept_in
from solver.i18n import format_list, join_parts, weekday_name
from solver.problem import OFF_WORD, WEEKDAYS, WORK_WORD, Shift

_WEIGHT = 200
"""A sequence's weight. Hours and fair shares would wear it away unless it is well above them."""
_ENOUGH_BLOCKS = 6
_ODD_SHARE = 0.1
"""The share of blocks that may be shorter than usual, and that may be longer."""
_LONG_BLOCK, _LONGEST_REST = 4, 7
_BY_CHANCE = 0.6
"""The share of blocks that would differ from the commonest in a ward without sequences."""
_SIGNIFICANCE = 0.002


class _Block(NamedTuple):
    weekday: int
    length: int
    before: str
    after: str
    rest: int | None
    """The days off that follow it, if their end is known."""


class _Sequence(NamedTuple):
    key: str
    text: str
    rules: list[dict[str, Any]]
    chances: int
    exceptions: int

    @property
    def is_clear(self) -> bool:
        return is_kept(self.exceptions, self.chances, _BY_CHANCE, _SIGNIFICANCE)


def propose_sequences(history: History, apart: Collection[str]) -> Iterator[Proposal]:
    """Propose the sequences of all but those with the ids `apart`, who keep to their own shifts."""
    lines = [line.signs for line in history.lines if nurse_id(line) not in apart]
    found = [its for shift in history.shifts for its in _of_shift(history, lines, shift)]
    exempt = [line for line in history.lines if nurse_id(line) in apart]
    for key, text, rules, chances, exceptions in found or _of_stretches(history, lines):
        evidence = [kept_in(chances, exceptions)]
        if exempt:
            names = format_list(line.name for line in exempt)
            evidence.append(_("It does not hold for %(names)s.", names=names))
        named = {"name": f"sequence_{key}", "title": text[:100], "weight": _WEIGHT}
        entry = {"rules": [rule | named for rule in rules], "exempt": list(map(nurse_id, exempt))}
        yield Proposal("sequences", key, text, join_parts(evidence, " "), entry)


def _blocks(history: History, lines: Sequence[str], day: str) -> list[_Block]:
    """The blocks of such days whose beginning and end are both known, if there are enough."""
    found = [
        _Block(
            history.weekday(match.start()),
            len(match[0]),
            before,
            after,
            len(match[1]) if match[2] not in ("", UNKNOWN) else None,
        )
        for signs in lines
        for match in re.finditer(rf"{day}+(?=(\.*)(.?))", signs)
        if (before := signs[match.start() - 1 : match.start()]) not in ("", UNKNOWN)
        if (after := signs[match.end() : match.end() + 1]) not in ("", UNKNOWN)
    ]
    return found if len(found) >= _ENOUGH_BLOCKS else []


def _usual_range(numbers: Sequence[int]) -> tuple[int, int]:
    ordered, odd = sorted(numbers), int(_ODD_SHARE * len(numbers))
    return ordered[odd], ordered[-1 - odd]


def _of_shift(history: History, lines: Sequence[str], shift: Shift) -> Iterator[_Sequence]:
    if not (blocks := _blocks(history, lines, history.pattern([shift]))):
        return
    number = history.shifts.index(shift)
    lengths, steps = _lengths(blocks, shift), list(_steps(history, blocks, shift))
    regular = [*steps, *_weekday(history, blocks, shift), *_rest(history, blocks, shift)]
    # Single days are also what chance makes, so they count only as a step of something.
    is_single = lengths is not None and lengths.rules[0]["most"] == 1
    has_more = any(its.is_clear for its in regular)
    if lengths and lengths.is_clear and (has_more or not is_single):
        found = [lengths, *regular]
    else:
        found = steps
    yield from (its._replace(key=f"{its.key}_{number}") for its in found if its.is_clear)


def _lengths(blocks: Sequence[_Block], shift: Shift) -> _Sequence | None:
    least, most = _usual_range([block.length for block in blocks])
    if least < most and least < _LONG_BLOCK:
        return None
    if most == 1:
        text = _("%(shift)s is worked one day at a time", shift=shift.label)
    elif least == most:
        text = ngettext(
            "%(shift)s is worked in blocks of %(count)s day",
            "%(shift)s is worked in blocks of %(count)s days",
            most,
            shift=shift.label,
        )
    else:
        text = _(
            "%(shift)s is worked in blocks of %(least)s to %(most)s days",
            shift=shift.label,
            least=least,
            most=most,
        )
    rule = {"rule": "consecutive_shifts", "shift": shift.id, "least": least, "most": most}
    odd = sum(not least <= block.length <= most for block in blocks)
    return _Sequence("length", text, [rule], len(blocks), odd)


def _others(history: History, *shifts: Shift) -> list[str]:
    return [OFF_WORD, *(other.id for other in history.shifts if other not in shifts)]


def _steps(history: History, blocks: Sequence[_Block], shift: Shift) -> Iterator[_Sequence]:
    """The other shift that comes straight after a block, and the one before it."""
    by_sign = {history.sign[its.id]: its for its in history.shifts}
    ((after, count),) = Counter(block.after for block in blocks).most_common(1)
    if then := by_sign.get(after):
        text = _("After %(first)s comes %(then)s", first=shift.label, then=then.label)
        rule = {"rule": "succession", "first": [shift.id], "then": _others(history, shift, then)}
        yield _Sequence("after", text, [rule], len(blocks), len(blocks) - count)
    ((before, count),) = Counter(block.before for block in blocks).most_common(1)
    if first := by_sign.get(before):
        text = _("%(then)s comes only after %(first)s", first=first.label, then=shift.label)
        rule = {"rule": "succession", "first": _others(history, shift, first), "then": [shift.id]}
        yield _Sequence("before", text, [rule], len(blocks), len(blocks) - count)


def _weekday(history: History, blocks: Sequence[_Block], shift: Shift) -> Iterator[_Sequence]:
    ((weekday, count),) = Counter(block.weekday for block in blocks).most_common(1)
    if min(block.length for block in blocks if block.weekday == weekday) > 1:
        text = _(
            "A block of %(shift)s begins on a %(weekday)s",
            shift=shift.label,
            weekday=weekday_name(WEEKDAYS[weekday]),
        )
        rule = {
            "rule": "pattern",
            "pattern": ["|".join(_others(history, shift)), shift.id],
            "starting": [name for at, name in enumerate(WEEKDAYS) if (at + 1) % 7 != weekday],
        }
        yield _Sequence("weekday", text, [rule], len(blocks), len(blocks) - count)


def _rest(history: History, blocks: Sequence[_Block], shift: Shift) -> Iterator[_Sequence]:
    rests = [block.rest for block in blocks if block.rest is not None]
    if len(rests) < _ENOUGH_BLOCKS or not (days := min(_usual_range(rests)[0], _LONGEST_REST)):
        return
    text = ngettext(
        "After %(shift)s comes at least %(count)s day off",
        "After %(shift)s come at least %(count)s days off",
        days,
        shift=shift.label,
    )
    rules: list[dict[str, Any]] = [{"rule": "days_off_after_nights", "days": days}]
    if history.nights != [shift]:
        shifts = _others(history, shift)[1:]
        rules = [{"rule": "succession", "first": [shift.id], "then": shifts}] * bool(shifts)
        rules += (
            {"rule": "pattern", "pattern": [shift.id, *[OFF_WORD] * off, WORK_WORD]}
            for off in range(1, days)
        )
    if rules:
        yield _Sequence("rest", text, rules, len(rests), sum(rest < days for rest in rests))


def _of_stretches(history: History, lines: Sequence[str]) -> Iterator[_Sequence]:
    """Long stretches of work and of days off, for a ward that mixes its shifts within them."""
    for key, day in (("consecutive_days", WORK), ("consecutive_days_off", re.escape(OFF))):
        lengths = [block.length for block in _blocks(history, lines, day)]
        least = _usual_range(lengths or [0])[0]
        if least < _LONG_BLOCK:
            continue
        text = (
            ngettext(
                "People work at least %(count)s day in a row",
                "People work at least %(count)s days in a row",
                least,
            )
            if day == WORK
            else ngettext(
                "People are off for at least %(count)s day in a row",
                "People are off for at least %(count)s days in a row",
                least,
            )
        )
        odd = sum(length < least for length in lengths)
        found = _Sequence(key, text, [{"rule": key, "least": least}], len(lengths), odd)
        yield from [found] * found.is_clear
