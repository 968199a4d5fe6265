"""Every kind of rule can be carried to another ward, as for a loan or a move."""

import itertools

import pytest

from roster_app.models import Person
from roster_app.services.facts.counterparts import renamed
from roster_app.services.open_shifts.takers import Takers
from roster_app.services.problems.live_roster import LiveRoster
from solver.formats import to_rule
from solver.problem import PRESET_NAMES
from solver.problem.presets import load_preset
from tests.app.conftest import fresh
from tests.app.live_scenes import needs, running_ward
from tests.app.scenes import roster_of
from tests.support.random_wards import random_ward


def test_renaming_changes_the_shifts_that_a_rule_names_and_nothing_else():
    for ward in itertools.chain(map(load_preset, PRESET_NAMES), map(random_ward, range(40))):
        there = {shift.id: [f"X{shift.id}"] for shift in ward.shifts}
        back = {new: [old] for old, (new,) in there.items()}
        for rule in (rule for contract in ward.contracts for rule in contract.rules):
            definition = rule.model_dump(mode="json", by_alias=True, exclude_unset=True)
            (carried,) = renamed(definition | {"rule": rule.rule}, there)
            assert not to_rule(carried).shift_names & there.keys()
            (returned,) = renamed(carried, back)
            assert to_rule(returned).shift_names == rule.shift_names


@pytest.mark.django_db
def test_someone_with_a_target_of_shifts_can_take_a_shift_on_another_ward():
    ward = running_ward(Ann="")
    needs(ward, "E", 2)
    running_ward("Yew", rules=[{"rule": "target_shifts", "shifts": 10, "weight": 1}], Bo="")
    live, visitor = LiveRoster(fresh(roster_of(ward))), Person.objects.get(name="Bo")
    (shift,) = live.open_shifts
    assert Takers(live, [visitor]).of(shift, visitor).objections == []
