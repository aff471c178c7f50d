"""The tuning numbers of the linear programme over periods."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PeriodLpParams:
    tie: float = 1e-5  # ties go to cutting late, and to old offcuts
    least_gain: float = 2e-5  # in sheets; smaller gains take many rounds and change no plan
    pool_columns: int = 25  # that enter in one round, for each period
    plentiful_stacks: int = 20  # with so many of every part left, lower stacks give no new pattern


PARAMS = PeriodLpParams()
