"""The month planner's tuning numbers.

Money is in sheets, of `MonthData.unit` each, and work is in nominal seconds. A chance or a share
runs from 0 to 1. Where a pair is drawn from, it gives the two ends: `Range`s are drawn on a
logarithmic scale, and whole numbers stay below the upper end.
"""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class MonthParams:
    """The numbers that steer the month's first plans, moves, offcuts, promises and model."""

    least_seconds: float = 0.5  # the shortest time limit, in seconds
    grace_seconds: float = 1.2  # seconds past the limit, to give a plan or the reason for none
    buckets: tuple[int, int] = (3, 10)  # the fewest and the most buckets in a period
    few_orders: int = 8  # up to so many orders and periods, each order can have its own bucket
    spare_time: float = 1.25  # spare periods reach this multiple of the batches' saw time
    least_setup: float = 0.05  # sheets that a set-up weighs at least, however cheap the saw is
    free_cycle: float = 0.004  # sheets that a cycle weighs if the saw has no price
    overtime_price: float = 0.5  # sheets that one cycle's time of overtime weighs
    change_price: float = 0.3  # sheets that it weighs to drop a run of the earlier plan
    least_kept: float = 0.5  # share of the needed area that makes an earlier plan worth keeping

    # Plans by day.
    day_buckets: int = 2  # the most further buckets in a day, for its due times and its late orders
    many_days: int = 120  # beyond so many, only the days near some order's dates are planned
    spare_days: float = 2.0  # `spare_time`, where lots leave gaps between them
    fixed_span: int = 1  # the days that a fixed order's pieces may wait, if `lot_days` is not set
    move_price: Range = (3.0, 0.3)  # sheets that moving a kept order weighs, and each day of it
    begun_price: float = 8.0  # sheets that it weighs to finish a begun lot a day too late
    day_tie: float = 0.004  # sheets that a day after the first of an order's period weighs
    firm_day: float = 50.0  # sheets that a firm order's day late weighs, when days are chosen
    day_off: float = 5000.0  # sheets that a day's distance from an order's `cut_on` weighs
    # What a line's change of day weighs once it has patterns: sheets, and a share of its own.
    stays: Range = (1.0, 0.15)
    longest_mix: int = 4  # the most days before its own on which a line is taken to share sheets
    mixes: int = 24  # the mixes of each material's lines that an LP prices
    mix_share: float = 0.04  # work for those LPs, as a share of the time limit
    part_charge: float = 0.15  # sheets that each part of a lot wastes in rounding
    lot_time: float = 1.15  # the first guess at a lot's minutes, over its share of the batches'
    lot_sheets: float = 1.06  # the same for its sheets
    day_hot: Range = (0.5, 0.01)  # sheets: the first and the last temperature of choosing days
    day_work: Range = (0.004, 0.03)  # work for that: for each line, and as a share of the limit
    fitting_share: float = 0.05  # share of the time left, for ending the first plan's overtime
    # Share of the time left for cutting the lots with care: by the cutting planner, and by LPs.
    lot_shares: Range = (0.2, 0.6)
    lot_retry: float = 0.35  # share of that, past which only a firm date has them built again
    lot_work: float = 0.08  # the most work for one lot of one material
    lot_filling: float = 0.7  # share of a known pattern that a lot must fill, for it to join its LP
    lot_rounds: int = 2  # rounds of pricing before a lot's dive
    lot_at_once: float = 0.5  # share of a lot's sheets that one step of its dive fixes
    lot_attempts: int = 4  # the most times that the lots are built, while orders are late
    # The shares of its present minutes that a line is hoped to take, in the tries at other days.
    day_tries: tuple[float, ...] = (0.97, 0.9, 1.03)
    gain_or_days: float = 6  # they are tried if lateness weighs so many times the moves' last gain
    lot_dawns: int = 12  # mornings on which a line is tried, before it counts as too large
    scarce: float = 1.5  # a stock is watched if it has less than so many times the batch's sheets
    free_share: float = 0.12  # share of the time limit for a plan without lots, to compare with

    # A remedy for lateness.
    remedy_share: float = 0.12  # share of the time limit for trying it
    overtime_step: int = 30  # minutes, to which a day's overtime is rounded up
    day_overtime: int = 240  # the most minutes that are added to a day while earlier ones have room

    # First plans.
    first_work: Range = (0.2, 0.25)  # work for each material's first LP, and for its dive
    first_share: float = 0.1  # share of the time limit for the batches of all materials
    lp_share: float = 0.12  # work for the LP over time, as a share of the time limit
    lp_rows: int = 2500  # rows above which its stages are whole periods; at twice that, no LP
    capping_share: float = 0.25  # share of the time left, for meeting a cap on piles
    batch_share: float = 0.35  # share of the time left, for a search by the cutting planner
    last_share: float = 0.03  # share of the time left that is kept for tidying and verifying
    bound_share: float = 0.12  # work for the lower bound, as a share of the time limit

    # Rounds.
    # The work allowed without a gain is the lesser of two: the first number times (new runs + 1) **
    # 1.5, and the second as a share of the time limit.
    patience: Range = (0.02, 0.6)
    round_work: float = 0.005  # work in a round, for each run of the plan
    round_works: Range = (0.01, 0.25)  # the least and the most work in a round
    gain: float = 0.01  # sheets that must be saved to renew the patience
    # Chance of a shift, by period and by day; doubled under overtime or dear lateness:
    shift_chances: Range = (0.12, 0.03)
    day_shift: float = 0.33  # share of a round's work that such a shift by day takes
    period_chance: float = 0.1  # chance of a change of period, where a safety stock falls
    repack_chance: float = 0.15  # chance of passing over a swap where the material suits one
    swapped_runs: tuple[int, int] = (10, 50)  # runs that a swap releases, drawn
    work_per_run: Range = (0.0005, 0.003)  # a swap's work for each released run, drawn
    # Short swaps gain fastest while there is much to gain. That work is multiplied by an effort,
    # which changes by these factors after a gain and after none, and stays from 1 to `most_effort`.
    effort_steps: Range = (0.85, 1.15)
    most_effort: float = 8
    # A swap's first temperature, drawn. Its unit is the material's dearest sheet plus three cycles'
    # saw time.
    swap_hot: Range = (0.014, 0.09)
    # Sheets that a swap charges for each cycle's time that a firm order is late, drawn.
    late_weight: Range = (0.1, 2.0)
    swap_cold: float = 0.005  # a swap's last temperature, in the unit of `swap_hot`
    missing_weight: Range = (1.3, 2.2)  # a missing piece's penalty over its value, drawn
    small_pieces: float = 0.1  # share of a mean piece's value added to each, for that penalty
    swapping: float = 2.5  # a swap's work in annealing, as a multiple of its work in pricing
    wide_pricing: float = 0.25  # chance that pricing may also take the pieces of later runs
    shift_hot: Range = (0.02, 0.15)  # a shift's first temperature in sheets, drawn
    shift_cold: float = 0.003  # a shift's last temperature, in sheets
    set_up_chance: float = 0.5  # that a shift by period counts the set-ups that the plan saves
    loose_from: float = 3  # sheets that lateness must weigh, for a shift to be loose
    loose_chance: float = 0.7  # that it then is
    loose_heat: Range = (25, 8)  # factors on its first and last temperature
    loose_price: float = 0.07  # factor on its first price of overtime
    loose_rise: float = 20_000  # the most by which that price can grow during it
    repacking: Range = (1e-4, 0.06)  # a repack's work: times pieces ** 1.5, and at most
    quickening_work: float = 0.0015  # the most work for each run, at each temperature, to save time
    repacked_runs: tuple[int, int] = (2, 12)  # runs that a repack releases, drawn

    # Mixed stacks.
    restack_chance: float = 0.75  # that a move on a board whose colours may mix mixes them
    guest_chance: float = 0.7  # that such a move lays one run on another stack, and is no restack
    # The chances that a restack keeps to the centre's bucket, and at least to its stretch.
    restack_reach: Range = (0.3, 0.75)
    restacked_stacks: tuple[int, int] = (6, 25)  # stacks that it releases, drawn
    more_sheets_chance: float = 0.25  # that it prices sheets against minutes, and may add some
    unmixed_share: float = 0.4  # share of the search's time, before any colours are mixed
    mixing_estimate: float = 0.06  # share of the time limit, for what mixing would save
    least_mixing_saving: float = 0.02  # share of the minutes or cycles that is worth announcing

    # Offcuts.
    offcut_share: float = 0.12  # work for cutting offcuts again, as a share of the time limit
    offcut_tries: int = 4  # tries without a gain, for each run of a material that keeps offcuts
    rack: int = 20  # how many kinds of a material's offcuts are tried, from the largest down

    move_seconds: float = 1.4  # the time limit for a lot that the user moves to another day

    # A promise.
    promise_seconds: float = 5.0  # the shortest time limit of a promise, in seconds
    promise_share: float = 0.25  # its share of the plan's time limit, if that is more
    # What a day sooner is worth: a share of the order's wood, plus so many of the dearest sheets.
    promise_day: Range = (0.25, 10)

    # The Pyomo model.
    model_share: float = 0.03  # share of the search's seconds for each solve
    model_seconds: float = 0.4  # seconds on top of that share
    model_runs: int = 20  # the most runs that one solve releases
    model_columns: int = 40  # the most other runs that it may choose instead
    tiny_pieces: int = 30  # the most pieces in a tiny month, which one model may hold whole
    tiny_weight: float = 1e-4  # factor on a tiny month's token prices, so they only break ties
    tiny_slots: int = 400  # the most patterns times buckets in a whole model
    tiny_seconds: float = 8.0  # the most seconds for a whole model
    nodes: int = 100  # the most branch-and-bound nodes for a model of some runs


PARAMS = MonthParams()
