"""Wards take up a staffing standard, count their patients, and act on what Today then shows."""

from tests.simulation.dice import needed
from tests.simulation.events.registry import event
from tests.simulation.failures import Broken


@event(weight=0.5)
def set_a_standard(hospital, dice):
    ward = dice.pick(hospital.facts.wards)
    start = dice.choice(["ratio", "ppugv", "nice"])
    page = hospital.admin.get(f"/wards/{ward}/patients/standard/", start=start)
    form = page.form_with("usual")
    form.action = page.address
    return form.save(usual=dice.randint(3, 12))


@event(weight=0.2)
def say_who_is_registered(hospital, dice):
    lowest = min(hospital.facts.grades.values(), key=lambda grade: grade.rank)
    form = hospital.admin.get(f"/grades/{lowest.id}/").form_with("is_registered")
    return form.save(is_registered=str(not lowest.is_registered))


def _today(hospital, dice):
    ward = dice.pick(hospital.facts.rows("Standard")).ward_id
    return ward, hospital.lead(ward).get("/today/")


@event(weight=1.5, after="set_a_standard")
def count_patients(hospital, dice):
    ward, page = _today(hospital, dice)
    patients = dice.randint(2, 25)
    answer = page.form_with("one_to_one").submit(patients=patients, one_to_one=dice.randint(0, 1))
    if f"{patients} patients, counted" not in " ".join(answer.follow().texts("main .card")):
        raise Broken("One story", "patients", f"ward {ward} does not show {patients}")
    return True


@event(weight=1, after="count_patients")
def open_places_for_patients(hospital, dice):
    """Afterwards Today must offer cover for the shift, and no further places."""
    ward, page = _today(hospital, dice)
    button = dice.pick(page.all('button[name="open"]'))
    needed(not page.press(button).refusal)
    again = f'button[name="open"][value="{button.attributes["value"]}"]'
    if set(said := hospital.lead(ward).get("/today/").texts(again)) != {"Find cover"}:
        raise Broken("One story", "places for patients", said)
    return True
