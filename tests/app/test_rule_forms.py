"""Every rule has a form in a nurse's words."""

import re

import pytest
from django.urls import reverse

from roster_app.forms.rules import PolicyForm, RuleForm, summary_of, title_of
from roster_app.forms.rules.form import NOT_OFFERED
from solver.formats import to_rule
from solver.i18n import Message
from solver.problem import PRESET_NAMES, RULES
from tests.app.conftest import initial_values, make_ward, text
from tests.app.scenes import FULL_TIME, balance, day, publish, submit, three_shifts


def test_every_field_of_every_rule_has_a_translatable_label_and_help(ward):
    for kind in RULES.values():
        form = RuleForm(ward=ward, kind=kind)
        texts = [title_of(kind), summary_of(kind), form.fields["exact_weight"].help_text]
        for name in set(kind.model_fields) - NOT_OFFERED - {"hard", "weight"}:
            texts += [form.fields[name].label, form.fields[name].help_text]
        assert all(isinstance(text, Message) and not re.search("[_`]", text) for text in texts)


def test_an_edit_keeps_what_the_form_does_not_offer(ward):
    stored = {"rule": "consecutive_days", "name": "long", "most": 3, "judge_last": True}
    rule = to_rule(stored | {"weight": 1})
    form = RuleForm({"most": 4, "strictness": "must"}, ward=ward, kind=type(rule), rule=rule)
    assert form.is_valid()
    assert form.definition == stored | {"most": 4, "hard": True}


@pytest.mark.parametrize(
    ("values", "field", "message"),
    [
        ({}, "__all__", "Needs a lower limit, an upper limit or both."),
        (
            {"most": 40, "per": "week", "for_days": 7},
            "for_days",
            "A number of days goes only with a limit on the whole roster.",
        ),
    ],
)
def test_an_error_names_no_key_of_the_ward_file(ward, values, field, message):
    form = RuleForm(values | {"strictness": "must"}, ward=ward, kind=RULES["hours"])
    assert form.errors == {field: [message]}


@pytest.mark.parametrize(
    ("values", "weight"),
    [({"strictness": "medium"}, 12), ({"strictness": "high"}, 50), ({"exact_weight": 7}, 7)],
)
def test_importance_is_a_word_that_keeps_the_points_behind_it(ward, values, weight):
    rule = to_rule({"rule": "consecutive_days", "most": 3, "weight": 12})
    given = {"most": 3, "strictness": "medium"} | values
    form = RuleForm(given, ward=ward, kind=type(rule), rule=rule)
    assert form.is_valid()
    assert form.definition["weight"] == weight


NO_DATE = r"\d\b(?! (Dec|Jan))"
"""A number that is not the day of a festival."""


@pytest.mark.parametrize("preset", PRESET_NAMES)
def test_a_policy_reads_as_its_rules_and_saves_unchanged(preset):
    contract = make_ward(nurses=1, preset=preset, demand=[]).contracts.get()
    form = PolicyForm(contract=contract)
    clauses = [clause for heading in form.headings() for clause in heading.items]
    assert len(clauses) == contract.rules.count()
    for clause in (clause for clause in clauses if re.search(NO_DATE, clause.sentence)):
        assert clause.parts[1:], clause.sentence
        if "Exactly" not in clause.sentence and "give or take" not in "".join(clause.parts[::2]):
            read = (p if isinstance(p, str) else str(p.value()) for p in clause.parts)
            assert "".join(read) == clause.sentence
    sent = PolicyForm(initial_values(form), contract=contract)
    assert sent.is_valid()
    assert sent.definitions == {}


def test_a_policys_numbers_are_changed_in_place(admin):
    ward = three_shifts()
    publish(ward, 0, Ann=FULL_TIME)
    url = reverse("contract", args=[ward.pk, ward.contracts.get().pk])
    form = admin.get(url).context["form"]
    assert [h.title for h in form.headings()] == ["Hours", "Rest", "Nights", "Weekends", "Fairness"]
    rest, hours = (ward.rules.get(definition__rule=k).pk for k in ("rest_hours", "target_hours"))
    changes = {f"{rest}-hours": 12.5, f"{rest}-priority": "high", f"{hours}-hours": 35}
    submit(admin, url, **changes, since=day(ward, 7))
    assert ward.rules.get(pk=rest).definition == {"rule": "rest_hours", "hours": 12.5, "weight": 50}
    assert balance(ward) == 5
    assert "Someone else has changed this" in text(admin.post(url, initial_values(form)))
    assert ward.rules.get(pk=rest).definition["hours"] == 12.5
