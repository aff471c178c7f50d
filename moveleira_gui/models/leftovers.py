"""Abuabara and Morabito's two models: parts go to single bars, and a long remainder is no loss.

The numbers in the constraints' docs are the paper's. Three of its formulas are mended: (17) binds
only on a used bar with a short remainder, a remainder of exactly N is an offcut as (5) says, and
M is the longest bar. Lengths hold one kerf each, so a remainder loses one more before it counts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo


@dataclass(frozen=True)
class Tubes:
    """The data of one order of bars, with the paper's letters.

    Lengths are in whole units, so that the paper's epsilon is one.
    """

    lengths: Sequence[int]  # l
    demand: Sequence[int]  # d
    bars: Sequence[int]  # b, one entry for each single bar
    kerf: int
    shortest_offcut: int  # N, with its kerf
    cap: int | None  # on the number of offcuts
    alpha: float  # the scrap that one offcut weighs in FO4


def build_model_1(tubes: Tubes, objective: str) -> Any:
    """Build the paper's first model, in which every long remainder is an offcut.

    A cap on offcuts that is too low thus leaves no solution. `objective` is "FO2", "FO3" or "FO4".
    """
    model = _common("leftover-1", tubes, objective)
    big, least = max(*tubes.bars, tubes.shortest_offcut), tubes.shortest_offcut
    model.w = pyo.Var(model.bars, domain=pyo.Binary, doc="The remainder is short.")
    model.y = pyo.Var(model.bars, domain=pyo.Binary, doc="The remainder is long.")

    def each_bar(name: str, doc: str, rule: Any) -> None:
        model.add_component(name, pyo.Constraint(model.bars, rule=rule, doc=doc))

    def pieces(m: Any, j: int) -> Any:
        return pyo.quicksum(m.x[i, j] for i in m.parts)

    each_bar("used_has_pieces", "(10)", lambda m, j: m.z[j] <= pieces(m, j))
    each_bar("pieces_use_it", "(11)", lambda m, j: pieces(m, j) <= big * m.z[j])
    each_bar("short_if_below", "(12)", lambda m, j: m.delta[j] - least >= -big * m.w[j])
    each_bar("below_if_short", "(13)", lambda m, j: m.delta[j] - least + 1 <= big * (1 - m.w[j]))
    each_bar("scrap_is_short", "(14)", lambda m, j: m.t[j] <= big * m.w[j])
    each_bar("scrap_is_of_used", "(15)", lambda m, j: m.t[j] <= big * m.z[j])
    each_bar("scrap_is_remainder", "(16)", lambda m, j: m.t[j] <= m.delta[j])
    each_bar(
        "short_is_scrap",
        "(17)",
        lambda m, j: m.delta[j] - tubes.kerf - m.t[j] <= big * (2 - m.w[j] - m.z[j]),
    )
    each_bar("long_if_above", "(18)", lambda m, j: m.delta[j] - least + 1 <= big * m.y[j])
    each_bar("above_if_long", "(19)", lambda m, j: m.delta[j] - least >= big * (m.y[j] - 1))
    each_bar("offcut_is_of_used", "(20)", lambda m, j: m.u[j] <= m.z[j])
    each_bar("offcut_is_long", "(21)", lambda m, j: m.u[j] <= m.y[j])
    each_bar("long_is_offcut", "(22)", lambda m, j: m.z[j] + m.y[j] - m.u[j] <= 1)
    return model


def build_model_2(tubes: Tubes, objective: str) -> Any:
    """Build the paper's second model, in which a long remainder may be an offcut.

    Those beyond the cap count as scrap. `objective` is "FO2", "FO3" or "FO4".
    """
    model = _common("leftover-2", tubes, objective)

    def remainder(m: Any, j: int) -> Any:
        return tubes.bars[j] * m.z[j] - m.cut[j]

    @model.Constraint(model.bars, doc="(23) Only a used bar's long remainder is an offcut.")
    def offcut_is_long(m: Any, j: int) -> Any:
        return tubes.shortest_offcut * m.u[j] <= remainder(m, j)

    @model.Constraint(model.bars, doc="(24) Any other remainder is scrap.")
    def rest_is_scrap(m: Any, j: int) -> Any:
        return remainder(m, j) - tubes.kerf <= m.t[j] + max(tubes.bars) * m.u[j]

    return model


def set_plan(model: Any, tubes: Tubes, loads: Sequence[Sequence[int]]) -> None:
    """Give the variables the values of a plan: `loads[j][i]` pieces of part i from bar j."""
    rests = [
        bar - sum(length * count for length, count in zip(tubes.lengths, load, strict=True))
        for bar, load in zip(tubes.bars, loads, strict=True)
    ]
    kept = 0
    for j in sorted(model.bars, key=lambda j: -rests[j]):
        is_used, is_long = any(loads[j]), rests[j] >= tubes.shortest_offcut
        is_kept = is_used and is_long and kept != tubes.cap
        kept += is_kept
        for i in model.parts:
            model.x[i, j].value = loads[j][i]
        model.delta[j].value, model.z[j].value = rests[j], int(is_used)
        model.u[j].value = int(is_kept)
        model.t[j].value = max(rests[j] - tubes.kerf, 0) if is_used and not is_kept else 0
        if hasattr(model, "w"):
            model.w[j].value, model.y[j].value = int(not is_long), int(is_long)


def _common(name: str, tubes: Tubes, objective: str) -> Any:
    """Build the variables, the objective and the constraints that the two models share."""
    model = pyo.ConcreteModel(name)
    model.parts = pyo.RangeSet(0, len(tubes.lengths) - 1)
    model.bars = pyo.RangeSet(0, len(tubes.bars) - 1)
    model.x = pyo.Var(model.parts, model.bars, domain=pyo.NonNegativeIntegers, doc="Pieces.")
    model.delta = pyo.Var(model.bars, domain=pyo.NonNegativeReals, doc="The remainder.")
    model.t = pyo.Var(model.bars, domain=pyo.NonNegativeReals, doc="The scrap.")
    model.z = pyo.Var(model.bars, domain=pyo.Binary, doc="The bar is used.")
    model.u = pyo.Var(model.bars, domain=pyo.Binary, doc="The bar leaves an offcut.")

    @model.Expression(model.bars)
    def cut(m: Any, j: int) -> Any:
        return pyo.quicksum(tubes.lengths[i] * m.x[i, j] for i in m.parts)

    @model.Objective(doc="(8) The scrap, plus the stock taken in (25), or the offcuts in (26).")
    def loss(m: Any) -> Any:
        ties = {
            "FO2": 0,
            "FO3": pyo.quicksum(tubes.bars[j] * m.z[j] for j in m.bars) / sum(tubes.bars),
            "FO4": tubes.alpha * pyo.quicksum(m.u.values()),
        }
        return pyo.quicksum(m.t.values()) + ties[objective]

    @model.Constraint(model.bars, doc="(1) The pieces and the remainder make up the bar.")
    def length(m: Any, j: int) -> Any:
        return m.cut[j] + m.delta[j] == tubes.bars[j]

    @model.Constraint(model.parts, doc="(9) Exactly the demand is cut.")
    def demand(m: Any, i: int) -> Any:
        return pyo.quicksum(m.x[i, j] for j in m.bars) == tubes.demand[i]

    if tubes.cap is not None:
        model.cap = pyo.Constraint(expr=pyo.quicksum(model.u.values()) <= tubes.cap, doc="(6)")
    return model
