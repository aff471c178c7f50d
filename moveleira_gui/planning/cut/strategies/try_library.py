"""Plans around the factory's own patterns, which win a tie with any other plan.

Each try fixes some sheets of the library's patterns, and plans the rest by a dive. The counts are
first those that were saved. Next they come from an LP in which a library pattern costs (1 -
discount) of its sheet, for growing discounts. After that they are drawn at random.
"""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.dive import dive, whole_sheets
from moveleira_gui.planning.lp.master import Master, homogeneous_columns
from moveleira_gui.planning.lp.sequential import greedy


def try_library(state: SearchState) -> Iterator[float]:
    """Offer plans that use the library's patterns, and yield a priority after each."""
    job, rng = state.job, state.rng
    known = [run for run in job.library.values() if len(job.windows_of(run[0]))]
    if not known:
        return
    state.pool.add(column for column, _count in known)
    for attempt in count():
        if attempt == 0:
            wanted = known
        elif attempt <= len(PARAMS.library_discounts) and len(job.parts) <= PARAMS.most_lp_parts:
            wanted = _by_the_lp(state, known, PARAMS.library_discounts[attempt - 1])
        else:
            some = rng.permutation(len(known))[: rng.integers(1, len(known) + 1)]
            wanted = [(known[k][0], _at_random(job, known[k], rng)) for k in some.tolist()]
        fixed = _within_demand(job, wanted)
        state.offer(CutSolution(job, fixed + _rest(state, job.after(fixed))))
        if attempt >= PARAMS.library_tries and state.proven:
            return
        yield PARAMS.library_priorities[attempt >= PARAMS.library_tries]


def _by_the_lp(
    state: SearchState, known: Sequence[PatternRun], discount: float
) -> list[PatternRun]:
    """Return the whole sheets of library patterns that an LP takes at this discount on them."""
    job = state.job
    master = Master(job, (column for column, _count in known))
    master.discount(discount)
    master.add([*homogeneous_columns(job), *(column for column, _count in state.best.runs)])
    budget = state.budget.share(work=PARAMS.library_share * state.allowance)
    relaxation = solve_lp(master, budget, () if job.is_bar else (QUICK,))
    return [run for run in whole_sheets(job, master, relaxation) if run[0].drawn]


def _at_random(job: Job, run: PatternRun, rng: np.random.Generator) -> int:
    most = run[0].repeats(job.demand)
    return most if rng.random() < 0.5 else int(rng.integers(most + 1))


def _within_demand(job: Job, wanted: Sequence[PatternRun]) -> list[PatternRun]:
    """Return the runs with their counts cut down to the demand and the stock.

    Extra pieces may be cut where they are allowed, but no sheet that gives nothing else.
    """
    fixed, made, held = [], np.zeros_like(job.demand), job.held.copy()
    for column, sheets in wanted:
        useful = int((-((made - job.demand)[column.parts] // column.copies)).max())
        sheets = min(
            sheets, useful, column.repeats(job.demand + job.extra - made), held[column.stock]
        )
        if sheets > 0:
            fixed.append((column, int(sheets)))
            made[column.parts] += sheets * column.copies
            held[column.stock] -= sheets
    return fixed


def _rest(state: SearchState, left: Job) -> list[PatternRun]:
    budget = state.budget.share(work=PARAMS.library_share * state.allowance)
    if not left.demand.any() or len(left.parts) > PARAMS.most_lp_parts:
        return greedy(left, budget)
    master = Master(left, [*homogeneous_columns(left), *(c for c, _count in state.best.runs)])
    return next(dive(left, master, budget, efforts=() if left.is_bar else (QUICK,)))
