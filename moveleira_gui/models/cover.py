"""Gilmore and Gomory's model in whole sheets, over a given set of patterns.

    minimise    sum over patterns j of  weight(stock of j) * sheets[j]
    subject to  sum over j of  pieces[j, i] * sheets[j] >= demand[i]   for each part i,

and no more sheets of a stock than are held.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from moveleira_gui.patterns.job import UNLIMITED, Column, Job


def build_cover(job: Job, columns: Sequence[Column], *, whole: bool = True) -> Any:
    """Build the model, in which `sheets[j]` is how often column j is cut.

    The columns must give every wanted part. Without `whole`, sheets may be fractions.
    """
    counts = np.minimum([column.counts for column in columns], job.demand)
    stock = np.array([column.stock for column in columns])
    model = pyo.ConcreteModel("cover")
    model.patterns = pyo.RangeSet(0, len(columns) - 1)
    model.parts = pyo.Set(initialize=np.flatnonzero(job.demand).tolist())
    limited = [s for s in np.unique(stock).tolist() if job.held[s] < UNLIMITED // 2]
    model.limited = pyo.Set(initialize=limited)
    model.sheets = pyo.Var(
        model.patterns, domain=pyo.NonNegativeIntegers if whole else pyo.NonNegativeReals
    )

    @model.Objective()
    def cost(m: Any) -> Any:
        return pyo.quicksum(float(job.weights[stock[j]]) * m.sheets[j] for j in m.patterns)

    @model.Constraint(model.parts, doc="Each part is cut at least as often as it is wanted.")
    def demand(m: Any, i: int) -> Any:
        giving = np.flatnonzero(counts[:, i]).tolist()
        return pyo.quicksum(int(counts[j, i]) * m.sheets[j] for j in giving) >= int(job.demand[i])

    @model.Constraint(model.limited, doc="No more is taken of a stock than is held.")
    def held(m: Any, s: int) -> Any:
        taking = np.flatnonzero(stock == s).tolist()
        return pyo.quicksum(m.sheets[j] for j in taking) <= int(job.held[s])

    return model
