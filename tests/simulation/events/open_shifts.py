"""Finding cover: giving, offering, claiming, booking and borrowing."""

import functools

from tests.simulation.browser import words
from tests.simulation.dice import needed
from tests.simulation.events.absences import sick_call
from tests.simulation.events.registry import event
from tests.simulation.hospital import BANK
from tests.simulation.invariants.offers import no_new_broken_must, take_up

MOST_ASKED = 4
"""How many people look for an open shift before the event gives up."""


def _find_cover(hospital, dice, suits=lambda roster, date, shift: True):
    """The page for an open shift that `suits`, as a head nurse of every ward sees it."""
    facts = hospital.facts
    pk, date = dice.pick(
        (roster.id, date)
        for roster in hospital.current_rosters(live=True)
        for date, shift in facts.open_shifts(roster)
        if suits(roster, date, shift)
    )
    roster, hospital.touched = facts.live[pk], pk
    return hospital.matron.get(f"/rosters/{roster.id}/open/", day=(date - roster.start).days)


def _press_one(hospital, dice, what, page, beginning):
    """Press a button whose label begins so. What has no warning beside it must be good."""
    buttons = (b for b in page.all("main li button[name]") if words(b).startswith(beginning))
    button = dice.pick(buttons)
    hospital.trail.append(f"presses “{words(button)}”")
    if button.parent.css(".tag.warn"):
        return not page.press(button).refusal
    is_draft = "draft" in page.form_of(button).fields
    return take_up(hospital, what, page, button, publishes=not is_draft)


@event(weight=5)
def give_an_open_shift(hospital, dice):
    return _press_one(hospital, dice, "give", _find_cover(hospital, dice), "Give it to")


def _spare_people(facts, duty):
    """How many more than its total the duty's shift has; None if it has no demand."""
    levels = facts.levels(facts.live[duty.roster], duty.date, duty.shift)
    return next((v.present - v.needed for v in levels if not (v.skill or v.grade)), None)


def _could_borrow(facts, roster, date, shift):
    """Whether another ward has someone to spare for most of a shift."""
    start, end = facts.times(roster, date, shift)
    return any(
        (_spare_people(facts, duty) or 0) > 0
        for duty in facts.duties
        if duty.ward != roster.ward_id and duty.date == date
        if 2 * (min(end, duty.end) - max(start, duty.start)) > end - start
    )


@event(weight=0.5)
def call_in_sick_while_another_ward_has_plenty(hospital, dice):
    facts = hospital.facts
    duty = dice.pick(
        duty
        for duty in hospital.duties(1, 14)
        if _spare_people(facts, duty) == 0
        and _could_borrow(facts, facts.live[duty.roster], duty.date, duty.shift)
    )
    return sick_call(hospital, duty, 0)


@event(weight=2, after="call_in_sick_while_another_ward_has_plenty")
def borrow(hospital, dice):
    page = _find_cover(hospital, dice, functools.partial(_could_borrow, hospital.facts))
    return _press_one(hospital, dice, "borrow", page, "Borrow")


@event(weight=2)
def put_someone_in_charge(hospital, dice):
    facts = hospital.facts
    duty = dice.pick(duty for duty in hospital.duties(0, 20) if _could_take_charge(facts, duty))
    roster = facts.live[duty.roster]
    page = hospital.roster_page(roster, "open/", day=(duty.date - roster.start).days)
    return _press_one(hospital, dice, "put in charge", page, "Put ")


def _could_take_charge(facts, duty):
    """Whether the duty's shift lacks someone in charge, which its holder could be."""
    skill = facts.in_charge_skill(duty.ward)
    return (
        not duty.role
        and (skill, True, None) in facts.demand(duty.ward, duty.date, duty.shift)
        and facts.has_skill(duty.post, duty.date, skill)
        and not facts.in_charge(facts.live[duty.roster], duty.date, duty.shift)
    )


@event(weight=1)
def offer_an_open_shift(hospital, dice):
    page = _find_cover(hospital, dice)
    form = page.form_of(dice.pick(page.all('form:has([name="goes_to"]) [name="shift"]')))
    return form.save(
        extra_kind=dice.pick(form.choices("extra_kind").values()),
        goes_to=dice.choice(["first", "first", "chosen"]),
        to_other_wards=["on"] * dice.chance(0.6),
    )


@event(weight=3, after="offer_an_open_shift")
def claim_an_open_shift(hospital, dice):
    """Those who have been told of an offer look for it, until one finds something to take."""
    facts = hospital.facts
    needed(facts.rows("Offer", is_open=True, lapses_at__gt=hospital.now))
    told = [notice.user_id for notice in facts.rows("Notice", path="/me/open-shifts/")][-12:]
    people = [person.id for person in facts.people.values() if person.user_id in told]
    for person in dice.sample(people, min(len(people), MOST_ASKED)):
        page = hospital.nurse(person).get("/me/open-shifts/")
        if buttons := page.all('button[name="claim"]'):
            button = dice.pick(buttons)
            return take_up(hospital, "claim", page, button, publishes="Take" in words(button))
    return False


@event(weight=1.5)
def book_by_name(hospital, dice):
    page = _find_cover(hospital, dice)
    needed(_book(hospital, dice, page, 'form.offer [name="shift"]'))
    return no_new_broken_must(hospital, "booking")


@event(weight=0.5, after="create_roster")
def book_by_name_into_a_draft(hospital, dice):
    roster = dice.pick(r for r in hospital.current_rosters() if not r.published_id)
    return _book(hospital, dice, hospital.roster_page(roster, "open/"), 'form [name="shift"]')


def _book(hospital, dice, page, shifts):
    """Type the name of someone from the bank, another ward or an agency, and say who is meant."""
    form = needed(page.form_with("shifts"))
    shift = dice.pick(node.attributes["value"] for node in page.all(shifts))
    known = dice.pick(option.attributes["value"] for option in page.all("#known-people option"))
    name = dice.choice([known, known, *BANK, f"Agency {dice.choice('XYZ')}"])
    answer = form.submit(name=name, shifts=shift)
    if answer.status == 200 and (form := answer.form_with("who")):
        answer = form.submit(who=next(iter(form.choices("who").values())))
    return answer.status == 302 and not answer.refusal
