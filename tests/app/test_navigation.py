"""The menu, the chosen ward, the search box and the manual."""

import datetime as dt
import re
from urllib.parse import urljoin

import pytest
from django.urls import get_resolver, reverse
from selectolax.lexbor import LexborHTMLParser as HTMLParser

from roster_app.models import Role
from roster_app.navigation import manual
from roster_app.navigation.manual_parts import PARTS
from roster_app.navigation.search import dates_meant
from roster_app.views.sections import SECTIONS
from tests.app.conftest import make_ward, publish_rows, signed_in, text
from tests.app.test_access import IN, names_in, table

MENU = ["Today", "Rosters", "Staff", "Leave", "Reports", "Settings"]
OUTSIDE_THE_MENU = {"login", "set_password", "change_password", "notices", "api_docs", "search"}
OUTSIDE_THE_MENU |= {"account", "enter", "authenticator", "notice_preferences", "help", "help_page"}


def hrefs(response, where):
    """The links by their labels, with a star before the current one."""
    return {
        "*" * ("aria-current" in link.attributes) + " ".join(link.text().split()): link.attributes[
            "href"
        ]
        for link in HTMLParser(response.content).css(f"{where} a")
    }


def labels(response, where=".site-links"):
    return list(hrefs(response, where))


def follow(client, response, label, where=".site-links"):
    return client.get({k.lstrip("*"): v for k, v in hrefs(response, where).items()}[label])


def chosen(response):
    return next(label[1:] for label in labels(response, ".ward-chooser") if label[0] == "*")


@pytest.fixture
def other(head):
    other = make_ward("Yew")
    head.user.memberships.create(ward=other, role=Role.HEAD_NURSE)
    return other


def test_every_page_has_the_same_menu_and_marks_its_place(ward, roster, nurse, admin):
    publish_rows(roster, "M")
    unmarked, unexplained = [], []
    for name, arguments, methods, verdicts in table(ward, roster, nurse.post_held, admin.user):
        route, mark, query = name.partition("?")
        if "get" in methods and IN in verdicts and route not in OUTSIDE_THE_MENU:
            client = admin if verdicts[-1] == IN else nurse
            response = client.get(reverse(route, args=arguments) + mark + query)
            if response.content.startswith(b"<!DOCTYPE"):
                menu, tabs = labels(response), labels(response, ".tabs")
                assert client is nurse or [label.lstrip("*") for label in menu] == MENU, name
                if "".join(menu).count("*") != 1 and not (route.startswith("my_") and tabs):
                    unmarked.append(name)
                if 'href="/help/"' in text(response):
                    unexplained.append(name)
                assert "------" not in text(response), name
    assert (unmarked, unexplained) == ([], [])


def test_a_menu_offers_only_what_the_role_may_open(ward, roster, head, nurse):
    pairs = head.get(reverse("section_new", args=[ward.pk, "pairs"]))
    assert labels(pairs) == ["Today", "Rosters", "*Staff", "Leave", "Reports", "Settings"]
    assert labels(pairs, ".tabs") == ["All nurses", "Hours", "*Pairs", "Bank and agency"]
    settings = follow(head, pairs, "Settings")
    assert [label.split()[0] for label in labels(settings, "main")] == ["Demand", "Log"]
    publish_rows(roster, "M")
    own = ["*My shifts", "Leave", "Swaps", "Open shifts", "My hours"]
    assert labels(nurse.get(reverse("published", args=[roster.pk]))) == own
    lead = signed_in("lead", ward, Role.SHIFT_LEAD)
    assert labels(lead.get(reverse("my_shifts"))) == ["Today", *own]
    payroll = signed_in("payroll", ward, Role.PAYROLL)
    assert labels(payroll.get(reverse("payroll"))) == ["*Payroll", "Reports"]


def test_the_ward_stays_chosen_through_every_entry_and_the_pages_of_no_ward(ward, head, other):
    page = head.get(reverse("rosters", args=[other.pk]))
    for label in (*MENU, *reversed(MENU)):
        page = follow(head, page, label)
        assert (chosen(page), f"*{label}" in labels(page)) == ("Yew", True)
    assert chosen(head.get(reverse("notices"))) == "Yew"
    assert chosen(follow(head, page, "All wards", ".ward-chooser")) == "All wards"
    page = head.get(reverse("notices"))
    assert chosen(page) == "All wards"
    assert chosen(follow(head, page, "Staff")) == "Yew"


def test_choosing_a_ward_keeps_the_tab_and_a_reports_dates(ward, head, other):
    planner = head.get(reverse("planner", args=[ward.pk]))
    assert hrefs(planner, ".ward-chooser")["Yew"] == reverse("planner", args=[other.pk])
    reports = head.get(reverse("reports"), {"first": "2027-01-01", "ward": ward.pk})
    assert hrefs(reports, ".ward-chooser")["Yew"] == f"/reports/?first=2027-01-01&ward={other.pk}"


@pytest.mark.parametrize("role", [Role.SHIFT_LEAD, Role.PAYROLL])
def test_someone_with_a_lesser_role_on_a_second_ward_is_led_to_no_refusal(ward, head, role):
    head.user.memberships.create(ward=make_ward("Yew"), role=role)
    waiting, seen = [reverse("today")], set()
    while waiting:
        if (address := waiting.pop()) not in seen:
            seen.add(address)
            response = head.get(address)
            assert response.status_code == 200, address
            waiting += hrefs(response, ".site-links").values()
            waiting += hrefs(response, ".ward-chooser").values()
    assert len(seen) > len(MENU)


def test_a_cookie_for_someone_elses_ward_chooses_nothing(ward, head, other):
    head.cookies["ward"] = str(make_ward("Secret").pk)
    assert "Secret" not in text(head.get(reverse("notices")))


def test_today_leads_to_the_draft_and_then_to_the_roster_after_it(ward, roster, head):
    assert roster.get_absolute_url() in hrefs(head.get(reverse("today")), ".actions").values()
    publish_rows(roster, "M")
    following = head.get(reverse("today")).context["next_roster"]
    assert (following.pk, following.start) == (None, roster.end + dt.timedelta(1))


def found(client, query):
    return list(hrefs(client.get(reverse("search"), {"q": query}), "main").values())


def test_the_search_finds_people_wards_dates_and_settings(ward, roster, head, admin):
    post = ward.nurses.first()
    ward.nurses.filter(pk=post.pk).update(name="Zoë O'Neill")
    assert found(head, "neill zoe") == [reverse("nurse", args=[ward.pk, post.pk])]
    assert found(head, "rowan") == [f"/today/?ward={ward.pk}"]
    assert found(head, f"{roster.end:%-d %b}")[0] == roster.get_absolute_url()
    assert found(admin, "split weekend") == [reverse("section", args=[ward.pk, "contracts"])]
    assert found(admin, "time zone") == [reverse("settings", args=[ward.pk])]
    assert (found(admin, "backups"), found(head, "backups")) == ([reverse("backups")], [])


def test_the_search_finds_nothing_of_another_ward(ward, roster, outsider):
    ward.nurses.update(name="Zed")
    assert found(outsider, "zed") == found(outsider, "rowan") == []
    assert roster.get_absolute_url() not in found(outsider, str(roster.start))


@pytest.mark.parametrize("query", ["\0", "<b>", "31 Feb", "1/1/0001", "31.12.9999", "9" * 5000])
def test_odd_queries_find_nothing_and_stay_text(ward, head, query):
    response = head.get(reverse("search"), {"q": query})
    assert (response.status_code, "<b>" in text(response)) == (200, False)


@pytest.mark.parametrize(
    ("query", "meant"),
    [
        ("24 Dec", ["2026-12-24"]),
        ("3. März", ["2027-03-03"]),
        ("2027-05-01", ["2027-05-01"]),
        ("2/3", ["2027-02-03", "2027-03-02"]),
        ("24", []),
    ],
)
def test_a_date_without_a_year_is_the_nearest(query, meant):
    assert list(map(str, dates_meant(query, dt.date(2027, 1, 5)))) == meant


def test_each_pages_help_is_a_part_of_the_manual():
    pages = {*names_in(get_resolver().url_patterns), *(f"section:{name}" for name in SECTIONS)}
    for part, explained in PARTS.items():
        name, _mark, anchor = part.partition("#")
        assert anchor in {"", *manual.chapter(name).anchors}, part
        assert set(explained) <= pages, part


def test_the_served_manual_needs_nothing_outside_itself(client):
    waiting, seen = [reverse("help")], set()
    while waiting:
        address, _mark, anchor = waiting.pop().partition("#")
        if anchor:
            assert anchor in manual.chapter(address.removeprefix("/help/")).anchors, (
                address,
                anchor,
            )
        if address not in seen:
            seen.add(address)
            response = client.get(address)
            assert response.status_code == 200, address
            if response.streaming:
                assert response.getvalue(), address
            else:
                article = HTMLParser(response.content).css_first("article").html
                links = re.findall(r'<(?:a href|img src)="([^"]+)"', article)
                waiting += (urljoin(address, link) for link in links)
    chapters = {f"/help/{name}" for name in manual.files() if name.endswith(".md")}
    assert chapters - seen <= {"/help/README.md"}


@pytest.mark.parametrize("name", ["../README.md", "images", "%2e%2e/pyproject.toml", "nothing.md"])
def test_only_the_manual_is_served(client, name):
    assert client.get(f"/help/{name}").status_code == 404
