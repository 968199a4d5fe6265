"""Demand as one line a shift."""

import pytest
from django.urls import reverse

from roster_app.forms.usual_week import UsualWeekForm
from roster_app.services.wards import ward_files
from tests.app.conftest import initial_values, terms_of, text
from tests.app.scenes import roster_of, three_shifts
from tests.support.random_wards import random_ward

LINE = {"Registered": 4, "Assistant": 3, "Of whom in charge": 1}


@pytest.fixture
def ward():
    nurses = [{"id": "Ann", "grade": "Registered"}, {"id": "Bo", "grade": "Assistant"}]
    ward = three_shifts(nurses=nurses, weeks_ahead=2, grades=["Assistant", "Registered"])
    roster_of(ward)
    return ward


def shown(client, ward):
    return client.get(reverse("demand", args=[ward.pk])).context["form"]


def send(client, ward, days, form=None, **options):
    """`days` hold the early shift's figures, by the labels of their lines and columns."""
    form = form or shown(client, ward)
    names = {field.label: field.name for field in form}
    values = initial_values(form)
    values[names["Days of Early"]] = "every" if "Every day" in days else "each"
    for day, figures in days.items():
        values |= {names[f"Early, {column}, {day}"]: n for column, n in figures.items()}
    return client.post(reverse("demand", args=[ward.pk]), values, **options)


def stored(ward, **when):
    return {row.label: (row.minimum, row.maximum) for row in ward.demand.filter(**when)}


def test_one_line_counts_each_person_once(ward, admin):
    live = text(send(admin, ward, {"Every day": LINE}, headers={"HX-Request": "true"}))
    for needed, employed in ((392, 80), (224, 40), (56, 40)):
        assert f"<strong>{needed} h</strong> needed, <strong>{employed} h</strong> employed" in live
    assert not ward.demand.exists()
    send(admin, ward, {"Every day": LINE})
    assert stored(ward, weekday="sun") == {
        "Early": (7, None),
        "Early (Registered or above)": (4, None),
        "Early (In charge)": (1, 1),
    }
    assert [skills for *_others, skills in terms_of(ward)] == [["In charge"], []]
    figures = {f.label: f.value() for f in shown(admin, ward) if f.value()}
    assert figures["Days of Early"] == "every"
    assert {column: figures[f"Early, {column}, Every day"] for column in LINE} == LINE
    assert ward.log.count() == 5


def test_weekdays_and_holidays_differ_on_request(ward, admin):
    send(admin, ward, {"Every day": LINE})
    nobody = {"Registered": "", "Of whom in charge": ""}
    send(admin, ward, {"Sunday": nobody, "Public holidays": {"Assistant": 2}})
    assert stored(ward, weekday="sun") == {"Early": (3, None), "Early (In charge)": (0, 0)}
    assert stored(ward, on_holidays=True) == {
        "Early": (2, None),
        "Early (Registered or above)": (0, None),
        "Early (In charge)": (0, 0),
    }
    assert next(shown(admin, ward).blocks()).days.value() == "each"


def test_on_a_ward_that_asks_by_skill_the_one_in_charge_adds_no_hours(admin):
    skills = ["Registered", "In charge"]
    demand = [
        {"shift": "E", "skill": skills[0], "min": 2},
        {"shift": "E", "role": skills[1], "min": 1},
    ]
    ward = three_shifts(nurses=[{"id": "Ann", "skills": skills}], weeks_ahead=2, demand=demand)
    live = send(admin, ward, {"Every day": {"Registered": 3}}, headers={"HX-Request": "true"})
    assert live.context["capacity"][0] == ("Everyone", 168, 40)


def test_a_shift_is_needed_only_on_the_days_when_it_runs(ward, admin):
    ward.shifts.filter(key="E").update(only_on=["sat", "holiday"])
    form = shown(admin, ward)
    name = next(f.name for f in form if f.label == "Early, Assistant, Whenever it runs")
    admin.post(reverse("demand", args=[ward.pk]), initial_values(form) | {name: 1})
    assert list(ward.demand.values_list("weekday", "on_holidays")) == [("sat", False), ("", True)]


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        ({"Preferably": 2}, "must not fall"),
        ({"Of whom in charge": 8}, "more are in charge than are on the shift"),
        ({"Assistant": -1}, "Early, Assistant, Every day: Ensure"),
    ],
)
def test_figures_that_do_not_fit_are_named(ward, admin, figures, message):
    assert message in text(send(admin, ward, {"Every day": LINE | figures}))
    assert not ward.demand.exists()


def test_someone_elses_change_is_not_overwritten_unasked(ward, admin):
    earlier = shown(admin, ward)
    send(admin, ward, {"Every day": LINE})
    refused = send(admin, ward, {"Every day": {"Assistant": 1}}, earlier)
    assert "Someone else has changed this" in text(refused)
    assert send(admin, ward, {}, refused.context["form"]).status_code == 302


@pytest.mark.parametrize("seed", range(6))
def test_any_stored_demand_survives_being_saved(seed):
    ward = ward_files.create_ward(random_ward(seed, days=7), None)
    form = UsualWeekForm(initial_values(UsualWeekForm(ward=ward)), ward=ward)
    assert form.is_valid()
    assert (set(form.demand), form.changes) == (set(ward.demand.filter(date=None)), [])
