"""The models of Vanzela, Rangel, Araujo and Carravilla, with the paper's letters and numbers.

X and I are the products made and held; y the sheets cut by a pattern and IP the parts held. A part
belongs to one material, so the paper's index of thicknesses is implied. Beyond the paper, parts may
be ordered loose and have safety stocks, and a material may have several stocks, each limited.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyomo.environ as pyo

from moveleira_gui.models.horizon_data import HorizonData, PeriodPattern, PooledPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED

Columns = Mapping[PeriodPattern, PooledPattern]


def build_pidcm(data: HorizonData, columns: Columns, *, lp: bool = False) -> Any:
    """Build the integrated model of lots and cutting, (1) to (8), over these patterns.

    With `lp` it is the restricted master: sheets may be fractions, and overtime and purchases are
    allowed at a high price, since the first patterns alone may not fit the saw or the stock.
    """
    model = _new("PIDCM", data)
    _add_lot_sizing(model, data, pyo.NonNegativeReals)
    _add_cutting(model, data, columns, lambda f, t: model.X[f, t], lp=lp, elastic=lp)
    model.cost = pyo.Objective(expr=model.lot_cost + model.cutting_cost, doc="(1)")
    return model


def build_pdlm(data: HorizonData, *, whole: bool = False) -> Any:
    """Build the model of lot sizes alone, (12) to (16), with the saw's load estimated by area."""
    model = _new("PDLM", data)
    _add_lot_sizing(model, data, pyo.NonNegativeIntegers if whole else pyo.NonNegativeReals)
    loads, capacity = estimated_loads(data)

    @model.Constraint(model.T, doc="(14), summed over parts too, and with 1 + tx for tx.")
    def saw_capacity(m: Any, t: int) -> Any:
        load = pyo.quicksum(float(loads[f]) * m.X[f, t] for f in m.F)
        return load <= float(capacity[t]) if loads.any() else pyo.Constraint.Skip

    model.cost = pyo.Objective(expr=model.lot_cost, doc="(12)")
    return model


def estimated_loads(data: HorizonData) -> tuple[Array, Array]:
    """Return the cycles that (14) expects of one of each product, and each period's free cycles.

    The free cycles are those that the loose parts leave. A material counts by its largest stock.
    """
    project, cycles = data.project, np.zeros(len(data.parts.ids))
    for job, own in zip(data.jobs, data.part_slices, strict=True):
        sheet = max(s.length * (s.width or 1) for s in project.stock_of(job.material))
        parts = [project.parts[part] for part in job.parts]
        cycles[own] = [part.length * (part.width or 1) / sheet / job.stack for part in parts]
    cycles *= 1 + project.horizon.loss_rate
    return data.recipes @ cycles, (data.capacity - data.parts.latest() @ cycles).clip(0)


def build_pcem(data: HorizonData, lots: Array, columns: Columns, *, lp: bool = False) -> Any:
    """Build the model of cutting alone, (17) to (21), for given (periods, products) lots."""
    model = _new("PCEM", data)
    _add_cutting(model, data, columns, lambda f, t: float(lots[t, f]), lp=lp, elastic=lp)
    model.cost = pyo.Objective(expr=model.cutting_cost, doc="(17)")
    return model


def build_whole(data: HorizonData, columns: Columns, lots: Array | None, *, thinning: bool) -> Any:
    """Build PIDCM for a real saw: whole products, and z whole cycles for each pattern.

    With `thinning`, pieces may be left out of sheets, though that can split a stack. Given `lots`
    are kept. No product is made beyond the horizon's need.
    """
    model = _new("whole", data)
    _add_lot_sizing(model, data, pyo.NonNegativeIntegers)
    _add_cutting(model, data, columns, lambda f, t: model.X[f, t], elastic=True, thinning=thinning)
    model.z = pyo.Var(model.J, domain=pyo.NonNegativeIntegers)
    model.saw_capacity.deactivate()
    if lots is not None:
        for (f, t), made in model.X.items():
            made.bounds = (float(lots[t, f]),) * 2
    needed = data.latest_lots.sum(axis=0)
    last = data.parts.levels(data.needs(data.latest_lots) - data.latest_lots @ data.recipes)[-1]

    @model.Constraint(model.J, doc="A cycle cuts one pattern, and at most a full stack of it.")
    def stacking(m: Any, t: int, j: int) -> Any:
        return m.y[t, j] <= int(data.stacks[columns[t, j].stock]) * m.z[t, j]

    @model.Constraint(model.T, doc="(5) in whole cycles.")
    def whole_cycles(m: Any, t: int) -> Any:
        cycles = pyo.quicksum(m.z[slot] for slot in columns if slot[0] == t)
        return cycles - m.overtime[t] <= float(data.capacity[t])

    @model.Constraint(model.F)
    def no_needless_product(m: Any, f: int) -> Any:
        return pyo.quicksum(m.X[f, t] for t in m.T) <= float(needed[f])

    @model.Constraint([p for p in model.P if data.project.extra(data.parts.ids[p]) < math.inf])
    def no_needless_part(m: Any, p: int) -> Any:
        return m.IP[p, data.periods - 1] <= float(last[p]) + data.project.extra(data.parts.ids[p])

    model.cost = pyo.Objective(expr=model.lot_cost + model.cutting_cost)
    return model


def lots_of(model: Any, data: HorizonData) -> Array:
    """Return the solved model's lots X, as a (periods, products) array."""
    table = np.zeros((data.periods, len(data.products.ids)))
    for (f, t), made in model.X.items():
        table[t, f] = max(made.value or 0, 0)
    return table


def _new(name: str, data: HorizonData) -> Any:
    model = pyo.ConcreteModel(name)
    model.T = pyo.Set(initialize=range(data.periods), doc="periods")
    model.F = pyo.Set(initialize=range(len(data.products.ids)), doc="products")
    model.P = pyo.Set(initialize=range(len(data.parts.ids)), doc="parts")
    return model


def _add_lot_sizing(model: Any, data: HorizonData, domain: Any) -> None:
    """Add the products' variables X and I, their cost, their balance and their safety stocks."""
    products = data.products
    model.X = pyo.Var(model.F, model.T, domain=domain, doc="(7), (16)")
    model.I = pyo.Var(model.F, model.T, domain=pyo.NonNegativeReals, doc="(7), (16)")

    @model.Expression()
    def lot_cost(m: Any) -> Any:
        return pyo.quicksum(
            float(data.making[f]) * m.X[f, t] + float(products.holding[f]) * m.I[f, t]
            for f, t in m.X
        )

    @model.Constraint(model.F, model.T, doc="(2), (13)")
    def product_balance(m: Any, f: int, t: int) -> Any:
        before = m.I[f, t - 1] if t else float(products.initial[f])
        return m.X[f, t] + before - m.I[f, t] == float(products.ordered[t, f])

    @model.Constraint(model.F, model.T, doc="(3), (15)")
    def safety_stock(m: Any, f: int, t: int) -> Any:
        return m.I[f, t] >= float(products.floors[t, f])


def _add_cutting(
    model: Any,
    data: HorizonData,
    columns: Columns,
    made: Any,
    *,
    lp: bool = False,
    elastic: bool,
    thinning: bool = False,
) -> None:
    """Add the sheets y, the parts held IP, their cost, and the limits of the saw and the stock.

    `made(f, t)` gives a lot, as a variable or a number. `elastic` allows overtime and purchases.
    """
    parts, fractions = data.parts, pyo.NonNegativeReals
    model.J = pyo.Set(initialize=list(columns), dimen=2, doc="patterns, by period")
    model.S = pyo.Set(initialize=np.flatnonzero(data.held < UNLIMITED // 2).tolist())
    model.y = pyo.Var(model.J, domain=fractions if lp else pyo.NonNegativeIntegers, doc="(6), (20)")
    model.IP = pyo.Var(
        model.P, model.T, bounds=lambda _m, p, t: (float(parts.floors[t, p]), None), doc="(8), (21)"
    )
    model.overtime = pyo.Var(model.T, bounds=(0, None if elastic else 0))
    model.bought = pyo.Var(model.S, bounds=(0, None if elastic else 0))
    cut = defaultdict(list)
    for (t, j), entry in columns.items():
        for p, each in zip(entry.parts.tolist(), entry.counts.tolist(), strict=True):
            cut[p, t].append(each * model.y[t, j])
    model.thinned = pyo.Set(initialize=list(cut) if thinning else [], dimen=2)
    model.left_out = pyo.Var(model.thinned, domain=fractions)

    @model.Expression()
    def cutting_cost(m: Any) -> Any:
        wood = (float(data.prices[entry.stock]) * m.y[slot] for slot, entry in columns.items())
        holding = (float(parts.holding[p]) * m.IP[p, t] for p, t in m.IP)
        overtime = (float(data.overtime_prices[t]) * m.overtime[t] for t in m.T)
        bought = (data.purchase_price * m.bought[s] for s in m.S)
        return pyo.quicksum([*wood, *holding, *overtime, *bought])

    @model.Constraint(model.P, model.T, doc="(4), (18)")
    def part_balance(m: Any, p: int, t: int) -> Any:
        before = m.IP[p, t - 1] if t else float(parts.initial[p])
        pieces = pyo.quicksum(cut.get((p, t), ())) - (
            m.left_out[p, t] if (p, t) in m.thinned else 0
        )
        users = np.flatnonzero(data.recipes[:, p]).tolist()
        used = pyo.quicksum(float(data.recipes[f, p]) * made(f, t) for f in users)
        return pieces + before - m.IP[p, t] - used == float(parts.ordered[t, p])

    @model.Constraint(model.T, doc="(5), (19): a sheet takes its share of a cycle.")
    def saw_capacity(m: Any, t: int) -> Any:
        own = [(slot, entry) for slot, entry in columns.items() if slot[0] == t]
        cycles = pyo.quicksum(m.y[slot] / int(data.stacks[entry.stock]) for slot, entry in own)
        return cycles - m.overtime[t] <= float(data.capacity[t])

    @model.Constraint(model.S, doc="No more is taken of a stock than is held.")
    def stock_held(m: Any, s: int) -> Any:
        taken = pyo.quicksum(m.y[slot] for slot, entry in columns.items() if entry.stock == s)
        return taken - m.bought[s] <= int(data.held[s])

    @model.Constraint(model.thinned)
    def left_out_of_the_cut(m: Any, p: int, t: int) -> Any:
        return m.left_out[p, t] <= pyo.quicksum(cut[p, t])
