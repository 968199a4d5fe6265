"""The forward pass: a day at a time, extend the beginnings of rows that may yet be the cheapest.

A label is such a beginning. It has a node and a level; its cost so far; the least excess of its
open counters; its rank, which is those two and the cost to go; its parent and last duty; the next
label of its bucket; a key; and the total of each open counter. Labels with the same node, level and
totals are twins, and have the same key.
"""

from solver.relaxation import tuning
from solver.relaxation.pricing.costs_to_go import cost_to_go
from solver.relaxation.pricing.counters import excess, fill_envelopes, least_excess
from solver.relaxation.pricing.tables import (
    CARRIED,
    CARRIED_DAYS,
    COST,
    DUTY,
    FALL,
    FIRST_DAY,
    ILLEGAL,
    KEY,
    LAST_DAY,
    LEVEL,
    NEXT,
    NODE,
    OPEN_COST,
    PARENT,
    RANK,
    RISE,
    TOTAL,
    RowGraph,
    Workspace,
)
from solver.search.jit import Ints, index, inline

_SPREAD = 1_000_000_007
"""A large odd number, by which keys are mixed."""


@inline
def search_labels(graph: RowGraph, work: Workspace, width: int, limit: int) -> tuple[int, int]:
    """Seek the cheapest row below `limit`, by the tracked counters, with `width` labels a day.

    Returns its cost, or `limit` if none was found, and a cost that no row is below.
    """
    fill_envelopes(graph, work)
    for column in range(TOTAL):
        work.labels[0, 0, column] = 0
    count, proved = 1, limit
    for day in range(len(work.path)):
        count, dropped = _extend_all(graph, work, day, count, width, limit)
        proved = min(proved, dropped)
        if not count:
            return limit, proved
    labels, best = work.labels[len(work.path) & 1], 0
    for label in range(count):
        if labels[label, RANK] < labels[best, RANK]:
            best = label
    cost = labels[best, RANK]
    for day in range(len(work.path) - 1, -1, -1):
        best, work.path[day] = work.trail[day, best, 0], work.trail[day, best, 1]
    return cost, min(proved, cost)


@inline
def _extend_all(
    graph: RowGraph, work: Workspace, day: int, count: int, width: int, limit: int
) -> tuple[int, int]:
    """Extend all labels a day. Returns their number, and the rank from which any were dropped."""
    parents, labels = work.labels[day & 1], work.labels[1 - (day & 1)]
    counters = work.open[: _list_open_counters(graph, work, day)]
    has_levels = day + 1 < graph.settings[CARRIED_DAYS]
    room, mask, size = tuning.LABEL_ROOM * width, 15, 0
    while mask < room:
        mask = 2 * mask + 1
    for number in range(count):
        parent = parents[number]
        node = index(parent[NODE])
        for arc in range(index(graph.first_arc[node]), index(graph.first_arc[node + 1])):
            option, target = graph.option[arc], graph.target[arc]
            level = parent[LEVEL] + graph.step[day, option] if has_levels else 0
            cost = parent[COST] + graph.arc_cost[arc] + work.cost[day, option]
            rest = cost_to_go(graph, work, target, level, has_levels)
            if cost + parent[OPEN_COST] + rest >= limit:
                continue
            label = labels[index(size)]
            label[NODE], label[LEVEL], label[COST] = target, level, cost
            label[PARENT], label[DUTY] = number, work.duty[day, option]
            _count(graph, work, counters, day, parent, label)
            label[RANK] = label[COST] + label[OPEN_COST] + rest
            if (
                label[RANK] < limit
                and _beats_its_twin(work, counters, labels, size, mask)
                and _is_undominated(graph, work, counters, labels, label, mask)
            ):
                _link(work, labels, size, mask)
                size += 1
                if size == room:
                    size, limit = _keep_best(work, labels, size, width, limit, mask)
                    for kept in range(size):
                        _link(work, labels, kept, mask)
    size, limit = _keep_best(work, labels, size, width, limit, mask)
    for kept in range(size):
        work.trail[day, kept, 0], work.trail[day, kept, 1] = (
            labels[kept, PARENT],
            labels[kept, DUTY],
        )
    return size, limit


@inline
def _list_open_counters(graph: RowGraph, work: Workspace, day: int) -> int:
    count = 0
    for counter in range(len(graph.counters)):
        spec = graph.counters[counter]
        if work.tracked[counter] and spec[FIRST_DAY] <= day <= spec[LAST_DAY]:
            work.open[count] = counter
            count += 1
    return count


@inline
def _count(
    graph: RowGraph, work: Workspace, counters: Ints, day: int, parent: Ints, label: Ints
) -> None:
    """Add the label's duty to its totals, and charge the counters that close on this day."""
    open_cost, duty, key = 0, index(label[DUTY]), label[NODE] * _SPREAD + label[LEVEL]
    for position in range(len(counters)):
        counter = counters[position]
        spec, total = graph.counters[counter], graph.amount[counter, index(day), duty]
        if day > spec[FIRST_DAY]:
            total += parent[TOTAL + counter]
        if day == spec[LAST_DAY]:
            label[COST] += excess(graph, work, counter, total)
            total = 0
        elif not spec[CARRIED]:
            open_cost += least_excess(graph, work, counter, total, index(day))
        label[TOTAL + counter], key = total, index(key) * _SPREAD + total
    label[OPEN_COST], label[KEY] = open_cost, index(key) * _SPREAD >> 16


@inline
def _bucket(label: Ints, mask: int) -> int:
    return index((label[NODE] * 40503 + label[LEVEL] * 7) & mask)


@inline
def _link(work: Workspace, labels: Ints, number: int, mask: int) -> None:
    bucket = _bucket(labels[index(number)], mask)
    labels[index(number), NEXT], work.buckets[bucket] = work.buckets[bucket], number + 1
    work.twins[_twin_place(labels[index(number)], mask)] = number


@inline
def _twin_place(label: Ints, mask: int) -> int:
    return index(label[KEY] & (tuning.TWINS_A_BUCKET * (mask + 1) - 1))


@inline
def _beats_its_twin(work: Workspace, counters: Ints, labels: Ints, number: int, mask: int) -> bool:
    """Whether the newest label is cheaper than its twin, if it has one. The twin is struck out.

    Between a least and a most, only twins dominate each other, and a bucket is too long to search.
    """
    label = labels[index(number)]
    place = work.twins[_twin_place(label, mask)]
    if place >= number:
        return True
    twin = labels[index(place)]
    is_twin = twin[NODE] == label[NODE] and twin[LEVEL] == label[LEVEL]
    for counter in counters:
        is_twin &= twin[TOTAL + counter] == label[TOTAL + counter]
    if is_twin and label[COST] < twin[COST]:
        twin[RANK] = ILLEGAL
    return not is_twin or label[COST] < twin[COST]


@inline
def _is_undominated(
    graph: RowGraph, work: Workspace, counters: Ints, labels: Ints, label: Ints, mask: int
) -> bool:
    """Whether no other label dominates this one. Strikes out those that it dominates.

    One label dominates another of its node and level if it is cheaper by at least the most that the
    differences in their totals can ever cost it.
    """
    link = work.buckets[_bucket(label, mask)]
    for _ in range(tuning.MOST_LABELS_COMPARED):
        if not link:
            break
        other = labels[index(link - 1)]
        link = other[NEXT]
        if other[NODE] != label[NODE] or other[LEVEL] != label[LEVEL] or other[RANK] == ILLEGAL:
            continue
        own_risk = other_risk = 0
        for position in range(len(counters)):
            counter = counters[position]
            more = label[TOTAL + counter] - other[TOTAL + counter]
            rise = more * (graph.counters[counter, RISE] - work.unit_price[counter])
            fall = more * (graph.counters[counter, FALL] + work.unit_price[counter])
            own_risk += max(rise, -fall)
            other_risk += max(fall, -rise)
        if other[COST] + other_risk <= label[COST]:
            return False
        if label[COST] + own_risk <= other[COST]:
            other[RANK] = ILLEGAL
    return True


@inline
def _keep_best(
    work: Workspace, labels: Ints, size: int, width: int, limit: int, mask: int
) -> tuple[int, int]:
    """Empty the buckets and move the best labels to the front. Returns their number and limit."""
    alive = 0
    for number in range(size):
        work.buckets[_bucket(labels[number], mask)] = 0
        work.ranks[index(alive)] = labels[number, RANK]
        alive += labels[number, RANK] <= limit
    ties = width
    if alive > width:
        limit = _select(work.ranks, alive, width)
        for number in range(width):
            ties -= work.ranks[number] < limit
    kept = 0
    for number in range(size):
        rank = labels[number, RANK]
        if rank < limit or (rank == limit and ties > 0):
            ties -= rank == limit
            for column in range(labels.shape[1] if kept < number else 0):
                labels[index(kept), column] = labels[number, column]
            kept += 1
    return kept, limit


@inline
def _select(values: Ints, size: int, place: int) -> int:
    """The value that sorting would put in this place, with none larger before it (Hoare 1961)."""
    low, high = 0, size - 1
    while low < high:
        pivot, left, right = values[place], low, high
        while left <= right:
            while values[index(left)] < pivot:
                left += 1
            while values[index(right)] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < place:
            low = left
        if place < left:
            high = right
    return int(values[place])
