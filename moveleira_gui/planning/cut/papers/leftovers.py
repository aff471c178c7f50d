"""Abuabara and Morabito's models as methods: a starting plan, the settings, and the cap.

The models assign pieces to single bars. A remainder that is long enough is an offcut, and any other
is scrap. They seek the least scrap, with a cap or a price on the number of offcuts. Their
mathematics is in `models/leftovers.py`.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from moveleira_gui.i18n import _, number
from moveleira_gui.models.leftovers import Tubes, build_model_1, build_model_2, set_plan
from moveleira_gui.models.solver import solve
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import LENGTH, Job
from moveleira_gui.planning.cut.papers.residual import by_rounding, fullest_first
from moveleira_gui.planning.cut.solution import CutSolution, Outcome, bar_rest
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.lengths import MM, show_length
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.project.nouns import OffcutRule

PAPERS_CAP = 1
MAX_VARIABLES = 6000  # past this, merely loading the model would overrun a short time limit
VARIABLES_OF_A_BAR = 20  # its own variables and constraints weigh as much as so many parts


def by_leftover_model(own_job: Job, options: Options, budget: Budget) -> Outcome:
    """Return a plan for bars by the paper's model 1 or 2, with notes on what it assumed.

    A heuristic makes the starting plan, which is the answer when the model would be too large.
    """
    rule, notes = _settings(own_job, options)
    job = _under(own_job, rule)
    outcome = by_rounding(job, "nova", budget.share(0.3))
    starts = [*outcome.solutions, CutSolution(job, fullest_first(job, budget.share(0.2)))]
    best = min(starts, key=lambda solution: (solution.objective, solution.leftovers))
    if best.missing:
        return Outcome([CutSolution(own_job, best.runs)], outcome.bound)
    stocks = _single_bars(best)
    if len(stocks) * (len(job.parts) + VARIABLES_OF_A_BAR) > MAX_VARIABLES:
        notes.append(_("The order is too large for this model, so this is its starting plan."))
    else:
        best, optimal = _solve(best, stocks, rule, options, budget)
        if not optimal:
            notes.append(_("The time ran out before the solver proved the least scrap."))
    kept = _long_remainders(best, rule)
    if options.method == "leftover-1" and rule.limit is not None and kept > rule.limit:
        note = _(
            "Model 1 found no plan within the cap on offcuts, so it was raised from {a} to {b}."
        )
        notes.append(note.format(a=number(rule.limit), b=number(kept)))
        rule = replace(rule, limit=kept)
    if rule != own_job.offcut_rule:
        note = _(
            "The model counts {scrap} mm of scrap; offcuts: {count}. The plan's figures follow the "
            "material's own offcut rule, and only the offcuts that it keeps go back to the stock."
        )
        scrap = show_length(int(CutSolution(_under(job, rule), best.runs).leftovers[0]))
        count = kept if rule.limit is None else min(kept, rule.limit)
        notes.append(note.format(scrap=scrap, count=number(count)))
    return Outcome([CutSolution(own_job, best.runs)], outcome.bound, notes)


def _settings(job: Job, options: Options) -> tuple[OffcutRule, list[str]]:
    """Return the material's offcut rule, filled in with the paper's choices, and notes on them."""
    rule, notes = job.offcut_rule or OffcutRule(limit=PAPERS_CAP), []
    if not rule.length:
        rule = replace(rule, length=min(job.project.parts[part].length for part in job.parts))
        note = _(
            "As in the paper, an offcut is at least as long as the shortest part: {length} mm."
        )
        notes.append(note.format(length=show_length(rule.length)))
    if options.leftover_objective == "FO4" and rule.limit is not None:
        rule = replace(rule, limit=None)
        notes.append(_("FO4 has no cap on offcuts: it counts them in its objective."))
    return rule, notes


def _under(job: Job, rule: OffcutRule) -> Job:
    material = replace(job.project.materials[job.material], offcut=rule)
    materials = {**job.project.materials, material.id: material}
    return replace(job, project=replace(job.project, materials=materials))


def _long_remainders(solution: CutSolution, rule: OffcutRule) -> int:
    return sum(n for column, n in solution.runs if bar_rest(solution.job, column) >= rule.length)


def _single_bars(start: CutSolution) -> Array:
    """Return the stock of each of the model's bars: of each length, enough for all, plus one."""
    job = start.job
    alone = np.ceil(job.fits @ (job.areas * job.demand) / np.maximum(job.room_areas, 1))
    enough = np.minimum(np.maximum(alone, start.used) + 1, job.fits @ job.demand)
    return np.repeat(np.arange(len(job.stock)), np.minimum(enough, job.held).astype(np.int64))


def _solve(
    start: CutSolution, stocks: Array, rule: OffcutRule, options: Options, budget: Budget
) -> tuple[CutSolution, bool]:
    """Return the best plan, and whether that is proven. Model 1's cap rises until there is one."""
    job, kerf = start.job, start.job.project.saw.kerf
    lengths, bars = job.shapes[:, LENGTH].tolist(), job.rooms[stocks, 0].tolist()
    unit = math.gcd(*lengths, *bars, kerf, rule.length)
    tubes = Tubes(
        lengths=[length // unit for length in lengths],
        demand=job.demand.tolist(),
        bars=[bar // unit for bar in bars],
        kerf=kerf // unit,
        shortest_offcut=(rule.length + kerf) // unit,
        cap=rule.limit,
        alpha=1 / len(bars) if options.alpha is None else options.alpha * MM / unit,
    )
    first_model = options.method == "leftover-1"
    build, loads = build_model_1 if first_model else build_model_2, _loads(start, stocks).tolist()
    needed = _long_remainders(start, rule) if first_model else 0
    while not budget.over:
        model = build(tubes, options.leftover_objective)
        set_plan(model, tubes, loads)
        has_start = tubes.cap is None or tubes.cap >= needed
        to_beat = pyo.value(model.loss) if has_start else math.inf
        seconds = budget.left if has_start else budget.left / 2
        solved = solve(model, options.solver, seconds, stop=lambda: budget.over, start=has_start)
        found = _read(model, job, stocks) if solved.found else None
        if found and pyo.value(model.loss) < to_beat - 1e-6:
            return found, solved.optimal
        if tubes.cap is None or has_start:
            return start, solved.optimal
        tubes = replace(tubes, cap=tubes.cap + 1)
    return start, False


def _loads(solution: CutSolution, stocks: Array) -> Array:
    """Return the solution's pieces on each of the model's bars, as (bars, parts)."""
    loads = np.zeros((len(stocks), len(solution.job.parts)), np.int64)
    following = np.searchsorted(stocks, np.arange(len(solution.job.stock)))
    for column, count in solution.runs:
        loads[following[column.stock] :][:count] = column.counts
        following[column.stock] += count
    return loads


def _read(model: Any, job: Job, stocks: Array) -> CutSolution | None:
    """Return the solved model's plan, or None if tolerances let a piece overhang its bar."""
    loads = np.array([[round(model.x[i, j].value) for i in model.parts] for j in model.bars])
    if (loads @ job.shapes[:, LENGTH] > job.rooms[stocks, 0]).any():
        return None
    columns = [job.bar(s, load) for s, load in zip(stocks.tolist(), loads, strict=True)]
    return CutSolution(job, [(column, 1) for column in columns])
