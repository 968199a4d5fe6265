"""All that is proposed for a ward, and the problem that the accepted proposals make."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.learning import people
from roster_app.spreadsheets.learning.breaches import breaches
from roster_app.spreadsheets.learning.demand import propose_demand
from roster_app.spreadsheets.learning.habits import keeps_to_own_shifts, propose_habits
from roster_app.spreadsheets.learning.history import History
from roster_app.spreadsheets.learning.presets import nearest_preset, preset_rules
from roster_app.spreadsheets.learning.proposals import Proposal, Subject, kept_in
from roster_app.spreadsheets.learning.rules import kept_rules
from roster_app.spreadsheets.learning.sequences import propose_sequences
from roster_app.spreadsheets.learning.ward_file import OVERTIME, ward_file
from solver.formats import to_problem as validated_problem
from solver.formats import to_rule
from solver.problem import Duties, InputError, Preset, Problem

_WEIGHT, _WEIGHT_WITH_EXCEPTIONS, _WEIGHT_OF_A_BROKEN_MUST = 40, 20, 200
_BREACHES_A_PERSON_MONTH = 0.1
"""A must that was broken more often than this is not the ward's."""
_LIMITS = ("hours", "shift_count", "rest_hours", "weekly_rest", "weekend_count")
"""The shoulds that say how a ward works, and so start unticked where it plainly does not."""
_SHOULD_BREACHES_A_PERSON_MONTH = 1


class LearntWard(NamedTuple):
    history: History
    proposals: list[Proposal]
    preset: Preset
    full_time: float | None
    """The hours a week of full time."""


def learn(history: History, most_overtime: int | None = None) -> LearntWard:
    """Propose a ward. `most_overtime` is the usual limit in a roster, in hours, if there is one."""
    grades, full_time = people.grades_in(history), people.full_time_hours(history)
    preset = nearest_preset(history)
    proposals = [*people.propose_grades(history, grades), *people.propose_people(history, grades)]
    if history.shifts:
        duties = Duties(history.shifts, {shift.id: [None] for shift in history.shifts}, 1)
        proposals += propose_demand(history, grades)
        given = [
            _proposal("musts" if entry.get("hard") else "shoulds", entry, duties)
            for entry in preset_rules(preset, history, full_time)
        ]
        given += [_overtime(most_overtime)] if most_overtime else []
        proposals += list(_scored(history, proposals, given))
        habits = list(propose_habits(history))
        apart = {habit.person for habit in habits if keeps_to_own_shifts(habit)}
        sequences = list(propose_sequences(history, apart))
        proposals += [*sequences, *_rules(history, duties, sequences), *habits]
    return LearntWard(history, proposals, preset, full_time)


def _proposal(
    subject: Subject, entry: dict[str, Any], duties: Duties, evidence: str = ""
) -> Proposal:
    key = json.dumps({k: v for k, v in entry.items() if k != "weight"}, sort_keys=True)
    return Proposal(subject, key, to_rule(entry).describe(duties), evidence, entry)


def _overtime(hours: int) -> Proposal:
    text = ngettext(
        "At most %(count)s hour above contract in a roster",
        "At most %(count)s hours above contract in a roster",
        hours,
    )
    return Proposal("musts", OVERTIME, text, "", {OVERTIME: hours})


def _rules(history: History, duties: Duties, sequences: Sequence[Proposal]) -> Iterator[Proposal]:
    """Propose the rules that were kept, but for those on which a sequence says more."""

    def subject(rule: Mapping[str, Any]) -> tuple[object, ...]:
        is_a_limit_on_any = "shift" not in rule and "most" in rule
        return rule["rule"], rule.get("shift"), *rule.get("first", ()), is_a_limit_on_any

    said = {subject(rule) for sequence in sequences for rule in sequence.entry["rules"]}
    for entry, chances, exceptions in kept_rules(history):
        if subject(entry) not in said:
            entry = entry | {"weight": _WEIGHT_WITH_EXCEPTIONS if exceptions else _WEIGHT}
            yield _proposal("rules", entry, duties, kept_in(chances, exceptions))


def _scored(
    history: History, ward: Sequence[Proposal], rules: list[Proposal]
) -> Iterator[Proposal]:
    """The preset's rules with what the past rosters make of each. No must that they break is on."""
    months = len(history.lines) * len(history.days) / 28
    for rule, count in zip(rules, breaches(history, ward, rules), strict=True):
        broken = ngettext(
            "Your rosters break this %(count)s time.",
            "Your rosters break this %(count)s times.",
            count,
        )
        if rule.subject == "shoulds" and rule.entry["rule"] not in _LIMITS:
            yield rule
        elif not count:
            yield replace(rule, evidence=_("Your rosters keep this."))
        elif rule.subject == "shoulds":
            is_usual = count > _SHOULD_BREACHES_A_PERSON_MONTH * months
            yield replace(rule, evidence=broken, is_advised=not is_usual)
        elif count <= _BREACHES_A_PERSON_MONTH * months and "rule" in rule.entry:
            evidence = ngettext(
                "Your rosters break this %(count)s time, so it starts as a should.",
                "Your rosters break this %(count)s times, so it starts as a should.",
                count,
            )
            soft = {**rule.entry, "hard": False, "weight": _WEIGHT_OF_A_BROKEN_MUST}
            yield replace(rule, evidence=evidence, entry=soft)
        else:
            yield replace(rule, evidence=broken, is_advised=False)


def to_problem(learnt: LearntWard, accepted: Iterable[Proposal], name: str, days: int) -> Problem:
    """The accepted proposals as the problem of the roster that follows the past ones."""
    file = ward_file(learnt.history, accepted, learnt.history.next_day, days)
    if not file["nurses"] or not file["shifts"]:
        raise InputError(_("The ward needs at least one shift and one nurse first."))
    return validated_problem(file | {"name": name})
