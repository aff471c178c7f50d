"""The cutting planner's tuning numbers. Work is in nominal seconds."""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class CutParams:
    # The search as a whole.
    patience: float = 0.002  # of the usual time limit, for each unit of an order's size
    most_cost_wait: float = 4.5  # of work; whoever sets a longer limit gets much more
    unlikely_patience: float = 0.3  # of that, when the LP leaves no room for a cheaper plan
    plain_patience: Range = (0.1, 0.35)  # with no stacks or times; the second with offcuts
    least_offcut_gain: float = 0.005  # of a sheet, for a larger offcut to renew the wait
    base_size: float = 12
    most_counted_pieces: int = 300  # more pieces do not make an order count as larger
    greedy_time: float = 0.5  # of the time limit
    greedy_work: float = 0.3
    least_allowance: float = 0.15  # of the time limit, for a small material's LP and bound
    give_up: float = 0.8  # of the time limit: with no whole plan by then, it plans what to buy
    short_patience: float = 5  # times the usual, while no plan fits the stock
    purchase_seconds: float = 0.5  # the least for that, even when the time is up
    choosing_time: float = 0.6  # of the time limit, to find the products that the stock allows
    fitting_time: float = 0.15  # of what is left of that, for one try
    before_offcuts_time: float = 0.5  # of the time limit, when unused offcuts are to be filled
    held_price: float = 0.01  # of its price, for stock that is held while more is bought
    dearer_choices: int = 16
    quicker_choices: int = 12  # for a saw with times
    step: float = 0.02  # of work, between two looks at the other strategies' results
    area_exponent: float = 1.05  # so that leaving out a large part is a little worse
    most_dual_share: float = 0.7  # of a part's value, in a local search

    lenders: int = 8  # sheets that are asked for a piece to join one that may not lie alone

    # Trying the library's patterns.
    library_discounts: tuple[float, ...] = (1e-4, 0.03, 0.3)  # of a sheet, in the LP
    library_tries: int = 12  # at full priority
    library_share: float = 0.05  # of a material's allowance of work, for each dive
    library_priorities: Range = (3, 0.2)

    # Column generation. Shares are of a material's allowance of work.
    most_lp_parts: int = 400  # past this the LP is too slow to finish, and too weak to guide
    lp_share: float = 0.25
    sparse_lp_work: float = 1e-4  # for few copies of many parts, times the square of their number
    first_dive_share: float = 0.15
    dive_share: float = 0.1
    bound_share: float = 0.15
    model_time: float = 0.15
    model_columns: int = 150
    model_demand: float = 3  # with fewer of a mean part, the LP's patterns seldom make a plan
    lp_margin: float = 0.02  # in sheets, by which a plan may beat the heuristic LP
    few_sheets: int = 10
    bar_lp_share: float = 0.4
    bar_dive_share: float = 0.2
    bar_ceiling_work: float = 0.3
    bar_setbacks: int = 12  # a failing dive mostly went wrong early, so it is better to start anew
    bar_reduced_cost: float = 0.05  # the most for a column to be kept for a dive
    shortest_piece_weight: Range = (0.5, 3)
    longest_piece_weight: Range = (0, 3)

    # Saving sheets.
    stock_sheets: tuple[int, int] = (30, 150)  # in one attempt: twice the parts, within these
    stock_sample: Range = (0.15, 1)
    stock_temperatures: Range = (0.003, 0.03)
    divided_temperatures: Range = (0.03, 0.3)
    stock_wait: float = 0.08  # of work without a gain, before an attempt is given up
    few_pieces: int = 50  # with fewer, the wait shrinks
    trades: int = 12
    size_bonus: float = 0.1  # the most that is added to the exponent of a sheet's area
    easy_yield: float = 0.88  # below it, a first attempt takes many sheets away at once

    # Saving cycles and layouts.
    cycle_slots: int = 32
    slot_sample: Range = (0.3, 1)
    most_stock: float = 1.8  # times the least: past this, saving a cycle is no real choice
    cheap_end: float = 0.02  # a target that takes this share more stock gets half the work
    stock_step: float = 0.01  # of the sheets, between two targets
    target_work: Range = (0.005, 1.0)  # of its first attempt and of its longest
    near_miss: float = 0.3  # of a sheet: a target missed by this much gets a quarter of the work
    cold: Range = (0.05, 0.015)
    hot: Range = (0.2, 0.04)
    hot_from_work: float = 0.05  # an attempt this long always starts hot
    afresh_chance: float = 0.2  # that an attempt starts from empty slots with new counts
    pool_parts: int = 200
    pool_temperatures: Range = (0.03, 0.12)
    pool_share: float = 0.7  # of an attempt's work; the rest moves single pieces
    pool_chances: Range = (0.6, 0.85)  # the most, without surplus and with it

    # Saving the saw's time by the LP. Shares are of a material's allowance of work.
    most_timed_parts: int = 150
    time_shares: tuple[float, ...] = (0.01, 0.03, 0.8, 0.3, 0.003, 0.1)  # of the stock's weight
    timed_lp_share: float = 0.04
    timed_dive_share: float = 0.08
    dives_for_a_model: int = 4
    after_dive: float = 0.15  # of what its minutes weigh: the stock that swaps may add to a dive
    roomy: float = 0.012  # above the least stock, from where plans have a pool of their own
    pooled_columns: int = 300
    timed_columns: int = 40
    modelled_plans: int = 3
    most_timed_columns: int = 1200
    timed_lp_priorities: Range = (0.3, 2.5)
    timed_cycles_priorities: Range = (6, 0.6)
    timed_layouts_shares: Range = (2, 0.1)  # of the usual priority
    repeats: Range = (0.7, 3)  # cycles for each part, in a batch and in a series
    timed_model_time: float = 0.08

    # Saving it by local search.
    quickening: tuple[Range, Range] = (
        (0.03, 0.15),
        (0.15, 0.8),
    )  # minute_weight, and first temperature
    quickened: float = 0.08  # the last temperature
    quickening_work: float = 0.012  # for each slot
    quickened_slots: tuple[int, int] = (2, 9)
    swap_odds: float = 2  # against moving pieces, times the pool's chance
    least_gains: float = 0.1
    forgetting: float = 0.3  # of a search's gains, at each of its turns
    # At the least stock and at this share more, what a plan's minutes weigh against its stock.
    swapping_minute_weight: tuple[Range, Range] = ((0, 0.025), (0.025, 0.12))
    minute_weight_noise: Range = (0.6, 1.5)
    swapping_heat: Range = (0.08, 0.3)  # the first temperature, in cycles
    swapped: float = 0.04  # the last
    swapping_work: float = 0.008  # for each slot
    reach: float = 0.06  # of the least stock: so much more is always tried
    reach_chance: float = 0.25
    least_stock_chance: float = 0.35
    long_runs_chance: float = 0.4  # that a run's length counts for its being loosened
    merge_chance: float = 0.25  # that an attempt has a slot fewer
    stack_chance: float = 0.3  # that only the last stack of a long run is loosened
    sheet_changes: tuple[float, ...] = (0.25, 0.5, 0.18, 0.07)  # one fewer, none, one and two more
    time_priority: float = 4
    first_readiness: Range = (0.03, 1)  # of that, for a batch and for a series
    ready_at: float = 0.65  # of the allowance

    # Laying out the offered patterns anew, after the search.
    tidying_work: float = 0.25
    tidying_each: Range = (0.001, 0.004)
    tidying_grace: float = 0.5  # seconds past the time limit
    tidy_minute_weight: float = 0.1
    tidy_temperatures: Range = (0.5, 0.15)

    # Choosing the windows, under a cap on piles.
    capping_time: float = 0.55  # of the time limit
    uncapped_time: float = 0.2  # of that, for a plan that knows no cap
    ordering_work: float = 0.6  # for each second of the rest
    most_ordered_parts: int = 120
    pile_samples: int = 100  # sets of parts that are priced, for each part
    pile_columns: int = 900
    ordering_temperatures: Range = (0.002, 0.0002)  # of the LP's value
    moves_per_pricing: int = 60

    # Gathering the waste into an offcut.
    offcut_sheets: int = 24
    offcut_work: Range = (0.01, 1.0)  # for each sheet of a first attempt, and the most in all
    offcut_temperatures: Range = (0.06, 0.004)

    # The search on bars.
    window: int = 100  # layouts in one walk; a larger plan is searched a part at a time
    roomiest: int = 20  # of those, for the layouts with the longest remainders
    walk_work: Range = (0.004, 0.04)
    walk_work_per_layout: float = 1e-3
    bar_patience: float = 0.02  # of work, for each layout and each doubling of the bars
    restart_chance: float = 0.1  # that a walk goes back to the best plan
    cycle_weight: float = 4.0
    layout_weights: tuple[float, float, float] = (3.5, 2.0, 0.5)  # alone, with cycles, as a tie

    # A strategy's priority sets its share of a thread's work. The usual one is 1.
    cycles_priority: float = 3
    layouts_priorities: Range = (0.2, 0.5)  # without stacks, and with them
    stock_priorities: Range = (2, 0.6)  # just after a gain, and long after
    unlikely_stock_priority: float = 0.15  # when the LP leaves no room for a cheaper plan
    unlikely_dive_priority: float = 0.1
    unproven_offcut_priority: float = 0.7  # these two wait for the cost to be settled first
    unproven_bars_priority: float = 0.2


PARAMS = CutParams()
