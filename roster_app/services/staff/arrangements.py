"""Checking and storing people's arrangements."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, count
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from roster_app.i18n import _
from roster_app.models import Arrangement, Nurse, ShiftType, Skill, Ward
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.hours.contracts import weekly_hours
from roster_app.services.problems.builder import shift_entry
from roster_app.services.staff import terms
from solver.problem import MAX_DAYS, OFF_WORD, WEEKDAYS, WORK_WORD, Shift

Kind = Arrangement.Kind
Day = Annotated[dt.date, Field(ge=dt.date(2000, 1, 1), le=dt.date(2199, 12, 31))]

OFFICE = "office-hours"
"""The key of the shift for office days, and of the skill that keeps everyone else off it."""

_WITH_WEEKDAYS = {Kind.NEVER_ON, Kind.FIXED_DAYS, Kind.OFFICE_HOURS}
_FIXING_EVERY_DAY = {Kind.FIXED_DAYS, Kind.OFFICE_HOURS, Kind.ROTATION}
_OFFICE_OPENS, _OFFICE_BREAK_MINUTES, _OFFICE_DAYS = dt.datetime(2000, 1, 3, 9), 30, 5


class Choice(BaseModel):
    """An arrangement's fields, as the staff table sends them."""

    model_config = ConfigDict(frozen=True, extra="forbid", from_attributes=True)

    kind: Kind
    weekdays: tuple[str, ...] = ()
    pattern: tuple[str, ...] = ()
    night_before: bool = False
    first_day: Day | None = None
    last_day: Day | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError(_("The last day is before the first."))
        days = tuple(day for day in WEEKDAYS if day in self.weekdays)
        if days != self.weekdays or bool(days) != (self.kind in _WITH_WEEKDAYS):
            raise ValueError(_("Choose at least one weekday."))
        is_rotation = self.kind == Kind.ROTATION
        lengths = range(2, MAX_DAYS + 1) if is_rotation else [self.kind in _FIXING_EVERY_DAY]
        if len(self.pattern) not in lengths or (is_rotation and not self.first_day):
            raise ValueError(_("A rotation needs a first day, and from two days to a year."))
        return self

    def overlaps(self, other: "Choice") -> bool:
        return all(
            (one.first_day or dt.date.min) <= (two.last_day or dt.date.max)
            for one, two in ((self, other), (other, self))
        )

    @property
    def summary(self) -> str:
        return Arrangement(**self.model_dump()).summary


def objections(choices: Sequence[Choice], shifts: Sequence[ShiftType]) -> Iterator[str]:
    """Why one person cannot have these arrangements on a ward with these shifts."""
    steps = {OFF_WORD, WORK_WORD, OFFICE, *(shift.key for shift in shifts)}
    nights = {shift.key for shift in shifts if Shift(**shift_entry(shift)).is_night}
    for choice in choices:
        if not steps.issuperset(choice.pattern):
            yield _(
                "“%(arrangement)s” has a shift that no longer exists.", arrangement=choice.summary
            )
        if choice.kind == Kind.NIGHTS_ONLY and not nights:
            yield _("The ward has no night shift.")
    for one, other in combinations(choices, 2):
        if one.overlaps(other) and (_excludes(one, other, nights) or _excludes(other, one, nights)):
            yield _(
                "“%(one)s” and “%(other)s” cannot both hold. Give one of them other dates.",
                one=one.summary,
                other=other.summary,
            )


def _excludes(one: Choice, other: Choice, nights: set[str]) -> bool:
    named = set(other.pattern) - {OFF_WORD, WORK_WORD}
    match one.kind:
        case Kind.NIGHTS_ONLY:
            return other.kind == Kind.NO_NIGHTS or bool(named - nights)
        case Kind.NO_NIGHTS:
            return bool(named & nights)
        case Kind.NEVER_ON:
            return not set(one.weekdays).isdisjoint(_worked_weekdays(other))
    return other.kind in _FIXING_EVERY_DAY


def _worked_weekdays(choice: Choice) -> Sequence[str]:
    if choice.kind == Kind.ROTATION and choice.first_day:
        days = enumerate(choice.pattern * 7, choice.first_day.weekday())
        return [WEEKDAYS[day % 7] for day, step in days if step != OFF_WORD]
    return choice.weekdays if choice.pattern else ()


def replace_arrangements(ward: Ward, chosen: Mapping[Nurse, Sequence[Choice]]) -> None:
    """Replace each post's arrangements with those chosen. The ward must be locked."""
    stored = Arrangement.objects.filter(nurse__in=list(chosen))
    in_office = {row.nurse_id for row in stored.filter(kind=Kind.OFFICE_HOURS)}
    stored.delete()
    rows = Arrangement.objects.bulk_create(
        Arrangement(nurse=post, **choice.model_dump())
        for post, choices in chosen.items()
        for choice in choices
    )
    in_office |= {row.nurse_id for row in rows if row.kind == Kind.OFFICE_HOURS}
    if people := [post.person_id for post in chosen if post.pk in in_office]:
        _give_office_skill(people, _office_skill(ward))


def _give_office_skill(person_ids: Sequence[int], skill: Skill) -> None:
    """Give each person the office skill on exactly the days of their office hours."""
    histories = terms.histories_of(person_ids)
    for pk, person in employments(person_ids).items():
        old = histories[pk]
        days = {*old, *(row.first_day for row in person.arrangements if row.first_day)}
        days |= {row.last_day + ONE_DAY for row in person.arrangements if row.last_day}
        histories[pk] = {}
        for day in days:
            values = terms.values_on(old, day)
            held = {skill.pk} if person.office_hours_on(day) else set()
            histories[pk][day] = values._replace(skills=values.skills - {skill.pk} | held)
    terms.store_histories(histories)


def office_letter(others: Iterable[str]) -> str:
    """A free letter for the office shift. It is not O, which in spreadsheets is a day off."""
    taken = {letter.casefold() for letter in others}
    return next(found for n in count() if (found := f"OH{n or ''}").casefold() not in taken)


def _office_skill(ward: Ward) -> Skill:
    """Get or make the office skill and its shift, which lasts a fifth of the ward's week."""
    name = _("Office hours")
    skill = (
        ward.skills.filter(key=OFFICE).first()
        or ward.skills.get_or_create(name=name, defaults={"key": OFFICE})[0]
    )
    if not ward.shifts.filter(key=OFFICE).exists():
        minutes = round(60 * weekly_hours(ward) / _OFFICE_DAYS) + _OFFICE_BREAK_MINUTES
        ward.shifts.create(
            key=OFFICE,
            letter=office_letter(ward.shifts.values_list("letter", flat=True)),
            name=name,
            colour="grey",
            start=_OFFICE_OPENS.time(),
            end=(_OFFICE_OPENS + dt.timedelta(minutes=minutes)).time(),
            break_minutes=_OFFICE_BREAK_MINUTES,
            not_on_holidays=True,
            counts_as_cover=False,
        ).skills.add(skill)
    return skill
