"""The tuning numbers of the search for mixed stacks. Work is in nominal seconds."""

from dataclasses import dataclass

Range = tuple[float, float]  # each attempt draws a number between the two


@dataclass(frozen=True)
class Params:
    """The numbers that were tuned on made-up orders of two to six colours."""

    # The shares of the time limit that go to mixing colours, or to learning what that would save.
    mixing_time: float = 0.65
    estimating_time: float = 0.12
    well_shared: float = 0.4  # where fewer of the pieces could join another colour's, they shrink
    least_shared: float = 0.4  # but not below this share of themselves
    # Shares of the time for mixing: for the colours whose least stock is not proven, and the model.
    unproven_time: float = 0.2
    model_time: float = 0.08

    # A saw with no times is given these, so that cycles count most, then layouts, then cuts.
    untimed: tuple[float, float, float, float] = (10, 2, 1, 3)  # cycle, set-up, cut and turn
    least_setup: float = 0.01

    # One attempt. Worths, prices and temperatures are in the plan's mean minutes for a cycle.
    loose_slots: Range = (12, 30)  # few stacks seldom gain, since each colour's sheets are tight
    spare_slots: int = 6
    work_a_slot: Range = (0.0007, 0.004)
    annealing: float = 2.0  # the kernel's work, as a multiple of the pricer's
    sheet_worth: Range = (3.0, 14.0)  # of the pieces that fill a sheet
    dual_share: Range = (0.2, 0.8)  # of a piece's worth; the rest goes by its area
    first_temperature: Range = (0.2, 0.9)
    last_temperature: float = 0.08
    least_stock_chance: float = 0.65
    hour_cost_chance: float = 0.4  # that an attempt with more stock prices it as the saw does
    sheet_prices: Range = (0.2, 3.0)  # in the other attempts with more stock
    free_price: float = 1e-3  # the minutes that leaving a sheet uncut is worth in any case

    # A plan that is built from stacks down. Its chance rises with the number of blanks.
    building: tuple[Range, Range] = ((10, 40), (0.02, 0.3))
    first_building: float = 3.0  # times that chance, until an attempt has given a plan
    area_exponent: Range = (1.0, 1.12)
    slack: Range = (-0.02, 0.06)  # by which its stacks may be less full than the cheapest plan's
    failed_stacks: int = 12  # in a row, before they get lower

    lp_work: float = 0.05  # for the duals of one colour
    patience: float = 0.02  # the work allowed without a gain, for each unit of the board's size
    modelled_patterns: int = 30  # beside those of the best plan
    model_nodes: int = 200


PARAMS = Params()
