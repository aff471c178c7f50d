"""Bars and lateness in one model: (1) to (9) of Lemos, Cherri and Araujo (ERMAC 2016).

As printed, (6) sums over the items; it must sum over the bars, as its prose says. The variables X
appear in no constraint and are left out. Beyond the paper, several items may belong to one order,
and a bar that is used takes a fixed time too.

No bar need end after H, the time of all the cutting. So M1 = H, and M2 = H - d for each order, are
the least values that switch (3), (4) and (5) off. Equal bars are used, and cut, in their own order.
"""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import pyomo.environ as pyo

from moveleira_gui.patterns.jit import Array


class Item(NamedTuple):
    """One piece to cut from a bar, and the order that it belongs to."""

    order: int
    material: int
    length: float  # µm, with one kerf
    minutes: float  # to cut it


class Bar(NamedTuple):
    """One single bar that the model may use."""

    stock: int
    material: int
    length: float  # µm, trimmed, with one kerf
    price: float


def build_disjunctive(
    items: Sequence[Item], bars: Sequence[Bar], due: Array, penalty: Array, cycle_minutes: float
) -> Any:
    """Build the model that puts items on bars and sequences them, for least price and lateness.

    `due` (minutes) and `penalty` (the cost of a minute late) are (orders,). `cycle_minutes` is the
    fixed time of a bar that is used.
    """
    horizon = sum(item.minutes + cycle_minutes for item in items)
    model = pyo.ConcreteModel("disjunctive")
    model.I = pyo.RangeSet(0, len(items) - 1)
    model.J = pyo.RangeSet(0, len(bars) - 1)
    model.orders = pyo.Set(initialize=[k for k, d in enumerate(due) if d < horizon and penalty[k]])
    model.pairs = pyo.Set(initialize=list(itertools.combinations(model.J, 2)), dimen=2)
    fitting = [
        (i, j)
        for (i, item), (j, bar) in itertools.product(enumerate(items), enumerate(bars))
        if item.material == bar.material and item.length <= bar.length
    ]
    model.fits = pyo.Set(initialize=fitting, dimen=2)

    # (8) and (9)
    model.s = pyo.Var(model.J, bounds=(0, horizon), doc="When bar j starts.")
    model.t = pyo.Var(model.J, bounds=(0, horizon), doc="How long bar j takes.")
    model.T = pyo.Var(model.orders, bounds=lambda _m, k: (max(-due[k], 0), None), doc="Lateness.")
    model.S = pyo.Var(model.pairs, domain=pyo.Binary, doc="Bar j is cut before bar l.")
    model.B = pyo.Var(model.fits, domain=pyo.Binary, doc="Item i is cut from bar j.")
    model.Z = pyo.Var(model.J, domain=pyo.Binary, doc="Bar j is used.")

    @model.Objective(doc="(1) Weighed lateness plus the price of the bars.")
    def cost(m: Any) -> Any:
        lateness = sum(float(penalty[k]) * m.T[k] for k in m.orders)
        return lateness + sum(bars[j].price * m.Z[j] for j in m.J)

    @model.Constraint(model.J, doc="(2) A bar takes the time of its items.")
    def duration(m: Any, j: int) -> Any:
        cutting = sum(float(items[i].minutes) * m.B[i, j] for i in m.I if (i, j) in m.fits)
        return m.t[j] == cutting + cycle_minutes * m.Z[j]

    @model.Constraint(model.pairs, doc="(3) Either j ends before l starts...")
    def before(m: Any, j: int, later: int) -> Any:
        return m.s[j] + m.t[j] <= m.s[later] + horizon * (1 - m.S[j, later])

    @model.Constraint(model.pairs, doc="(4) ...or l ends before j starts.")
    def after(m: Any, j: int, later: int) -> Any:
        return m.s[later] + m.t[later] <= m.s[j] + horizon * m.S[j, later]

    @model.Constraint(model.fits, doc="(5) An order is as late as any bar that serves it.")
    def lateness(m: Any, i: int, j: int) -> Any:
        k = items[i].order
        if k not in m.orders:
            return pyo.Constraint.Skip
        return m.T[k] >= m.s[j] + m.t[j] - float(due[k]) - float(horizon - due[k]) * (1 - m.B[i, j])

    @model.Constraint(model.I, doc="(6) Each item is cut from one bar.")
    def assignment(m: Any, i: int) -> Any:
        return sum(m.B[i, j] for j in m.J if (i, j) in m.fits) == 1

    @model.Constraint(model.J, doc="(7) The items fit the bar, which is then used.")
    def capacity(m: Any, j: int) -> Any:
        shares = (
            float(items[i].length / bars[j].length) * m.B[i, j] for i in m.I if (i, j) in m.fits
        )
        return 1000 * sum(shares) <= 1000 * m.Z[j]

    @model.Constraint(model.J, doc="No bar ends after all the cutting would.")
    def within_horizon(m: Any, j: int) -> Any:
        return m.s[j] + m.t[j] <= horizon

    @model.Constraint(model.fits, doc="(7) for one item, which tightens the relaxation.")
    def used(m: Any, i: int, j: int) -> Any:
        return m.B[i, j] <= m.Z[j]

    @model.Constraint(model.pairs, doc="Of equal bars, the first is used first.")
    def symmetry(m: Any, j: int, later: int) -> Any:
        return m.Z[j] >= m.Z[later] if bars[j] == bars[later] else pyo.Constraint.Skip

    for j, later in model.pairs:
        if bars[j] == bars[later]:
            model.S[j, later].fix(1)
    return model


def read_bars(model: Any) -> list[tuple[int, list[int]]]:
    """Return each bar that the solved model uses, with its items, in cutting order."""
    chosen: dict[int, list[int]] = {}
    for i, j in model.fits:
        if model.B[i, j].value > 0.5:
            chosen.setdefault(j, []).append(i)
    return sorted(chosen.items(), key=lambda bar: model.s[bar[0]].value + model.t[bar[0]].value / 2)
