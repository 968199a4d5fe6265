"""A model's primitives as an integer programme, with a 0-1 variable for each cell and duty."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from solver.exact.programme import FALSE, TRUE, UNFILLED, Literal, Programme, Terms
from solver.model.model import Model
from solver.primitives import Allowance, AnyOf, Cell, Count, Debt, Pattern, Run, Term
from solver.search.jit import Flags, Ints
from solver.search.rule_automata import Sequential, automaton_for
from solver.search.tables import Tables
from solver.ward.duties import DutySet

Domains = Sequence[Sequence[Sequence[int]]]
"""The duties that each nurse may have on each day."""


def domains(tables: Tables, grid: Ints | None = None, free: Flags | None = None) -> Domains:
    """The search's choices; with `free`, every other cell keeps its duty in `grid`."""
    cells = tables.cells
    choices = [
        row[:count].tolist() for row, count in zip(cells.choices, cells.choice_count, strict=True)
    ]
    found = [[choices[kind] for kind in row] for row in cells.kind.tolist()]
    if grid is not None and free is not None:
        for nurse, day in np.argwhere(~free).tolist():
            found[nurse][day] = [int(grid[nurse, day])]
    return found


class Encoding:
    """A model as an integer programme. Only `nurses` get own rules; the rest cost a constant."""

    def __init__(
        self,
        model: Model,
        cells: Domains,
        *,
        legal_only: bool,
        nurses: Sequence[int] | None = None,
        is_over: Callable[[], bool] = bool,
    ) -> None:
        """State the model. That can take seconds, so it is left unfinished once `is_over`."""
        self.model, self.programme = model, Programme(legal_only=legal_only)
        self.cells = [[self._cell(duties) for duties in row] for row in cells]
        self._in_set: dict[tuple[int, int, DutySet], Literal] = {}
        for nurse in range(len(cells)) if nurses is None else nurses:
            if is_over():
                return
            for primitive in model.rows[nurse]:
                match primitive:
                    case Cell():
                        self._add_cell(nurse, primitive)
                    case Count():
                        self._add_count(nurse, primitive)
                    case Pattern():
                        self._add_pattern(nurse, primitive)
                    case Run():
                        self._add_run(nurse, primitive)
                    case AnyOf():
                        self._add_any_of(nurse, primitive)
                    case Allowance() | Debt():
                        self._add_flow(nurse, primitive, model.period.days)
        for cover in model.covers:
            if is_over():
                return
            present = [(self.has(nurse, cover.day, cover.duties), 1) for nurse in cover.nurses]
            self.programme.limit(present, cover.limits, cover.weighting, UNFILLED)
        for pair in model.pairs:
            meets = self.programme.any_of(
                self.has(other, *meeting) for other in pair.others for meeting in pair.meetings
            )
            works = self.has(pair.nurse, pair.day, pair.duties)
            self.programme.avoid([works, ~meets if pair.together else meets], pair.weighting)

    def grid(self, values: Sequence[int]) -> Ints:
        return np.array(
            [
                [max(cell, key=lambda duty: values[cell[duty]]) for cell in row]
                for row in self.cells
            ],
            np.int16,
        )

    def hint(self, grid: Ints) -> dict[int, int]:
        return {
            variable: int(duty == chosen)
            for cells, row in zip(self.cells, grid.tolist(), strict=True)
            for cell, chosen in zip(cells, row, strict=True)
            for duty, variable in cell.items()
            if variable != TRUE
        }

    def has(self, nurse: int, day: int, duties: DutySet) -> Literal:
        """The literal for a cell holding one of these duties."""
        cell = self.cells[nurse][day]
        if len(cell) == 1:
            return FALSE if duties.isdisjoint(cell) else TRUE
        if (nurse, day, duties) not in self._in_set:
            inside = [variable for duty, variable in cell.items() if duty in duties]
            outside = [variable for duty, variable in cell.items() if duty not in duties]
            if len(inside) < 2:
                literal = inside[0] if inside else FALSE
            elif len(outside) < 2:
                literal = ~outside[0] if outside else TRUE
            else:
                literal = self.programme.variable()
                self.programme.require([(~literal, 1), *((v, 1) for v in inside)], 1, 1)
            self._in_set[nurse, day, duties] = literal
        return self._in_set[nurse, day, duties]

    def _cell(self, duties: Sequence[int]) -> dict[int, Literal]:
        if len(duties) == 1:
            return {duties[0]: TRUE}
        cell = {duty: self.programme.variable() for duty in duties}
        self.programme.require([(variable, 1) for variable in cell.values()], 1, 1)
        return cell

    def _by_value(self, nurse: int, term: Term) -> Terms:
        """The value of a term, whose spans of several days are only ever worth 0 or 1."""
        with_value: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for day in term.days:
            values = term.values_on(day)
            for duty in (duty for duty in self.cells[nurse][day] if values[duty]):
                with_value[values[duty]][day].add(duty)
        return [
            (
                self.programme.any_of(
                    self.has(nurse, day, frozenset(duties)) for day, duties in by_day.items()
                ),
                value,
            )
            for value, by_day in with_value.items()
        ]

    def _add_cell(self, nurse: int, cell: Cell) -> None:
        for day in cell.days:
            for literal, units in self._by_value(nurse, Term((day,), cell.units)):
                self.programme.avoid([literal], cell.weighting, units)

    def _add_count(self, nurse: int, count: Count) -> None:
        terms = [part for term in count.terms for part in self._by_value(nurse, term)]
        self.programme.limit([*terms, (TRUE, count.carried)], count.limits, count.weighting)

    def _add_pattern(self, nurse: int, pattern: Pattern) -> None:
        for start in (*pattern.starts, *(-behind for behind in pattern.begun)):
            steps = enumerate(pattern.steps, start)
            literals = [self.has(nurse, day, duties) for day, duties in steps if day >= 0]
            self.programme.avoid(literals, pattern.weighting, pattern.units)

    def _add_any_of(self, nurse: int, any_of: AnyOf) -> None:
        missed = [
            self.programme.any_of(~self.has(nurse, *cell) for cell in option)
            for option in any_of.options
        ]
        self.programme.avoid(missed, any_of.weighting)

    def _add_run(self, nurse: int, run: Run) -> None:
        readings, closing = run.readings(), run.closing
        has_neutral = (
            run.opening.rests or closing.rests or any(r.neutral for r in readings.values())
        )
        if has_neutral or closing.length or run.lengths.valid is not None:
            # Leave in a stretch makes too many cases to list.
            self._add_flow(nurse, run, [day for span in run.spans for day in span])
            return
        any_of, avoid = self.programme.any_of, self.programme.avoid
        carried, least, most = run.opening.length, run.lengths.least, run.lengths.most
        inside = [TRUE] * carried
        inside += [
            any_of(self.has(nurse, day, readings[day].member) for day in span) for span in run.spans
        ]
        if most is not None:
            for end in range(
                most if run.lengths.charge_history else max(most, carried), len(inside)
            ):
                avoid(inside[end - most : end + 1], run.weighting)
        # What lies beyond a cut edge may continue the stretch, so it counts as inside.
        line = [TRUE if run.opening.cut else FALSE, *inside, TRUE if closing.cut else FALSE]
        for length in range(1, min(least or 0, len(inside) + 1)):
            for start in range(1, len(line) - length):
                stretch = [~line[start - 1], *line[start : start + length], ~line[start + length]]
                avoid(stretch, run.weighting, (least or 0) - length)

    def _add_flow(self, nurse: int, primitive: Sequential, days: Sequence[int]) -> None:
        """State a primitive as a flow through the states of its automaton on these days."""
        automaton, programme = automaton_for(primitive), self.programme
        kinds: dict[Hashable, set[int]] = defaultdict(set)
        for duty in self.model.duties.all:
            kinds[automaton.reads(duty)].add(duty)
        arriving = {automaton.start(primitive): [TRUE]}
        for day in days:
            options = [
                (min(kind), self.has(nurse, day, frozenset(kind))) for kind in kinds.values()
            ]
            options = [(duty, literal) for duty, literal in options if literal != FALSE]
            following, taken = defaultdict(list), defaultdict(list)
            for state, arcs_in in arriving.items():
                arcs_out = [programme.variable() for _ in options]
                programme.require([(a, 1) for a in arcs_in] + [(a, -1) for a in arcs_out], 0, 0)
                for arc, (duty, literal) in zip(arcs_out, options, strict=True):
                    target, units = automaton.step(state, day, duty)
                    programme.avoid([arc], primitive.weighting, units)
                    following[target].append(arc)
                    taken[literal].append(arc)
            for literal, arcs in taken.items():
                programme.require([(~literal, 1), *((arc, 1) for arc in arcs)], 1, 1)
            arriving = following
        for state, arcs in arriving.items():
            for arc in arcs:
                programme.avoid([arc], primitive.weighting, automaton.finish(state))
