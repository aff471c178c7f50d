"""The tuning numbers of column generation and of what rounds its solution."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LpParams:
    least_gain: float = 1e-7  # in sheets, for a column to enter
    uncut_penalty: float = 1000  # for a sheet's area of pieces that are not cut, in sheets
    stocks_per_round: int = 4  # a long list of offcuts is priced a few at a time
    stocks_per_grid: int = 20  # that are compared for a part's first column
    mixed_grid_work: float = 0.008  # nominal seconds of one local search
    rejected_branches: int = 12  # that are searched for a pattern in place of a rejected one
    siblings: int = 6  # the most patterns that a dive tries at one step
    finish_from: int = 200  # pieces
    finish_again: float = 0.94  # of the pieces that were too many
    finish_work: float = 0.012
    dive_noise: float = 0.3
    guided_dive_noise: float = 0.1
    few_stacks: int = 4  # with no more left, a dive in stacks prices half stacks too
    late_stacks: int = 15  # with no more left, it takes the second number of pricing rounds
    dive_rounds: tuple[int, int] = (0, 2)
    round_up: float = 0.2  # a stack that the LP leaves so much short is still cut whole
    stale_share: float = 0.7  # of its pieces that a dive's LP has left when it is built anew
    nodes: int = 60  # a limit on nodes, unlike one on time, gives the same plan on any machine
    greedy_exponent: float = 1.1  # on a part's area, so that large parts go first
    greedy_parts: int = 60  # of a long list, that are priced for one pattern
    hurried_parts: int = 16  # the same once the time is up, as a plan must still be finished
    grace_seconds: float = 1.5  # further past the time limit, the pricing is hasty too
    greedy_stocks: int = 6
    batch_parts: int = 800  # a longer list is planned greedily in batches


PARAMS = LpParams()
