"""A ward's establishment by grade: its usual week's hours, against its people and posts."""

import datetime as dt
from typing import NamedTuple

from django.db.models import Q

from roster_app.i18n import _
from roster_app.models import Funding, Grade, Nurse, User, Ward
from roster_app.services.establishment.coming import Coming
from roster_app.services.facts.employment import ONE_DAY, employments
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing
from roster_app.services.policy.people import Policy
from roster_app.services.reports.accounts import Use
from roster_app.services.reports.scope import Scope
from solver.staffing import establishment_of, people_for

USUAL_ALLOWANCE = 0.22
"""The allowance of Hurst's (2003) worked examples."""
_RECORD_DAYS, _FEWEST_RECORDED_DAYS = 364, 84
_MOST_ALLOWANCE = 0.6
_AHEAD = dt.timedelta(182)
_ABSENCES = [Use.LEAVE, Use.SICKNESS, Use.STUDY]


class Allowance(NamedTuple):
    share: float
    is_added_on: bool
    source: str
    """A sentence on where it comes from."""

    @property
    def percent(self) -> float:
        return 100 * self.share


class Line(NamedTuple):
    grade: Grade | None
    hours: float
    needed: float
    funded: float | None
    in_post: float

    @property
    def lacking(self) -> float:
        return self.needed - self.in_post


class Change(NamedTuple):
    date: dt.date
    post: Nurse
    grade: Grade
    share: float
    is_start: bool


class Arithmetic:
    def __init__(self, ward: Ward, coming: Coming, policy: Policy) -> None:
        self.ward = ward
        self.funding = Funding.objects.filter(ward=ward).first() or Funding(ward=ward)
        self.allowance = self._allowance(policy)
        usual = tuple(demand for demand in coming.problem.demand if demand.weekdays)
        week = {"demand": usual, "days": 7, "holidays": (), "closed": (), "requests": ()}
        bands, self.full_time = establishment_of(coming.problem.model_copy(update=week))
        share, is_added_on, _source = self.allowance
        grades = {grade.name: grade for grade in Grade.objects.all()}
        self.lines = [
            Line(
                grade := grades.get(name or ""),
                hours,
                people_for(hours, self.full_time, share, is_added_on=is_added_on),
                self.funding.funded.get(str(grade.pk)) if grade else None,
                in_post,
            )
            for name, hours, in_post in bands
            if hours
        ]

    @property
    def total(self) -> Line:
        funded = [line.funded for line in self.lines if line.funded is not None]
        hours, needed, in_post = (
            sum(getattr(line, name) for line in self.lines)
            for name in ("hours", "needed", "in_post")
        )
        return Line(None, hours, needed, sum(funded) if funded else None, in_post)

    def _allowance(self, policy: Policy) -> Allowance:
        funding, last = self.funding, self.ward.today - ONE_DAY
        if funding.allowance is not None:
            return Allowance(
                funding.allowance, funding.is_added_on, _("It is the ward's own figure.")
            )
        scope = Scope([self.ward], last - dt.timedelta(_RECORD_DAYS - 1), last, policy)
        days = sum(scope.first <= date <= last for roster in scope.rosters for date in roster.dates)
        if days >= _FEWEST_RECORDED_DAYS:
            uses = scope.hours.of_wards[self.ward.pk][:, scope.ledger.days(scope.first, last)]
            lost, worked = float(uses[_ABSENCES].sum()), float(uses[Use.WORKED].sum())
            if lost:
                source = _("It comes from the ward's record of %(days)s published days.", days=days)
                return Allowance(min(lost / (lost + worked), _MOST_ALLOWANCE), False, source)
        source = _(
            "It is a usual figure, as the ward has less than twelve weeks of absences on record."
        )
        return Allowance(USUAL_ALLOWANCE, False, source)

    def changes(self) -> list[Change]:
        """The starters and leavers of the coming half year, by date."""
        days = self.ward.today, self.ward.today + _AHEAD
        posts = list(
            self.ward.nurses.own().filter(Q(first_day__range=days) | Q(last_day__range=days))
        )
        people, found = employments({post.person_id for post in posts}), []
        for post in posts:
            for date, is_start in ((post.first_day, True), (post.last_day, False)):
                if date and days[0] <= date <= days[1] and not post.is_supernumerary_on(date):
                    person = people[post.person_id]
                    terms, part = person.terms_on(date), person.parts_on(date).get(post.pk, 0)
                    found.append(Change(date, post, terms.grade, terms.share * part, is_start))
        return sorted(found, key=lambda change: change.date)


def save_funding(funding: Funding, user: User) -> None:
    with writing(funding.ward):
        funding.pk = Funding.objects.filter(ward=funding.ward).values_list("pk", flat=True).first()
        funding.save()
        log.record(user, funding.ward, _("Saved the funded posts and the allowance"))
