"""The tuning constants of our own methods. The papers' methods have `Parameters` instead."""

# annealing
FINAL_TEMPERATURE = 0.12
"""The temperature at which a round ends, as a share of the smallest weight."""
LEAST_ROUND_SLICES = 12
LEAST_ROUND_MOVES_A_CELL = 150
ROUND_GROWTH = 4
USABLE_TIME_SHARE = 0.97

# auto: the time that each operator gets, relative to a dive near the best roster
ANNEALING_SHARES, ANNEALING_SHARE_PER_GAP = (0.3, 10), 30
GAP_MARGIN = 10
"""Typical weights added to the penalty, since any gap is a large share of a small one."""
BRANCHING_SHARE_IF_BEST, BRANCHING_SHARE_IF_EXACT, BRANCHING_SHARE = 10, 2, 0.5
LEAST_BAD_SHARE, FRESH_DIVE_SHARE = 3, 3
MOST_REWARDED_WINS, SHARE_PER_WIN = 6, 0.5
TURN_SECONDS = 0.05
PROOF_EFFORT = 16
"""How many times longer a pass may take where the usual tables are too loose for a proof."""
MOST_COARSENED_CELLS = 2_500
"""The largest roster to coarsen. Beyond it a second relaxation is slow, and a step gains little."""

# auto: CP-SAT
HEAD_START_SECONDS = 0.3
"""What the other operators get for each share before CP-SAT's one long turn."""
MOST_CP_SAT_SECONDS = 60
MOST_CP_SAT_VARIABLES = 8_000
"""The largest model for CP-SAT. Beyond it, it does not catch up with the others within a minute."""
CP_SAT_SHARE_IF_LEGAL = 0.4
"""The share of `MOST_CP_SAT_VARIABLES` that is allowed once a legal roster is known."""

# auto: the weights of hard rules in the relaxation
UNFILLED_PER_LARGEST, UNFILLED_PER_TYPICAL = 10.0, 30
BROKEN_PER_UNFILLED = 4
"""A broken unit's weight in unfilled shifts: more than breaking it can usually fill."""
LEAST_BAD_AUGMENTATION = 0.3

# auto: the first rows
FIRST_ROWS_SECONDS = 2
"""The time that the first rows may take even past the limit, since nothing less is a roster."""
PRICE_STEPS = 12
"""The steps that the counters' prices take before labels are tried."""
PLACES_SAMPLED = 6
QUICK_DUTIES = 3
MENDED_DAYS, MENDING_WIDTH = 28, 128
LEGALITY_WIDTHS, MOST_LEGALITY_LABELS = (64, 1024, 16_384), 1_000_000
LEGALITY_PRICE_STEP = 0.001

# auto: windows
MOST_DAYS_WITHOUT_WINDOWS, MOST_ARCS_OF_A_QUICK_DIVE = 56, 3_000_000
WINDOW_DAYS, WINDOW_GROWTH = (18, 36), 0.25
"""A window's range of days at first, and the share of that which each pass over the roster adds."""
MOST_WINDOW_DAYS, MOST_WINDOW_NURSES, MOST_WINDOW_ARCS = 70, 160, 8_000_000
WINDOW_ROUNDS = 25
WINDOW_BIAS, WINDOW_DIVE_GROWTH = 0.05, 1.08
WINDOW_EXPONENT_RANGE = -2.3, -0.8
EXTENSION_TRIES = 3
ANNEALING_SHARE_IN_WINDOWS = 0.05

# auto: diving
AUGMENTATION = 1.0
"""How far a dual moves when its load is one nurse off, in typical weights."""
ROOT_ROUNDS, ROOT_ROUNDS_A_BOUND = 40, 20
"""The rounds of the relaxation before the first dive, and between two of its bounds."""
HASTE_PER_LARGEST, MOST_HASTE, HASTY_SHARE = 0.15, 8, 0.7
"""How much the augmentation is multiplied at first, and for what share of the rounds."""
FIRST_BIAS = 0.03
"""The bias with which a dive starts, in typical weights."""
FIRST_DIVE_GROWTH, FRESH_DIVE_GROWTH = 1.03, 1.05
FRESH_EXPONENT_RANGE = -2.7, -1.9
"""The pull of a fresh dive is up to the typical weight times ten to a power in this range."""
ROUNDS_BEFORE_HASTY_DIVE, HASTY_DIVE_GROWTH = 8, 1.15
"""The rounds before, and growth of, a dive for a first legal roster if annealing found none."""
MOST_ROOT_SHARE = 0.4
"""The most of the time left that the rounds before the first dive may take."""
DIVE_BIAS_RANGE, FEWEST_DIVE_ROUNDS = 200, 15
"""The factor by which the bias has roughly grown when a dive ends, and a dive's fewest rounds."""
DIVE_GROWTH_RANGE = 1.03, 1.1
ROUNDS_BEFORE_DIVE = 10
REPAIR_SLICES = 3

# auto: what is freed around the best roster
FEW_NURSES, MANY_NURSES = (4, 12), (12, 32)
MOST_NURSES_SHARE = 0.75
FEWEST_DAYS, MOST_DAYS = 5, 18
LOOSE_EXPONENT_RANGE = -2.3, -0.8
"""Leaving a cell costs up to the typical weight times ten to a power in this range."""

# auto: annealing
MOST_FIRST_SLICES = 25
REHEATS = 0.05, 0.15, 0.4, 1
"""The temperatures to which the best roster is reheated, in typical weights."""
REHEAT_ROUND_GROWTH = 1.3
FIRST_LONG_ROUND_SECONDS, LONG_ROUND_TIME_SHARE = 0.4, 0.93
LONG_ROUND_HEAT = 4
"""The temperature at which a long round starts, in typical weights."""
FROZEN_SHARE = 0.12
"""A round is frozen once a slice makes less than this share of the moves of its busiest."""
MOST_COOLING_STEP = 0.2
"""The most seconds that count for one step of cooling."""

# mip-local-search
NEIGHBOURHOOD_SECONDS = 0.6
FIRST_FREE_CELLS, LEAST_FREE_CELLS = 80, 10
FREE_CELLS_INCREASE, FREE_CELLS_DECREASE = 1.1, 0.8
GAIN_SMOOTHING = 0.3
EXPLORATION = 0.15
"""The share of the best gain that is added to each kind's odds."""
