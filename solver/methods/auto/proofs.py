"""The ways in which `auto` proves that nothing is better."""

import functools
import math
from collections.abc import Generator, Iterator

from solver.methods import tuning
from solver.methods.auto.operators import first_rounds
from solver.methods.auto.search_thread import SearchThread
from solver.relaxation.branching import branch_and_bound, converge
from solver.relaxation.pricing.builder import GraphBuilder
from solver.relaxation.pricing.tables import RowGraph
from solver.relaxation.relaxation import Relaxation
from solver.relaxation.weights import PenaltyWeights
from solver.search.coarsening import coarsened, larger_steps
from solver.search.context import SearchContext

_EPSILON = 1e-6


def branch_and_price(thread: SearchThread) -> Iterator[None]:
    context, step = thread.context, thread.context.scales.step
    yield from _converge(thread, thread.relaxation, step)
    yield from _branch(context, thread.relaxation.fork(), step)


def _converge(thread: SearchThread, relaxation: Relaxation, step: int) -> Iterator[None]:
    found = functools.partial(thread.context.raise_bound, step=step)
    return converge(relaxation, step, found, _larger_tables(thread, relaxation))


def _larger_tables(thread: SearchThread, relaxation: Relaxation) -> Iterator[None]:
    """Carry more counters for bounds, if pricing accounts for most of what is left to prove."""
    usual = thread.shared.builder
    if relaxation.unproved > thread.context.best.penalty - relaxation.estimate():
        tables, effort = relaxation.tables, tuning.PROOF_EFFORT
        builder = GraphBuilder(tables, usual.weights, usual.price_step, effort)
        relaxation.prove_with((yield from _graphs(thread, builder)))


def branch_in_larger_steps(thread: SearchThread) -> Iterator[None]:
    """Branch with costs rounded down, in the largest step that makes up for what that loses."""
    context, shared, kept = thread.context, thread.shared, None
    if context.start.size > tuning.MOST_COARSENED_CELLS:
        return
    for step in larger_steps(context.model):
        tables = coarsened(context.tables, step)
        builder = GraphBuilder(tables, shared.builder.weights, shared.builder.price_step)
        relaxation = yield from _relax(thread, builder, shared.augmentation)
        for _ in first_rounds(relaxation, context.scales, tuning.ROOT_ROUNDS):
            yield None
        if step * math.ceil(relaxation.estimate() / step) < context.bound:
            break
        yield from _converge(thread, relaxation, step)
        kept = relaxation, step
    if kept:
        yield from _branch(context, *kept)


def _branch(context: SearchContext, relaxation: Relaxation, step: int) -> Iterator[None]:
    def cutoff() -> float:
        """The last step below the best penalty."""
        best = context.best
        return math.inf if best.hard else (best.penalty - 1) // step * step + _EPSILON

    if not context.best.hard and (yield from branch_and_bound(relaxation, cutoff, context.offer)):
        context.raise_bound(context.best.penalty)


def least_bad(thread: SearchThread) -> Iterator[None]:
    """Prove, while no legal roster is known, that there is none, and end at the least bad."""
    context = thread.context
    if not context.best.hard:
        return
    # With cover free, the bound is what each nurse must break even alone.
    alone = yield from _relax(thread, GraphBuilder(context.tables, PenaltyWeights(1, 0, 0), 1), 1)
    forced = math.ceil((yield from alone.bound()) - _EPSILON)
    fewest = 0.0

    def note(bound: float) -> None:
        nonlocal fewest
        fewest = max(fewest, bound)
        context.impossible |= forced > 0 or fewest > _EPSILON

    weights = PenaltyWeights(tuning.BROKEN_PER_UNFILLED, 1, 0)
    builder = GraphBuilder(context.tables, weights, tuning.LEAST_BAD_AUGMENTATION)
    together = yield from _relax(thread, builder, tuning.LEAST_BAD_AUGMENTATION)
    for _ in converge(together, 1, note):
        if not context.best.hard:
            return
        yield None

    def is_fewest() -> bool:
        broken, unfilled, _ = context.best
        return (
            broken == forced
            and tuning.BROKEN_PER_UNFILLED * broken + unfilled - 1 + _EPSILON < fewest
        )

    def cutoff() -> float:
        points = sum(map(math.prod, zip(thread.relaxation.weights, context.best, strict=True)))
        return points - context.scales.step + _EPSILON

    search = branch_and_bound(thread.relaxation.fork(), cutoff, context.offer)
    if context.impossible and (yield from search) and is_fewest():
        context.end()


def _relax(
    thread: SearchThread, builder: GraphBuilder, augmentation: float
) -> Generator[None, None, Relaxation]:
    """The whole roster's relaxation under other weights."""
    graphs = yield from _graphs(thread, builder)
    return Relaxation(builder, thread.shared.whole, graphs, augmentation, thread.generator)


def _graphs(thread: SearchThread, builder: GraphBuilder) -> Generator[None, None, list[RowGraph]]:
    shared, graphs = thread.shared, []
    for nurse in shared.whole.nurses.tolist():
        graphs.append(shared.rows.graph(nurse, shared.whole.days, builder))
        yield
    return graphs


def cp_sat(thread: SearchThread) -> Iterator[bool]:
    """Give CP-SAT a single turn, since it cannot pause, of a third of the time left."""
    context = thread.context
    cells = context.tables.cells
    share = 1 if context.best.hard else tuning.CP_SAT_SHARE_IF_LEGAL
    if cells.choice_count[cells.kind].sum() <= share * tuning.MOST_CP_SAT_VARIABLES:
        # Imported late: it takes half a second, and most wards are proved before it is needed.
        from solver.methods.mip import solve_whole

        before = context.best
        solve_whole(
            context,
            1,
            until=max(2 * context.remaining / 3, context.remaining - tuning.MOST_CP_SAT_SECONDS),
        )
        yield context.best < before
