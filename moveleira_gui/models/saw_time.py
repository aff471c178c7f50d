"""The choice of patterns in sheets, cycles and set-ups: `cover`, with the saw's time to pay."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from moveleira_gui.models.cover import build_cover
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.shop.sheet.saw_work import cycles_for


def build_saw_time(
    job: Job, columns: Sequence[Column], minute_weight: float, most_weight: float | None = None
) -> Any:
    """Build the model of the least stock weight plus `minute_weight` times the saw's minutes.

    If `most_weight` is given, the stock may weigh no more than that.
    """
    model, stack = build_cover(job, columns), job.stack
    model.name = "saw-time"
    counts = np.array([column.counts for column in columns])
    # A sheet beyond these would give nothing that is wanted.
    most = (-(-job.demand // counts.clip(1)) * (counts > 0)).max(axis=1)
    model.cycles = pyo.Var(model.patterns, domain=pyo.NonNegativeIntegers)
    model.set_up = pyo.Var(model.patterns, domain=pyo.Binary)
    model.cost.deactivate()

    @model.Objective()
    def cost_with_time(m: Any) -> Any:
        minutes = (
            job.cycle_minutes(c) * m.cycles[j] + job.times.setup * m.set_up[j]
            for j, c in enumerate(columns)
        )
        return m.cost.expr + minute_weight * pyo.quicksum(minutes)

    @model.Constraint(model.patterns, doc="A cycle cuts at most one stack.")
    def stacks(m: Any, j: int) -> Any:
        return m.sheets[j] <= int(min(stack, most[j])) * m.cycles[j]

    @model.Constraint(model.patterns, doc="A pattern that is cut has been set up.")
    def set_ups(m: Any, j: int) -> Any:
        return m.cycles[j] <= int(cycles_for(most[j], stack)) * m.set_up[j]

    if most_weight is not None:
        model.stock = pyo.Constraint(expr=model.cost.expr <= most_weight)
    return model
