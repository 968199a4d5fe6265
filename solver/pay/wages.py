"""One person's work as lines by wage code.

Each hour is under exactly one of the codes for basic, extra, overtime, bank and agency hours.
Enhancements and allowances come on top. Hours are floats, and money is always decimal.
"""

import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum
from typing import NamedTuple

from solver.i18n import _
from solver.pay.clock import Piece, pieces_of
from solver.pay.overtime import DayHours, Period, counts_as, overtime_by_day
from solver.pay.work import Basis, Work
from solver.problem.pay_scheme import Scheme, Window

_CENT, _NOTHING = Decimal("0.01"), 1e-6


class Part(StrEnum):
    """The parts of a ward's cost. The bank's has its own enhancements."""

    BASIC = "basic"
    ENHANCEMENTS = "enhancements"
    OVERTIME = "overtime"
    BANK = "bank"
    AGENCY = "agency"
    ABSENCE = "absence"


class Line(NamedTuple):
    work: Work
    code: str
    part: Part
    quantity: float
    amount: Decimal | None
    """Not yet rounded, or None without a rate."""
    unit: str = "hours"


class _Cut(NamedTuple):
    """Some work, with its hours below the thresholds and those above."""

    work: Work
    plain: list[Piece]
    over: list[Piece]


def wages(work: Iterable[Work], absent: Mapping[dt.date, float]) -> list[Line]:
    """Class a person's work, which must cover whole periods of overtime, by wage code.

    `absent` has the hours of paid absence on each date.
    """
    cuts = [_Cut(own, list(pieces_of(own)), []) for own in sorted(work, key=lambda w: w[:2])]
    _mark_overtime(cuts, absent)
    regular = _regular_rates(cuts)
    return [line for cut in cuts for line in _lines(cut, regular)]


def in_cents(amount: Decimal) -> Decimal:
    # Rounding in two steps keeps a third of an hour's last digits from tipping half a cent.
    return round(amount, 6).quantize(_CENT, ROUND_HALF_UP)


def code_names(scheme: Scheme) -> dict[str, str]:
    """What each of a scheme's wage codes is called, in the order in which they are listed."""
    codes = scheme.codes
    return {
        codes.basic: _("Basic hours"),
        **{window.code: window.label for window in scheme.windows},
        **{allowance.code: allowance.label for allowance in scheme.allowances},
        codes.extra: _("Extra hours at the plain rate"),
        codes.overtime: _("Overtime"),
        codes.holiday_overtime: _("Overtime on public holidays"),
        codes.bank: _("Bank hours"),
        codes.agency: _("Agency hours"),
        codes.sickness: _("Sickness"),
    }


def paid_out(work: Work, *, as_overtime: bool) -> list[Line]:
    """The line for hours that are paid out of a balance, and so are in no window."""
    hours = [Piece(work.hours)]
    is_over = as_overtime and work.rules.scheme.overtime is not None
    work = work._replace(basis=Basis.OVERTIME, kinds=())
    return list(_lines(_Cut(work, hours * (not is_over), hours * is_over), {}))


def absence(work: Work, code: str, *, is_paid: bool) -> list[Line]:
    """The line for hours of absence, which cost the plain rate if they are paid."""
    hourly = work.rate.own_hourly or work.rate.grade.hourly
    return _line(work, code, Part.ABSENCE, work.hours, hourly and hourly * is_paid)


def _counts_as(work: Work) -> str | None:
    return counts_as(work.rules.scheme, work.basis, work.rate.grade.band)


def _mark_overtime(cuts: list[_Cut], absent: Mapping[dt.date, float]) -> None:
    """Move each day's overtime, which is its last hours, from `plain` to `over`."""
    by_date: dict[dt.date, dict[str, list[_Cut]]] = defaultdict(lambda: defaultdict(list))
    latest: dict[Period, Work] = {}
    for cut in cuts:
        work = cut.work
        if (side := _counts_as(work)) and (side == "extra" or _is_counted(work)):
            by_date[work.date][side].append(cut)
            latest[work.rules.overtime_period(work.date)] = work
    days = []
    for (start, length), last in latest.items():
        for date in (start + dt.timedelta(day) for day in range(length)):
            own = by_date.pop(date, {})
            sides = [own.get("rostered", []), own.get("extra", [])]
            rostered, extra = (sum(p.hours for cut in side for p in cut.plain) for side in sides)
            days.append(
                (
                    DayHours(date, last.rules, last.share, rostered, extra, absent.get(date, 0)),
                    sides,
                )
            )
    above = overtime_by_day(day for day, _sides in days)
    for day, sides in days:
        for alike, left in zip(sides, above.get(day.date, ()), strict=False):
            for cut in reversed(alike):
                left = _move_to_overtime(cut, left)


def _is_counted(rostered: Work) -> bool:
    """Whether rostered hours can bear on overtime: not if they only ever go to the balance."""
    rule = rostered.rules.scheme.overtime
    return rostered.rules.pays_all_overtime or bool(rule and rule.day_hours)


def _move_to_overtime(cut: _Cut, hours: float) -> float:
    """Move up to so many of the last hours, and return how many are left to move."""
    while cut.plain and hours > _NOTHING:
        piece = cut.plain.pop()
        moved = min(piece.hours, hours)
        cut.over.append(piece._replace(hours=moved))
        cut.plain.extend([piece._replace(hours=piece.hours - moved)] * (moved < piece.hours))
        hours -= moved
    return hours


def _regular_rates(cuts: list[_Cut]) -> dict[Period, Decimal]:
    """The average pay for an hour, before overtime, in each period whose overtime goes by that."""
    periods: dict[Period, list[_Cut]] = defaultdict(list)
    for cut in cuts:
        rule = cut.work.rules.scheme.overtime
        if rule and rule.of_regular_rate and _counts_as(cut.work):
            periods[cut.work.rules.overtime_period(cut.work.date)].append(cut)
    rates = {}
    for period, own in periods.items():
        if any(cut.over for cut in own):
            plain = [_Cut(cut.work, cut.plain + cut.over, []) for cut in own]
            pay = sum(line.amount or 0 for cut in plain for line in _lines(cut, {}))
            rates[period] = pay / _decimal(sum(p.hours for cut in plain for p in cut.plain))
    return rates


def _lines(cut: _Cut, regular: Mapping[Period, Decimal]) -> Iterator[Line]:
    work = cut.work
    scheme, grade = work.rules.scheme, work.rate.grade
    hourly, plain = work.rate.own_hourly or grade.hourly, sum(piece.hours for piece in cut.plain)
    if work.basis == Basis.AGENCY:
        price = work.rate.own_hourly or grade.agency_hourly or grade.hourly
        yield from _line(work, scheme.codes.agency, Part.AGENCY, plain, price)
        return
    code, part = scheme.codes.basic, Part.BASIC
    if work.basis == Basis.BANK:
        code, part = scheme.codes.bank, Part.BANK
    elif work.basis == Basis.OVERTIME:
        code, part = scheme.codes.extra, Part.OVERTIME
    yield from _line(work, code, part, plain, hourly)

    base = (grade.hourly or hourly) if scheme.of_grade_rate else hourly
    part = Part.BANK if work.basis == Basis.BANK else Part.ENHANCEMENTS
    keeps_windows = not (scheme.overtime and scheme.overtime.replaces_windows)
    for window, hours in _by_window(cut.plain + cut.over * keeps_windows):
        price = (
            _plus(None, window.figure(grade.band), base) if window.amount is None else window.amount
        )
        yield from _line(work, window.code, part, hours, None if hourly is None else price)
    for allowance in (own for own in scheme.allowances if own.per in work.kinds):
        amount = None if hourly is None else allowance.amount
        yield Line(work, allowance.code, part, 1, amount, "shifts")
    if cut.over:
        base = regular.get(work.rules.overtime_period(work.date), base)
        yield from _overtime_lines(cut, hourly, base)


def _overtime_lines(cut: _Cut, hourly: Decimal | None, base: Decimal | None) -> Iterator[Line]:
    work, scheme = cut.work, cut.work.rules.scheme
    assert scheme.overtime
    percent, holiday = work.rate.grade.overtime_percent, scheme.overtime.holiday_percent
    percent = scheme.overtime.percent if percent is None else percent
    on_holidays = sum(piece.hours for piece in cut.over if piece.is_holiday and holiday is not None)
    for code, hours, added in (
        (scheme.codes.overtime, sum(piece.hours for piece in cut.over) - on_holidays, percent),
        (scheme.codes.holiday_overtime, on_holidays, holiday or Decimal()),
    ):
        price = hourly and _plus(hourly, added, base)
        yield from _line(work, code, Part.OVERTIME, hours, price)


def _by_window(pieces: list[Piece]) -> Iterable[tuple[Window, float]]:
    """The hours under each wage code, with one of its windows, which all pay the same."""
    by_code: dict[str, tuple[Window, float]] = {}
    for piece in pieces:
        for window in piece.windows:
            by_code[window.code] = window, by_code.get(window.code, (window, 0))[1] + piece.hours
    return by_code.values()


def _plus(hourly: Decimal | None, percent: Decimal, base: Decimal | None) -> Decimal | None:
    """A percentage of a base, on top of any hourly rate."""
    return base and (hourly or 0) + base * percent / 100


def _line(work: Work, code: str, part: Part, hours: float, price: Decimal | None) -> list[Line]:
    if hours <= _NOTHING:
        return []
    return [Line(work, code, part, hours, None if price is None else price * _decimal(hours))]


@functools.lru_cache(4096)
def _decimal(hours: float) -> Decimal:
    return Decimal(f"{hours:.10f}")
