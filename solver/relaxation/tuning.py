"""The tuning constants of column generation, diving and branching.

Kernels read some of them when they are compiled, so an edit here compiles them again.
"""

# Past these a round would take too long to stop on time, or too much memory.
MOST_CELL_DUTIES = 8_000_000
MOST_STATES = 200_000_000
MOST_COUNTS_ASSUMED = 60
"""The totals of a counter at each node, when the states are estimated."""
MOST_STATES_A_DAY = 30_000
"""Nodes times indexes. A counter that would take a path past this becomes a linking constraint."""

# The master problem
POOL_SIZE = 48
"""The most rows kept for a nurse."""
SWEEPS = 20
"""In a round. They cost about as much as the round's shortest paths."""
MULTIPLIER_STEP = 0.1
"""How far the multipliers move towards the duals after each sweep."""
IDLE_SWEEPS = 8
"""A row unused for longer is looked at only once in so many sweeps. A power of two."""

# Convergence
ROUNDS_PER_BOUND = 5
MOST_STALLED_BOUNDS = 6
LEAST_BOUND_GAIN = 0.01
"""Of the step between penalties. A bound that gains less has stalled."""

# Branching
ROUNDS_PER_CHECK = 4
MOST_CHECKS = 12
"""Of a node's bound against the cutoff."""
FRACTIONAL_DISTANCE = 0.499
"""A share that is nearer than this to a half can be branched on."""

# Diving
INTEGRAL_SHARE = 0.99
MOST_DIVE_ROUNDS = 400
FIRST_ROLE_WEIGHT = 0.02
ROLE_GROWTH_POWER = 8
"""The weight of roles grows by this power of the bias's growth."""
