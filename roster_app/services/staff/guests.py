"""Guests: bank and agency staff from the shared pool, and people lent by another ward.

A guest works only the open shifts that they are given.
"""

from collections.abc import Sequence

from django.utils import timezone

from roster_app.i18n import _, ngettext
from roster_app.models import Grade, Nurse, Person, Roster, User
from roster_app.models.nurses import NurseQuerySet
from roster_app.models.people import ALWAYS
from roster_app.models.wards import SENIOR
from roster_app.services.drafts import editing
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing
from roster_app.services.problems.compiled_rules import acknowledge_problem
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.staff import grades, posts, terms
from solver.explain import OpenShift, effect_of
from solver.i18n import join_parts
from solver.problem import Duties, Shift


@writing()
def save_pool_member(person: Person, values: terms.TermValues, user: User) -> None:
    """Store someone of the pool. Their grade and skills hold from today."""
    lock(person=person if person.pk else None)
    is_new = person.pk is None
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
    log.record(user, None, _("Saved %(name)s in the pool of bank and agency staff", name=person))


@writing()
def book_unnamed(roster: Roster, user: User, shifts: Sequence[OpenShift]) -> None:
    """Give the shifts to “Bank nurse 1”, or the next such name, who is not put into the pool."""
    taken = {nurse.name for nurse in ScoredRoster(editing.locked_roster(roster)).compiled.nurses}
    names = (_("Bank nurse %(number)s", number=n) for n in range(1, len(taken) + 2))
    book(roster, user, Person(name=next(name for name in names if name not in taken)), shifts)


@writing()
def book(roster: Roster, user: User, person: Person, shifts: Sequence[OpenShift]) -> None:
    """Give these shifts of the draft to a guest, unless that breaks one of their musts on any ward.

    An unsaved person is taken to have the grade and the skills that the shifts need.
    """
    if len({shift.day for shift in shifts}) < len(shifts):
        raise Refused(_("One nurse can take one of these shifts a day."))
    if person.pk:
        lock(roster.ward, person=person)
    roster = editing.locked_roster(roster)
    ward, scored = roster.ward, ScoredRoster(roster)
    with audited_change(ward, user) as log_entries:
        if not person.pk:
            add_person(person, scored, shifts)
        nurse = guest_post(person, roster)
        current, wanted = editing.contents_of(roster, [nurse.pk]), {}
        for shift in shifts:
            if current.get((nurse.pk, shift.day), editing.Contents()).duty:
                raise Refused(
                    _(
                        "%(nurse)s works on %(date)s already.",
                        nurse=person,
                        date=roster.dates[shift.day],
                    )
                )
            code = _worked(scored.model.duties, shift).id + f"/{shift.role}" * bool(shift.role)
            duty = min(scored.model.duties.matching(code))
            wanted[nurse.pk, shift.day] = editing.Contents(scored.compiled.stored_cell(duty))
        editing.record_changes(roster, user, current, wanted)
        _check_musts(ScoredRoster(roster), nurse, shifts)
        log_entries.append(
            ngettext(
                "Gave %(count)s open shift of %(period)s to %(nurse)s",
                "Gave %(count)s open shifts of %(period)s to %(nurse)s",
                len(shifts),
                period=roster.period,
                nurse=person,
            )
        )
    acknowledge_problem(roster)


def _worked(duties: Duties, shift: OpenShift) -> Shift:
    return next(found for found in duties.shifts_in(shift.shift) if found.counts_as_cover)


def add_person(person: Person, scored: ScoredRoster, shifts: Sequence[OpenShift]) -> None:
    """Store someone new, with the grade and the skills that the shifts need."""
    duties = scored.model.duties
    needed = {
        name for s in shifts for name in (s.skill, s.role, *_worked(duties, s).skills) if name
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
    """A person has one on each ward, which is made at their first shift there."""
    if person.posts.filter(ward=roster.ward).own().during(roster.start, roster.end).exists():
        raise Refused(
            _("%(nurse)s has a row in this roster. Give them the shift there.", nurse=person)
        )
    if found := guest_posts(roster).filter(person=person).first():
        return found
    post = posts.new_post(person, roster.ward, is_guest=True)
    post.save()
    return post


def _check_musts(scored: ScoredRoster, nurse: Nurse, shifts: Sequence[OpenShift]) -> None:
    row, days = scored.compiled.position[nurse.pk], {shift.day for shift in shifts}
    entry = scored.model.problem.nurses[row]
    for skill in (shift.skill for shift in shifts if shift.skill and not entry.holds(shift.skill)):
        raise Refused(_("%(nurse)s does not have the skill %(skill)s.", nurse=nurse, skill=skill))
    problem = scored.model.problem
    for grade in (s.grade for s in shifts if not problem.is_at_least(entry.grade, s.grade)):
        raise Refused(_("%(nurse)s is below the grade %(grade)s.", nurse=nurse, grade=grade))
    without = [list(cells) for cells in scored.grid]
    without[row] = [0 if day in days else duty for day, duty in enumerate(without[row])]
    effect = effect_of(scored.binding, without, {(row, day): scored.grid[row][day] for day in days})
    if effect.blocks:
        raise Refused(
            _("That would break a rule: %(rules)s.", rules=join_parts(effect.blocks[:3], "; "))
        )
