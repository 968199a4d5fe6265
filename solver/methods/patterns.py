"""Shift patterns, repair and annealing: Abobaker, Ayob and Hadwan (2011).

The night pattern is dealt out, turned four days further for each nurse, until nights are covered;
the day pattern goes to everyone else. Cover and seniors are repaired, and the roster is annealed
with the paper's three moves and its schedule. An iteration is a temperature.

Departures from the paper:

- Where its two patterns do not fit the ward's shifts or hard rules, there is a pattern for each
  shift instead: the cheapest row under the contract that favours that shift.
- A turned pattern goes to the nurse whose history, leave and locks it suits best. The paper has
  none of these, and takes nurses in order; so does this when all suit equally.
- The repair procedure is a figure that our copy lacks. Ours gives each missing shift to the nurse
  whom it costs least, then makes random changes, blind to soft rules, until it is legal.
- It does not say what becomes of a move that breaks a hard rule. Refusing them all, as the first
  run of the schedule does, can leave single cells too little room. While the penalty is still as
  high as the heaviest weight, up to three more runs only make such moves rare.
- Nor does it say how many moves it tries at a temperature; see `moves`.
"""

from collections.abc import Callable, Iterator
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from solver.i18n import N_
from solver.methods.common import empty_grid, fill_cover, shuffled_nurses
from solver.model.model import Model
from solver.primitives import Cell
from solver.problem.problem import Nurse
from solver.relaxation.pricing.builder import Breaches, GraphBuilder
from solver.relaxation.pricing.cheapest import cheapest_row
from solver.relaxation.pricing.tables import new_prices, new_workspace
from solver.relaxation.tuning import WIDTH
from solver.relaxation.weights import PenaltyWeights
from solver.scoring.report import Cost
from solver.scoring.scorer import row_violations
from solver.search import tuning
from solver.search.context import SearchContext
from solver.search.jit import Ints
from solver.search.metropolis import new_record, run_metropolis
from solver.search.moves import FILL, HAND_OVER, MOVE_DAYS, REROUTE, SINGLE_CELL_MOVES, SLIDE, SWAP
from solver.search.state import cost_of, within_choices
from solver.ward.duties import DutySet
from solver.ward.spec import Spec

NIGHT_PATTERN, DAY_PATTERN = "NNNNOOEEEEOMMO", "MMMMOEEEEOMMMO"
_REFUSED, _RARE = 1e6, 4.4
"""The weight of breaking a hard rule, in temperatures."""


class Parameters(Spec):
    temperature: Annotated[float, Field(gt=0)] = 2000
    cooling: Annotated[float, Field(gt=0, lt=1)] = 0.98
    final_temperature: Annotated[float, Field(gt=0)] = 0.001
    rotation: Annotated[int, Field(ge=1)] = 4
    moves: Annotated[int, Field(ge=1)] = 25_000
    """Moves at each temperature; fewer on a ward too small to need them."""


class ShiftPattern(NamedTuple):
    row_for: Callable[[int], Ints]
    serves: DutySet
    """The duties that the pattern is dealt out for, until their demand is met."""


def run(context: SearchContext, parameters: Parameters) -> None:
    generator = context.generator()
    derived = derived_patterns(context)
    published = paper_patterns(context.model)
    context.details["patterns"] = (
        N_("the paper's") if published else N_("derived from the contract")
    )
    state = context.state(allocate(context, published or derived, parameters.rotation), generator)
    context.finishes(fill_cover(context, state, shuffled_nurses(context, generator)))
    grid = _repair(context, state.grid, generator)
    context.details["penalty_before_annealing"] = context.cost(grid).penalty
    for hard_factor in (_REFUSED, _RARE, _RARE, _RARE):
        grid = _anneal(context, grid, parameters, hard_factor, generator)
        if context.cost(grid) < Cost(0, 0, context.scales.largest):
            break
    context.details["penalty_after_annealing"] = context.cost(grid).penalty


def paper_patterns(model: Model) -> list[ShiftPattern]:
    """The paper's patterns, if the ward has two day shifts and a night and its rules allow both."""
    problem, duties = model.problem, model.duties
    ordered = sorted(duties.shifts.values(), key=lambda shift: (shift.is_night, shift.opens))
    if len(duties) != 4 or [shift.is_night for shift in ordered] != [False, False, True]:
        return []
    numbers = dict(zip("MEN", (min(duties.named(shift.id)) for shift in ordered), strict=True))
    rows = [[numbers.get(letter, 0) for letter in text] for text in (NIGHT_PATTERN, DAY_PATTERN)]
    contracts = dict.fromkeys(nurse.contract for nurse in problem.nurses)
    nurses = tuple(Nurse(id=str(n), contract=contract) for n, contract in enumerate(contracts))
    bare = dict.fromkeys(("leave", "requests", "locks", "pairs"), ())
    plain = Model(problem.model_copy(update={"days": 14, "nurses": nurses, **bare}))
    if any(
        v.hard for n in range(len(nurses)) for row in rows for v in row_violations(plain, n, row)
    ):
        return []
    night, day = (np.array(row, np.int16) for row in rows)
    return [ShiftPattern(lambda _: night, duties.nights), ShiftPattern(lambda _: day, duties.all)]


def derived_patterns(context: SearchContext) -> list[ShiftPattern]:
    """A pattern for each shift, from the ward's rules. Nights go first, being hardest to place."""
    model, tables, scales = context.model, context.tables, context.scales
    contracts = [nurse.contract for nurse in model.problem.nurses]
    own_cell_rules = [sum(isinstance(primitive, Cell) for primitive in row) for row in model.rows]
    plainest = {
        contracts[n]: n for n in sorted(range(len(contracts)), key=lambda n: -own_cell_rules[n])
    }
    builder = GraphBuilder(tables, PenaltyWeights(1e2 * scales.largest, 0, 1), scales.typical)
    graphs = {
        contract: builder.lenient_graph(n, context.start[n], model.period.days, Breaches.ANY)
        for contract, n in plainest.items()
    }

    def favouring(duties: DutySet) -> ShiftPattern:
        rows = {}
        for contract, graph in graphs.items():
            work = new_workspace([graph], WIDTH)
            work.price[:] = np.array(model.duties.flags(duties)) * -0.5 * scales.smallest
            cheapest_row(graph, work, new_prices(len(graph.counters)), np.inf, WIDTH)
            rows[contract] = work.row
        return ShiftPattern(lambda nurse: rows[contracts[nurse]], duties)

    shifts = sorted(model.duties.shifts.values(), key=lambda shift: not shift.is_night)
    return [favouring(model.duties.named(shift.id)) for shift in shifts]


def allocate(context: SearchContext, patterns: list[ShiftPattern], rotation: int) -> Ints:
    model, grid = context.model, empty_grid(context)
    days, waiting = model.period.length, list(range(len(grid)))
    for pattern in patterns:
        wanted = np.array([model.nurses_wanted([day], pattern.serves) for day in range(days)])
        turn = 0
        while waiting and not context.is_over():
            covered = np.isin(grid, list(pattern.serves)).sum(axis=0) >= wanted
            if pattern is not patterns[-1] and (covered.all() or turn >= rotation * wanted.sum()):
                break
            trial = np.array(
                [np.resize(np.roll(pattern.row_for(n), turn), days) for n in range(len(grid))]
            )
            trial = within_choices(context.tables, trial)
            fit = context.state(trial).row_cost
            nurse = min(waiting, key=lambda n: fit[n])
            grid[nurse] = trial[nurse]
            waiting.remove(nurse)
            turn += rotation
    return grid


def _repair(context: SearchContext, grid: Ints, generator: np.random.Generator) -> Ints:
    """Repair hard breaches for at most half the time, so an impossible ward is still annealed."""
    state = context.state(grid, generator)
    record, mix = (
        new_record(state),
        np.array([SWAP, FILL, MOVE_DAYS, SLIDE, HAND_OVER, REROUTE], np.int8),
    )
    until, rounds = context.remaining / 2, 0
    context.offer(grid)
    while cost_of(state).hard and context.remaining > until and not context.is_over():
        # Hard rules alternate between firm and loose, which frees a row that is stuck.
        hard_factor = 5 + 7 * (rounds % 400) / 400
        run_metropolis(
            context.tables,
            state,
            record,
            mix,
            tuning.SLICE // 2,
            1e9,
            1e9 * hard_factor * np.array([1.2, 1]),
        )
        context.offer(record.grid, Cost(*record.cost.tolist()))
        if not record.cost[:2].any() or (rounds := rounds + 1) == context.budget.iterations:
            break
    return record.grid


def _anneal(
    context: SearchContext,
    grid: Ints,
    parameters: Parameters,
    hard_factor: float,
    generator: np.random.Generator,
) -> Ints:
    state = context.state(grid, generator)
    record, mix = new_record(state), np.array(SINGLE_CELL_MOVES, np.int8)
    moves = min(parameters.moves, (25 if hard_factor == _REFUSED else 200) * grid.size)
    for temperature in _schedule(parameters, context.budget.iterations):
        hard_weights = np.full(2, hard_factor * (temperature + context.scales.largest / 4))
        for done in range(0, moves, tuning.SLICE):
            if context.is_over():
                return record.grid
            run_metropolis(
                context.tables,
                state,
                record,
                mix,
                min(tuning.SLICE, moves - done),
                temperature,
                hard_weights,
            )
            context.offer(record.grid, Cost(*record.cost.tolist()))
    return record.grid


def _schedule(parameters: Parameters, iterations: int | None) -> Iterator[float]:
    temperature, steps = float(parameters.temperature), 0
    while temperature >= parameters.final_temperature and steps != iterations:
        yield temperature
        temperature, steps = temperature * parameters.cooling, steps + 1
