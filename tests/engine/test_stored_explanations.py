"""Explanations are made in one language, stored, and read in another."""

import datetime as dt
import json
from gettext import NullTranslations

import pytest

from solver import InputError, score, solve
from solver.errors import at
from solver.explain import (
    DutyCheck,
    Places,
    answer_what_if,
    candidates,
    shortages,
    with_alternative,
)
from solver.i18n import from_stored, override_language, to_stored, unknown
from solver.i18n.catalogue import ENGINE
from solver.model.model import Model
from solver.result import Result
from solver.ward.people import Lock
from tests.support.wards import day, ward


class Bracketed(NullTranslations):
    def gettext(self, message):
        return f"[{message}]"

    def ngettext(self, singular, plural, count):
        return f"[{singular if count == 1 else plural}]"


def two_nurses(needed):
    return ward(
        days=2,
        nurses=[{"id": "Ann"}, {"id": "Bea"}],
        demand=[{"shift": "M", "min": needed}],
        requests=[{"nurse": "Bea", "date": day(0), "want": "off", "weight": 20}],
        leave=[{"nurse": "Bea", "from": day(1), "to": day(1)}],
    )


def conflicts_and_fixes():
    (conflict,) = solve(two_nurses(2), method="mip", threads=1, time_limit=600).conflicts
    assert conflict.fixes
    return [conflict.sentence, *(part.text for part in (*conflict.members, *conflict.fixes))]


def shortages_and_candidates():
    model, grid = Model(two_nurses(2)), [[0, 0], [0, 0]]
    shift = Places(model, grid).open_shifts()[0]
    found = candidates(DutyCheck(model, grid), shift, locked=frozenset({(0, 0)}))
    return [*shortages(model), shift.describe(model), found[0].summary, *found[1].effect.blocks]


def what_if_answers():
    problem, roster = two_nurses(1), {"Ann": ["M", "M"], "Bea": ["", ""]}
    answers = []
    for number in range(2):
        lock = Lock(nurse="Ann", date=dt.date.fromisoformat(day(number)), shift="")
        forced = solve(with_alternative(problem, lock), method="mip", threads=1, time_limit=600)
        answers.append(answer_what_if(Model(problem), lock, roster, score(problem, roster), forced))
    return [answer.sentence for answer in answers]


def details():
    figures = {"patterns": "the paper's", "neighbourhoods_used": {"week": 1200}}
    result = Result({}, None, None, False, 0, details=figures)
    assert result.said_details == result.described_details
    return [*result.described_details, *result.described_details.values()]


def errors():
    with pytest.raises(InputError) as raised, at("ward.json"), at("demand[0]"):
        raise InputError(unknown("shift", "Nigth", ["Night"]))
    assert "ward.json" not in raised.value.cause
    return [str(raised.value), raised.value.cause]


@pytest.mark.parametrize(
    "explain", [conflicts_and_fixes, shortages_and_candidates, what_if_answers, details, errors]
)
def test_a_stored_text_reads_as_if_made_in_the_readers_language(explain, monkeypatch):
    monkeypatch.setitem(ENGINE._loaded, "de", Bracketed())
    stored = json.dumps(to_stored(explain()))
    with override_language("de"):
        read = from_stored(json.loads(stored))
        assert read == explain()
    assert all("[" in text for text in read)
