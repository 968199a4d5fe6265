"""Building a scheme in forms, extra shifts, overtime and the balance, and costs."""

import json

import pytest
from django.urls import reverse

from roster_app.models import ExtraShift, GradeRate, PayScheme, Role, Ward
from roster_app.services.wards import ward_files
from solver.formats import parse_ward
from solver.pay import cost_of
from solver.scoring import Model
from tests.app.conftest import initial_values, pool_member, signed_in, text
from tests.app.live_scenes import account, call_in_sick, needs, offer, press, vacancies
from tests.app.pay_scenes import figures, paid_ward, set_rates, staff
from tests.app.scenes import (
    FULL_TIME,
    balance,
    day,
    lend,
    post_of,
    publish,
    roster_of,
    submit,
    three_shifts,
    totals,
    write,
)
from tests.app.test_hours_from_facts import report

LOOSE = [
    {"id": "Standard", "rules": [{"rule": "target_hours", "hours": 40, "for_days": 7, "weight": 1}]}
]


def running(admin, scheme="agenda-for-change", **more):
    """It starts on Monday 21 June. Ann is full time, Bo half, and Wednesday's late is open."""
    nurses = [*staff("Ann"), *staff("Bo", share=0.5)]
    pay = {"start": "2027-06-01"} | more.pop("pay", {})
    ward = paid_ward(admin, "Elm", scheme, nurses, weeks_ahead=2, contracts=LOOSE, pay=pay, **more)
    needs(ward, "L", 2)
    publish(ward, 0, Ann="EE.EEE.EEEEE", Bo="EE.....EEE")
    return ward


def give(client, ward, name, **booking):
    ((key, vacancy),) = vacancies(client, ward).items()
    choice = next(own.choice for own in vacancy.can if own.name == name)
    values = {"revision": roster_of(ward).revision, "day": vacancy.shift.day, "shift": key}
    return press(client, "take_shift", roster_of(ward).pk, choice=choice, **values, **booking)


def cost_shown(client, roster):
    return text(client.get(reverse("roster_cost", args=[roster.pk])))


@pytest.mark.parametrize(
    ("name", "kind", "owed", "line"),
    [
        ("Ann", "", 8, "Basic hours"),
        ("Ann", "overtime", 0, "Overtime"),
        ("Bo", "overtime", 0, "Extra hours at the plain rate"),
        ("Ann", "bank", 0, "Bank hours"),
    ],
)
def test_an_extra_shift_is_paid_or_owed_and_never_both(admin, name, kind, owed, line):
    ward = running(admin)
    post = post_of(ward, name)
    before = figures(admin, post, day(ward, 2))
    give(admin, ward, name, extra_kind=kind)
    assert balance(ward, name) == owed
    assert figures(admin, post, day(ward, 2))[line] - before.get(line, 0) == 8
    counted = totals(ward, 0, name)
    assert counted.hours - counted.target_hours == owed


def test_missing_a_paid_extra_shift_earns_no_time(admin):
    ward = running(admin)
    give(admin, ward, "Ann", extra_kind="overtime")
    call_in_sick(admin, ward, "Ann", 2)
    assert balance(ward) == 0
    assert "Overtime" not in figures(admin, post_of(ward), day(ward, 2))


def test_the_nurse_sees_what_an_offered_shift_counts_as_and_gets_that(admin):
    ward = running(admin)
    submit(admin, reverse("settings", args=[ward.pk]), extra_shifts="bank", most_requests="")
    nurse, offered = account(ward, "Bo"), offer(admin, Ward.objects.get(pk=ward.pk))
    assert "Bank shift" in text(nurse.get(reverse("my_open_shifts")))
    press(nurse, "my_open_shifts", claim=offered.pk)
    assert (ExtraShift.objects.get().kind, balance(ward, "Bo")) == ("bank", 0)


def test_a_head_nurse_can_change_what_a_shift_counts_as(admin):
    ward = running(admin)
    give(admin, ward, "Ann")
    arguments = ward.pk, post_of(ward).pk, day(ward, 2), ward.shifts.get(key="L").pk
    for kind, owed in (("overtime", 0), ("", 8)):
        submit(admin, reverse("extra_shift", args=arguments), kind=kind, reason="vacancy")
        assert balance(ward) == owed


def test_bank_and_agency_are_apart_and_a_reason_is_proposed(admin):
    ward = three_shifts(
        "Elm", weeks_ahead=2, demand=[{"shift": "E", "min": 1, "weekdays": ["mon"]}]
    )
    needs(ward, "N", 3)
    roster = publish(ward, 0, Ann="E")
    call_in_sick(admin, ward, "Ann", 0)
    assert [own.reason for own in vacancies(admin, ward).values()] == [
        "sickness",
        "extra_need",
        "vacancy",
    ]
    lend(admin, roster, pool_member("Di"), [0, 3])
    last = next(iter(vacancies(admin, ward)))
    press(admin, "open_shifts", roster.pk, name="Ed", shifts=last, extra_kind="agency")
    first_week, second = report(admin, "bank", ward, roster.start, roster.end)
    columns = (
        "Bank and agency",
        "Bank",
        "Agency",
        "For sickness",
        "For a vacancy",
        "For extra need",
    )
    assert [first_week[name] for name in columns] == ["16", "16", "0", "8", "0", "8"]
    assert [second[name] for name in columns] == ["8", "0", "8", "0", "8", "0"]


def test_a_shift_lead_is_not_shown_why_a_shift_is_open_or_what_it_costs(admin):
    ward = running(admin)
    url = reverse("open_shifts", args=[roster_of(ward).pk])
    page = text(signed_in("lead", ward, Role.SHIFT_LEAD).get(url))
    assert ('name="extra_kind"' in page, 'name="reason"' in page, "£" in page) == (
        True,
        False,
        False,
    )


def test_under_the_flsa_hours_above_forty_are_paid_and_leave_the_balance(admin):
    ward = running(admin, "flsa-40")
    assert [
        k.value
        for k in admin.get(reverse("open_shifts", args=[roster_of(ward).pk])).context["kinds"]
    ] == ["overtime", "bank"]
    publish(ward, 0, Ann="EEEEEE.EEEE...")
    assert (figures(admin, post_of(ward), day(ward, 0))["Overtime"], balance(ward)) == (8, -8)
    for first, last, change in ((0, 5, 40 - 6 * 40 / 7), (6, 13, 32 - 8 * 40 / 7)):
        rows = report(admin, "hours", ward, day(ward, first), day(ward, last))
        (row,) = (row for row in rows if row["Name"] == "Ann")
        assert float(row["Over or under"]) == pytest.approx(change, abs=0.01)


def test_long_days_under_8_and_80_earn_overtime_and_leave_nobody_owing(admin):
    ward = paid_ward(admin, scheme="flsa-8-80", preset="us-three-twelves")
    publish(ward, 1, Ann="DDD....DDD")
    assert (figures(admin, post_of(ward), day(ward, 14))["Overtime"], balance(ward)) == (24, 0)


def test_find_cover_says_what_each_choice_costs_and_keeps_its_order(admin):
    ward = running(admin)
    pool_member("Di")
    GradeRate.objects.create(
        scheme=ward.pay.scheme,
        grade=post_of(ward).person.terms.get().grade,
        start=day(ward, 0),
        hourly=10,
        band=5,
    )
    (vacancy,) = vacancies(admin, ward).values()
    costs = {own.name: own.cost for own in vacancy.can}
    assert costs["Ann"] == "Time owed £86 · Paid overtime £120 · Bank shift £86"
    assert costs["Bo"] == "Costs £86"
    submit(
        admin,
        reverse("own_rate", args=[post_of(ward, "Bo").person_id]),
        hourly=100,
        start=day(ward, 0),
    )
    (again,) = vacancies(admin, ward).values()
    assert [own.name for own in again.can] == list(costs)


def test_the_rosters_cost_follows_the_draft_and_only_admins_get_own_rates(admin):
    ward = paid_ward(admin, weeks_ahead=2, pay={"start": "2027-06-01"})
    head, roster = signed_in("head", ward, Role.HEAD_NURSE), write(ward, 0, Ann="E.....E")
    assert "Costs £416" in text(head.get(roster.get_absolute_url()))
    roster = write(ward, 0, Bo="N")
    assert cost_shown(head, roster) == "Costs £624"
    submit(
        admin,
        reverse("own_rate", args=[post_of(ward, "Bo").person_id]),
        hourly=30,
        start=day(ward, 0),
    )
    assert (cost_shown(head, roster), cost_shown(admin, roster)) == ("Costs £624", "Costs £728")
    set_rates(admin, ward, day(ward, 6), hourly=25, band=5)
    assert cost_shown(head, roster) == "Costs £688"


def test_a_ward_file_has_the_grades_rates_and_costs_the_same(admin):
    ward = paid_ward(admin, weeks_ahead=2, hourly="20.15", pay={"start": "2027-06-01"})
    submit(
        admin,
        reverse("own_rate", args=[post_of(ward).person_id]),
        hourly="99.99",
        start=day(ward, 0),
    )
    roster = write(ward, 0, Ann="NNNNNNN.LLLLLL", Bo="E")
    content = admin.get(reverse("export_ward", args=[ward.pk])).content.decode()
    assert json.loads(content)["pay"] == {
        "scheme": "agenda-for-change",
        "grades": {"Nurse": {"hourly": 20.15, "band": 5}},
        "time_owed": True,
    }
    cells = {"0Ann": [c.strip(".") for c in "NNNNNNN.LLLLLL"], "0Bo": ["E"] + [""] * 13}
    total = cost_of(Model(problem := parse_ward(content)), cells).total
    assert cost_shown(signed_in("head", ward, Role.HEAD_NURSE), roster) == f"Costs £{total:,.0f}"
    copy = ward_files.create_ward(problem, None, name="Copy")
    assert (
        json.loads(admin.get(reverse("export_ward", args=[copy.pk])).content)["pay"]
        == json.loads(content)["pay"]
    )


def test_the_report_sets_each_part_against_the_budget(admin):
    ward = running(admin, pay={"budget": 9000})
    give(admin, ward, "Ann", extra_kind="overtime")
    call_in_sick(admin, ward, "Bo", 0)
    (row, _next) = report(admin, "cost", ward, day(ward, 0), day(ward, 13))
    assert {name: float(value) for name, value in row.items() if name != "Days"} == {
        "Basic pay": 48 * 20,
        "Paid absence": 160,
        "Enhancements": 8 * 6,
        "Overtime": 8 * 30,
        "Bank": 0,
        "Agency": 0,
        "In all": 1408,
        "Budget": 2100,
        "Over or under": -692,
    }


def test_an_admin_builds_a_scheme_in_forms(admin):
    ward = paid_ward(admin, scheme="empty", hourly=None)
    publish(ward, 1, Ann="NEEEEEE")

    def add(name, /, **values):
        submit(admin, reverse("pay_form", args=[ward.pk, name]), **values)

    add("windows", name="Nights", code="1010", start="22:00", end="05:00", percent=25)
    add("windows", name="Mid-May", code="1020", dates="05-11, 05-12", amount="1.5", group="Feasts")
    add("allowances", name="Night meal", code="2000", per="night", amount=4)
    add("overtime", hours=50, per="week", is_statutory=True)
    add("general", title="Ours", currency="chf", basic="1000")
    assert figures(admin, post_of(ward), day(ward, 14)) == {
        "Basic hours": 50,
        "Nights": 7,
        "Mid-May": 22,
        "Night meal": 1,
        "Overtime": 6,
    }
    assert cost_shown(admin, roster_of(ward, 1)) == ""
    set_rates(admin, ward, hourly=10)
    assert cost_shown(admin, roster_of(ward, 1)).replace("\xa0", "") == "Costs CHF644"
    delete = admin.get(reverse("pay_part", args=[ward.pk, "windows", 0])).context["delete_url"]
    for _click in range(2):
        admin.post(delete)
    assert [window.code for window in PayScheme.objects.get().rules.windows] == ["1020"]


@pytest.mark.parametrize("scheme", ["agenda-for-change", "tvoed", "flsa-8-80"])
def test_a_schemes_forms_change_nothing_when_saved_as_they_are(admin, scheme):
    ward = paid_ward(admin, scheme=scheme)
    before = PayScheme.objects.get().rules
    listed = admin.get(reverse("ward_pay", args=[ward.pk])).context["listed"]
    others = (reverse("pay_form", args=[ward.pk, name]) for name in ("overtime", "general"))
    for url in (*(url for url, _part, _text in listed), *others):
        submit(admin, url)
    assert PayScheme.objects.get().rules == before


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"percent": 60}, "overlap and pay the same"),
        ({"amount": 2}, "cannot be compared"),
        ({"percent": 10, "code": "sunday"}, "two different things"),
        ({"percent": 10, "dates": "24.12."}, "or a date such as 12-24"),
        ({"percent": -1}, "greater than or equal to 0"),
        ({}, "Needs either a percentage or an amount"),
    ],
)
def test_a_bad_window_is_refused_and_what_was_typed_stays(admin, values, message):
    ward = paid_ward(admin)
    before, url = PayScheme.objects.get().definition, reverse("pay_form", args=[ward.pk, "windows"])
    typed = initial_values(admin.get(url).context["form"]) | {
        "name": "Mine",
        "code": "x",
        "days": "sun",
    }
    page = text(admin.post(url, typed | values))
    assert (message in page, 'value="Mine"' in page) == (True, True)
    assert PayScheme.objects.get().definition == before


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        ({"hourly": "-3", "band": 5}, "greater than or equal to 0.01"),
        ({"hourly": "NaN", "band": 5}, "Enter a number"),
        ({"hourly": "1e30", "band": 5}, "less than or equal to"),
        ({"hourly": 21}, "needs the grade&#x27;s band"),
    ],
)
def test_a_bad_rate_is_refused(admin, figures, message):
    ward = paid_ward(admin)
    assert message in set_rates(admin, ward, **figures)
    assert GradeRate.objects.get().hourly == 20


def test_a_break_at_a_stated_time_is_taken_from_those_hours(admin):
    ward = paid_ward(admin)
    url = reverse("section_edit", args=[ward.pk, "shifts", ward.shifts.get(key="N").pk])
    assert "within the shift" in text(
        admin.post(
            url,
            initial_values(admin.get(url).context["form"])
            | {"break_minutes": 60, "break_start": "12:00"},
        )
    )
    submit(admin, url, break_minutes=60, break_start="02:00")
    publish(ward, 1, Ann="......N", Bo=FULL_TIME)
    assert figures(admin, post_of(ward), day(ward, 14)) == {
        "Basic hours": 7,
        "Night hours": 5,
        "Sunday hours": 2,
    }
