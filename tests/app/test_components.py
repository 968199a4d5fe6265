"""The components that every page is built from."""

import datetime as dt
import re

import pytest
from django.template import engines
from django.utils import translation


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
