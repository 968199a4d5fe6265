"""A pay scheme: which hours are enhanced, what is overtime, and under which wage codes."""

import datetime as dt
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PlainSerializer, model_validator

from solver.i18n import _
from solver.ward.spec import DAY_MINUTES, WEEKDAYS, Name, Spec, Timed

HOLIDAY = "holiday"
BANDS = range(1, 10)
MAX_WINDOWS = 40
_A_LEAP_YEAR = 2024


def _check_day(text: str) -> str:
    try:
        if text not in (*WEEKDAYS, HOLIDAY):
            month, day = re.findall(r"\A([0-9]{2})-([0-9]{2})\Z", text)[0]
            dt.date(_A_LEAP_YEAR, int(month), int(day))
    except (IndexError, ValueError):
        raise ValueError(
            _("%(text)s is not a weekday, “holiday” or a date such as 12-24", text=repr(text))
        ) from None
    return text


def _as_number(value: Decimal) -> float:
    return int(value) if value == value.to_integral_value() else float(value)


_AS_NUMBER = PlainSerializer(_as_number, when_used="json")
Money = Annotated[Decimal, Field(ge=0, le=1_000_000, decimal_places=4), _AS_NUMBER]
Percent = Annotated[Decimal, Field(ge=0, le=1000, decimal_places=4), _AS_NUMBER]
Band = Annotated[int, Field(ge=BANDS[0], le=BANDS[-1])]
WageCode = Annotated[Name, Field(max_length=30)]
Day = Annotated[str, AfterValidator(_check_day)]


class Window(Timed):
    """Hours that are paid more. Each minute goes by its own date and clock.

    So weekdays from 20:00 to 06:00 are a weekday's first six hours and its last four.
    """

    code: WageCode
    name: Name | None = None
    days: Annotated[tuple[Day, ...], Field(max_length=30)] = ()
    """Weekdays, "holiday", or dates such as "12-24". Every day when omitted."""
    percent: Percent | None = None
    amount: Money | None = None
    """A sum for each hour, in place of a percentage."""
    by_band: Annotated[tuple[Percent, ...], Field(max_length=len(BANDS))] = ()
    """The percentages of band 1, band 2 and so on. Higher bands have `percent`."""
    group: Name | None = None
    """Of one group's windows only the highest counts, and groups add up."""
    whole_shift: bool = False
    """Whether a shift with more than half of its time between these times counts whole."""

    @model_validator(mode="after")
    def _has_one_figure(self) -> Self:
        if (self.percent is None) == (self.amount is None):
            raise ValueError(_("needs either a percentage or an amount"))
        if self.by_band and self.percent is None:
            raise ValueError(_("only a percentage can differ by band"))
        if self.whole_shift and not self.minutes:
            raise ValueError(_("needs times to test a whole shift against"))
        return self

    @property
    def label(self) -> str:
        return self.name or self.code

    def figure(self, band: int | None) -> Decimal:
        """The percentage in a band, or else the amount."""
        if band and band <= len(self.by_band):
            return self.by_band[band - 1]
        return self.percent or self.amount or Decimal()

    def holds_at(self, minute: int) -> bool:
        """Whether a minute of any day is between the times."""
        opens, closes = self.minutes or (0, DAY_MINUTES)
        return (minute - opens) % DAY_MINUTES < closes - opens

    def rank_on(self, date: dt.date, is_holiday: bool) -> int:
        """How particular the window is about a date, or 0 if it does not hold then.

        Of two equal figures, a date wins over a holiday, and that over a weekday.
        """
        names = (WEEKDAYS[date.weekday()], HOLIDAY * is_holiday, f"{date:%m-%d}")
        ranks = (rank for rank, name in enumerate(names, 2) if name in self.days)
        return max(ranks, default=int(not self.days))


class Allowance(Spec):
    """A flat sum for each shift of a kind."""

    code: WageCode
    name: Name | None = None
    per: Literal["on_call", "night", "shift"] = "on_call"
    amount: Money = Decimal()

    @property
    def label(self) -> str:
        return self.name or self.code


class Overtime(Spec):
    """Which hours are overtime, and what they earn. An hour is counted once."""

    hours: Annotated[float, Field(gt=0, le=336)] | None = None
    """The hours in a week or a fortnight above which it begins."""
    per: Literal["week", "fortnight", "average_week"] = "week"
    """With `average_week`, a week's hours are averaged over the ward's reference period."""
    day_hours: Annotated[float, Field(gt=0, le=24)] | None = None
    """The hours in a day above which it begins. A shift belongs to the day on which it starts."""
    percent: Percent = Decimal(50)
    """What is added to the hourly rate."""
    holiday_percent: Percent | None = None
    highest_band: Band | None = None
    """Higher bands are paid their extra hours at the plain rate."""
    replaces_windows: bool = False
    """Whether an hour of overtime earns no enhancement besides."""
    counts_leave: bool = False
    """Whether paid absence counts towards the threshold."""
    of_regular_rate: bool = False
    """Whether the percentage is of the period's average pay for an hour, enhancements included."""
    is_statutory: bool = False
    """Whether time owed cannot replace it, and bank shifts count towards it."""

    @model_validator(mode="after")
    def _has_a_threshold(self) -> Self:
        if self.hours is None and self.day_hours is None:
            raise ValueError(_("needs the hours above which overtime begins"))
        return self


class WageCodes(Spec):
    """What payroll calls the hours that are in no window. Leave has its kind's own code."""

    basic: WageCode = "basic"
    extra: WageCode = "extra"
    """Hours above the contract's that are paid at the plain rate."""
    overtime: WageCode = "overtime"
    holiday_overtime: WageCode = "holiday-overtime"
    bank: WageCode = "bank"
    agency: WageCode = "agency"
    sickness: WageCode = "sickness"


class Scheme(Spec):
    """The rules of an agreement on pay. It holds no rates."""

    currency: Annotated[str, Field(pattern=r"^[A-Z]{3}$")] | None = None
    windows: Annotated[tuple[Window, ...], Field(max_length=MAX_WINDOWS)] = ()
    allowances: Annotated[tuple[Allowance, ...], Field(max_length=MAX_WINDOWS)] = ()
    overtime: Overtime | None = None
    codes: WageCodes = WageCodes()
    of_grade_rate: bool = False
    """Whether percentages are of the grade's rate, also for someone with a rate of their own."""
    as_elapsed: bool = True
    """Whether a night on which the clocks change is paid as it elapsed, or else as any other."""

    @model_validator(mode="after")
    def _is_unambiguous(self) -> Self:
        for ambiguity in self._ambiguities():
            raise ValueError(ambiguity)
        return self

    @property
    def has_bands(self) -> bool:
        by_band = any(window.by_band for window in self.windows)
        return by_band or bool(self.overtime and self.overtime.highest_band)

    @property
    def allows_time_owed(self) -> bool:
        return not (self.overtime and self.overtime.is_statutory)

    def _ambiguities(self) -> Iterator[str]:
        prices = {(w.code, w.group, w.percent, w.amount, w.by_band) for w in self.windows}
        codes = [price[0] for price in prices] + [allowance.code for allowance in self.allowances]
        codes += self.codes.model_dump().values()
        for code in (code for code in codes if codes.count(code) > 1):
            yield _("the wage code “%(code)s” stands for two different things", code=code)
        for one, other in combinations(self.windows, 2):
            if one.group != other.group or one.code == other.code:
                continue
            ranks, names = _ranks_where_both_hold(one, other), (one.label, other.label)
            if ranks and (one.percent is None) != (other.percent is None):
                yield _(
                    "“%(one)s” and “%(other)s” overlap, and a percentage cannot be compared with "
                    "an amount. Put them in different groups, so that they add up",
                    one=names[0],
                    other=names[1],
                )
            is_equal = any(one.figure(band) == other.figure(band) for band in (None, *BANDS))
            if is_equal and any(own == theirs for own, theirs in ranks):
                yield _(
                    "“%(one)s” and “%(other)s” overlap and pay the same, so either wage code could "
                    "have those hours. Change the days or times, or put them in different groups",
                    one=names[0],
                    other=names[1],
                )


def _ranks_where_both_hold(one: Window, other: Window) -> set[tuple[int, int]]:
    """The two windows' ranks on each kind of day on which they can have the same minute."""
    starts = [(window.minutes or (0,))[0] for window in (one, other)]
    share_times = any(one.holds_at(minute) and other.holds_at(minute) for minute in starts)
    if not (share_times or one.whole_shift or other.whole_shift):
        return set()
    named = [day.split("-") for day in (*one.days, *other.days) if "-" in day]
    dates = [dt.date(_A_LEAP_YEAR, 7, day) for day in range(1, 29)]
    # Within 28 years, a date falls on every weekday.
    leap_years = range(_A_LEAP_YEAR, _A_LEAP_YEAR + 28, 4)
    dates += (dt.date(year, int(month), int(day)) for month, day in named for year in leap_years)
    ranks = {
        (one.rank_on(date, is_holiday), other.rank_on(date, is_holiday))
        for date in dates
        for is_holiday in (False, True)
    }
    return set(filter(all, ranks))
