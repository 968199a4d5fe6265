"""Two festivals that are shared out as a pair, such as Christmas and New Year."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from solver.i18n import N_, _, format_date, format_list, ngettext
from solver.primitives import AnyOf, Count, Finding, Limits, Option, Term, Weighting
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.ward.duties import Duties
from solver.ward.spec import Weight, refuse

_A_LEAP_YEAR = 2000
_YEARS_BACK = 2
_MOST_DAYS_OFF = 14

FestivalPair = tuple[dt.date, dt.date]


def festival_date(text: str, year: int = _A_LEAP_YEAR) -> dt.date:
    """The date of "2027-03-10", or of "12-25" in this year."""
    return dt.date.fromisoformat(f"{year:04}-{text}" if is_yearly(text) else text)


def is_yearly(text: str) -> bool:
    return len(text) == len("12-25")


def _check_festival(text: str) -> str:
    try:
        return festival_date(text).isoformat()[5 * is_yearly(text) :]
    except ValueError:
        cause = _(
            "%(text)s is not a day such as 12-25, or a date such as 2027-03-10", text=repr(text)
        )
        raise ValueError(cause) from None


Festival = Annotated[
    tuple[
        Annotated[
            str,
            Field(max_length=10, json_schema_extra={"format": "festival"}),
            AfterValidator(_check_festival),
        ],
        ...,
    ],
    Field(min_length=1, max_length=20),
]


class Festivals(Rule):
    """Everyone is off at one of two festivals. The night before counts. A unit is a pair."""

    heading: ClassVar = N_("Festivals")
    subject_fields: ClassVar = ("one", "other")

    rule: Literal["festivals"] = "festivals"
    one: Festival = ("12-25",)
    """The earlier festival: a month and day for every year, or its dates in several years."""
    other: Festival = ("01-01",)
    """The later festival. Each date of `one` is paired with the next of these."""
    days_off: Annotated[int, Field(ge=1, le=_MOST_DAYS_OFF)] = 1
    """How many days off in a row, among them the festival itself, everyone has at one of them."""
    repeat_weight: Weight = 0
    """The penalty for working the same festival as last time."""

    @model_validator(mode="after")
    def _are_two(self) -> Self:
        if set(self.one) & set(self.other):
            refuse("other", _("the two festivals may not fall on the same day"))
        return self

    @property
    def shift_names(self) -> set[str]:
        return set()

    def statement(self, duties: Duties) -> str:
        names = {"one": _named(self.one), "other": _named(self.other)}
        rule: str = _("Nobody works both %(one)s and %(other)s", **names)
        if self.days_off > 1:
            rule = ngettext(
                "%(count)s day off in a row around %(one)s or %(other)s",
                "%(count)s days off in a row around %(one)s or %(other)s",
                self.days_off,
                **names,
            )
        return (
            _("%(rule)s, taking turns from year to year", rule=rule) if self.repeat_weight else rule
        )

    def earlier_dates(self, first: dt.date, last: dt.date) -> set[dt.date]:
        """The festivals before a roster of these days whose work bears on it."""
        pairs = (pair for both in self._pairs_near(first, last) for pair in both if pair)
        return {date for pair in pairs for date in pair if date < first}

    def expand(self, context: Context) -> Iterator[AnyOf | Count]:
        period = context.period
        if context.is_visitor:
            return
        for last_time, pair in self._pairs_near(period.start, period.date(period.length - 1)):
            if self.in_force(pair[1]):
                yield from self._one_free(context, pair)
                for then, now in zip(last_time, pair, strict=True) if last_time else ():
                    if self.repeat_weight and _has_worked(context, then):
                        yield from self._not_again(context, now)

    def _pairs_near(
        self, first: dt.date, last: dt.date
    ) -> Iterator[tuple[FestivalPair | None, FestivalPair]]:
        """Each pair with a festival near these days, after the pair that came before it."""
        years, margin = range(first.year - _YEARS_BACK, last.year + 2), dt.timedelta(self.days_off)
        others, earlier = _dates(self.other, years), None
        for one in _dates(self.one, years):
            if other := next((date for date in others if date > one), None):
                if any(first - margin < date <= last + margin for date in (one, other)):
                    yield earlier, (one, other)
                earlier = one, other

    def _one_free(self, context: Context, pair: FestivalPair) -> Iterator[AnyOf]:
        def sentence(found: Finding) -> str:
            place = {"nurse": context.name, "one": pair[0], "other": pair[1]}
            if self.days_off == 1:
                return _("%(nurse)s works on both %(one)s and %(other)s", **place)
            return ngettext(
                "%(nurse)s has no %(count)s day off in a row around %(one)s or %(other)s",
                "%(nurse)s has no %(count)s days off in a row around %(one)s or %(other)s",
                self.days_off,
                **place,
            )

        days = [context.period.day(date) for date in pair if not _has_worked(context, date)]
        options = (option for day in days for option in self._breaks_around(context, day))
        touching = sorted({near for day in days for near in (day - 1, day)})
        return context.any_of(self.weighting, sentence, options, touching)

    def _breaks_around(self, context: Context, day: int) -> Iterator[Option]:
        for first in range(day - self.days_off + 1, day + 1):
            option = context.free_days(range(first, first + self.days_off))
            yield option if first == day else option[1:]

    def _not_again(self, context: Context, date: dt.date) -> Iterator[Count]:
        def sentence(found: Finding) -> str:
            return _("%(nurse)s works on %(date)s, as last time", nurse=context.name, date=date)

        duties, day = context.duties, context.period.day(date)
        term = Term((day - 1, day), duties.flags(duties.working), duties.flags(duties.overnight))
        heading = N_("The same festival as last time")
        weighting = Weighting(False, self.repeat_weight, "festival_again", heading, self)
        return context.for_whole_period().count(weighting, sentence, [term], Limits(most=0))


def _dates(festival: tuple[str, ...], years: range) -> list[dt.date]:
    dates = set()
    for text in festival:
        for year in years:
            with suppress(ValueError):  # 29 February
                dates.add(festival_date(text, year))
    return sorted(date for date in dates if date.year in years)


def _named(festival: tuple[str, ...]) -> str:
    """A festival by its day, or by the last two of its dates."""
    latest = sorted(festival)[-2:]
    return format_list(
        (format_date(festival_date(t), "MMMd" if is_yearly(t) else "yMMMd") for t in latest), "or"
    )


def _has_worked(context: Context, date: dt.date) -> bool:
    """Whether the nurse's history or balance has a shift that touches this date."""
    day, duties = context.period.day(date), context.duties
    return (
        date in context.nurse.balance.festivals
        or context.fixed.get(day) in duties.working
        or context.fixed.get(day - 1) in duties.overnight
    )
