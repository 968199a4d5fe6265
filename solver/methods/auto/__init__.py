"""The default method: a portfolio around one best roster and one bound.

Rows solved one at a time give a first roster in which everyone keeps their own hard rules. Column
generation gives a bound and, by diving, a roster that is often optimal. After that each thread
shares its time among operators, favouring those that have lately paid: diving again near the best
roster or in a window of it, annealing, branch and price, and CP-SAT. Whenever the best roster costs
less than some rule's weight, a new stage begins in which that rule is hard. It stops as soon as the
best is proved. An iteration is one turn of an operator in a stage.
"""

import functools
import itertools
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from solver.methods import tuning
from solver.methods.auto import operators, proofs
from solver.methods.auto.long_annealing import anneal_at_length
from solver.methods.auto.search_thread import SearchThread, SharedWork
from solver.methods.auto.windows import dive_in_windows, extend_start
from solver.search.context import SearchContext


@dataclass
class Operator:
    steps: Iterator[bool | None]
    """The operator's work. It pauses often, with True just after improving the best roster."""
    share: float | Callable[[], float]
    virtual_time: float = 0
    """The time spent, divided by a share that wins enlarge. The lowest goes next."""
    wins: int = 0

    def charge(self, seconds: float) -> None:
        share = self.share() if callable(self.share) else self.share
        reward = 1 + min(self.wins, tuning.MOST_REWARDED_WINS) * tuning.SHARE_PER_WIN
        self.virtual_time += seconds / (share * reward)


def run(context: SearchContext) -> None:
    context.stops_when_outgrown = True
    _run_stage(context)
    while context.is_outgrown and not context.optimal:
        context.tighten()
        if not context.is_over():
            _run_stage(context)


def _run_stage(context: SearchContext) -> None:
    shared, began = SharedWork(context), time.monotonic()
    earliest_end = began + tuning.FIRST_ROWS_SECONDS
    context.on_each_thread(lambda _number: context.finishes(shared.build_rows(), earliest_end))
    context.first_roster_seconds = (time.monotonic() - began) / shared.share_of_rows_begun
    context.offer(shared.rows.grid)
    if not context.is_over():
        context.on_each_thread(lambda number: _run_thread(SearchThread(shared, number)))


def _run_thread(thread: SearchThread) -> None:
    context = thread.context
    if thread.is_last:
        if context.legal_days and thread.shared.is_affordable:
            context.finishes(extend_start(thread))
        context.finishes(operators.first_round(thread))
    if not thread.shared.is_affordable:
        annealing = Operator(operators.anneal(thread), tuning.ANNEALING_SHARE_IN_WINDOWS)
        _share_time(context, [Operator(dive_in_windows(thread), 1), annealing])
    elif context.finishes(_first_dive(thread)):
        context.is_warmed_up = thread.shared.has_dived = True
        _share_time(context, _portfolio(thread))


def _first_dive(thread: SearchThread) -> operators.Steps:
    """Make the first dive. If slow, the last thread works in windows until another has done it."""
    if thread.is_last and thread.number and thread.shared.is_slow:
        for improved in dive_in_windows(thread):
            yield None
            if improved is not None and thread.shared.has_dived:
                break
    yield from operators.first_dive(thread)


def _portfolio(thread: SearchThread) -> list[Operator]:
    portfolio = [
        Operator(operators.dive_near_best(thread, kind), 1) for kind in operators.NEIGHBOURHOODS
    ]
    portfolio.append(Operator(operators.dive_afresh(thread), tuning.FRESH_DIVE_SHARE))
    annealing = itertools.chain(anneal_at_length(thread), operators.anneal(thread))
    portfolio.append(Operator(annealing, functools.partial(_annealing_share, thread)))
    if (days := thread.context.start.shape[1]) > tuning.MOST_DAYS_WITHOUT_WINDOWS:
        share = (days / tuning.MOST_DAYS_WITHOUT_WINDOWS) ** 2
        portfolio.append(Operator(dive_in_windows(thread), share))
    share = functools.partial(_branching_share, thread)
    if thread.number == 0:
        portfolio.append(Operator(proofs.branch_and_price(thread), share))
    if thread.is_last:
        portfolio.append(Operator(proofs.branch_in_larger_steps(thread), share))
        portfolio.append(Operator(proofs.least_bad(thread), tuning.LEAST_BAD_SHARE))
        portfolio.append(Operator(proofs.cp_sat(thread), 1, tuning.HEAD_START_SECONDS))
    return portfolio


def _branching_share(thread: SearchThread) -> float:
    """A proof's share of the time: most where the relaxation expects no better roster."""
    context, relaxation = thread.context, thread.relaxation
    # Where the relaxation leaves rules out, it cannot finish a proof.
    if not relaxation.is_exact:
        return tuning.BRANCHING_SHARE
    is_best = not context.best.hard and (
        context.best.penalty - relaxation.estimate() < context.scales.step
    )
    return tuning.BRANCHING_SHARE_IF_BEST if is_best else tuning.BRANCHING_SHARE_IF_EXACT


def _annealing_share(thread: SearchThread) -> float:
    """Annealing's share of the time: more, the further the best roster is from the relaxation."""
    best, (least, most) = thread.context.best, tuning.ANNEALING_SHARES
    if not thread.relaxation.is_exact:
        return most
    if best.hard:
        return 1
    gap = (best.penalty - thread.relaxation.estimate()) / (
        best.penalty + thread.context.scales.typical * tuning.GAP_MARGIN
    )
    return min(max(gap * tuning.ANNEALING_SHARE_PER_GAP, least), most)


def _share_time(context: SearchContext, portfolio: list[Operator]) -> None:
    for _ in itertools.islice(itertools.count(), context.budget.iterations):
        if context.is_over():
            return
        operator, began = (
            min(portfolio, key=lambda operator: operator.virtual_time),
            time.monotonic(),
        )
        for improved in operator.steps:
            operator.wins += bool(improved)
            if context.is_over() or time.monotonic() - began > tuning.TURN_SECONDS:
                break
        else:
            portfolio.remove(operator)
        operator.charge(time.monotonic() - began)
