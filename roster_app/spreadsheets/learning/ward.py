"""All that is proposed for a ward, and the ward file that the accepted proposals make."""

import datetime as dt
import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets.learning import people
from roster_app.spreadsheets.learning.demand import propose_demand
from roster_app.spreadsheets.learning.habits import propose_habits
from roster_app.spreadsheets.learning.history import UNKNOWN, History
from roster_app.spreadsheets.learning.presets import nearest_preset, preset_rules
from roster_app.spreadsheets.learning.proposals import Proposal, kept_in
from roster_app.spreadsheets.learning.rules import kept_rules
from solver.formats import to_problem as validated_problem
from solver.formats import to_rule
from solver.problem import WEEKDAYS, Duties, InputError, Preset, Problem
from solver.scoring import Model, row_violations

_WEIGHT, _WEIGHT_WITH_EXCEPTIONS = 40, 20
_CHECKED_DAYS, _CHECKED_PEOPLE = 56, 100
_BREACHES_A_PERSON_MONTH = 0.1
"""A must that was broken more often than this is not the ward's."""


class LearntWard(NamedTuple):
    history: History
    proposals: list[Proposal]
    preset: Preset
    shoulds: list[dict[str, Any]]
    """The preset's soft rules about hours and fairness."""
    full_time: float | None
    """The hours a week of full time."""


def learn(history: History) -> LearntWard:
    grades, full_time = people.grades_in(history), people.full_time_hours(history)
    preset = nearest_preset(history)
    given = list(preset_rules(preset, history, full_time))
    proposals = [*people.propose_grades(history, grades), *people.propose_people(history, grades)]
    if history.shifts:
        duties = Duties(history.shifts, {shift.id: [None] for shift in history.shifts}, 1)
        proposals += propose_demand(history, grades)
        proposals += _musts(history, [rule for rule in given if rule.get("hard")], duties)
        proposals += _rules(history, duties)
        proposals += propose_habits(history)
    return LearntWard(
        history, proposals, preset, [rule for rule in given if not rule.get("hard")], full_time
    )


def _key(entry: dict[str, Any]) -> str:
    return json.dumps({k: v for k, v in entry.items() if k != "weight"}, sort_keys=True)


def _rules(history: History, duties: Duties) -> Iterator[Proposal]:
    for entry, chances, exceptions in kept_rules(history):
        entry = entry | {"weight": _WEIGHT_WITH_EXCEPTIONS if exceptions else _WEIGHT}
        yield Proposal(
            "rules",
            _key(entry),
            to_rule(entry).describe(duties),
            kept_in(chances, exceptions),
            entry,
        )


def _musts(history: History, entries: list[dict[str, Any]], duties: Duties) -> Iterator[Proposal]:
    """Propose each must, ticked unless the past rosters made a habit of breaking it."""
    breaches, months = _breaches(history, entries)
    for at, entry in enumerate(entries):
        count = breaches[str(at)]
        evidence = (
            ngettext(
                "Your rosters break this %(count)s time.",
                "Your rosters break this %(count)s times.",
                count,
            )
            if count
            else _("Your rosters keep this.")
        )
        is_advised = count <= _BREACHES_A_PERSON_MONTH * months
        yield Proposal(
            "musts",
            _key(entry),
            to_rule(entry).describe(duties),
            evidence,
            entry,
            is_advised=is_advised,
        )


def _breaches(history: History, entries: list[dict[str, Any]]) -> tuple[Counter[str], float]:
    """The breaches in the last weeks by rule number, and how many months of work those were."""
    days = range(len(history.dates))[-_CHECKED_DAYS:]
    lines = history.lines[:_CHECKED_PEOPLE]
    away = [
        {"nurse": str(n), "from": history.dates[day], "to": history.dates[day]}
        for n, line in enumerate(lines)
        for day in days
        if line.signs[day] == UNKNOWN
    ]
    rules = [entry | {"name": str(at)} for at, entry in enumerate(entries)]
    file = _ward_file(history, "-", history.dates[days[0]], len(days), rules)
    model = Model(
        validated_problem(
            file | {"nurses": [{"id": str(n)} for n in range(len(lines))], "leave": away}
        )
    )
    grid = model.to_grid(
        {
            str(n): ["+".join(s.id for s in line.duties[day]) for day in days]
            for n, line in enumerate(lines)
        }
    )
    found = Counter(v.rule for n, row in enumerate(grid) for v in row_violations(model, n, row))
    return found, len(lines) * len(days) / 28


def _ward_file(
    history: History, name: str, start: dt.date, days: int, rules: Sequence[Any]
) -> dict[str, Any]:
    return {
        "name": name,
        "start": start,
        "days": days,
        "shifts": [
            shift.model_dump(mode="json", exclude_defaults=True) for shift in history.shifts
        ],
        "shifts_per_day": max([1, *(len(duty) for line in history.lines for duty in line.duties)]),
        "contracts": [{"id": _("Standard"), "rules": list(rules)}],
    }


def to_problem(learnt: LearntWard, accepted: Iterable[Proposal], name: str, days: int) -> Problem:
    """The accepted proposals as the problem of the roster that follows the past ones."""
    history, chosen = learnt.history, list(accepted)

    def entries(*subjects: str) -> list[dict[str, Any]]:
        return [dict(proposal.entry) for proposal in chosen if proposal.subject in subjects]

    nurses = {entry["id"]: entry | {"rules": []} for entry in entries("people")}
    if not nurses or not history.shifts:
        raise InputError(_("The ward needs at least one shift and one nurse first."))
    grades = [grade for entry in entries("grades") for grade in entry["grades"]]
    requests = []
    for habit in (p for p in chosen if p.subject == "habits" and p.person in nurses):
        if "rule" in habit.entry:
            nurses[habit.person]["rules"].append(dict(habit.entry))
        else:
            requests.append({"nurse": habit.person, **habit.entry})
    rules = [*entries("musts"), *learnt.shoulds, *entries("rules")]
    file = _ward_file(history, name, history.next_day, days, rules) | {
        "grades": grades,
        "nurses": [entry if grades else entry | {"grade": None} for entry in nurses.values()],
        "demand": [entry for entry in entries("demand") if grades or "grade" not in entry],
        "requests": requests,
        "week_starts": WEEKDAYS[history.next_day.weekday()]
        if history.next_day.weekday() == 6 and days % 7 == 0
        else "mon",
    }
    return validated_problem(file)
