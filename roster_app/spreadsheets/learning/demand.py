"""How many people each shift has had, by weekday and by grade."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean, median_low, pvariance

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.learning.history import History, Line
from roster_app.spreadsheets.learning.people import grade_of
from roster_app.spreadsheets.learning.proposals import Proposal, chance_of_so_few
from solver.i18n import format_list, weekday_name
from solver.problem import WEEKDAYS, Shift

_WEEK, _WEEKEND = frozenset(range(7)), frozenset({5, 6})
_ODD_DAYS = 0.06
"""The share of days that may fall below a minimum: public holidays, and sickness."""
_ENOUGH_DAYS = 7
_ENOUGH_DAYS_FOR_GRADES = 14
_STANDARD_ERRORS = 3
_FEW_PEOPLE = 0.15
_GRADE_SIGNIFICANCE, _ONE_SENIOR_SIGNIFICANCE = 0.1, 0.5

Counts = dict[int, int]
"""A head count for each day."""


def propose_demand(history: History, grades: list[str]) -> Iterator[Proposal]:
    for shift in history.shifts if len(history.days) >= _ENOUGH_DAYS else ():
        counts = _counts(history, shift, history.lines)
        workers = sum(history.sign[shift.id] in line.signs for line in history.lines)
        is_special = workers <= _FEW_PEOPLE * len(history.lines)
        for weekdays in _alike_weekdays(history, counts):
            its = [count for day, count in counts.items() if history.weekday(day) in weekdays]
            yield from _of_shift(shift, weekdays, its, is_special=is_special)
        yield from _of_grades(history, shift, counts, grades)


def _counts(history: History, shift: Shift, lines: Sequence[Line]) -> Counts:
    return {day: sum(shift in line.duties[day] for line in lines) for day in history.days}


def _least(counts: Sequence[int]) -> int:
    return sorted(counts)[int(_ODD_DAYS * len(counts))]


def _differ(some: Sequence[int], others: Sequence[int]) -> bool:
    """Whether two sets of head counts differ by a person on most days, and beyond chance."""
    if min(len(some), len(others)) < 2 or median_low(some) == median_low(others):
        return False
    spread = (len(some) * pvariance(some) + len(others) * pvariance(others)) / (
        len(some) + len(others) - 2
    )
    error = math.sqrt(max(spread, 0.05) * (1 / len(some) + 1 / len(others)))
    return abs(fmean(some) - fmean(others)) > max(0.5, _STANDARD_ERRORS * error)


def _alike_weekdays(history: History, counts: Counts) -> list[frozenset[int]]:
    """Group weekdays by staffing, setting apart the weekend and then any one day that differs."""

    def on(weekdays: frozenset[int]) -> list[int]:
        return [count for day, count in counts.items() if history.weekday(day) in weekdays]

    def split(group: frozenset[int]) -> list[frozenset[int]]:
        parts = [*[_WEEKEND] * (group == _WEEK), *(frozenset([day]) for day in sorted(group))]
        apart = next((part for part in parts if _differ(on(part), on(group - part))), None)
        return [*split(group - apart), *split(apart)] if apart else [group]

    joined: dict[tuple[int, int], frozenset[int]] = {}
    for group in split(_WEEK):
        level = _least(on(group)), median_low(on(group))
        joined[level] = joined.get(level, frozenset()) | group
    return sorted(joined.values(), key=min)


def _days(weekdays: frozenset[int]) -> str:
    names = {
        _WEEK: _("every day"),
        _WEEKEND: _("at weekends"),
        _WEEK - _WEEKEND: _("Monday to Friday"),
    }
    return names.get(weekdays) or format_list(
        weekday_name(WEEKDAYS[day]) for day in sorted(weekdays)
    )


def _evidence(counts: Sequence[int], least: int) -> str:
    low, high = min(counts), max(counts)
    if low == high:
        return ngettext(
            "%(number)s on the %(count)s day.",
            "%(number)s on each of %(count)s days.",
            len(counts),
            number=low,
        )
    if least <= low:
        return ngettext(
            "From %(low)s to %(high)s on %(count)s day.",
            "From %(low)s to %(high)s on %(count)s days.",
            len(counts),
            low=low,
            high=high,
        )
    return ngettext(
        "From %(low)s to %(high)s, and at least %(least)s on %(kept)s of %(count)s day.",
        "From %(low)s to %(high)s, and at least %(least)s on %(kept)s of %(count)s days.",
        len(counts),
        low=low,
        high=high,
        least=least,
        kept=sum(count >= least for count in counts),
    )


def _of_shift(
    shift: Shift, weekdays: frozenset[int], counts: list[int], *, is_special: bool
) -> Iterator[Proposal]:
    """Propose a shift's demand. A special duty, which few work, gets no more than it has had."""
    least, usual = _least(counts), median_low(counts)
    entry = {"shift": shift.id, "weekdays": [WEEKDAYS[day] for day in sorted(weekdays)]}
    values = {"shift": shift.label, "days": _days(weekdays), "least": least, "usual": usual}
    key, evidence = f"demand:{shift.id}:{min(weekdays)}", _evidence(counts, least or usual)
    if not any(counts) and len(counts) > 2:
        evidence = ngettext(
            "Not worked on %(count)s such day.",
            "Not worked on any of %(count)s such days.",
            len(counts),
        )
        yield Proposal(
            "demand", key, _("%(shift)s, %(days)s: nobody", **values), evidence, entry | {"max": 0}
        )
    elif is_special and any(counts):
        text = _(
            "%(shift)s, %(days)s: usually %(usual)s, and at most %(most)s",
            most=max(counts),
            **values,
        )
        if not usual:
            text = _("%(shift)s, %(days)s: at most %(most)s", most=max(counts), **values)
        yield Proposal(
            "demand", key, text, evidence, entry | {"preferred": usual or None, "max": max(counts)}
        )
    elif usual > least:
        text = (
            _("%(shift)s, %(days)s: at least %(least)s, and usually %(usual)s", **values)
            if least
            else _("%(shift)s, %(days)s: usually %(usual)s", **values)
        )
        yield Proposal(
            "demand", key, text, evidence, entry | {"min": least or None, "preferred": usual}
        )
    elif least:
        yield Proposal(
            "demand",
            key,
            _("%(shift)s, %(days)s: %(least)s", **values),
            evidence,
            entry | {"min": least},
        )


def _of_grades(
    history: History, shift: Shift, everyone: Counts, grades: list[str]
) -> Iterator[Proposal]:
    """Propose demand by grade, highest first, where a shift has had more of it than by chance."""
    open_days = [day for day, count in everyone.items() if count]
    weekdays = frozenset(map(history.weekday, open_days))
    days, higher = [day for day in everyone if history.weekday(day) in weekdays], 0
    for at in reversed(range(1, len(grades)) if len(days) >= _ENOUGH_DAYS_FOR_GRADES else ()):
        lines = [line for line in history.lines if grade_of(line, grades) in grades[at:]]
        by_day = _counts(history, shift, lines)
        counts = [by_day[day] for day in days]
        least, rate = (
            _least(counts) if min(counts) < 1 else min(counts),
            sum(counts) / sum(everyone.values()),
        )
        if least <= higher:
            continue
        short = fmean(chance_of_so_few(least - 1, everyone[day], rate) for day in days)
        chance = chance_of_so_few(sum(count < least for count in counts), len(days), short)
        # Nearly every ward wants one of its highest grade, so less evidence is needed for that.
        if chance < (_ONE_SENIOR_SIGNIFICANCE if min(counts) == 1 else _GRADE_SIGNIFICANCE):
            higher = least
            text = _(
                "%(shift)s: at least %(least)s of %(grade)s or above",
                shift=shift.label,
                least=least,
                grade=grades[at],
            )
            entry = {
                "shift": shift.id,
                "grade": grades[at],
                "min": least,
                "weekdays": [WEEKDAYS[day] for day in sorted(weekdays)],
            }
            yield Proposal(
                "demand", f"demand:{shift.id}:{grades[at]}", text, _evidence(counts, least), entry
            )
