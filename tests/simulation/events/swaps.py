"""Nurses swap shifts among themselves, and head nurses swap them for them."""

from tests.simulation.dice import needed
from tests.simulation.events.planning import save_with_any_reason
from tests.simulation.events.registry import event
from tests.simulation.invariants.offers import goes_through, take_up
from tests.simulation.oracle import DAY


@event(weight=2)
def ask_for_a_swap(hospital, dice):
    duty = dice.pick(duty for duty in hospital.duties(1, 12) if hospital.has_account(duty.person))
    nurse = hospital.nurse(duty.person)
    page = nurse.get(dice.pick(nurse.get("/me/swaps/").links("/me/swaps/")))
    return _ask(page, dice)


@event(weight=1)
def ask_to_swap_a_run(hospital, dice):
    duties = [duty for duty in hospital.duties(1, 12) if hospital.has_account(duty.person)]
    worked = {(duty.post, duty.date) for duty in duties}
    duty = dice.pick(duty for duty in duties if (duty.post, duty.date + DAY) in worked)
    nurse = hospital.nurse(duty.person)
    spans = nurse.get(f"/me/swaps/{duty.post}/{duty.date}/").links("?days=")
    return _ask(nurse.get(dice.pick(spans[1:])), dice)


def _ask(page, dice):
    return goes_through("swap", page.press(dice.pick(page.all('button[name="exchange"]'))))


def _pending(hospital, dice, *states):
    swaps = hospital.facts.rows("Swap", state__in=states, lapses_at__gt=hospital.now)
    return dice.pick(swaps)


def _button(page, name, swap):
    return needed(page.all(f'button[name="{name}"][value="{swap.id}"]'))[0]


def _own_swaps(hospital, post):
    person = hospital.facts.posts[post].person_id
    needed(hospital.has_account(person))
    return hospital.nurse(person).get("/me/swaps/")


@event(weight=2, after="ask_for_a_swap")
def accept_a_swap(hospital, dice):
    """One that was asked for a while ago may rightly be refused, as the last step checks again."""
    swap = _pending(hospital, dice, "asked")
    page = _own_swaps(hospital, swap.colleague_id)
    return take_up(hospital, "swap", page, _button(page, "accept", swap), may_be_stale=True)


@event(weight=0.3, after="ask_for_a_swap")
def decline_a_swap(hospital, dice):
    swap = _pending(hospital, dice, "asked")
    page = _own_swaps(hospital, swap.colleague_id)
    return not page.press(_button(page, "decline", swap)).refusal


@event(weight=0.4, after="ask_for_a_swap")
def withdraw_a_swap(hospital, dice):
    swap = _pending(hospital, dice, "asked", "agreed")
    page = _own_swaps(hospital, swap.asker_id)
    return not page.press(_button(page, "withdraw", swap)).refusal


@event(weight=2, after="accept_a_swap")
def approve_a_swap(hospital, dice):
    swap = _pending(hospital, dice, "agreed")
    page = hospital.ward_page(hospital.facts.posts[swap.asker_id].ward_id, "swaps/")
    return take_up(hospital, "swap", page, _button(page, "approve", swap), publishes=True)


@event(weight=0.4)
def choose_whether_swaps_wait(hospital, dice):
    form = hospital.ward_page(dice.pick(hospital.facts.wards), "swaps/").form_with("approval")
    return form.save(approval=dice.choice(["needed", "needed", "not_needed"]))


@event(weight=2)
def swap_two_nurses(hospital, dice):
    """A head nurse checks a swap, and sometimes makes it in spite of what the page says."""
    duty = dice.pick(hospital.duties(-1, 12))
    roster = hospital.facts.live[duty.roster]
    form = hospital.roster_page(roster, "swap/").form_with("one")
    other = dice.pick(set(form.choices("other").values()) - {str(duty.post)})
    day = (duty.date - roster.start).days
    page = form.submit(one=duty.post, other=other, days=[day, day + 1][: dice.randint(1, 2)])
    button = needed(page.all('main form[method="post"] button'))[-1]
    if page.all("main form .message.success"):
        return take_up(hospital, "head nurse's swap", page, button)
    needed(dice.chance(0.5))
    return save_with_any_reason(hospital, roster, page.form_of(button))
