"""Whether people may take an open shift besides what they work: on any ward, or from the bank."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Nurse, Person, Roster
from roster_app.services.problems.live_roster import LiveRoster, live_roster_on
from roster_app.services.staff import guests, posts
from solver.explain import Objection, OpenShift
from solver.problem import HOUR


class Taker(NamedTuple):
    person: Person
    post: Nurse
    """On the ward that lacks someone. It is not stored if the person has never worked there."""
    day: int
    cell: str
    """The person's whole day there, with the shift."""
    label: str
    start: dt.datetime
    end: dt.datetime
    """These three are of the shift alone."""
    objections: list[Objection]
    leaves: tuple[Roster, Nurse] | None = None
    """For a loan, the roster and post that give up a shift on that day."""


class Takers:
    """Each person is held to their musts here and, with the shift, on each of their own wards."""

    def __init__(self, live: LiveRoster, people: Sequence[Person]) -> None:
        self.live, self.people, roster = live, people, live.roster
        self._own: dict[int, list[Nurse]] = defaultdict(list)
        held = Nurse.objects.own().filter(person__in=people).during(roster.start, roster.end)
        for post in held:
            self._own[post.person_id].append(post)
        outside = [person for person in people if not self._here(person)]
        stored = {p.person_id: p for p in guests.guest_posts(roster).filter(person__in=outside)}
        self._guests = {
            person.pk: stored.get(person.pk)
            or posts.new_post(person, roster.ward, is_guest=True, pk=-person.pk)
            for person in outside
        }
        self._visitors = LiveRoster(roster, only=list(self._guests.values())) if outside else live
        self._homes: dict[tuple[int, dt.date, bool], LiveRoster | None] = {}

    def of(self, shift: OpenShift, person: Person, *, on_loan: bool = False) -> Taker:
        """The best way for the person to work it. `on_loan`: in place of their own ward's shift."""
        date = self.live.model.period.date(shift.day)
        if here := self._here(person):
            live, post = self.live, min(here, key=lambda post: not post.holds_on(date))
        else:
            live, post = self._visitors, self._guests[person.pk]
        nurse, duties, options = live.compiled.position[post.pk], live.model.duties, []
        held = set(duties.items[live.grid[nurse][shift.day]])
        for single in _single_duties(live, shift):
            wanted = held | set(duties.items[single])
            code = "+".join(part.code for part in sorted(wanted, key=lambda p: p.shift.opens))
            times = live.times_of(shift.day, single)
            taker = Taker(person, post, shift.day, code, duties.describe(single), *times, [])
            if wanted == held or code not in duties.numbers:
                reason = _("%(nurse)s works on %(date)s already", nurse=person, date=date)
                taker.objections.append(Objection(reason, nurse))
            else:
                taker = self._checked(taker, live, shift, single, on_loan=on_loan)
            if not taker.objections:
                return taker
            options.append(taker)
        return options[0]

    def _here(self, person: Person) -> list[Nurse]:
        return [post for post in self._own[person.pk] if post.pk in self.live.compiled.position]

    def _checked(
        self, taker: Taker, live: LiveRoster, shift: OpenShift, single: int, *, on_loan: bool
    ) -> Taker:
        nurse, duty = live.compiled.position[taker.post.pk], live.model.duties.numbers[taker.cell]
        musts, date = live.musts, taker.start.date()
        if unfit := next(_unfit(live, nurse, shift, duty), None):
            return taker._replace(objections=[Objection(unfit, nurse)])
        if on_loan:
            entry = live.model.problem.nurses[nurse]
            others = tuple(e for e in entry.elsewhere if e.date != date or e.call_out)
            musts = musts.supposing({nurse: {"elsewhere": others}})
        objections, leaves = musts.objections({(nurse, shift.day): duty}), []
        for post in () if objections else self._own[taker.person.pk]:
            is_elsewhere = post.ward_id != live.roster.ward_id and post.holds_on(date)
            if is_elsewhere and (home := self._home(post.ward_id, date, is_whole=on_loan)):
                objections += _at_home(home, post, taker, live, single, on_loan=on_loan)
                if on_loan and home.duty_of(post, date):
                    leaves.append((home.roster, post))
        if on_loan and not objections and len(leaves) != 1:
            reason = _("%(nurse)s has no shift to be lent from that day", nurse=taker.person)
            objections.append(Objection(reason, nurse))
        return taker._replace(objections=objections, leaves=next(iter(leaves), None))

    def _home(self, ward_id: int, date: dt.date, *, is_whole: bool) -> LiveRoster | None:
        """Only a loan needs the whole ward, for its cover."""
        if (key := (ward_id, date, is_whole)) not in self._homes:
            roster = live_roster_on(ward_id, date)
            held = (post for own in self._own.values() for post in own if post.ward_id == ward_id)
            only = [] if is_whole else [post for post in held if post.holds_on(date)]
            self._homes[key] = LiveRoster(roster, only=only) if roster else None
        return self._homes[key]


def _single_duties(live: LiveRoster, shift: OpenShift) -> list[int]:
    """Those of one shift that would fill it; first those without a role."""
    duties = live.model.duties
    shifts = {found.id for found in duties.shifts_in(shift.shift) if found.counts_as_cover}
    parts = (p for p in duties.parts.values() if p.shift.id in shifts)
    fitting = sorted((p for p in parts if shift.role in (None, p.role)), key=lambda p: bool(p.role))
    return [duties.numbers[part.code] for part in fitting]


def _unfit(live: LiveRoster, nurse: int, shift: OpenShift, duty: int) -> Iterator[str]:
    """Why the nurse would not count for the shift, whatever the rules say."""
    post, problem = live.compiled.nurses[nurse], live.model.problem
    terms = problem.nurses[nurse].terms_on(date := live.model.period.date(shift.day))
    if post.supernumerary:
        yield _("%(nurse)s is supernumerary", nurse=post)
    if not post.holds_on(date):
        yield _("%(nurse)s does not work on this ward on %(date)s", nurse=post, date=date)
    for skill in (shift.skill, *live.skills_for(duty)):
        if skill and not terms.holds(skill):
            yield _("%(nurse)s does not have the skill %(skill)s", nurse=post, skill=skill)
    if not problem.is_at_least(terms.grade, shift.grade):
        yield _("%(nurse)s is below the grade %(grade)s", nurse=post, grade=shift.grade)


def _at_home(
    home: LiveRoster, post: Nurse, taker: Taker, there: LiveRoster, single: int, *, on_loan: bool
) -> list[Objection]:
    """What the shift would break in the person's own roster, such as its limit on overtime."""
    nurse, date = home.compiled.position[post.pk], taker.start.date()
    entry, day = home.model.problem.nurses[nurse], home.model.period.day(date)
    ((shift, _role),) = there.model.duties.items[single]
    hours = shift.paid_seconds / HOUR
    times = {"start": shift.start, "end": shift.end, "hours": hours, "night": shift.is_night}
    due = entry.due_hours
    if due is not None and taker.post.is_guest:
        due = max(due - hours * entry.terms_on(date).part, 0)
    update = {"elsewhere": (*entry.elsewhere, {"date": date, **times}), "due_hours": due}
    duty = 0 if on_loan else home.grid[nurse][day]
    return home.musts.supposing({nurse: update}).objections({(nurse, day): duty})
