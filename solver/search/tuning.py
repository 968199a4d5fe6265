"""The tuning constants of the local search.

Kernels read some of them when they are compiled, so an edit here compiles them again.
"""

# Annealing
SLICE = 10_000
"""Moves between two looks at the clock."""
MOVE_STATISTICS_DECAY = 0.95
"""The part of each move's record that is kept from one slice to the next."""
MOVE_SUCCESS_PRIOR = 0.1
"""Added to each move's successes, so that none is forgotten."""
MOVE_MIX_SIZE = 64

# The weights of hard rules, which adapt after each slice
FIRST_HARD_WEIGHT = 2
"""The weight of hard rules at the start, in typical weights."""
LEAST_HARD_WEIGHT = 3
"""The lowest weight of hard rules, in temperatures."""
MOST_UNFILLED_WEIGHT = 10
"""The most that an unfilled shift weighs, times the sum of the largest weight and temperature."""
MOST_BROKEN_WEIGHT = 4
"""The most that a broken unit weighs, times the most that an unfilled shift may weigh."""
TARGET_FEASIBLE_SHARE = 0.3
"""The share of a slice's steps in which hard rules should be kept."""
HARD_WEIGHT_DECREASE, HARD_WEIGHT_INCREASE = 0.97, 1.06

# Moves. A block's length in days is its least, plus a random number below its spread.
SHORT_SWAP_DAYS, LONG_SWAP_DAYS = 7, 28
LONG_SWAP_ODDS = 8
"""The odds against a long swap: one in so many may be long."""
DOUBLE_SWAP_SPREAD, DOUBLE_SWAP_END_SPREAD = 26, 4
SLIDE_SPREAD = 10
MOVE_DAYS_SPREAD = 27
SHORT_BLOCK_SPREAD = 4
REROUTE_DAYS, REROUTE_CHOICES = 14, 32
SCREENED_SWAPS = 24
"""The candidates that one screened swap tries."""

# Past these sizes a second automaton is quicker than the cache misses of one large one.
MOST_ARCS_A_DAY = 12_000
MOST_ARCS_IN_ALL = 12_000_000

MOST_DAYS_OF_A_SHORT_COUNT = 7
"""The most days of a count that is compiled into the automata when it prefers that."""
