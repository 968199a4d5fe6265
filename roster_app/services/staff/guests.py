"""Guests: bank and agency staff from the shared pool, and people lent by another ward.

A guest works only the open shifts that they are given.
"""

from collections.abc import Sequence

from django.utils import timezone

from roster_app.i18n import _
from roster_app.models import Grade, Nurse, Person, Roster, User
from roster_app.models.nurses import NurseQuerySet
from roster_app.models.people import ALWAYS
from roster_app.models.wards import SENIOR
from roster_app.services.errors import Refused
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing
from roster_app.services.policy.people import Policy
from roster_app.services.policy.stays import home_post
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.staff import grades, posts, terms
from solver.explain import OpenShift
from solver.problem import Duties, Shift


@writing()
def save_pool_member(person: Person, values: terms.TermValues, user: User) -> None:
    """Store someone of the pool. Their grade and skills hold from today."""
    lock(person=person if person.pk else None)
    if not (is_new := person.pk is None):
        Policy(user).require_pool_change(person)
    person.save()
    posts.rename(person, person.name, person.staff_number)
    if is_new:
        terms.store_histories({person.pk: {ALWAYS: values}})
    else:
        today, changes = (
            timezone.localdate(),
            {"grade_id": values.grade_id, "skills": values.skills},
        )
        terms.change_terms({person.pk: changes}, today, today)
    entry = _("Saved %(name)s in the pool of bank and agency staff", name=person)
    home = home_post(Policy(user).posts_of(person.pk))
    log.record(user, home.ward if home else None, entry, person.pk)


def _worked(duties: Duties, shift: OpenShift) -> Shift:
    return next(found for found in duties.shifts_in(shift.shift) if found.counts_as_cover)


def add_person(person: Person, scored: ScoredRoster, shifts: Sequence[OpenShift]) -> None:
    """Store someone new, with the grade and the skills that the shifts need."""
    duties = scored.model.duties
    needed = {
        name for s in shifts for name in (*s.skills, s.role, *_worked(duties, s).skills) if name
    }
    skills = scored.roster.ward.skills.filter(name__in=needed - {SENIOR}).values_list(
        "pk", flat=True
    )
    asked = Grade.objects.filter(name__in=[shift.grade for shift in shifts if shift.grade])
    options = [grades.usual_grade(senior=SENIOR in needed)] * (SENIOR in needed or not asked)
    grade = max((*options, *asked), key=lambda grade: grade.rank)
    person.save()
    terms.store_histories(
        {person.pk: {ALWAYS: terms.TermValues(grade.pk, skills=frozenset(skills))}}
    )


def guest_posts(roster: Roster) -> NurseQuerySet:
    """The ward's guests whose posts hold throughout the roster."""
    guests = roster.ward.nurses.filter(is_guest=True)
    return guests.during(roster.start, roster.start).during(roster.end, roster.end)


def guest_post(person: Person, roster: Roster) -> Nurse:
    """The person's one guest post on the ward, which is made at their first shift there."""
    if person.posts.filter(ward=roster.ward).own().during(roster.start, roster.end).exists():
        raise Refused(
            _("%(nurse)s has a row in this roster. Give them the shift there.", nurse=person)
        )
    if found := guest_posts(roster).filter(person=person).first():
        return found
    post = posts.new_post(person, roster.ward, is_guest=True)
    post.save()
    return post
