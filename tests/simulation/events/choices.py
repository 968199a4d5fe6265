"""Self-rostering: a roster is opened, nurses choose and move, and the optimiser closes it."""

from tests.simulation.dice import needed
from tests.simulation.events.planning import create, publish_roster, run_optimiser
from tests.simulation.events.registry import event
from tests.simulation.failures import Broken
from tests.simulation.oracle import DAY


def _unpublished(hospital, *, is_running=None):
    """The rosters that have rounds and no version, perhaps only while or after nurses choose."""
    facts = hospital.facts
    return [
        facts.rosters[rounds.roster_id]
        for rounds in facts.rows("Rounds", roster__versions=None)
        if is_running in (None, rounds.balance_until > hospital.now)
    ]


@event(weight=0.7)
def open_for_choices(hospital, dice):
    """A ward's roster that lies furthest ahead, or a new one. The first round lasts some hours."""
    facts = hospital.facts
    ward = dice.pick(facts.wards.keys() - {roster.ward_id for roster in _unpublished(hospital)})
    today = facts.today(ward)
    assert (
        hospital.admin.get(f"/wards/{ward}/settings/")
        .form_with("self_rostering")
        .save(self_rostering="True")
    )
    own = [roster for roster in facts.rosters.values() if roster.ward_id == ward]
    roster = max(own, key=lambda roster: roster.start, default=None)
    if not roster or facts.rows("Version", roster=roster.id):
        roster = create(hospital, ward)
    form = needed(hospital.roster_page(roster, "choices/").form_with("choose_day"))
    return form.save(choose_day=today + DAY, balance_day=dice.day(today, 1, 3))


def _own_row(hospital, dice):
    """The page of one nurse's row, for the nurse or, without an account, for the head nurse."""
    roster = dice.pick(_unpublished(hospital, is_running=True))
    post = dice.pick(
        post
        for post in hospital.staff()
        if post.ward_id == roster.ward_id and hospital.facts.holds_post(post.id, roster.start)
    )
    has_account = hospital.has_account(post.person_id)
    browser = hospital.nurse(post.person_id) if has_account else hospital.head(roster.ward_id)
    return roster, post, browser.get(f"/rosters/{roster.id}/choices/{post.id}/")


@event(weight=3, after="open_for_choices")
def choose_shifts(hospital, dice):
    roster, post, page = _own_row(hospital, dice)
    brushes = [node.attributes["value"] for node in needed(page.all('[name="brush"]'))]
    days = [node.attributes["value"] for node in needed(page.all("button.day:not([disabled])"))]
    taps = {day: dice.choice(brushes) for day in dice.sample(days, dice.randint(1, len(days)))}
    page.form_with("brush").submit(taps=[f"{day}:{brush}" for day, brush in taps.items()])
    (choice,) = hospital.facts.rows("Choice", rounds__roster=roster.id, nurse=post.id)
    keys = {str(shift.id): shift.key for shift in hospital.facts.shifts.values()}
    keys |= {"off": "", "open": None}
    for day, brush in taps.items():
        if brush != "firm" and choice.days.get(day) != keys[brush]:
            raise Broken("Choices are kept", "a tap is lost", f"{day}:{brush} in {choice.days}")
    return True


@event(weight=1, after="open_for_choices")
def take_a_suggested_row(hospital, dice):
    _roster, _post, page = _own_row(hospital, dice)
    answer = page.press(needed(page.all('button[value="suggestion"]'))[0])
    needed(not answer.flashes)
    for sentence in answer.follow().texts("#sheet .message.error"):
        raise Broken("Offers are good", "a suggested row breaks a must", sentence)
    return True


@event(weight=1, after="take_a_suggested_row")
def end_the_first_round(hospital, dice):
    page = hospital.roster_page(dice.pick(_unpublished(hospital, is_running=True)), "choices/")
    return not page.press(needed(page.all('button[name="end"][value="1"]'))[0]).refusal


@event(weight=1, after="choose_shifts")
def close_the_choices(hospital, dice):
    roster = dice.pick(_unpublished(hospital))
    page = hospital.roster_page(roster, "choices/")
    for button in page.all('button[name="end"][value="2"]'):
        page.press(button)
    return run_optimiser(hospital, roster, dice) and publish_roster(hospital, roster)
