"""The tuning constants of column generation, diving and branching.

Kernels read some of them when they are compiled, so an edit here compiles them again.
"""

# Past these the relaxation of a whole roster would take too long a round, or too much memory.
MOST_CELL_DUTIES = 8_000_000
MOST_ARCS = 16_000_000

# Row graphs
MOST_NODES_A_DAY, MOST_NODE_COMBINATIONS = 3_000, 4_000_000
"""Past these a graph leaves out the last of a nurse's automata."""
ROOM_FOR_BREACHES = 64
"""Costs are this much coarser where hard rules may be broken, so that hundreds of units fit."""

# The dense table
BLOCK = 16
"""The levels that are worked on at once."""
MOST_CARRIED = 3
MOST_FIRST_WORK, MOST_WORK_A_DAY = 120_000, 15_000
"""The most arcs times levels a day: for the most urgent counter at its coarsest, and otherwise."""
MOST_TABLE_SIZE = 8_000_000
MOST_EXACT_AMOUNT, MOST_COARSE_AMOUNT = 8, 64
ROUNDING_ERRORS = 0.008, 0.03
"""How far a counter's amounts may be out of proportion in the table: at first, and at most."""

# The prices of counters that are not carried
PRICE_STEP = 0.3
"""The first step of a counter's price, in typical weights."""
LEAST_STEP = 0.015
"""The smallest step of a price, as a share of the first."""
STEP_GROWTH, STEP_DECAY = 1.4, 0.5
PRICE_STEPS_A_BOUND, LABELS_A_PRICE_STEP = 4, 64
"""A bound takes one more step for so many labels of its width."""
PACE_DECAY = 0.85
"""How much shorter a bound's steps become after one that has not raised it."""

# Labels
WIDTH, LABELS_A_ROW = 24, 3_000
"""The most labels kept when a row is sought: on a day, and in all."""
MOST_WIDTH, WIDTH_GROWTH = 6144, 4
"""A bound starts with this many times the width, which grows by as much while it falls short."""
LABELS_A_STEP, LABELS_A_BOUND = 200_000, 9_000_000
"""The most that a bound may keep between two looks at the clock, and in all."""
LABEL_ROOM = 3
"""Labels are cut down to the width when there are this many times as many."""
MOST_LABELS_COMPARED = 24
TWINS_A_BUCKET = 8
"""How much larger than the buckets the table of twins is, so that few keys collide."""
SEARCHES_TRACKED = 12
"""The number of searches for which a counter is tracked after a row has missed it."""

# The master problem
POOL_SIZE = 48
"""The most rows kept for a nurse."""
SWEEPS = 20
"""The sweeps in a round. They cost about as much as the round's shortest paths."""
MULTIPLIER_STEP = 0.1
"""How far the multipliers move towards the duals after each sweep."""
IDLE_SWEEPS = 8
"""A row unused for longer is looked at only once in so many sweeps. A power of two."""

# Convergence
ROUNDS_PER_BOUND = 5
GRAINS, MOST_GRAINS_OFF = (1.0, 0.5, 0.25), 0.1
"""The fractions of a point to which duals are rounded, if that moves them by no more in all."""
MOST_STALLED_BOUNDS = 6
LEAST_BOUND_GAIN = 0.01
"""A bound has stalled if it gains less than this share of the step between penalties."""

# Branching
ROUNDS_PER_CHECK = 4
MOST_CHECKS = 12
"""The most times that a node's bound is checked against the cutoff."""
FRACTIONAL_DISTANCE = 0.499
"""A share that is nearer than this to a half can be branched on."""

# Diving
INTEGRAL_SHARE = 0.99
MOST_DIVE_ROUNDS = 400
SETTLED_SHARE = 0.35
"""The share of the nurses who are down to one row that is priced in a round."""
FIRST_ROLE_WEIGHT = 0.02
ROLE_GROWTH_POWER = 8
"""The weight of roles grows by this power of the bias's growth."""
