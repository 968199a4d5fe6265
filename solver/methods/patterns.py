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
from solver.relaxation import setup
from solver.relaxation.pricing import cheapest_row
from solver.scoring.report import Cost
from solver.scoring.scorer import row_violations
from solver.search.annealer import SLICE
from solver.search.context import SearchContext
from solver.search.jit import Ints
from solver.search.moves import FILL, HAND_OVER, MOVE_DAYS, REROUTE, SINGLE_CELL_MOVES, SLIDE, SWAP
from solver.search.state import cost_of, within_choices
from solver.search.walk import new_record, walk
from solver.ward.duties import DutySet
from solver.ward.spec import Spec

NIGHT_PATTERN, DAY_PATTERN = "NNNNOOEEEEOMMO", "MMMMOEEEEOMMMO"
_REFUSED, _RARE = 1e6, 4.4
"""The price of breaking a hard rule, in temperatures."""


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
    """It is dealt out until the demand for these is met."""


def run(attempt: SearchContext, parameters: Parameters) -> None:
    generator = attempt.generator()
    derived = derived_patterns(attempt)
    published = paper_patterns(attempt.model)
    attempt.details["patterns"] = (
        N_("the paper's") if published else N_("derived from the contract")
    )
    state = attempt.state(allocate(attempt, published or derived, parameters.rotation), generator)
    attempt.finishes(fill_cover(attempt, state, shuffled_nurses(attempt, generator)))
    grid = _repair(attempt, state.grid, generator)
    attempt.details["penalty_before_annealing"] = attempt.cost(grid).penalty
    for firmness in (_REFUSED, _RARE, _RARE, _RARE):
        grid = _anneal(attempt, grid, parameters, firmness, generator)
        if attempt.cost(grid) < Cost(0, 0, attempt.scales.largest):
            break
    attempt.details["penalty_after_annealing"] = attempt.cost(grid).penalty


def paper_patterns(model: Model) -> list[ShiftPattern]:
    """None unless the ward has two day shifts and a night, and its rules allow both."""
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


def derived_patterns(attempt: SearchContext) -> list[ShiftPattern]:
    """Nights first, as they are the hardest to place."""
    model, tables, scales = attempt.model, attempt.tables, attempt.scales
    quotas, paths = setup.build(tables, setup.Tariff(1e3 * scales.largest, 0, 1))
    scratch, no_prices = setup.new_scratch(tables, quotas, paths), np.zeros(len(quotas.kinks_of))
    contracts = [nurse.contract for nurse in model.problem.nurses]
    own_wishes = [sum(isinstance(primitive, Cell) for primitive in row) for row in model.rows]
    plainest = {
        contracts[n]: n for n in sorted(range(len(contracts)), key=lambda n: -own_wishes[n])
    }

    def favouring(duties: DutySet) -> ShiftPattern:
        bias = (
            np.tile(model.duties.flags(duties), (model.period.length, 1)) * -0.5 * scales.smallest
        )
        rows = {}
        for contract, nurse in plainest.items():
            cheapest_row(tables, quotas, paths, scratch, nurse, no_prices, bias)
            rows[contract] = scratch.row.copy()
        return ShiftPattern(lambda nurse: rows[contracts[nurse]], duties)

    shifts = sorted(model.duties.shifts.values(), key=lambda shift: not shift.is_night)
    return [favouring(model.duties.named(shift.id)) for shift in shifts]


def allocate(attempt: SearchContext, patterns: list[ShiftPattern], rotation: int) -> Ints:
    model, grid = attempt.model, empty_grid(attempt)
    days, waiting = model.period.length, list(range(len(grid)))
    for pattern in patterns:
        wanted = np.array([model.nurses_wanted([day], pattern.serves) for day in range(days)])
        turn = 0
        while waiting and not attempt.is_over():
            covered = np.isin(grid, list(pattern.serves)).sum(axis=0) >= wanted
            if pattern is not patterns[-1] and (covered.all() or turn >= rotation * wanted.sum()):
                break
            trial = np.array(
                [np.resize(np.roll(pattern.row_for(n), turn), days) for n in range(len(grid))]
            )
            trial = within_choices(attempt.tables, trial)
            fit = attempt.state(trial).row_cost
            nurse = min(waiting, key=lambda n: fit[n])
            grid[nurse] = trial[nurse]
            waiting.remove(nurse)
            turn += rotation
    return grid


def _repair(attempt: SearchContext, grid: Ints, generator: np.random.Generator) -> Ints:
    """Gives up after half the time, so that an impossible ward is still annealed."""
    state = attempt.state(grid, generator)
    record, mix = (
        new_record(state),
        np.array([SWAP, FILL, MOVE_DAYS, SLIDE, HAND_OVER, REROUTE], np.int8),
    )
    until, rounds = attempt.remaining / 2, 0
    attempt.offer(grid)
    while cost_of(state).hard and attempt.remaining > until and not attempt.is_over():
        # Hard rules alternate between firm and loose, which frees a row that is stuck.
        firmness = 5 + 7 * (rounds % 400) / 400
        walk(
            attempt.tables, state, record, mix, SLICE // 2, 1e9, 1e9 * firmness * np.array([1.2, 1])
        )
        attempt.offer(record.grid, Cost(*record.cost.tolist()))
        if not record.cost[:2].any() or (rounds := rounds + 1) == attempt.budget.iterations:
            break
    return record.grid


def _anneal(
    attempt: SearchContext,
    grid: Ints,
    parameters: Parameters,
    firmness: float,
    generator: np.random.Generator,
) -> Ints:
    state = attempt.state(grid, generator)
    record, mix = new_record(state), np.array(SINGLE_CELL_MOVES, np.int8)
    moves = min(parameters.moves, (25 if firmness == _REFUSED else 200) * grid.size)
    for temperature in _schedule(parameters, attempt.budget.iterations):
        hard = np.full(2, firmness * (temperature + attempt.scales.largest / 4))
        for done in range(0, moves, SLICE):
            if attempt.is_over():
                return record.grid
            walk(
                attempt.tables,
                state,
                record,
                mix,
                min(SLICE, moves - done),
                temperature,
                hard,
            )
            attempt.offer(record.grid, Cost(*record.cost.tolist()))
    return record.grid


def _schedule(parameters: Parameters, iterations: int | None) -> Iterator[float]:
    temperature, steps = float(parameters.temperature), 0
    while temperature >= parameters.final_temperature and steps != iterations:
        yield temperature
        temperature, steps = temperature * parameters.cooling, steps + 1
