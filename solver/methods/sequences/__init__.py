"""Shift sequences: Brucker, Burke, Curtois, Qu and Vanden Berghe (2010).

Sequences of up to five shifts are ranked by the rules that concern a sequence alone. Each nurse in
turn takes the sequences that cover still needs, under a rising threshold on what they cost,
and greedy swaps improve the partial roster. Missing cover is then repaired. In the next iteration,
the nurses who fared worst choose first.

Departures from the paper:

- It gives neither the number of iterations nor the final threshold. We iterate until the time is
  up, or 200 iterations have brought nothing; see `final_threshold`.
- A sequence may hang over an edge of the period, so that it can finish a block begun in history.
- Its wards have exact cover. Where surplus is allowed, nurses finally take any further sequences
  that lower their own cost. Where shifts have roles, the most needed role is taken.
- A swap exchanges up to `longest_swap` days in a row. Its "pair of shifts" is 1, but single days
  cannot carry a weekend or a block from one nurse to another.
- Its repair gives a missing shift to a nurse who is off. Where none can take it, we also move one
  from another shift. Before the first iteration the repair alone makes a roster, to fall back on.
"""

from solver.methods.sequences.construction import Builder, Parameters, iterate
from solver.methods.sequences.ranking import shift_letters
from solver.methods.sequences.repair import move_and_refill, offer_greedy_roster
from solver.search.context import SearchContext
from solver.search.state import State

__all__ = ["Parameters", "run"]


def run(context: SearchContext, parameters: Parameters) -> None:
    builder = Builder(context, context.tables, shift_letters(context.model.duties), parameters)

    def finish(state: State) -> State:
        context.finishes(move_and_refill(context, state))
        return state

    offer_greedy_roster(context)
    iterate(context, builder, finish)
