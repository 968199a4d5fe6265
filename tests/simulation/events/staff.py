"""People come, go and move, and their terms change."""

import datetime as dt

from tests.simulation.dice import needed
from tests.simulation.events.registry import event
from tests.simulation.failures import agree
from tests.simulation.oracle import DAY, days_from

NEW_NAMES = ["Noor", "Olga", "Priya", "Rosa", "Selma", "Tariq", "Ugo", "Vik", "Wen", "Yusuf"]
FEWEST_STAFF = 6


@event(weight=0.8)
def hire(hospital, dice):
    ward = dice.pick(hospital.facts.wards)
    name = dice.pick(set(NEW_NAMES) - {person.name for person in hospital.facts.people.values()})
    form = hospital.ward_page(ward, "nurses/new/").form_with("name")
    return form.save(
        name=name,
        grade=dice.pick(form.choices("grade").values()),
        skills=_some_skills(form, dice),
        first_day=dice.day(hospital.facts.today(ward), -3, 10),
    )


def _some_skills(form, dice):
    return [skill for skill in sorted(form.choices("skills").values()) if dice.chance(0.5)]


def someone_to_spare(hospital, dice):
    """A post without a last day, on a ward that has enough of those."""
    staying = [post for post in hospital.staff() if not post.last_day]
    wards = [post.ward_id for post in staying]
    return dice.pick(post for post in staying if wards.count(post.ward_id) >= FEWEST_STAFF)


def details(hospital, post):
    page = hospital.ward_page(post.ward_id, f"nurses/{post.id}/edit/")
    return needed(page.form_with("last_day"))


@event(weight=0.8)
def set_a_last_day(hospital, dice):
    post = someone_to_spare(hospital, dice)
    last_day = dice.day(hospital.facts.today(post.ward_id), -3, 12)
    return details(hospital, post).save(last_day=last_day)


@event(weight=0.4)
def make_supernumerary_for_a_time(hospital, dice):
    post = dice.pick(post for post in hospital.staff() if not post.last_day)
    first = max(dice.day(hospital.facts.today(post.ward_id), 0, 6), post.first_day or dt.date.min)
    last = dice.day(first, 0, 9)
    needed(details(hospital, post).save(since=first, supernumerary_until=last))
    facts = hospital.look()
    shown = {date: facts.is_supernumerary(post.id, date) for date in (first, last, last + DAY)}
    agree("supernumerary days", shown, {first: True, last: True, last + DAY: False})
    return True


def _contract_elsewhere(hospital, dice, form, post):
    own = hospital.facts.wards[post.ward_id].name
    return dice.pick(pk for name, pk in form.choices("contract").items() if own not in name)


@event(weight=0.8)
def move_to_another_ward(hospital, dice):
    post = someone_to_spare(hospital, dice)
    page = hospital.admin.get(f"/wards/{post.ward_id}/nurses/{post.id}/move/")
    form = needed(page.form_with("contract"))
    return form.save(
        contract=_contract_elsewhere(hospital, dice, form, post),
        first_day=dice.day(hospital.facts.today(post.ward_id), -3, 12),
    )


@event(weight=0.6)
def add_a_second_post(hospital, dice):
    post = dice.pick(hospital.staff())
    form = hospital.admin.get(f"/staff/{post.person_id}/posts/new/").form_with("contract")
    return form.save(
        contract=_contract_elsewhere(hospital, dice, form, post),
        first_day=dice.day(hospital.facts.today(post.ward_id), -3, 10),
        part=dice.choice([20, 40]),
    )


def _change_terms(hospital, dice, post, field, value_in):
    """Change one field from a date that may be past. Earlier days must stay as they were."""
    form, since = details(hospital, post), dice.day(hospital.facts.today(post.ward_id), -6, 8)
    needed({field, "since"} <= form.fields)
    needed(form.save(since=since, **{field: value_in(form)}))

    def earlier_terms(facts):
        return {
            date: (terms.grade_id, terms.share, terms.skills, facts.is_supernumerary(post.id, date))
            for date in days_from(since - 7 * DAY, since - DAY)
            for terms in [facts.terms(post.id, date)]
            if facts.holds_post(post.id, date) and facts.holds_post(post.id, since)
        }

    agree("terms before a change", earlier_terms(hospital.look()), earlier_terms(hospital.before))
    return True


@event(weight=1)
def change_grade(hospital, dice):
    post = dice.pick(hospital.staff())
    grade = dice.pick(hospital.facts.grades)
    return _change_terms(hospital, dice, post, "grade", lambda form: grade)


@event(weight=1)
def change_skills(hospital, dice):
    post = dice.pick(hospital.staff())
    return _change_terms(hospital, dice, post, "skills", lambda form: _some_skills(form, dice))


@event(weight=0.6)
def change_share(hospital, dice):
    post, share = dice.pick(hospital.staff()), dice.choice([50, 80, 100])
    return _change_terms(hospital, dice, post, "share", lambda form: share)


@event(weight=0.8)
def change_supernumerary(hospital, dice):
    """Mostly a student qualifies; sometimes someone else stops counting."""
    facts, staff = hospital.facts, hospital.staff()
    students = [post for post in staff if facts.is_supernumerary(post.id, facts.now.date())]
    post = dice.pick(students if students and dice.chance(0.6) else staff)
    ticked = [] if post in students else ["on"]
    return _change_terms(hospital, dice, post, "supernumerary", lambda form: ticked)
