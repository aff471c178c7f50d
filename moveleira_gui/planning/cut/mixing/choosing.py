"""The Pyomo model's choice of sheets, cycles and set-ups among the patterns that a search found."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.job import Column
from moveleira_gui.planning.cut.mixing.params import PARAMS
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options


def chosen_by_model(
    best: MixedSolution, others: Sequence[MixedSolution], options: Options, budget: Budget
) -> list[MixedSolution]:
    """Return the quickest stacks that the model finds in the sheets that the best one takes."""
    board, job = best.board, best.board.job
    columns: list[Column] = [column for column, _sheets in best.stacks]
    keys = {column.key for column in columns}
    for column, _sheets in (stack for other in others for stack in other.stacks):
        if column.key not in keys and len(columns) < len(best.stacks) + PARAMS.modelled_patterns:
            keys.add(column.key)
            columns.append(column)
    if budget.over:
        return []
    budget.spend(work.SAW_TIME_MODEL.of(len(columns) * len(board.jobs)))
    from moveleira_gui.models.mixed_stacks import StackChoice, build_mixed_stacks, start_from
    from moveleira_gui.models.solver import solve

    pieces = np.array([column.counts for column in columns])
    data = StackChoice(
        pieces=pieces,
        sizes=np.array([column.stock for column in columns]),
        minutes=np.array([job.cycle_minutes(column) for column in columns]),
        suits=np.array([board.suits(column) for column in columns]),
        setup=job.times.setup,
        stack=board.heights,
        demand=board.demand,
        most=board.most,
        allowed=best.taken,
        prices=PARAMS.free_price * ~job.old * np.ones_like(board.prices),
    )
    model, sheets = build_mixed_stacks(data), np.zeros((len(columns), len(board.jobs)), np.int64)
    sheets[: len(best.stacks)] = [own for _column, own in best.stacks]
    start_from(model, data, sheets)
    solved = solve(
        model,
        options.solver,
        budget.left,
        stop=lambda: budget.over,
        nodes=PARAMS.model_nodes,
        start=True,
    )
    if not solved.found:
        return []
    sheets[:] = 0
    for layer in model.layers:
        sheets[layer] = round(model.sheets[layer].value or 0)
    chosen = MixedSolution(board, zip(columns, sheets, strict=True))
    return [chosen] if chosen.is_valid and chosen.keeps_the_cap else []
