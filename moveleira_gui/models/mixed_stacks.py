"""The choice of mixed stacks: each pattern's sheets in each colour, its cycles and its set-up.

    minimise    sum over patterns j of  minutes[j] * cycles[j] + setup * set_up[j]
                                        + sum over colours c of  price[c, j] * sheets[j, c]
    subject to  demand[c, i] <= sum over j of  pieces[j, i] * sheets[j, c] <= most[c, i]
                sum over c of  sheets[j, c] <= stack[j] * cycles[j]

for each colour c and blank i, and no more sheets of a colour and size than are allowed. A blank is
a part without its colour.
"""

from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED
from moveleira_gui.shop.sheet.saw_work import cycles_for


class StackChoice(NamedTuple):
    """The data of the model. Prices are in minutes of the saw."""

    pieces: Array  # (patterns, blanks): on one sheet
    sizes: Array  # (patterns,): the size of sheet that each is drawn on
    minutes: Array  # (patterns,): of one cycle
    suits: Array  # (patterns, colours): whether the colour may be cut by the pattern
    setup: float
    stack: Array  # (sizes,): the sheets in a full stack
    demand: Array  # (colours, blanks)
    most: Array  # (colours, blanks): the demand and the extra pieces that are allowed
    allowed: Array  # (colours, sizes): the most sheets
    prices: Array  # (colours, sizes): of one sheet


def build_mixed_stacks(data: StackChoice) -> Any:
    """Build the model. The patterns must give every wanted blank in every colour."""
    pieces, sizes, suits = data.pieces, data.sizes, data.suits
    # A sheet beyond these would give nothing that is wanted: (patterns, colours).
    useful = (cycles_for(data.demand, pieces[:, None].clip(1)) * (pieces[:, None] > 0)).max(axis=2)
    fitting = (pieces[:, None] <= data.most).all(axis=2)
    useful = np.minimum(useful, data.allowed.T[sizes]) * suits * fitting
    model = pyo.ConcreteModel("mixed-stacks")
    model.patterns = pyo.RangeSet(0, len(pieces) - 1)
    model.layers = pyo.Set(initialize=list(map(tuple, np.argwhere(useful).tolist())), dimen=2)
    model.wanted = pyo.Set(initialize=list(map(tuple, np.argwhere(data.most).tolist())), dimen=2)
    model.sheets = pyo.Var(
        model.layers, domain=pyo.NonNegativeIntegers, bounds=lambda _m, j, c: (0, int(useful[j, c]))
    )
    model.cycles = pyo.Var(model.patterns, domain=pyo.NonNegativeIntegers)
    model.set_up = pyo.Var(model.patterns, domain=pyo.Binary)

    @model.Objective()
    def cost(m: Any) -> Any:
        saw = (float(data.minutes[j]) * m.cycles[j] + data.setup * m.set_up[j] for j in m.patterns)
        stock = (float(data.prices[c, sizes[j]]) * m.sheets[j, c] for j, c in m.layers)
        return pyo.quicksum(saw) + pyo.quicksum(stock)

    @model.Constraint(model.wanted, doc="Each colour gets its pieces, and few enough extra ones.")
    def demand(m: Any, c: int, i: int) -> Any:
        giving = np.flatnonzero(pieces[:, i] * useful[:, c]).tolist()
        made = pyo.quicksum(int(pieces[j, i]) * m.sheets[j, c] for j in giving)
        most = int(data.most[c, i]) if data.most[c, i] < UNLIMITED else None
        return (int(data.demand[c, i]), made, most) if giving else pyo.Constraint.Skip

    @model.Constraint(range(len(data.allowed)), range(len(data.stack)), doc="The stock holds.")
    def held(m: Any, c: int, s: int) -> Any:
        taking = np.flatnonzero((sizes == s) * useful[:, c]).tolist()
        if not taking or data.allowed[c, s] >= UNLIMITED // 2:
            return pyo.Constraint.Skip
        return pyo.quicksum(m.sheets[j, c] for j in taking) <= int(data.allowed[c, s])

    @model.Constraint(model.patterns, doc="A cycle cuts at most one stack, of any colours.")
    def stacks(m: Any, j: int) -> Any:
        sheets = pyo.quicksum(m.sheets[j, c] for c in np.flatnonzero(useful[j]).tolist())
        return sheets <= int(data.stack[sizes[j]]) * m.cycles[j]

    @model.Constraint(model.layers, doc="A pattern that is cut in any colour has been set up.")
    def set_ups(m: Any, j: int, c: int) -> Any:
        return m.sheets[j, c] <= int(useful[j, c]) * m.set_up[j]

    @model.Constraint(model.patterns, doc="A set-up has a cycle. This only tightens the LP.")
    def first_cycle(m: Any, j: int) -> Any:
        return m.set_up[j] <= m.cycles[j]

    return model


def start_from(model: Any, data: StackChoice, sheets: Array) -> None:
    """Set the model's variables to the plan with these (patterns, colours) sheets."""
    for layer in model.layers:
        model.sheets[layer].value = min(int(sheets[layer]), model.sheets[layer].ub)
    for j, count in enumerate(sheets.sum(axis=1).tolist()):
        model.cycles[j].value = cycles_for(count, int(data.stack[data.sizes[j]]))
        model.set_up[j].value = min(count, 1)
