"""The due-date planner's tuning numbers. Work is in nominal seconds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ScheduleParams:
    """The numbers that steer the sequence planner's steps, first plans and annealing."""

    # Shares of the time limit.
    exact: float = 0.45  # the most work for which the subset programme is run
    first_plans: float = 0.2  # for the first plans, or for building that programme's tables
    least_stock: float = 0.25  # for the cutting planner's search for the cheapest plan
    bound: float = 0.25  # for the bound on stock and lateness together; of the time left
    reorder: float = 0.07  # work for putting the cheapest plan in its best order
    improve: float = 0.58  # work for the annealing that changes patterns too

    # The first plans.
    fill_from: int = 2  # stacks' worth of later orders, whose pieces may fill the gaps
    most_orders_apart: int = 300  # up to so many, one plan cuts each order by itself
    urgency: float = 1.5  # factor on the worth of the first order's pieces, against later ones

    # The annealing. A round multiplies the first temperature by one of the factors.
    rounds: int = 30  # the most rounds
    patience: int = 12  # rounds in a row without a gain that end the search
    resume_factor: float = 0.4  # for the walk that goes on from the best plan
    restart_factors: tuple[float, ...] = (1.0, 2.0, 6.0, 1.0, 16.0)  # for the other, by round
    turn_work: float = 0.04  # the most work in a turn, which keeps one temperature
    least_turns: int = 24  # the fewest turns in one cooling
    lateness_temperature: float = 0.12  # share of what it costs an order to wait one more cycle
    stock_temperature: float = 0.02  # share of a sheet's price
    cooling: float = 4  # the last temperature is about the lower of those two, over this
    recut_cycles: int = 40  # the most cycles that one turn recuts
    cycle_charge: float = 0.15  # share of a sheet's price that a cycle weighs, for full stacks
    collect_work: float = 0.5  # work between two readings of the best bars, which are slow


PARAMS = ScheduleParams()
