"""The navigation and the components that every page is built from."""

import datetime as dt
import re

import pytest
from django.template import engines
from django.urls import reverse
from django.utils import translation
from django.utils.html import strip_tags

from tests.app.conftest import publish_rows, text
from tests.app.test_access import IN, table

OUTSIDE_THE_MENUS = {"login", "set_password", "change_password", "notices", "api_docs"}
OUTSIDE_THE_MENUS |= {"account", "enter", "authenticator", "notice_preferences"}


def links(response, menu):
    """Their labels, with a star before the current one."""
    line = re.search(rf'<nav class="{menu}.*?</nav>', text(response))
    found = re.findall(r'<a href="[^"]+"([^>]*)>(.*?)</a>', line[0] if line else "")
    return ["*" * ("aria-current" in marks) + strip_tags(label).strip() for marks, label in found]


def test_every_page_marks_its_place_and_no_list_offers_dashes(ward, roster, nurse, admin):
    publish_rows(roster, "M")
    unmarked = []
    for name, arguments, methods, verdicts in table(ward, roster, nurse.post_held, admin.user):
        route, mark, query = name.partition("?")
        if "get" in methods and IN in verdicts and route not in OUTSIDE_THE_MENUS:
            client = admin if verdicts[-1] == IN else nurse
            response = client.get(reverse(route, args=arguments) + mark + query)
            if response.content.startswith(b"<!DOCTYPE"):
                if "".join(links(response, "site-links")).count("*") != 1:
                    unmarked.append(name)
                assert "------" not in text(response), name
    assert unmarked == []


def test_a_menu_offers_only_what_the_role_may_open(ward, roster, head, nurse):
    pairs = head.get(reverse("section_new", args=[ward.pk, "pairs"]))
    assert links(pairs, "site-links") == [
        "Today",
        "Rosters",
        "Leave and requests",
        "*Nurses",
        "Demand",
        "Import",
        "Reports",
        "Log",
    ]
    assert links(pairs, "tabs") == ["All nurses", "Hours", "*Pairs", "Bank and agency"]
    assert links(head.get(reverse("home")), "site-links") == ["Today", "*Wards", "Reports"]
    publish_rows(roster, "M")
    assert links(nurse.get(reverse("published", args=[roster.pk])), "site-links") == [
        "*My shifts",
        "Leave",
        "Swaps",
        "Open shifts",
        "My hours",
    ]


def rendered(source, **context):
    return engines["django"].from_string(source).render(context)


@pytest.mark.parametrize(
    "source",
    [
        "{% button words %}",
        '{% button "Go" href=words aria_label=words %}',
        "{% tag words %}",
        "{% stat words words href=words %}",
        '{% button words "icon-only" icon=words %}',
        "{% hidden name=words %}",
        "{% card words note=words %}{{ words }}{% endcard %}",
        "{% table words %}{% endtable %}",
        "{% menu words %}{% endmenu %}",
        "{% message %}{{ words|quoted }}{% endmessage %}",
        "{% capture as kept %}{{ words }}{% endcapture %}{% tag kept %}",
        "{% confirm words words %}",
    ],
)
def test_peoples_words_stay_text(source):
    html = rendered(source, words='"><script>', csrf_token="token")
    assert "&quot;&gt;&lt;script&gt;" in html
    assert "<script>" not in html


def test_figures_for_people_are_localised_and_those_for_programs_are_not():
    values = {"number": 12345, "hours": 7.5, "day": dt.date(2027, 3, 1)}
    with translation.override("de"):
        shown = rendered(
            "{{ number|format_number }} {{ hours|format_signed }} {{ day|format_date }}", **values
        )
        sent = rendered("{{ number }} {% hidden a=number b=hours c=day %}", **values)
    assert shown == "12.345 +7,5 1. März"
    assert re.findall(r"\d[\d.,-]*", sent) == ["12345", "12345", "7.5", "2027-03-01"]
