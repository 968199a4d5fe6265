"""Finds where a row breaks a primitive, by reading the primitive literally."""

from collections.abc import Iterator, Sequence

from solver.primitives import Allowance, AnyOf, Cell, Count, Debt, Pattern, RowPrimitive, Run

Breach = tuple[int, Sequence[int], int]
"""A breach's units, its days, and the amount that was measured."""


def breaches(primitive: RowPrimitive, row: Sequence[int]) -> Iterator[Breach]:
    match primitive:
        case Pattern():
            return _pattern_breaches(primitive, row)
        case Cell():
            return _cell_breaches(primitive, row)
        case Count():
            return _count_breaches(primitive, row)
        case Run():
            return _run_breaches(primitive, row)
        case AnyOf(options=options):
            is_met = any(all(row[day] in duties for day, duties in option) for option in options)
            return iter([] if is_met else [(1, primitive.days, 1)])
        case Allowance():
            return _allowance_breaches(primitive, row)
        case Debt():
            return _debt_breaches(primitive, row)


def _cell_breaches(cell: Cell, row: Sequence[int]) -> Iterator[Breach]:
    days = [day for day in cell.days if cell.units[row[day]]]
    for group in [days] if days and cell.reported_once else ([day] for day in days):
        yield sum(cell.units[row[day]] for day in group), group, 1


def _pattern_breaches(pattern: Pattern, row: Sequence[int]) -> Iterator[Breach]:
    steps = pattern.steps
    starts = [-behind for behind in sorted(pattern.begun, reverse=True)]
    starts += pattern.starts
    for later, step in enumerate(steps):
        starts = [start for start in starts if start + later < 0 or row[start + later] in step]
    for start in starts:
        yield pattern.units, range(start, start + len(steps)), 1


def _count_breaches(count: Count, row: Sequence[int]) -> Iterator[Breach]:
    total = count.carried + sum(term.value_in(row) for term in count.terms)
    if units := count.limits.units(total):
        too_many = count.limits.most is not None and total > count.limits.most
        # Point at the cells that could mend it: those that count, or those that do not.
        days = [
            day
            for term in count.terms
            for day in term.days
            if bool(term.values_on(day)[row[day]]) == too_many
        ]
        yield units, days, total


def _run_breaches(run: Run, row: Sequence[int]) -> Iterator[Breach]:
    length, rests, cut = run.opening
    carried = length
    single_days = max(map(len, run.spans), default=1) == 1
    # Where the past is excused, the spans begin today, and what is carried in lies just before.
    first = len(row) - len(run.spans)
    first = first if run.spans and run.spans[0] == (first,) else 0
    days = list(range(first - length - rests, first)) if single_days else [-1] * bool(length)
    reading, usual = dict(run.exceptions).get, run.usual
    for span in run.spans:
        duty, (member, neutral) = row[span[0]], reading(span[0], usual)
        if duty in neutral:
            rests += 1
            days.extend(span)
        elif duty in member or (
            not single_days and any(row[day] in reading(day, usual).member for day in span)
        ):
            length += 1
            days.extend(span)
        else:
            if length and (units := run.lengths.units(length, rests, cut=cut, carried=carried)):
                yield units, days, length
            length, rests, cut, carried, days = 0, 0, False, 0, []
    if units := run.final_units(length, rests, cut=cut, carried=carried):
        after = run.closing
        later = after.length + after.rests if single_days else bool(after.length)
        yield units, [*days, *range(len(row), len(row) + later)], length + after.length


def days_broken(allowance: Allowance, row: Sequence[int]) -> dict[int, Sequence[int]]:
    """The days on which a row breaks a part of an allowance, each with the days of that breach."""
    return {
        allowance.day_broken(part, days): days
        for part in allowance.parts
        for _units, days, _amount in breaches(part, row)
    }


def _allowance_breaches(allowance: Allowance, row: Sequence[int]) -> Iterator[Breach]:
    """The breaches beyond the allowance. The amount is their number in the window."""
    broken = days_broken(allowance, row)
    for day in sorted(day for day in broken if day >= allowance.charged_from):
        times = sum(0 <= day - other < allowance.window for other in (*allowance.earlier, *broken))
        if times > allowance.allowed:
            yield 1, broken[day], times


def _debt_breaches(debt: Debt, row: Sequence[int]) -> Iterator[Breach]:
    """The overdue days off, each with the days from the duty that earned it to its last day."""
    owing = debt.opening
    for day, duty in enumerate(row[: len(debt.earning)]):
        owing, is_overdue = debt.after(owing, day, duty)
        if is_overdue:
            yield 1, range(day - debt.within, day + 1), 1
