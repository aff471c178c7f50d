"""Martins, Rangel and Yanasse's reformulated cutting problem, (10) to (15), with (14) relaxed.

It is the cover model, whose objective is (10) and whose demand is (11), with two additions. The
paper has one size of sheet; here a sheet counts by its price. Priced slack keeps the model feasible
while the patterns that it needs are still to be generated.
"""

from collections.abc import Collection, Sequence
from typing import Any

import pyomo.environ as pyo

from moveleira_gui.models.cover import build_cover
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job


def build_minimum_frequency(
    job: Job,
    columns: Sequence[Column],
    watched: Collection[int],
    frequency: float,
    tolerance: float,
    penalties: Array,
) -> Any:
    """Build the model in which a watched column is cut at least `frequency` times, or not at all.

    `watched` is the paper's N3, `frequency` its Freq_Min, and `tolerance` its TOL, the most that
    the stock may weigh. `penalties` (parts,) is the price of a piece left uncut.
    """
    model = build_cover(job, columns, whole=False)
    big = max(int(job.demand.sum()), frequency)
    model.watched = pyo.Set(initialize=sorted(watched))
    model.is_cut = pyo.Var(model.watched, domain=pyo.Binary, doc="(15) The paper's lambda.")
    model.uncut = pyo.Var(model.parts, domain=pyo.NonNegativeReals)

    @model.Constraint(model.watched, doc="(12-1) A pattern that is switched off is not cut.")
    def switched_off(m: Any, j: int) -> Any:
        return m.sheets[j] <= big * m.is_cut[j]

    @model.Constraint(model.watched, doc="(12-2) Any other is cut at least Freq_Min times.")
    def often_enough(m: Any, j: int) -> Any:
        return m.sheets[j] >= frequency * m.is_cut[j]

    model.tolerance = pyo.Constraint(expr=model.cost.expr <= tolerance, doc="(13)")
    for i, row in model.demand.items():
        row.set_value(row.body + model.uncut[i] >= row.lower)
    slack = pyo.quicksum(float(penalties[i]) * model.uncut[i] for i in model.parts)
    model.cost.set_value(model.cost.expr + slack)
    return model


def fix_switches(model: Any) -> None:
    """Fix the binary variables at their solved values, which leaves an LP that has duals."""
    for switch in model.is_cut.values():
        switch.domain = pyo.UnitInterval
        switch.fix(round(switch.value or 0))
