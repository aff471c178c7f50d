"""The month in whole lots, sheets, cycles and set-ups: `lot_sizing`'s model on the saw's clock.

Time is a row of buckets, several to a period, which are cut one after the other, none before its
release. An order is ready at the end of its bucket. Lots and needs add up from the month's start.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from moveleira_gui.models.horizon_data import HorizonData, PooledPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED
from moveleira_gui.patterns.search.month.load import Load
from moveleira_gui.shop.sheet.saw_work import cycles_for


class FreeOrder(NamedTuple):
    """An order for which the model chooses the bucket in which it is ready."""

    buckets: Sequence[int]  # those that it may take
    due: float  # minutes
    weight: float  # the cost of a minute late
    products: Array  # (products,): the quantities ordered
    parts: Array  # (parts,): the pieces ordered loose
    earliest: Array  # (buckets,): the minute before which it does not count as ready there
    prices: Array  # (buckets,): of being ready there, beyond holding and lateness
    lot_starts: Array  # (buckets,): the first bucket of its lot, if it is ready there


@dataclass(frozen=True)
class MonthChoice:
    """The data of the month's model: the patterns and the orders to choose for, and the limits.

    The tables already count the runs and the orders that are fixed, and add up from the month's
    start.
    """

    horizon: HorizonData
    load: Load
    is_close: Array  # (buckets,): 1 for a period's last bucket
    closes_left: Array  # (buckets,): the period ends still to come, at which holding is paid
    slots: Mapping[tuple[int, int], PooledPattern]  # by bucket and the pattern's number
    most_sheets: Mapping[int, int]  # that are of use, by the pattern's number
    orders: Sequence[FreeOrder]
    wanted: Array  # (buckets, products): needed so far, beyond the initial stock
    least_made: Array  # (buckets, products)
    most_made: Array  # (buckets, products)
    owed: Array  # (buckets, parts): the pieces needed so far, beyond those in the lots
    ceilings: (
        Array | None
    )  # (buckets, parts): the pieces that may wait, beyond the free orders' own
    stretch: Array  # (buckets,): from one to the next, only a run of full stacks goes on
    watched: Array  # (stocks,): each one's row in `load.supply`, or -1
    room: Array  # (parts,): the pieces that may be cut
    left: Array  # (stocks,): sheets
    setup: float  # minutes
    minute_price: float
    cycle_price: float
    setup_price: float


def build_month(choice: MonthChoice) -> Any:
    """Build the model that chooses lots, runs and orders' buckets at the least total cost.

    The cost is that of making, holding, stock, the saw's time and lateness. `made[b, f]` is how
    many of product f are made up to bucket b, and `ready[o, b]` says that order o is ready in
    bucket b.
    """
    model, whole = pyo.ConcreteModel("month"), pyo.NonNegativeIntegers
    model.B = pyo.Set(initialize=range(len(choice.is_close)), doc="buckets")
    model.F = pyo.Set(initialize=np.flatnonzero(choice.most_made[-1]).tolist(), doc="products")
    model.J = pyo.Set(initialize=list(choice.slots), dimen=2, doc="patterns, by bucket")
    model.O = pyo.Set(
        initialize=[(o, b) for o, order in enumerate(choice.orders) for b in order.buckets], dimen=2
    )
    model.made = pyo.Var(
        model.B,
        model.F,
        domain=whole,
        bounds=lambda _m, b, f: (int(choice.least_made[b, f]), int(choice.most_made[b, f])),
    )
    model.sheets = pyo.Var(
        model.J, domain=whole, bounds=lambda _m, b, j: (0, choice.most_sheets[j])
    )
    model.cycles = pyo.Var(model.J, domain=whole)
    model.set_up = pyo.Var(model.J, domain=pyo.Binary)
    model.ready = pyo.Var(model.O, domain=pyo.Binary)
    _add_lots(model, choice)
    _add_runs(model, choice)
    _add_time(model, choice)
    model.cost = pyo.Objective(expr=model.lot_cost + model.cutting_cost + model.time_cost)
    return model


def _add_lots(model: Any, choice: MonthChoice) -> None:
    """Add the balances of products and parts, and the cost of making and holding."""
    horizon, last = choice.horizon, len(model.B) - 1
    giving = defaultdict(list)
    for slot, entry in choice.slots.items():
        for p, each in zip(entry.parts.tolist(), entry.counts.tolist(), strict=True):
            giving[p].append((slot, each))
    users = [[f for f in model.F if horizon.recipes[f, p]] for p in range(len(horizon.parts.ids))]

    def left_by(b: int, quantities: Sequence[int]) -> Any:
        ready = ((o, k) for o, k in model.O if k <= b and quantities[o])
        return pyo.quicksum(int(quantities[o]) * model.ready[o, k] for o, k in ready)

    def in_stock(b: int, f: int) -> Any:
        gone = left_by(b, [order.products[f] for order in choice.orders])
        return model.made[b, f] - gone - int(choice.wanted[b, f])

    @model.Constraint(range(len(choice.orders)))
    def ready_once(m: Any, o: int) -> Any:
        return pyo.quicksum(m.ready[o, b] for b in choice.orders[o].buckets) == 1

    @model.Constraint(model.B, model.F, doc="(2), (3): the orders so far, and the safety stock.")
    def product_balance(_m: Any, b: int, f: int) -> Any:
        return in_stock(b, f) >= 0

    @model.Constraint(range(last), model.F)
    def stays_made(m: Any, b: int, f: int) -> Any:
        return m.made[b, f] <= m.made[b + 1, f]

    waiting = [] if choice.ceilings is None else [p for p, own in giving.items() if own]
    model.spare = pyo.Var(model.B, waiting, domain=pyo.NonNegativeReals, doc="Cut before any lot.")

    def level(b: int, p: int) -> Any:
        cut = pyo.quicksum(each * model.sheets[slot] for slot, each in giving[p] if slot[0] <= b)
        used = pyo.quicksum(float(horizon.recipes[f, p]) * model.made[b, f] for f in users[p])
        spare = pyo.quicksum(model.spare[k, p] for k in range(b + 1) if (k, p) in model.spare)
        gone = left_by(b, [order.parts[p] for order in choice.orders])
        return cut - used - gone - spare - int(choice.owed[b, p])

    @model.Constraint(model.B, range(len(users)), doc="(4), in every bucket.")
    def part_balance(_m: Any, b: int, p: int) -> Any:
        held = level(b, p)
        return pyo.Constraint.Skip if isinstance(held, int | float) else held >= 0

    @model.Constraint(model.B, waiting, doc="A piece waits only for a lot that has started.")
    def whole_lots(m: Any, b: int, p: int) -> Any:
        if choice.ceilings is None or choice.ceilings[b, p] > UNLIMITED // 2:
            return pyo.Constraint.Skip
        pieces = [float(o.products @ horizon.recipes[:, p] + o.parts[p]) for o in choice.orders]
        begun = (
            pieces[o] * m.ready[o, k] for o, k in m.O if choice.orders[o].lot_starts[k] <= b < k
        )
        ahead = (float(horizon.recipes[f, p]) * in_stock(b, f) for f in users[p] if choice.orders)
        return level(b, p) + pyo.quicksum(ahead) <= int(choice.ceilings[b, p]) + pyo.quicksum(begun)

    @model.Constraint([p for p, own in giving.items() if own and choice.room[p] < UNLIMITED // 2])
    def no_needless_part(m: Any, p: int) -> Any:
        return pyo.quicksum(each * m.sheets[slot] for slot, each in giving[p]) <= int(
            choice.room[p]
        )

    @model.Expression(doc="Making and holding, less what the initial stocks would cost all month.")
    def lot_cost(m: Any) -> Any:
        products, parts = horizon.products.holding, horizon.parts.holding
        held = np.outer(choice.is_close, products - horizon.recipes @ parts)
        held[last] += horizon.making
        leaving = [order.products @ products + order.parts @ parts for order in choice.orders]
        lots = (float(held[b, f]) * m.made[b, f] for b, f in m.made)
        gone = (float(-choice.closes_left[b] * leaving[o]) * m.ready[o, b] for o, b in m.O)
        days = (float(choice.orders[o].prices[b]) * m.ready[o, b] for o, b in m.O)
        return pyo.quicksum([*lots, *gone, *days])


def _add_runs(model: Any, choice: MonthChoice) -> None:
    """Add the links from sheets to cycles and set-ups, the stock's limits and the runs' cost."""
    horizon, slots, load, period = choice.horizon, choice.slots, choice.load, choice.load.period
    model.K = pyo.Set(
        initialize=[(b, j) for b, j in slots if (b - 1, j) in slots and period[b - 1] == period[b]],
        dimen=2,
    )
    model.carried = pyo.Var(
        model.K, domain=pyo.Binary, doc="The set-up of the bucket before stays."
    )
    model.unchanged = pyo.Var(model.B, bounds=(0, 1), doc="One set-up lasts through the bucket.")

    def is_set_up(b: int, j: int) -> Any:
        return model.set_up[b, j] + (model.carried[b, j] if (b, j) in model.K else 0)

    @model.Constraint(model.J, doc="A cycle cuts at most one stack.")
    def stacking(m: Any, b: int, j: int) -> Any:
        height = min(int(horizon.stacks[slots[b, j].stock]), choice.most_sheets[j])
        return m.sheets[b, j] <= height * m.cycles[b, j]

    @model.Constraint(model.J, doc="A pattern that is cut has been set up.")
    def setting_up(m: Any, b: int, j: int) -> Any:
        most = cycles_for(choice.most_sheets[j], int(horizon.stacks[slots[b, j].stock]))
        return m.cycles[b, j] <= most * is_set_up(b, j)

    @model.Constraint(model.K)
    def carried_from(m: Any, b: int, j: int) -> Any:
        return m.carried[b, j] <= is_set_up(b - 1, j)

    @model.Constraint(sorted({b for b, _j in model.K}))
    def carries_one(m: Any, b: int) -> Any:
        return pyo.quicksum(m.carried[slot] for slot in m.K if slot[0] == b) <= 1

    @model.Constraint([(b, j) for b, j in model.K if (b + 1, j) in model.K])
    def carried_through(m: Any, b: int, j: int) -> Any:
        return m.carried[b, j] + m.carried[b + 1, j] <= 1 + m.unchanged[b]

    @model.Constraint([(b, j) for b, j in model.K if choice.stretch[b - 1] != choice.stretch[b]])
    def full_stacks_go_on(m: Any, b: int, j: int) -> Any:
        stack = int(horizon.stacks[slots[b, j].stock])
        return stack * m.cycles[b - 1, j] - m.sheets[b - 1, j] <= stack * (1 - m.carried[b, j])

    @model.Constraint(model.J)
    def changes(m: Any, b: int, j: int) -> Any:
        return m.set_up[b, j] + m.unchanged[b] <= 1

    @model.Constraint(
        [s for s in {e.stock for e in slots.values()} if choice.left[s] < UNLIMITED // 2]
    )
    def stock_held(m: Any, s: int) -> Any:
        taken = (m.sheets[slot] for slot, entry in slots.items() if entry.stock == s)
        return pyo.quicksum(taken) <= int(choice.left[s])

    @model.Constraint(range(len(load.supply)), model.B, doc="No sheet is cut before it has come.")
    def sheets_have_come(m: Any, row: int, b: int) -> Any:
        own = [slot for slot, e in slots.items() if slot[0] <= b and choice.watched[e.stock] == row]
        there = int(load.supply[row, b] - load.taken[row, : b + 1].sum())
        if not own or there > UNLIMITED // 2:
            return pyo.Constraint.Skip
        return pyo.quicksum(m.sheets[slot] for slot in own) <= there

    @model.Expression()
    def cutting_cost(m: Any) -> Any:
        def sheet(b: int, entry: PooledPattern) -> float:
            held = horizon.parts.holding[entry.parts] @ entry.counts
            return float(horizon.prices[entry.stock] + choice.closes_left[b] * held)

        return pyo.quicksum(
            sheet(slot[0], entry) * m.sheets[slot]
            + choice.cycle_price * m.cycles[slot]
            + choice.setup_price * m.set_up[slot]
            for slot, entry in slots.items()
        )


def _add_time(model: Any, choice: MonthChoice) -> None:
    """Add each bucket's end, the periods' limits, and the cost of minutes and lateness."""
    load, jobs = choice.load, choice.horizon.jobs
    fixed = range(len(load.due))
    free = [o for o, order in enumerate(choice.orders) if order.weight]
    latest = np.minimum.accumulate(load.limit[::-1])[::-1].tolist()
    model.end = pyo.Var(model.B, bounds=lambda _m, b: (0, latest[b]))
    model.late = pyo.Var(list(fixed), domain=pyo.NonNegativeReals)
    model.free_late = pyo.Var(free, domain=pyo.NonNegativeReals)

    @model.Expression(model.B)
    def minutes(m: Any, b: int) -> Any:
        return pyo.quicksum(
            jobs[e.job].cycle_minutes(e.column) * m.cycles[slot] + choice.setup * m.set_up[slot]
            for slot, e in choice.slots.items()
            if slot[0] == b
        )

    @model.Constraint(model.B, doc="(5), in minutes.")
    def clock(m: Any, b: int) -> Any:
        return m.end[b] >= (m.end[b - 1] if b else 0) + float(load.minutes[b]) + m.minutes[b]

    @model.Constraint(model.B)
    def released(m: Any, b: int) -> Any:
        return m.end[b] >= float(load.release[b] + load.minutes[b]) + m.minutes[b]

    @model.Constraint([(b, j) for b, j in model.K if choice.stretch[b - 1] != choice.stretch[b]])
    def goes_on_at_once(m: Any, b: int, j: int) -> Any:
        """Let a set-up last into a later stretch only if the saw has no time to stand idle."""
        return m.end[b - 1] >= (float(load.release[b]) + choice.setup) * m.carried[b, j]

    capped = {
        int(load.period[b])
        for b, _j in choice.slots
        if load.most_cycles[load.period[b]] < UNLIMITED
    }

    @model.Constraint(sorted(capped), doc="(5), in cycles.")
    def cycle_cap(m: Any, t: int) -> Any:
        cycles = pyo.quicksum(m.cycles[slot] for slot in m.J if load.period[slot[0]] == t)
        return cycles <= float(load.most_cycles[t] - load.cycles[load.period == t].sum())

    @model.Constraint(list(fixed))
    def lateness(m: Any, o: int) -> Any:
        return m.late[o] >= m.end[int(load.bucket[o])] - float(load.due[o])

    @model.Constraint([(o, b) for o, b in model.O if o in free])
    def lateness_if_ready(m: Any, o: int, b: int) -> Any:
        due = choice.orders[o].due
        most = max(latest[b] - due, 0)
        return m.free_late[o] >= m.end[b] - due - most * (1 - m.ready[o, b])

    @model.Constraint([o for o in free if choice.orders[o].earliest.any()])
    def late_on_a_later_day(m: Any, o: int) -> Any:
        order = choice.orders[o]
        late = (max(float(order.earliest[b] - order.due), 0) * m.ready[o, b] for b in order.buckets)
        return m.free_late[o] >= pyo.quicksum(late)

    @model.Expression()
    def time_cost(m: Any) -> Any:
        late = (float(load.weight[o]) * m.late[o] for o in fixed)
        free_late = (choice.orders[o].weight * m.free_late[o] for o in free)
        return pyo.quicksum([*(choice.minute_price * m.minutes[b] for b in m.B), *late, *free_late])
