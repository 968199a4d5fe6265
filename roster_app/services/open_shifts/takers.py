"""How people from any ward, or from the bank, could take open shifts besides what they work."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Nurse, Person, Roster
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.staff import guests, posts
from solver.explain import (
    HEAD_NURSES_OVERRIDE,
    NURSES_OVERRIDE,
    Ground,
    Objection,
    OpenShift,
    parts_for,
    standing,
)
from solver.problem import Duty


class Taker(NamedTuple):
    person: Person
    post: Nurse
    """The post on the ward that lacks someone, unsaved if the person has never worked there."""
    day: int
    duty: Duty
    """The person's whole day there, with the shift."""
    label: str
    start: dt.datetime
    end: dt.datetime
    """`label`, `start` and `end` are those of the shift alone."""
    objections: list[Objection]
    grade: str | None
    leaves: tuple[Roster, Nurse] | None = None
    """The roster and post that give up a shift on that day, if this is a loan."""

    @property
    def may_claim(self) -> bool:
        return not any(standing(self.objections, NURSES_OVERRIDE))


class Takers:
    """Checks people against a draft or a live roster, whether or not they have a row in it."""

    def __init__(self, scored: ScoredRoster, people: Sequence[Person]) -> None:
        self.scored, self.people, roster = scored, people, scored.roster
        self._own: dict[int, list[Nurse]] = {}
        for post in scored.compiled.nurses:
            if not post.is_guest and post.overlaps(roster.start, roster.end):
                self._own.setdefault(post.person_id, []).append(post)
        outside = [person for person in people if person.pk not in self._own]
        stored = {p.person_id: p for p in guests.guest_posts(roster).filter(person__in=outside)}
        self._guests = {
            person.pk: stored.get(person.pk)
            or posts.new_post(person, roster.ward, is_guest=True, pk=-person.pk)
            for person in outside
        }
        self._check = Eligibility(scored)
        visitors = list(self._guests.values())
        self._visitors = Eligibility(scored.with_only(visitors)) if visitors else self._check

    def of(self, shift: OpenShift, person: Person, *, on_loan: bool = False) -> Taker:
        """Find the person's best way to work a shift. `on_loan`: in place of their own ward's."""
        check, post = self._seat(person, shift.day)
        nurse = check.scored.compiled.position[post.pk]
        check = check.for_loan(nurse, shift.day) if on_loan else check
        options = []
        for taker in self._options(check, person, post, shift):
            options.append(self._as_loan(check, taker) if on_loan else taker)
            if options[-1].may_claim:
                return options[-1]
        return options[0]

    def of_all(
        self, shifts: Sequence[OpenShift], person: Person
    ) -> tuple[list[Taker], list[Objection]]:
        """Find the person's ways to work shifts on several days, and the objections to them all."""
        takers = [self.of(shift, person) for shift in shifts]
        # A shift alone may break a pattern that all of them together keep.
        found = [o for taker in takers for o in taker.objections if o.ground != Ground.PATTERN]
        if not any(standing(found, HEAD_NURSES_OVERRIDE)):
            check, _post = self._seat(person, shifts[0].day)
            position, numbers = check.scored.compiled.position, check.model.duties.numbers
            change = {(position[t.post.pk], t.day): numbers[str(t.duty)] for t in takers}
            found = list(check.objections(change, shifts))
        return takers, found

    def _seat(self, person: Person, day: int) -> tuple[Eligibility, Nurse]:
        """The check that has a row for the person, and that row's post."""
        if own := self._own.get(person.pk):
            date = self.scored.model.period.date(day)
            return self._check, min(own, key=lambda post: not post.holds_on(date))
        return self._visitors, self._guests[person.pk]

    def _options(
        self, check: Eligibility, person: Person, post: Nurse, shift: OpenShift
    ) -> Iterator[Taker]:
        duties, day, nurse = check.model.duties, shift.day, check.scored.compiled.position[post.pk]
        held = duties.items[check.grid[nurse][day]]
        for part in parts_for(check.model, nurse, shift):
            if (duty := duties.combined([*held, part])) is None:
                words = partial(_works_already, person, check.model.period.date(day))
                duty, objections = 0, [Objection(Ground.OVERLAP, words, nurse)]
            else:
                objections = list(check.objections({(nurse, day): duty}, [shift]))
                objections += self._too_many(check, nurse, day, duty)
            times = check.scored.times_of(day, [part.shift])
            grade = check.model.contexts[nurse].terms_on(day).grade
            yield Taker(person, post, day, duties.duty(duty), part.label, *times, objections, grade)

    def _too_many(self, check: Eligibility, nurse: int, day: int, duty: int) -> Iterator[Objection]:
        """Object to a guest on a shift that is full, which a check of the guests alone misses."""
        if check.scored is self.scored:
            return
        # Only this day's: the whole roster may have no slots on past days that are unknown.
        slots = (
            [s for s in model.slots if s.day == day] for model in (check.model, self.scored.model)
        )
        for own, whole in zip(*slots, strict=False):
            most, was = own.demand.max, check.grid[nurse][day]
            if most is None or not own.demand.hard or nurse not in own.nurses:
                continue
            if (
                duty in own.duties
                and was not in own.duties
                and self.scored.cover.present(whole) >= most
            ):
                yield Objection(
                    Ground.COVER, partial(_is_full, own.label(check.model.duties), most)
                )

    def _as_loan(self, check: Eligibility, taker: Taker) -> Taker:
        nurse = check.scored.compiled.position[taker.post.pk]
        if len(homes := check.shifts_at_home(nurse, taker.day)) == 1:
            return taker._replace(leaves=(homes[0][0].roster, homes[0][1]))
        objection = Objection(Ground.ELSEWHERE, partial(_has_no_shift, taker.person), nurse)
        return taker._replace(objections=[*taker.objections, objection])


def _works_already(person: Person, date: dt.date) -> str:
    return _("%(nurse)s works on %(date)s already", nurse=person, date=date)


def _has_no_shift(person: Person) -> str:
    return _("%(nurse)s has no shift to be lent from that day", nurse=person)


def _is_full(shift: str, most: int) -> str:
    return _("%(shift)s has reached its limit of %(limit)s", shift=shift, limit=most)
