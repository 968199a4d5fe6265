"""The annealer's moves. Each writes a proposal and returns `(nurse_b, first, last)`.

Every move keeps each cell within its choices, so locks and leave never change.
"""

from solver.search import tuning
from solver.search.jit import index, inline
from solver.search.packing import BROKEN
from solver.search.random_numbers import another, below
from solver.search.state import State, cover_gain
from solver.search.tables import Tables

MOVES = 11
SWAP, SWAP_TWICE, FILL, MOVE_DAYS, SLIDE, HAND_OVER, REROUTE, SCREENED_SWAP = range(8)
SWAP_CELLS, MOVE_CELL, CHANGE_CELL = SINGLE_CELL_MOVES = range(8, MOVES)
"""The moves of Abobaker, Ayob and Hadwan (2011). The other moves include them."""

Change = tuple[int, int, int]
NO_CHANGE = (-1, 0, -1)


@inline
def propose(tables: Tables, state: State, move: int, nurse_a: int, screened: Change) -> Change:
    """Propose a random move of this kind. `last` is below `first` if it changes nothing."""
    days = state.grid.shape[1]
    if move == HAND_OVER:
        return _hand_over(tables, state, nurse_a)
    if move in (SWAP, SWAP_TWICE, SWAP_CELLS, SCREENED_SWAP):
        nurse_b, gap_first, gap_last = another(state.random, len(state.grid), nurse_a), 0, -1
        if move == SCREENED_SWAP:
            nurse_b, first, last = screened
        elif move == SWAP:
            is_short = below(state.random, tuning.LONG_SWAP_ODDS)
            longest = tuning.SHORT_SWAP_DAYS if is_short else min(days, tuning.LONG_SWAP_DAYS)
            first, last = _block(state, 1 + below(state.random, longest))
        elif move == SWAP_TWICE:
            first, last = _block(
                state, 3 + below(state.random, min(days, tuning.DOUBLE_SWAP_SPREAD))
            )
            gap_first = first + 1 + below(state.random, tuning.DOUBLE_SWAP_END_SPREAD)
            gap_last = last - 1 - below(state.random, tuning.DOUBLE_SWAP_END_SPREAD)
        else:
            first, last = _block(state, 1)
        return swap_days(tables, state, nurse_a, nurse_b, first, last, gap_first, gap_last)
    if move == FILL:
        first, last = _block(state, _short_length(state))
        _fill(tables, state, nurse_a, first, last)
    elif move == SLIDE:
        first, last = _block(state, 3 + below(state.random, tuning.SLIDE_SPREAD))
        _slide(state, nurse_a, first, last)
    elif move == REROUTE:
        first = below(state.random, days)
        last = _reroute(tables, state, nurse_a, first)
    elif move == CHANGE_CELL:
        first, last = _block(state, 1)
        state.proposal[0, first] = _any_choice(tables, state, nurse_a, first)
    else:
        first, last = _block(state, 2 + below(state.random, min(days, tuning.MOVE_DAYS_SPREAD)))
        size = 1 if move == MOVE_CELL else _short_length(state)
        _move_days(state, nurse_a, first, last, min(size, (last - first + 1) // 2))
    return _fit_row(tables, state, nurse_a, first, last)


@inline
def swap_days(
    tables: Tables,
    state: State,
    nurse_a: int,
    nurse_b: int,
    first: int,
    last: int,
    gap_first: int,
    gap_last: int,
) -> Change:
    """Propose that two nurses exchange their days from `first` to `last`, but for the gap."""
    cells = tables.cells
    since, until = last + 1, -1
    for day in range(index(first), index(last + 1)):
        duty_a, duty_b = state.grid[index(nurse_a), day], state.grid[index(nurse_b), day]
        for_a = cells.substitute[index(cells.kind[index(nurse_a), day]), index(duty_b)]
        for_b = cells.substitute[index(cells.kind[index(nurse_b), day]), index(duty_a)]
        if (for_a != duty_b) | (for_b != duty_a):
            for_a, for_b = (
                _placed(tables, state, nurse_a, day, duty_b),
                _placed(tables, state, nurse_b, day, duty_a),
            )
        # No branches on the duties: they cannot be predicted, and would double the time.
        moves = (
            (for_a >= 0)
            & (for_b >= 0)
            & (duty_a != duty_b)
            & ((day < gap_first) | (day > gap_last))
        )
        state.proposal[0, day] = for_a if moves else duty_a
        state.proposal[1, day] = for_b if moves else duty_b
        since, until = min(since, day if moves else since), day if moves else until
    return nurse_b, since, until


@inline
def _fit_row(tables: Tables, state: State, nurse_a: int, first: int, last: int) -> Change:
    """Fit a proposal to one nurse's choices, and trim it to the days that it changes."""
    since, until = last + 1, -1
    for day in range(first, last + 1):
        if state.proposal[0, day] != state.grid[nurse_a, day]:
            duty = _placed(tables, state, nurse_a, day, state.proposal[0, day])
            state.proposal[0, day] = state.grid[nurse_a, day] if duty < 0 else duty
            if state.proposal[0, day] != state.grid[nurse_a, day]:
                since, until = min(since, day), day
    return -1, since, until


@inline
def _placed(tables: Tables, state: State, nurse: int, day: int, duty: int) -> int:
    """The duty, or its shifts in the role that helps most if this role is not a choice, or -1."""
    kind = tables.cells.kind[nurse, day]
    substitute: int = tables.cells.substitute[kind, duty]
    return (
        substitute
        if substitute == duty or substitute < 0
        else _best_role(tables, state, nurse, day, substitute)
    )


@inline
def _best_role(tables: Tables, state: State, nurse: int, day: int, duty: int) -> int:
    ring = tables.cells.next_role[tables.cells.kind[nurse, day]]
    best, other = duty, ring[duty]
    if other != duty:
        lowest = cover_gain(tables.covers, state, nurse, day, duty)
        while other != duty:
            gain = cover_gain(tables.covers, state, nurse, day, other)
            if gain < lowest:
                best, lowest = other, gain
            other = ring[other]
    return best


@inline
def _block(state: State, length: int) -> tuple[int, int]:
    """Random days in a row. Blocks may hang over an edge, so that edge days move as often."""
    days = state.grid.shape[1]
    first = below(state.random, days + length - 1) - length + 1
    return max(first, 0), min(first + length, days) - 1


@inline
def _short_length(state: State) -> int:
    """A random length of a few days, and most often one."""
    return 1 + below(state.random, tuning.SHORT_BLOCK_SPREAD) * below(state.random, 2)


@inline
def _any_choice(tables: Tables, state: State, nurse: int, day: int) -> int:
    kind = tables.cells.kind[nurse, day]
    return int(tables.cells.choices[kind, below(state.random, tables.cells.choice_count[kind])])


@inline
def _fill(tables: Tables, state: State, nurse_a: int, first: int, last: int) -> None:
    """Propose one duty throughout a block: a day off, that of a neighbouring day, or any."""
    source = below(state.random, 4)
    if source == 0:
        duty = 0
    elif source == 1:
        duty = state.grid[nurse_a, max(first - 1, 0)]
    elif source == 2:
        duty = state.grid[nurse_a, min(last + 1, state.grid.shape[1] - 1)]
    else:
        duty = _any_choice(tables, state, nurse_a, first)
    for day in range(first, last + 1):
        allowed = tables.cells.substitute[tables.cells.kind[nurse_a, day], duty]
        keep_role = allowed < 0 or (source == 3 and first == last)
        state.proposal[0, day] = (
            duty if keep_role else _best_role(tables, state, nurse_a, day, allowed)
        )


@inline
def _reroute(tables: Tables, state: State, nurse_a: int, first: int) -> int:
    """Change one day, and then each later day that would break a hard rule. Returns the last."""
    automata = tables.automata
    automaton = automata.of_nurse[nurse_a]
    node, last = (
        state.node[automaton, first],
        min(first + tuning.REROUTE_DAYS, state.grid.shape[1]) - 1,
    )
    for day in range(first, last + 1):
        kind = tables.cells.kind[nurse_a, day]
        count = tables.cells.choice_count[kind]
        duty, choice = state.grid[nurse_a, day], below(state.random, count)
        if day == first:
            duty = tables.cells.choices[kind, choice]
        for _ in range(min(count, tuning.REROUTE_CHOICES)):
            if automata.cost[node + automata.symbol[duty]] < BROKEN // 2:
                break
            choice = choice + 1 if choice + 1 < count else 0
            duty = tables.cells.choices[kind, choice]
        state.proposal[0, day] = duty
        node = automata.next[node + automata.symbol[duty]]
        if node == state.node[automaton, day + 1]:
            return day
    return int(last)


@inline
def _move_days(state: State, nurse_a: int, first: int, last: int, size: int) -> None:
    """Propose that the first `size` days of the block and its last change places."""
    for day in range(first, last + 1):
        state.proposal[0, day] = state.grid[nurse_a, day]
    for step in range(size):
        early, late = first + step, last - size + 1 + step
        state.proposal[0, early], state.proposal[0, late] = (
            state.grid[nurse_a, late],
            state.grid[nurse_a, early],
        )


@inline
def _slide(state: State, nurse_a: int, first: int, last: int) -> None:
    """Propose to rotate the block by a day, so that its stretches move whole."""
    step = 1 if below(state.random, 2) else -1
    for day in range(first, last + 1):
        source = day + step
        source = first if source > last else last if source < first else source
        state.proposal[0, day] = state.grid[nurse_a, source]


@inline
def _hand_over(tables: Tables, state: State, nurse_a: int) -> Change:
    """Propose to pass one shift of a split duty to another nurse, perhaps in return for another."""
    splits = tables.splits
    nurse_b, day = (
        another(state.random, len(state.grid), nurse_a),
        below(state.random, state.grid.shape[1]),
    )
    duty_a, duty_b = state.grid[nurse_a, day], state.grid[nurse_b, day]
    give, take = (
        below(state.random, splits.parts.shape[1]),
        below(state.random, splits.parts.shape[1]),
    )
    given, taken = splits.parts[duty_a, give], splits.parts[duty_b, take]
    if given == taken or nurse_a == nurse_b:
        return NO_CHANGE
    for_a = splits.joined[splits.without[duty_a, give] if given else duty_a, taken]
    for_b = splits.joined[splits.without[duty_b, take] if taken else duty_b, given]
    if for_a < 0 or tables.cells.substitute[tables.cells.kind[nurse_a, day], for_a] != for_a:
        return NO_CHANGE
    if for_b < 0 or tables.cells.substitute[tables.cells.kind[nurse_b, day], for_b] != for_b:
        return NO_CHANGE
    state.proposal[0, day], state.proposal[1, day] = for_a, for_b
    return nurse_b, day, day
