"""Every rule has a form in a nurse's words."""

import re

import pytest

from roster_app.forms.rules import RuleForm, introduction_of, title_of
from roster_app.forms.rules.form import NOT_OFFERED
from solver.formats import to_rule
from solver.i18n import Message
from solver.problem import RULES


def test_every_field_of_every_rule_has_a_translatable_label_and_help(ward):
    for kind in RULES.values():
        form = RuleForm(ward=ward, kind=kind)
        texts = [title_of(kind), introduction_of(kind)]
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
