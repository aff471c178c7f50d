"""The due-date planner's tuning numbers. Work is in nominal seconds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ScheduleParams:
    # Shares of the time limit.
    exact: float = 0.45
    first_plans: float = 0.2
    least_stock: float = 0.25
    bound: float = 0.25
    reorder: float = 0.07
    improve: float = 0.58

    # The first plans.
    fill_from: int = 2  # stacks' worth of later orders, whose pieces may fill the gaps
    most_orders_apart: int = 300  # up to so many, one plan cuts each order by itself
    urgency: float = 1.5  # what the first order's pieces are worth, for their area, against others

    # The annealing. A round multiplies the first temperature by one of the factors.
    rounds: int = 30
    patience: int = 12  # rounds in a row without a gain
    resume_factor: float = 0.4  # for the search that goes on from the best plan
    restart_factors: tuple[float, ...] = (1.0, 2.0, 6.0, 1.0, 16.0)  # for the other, by round
    turn_work: float = 0.04
    least_turns: int = 24  # of one cooling
    lateness_temperature: float = 0.12  # of what it costs an order to wait one more cycle
    stock_temperature: float = 0.02  # of a sheet's price
    cooling: float = 4
    recut_cycles: int = 40  # in one turn
    cycle_charge: float = 0.15  # of a sheet's price, to keep the stacks full
    collect_work: float = 0.5  # between two readings of the bars, which are slow when many


PARAMS = ScheduleParams()
