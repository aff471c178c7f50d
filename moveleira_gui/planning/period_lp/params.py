"""The tuning numbers of the linear programme over periods.

Money is in the dearest sheet's price.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class PeriodLpParams:
    """The numbers that steer the tie-breaks and the pricing of the LP over periods."""

    tie: float = 1e-5  # sheets of cost that send ties to cutting late, and to old offcuts
    least_gain: float = 2e-5  # sheets that a new column must gain; less changes no plan
    pool_columns: int = 25  # the most columns that enter in one round, for each period
    plentiful_stacks: int = 20  # with so many stacks of each part left, lower ones are not priced


PARAMS = PeriodLpParams()
