"""The horizon planner's tuning numbers. Work is given as a share of the time limit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class HorizonParams:
    least_seconds: float = 0.5
    grace_seconds: float = 1.2  # beyond the limit, to give a plan or the reason for none
    close_enough: float = 1e-4  # above the bound, as a share of the wood's cost
    bound_work: float = 0.3
    bound_wood_share: float = 0.4  # of that work, for the bound of each material alone
    proof_work: float = 0.1  # for showing that no plan exists
    overtime_trials: int = 3

    # The linear programme.
    pricing_time: float = 0.3  # of the time that is left
    seed_work: float = 0.15
    quick_pricing_work: float = 0.1
    thorough_pricing_work: float = 0.2

    # Dives.
    sweep_work: float = 0.02
    second_dive_work: float = 0.3  # with more spent, only a plan that does not fit dives forwards
    pricing_rounds: int = 3  # after each step
    share_rounded: float = 0.3  # of a material's fractional patterns, in one step
    dive_noise: float = 0.4
    fair_yield: float = 0.7

    # Repairs.
    patience: float = 0.1  # of work without a gain
    repairs_in_vain: int = 8  # for each run of the solution
    worthwhile_gain: float = 0.1  # in sheets, to renew the patience
    repack_chance: float = 0.3
    runs_released: tuple[int, int] = (4, 30)
    poor_sheet: float = 0.03  # a reduced cost, in sheets
    period_decay: tuple[float, float] = (0.2, 0.9)  # of the odds of release, with each period
    extra_stack_chance: float = 0.3
    reserve_chance: float = 0.7
    sheets_repacked: tuple[int, int] = (4, 40)
    repack_seconds: float = 0.06  # nominal
    squeeze_work: float = 0.02
    squeezes_in_vain: int = 12

    # The Pyomo model, for small solutions.
    polished_runs: int = 60
    polished_columns: int = 150
    tiny_columns: int = 200  # patterns times periods, for all of them to be offered
    nodes: int = 200  # a limit on nodes, unlike one on time, gives the same plan on any machine
    highs_seconds: float = 6.0
    glpk_seconds: float = 3.0  # it takes no limit on nodes


PARAMS = HorizonParams()
