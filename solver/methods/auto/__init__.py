"""The default method: a portfolio around one best roster and one bound.

Column generation gives a bound and, by diving, a first roster that is often optimal. After that
each thread shares its time among tactics, favouring those that have lately paid: diving again near
the best roster, annealing, branch and price, and CP-SAT. It stops as soon as the best is proved.
An iteration is one turn of a tactic.
"""

import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass

from solver.methods.auto import proofs, tactics
from solver.methods.auto.lane import Lane
from solver.relaxation.relaxation import is_affordable
from solver.search.context import SearchContext

HEAD_START_SECONDS = 0.3
"""What the other tactics get for each share before CP-SAT's one long turn."""

_TURN_SECONDS = 0.05


@dataclass
class Tactic:
    steps: Iterator[bool | None]
    """Pauses often, with True just after it has improved the best roster."""
    share: float
    spent: float = 0
    wins: int = 0

    @property
    def claim(self) -> float:
        """The tactic with the lowest goes next."""
        return self.spent / (self.share * (1 + min(self.wins, 6) / 2))


def run(attempt: SearchContext) -> None:
    attempt.on_each_thread(lambda number: _run_lane(Lane(attempt, number)))


def _run_lane(lane: Lane) -> None:
    attempt = lane.attempt
    if not is_affordable(attempt.tables):
        _share_time(attempt, [Tactic(tactics.anneal(lane), 1)])
        return
    if lane.is_last:
        attempt.finishes(tactics.first_round(lane))
    if not attempt.finishes(tactics.first_dive(lane)):
        return
    # Where the relaxation leaves rules out, it guides less well and cannot finish a proof.
    exact = lane.relaxation.is_exact
    plan = [Tactic(tactics.dive_near_best(lane, kind), 1) for kind in tactics.NEIGHBOURHOODS]
    plan.append(Tactic(tactics.anneal(lane), 0.3 if exact else 6))
    if lane.number == 0:
        plan.append(Tactic(proofs.branch_and_price(lane), 2 if exact else 0.5))
    if lane.is_last:
        plan.append(Tactic(proofs.least_bad(lane), 3))
        plan.append(Tactic(proofs.cp_sat(lane), 1, spent=HEAD_START_SECONDS))
    _share_time(attempt, plan)


def _share_time(attempt: SearchContext, plan: list[Tactic]) -> None:
    for _ in itertools.islice(itertools.count(), attempt.budget.iterations):
        if attempt.is_over():
            return
        tactic, began = min(plan, key=lambda tactic: tactic.claim), time.monotonic()
        for improved in tactic.steps:
            tactic.wins += bool(improved)
            if attempt.is_over() or time.monotonic() - began > _TURN_SECONDS:
                break
        else:
            plan.remove(tactic)
        tactic.spent += time.monotonic() - began
