"""The annealer's moves. Each writes a proposal and returns `(b, first, last)`.

Every move keeps each cell within its choices, so locks and leave never change.
"""

from solver.search.chance import another, below
from solver.search.jit import index, inline
from solver.search.packing import BROKEN
from solver.search.state import State, cover_gain
from solver.search.tables import Tables

MOVES = 11
SWAP, SWAP_TWICE, FILL, MOVE_DAYS, SLIDE, HAND_OVER, REROUTE, SIFTED_SWAP = range(8)
SWAP_CELLS, MOVE_CELL, CHANGE_CELL = SINGLE_CELL_MOVES = range(8, MOVES)
"""Those of Abobaker, Ayob and Hadwan (2011). The other moves include them."""

Change = tuple[int, int, int]
NO_CHANGE = (-1, 0, -1)


@inline
def propose(t: Tables, s: State, move: int, a: int, sifted: Change) -> Change:
    """A random move of this kind for nurse `a`; `last` is below `first` if it changes nothing."""
    days = s.grid.shape[1]
    if move == HAND_OVER:
        return _hand_over(t, s, a)
    if move in (SWAP, SWAP_TWICE, SWAP_CELLS, SIFTED_SWAP):
        b, gap_first, gap_last = another(s.random, len(s.grid), a), 0, -1
        if move == SIFTED_SWAP:
            b, first, last = sifted
        elif move == SWAP:
            first, last = _block(s, 1 + below(s.random, 7 if below(s.random, 8) else min(days, 28)))
        elif move == SWAP_TWICE:
            first, last = _block(s, 3 + below(s.random, min(days, 26)))
            gap_first, gap_last = first + 1 + below(s.random, 4), last - 1 - below(s.random, 4)
        else:
            first, last = _block(s, 1)
        return swap_days(t, s, a, b, first, last, gap_first, gap_last)
    if move == FILL:
        first, last = _block(s, 1 + below(s.random, 4) * below(s.random, 2))
        _fill(t, s, a, first, last)
    elif move == SLIDE:
        first, last = _block(s, 3 + below(s.random, 10))
        _slide(s, a, first, last)
    elif move == REROUTE:
        first = below(s.random, days)
        last = _reroute(t, s, a, first)
    elif move == CHANGE_CELL:
        first, last = _block(s, 1)
        s.proposal[0, first] = _any_choice(t, s, a, first)
    else:
        first, last = _block(s, 2 + below(s.random, min(days, 27)))
        size = 1 if move == MOVE_CELL else 1 + below(s.random, 4) * below(s.random, 2)
        _move_days(s, a, first, last, min(size, (last - first + 1) // 2))
    return _fit_row(t, s, a, first, last)


@inline
def swap_days(
    t: Tables, s: State, a: int, b: int, first: int, last: int, gap_first: int, gap_last: int
) -> Change:
    """Two nurses exchange their days from `first` to `last`, but for those in the gap."""
    cells = t.cells
    since, until = last + 1, -1
    for day in range(index(first), index(last + 1)):
        hers, theirs = s.grid[index(a), day], s.grid[index(b), day]
        for_a = cells.stand_in[index(cells.kind[index(a), day]), index(theirs)]
        for_b = cells.stand_in[index(cells.kind[index(b), day]), index(hers)]
        if (for_a != theirs) | (for_b != hers):
            for_a, for_b = _placed(t, s, a, day, theirs), _placed(t, s, b, day, hers)
        # No branches on the duties: they cannot be predicted, and would double the time.
        moves = (
            (for_a >= 0) & (for_b >= 0) & (hers != theirs) & ((day < gap_first) | (day > gap_last))
        )
        s.proposal[0, day] = for_a if moves else hers
        s.proposal[1, day] = for_b if moves else theirs
        since, until = min(since, day if moves else since), day if moves else until
    return b, since, until


@inline
def _fit_row(t: Tables, s: State, a: int, first: int, last: int) -> Change:
    """Bend a proposal for one nurse to her choices, and trim it to the days that it changes."""
    since, until = last + 1, -1
    for day in range(first, last + 1):
        if s.proposal[0, day] != s.grid[a, day]:
            duty = _placed(t, s, a, day, s.proposal[0, day])
            s.proposal[0, day] = s.grid[a, day] if duty < 0 else duty
            if s.proposal[0, day] != s.grid[a, day]:
                since, until = min(since, day), day
    return -1, since, until


@inline
def _placed(t: Tables, s: State, nurse: int, day: int, duty: int) -> int:
    """The duty, or its shifts in the role that helps most if she cannot fill this one, or -1."""
    kind = t.cells.kind[nurse, day]
    stand_in: int = t.cells.stand_in[kind, duty]
    return stand_in if stand_in == duty or stand_in < 0 else _best_role(t, s, nurse, day, stand_in)


@inline
def _best_role(t: Tables, s: State, nurse: int, day: int, duty: int) -> int:
    ring = t.cells.next_role[t.cells.kind[nurse, day]]
    best, other = duty, ring[duty]
    if other != duty:
        lowest = cover_gain(t.covers, s, nurse, day, duty)
        while other != duty:
            gain = cover_gain(t.covers, s, nurse, day, other)
            if gain < lowest:
                best, lowest = other, gain
            other = ring[other]
    return best


@inline
def _block(s: State, length: int) -> tuple[int, int]:
    """Random days in a row. Blocks may hang over an edge, so that edge days move as often."""
    days = s.grid.shape[1]
    first = below(s.random, days + length - 1) - length + 1
    return max(first, 0), min(first + length, days) - 1


@inline
def _any_choice(t: Tables, s: State, nurse: int, day: int) -> int:
    kind = t.cells.kind[nurse, day]
    return int(t.cells.choices[kind, below(s.random, t.cells.choice_count[kind])])


@inline
def _fill(t: Tables, s: State, a: int, first: int, last: int) -> None:
    """One duty throughout: a day off, that of a neighbouring day, or any."""
    source = below(s.random, 4)
    if source == 0:
        duty = 0
    elif source == 1:
        duty = s.grid[a, max(first - 1, 0)]
    elif source == 2:
        duty = s.grid[a, min(last + 1, s.grid.shape[1] - 1)]
    else:
        duty = _any_choice(t, s, a, first)
    for day in range(first, last + 1):
        allowed = t.cells.stand_in[t.cells.kind[a, day], duty]
        keep_role = allowed < 0 or (source == 3 and first == last)
        s.proposal[0, day] = duty if keep_role else _best_role(t, s, a, day, allowed)


@inline
def _reroute(t: Tables, s: State, a: int, first: int) -> int:
    """Change one day, and then each later day that would break a hard rule. Returns the last."""
    tracks = t.tracks
    track = tracks.of_nurse[a]
    node, last = s.node[track, first], min(first + 13, s.grid.shape[1] - 1)
    for day in range(first, last + 1):
        kind = t.cells.kind[a, day]
        count = t.cells.choice_count[kind]
        duty, choice = s.grid[a, day], below(s.random, count)
        if day == first:
            duty = t.cells.choices[kind, choice]
        for _ in range(min(count, 32)):
            if tracks.cost[node + tracks.symbol[duty]] < BROKEN // 2:
                break
            choice = choice + 1 if choice + 1 < count else 0
            duty = t.cells.choices[kind, choice]
        s.proposal[0, day] = duty
        node = tracks.next[node + tracks.symbol[duty]]
        if node == s.node[track, day + 1]:
            return day
    return int(last)


@inline
def _move_days(s: State, a: int, first: int, last: int, size: int) -> None:
    """The first `size` days of the block and its last change places."""
    for day in range(first, last + 1):
        s.proposal[0, day] = s.grid[a, day]
    for step in range(size):
        early, late = first + step, last - size + 1 + step
        s.proposal[0, early], s.proposal[0, late] = s.grid[a, late], s.grid[a, early]


@inline
def _slide(s: State, a: int, first: int, last: int) -> None:
    """The block turns round by a day, so that its stretches move whole."""
    step = 1 if below(s.random, 2) else -1
    for day in range(first, last + 1):
        source = day + step
        source = first if source > last else last if source < first else source
        s.proposal[0, day] = s.grid[a, source]


@inline
def _hand_over(t: Tables, s: State, a: int) -> Change:
    """One shift of a split duty goes to another nurse, perhaps in return for one of hers."""
    splits = t.splits
    b, day = another(s.random, len(s.grid), a), below(s.random, s.grid.shape[1])
    hers, theirs = s.grid[a, day], s.grid[b, day]
    give, take = below(s.random, splits.parts.shape[1]), below(s.random, splits.parts.shape[1])
    given, taken = splits.parts[hers, give], splits.parts[theirs, take]
    if given == taken or a == b:
        return NO_CHANGE
    for_a = splits.joined[splits.without[hers, give] if given else hers, taken]
    for_b = splits.joined[splits.without[theirs, take] if taken else theirs, given]
    if for_a < 0 or t.cells.stand_in[t.cells.kind[a, day], for_a] != for_a:
        return NO_CHANGE
    if for_b < 0 or t.cells.stand_in[t.cells.kind[b, day], for_b] != for_b:
        return NO_CHANGE
    s.proposal[0, day], s.proposal[1, day] = for_a, for_b
    return b, day, day
