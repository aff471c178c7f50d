"""The month planner's tuning numbers. Money is in sheets, and work in nominal seconds."""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class MonthParams:
    least_seconds: float = 0.5
    grace_seconds: float = 1.2  # beyond the limit, to give a plan or the reason for none
    buckets: tuple[int, int] = (3, 10)  # in a period
    few_orders: int = 8  # so many get a bucket each in every period
    spare_time: float = 1.25  # times the first plan's minutes: the calendar's periods reach so far
    least_setup: float = 0.05  # what a set-up weighs in the search, however cheap the saw is
    free_cycle: float = 0.004  # the same for a cycle, if the saw has no price
    overtime_price: float = 0.5  # of a cycle's time
    change_price: float = 0.3  # of each run that leaves the plan before
    least_kept: float = 0.5  # of the need, or the plan before is not worth starting from

    # First plans.
    first_work: Range = (0.2, 0.25)  # of each material's LP and dive
    first_share: float = 0.1  # of the time limit, for those of all materials
    lp_share: float = 0.12
    lp_rows: int = 2500
    capping_share: float = 0.25
    batch_share: float = 0.35
    last_share: float = 0.06  # for tidying and verifying the plan
    bound_share: float = 0.12

    # Rounds.
    patience: Range = (0.02, 0.6)  # the work without a gain: by the runs, and of the limit
    round_work: float = 0.005  # for each run
    round_works: Range = (0.01, 0.25)
    gain: float = 0.01  # that renews the patience
    shift_chance: float = 0.12
    period_chance: float = 0.1  # where a safety stock falls
    piece_chance: float = 0.15
    loose_runs: tuple[int, int] = (8, 40)
    work_per_run: Range = (0.004, 0.025)
    swap_heat: Range = (0.01, 0.06)
    late_weight: Range = (0.1, 2.0)  # in a swap, of a late firm order for a cycle's time
    swap_cold: float = 0.005
    greed: Range = (1.3, 2.2)  # what a missing piece weighs, against its dual
    small_pieces: float = 0.1  # of a mean piece, added to each
    swapping: float = 2.5  # its work, against that of pricing
    wide_pricing: float = 0.25
    shift_heat: Range = (0.02, 0.15)
    shift_cold: float = 0.003
    repacking: Range = (1e-4, 0.06)  # its work by the pieces, and at most
    piece_runs: tuple[int, int] = (2, 12)

    # Offcuts.
    offcut_share: float = 0.12
    offcut_tries: int = 4  # for each run that could be spared
    rack: int = 20  # the largest offcuts of a material that are tried

    # A promise.
    promise_seconds: float = 5.0  # at least
    promise_share: float = 0.25  # of the time limit, if that is more
    promise_day: Range = (0.25, 10)  # what a day sooner is worth: of its own wood, and in sheets

    # The Pyomo model.
    model_share: float = 0.03
    model_seconds: float = 0.4  # on top of that share
    model_runs: int = 20
    model_columns: int = 40
    tiny_pieces: int = 30
    tiny_weight: float = 1e-4  # of what only guides the search, so that it breaks ties and no more
    tiny_slots: int = 400
    tiny_seconds: float = 8.0
    nodes: int = 100


PARAMS = MonthParams()
