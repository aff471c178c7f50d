"""The horizon planner's tuning numbers.

Work is in nominal seconds, given as a share of the time limit. Money is in the dearest sheet's
price. A pair gives the ends of a random draw, which stays below the upper end.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class HorizonParams:
    """The numbers that steer the horizon's bound, LP, dives, repairs and model."""

    least_seconds: float = 0.5  # the shortest time limit, in seconds
    grace_seconds: float = 1.2  # seconds past the limit, to give a plan or the reason for none
    close_enough: float = 1e-4  # the gap that ends the search, as a share of the wood's cost
    bound_work: float = 0.3  # work for the lower bound
    bound_wood_share: float = 0.4  # share of that work, for the bound of each material alone
    proof_work: float = 0.1  # work for showing that no plan exists
    overtime_trials: int = 3  # fresh searches that test the overtime to be offered

    # The linear programme.
    pricing_time: float = 0.3  # share of the time left that one phase of pricing may take
    seed_work: float = 0.15  # work for the materials' own LPs, which give the first patterns
    quick_pricing_work: float = 0.1  # work for pricing before the first dives
    thorough_pricing_work: float = 0.2  # work for pricing before the fine dive

    # Dives.
    sweep_work: float = 0.02  # work for the first plan, which needs no dive
    second_dive_work: float = 0.3  # work after which only a plan that does not fit dives forwards
    pricing_rounds: int = 3  # rounds of pricing after each step
    share_rounded: float = 0.3  # share of a material's fractional patterns rounded in a step
    dive_noise: float = 0.4  # the largest share by which chance lowers a pattern's appeal
    fair_yield: float = 0.7  # share of its sheet that a pooled pattern must fill, for a sweep

    # Repairs.
    patience: float = 0.1  # work without a gain that ends the repairs
    repairs_in_vain: int = 8  # tries without a gain that end them, for each run of the plan
    worthwhile_gain: float = 0.1  # sheets that must be saved to renew the patience
    repack_chance: float = 0.3  # chance that a repair repacks, if the plan has no overtime
    runs_released: tuple[int, int] = (4, 30)  # runs that lose sheets before a new dive
    poor_sheet: float = 0.03  # reduced cost, in sheets, above which a run is likelier to go
    # Factor on a run's odds of release, for each period between it and the first run drawn.
    period_decay: tuple[float, float] = (0.2, 0.9)
    extra_stack_chance: float = 0.3  # chance that a released run loses one more stack
    reserve_chance: float = 0.7  # chance that a new dive keeps back cycles of full periods
    sheets_repacked: tuple[int, int] = (4, 40)  # runs whose last stacks are repacked together
    repack_seconds: float = 0.06  # nominal seconds for one repacking
    squeeze_work: float = 0.02  # work for saving cycles at the same cost
    squeezes_in_vain: int = 12  # tries in a row that save no cycle, before that ends

    # The Pyomo model, for small solutions.
    polished_runs: int = 60  # the most runs in a plan that goes to the model
    polished_columns: int = 150  # the most slots that it is offered beyond the plan's own
    tiny_columns: int = 200  # the most patterns times periods, for all to be offered
    # The most branch-and-bound nodes in a solve. Unlike a limit on time, this gives the same plan
    # on any machine.
    nodes: int = 200
    highs_seconds: float = 6.0  # the most seconds for a solve by HiGHS
    glpk_seconds: float = 3.0  # the same for GLPK, which takes no limit on nodes


PARAMS = HorizonParams()
