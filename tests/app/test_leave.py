"""Asking for leave and days off, and what a head nurse weighs the answer by."""

import datetime as dt

import pytest
from django.urls import reverse

from roster_app.models import Job, Leave, Mail, Request, Status, Ward
from roster_app.services.errors import Refused
from roster_app.services.leave import leave_and_requests, limits
from roster_app.services.optimisation import runner
from roster_app.services.staff import grades
from roster_app.services.today.waiting import waiting_on
from solver.i18n import format_date
from tests.app.conftest import fresh, give_account, make_senior, rows, signed_in, text
from tests.app.scenes import add_leave, day, post_of, publish, roster_of, three_shifts, write


@pytest.fixture
def ward():
    demand = [{"shift": "E", "weekdays": ["mon"], "min": 2}]
    return three_shifts(nurses=("Ann", "Bo", "Cy"), weeks_ahead=4, demand=demand)


@pytest.fixture
def ann(ward):
    client = signed_in("ann", email="ann@example.org")
    give_account(post_of(ward), client.user)
    return client


def ask(client, ward, first, last=None, **more):
    days = {"first": day(ward, first), "last": day(ward, first if last is None else last)}
    kind = ward.leave_kinds.get(code="AL").pk
    return client.post(reverse("ask", args=["leave"]), days | {"kind": kind} | more)


def ask_off(client, ward, number):
    values = {"date": day(ward, number), "want": "off", "weight": 20}
    return client.post(reverse("ask", args=["requests"]), values)


def review(head, ward):
    leave = Leave.objects.filter(status=Status.WAITING).latest("pk")
    return text(head.get(reverse("review_leave", args=[ward.pk, leave.pk])))


def answer(head, ward, row, status, **more):
    kind = "leave" if isinstance(row, Leave) else "requests"
    url = reverse("decide", args=[ward.pk, kind, row.pk])
    return text(head.post(url, {"answer": status, **more}, follow=True))


def test_leave_on_a_published_day_changes_the_roster_once_it_is_approved(ward, head, ann, settings):
    settings.EMAIL_HOST = "localhost"
    roster = publish(ward, 0, Ann="EE.....E", Bo="E......E")
    write(ward, 0, Cy="...N")
    Mail.objects.all().delete()
    ask(ann, ward, 0)
    leave = Leave.objects.get()
    assert fresh(roster).published.number == 1
    (waiting,) = waiting_on(Ward.objects.filter(pk=ward.pk))
    assert (waiting.text, waiting.path) == head.user.notices.values_list("text", "path").get()
    shown = text(head.get(waiting.path))
    assert "1 missing" in shown
    assert "1 person could take it: Cy." in shown

    answer(head, ward, leave, "approved", reply="Enjoy it")
    published = {row["name"]: row["cells"] for row in fresh(roster).published.snapshot["nurses"]}
    assert (published["Ann"][:2], any(published["Cy"])) == (["", "E"], False)
    assert [row[:4] for row in rows(roster)] == [".E..", "E...", "...N"]
    told = ann.user.notices.first()
    assert told.text.startswith("Your leave is approved")
    assert "Granted" in text(ann.get(told.path))
    assert Mail.objects.filter(address=ann.user.email, text__contains="“Enjoy it”").count() == 1
    assert waiting_on(Ward.objects.filter(pk=ward.pk)) == []


def test_what_cannot_be_asked_for_is_refused_with_its_cause(ward, ann):
    publish(ward, 0, Ann="E")
    ask(ann, ward, 3, 5)
    yesterday = (ward.today - ward.first_start).days - 1
    for response, cause in (
        (ask(ann, ward, yesterday), "That day is past"),
        (ask(ann, ward, 5, 6), "asked for this already"),
        (ask(ann, ward, 800), "more than two years ahead"),
        (ask_off(ann, ward, 1), "have closed"),
    ):
        assert cause in text(response)
    assert (Leave.objects.count(), Request.objects.count()) == (1, 0)


def test_an_answer_and_a_withdrawal_do_not_overwrite_each_other(ward, head, ann):
    for number in (0, 1):
        ask(ann, ward, number)
    first, second = Leave.objects.all()
    address = reverse("review_leave", args=[ward.pk, first.pk])
    ann.post(reverse("withdraw", args=["leave", first.pk]))
    answer(head, ward, second, "declined")
    for row in (first, second):
        with pytest.raises(Refused):
            leave_and_requests.decide(row, Status.APPROVED, head.user)
    with pytest.raises(Refused):
        leave_and_requests.withdraw(second, ann.user)
    assert Leave.objects.get().status == Status.DECLINED
    assert "has been withdrawn" in text(head.get(address, follow=True))


def test_requests_are_limited_for_each_person_and_roster(ward, head, ann):
    ward.most_requests = 2
    ward.save()
    assert [ask_off(ann, ward, number).status_code for number in (0, 0, 13)] == [302, 200, 302]
    assert "allows 2 requests" in text(ask_off(ann, ward, 5))
    assert ask_off(ann, ward, 14).status_code == 302
    answer(head, ward, Request.objects.first(), "declined")
    assert "1 more request." in text(ann.get(reverse("my_requests")))
    assert ask_off(ann, ward, 5).status_code == 302


def test_the_limits_count_approved_whole_days_by_grade(ward, head, ann):
    make_senior(post_of(ward, "Cy"))
    junior, senior = (grades.usual_grade(senior=flag).pk for flag in (False, True))
    given = {"ward": 3, f"grade_{junior}": 1, f"grade_{senior}": 0}
    head.post(reverse("away_limits", args=[ward.pk]), given)
    add_leave(head, ward, "AL", 2, 3, name="Bo")
    add_leave(head, ward, "AL", 1, 1, name="Bo", start="08:00", end="10:00")
    add_leave(head, ward, "AL", 0, 2, name="Cy")
    ask(ann, ward, 0, 4)
    leave = Leave.objects.get(status=Status.WAITING)
    checks = limits.Absences(ward, leave.first, leave.last).check(leave)
    assert [(c.limit.grade_id, c.away, c.days_over) for c in checks] == [
        (None, 3, []),
        (junior, 2, [day(ward, 2), day(ward, 3)]),
    ]
    shown = review(head, ward)
    assert all(words in shown for words in ("Over the limit", "Bo <span", "Cy <span"))
    assert "Over the limit" in text(head.get(reverse("calendar", args=[ward.pk])))


def test_the_planner_cuts_leave_at_the_ends_of_the_year(ward, head):
    year = ward.today.year + 2
    eve = (dt.date(year, 12, 31) - ward.first_start).days
    add_leave(head, ward, "AL", eve - 1, eve + 3)
    add_leave(head, ward, "SL", eve + 3, eve + 4, name="Bo")
    shown = head.get(reverse("planner", args=[ward.pk]), {"year": year + 1}).context
    assert [[(s.offset, s.days) for s, _leave in row.absences] for row in shown["people"]] == [
        [(0, 3)],
        [(2, 2)],
        [],
    ]
    (everyone,) = shown["planner"].counts()
    assert [(s.offset, s.days, away) for s, away in everyone.counts] == [
        (0, 2, 1),
        (2, 1, 2),
        (3, 1, 1),
    ]


def test_days_without_a_roster_are_checked_by_counting(ward, head, ann):
    ask(ann, ward, 70)
    assert "shows no new shortage" in review(head, ward)
    add_leave(head, ward, "AL", 70, 70, name="Bo")
    assert "needs 2 nurses; 1 is available" in review(head, ward)


def ask_optimiser(head, ward):
    leave = Leave.objects.get(status=Status.WAITING)
    head.post(reverse("cover_leave", args=[ward.pk, leave.pk]))
    job = Job.objects.latest("pk")
    job.options["seconds"] = 120
    job.save()
    runner.run_job(job.pk)
    return review(head, ward)


def test_the_optimiser_finds_cover_and_changes_nothing(ward, head, ann):
    ward.rules.exclude(definition__hard=True).delete()
    roster = publish(ward, 0, Ann="E......E", Bo="E......E")
    ask(ann, ward, 0)
    shown = ask_optimiser(head, ward)
    assert "by changing 1 other day" in shown
    assert f"Cy, {format_date(day(ward, 0), 'MMMEd')}: Day off → Early" in shown
    assert "Ask the optimiser" not in shown
    assert (fresh(roster).revision, fresh(roster).published) == (roster.revision, roster.published)
    add_leave(head, ward, "AL", 0, 0, name="Cy")
    assert "has changed since this answer" in review(head, ward)


def test_the_optimiser_answers_for_days_that_have_no_roster_yet(ward, head, ann):
    ward.rules.exclude(definition__hard=True).delete()
    roster_of(ward)
    add_leave(head, ward, "AL", 42, 42, name="Bo")
    ask(ann, ward, 35, 42)
    shown = ask_optimiser(head, ward)
    assert shown.index("can be covered: a roster") < shown.index("cannot cover the days")
    assert ward.rosters.count() == 1
