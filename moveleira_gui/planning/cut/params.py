"""The cutting planner's tuning numbers.

Work is in nominal seconds. A material's *allowance* is the work that one thread can expect to spend
on it. Weight is the searches' unit of cost: the dearest sheet weighs about 1. A *priority* sets a
strategy's share of a thread's work, and the usual one is 1. A *temperature* is the size of a
worsening that annealing often accepts, in the unit that its search's `run` sets.

A *batch* is an order whose patterns are cut about once, and a *series* one that repeats them.
"""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class CutParams:
    """The limits, shares and chances of the cutting planner, grouped by what they steer."""

    # The search as a whole.

    # Wait for a gain, as a share of the usual time limit, for each unit of a job's size:
    patience: float = 0.002
    # The most work spent waiting for a lower cost, times (time limit / usual limit)^2 if longer:
    most_cost_wait: float = 4.5
    # Share of that wait, when the LP leaves no room for a cheaper plan:
    unlikely_patience: float = 0.3
    # Share of the wait for other aims, on panels with no stacks or times (no offcuts, offcuts):
    plain_patience: Range = (0.1, 0.35)
    least_offcut_gain: float = 0.005  # share of a sheet that an offcut must grow to renew the wait
    base_size: float = 12  # units of size that every job has, before its parts and pieces count
    most_counted_pieces: int = 300  # pieces past which a job counts as no larger
    greedy_time: float = 0.5  # share of the time left, for a material's first greedy plan
    greedy_work: float = 0.3  # work for the first greedy plans of all materials together
    # A small material's least allowance, as a share of the time limit:
    least_allowance: float = 0.15
    # Share of the time limit; with no whole plan by then, it plans what to buy:
    give_up: float = 0.8
    short_patience: float = 5  # factor on the wait, while no plan fits the stock
    damaged_patience: float = 5  # the same with damaged stock, on which few layouts fit
    purchase_seconds: float = 0.5  # the least seconds to plan what to buy, even when the time is up
    # Share of the time limit, to find the products that the stock allows:
    choosing_time: float = 0.6
    fitting_time: float = 0.15  # share of what is left of that, to test one set of products
    # Share of the time left for the main search, when unused offcuts are filled after it:
    before_offcuts_time: float = 0.5
    much_mixing_time: float = 0.35  # past this share for mixing, unproven costs are searched again
    held_price: float = 0.01  # share of its price that held stock costs while more is bought
    dearer_choices: int = 16  # the most dearer plans that are offered for saving cycles
    quicker_choices: int = 12  # plans that are offered along the trade of stock for minutes
    step: float = 0.02  # work between two looks at the other strategies' results
    # Power of a part's area that is its value, so that leaving out a large part is a little worse:
    area_exponent: float = 1.05
    most_dual_share: float = 0.7  # the most share of a part's value that comes from its dual

    # Patterns that are asked for a piece, to join one that is rejected alone on a sheet:
    donor_patterns: int = 8

    # Trying the library's patterns.

    # Shares off a library pattern's weight, one for each try by the LP:
    library_discounts: tuple[float, ...] = (1e-4, 0.03, 0.3)
    library_tries: int = 12  # tries at the first priority
    library_share: float = 0.05  # share of the allowance, for each LP and each dive
    library_priorities: Range = (3, 0.2)  # priority during those tries, and after them

    # Column generation. Shares are of a material's allowance of work.
    most_lp_parts: int = 400  # parts past which the LP is too slow to finish, and too weak to guide
    lp_share: float = 0.25  # share for solving the panels' LP
    # The LP's expected work when parts have few copies, divided by (number of parts)^2:
    sparse_lp_work: float = 1e-4
    first_dive_share: float = 0.15  # share for the first dive after an LP
    dive_share: float = 0.1  # share for each later, random dive
    eager_share: float = 0.3  # share for which such dives go first, while the LP leaves room
    eager_dive_priority: float = 30  # their priority during that time
    bound_share: float = 0.15  # share for the lower bound
    model_time: float = 0.15  # share of the time left, for the integer model
    model_columns: int = 150  # columns in that model, besides one for each part
    # Mean pieces of a part, below which the LP's patterns seldom make a plan:
    model_demand: float = 3
    lp_margin: float = 0.02  # weight by which a plan may beat the LP, whose pricing is heuristic
    few_sheets: int = 10  # sheets up to which a gap of one sheet is worth pricing mixed grids
    bar_lp_share: float = 0.4  # share for solving the bars' LP
    bar_dive_share: float = 0.2  # share for each dive on bars
    bar_ceiling_work: float = 0.3  # work for the ceilings of the bars' stocks
    # Failed branches before a dive starts anew, since it mostly went wrong early:
    bar_setbacks: int = 12
    bar_reduced_cost: float = 0.05  # the most reduced cost, in weight, of a column kept for a dive
    # Range of the sheets added to a pattern's use in a dive, per bar length of its shortest piece:
    shortest_piece_weight: Range = (0.1, 1.5)
    longest_piece_weight: Range = (0, 4.5)  # the same for its longest piece

    # Saving sheets.

    # The least and most sheets in one attempt; between them, twice the number of parts:
    stock_sheets: tuple[int, int] = (30, 150)
    # Range of the share of those taken, in a large plan or with several stocks:
    stock_sample: Range = (0.15, 1)
    stock_temperatures: Range = (0.006, 0.045)  # range of an attempt's temperature
    divided_temperatures: Range = (0.03, 0.3)  # the same, for a job divided by a common factor
    stock_wait: float = 0.08  # work without a gain, before an attempt is given up
    few_pieces: int = 50  # pieces below which the wait and the step shrink
    trades: int = 12  # random trades of sheets for other stock, of which an attempt takes the best
    few_trades_chance: float = 0.4  # chance that it takes the best of one or two instead
    # The most that is added to the power of a sheet's area, to favour large sheets:
    size_bonus: float = 0.1
    easy_yield: float = 0.88  # yield up to which a first attempt takes many sheets away at once
    squeezed_sheets: tuple[int, int] = (3, 12)  # range of the sheets repacked at the end of a dive
    squeezing_work: float = 0.03  # the most work for that
    squeezing_temperature: float = 0.015

    # Saving cycles and layouts.
    cycle_slots: int = 32  # about the most slots in one attempt
    slot_sample: Range = (0.3, 1)  # range of the share of slots taken, when only some are
    # Factor on the least stock, past which saving a cycle is no real choice:
    most_stock: float = 1.8
    cheap_end: float = 0.02  # share of more stock at which a target gets half the work
    stock_step: float = 0.01  # share of the sheets between two targets
    target_work: Range = (0.005, 1.0)  # work of a target's first attempt, and of its longest
    # Share of a sheet; a target missed by this much gets a quarter of the work:
    near_miss: float = 0.3
    cold: Range = (0.05, 0.015)  # first and last temperature of a cold attempt
    hot: Range = (0.2, 0.04)  # first and last temperature of a hot attempt
    hot_from_work: float = 0.05  # work from which an attempt that moves pieces always starts hot
    afresh_chance: float = 0.2  # chance that an attempt starts from empty slots with new counts
    pool_parts: int = 200  # parts past which no attempt swaps whole patterns from the pool
    pool_temperatures: Range = (0.03, 0.12)  # range of the temperature for those swaps
    pool_share: float = 0.7  # share of such an attempt's work for swaps; the rest moves pieces
    # The most chance of such an attempt: without surplus, and with it:
    pool_chances: Range = (0.6, 0.85)

    # Saving the saw's time by the LP. Shares are of a material's allowance of work.
    most_timed_parts: int = 150  # parts past which this strategy is not used
    # What the best plan's minutes weigh, as a share of its stock. Each gives one minute weight:
    time_shares: tuple[float, ...] = (0.008, 0.025, 0.7, 0.22, 0.003, 0.075)
    timed_lp_share: float = 0.04  # share for each LP
    timed_dive_share: float = 0.08  # share for each dive
    dives_for_a_model: int = 16  # dives for each run of the integer model
    # The stock that swaps may add to a dive, as a share of what its minutes weigh:
    after_dive: float = 0.15
    near_least: float = 2.5  # weight above the least stock, up to which a dive is brought to it
    # Share above the least stock, from which plans have a pool of their own:
    second_pool_from: float = 0.012
    pooled_columns: int = 300  # the LP's best columns that join the pool after a dive
    timed_columns: int = 40  # the LP's best columns that join the integer model
    modelled_plans: int = 3  # plans whose columns join it too
    most_timed_columns: int = 1200  # columns past which the LP is built anew from the better ones
    # Priority of this strategy, for a batch and for a series:
    timed_lp_priorities: Range = (0.3, 5)
    # Priority of saving cycles on a saw with times, for a batch and for a series:
    timed_cycles_priorities: Range = (3, 0.5)
    # Factor on the priority of saving layouts on such a saw, for a batch and for a series:
    timed_layouts_shares: Range = (2, 0.1)
    repeats: Range = (0.7, 3)  # cycles for each part that make a batch, and a series
    timed_model_time: float = 0.08  # share of the time left, for one run of the integer model

    # Saving the saw's time by local search.

    quickening_minute_weights: Range = (0.03, 0.15)  # range of the `Quickener`'s minute weight
    quickening_first_temperatures: Range = (0.15, 0.8)  # range of its first temperature
    quickening_last_temperature: float = 0.08
    quickening_work: float = 0.006  # the most work for each slot, when moving pieces
    # Runs in such an attempt: at least the first number, and fewer than the second:
    quickened_slots: tuple[int, int] = (2, 9)
    swap_odds: float = 2  # odds of swapping patterns against moving pieces, times `pool_chance`
    # Added to each search's rate of gains (0 to 1), so that neither is dropped:
    least_gains: float = 0.1
    forgetting: float = 0.3  # share of that rate that each turn's result replaces
    # Two shares of stock above the least, then what a plan's minutes weigh at each, as a share of
    # its stock. The minute weight for swaps is interpolated between them:
    swapping_minute_weight: tuple[Range, Range] = ((0, 0.025), (0.035, 0.145))
    minute_weight_noise: Range = (0.6, 1.5)  # range of a random factor on that minute weight
    # Range of the first temperature of swaps, in cycles:
    swapping_first_temperatures: Range = (0.08, 0.3)
    swapping_last_temperature: float = 0.04  # their last temperature, in cycles
    # Two shares of stock above the least, then the factor on those temperatures at each:
    swapping_heat: tuple[Range, Range] = ((0.015, 0.045), (0.45, 1))
    swapping_work: float = 0.005  # the most work for each slot, when swapping patterns
    reach: float = 0.06  # share above the least stock, up to which quicker plans are always sought
    reach_chance: float = 0.25  # chance that an attempt takes a random limit within that reach
    least_stock_chance: float = 0.35  # chance that any other attempt keeps to the least stock
    long_runs_chance: float = 0.4  # chance that long runs are favoured in choosing the slots
    merge_chance: float = 0.25  # chance that an attempt has a slot fewer
    stack_chance: float = 0.3  # chance that the last stack of a long run is a slot of its own
    # Chances that an attempt may take one sheet fewer, the same, one more and two more:
    sheet_changes: tuple[float, ...] = (0.25, 0.5, 0.18, 0.07)
    time_priority: float = 4  # the strategy's full priority
    # Share of its full priority at which saving time starts, for a batch and for a series:
    first_readiness: Range = (0.03, 1)
    ready_at: float = 0.65  # share of the allowance by which it has its full priority

    # Laying out the offered patterns anew, after the search.
    tidying_work: float = 0.25  # work for all patterns together
    tidying_each: Range = (0.001, 0.004)  # the least and most work for one pattern
    tidying_grace: float = 0.5  # seconds that it may run past the time limit
    tidy_minute_weight: float = 0.1  # the `Quickener`'s minute weight
    tidy_temperatures: Range = (0.5, 0.15)  # its temperature in the first half, and in the second

    # Choosing the windows, under a cap on piles.
    capping_time: float = 0.55  # share of the time left, for choosing the windows
    uncapped_time: float = 0.2  # share of that, for a plan that knows no cap
    ordering_work: float = 0.6  # work of annealing the order of parts, for each second of the rest
    most_ordered_parts: int = 120  # parts past which the order is not annealed
    pile_samples: int = 100  # random sets of parts that are priced, for each part
    pile_columns: int = 900  # the most patterns that are kept from those
    # First and last temperature, as a share of the LP's value:
    ordering_temperatures: Range = (0.002, 0.0002)
    moves_per_pricing: int = 60  # moves between two searches for new patterns

    # Gathering the waste into an offcut.

    # The most runs in an attempt that keeps its stacks; others take up to twice as many sheets:
    offcut_sheets: int = 24
    # Work for each slot of a first attempt, and the most for any attempt:
    offcut_work: Range = (0.01, 1.0)
    offcut_temperatures: Range = (0.06, 0.004)  # the typical first temperature, and the last

    # The search on bars.
    window: int = 100  # the most layouts in one walk; a larger plan is searched a part at a time
    long_remainder_layouts: int = 20  # how many of those are chosen for their long remainders
    walk_work: Range = (0.004, 0.04)  # the least and most work of one walk
    walk_work_per_layout: float = 1e-3  # a walk's work for each layout, within those limits
    bar_patience: float = 0.02  # work without a gain, for each layout and each doubling of the bars
    # Chance that a walk starts from a kept plan, not from the last walk's end:
    restart_chance: float = 0.1
    cycle_weight: float = 4.0  # what a cycle weighs in a walk, where a rise of 1 is seldom accepted
    # What a layout weighs there: alone, beside cycles, and to break ties:
    layout_weights: tuple[float, float, float] = (3.5, 2.0, 0.5)

    # The priorities of the other strategies.
    cycles_priority: float = 3  # for saving cycles, on a saw with no times
    layouts_priorities: Range = (0.2, 0.5)  # for saving layouts: without stacks, and with them
    stock_priorities: Range = (2, 0.6)  # for saving stock: just after a gain, and long after
    # For saving stock, when the LP leaves no room for a cheaper plan:
    unlikely_stock_priority: float = 0.15
    unlikely_dive_priority: float = 0.1  # for the dives, in the same case
    unproven_offcut_priority: float = 0.7  # for gathering an offcut, until the cost is proven
    unproven_bars_priority: float = 0.2  # for the walks on bars, until the cost is proven


PARAMS = CutParams()
