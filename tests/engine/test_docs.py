"""The manual's examples are true."""

import json
import re
from pathlib import Path

import pytest

from solver import read_problem, solve
from solver.rules.catalogue import RULES
from tests.support.wards import score_row

ROOT = Path(__file__).parents[2]
REFERENCE = (ROOT / "docs" / "rules.md").read_text()


def test_every_rule_is_in_the_reference():
    assert set(re.findall(r'`\{"rule": "(\w+)"', REFERENCE)) == set(RULES)


@pytest.mark.parametrize(
    ("rule", "row", "units"), re.findall(r"`(\{.*\})` \| `(\S+)` \| (\d+) \|", REFERENCE)
)
def test_each_example_costs_what_it_says(rule, row, units):
    scored = score_row(
        [row] if "+" in row else row, json.loads(rule) | {"weight": 1}, shifts_per_day=2
    )
    assert scored.penalty == int(units)


def test_the_example_ward_has_a_proved_roster():
    assert solve(read_problem(ROOT / "examples" / "ward.json"), time_limit=600).optimal


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        for link in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / link).exists(), (page.name, link)
