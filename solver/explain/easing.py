"""Musts without which a roster is legal. Each is proved by finding such a roster."""

import copy
from collections import Counter
from collections.abc import Callable, Container, Iterator, Sequence
from itertools import islice

from solver.explain.bottlenecks import Bottleneck, find_bottlenecks
from solver.explain.obstacles import hindering_rules
from solver.i18n import _, format_list, ngettext
from solver.model.model import Grid, Model
from solver.primitives import Primitive
from solver.rules.base import Rule
from solver.rules.eligibility import STANDING_RULES

_MOST_NAMED = 2

HasRoster = Callable[[Model], bool]
"""Whether a short search finds a legal roster for a model."""


def rules_to_ease(
    model: Model,
    least_bad: Grid,
    bottlenecks: Sequence[Bottleneck],
    has_roster: HasRoster,
    is_over: Callable[[], bool],
) -> list[str]:
    """The sentences of rules of which dropping any one makes a roster legal, likeliest first."""

    def mending() -> Iterator[str]:
        for sentence, rules in _suspects(model, least_bad):
            if is_over():
                return
            eased = musts_without(model, rules)
            is_still_short = bottlenecks and find_bottlenecks(eased, least_bad, is_over=is_over)
            if not is_still_short and has_roster(eased):
                yield sentence

    return list(islice(mending(), _MOST_NAMED))


def describe_easing(rules: Sequence[str]) -> str:
    return ngettext(
        "A legal roster exists without the rule %(rules)s. Ease it, or make it a should.",
        "A legal roster exists without the rule %(rules)s. Ease either, or make it a should.",
        len(rules),
        rules=format_list((_("“%(rule)s”", rule=rule) for rule in rules), "or"),
    )


def _suspects(model: Model, grid: Grid) -> list[tuple[str, set[Rule]]]:
    """The ward's own musts by their sentences, first those that most often stand in the way.

    A rule that bars a shift outright comes last: it says who someone is, and is seldom to be eased.
    """
    sources = (p.weighting.source for row in model.rows for p in row if p.weighting.hard)
    by_sentence: dict[str, set[Rule]] = {}
    for rule in dict.fromkeys(source for source in sources if isinstance(source, Rule)):
        if rule not in STANDING_RULES:
            by_sentence.setdefault(rule.describe(model.duties), set()).add(rule)
    tally = hindering_rules(model, grid, too_few=True) or Counter()

    def rank(suspect: tuple[str, set[Rule]]) -> tuple[bool, int]:
        sentence, rules = suspect
        return any(getattr(rule, "most", None) == 0 for rule in rules), -tally[sentence]

    return sorted(by_sentence.items(), key=rank)


def musts_without(model: Model, rules: Container[Rule] = ()) -> Model:
    """The model with its musts alone, less those of some rules."""

    def holds(primitive: Primitive) -> bool:
        source = primitive.weighting.source
        return primitive.weighting.hard and not (isinstance(source, Rule) and source in rules)

    eased = copy.copy(model)
    eased.rows = [list(filter(holds, row)) for row in model.rows]
    eased.covers, eased.pairs = list(filter(holds, model.covers)), list(filter(holds, model.pairs))
    return eased
