"""A nurse's cheapest row at given prices, with all of that nurse's own rules counted exactly.

It is a shortest path with resource constraints (Irnich and Desaulniers 2005), solved in two passes.
Backwards, a dense table gives the cheapest way to the end from each node: it *carries* the counters
that fit, and puts a price on each unit of the others. That is a lower bound, and often the answer.
Otherwise labels go forwards, guided by the table, and *track* the counters that the rows found so
far have missed (Righini and Salani 2008). Where only the best labels of a day are kept, the
cheapest that was dropped still bounds what was not seen.
"""
