"""What the web server keeps between requests, and fills before the first."""

import contextlib
import logging
import re

import pytest
from django.db import connection, connections
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from roster_app.models import Demand, Role, Ward
from roster_app.services.cover import staffing
from roster_app.services.drafts import jobs
from roster_app.services.platform import caching
from roster_app.services.platform.writing import renew_caches, writing
from roster_app.services.problems import compiled_rules
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import warnings
from roster_app.services.staff import grades, guests
from roster_app.warm_up import warm_up
from tests.app.conftest import fresh, make_ward, signed_in
from tests.app.live_scenes import call_in_sick, needs, running_ward, set_clock
from tests.app.scenes import change, post_of, roster_of, write


@pytest.fixture
def ward(monkeypatch):
    # Closing would end the test's transaction.
    monkeypatch.setattr(connections, "close_all", lambda: None)
    made = running_ward(Ann=".EE", Bo=".L")
    set_clock(monkeypatch, made, 1, 5)
    return made


def scored(ward):
    return ScoredRoster(fresh(roster_of(ward)))


def test_a_model_outlives_only_changes_that_leave_its_problem_as_it_was(ward):
    first = scored(ward)
    renew(ward)
    second = scored(ward)
    needs(ward, "N", 3)
    assert second.compiled is not first.compiled
    assert second.model is first.model
    assert (second.score.hard, scored(ward).score.hard) == (0, 1)


def test_the_page_after_a_sick_call_has_the_absence_and_reports_no_change_of_rules(ward):
    call_in_sick(signed_in("head", ward, Role.HEAD_NURSE), ward, "Ann", 2)
    after = scored(ward)
    assert dict(after.compiled.absences) == {0: {2}}
    assert after.roster.seen == after.compiled.fingerprint


def test_after_warming_up_no_present_roster_is_compiled_for_a_page(ward, monkeypatch):
    head = signed_in("head", ward, Role.HEAD_NURSE)
    renew(ward)
    warm_up()
    monkeypatch.delattr(compiled_rules, "CompiledRules")
    assert head.get(roster_of(ward).get_absolute_url()).status_code == 200


def renew(ward):
    with writing(ward):
        renew_caches()


def key_of(ward):
    return Ward.objects.get(pk=ward.pk).cache_key


def test_today_reads_a_ward_again_only_after_it_has_changed(ward, monkeypatch):
    head = signed_in("head", ward, Role.HEAD_NURSE)
    assert "Find cover" not in head.get(reverse("today")).text
    needs(ward, "N", 3)
    assert "Find cover" in head.get(reverse("today")).text
    monkeypatch.delattr(staffing, "_Facts")
    assert "Find cover" in head.get(reverse("today")).text


def test_a_write_renews_the_wards_that_share_a_person_and_an_edit_renews_none(ward):
    linked, apart = running_ward("Hazel", Cy=""), running_ward("Larch", Di="")
    guests.guest_post(post_of(linked, "Cy").person, roster_of(ward))
    before = {own: key_of(own) for own in (ward, linked, apart)}
    write(ward, 0, Bo="..E")
    assert {own for own in before if key_of(own) != before[own]} == set()
    with writing(ward):
        ward.demand.bulk_create([Demand(ward=ward, group="Day", weekday="mon")])
    assert {own for own in before if key_of(own) != before[own]} == {ward, linked}


def test_a_write_reads_its_own_changes_and_forgets_those_that_it_undoes(ward):
    with writing(ward):
        with contextlib.suppress(KeyError), writing(ward):
            needs(ward, "N", 3)
            assert scored(ward).score.hard == 1
            raise KeyError
        assert scored(ward).score.hard == 0


@pytest.mark.parametrize("page", ["today", "roster"])
def test_checking_notices_a_change_that_went_round_the_write_context(head, ward, page, monkeypatch):
    url = reverse(page, args=[roster_of(ward).pk] * (page == "roster"))
    with caching.checking():
        assert [head.get(url).status_code for _ in range(2)] == [200, 200]
        monkeypatch.setattr(caching, "clear_all", lambda: None)
        ward.demand.create(shift=ward.shifts.first(), weekday="mon", minimum=1)
        with pytest.raises(caching.StaleCache):
            head.get(url)


def test_a_ward_that_does_not_load_is_logged_and_stops_nothing(ward, caplog):
    signed_in("head", ward, Role.HEAD_NURSE)
    ward.contracts.get().rules.create(ward=ward, definition={"rule": "no such rule"})
    with caplog.at_level(logging.WARNING, "roster_app.warm_up"):
        warm_up()
    assert "no such rule" in caplog.text


def test_the_page_of_all_wards_needs_no_more_queries_for_more(ward, admin):
    counts = []
    for names in ("A", "BCD"):
        for name in names:
            running_ward(name, Ed="")
        with CaptureQueriesContext(connection) as queries:
            assert admin.get(reverse("all_wards")).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def poller(client, roster):
    """Polls as the page that is opened now would."""
    page = client.get(roster.get_absolute_url()).text
    state = {"seen": " ".join(re.findall(r'data-digest="(\w+)"', page))}
    state["layout"] = re.search(r'data-layout="(\w+)"', page)[1]
    return lambda **changes: client.post(reverse("refresh", args=[roster.pk]), state | changes)


def test_a_poll_that_finds_nothing_new_scores_nothing(head, ward, monkeypatch):
    poll = poller(head, roster_of(ward))
    assert "HX-Refresh" in poll(layout="older").headers
    monkeypatch.delattr(ScoredRoster, "__init__")
    assert (poll().status_code, poll().text) == (200, "")


@pytest.mark.parametrize(
    ("change", "fragment"),
    [
        (lambda ward: write(ward, 0, Bo="..E"), "status"),
        (lambda ward: needs(ward, "N", 3), "status"),
        (lambda ward: warnings.warn(roster_of(ward), "Look."), "history-warning"),
        (lambda ward: jobs.request_job(roster_of(ward), None, jobs.Options()), "progress"),
    ],
    ids=["cells", "demand", "warning", "job"],
)
def test_a_poll_brings_what_others_have_changed(head, ward, change, fragment):
    poll = poller(head, roster_of(ward))
    change(ward)
    answer = poll()
    assert f'id="{fragment}"' in answer.text or "HX-Refresh" in answer.headers


def test_a_grade_that_one_ward_adds_renews_every_wards_caches(ward):
    other = make_ward("Hazel")
    before = Ward.objects.get(pk=other.pk).cache_key
    with writing(ward):
        grades.find_or_add({"Matron": True})
    assert Ward.objects.get(pk=other.pk).cache_key != before


def test_renaming_a_skill_renews_the_wards_on_which_its_holders_may_work(ward, admin):
    other, skill = make_ward("Hazel"), ward.skills.create(name="Drugs")
    before = Ward.objects.get(pk=other.pk).cache_key
    change(admin, skill, "skills", name="Keys")
    assert Ward.objects.get(pk=other.pk).cache_key != before
