"""An integer linear programme, with the few idioms of logic that rosters need."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.primitives import MOST_RISES, Limits, Weighting

Literal = int
"""A 0-1 variable's number, or `~number` for its negation."""
Terms = list[tuple[Literal, int]]

TRUE: Literal = 0
FALSE: Literal = ~TRUE
BROKEN, UNFILLED, PENALTY = range(3)


class Row(NamedTuple):
    coefficients: dict[int, int]
    low: int | None
    high: int | None


class Programme:
    """An integer programme. Hard rules are constraints if `legal_only`, and otherwise costs."""

    def __init__(self, *, legal_only: bool) -> None:
        self.legal_only = legal_only
        self.highest = [1]
        """The upper bound of each variable. The first is fixed at 1, and carries constants."""
        self.rows = [Row({TRUE: 1}, 1, 1)]
        self.clauses: list[list[Literal]] = []
        self.costs: tuple[Terms, Terms, Terms] = ([], [], [])

    def variable(self, highest: int = 1) -> Literal:
        self.highest.append(highest)
        return len(self.highest) - 1

    def require(self, terms: Terms, low: int | None = None, high: int | None = None) -> None:
        self.rows.append(Row(linear(terms), low, high))

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        open_ones = [literal for literal in literals if literal != FALSE]
        if TRUE in open_ones or len(open_ones) < 2:
            return TRUE if TRUE in open_ones else next(iter(open_ones), FALSE)
        some = self.variable()
        self.clauses += [[~some, *open_ones], *([some, ~literal] for literal in open_ones)]
        return some

    def pay(
        self, amount: Literal, weighting: Weighting, units: int = 1, tier: int = BROKEN
    ) -> None:
        """Charge `units` times a variable's value."""
        if weighting.hard and self.legal_only:
            self.require([(amount, 1)], high=0)
        elif weighting.hard:
            self.costs[tier].append((amount, units))
        if weighting.weight:
            self.costs[PENALTY].append((amount, units * weighting.weight))

    def avoid(self, literals: Sequence[Literal], weighting: Weighting, units: int = 1) -> None:
        """Charge for all of these being true at once."""
        if FALSE in literals or not units:
            return
        open_ones = [literal for literal in literals if literal != TRUE] or [TRUE]
        if weighting.hard and self.legal_only:
            self.clauses.append([~literal for literal in open_ones])
        elif len(open_ones) == 1:
            self.pay(open_ones[0], weighting, units)
        else:
            breach = self.variable()
            self.clauses.append([breach, *(~literal for literal in open_ones)])
            self.pay(breach, weighting, units)

    def limit(self, terms: Terms, limits: Limits, weighting: Weighting, tier: int = BROKEN) -> None:
        """Charge for a sum of literals lying outside its limits."""
        for sign, bound in ((-1, limits.least), (1, limits.most)):
            if bound is not None:
                miss = [(literal, sign * value) for literal, value in [*terms, (TRUE, -bound)]]
                self._limit_miss(
                    [term for term in miss if term[0] != FALSE], limits, weighting, tier
                )

    def _limit_miss(self, miss: Terms, limits: Limits, weighting: Weighting, tier: int) -> None:
        worst = sum(value for literal, value in miss if value > 0 or literal == TRUE)
        slack = limits.unit - 1 if limits.round_down and not limits.once else 0
        if worst <= max(limits.grace, slack):
            return
        if weighting.hard and self.legal_only:
            self.require(miss, high=max(limits.grace, slack))
            return
        if limits.once or limits.grace:
            missed = self.variable()
            self.require([*miss, (missed, limits.grace - worst)], high=limits.grace)
            if limits.once:
                self.pay(missed, weighting, tier=tier)
                return
            miss = [*miss, (~missed, -limits.grace)]
        units = self.variable(-(-worst // limits.unit))
        self.require([*miss, (units, -limits.unit)], high=slack)
        self.pay(units, weighting, tier=tier)
        if limits.rising:
            for free in range(limits.rising, self.highest[units], limits.rising)[: MOST_RISES - 1]:
                further = self.variable(self.highest[units] - free)
                self.require([(units, 1), (further, -1)], high=free)
                self.pay(further, weighting, tier=tier)

    def objective(self, weights: Sequence[int] = (0, 0, 1)) -> dict[int, int]:
        """The three parts of the cost in one sum."""
        return linear(
            (literal, weight * value)
            for terms, weight in zip(self.costs, weights, strict=True)
            for literal, value in terms
        )


def linear(terms: Iterable[tuple[Literal, int]]) -> dict[int, int]:
    """The coefficient of each variable, once negations are written as 1 - x."""
    coefficients: Counter[int] = Counter()
    for literal, value in terms:
        if literal < 0:
            coefficients[TRUE] += value
            coefficients[~literal] -= value
        else:
            coefficients[literal] += value
    return {variable: value for variable, value in coefficients.items() if value}
