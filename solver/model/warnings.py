"""What a ward file may say, but its author seldom means."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from solver.i18n import _, format_list
from solver.model.layers import layers_of
from solver.model.model import Model
from solver.problem.problem import Problem
from solver.rules.choices import OwnChoices
from solver.ward.shift import is_night_work


def problem_warnings(model: Model) -> list[str]:
    """Sentences about likely mistakes in a ward file. None of them changes a score."""
    return [
        *_skills_spelt_alike(model.problem),
        *_musts_replaced(model),
        *_unmarked_nights(model.problem),
        *_choices_without_the_rule(model),
    ]


def _skills_spelt_alike(problem: Problem) -> Iterator[str]:
    names = [skill for shift in problem.shifts for skill in shift.skills]
    names += [skill for demand in problem.demand if (skill := demand.skill or demand.role)]
    for nurse in problem.nurses:
        names += [*nurse.skills, *nurse.secondary_skills]
        for change in nurse.changes:
            names += [*(change.skills or ()), *(change.secondary_skills or ())]
    spellings = defaultdict(list)
    for name in dict.fromkeys(names):
        letters = filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold())
        spellings["".join(letters) or name].append(repr(name))
    for alike in spellings.values():
        if len(alike) > 1:
            yield _(
                "The skills %(skills)s differ only in case or punctuation, and count as different "
                "skills.",
                skills=format_list(alike),
            )


def _musts_replaced(model: Model) -> Iterator[str]:
    for index, nurse in enumerate(model.problem.nurses):
        *_standing, shared, _own = layers_of(model.problem, index)
        replacing = [rule for rule in nurse.rules if not rule.in_addition]
        softened = {r.subject for r in replacing} - {r.subject for r in replacing if r.hard}
        for place, rule in shared:
            if rule.hard and rule.subject in softened and place.startswith("contracts"):
                yield _(
                    "A should of %(nurse)s replaces the contract's must “%(rule)s”. "
                    'To keep both, give it "in_addition": true.',
                    nurse=nurse.label,
                    rule=rule.describe(model.duties),
                )


def _unmarked_nights(problem: Problem) -> Iterator[str]:
    second_halves = {shift.continues_as for shift in problem.shifts}
    for shift in problem.shifts:
        is_other = shift.night is not None or shift.on_call or shift.id in second_halves
        if is_night_work(shift.start, shift.end) and not (shift.is_night or is_other):
            yield _(
                "%(shift)s is worked at night, but is not counted as a night, since it does not "
                'pass midnight. To count it, give it "night": true.',
                shift=shift.label,
            )


def _choices_without_the_rule(model: Model) -> Iterator[str]:
    ignored = [
        context.name
        for context in model.contexts
        if context.nurse.chosen and not any(isinstance(r, OwnChoices) for r in context.rules)
    ]
    if ignored:
        yield _(
            'The choices of %(nurses)s count for nothing without the rule "own_choices".',
            nurses=format_list(ignored),
        )
