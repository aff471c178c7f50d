"""The tuning numbers of column generation and of what rounds its solution.

Work is in nominal seconds. Weight is the LP's unit of cost: the dearest sheet weighs about 1.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class LpParams:
    """The limits and thresholds of pricing, of the dives and of greedy plans."""

    least_gain: float = 1e-7  # weight by which a column's reduced cost must be below 0 to enter
    uncut_penalty: float = 1000  # weight that the LP pays for a sheet's area of uncut pieces
    stocks_per_round: int = 4  # stocks that may add columns in one round, as offcuts can be many
    stocks_per_grid: int = 20  # stocks that are compared for a part's first column
    mixed_grid_work: float = 0.008  # work of one local search for a pattern of mixed grids
    rejected_branches: int = 12  # branches searched for a pattern in place of a rejected one
    siblings: int = 6  # the most patterns that a dive tries at one step
    jump_chance: float = 0.65  # that a random dive backs up further than it must, after a failure
    jump_steps: float = 3  # the mean of those further steps
    finish_from: int = 200  # pieces left, from which a dive on bars tries to finish exactly
    finish_again: float = 0.94  # share of a failed try's pieces, at which the next try is made
    finish_work: float = 0.012  # the most work of one exact finish
    # The most that chance adds to a pattern's use in sheets; a share in a dive in stacks:
    dive_noise: float = 0.3
    guided_dive_noise: float = 0.1  # the most sheets that it adds when a preference guides the dive
    few_stacks: int = 4  # stacks left, from which the timed LP prices half stacks too
    late_stacks: int = 15  # stacks left, below which a dive in stacks is near its end
    dive_rounds: tuple[int, int] = (0, 2)  # pricing rounds a step, before and near that end
    round_up: float = 0.2  # share of a stack that the LP may leave short, for it to be cut whole
    long_run: float = 0.6  # share of the LP's longest run, from which several are fixed at once
    stale_share: float = 0.7  # share of its pieces left, below which a dive's LP is built anew
    # The integer model's most nodes; unlike a time limit, this gives the same plan anywhere:
    nodes: int = 60
    # Power of a part's area that is its worth, so large parts go first:
    greedy_exponent: float = 1.1
    greedy_parts: int = 60  # the most parts that are priced for one greedy pattern
    parts_after_deadline: int = 16  # the same once the time is up, as a plan must still be finished
    # Seconds past the time limit, after which greedy pricing takes the least effort:
    grace_seconds: float = 1.5
    greedy_stocks: int = 6  # the most stocks that are priced for one greedy pattern
    batch_parts: int = 800  # the most parts in one greedy batch; a longer list is split


PARAMS = LpParams()
