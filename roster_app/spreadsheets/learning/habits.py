"""What one person always, nearly always or never works."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.learning.history import OFF, UNKNOWN, WORK, History, Line
from roster_app.spreadsheets.learning.people import nurse_id
from roster_app.spreadsheets.learning.proposals import Proposal, chance_of_so_few
from solver.i18n import format_list, weekday_name
from solver.problem import WEEKDAYS

_WEIGHT = 1000
"""A habit's weight. Fair shares of nights or weekends would undo it unless it is well above."""
_ROTATION_WEIGHT = 50
_ENOUGH_SHIFTS = 10
_EXPECTED_NIGHTS = 3
"""How many nights a colleague with as many shifts must have had for having none to be a habit."""
_EXPECTED_DAYS = 5
_FALSE_WEEKDAYS = 0.3
"""How many free weekdays in a whole ward chance alone may be left to explain."""
_ENOUGH_WEEKS, _ENOUGH_PEERS = 4, 3
_HABIT_SIGNIFICANCE, _NIGHTS_SIGNIFICANCE = 0.001, 0.05
"""Most wards have someone who keeps to nights, so less evidence is needed for that."""
_NEARLY = 0.2
"""The share of a person's shifts that may be of other kinds than their usual one."""
_A_MONTH = 28
_LONGEST_ROTATION, _DAYS_COMPARED, _ROTATION_FIT = 12, 14, 0.92


class Habit(NamedTuple):
    kind: str
    text: str
    evidence: str
    entry: dict[str, Any]


def propose_habits(history: History) -> Iterator[Proposal]:
    shares = {
        grade: _night_share(history, grade) for grade in {line.row.grade for line in history.lines}
    }
    for line in (line for line in history.lines if line.worked >= _ENOUGH_SHIFTS):
        mix = [*_nights(history, line, shares[line.row.grade])]
        if not mix or mix[0].kind == "no nights":
            mix += _mostly(history, line, has_no_nights=bool(mix))
        habits = [*_rotation(history, line)] or [*mix, *_weekdays(history, line)]
        for kind, text, evidence, entry in habits:
            yield Proposal(
                "habits", f"{kind}:{nurse_id(line)}", text, evidence, entry, nurse_id(line)
            )


def keeps_to_own_shifts(proposal: Proposal) -> bool:
    """Whether it is the habit of someone outside the ward's sequences and its share of nights."""
    return proposal.subject == "habits" and proposal.key.startswith(("nights only", "mostly"))


def _night_count(line: Line) -> int:
    return sum(any(shift.is_night for shift in duty) for duty in line.duties)


def _night_share(history: History, grade: str) -> float:
    """The share of nights among those who work days and nights: in this grade, else in the ward."""
    mixed = [line for line in history.lines if 0 < _night_count(line) < line.worked]
    peers = [line for line in mixed if line.row.grade == grade]
    lines = (
        peers
        if len(peers) >= _ENOUGH_PEERS
        else mixed
        if 3 * len(mixed) >= len(history.lines)
        else history.lines
    )
    return sum(map(_night_count, lines)) / max(sum(line.worked for line in lines), 1)


def _nights(history: History, line: Line, share: float) -> Iterator[Habit]:
    nights, entry = (
        _night_count(line),
        {"rule": "shift_count", "most": 0, "weight": _WEIGHT, "in_addition": True},
    )
    if not nights and line.worked * share >= _EXPECTED_NIGHTS:
        evidence = ngettext(
            "No night in %(count)s shift.", "No night in %(count)s shifts.", line.worked
        )
        yield Habit(
            "no nights",
            _("%(nurse)s works no nights", nurse=line.name),
            evidence,
            entry | {"shifts": [shift.id for shift in history.nights]},
        )
    elif nights == line.worked and line.worked * (1 - share) >= _EXPECTED_DAYS:
        evidence = ngettext(
            "%(count)s shift, and it was a night.",
            "%(count)s shifts, all of them nights.",
            line.worked,
        )
        days = [shift.id for shift in history.shifts if not shift.is_night]
        yield Habit(
            "nights only",
            _("%(nurse)s works only nights", nurse=line.name),
            evidence,
            entry | {"shifts": days},
        )


def _mostly(history: History, line: Line, *, has_no_nights: bool) -> Iterator[Habit]:
    """A shift that someone works nearly always, where colleagues do not."""
    shifts = [shift for shift in history.shifts if not (has_no_nights and shift.is_night)]
    uses = Counter({shift: line.signs.count(history.sign[shift.id]) for shift in shifts})
    ((shift, count),) = uses.most_common(1)
    others, theirs = line.worked - count, [other for other in history.lines if other is not line]
    peers = {s: sum(other.signs.count(history.sign[s.id]) for other in theirs) for s in shifts}
    rate = 1 - peers[shift] / max(sum(peers.values()), 1)
    # The days of one block go together, so two count as one.
    chance = chance_of_so_few(others // 2, line.worked // 2, rate)
    significance = _NIGHTS_SIGNIFICANCE if shift.is_night else _HABIT_SIGNIFICANCE
    if others <= _NEARLY * line.worked and chance < significance and len(shifts) > 1:
        text = (
            _("%(nurse)s works nearly only %(shift)s", nurse=line.name, shift=shift.label)
            if others
            else _("%(nurse)s works only %(shift)s", nurse=line.name, shift=shift.label)
        )
        entry = {
            "rule": "shift_count",
            "shifts": [other.id for other in history.shifts if other != shift],
            "most": math.ceil(others * _A_MONTH / line.present),
            "for_days": _A_MONTH,
            "pro_rata": False,
            "weight": _WEIGHT,
            "in_addition": True,
        }
        evidence = _("%(some)s of %(all)s shifts.", some=count, all=line.worked)
        yield Habit("mostly", text, evidence, entry)


def _weekdays(history: History, line: Line) -> Iterator[Habit]:
    """Weekdays that were always free, although the ward and this person worked enough to meet."""

    def on(signs: str, weekday: int) -> str:
        return signs[(weekday - history.weekday(0)) % 7 :: 7].replace(UNKNOWN, "")

    def rate(weekday: int) -> float:
        signs = "".join(on(other.signs, weekday) for other in history.lines)
        return 1 - signs.count(OFF) / max(len(signs), 1)

    free = [
        day
        for day in range(7)
        if len(days := on(line.signs, day)) >= _ENOUGH_WEEKS and not re.search(WORK, days)
    ]
    if not free or not (free := [day for day in free if rate(day)]):
        return
    usual, own = sum(map(rate, range(7))) / 7, line.worked / line.present
    # Days next to each other go together, so a run of them counts once and a little more.
    chance = 1.0
    for day in free:
        weeks = len(on(line.signs, day)) / (2 if (day - 1) % 7 in free else 1)
        chance *= (1 - min(own * rate(day) / usual, 0.95)) ** weeks
    if chance * 7 * len(history.lines) < _FALSE_WEEKDAYS:
        weeks = min(len(on(line.signs, day)) for day in free)
        names = format_list((weekday_name(WEEKDAYS[day]) for day in free), "or")
        entry = {"want": "off", "weekdays": [WEEKDAYS[day] for day in free], "weight": _WEIGHT}
        evidence = ngettext(
            "Free in the %(count)s week.", "Free in each of %(count)s weeks.", weeks
        )
        yield Habit(
            "weekdays",
            _("%(nurse)s never works on a %(weekday)s", nurse=line.name, weekday=names),
            evidence,
            entry,
        )


def _rotation(history: History, line: Line) -> Iterator[Habit]:
    """The shortest line of whole weeks that has come round at least twice."""
    signs, shift_of = line.signs, {sign: shift for shift, sign in history.sign.items()}
    for weeks in range(1, min(_LONGEST_ROTATION, len(signs) // 14) + 1):
        length = 7 * weeks
        steps = [signs[day::length].replace(UNKNOWN, "") for day in range(length)]
        usual = [max(step, key=step.count, default=UNKNOWN) for step in steps]
        compared = sum(len(step) - 1 for step in steps)
        missed = sum(len(step) - step.count(sign) for step, sign in zip(steps, usual, strict=True))
        enough = max(_DAYS_COMPARED + 7 * (weeks == 1), 0.7 * length)
        if UNKNOWN not in usual and compared >= enough and missed <= (1 - _ROTATION_FIT) * compared:
            pattern = [shift_of.get(sign, "off") for sign in usual]
            written = " ".join(shift_of.get(sign, "–") for sign in usual)
            text = ngettext(
                "%(nurse)s works the same every week: %(days)s",
                "%(nurse)s works a rotation of %(count)s weeks: %(days)s",
                weeks,
                nurse=line.name,
                days=written,
            )
            evidence = _(
                "Kept on %(kept)s days out of %(all)s.",
                kept=line.present - missed,
                all=line.present,
            )
            entry = {
                "rule": "rotation",
                "pattern": pattern,
                "counted_from": history.dates[0],
                "weight": _ROTATION_WEIGHT,
            }
            yield Habit("rotation", text, evidence, entry)
            return
