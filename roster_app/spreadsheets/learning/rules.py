"""The rules that past rosters have kept, where chance would have broken them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from roster_app.spreadsheets.learning.history import OFF, UNKNOWN, WORK, History
from roster_app.spreadsheets.learning.proposals import is_kept
from solver.problem import Shift

_DAY_MINUTES, _SHORT_REST_MINUTES = 24 * 60, 11 * 60
_SATURDAY = 5
_LONE_RATE, _SPLIT_WEEKEND_RATE = 0.35, 0.5
"""How often a stretch is one day long, and a weekend split, in rosters that do not care."""
_MOST_DAYS_OFF = 3
_LIMIT_SIGNIFICANCE, _SUCCESSION_SIGNIFICANCE = 0.05, 0.001
_TIMES_AT_A_LIMIT, _MANY_STRETCHES = 4, 40
_CHANCES_OF_A_SHORT_REST = 10
"""The evidence needed against a short rest: less than usual, as nearly every ward forbids it."""


class KeptRule(NamedTuple):
    entry: dict[str, Any]
    chances: int
    exceptions: int


def kept_rules(history: History) -> Iterator[KeptRule]:
    lines = [line.signs for line in history.lines]
    yield from _stretches(lines, WORK, {"rule": "consecutive_days"})
    yield from _not_alone(lines, r"\.", {"rule": "consecutive_days_off"})
    for shift in history.shifts:
        yield from _of_one_shift(history, lines, shift)
    rests = list(_rest_after_nights(history))
    yield from rests
    for shift in history.shifts:
        yield from _successions(history, shift, rests_after_nights=bool(rests))
    yield from _weekends(history)


def _stretches(lines: list[str], day: str, entry: dict[str, Any]) -> Iterator[KeptRule]:
    yield from _longest(lines, day, entry)
    yield from _not_alone(lines, day, entry)


def _of_one_shift(history: History, lines: list[str], shift: Shift) -> Iterator[KeptRule]:
    """Learn blocks of nights, and a limit on long days that is below the limit on any days."""
    entry, day = {"rule": "consecutive_shifts", "shift": shift.id}, history.pattern([shift])
    if shift.is_night:
        yield from _stretches(lines, day, entry)
    elif shift.closes - shift.opens >= _SHORT_REST_MINUTES:
        in_all = [kept.entry["most"] for kept in _longest(lines, WORK, {})]
        yield from (kept for kept in _longest(lines, day, entry) if [kept.entry["most"]] != in_all)


def _longest(
    lines: Iterable[str], day: str, entry: dict[str, Any], shortest: int = 2
) -> Iterator[KeptRule]:
    """The length at which stretches stop, although they went on from the length before.

    Nearly every ward limits its stretches of days, so among many of those the longest will do, if
    it was reached again and again.
    """
    going_on, ending = Counter[int](), Counter[int]()
    for signs in lines:
        for found in re.finditer(f"{day}+", signs):
            going_on.update(range(1, len(found[0])))
            ending[len(found[0])] += signs[found.end() : found.end() + 1] not in ("", UNKNOWN)
    for length in range(shortest, max(ending, default=0) + 1):
        before = going_on[length - 1] + ending[length - 1]
        rate = going_on[length - 1] / before if before else 0.5
        chances = going_on[length] + ending[length]
        is_the_limit = shortest > 1 and not going_on[length] and ending[length] >= _TIMES_AT_A_LIMIT
        if is_kept(going_on[length], chances, rate, _LIMIT_SIGNIFICANCE) or (
            is_the_limit and ending.total() >= _MANY_STRETCHES
        ):
            yield KeptRule(entry | {"most": length}, chances, going_on[length])
            return


def _not_alone(lines: list[str], day: str, entry: dict[str, Any]) -> Iterator[KeptRule]:
    other = f"(?!{day})[^?]"
    chances, alone = (
        sum(len(re.findall(f"(?={other}{day}{then})", signs)) for signs in lines)
        for then in ("[^?]", other)
    )
    if is_kept(alone, chances, _LONE_RATE):
        yield KeptRule(entry | {"least": 2}, chances, alone)


def _working_rate(history: History) -> float:
    return history.count(WORK) / max(history.count("[^?]"), 1)


def _rest_after_nights(history: History) -> Iterator[KeptRule]:
    if not history.nights:
        return
    night, found = history.pattern(history.nights), []
    ended, rate = f"{night}(?!{night})", _working_rate(history)
    chances, exceptions = history.count(f"{ended}[^?]"), 0
    for days in range(1, _MOST_DAYS_OFF + 1):
        rested = ended + r"\." * (days - 1)
        early = history.count(rested + WORK)
        if not is_kept(early, history.count(f"{rested}[^?]"), rate):
            break
        exceptions += early
        found.append(KeptRule({"rule": "days_off_after_nights", "days": days}, chances, exceptions))
    yield from found[-1:]


def _successions(history: History, first: Shift, *, rests_after_nights: bool) -> Iterator[KeptRule]:
    """Learn which shifts do not follow `first`, among the people who work both."""
    if first.is_night and rests_after_nights:
        return
    sign, never = history.sign[first.id], []
    chances = history.count(f"{sign}{WORK}")
    for then in (shift for shift in history.shifts if shift != first and chances):
        expected = sum(
            len(re.findall(f"(?={sign}{WORK})", line.signs))
            * _share_of_starts(history, line.signs, then)
            for line in history.lines
        )
        seen = history.count(sign + history.sign[then.id])
        is_short = _DAY_MINUTES + then.opens - first.closes < _SHORT_REST_MINUTES
        is_avoided = is_short and not seen and expected and chances >= _CHANCES_OF_A_SHORT_REST
        if is_avoided or is_kept(seen, chances, expected / chances, _SUCCESSION_SIGNIFICANCE):
            never.append((then.id, seen))
    if never:
        entry = {"rule": "succession", "first": [first.id], "then": [then for then, _seen in never]}
        yield KeptRule(entry, chances, sum(seen for _then, seen in never))


def _share_of_starts(history: History, signs: str, shift: Shift) -> float:
    """The share of a person's working days that begin a block of this shift."""
    worked = len(signs) - signs.count(OFF) - signs.count(UNKNOWN)
    return len(re.findall(f"{history.sign[shift.id]}+", signs)) / max(worked, 1)


def _weekends(history: History) -> Iterator[KeptRule]:
    saturdays = [day for day in range(len(history.dates) - 1) if history.weekday(day) == _SATURDAY]
    weekends = [[line.signs[day : day + 2] for day in saturdays] for line in history.lines]
    worked = [both for line in weekends for both in line if UNKNOWN not in both and both != OFF * 2]
    split = sum(OFF in both for both in worked)
    if is_kept(split, len(worked), _SPLIT_WEEKEND_RATE):
        yield KeptRule({"rule": "complete_weekends"}, len(worked), split)
    lines = [
        "".join(
            "w" if re.search(WORK, both) else UNKNOWN if UNKNOWN in both else OFF for both in line
        )
        for line in weekends
    ]
    yield from _longest(lines, "w", {"rule": "consecutive_weekends"}, shortest=1)
