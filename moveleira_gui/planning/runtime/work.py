"""What the planners' steps are charged, in nominal seconds. Kernels count their own steps.

A plain number is the charge for one unit. A `Rate` adds a fixed charge for the call.
"""

from typing import NamedTuple


class Rate(NamedTuple):
    """The charge for a step, in nominal seconds: `fixed`, plus `each` for each unit of its size."""

    fixed: float
    each: float

    def of(self, count: float) -> float:
        return self.fixed + self.each * count


# The linear programmes. A solve is charged by its size, and by size times simplex iterations.
CUT_SOLVE, CUT_ITERATION = Rate(2e-4, 8e-7), 4e-8
CUT_COLUMN, CUT_CELL, CUT_CHANGED_CELL = 4e-5, 5e-9, 4e-6
CUT_TIMED_COLUMN = 1e-6
CUT_RENEWAL = Rate(1e-3, 3e-6)  # by columns
HORIZON_SOLVE, HORIZON_ITERATION = Rate(8e-4, 1e-6), 1.5e-8
HORIZON_COLUMN, HORIZON_CHANGED_COLUMN = 2e-5, 1e-6
POOL_HEIGHT, POOL_GAIN, POOL_LOSS = 2e-8, 3e-8, 2e-7  # for each pattern and period
COVER_MODEL, SAW_TIME_MODEL = Rate(0.2, 2e-3), Rate(0.2, 3e-3)  # by columns

# The searches. A rate's size is the number of runs in the solution, unless another is noted.
TURN, ATTEMPT, OFFER = 5e-4, 1e-3, Rate(5e-4, 3e-5)
BAR_WINDOW, BAR_LAYOUT = Rate(1e-4, 1e-5), Rate(5e-6, 4e-9)  # the second by parts
DIVE_STEP, DIVE_AGAIN, REPACK = Rate(5e-4, 3e-5), Rate(2e-3, 2e-5), Rate(1e-3, 2e-5)
FIRST_PLAN_STEP = Rate(2e-4, 6e-8)  # by parts and needs
SEQUENCE, QUEUED_ORDER = Rate(1e-4, 2.5e-6), 1e-7  # the first by cycles
TIMING, TIMED_ENTRY = Rate(1e-7, 1e-8), 5e-9  # the first by needs and orders
SWAP, SWAP_BAR = Rate(1.7e-7, 1.2e-8), 3e-10  # the first by the pieces on a bar
SPLIT = Rate(2e-4, 1e-6)  # by pieces
SUBSET_CELL, SUBSET_STEP, LABEL_STEP = 3e-8, 8e-9, 1e-8
SUBGRADIENT = Rate(1e-4, 2e-8)  # by cells
SHIFT = Rate(5e-7, 4e-9)  # by orders and buckets
DAY_MOVE = Rate(4e-7, 6e-9)  # by prices, days and lines
MONTH_SOLUTION = Rate(3e-4, 2e-5)
