"""Whole sheets from the LP: fix a pattern, price what is left, and go on.

A dive that can no longer beat the cutoff backs up and tries another pattern, a limited number of
times. A pattern that led nowhere is not tried again below its siblings.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from moveleira_gui.patterns.job import BAR, Column, Job
from moveleira_gui.patterns.pricing.pricer import Effort
from moveleira_gui.planning.cut.solution import CutSolution, PatternRun, left_after, repeats
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.runtime.budget import Budget

NOISE = 1e-6
STALE = 0.7  # the share of its pieces that an LP has left when it is renewed
SIBLINGS = 6  # the most patterns tried at one step

Preference = Callable[
    [Column], float
]  # is added to a pattern's share in the LP, to choose among them


@dataclass(frozen=True)
class _Branch:
    fixed: tuple[PatternRun, ...]
    master: Master
    pieces: int  # that were left when that master was made
    refused: frozenset[tuple[int, bytes]] = frozenset()  # columns that a sibling fixed
    floor: float = 0.0  # the weight that the LP gave the whole plan one step before


def dive(
    job: Job,
    master: Master,
    budget: Budget,
    *,
    efforts: Sequence[Effort] = (),
    cutoff: float = math.inf,
    setbacks: int = 0,
    rng: np.random.Generator | None = None,
    preference: Preference | None = None,
) -> Iterator[CutSolution]:
    """Plans whose weight is at most the cutoff. With no cutoff there is always one."""
    waiting = [_Branch((), master, int(job.demand.sum()))]
    while waiting and setbacks >= 0:
        branch = waiting.pop()
        left = left_after(job, branch.fixed)
        if not left.demand.any() or (budget.over and cutoff == math.inf):
            yield CutSolution(job, [*branch.fixed, *greedy(left, budget)])
            continue
        if budget.over:
            break
        branch.master.restrict(left)
        spent = sum(count * job.weights[column.stock] for column, count in branch.fixed)
        enough = branch.floor - spent if job.family == BAR else 0.0  # panels are priced inexactly
        relaxation = solve_lp(branch.master, budget, efforts, enough)
        if spent + relaxation.value > cutoff:
            setbacks -= 1
            continue
        branch = replace(branch, floor=spent + relaxation.value)
        if cutoff < math.inf and left.demand.sum() < STALE * branch.pieces:
            waiting.append(_renewed(branch, left, relaxation, budget))
            continue
        steps = _children(branch, left, relaxation, rng, preference)
        children = list(islice(steps, SIBLINGS if cutoff < math.inf else 1))
        if not children and cutoff == math.inf:
            yield CutSolution(job, [*branch.fixed, *greedy(left, budget)])
        waiting += reversed(children)
    master.restrict(job)


def whole_sheets(
    job: Job, master: Master, relaxation: Relaxation, spare: int = 0
) -> list[PatternRun]:
    """The LP's counts rounded down, less `spare` sheets of each, within the demand."""
    runs: list[PatternRun] = []
    for index in np.argsort(-relaxation.usage, kind="stable").tolist():
        count = math.floor(relaxation.usage[index] + NOISE) - spare
        if count <= 0:
            break
        if run := _within(job, master, index, count):
            runs.append(run)
            job = left_after(job, [run])
    return runs


def _within(job: Job, master: Master, index: int, count: int) -> PatternRun | None:
    column = job.clipped(master.columns[index], job.demand)
    if not len(column.places) or job.held[column.stock] <= 0:
        return None
    return column, min(count, repeats(column, job.demand), int(job.held[column.stock]))


def _renewed(branch: _Branch, left: Job, relaxation: Relaxation, budget: Budget) -> _Branch:
    """With a new LP, rid of the patterns whose pieces are already cut, which only slow it."""
    master = Master(left)
    master.add(
        column
        for column, usage in zip(branch.master.columns, relaxation.usage.tolist(), strict=False)
        if usage > NOISE or (column.counts <= left.demand).all()
    )
    budget.spend(1e-3 + master.work + 3e-6 * len(branch.master.columns))
    return replace(branch, master=master, pieces=int(left.demand.sum()))


def _children(
    branch: _Branch,
    left: Job,
    relaxation: Relaxation,
    rng: np.random.Generator | None,
    preference: Preference | None,
) -> Iterator[_Branch]:
    """The likeliest first."""
    master, usage = branch.master, relaxation.usage
    # The bulk of a large order needs no search. One sheet of each stays open, for the choice.
    bulk = whole_sheets(left, master, relaxation, spare=1 + (rng is not None))
    if bulk or (not rng and (bulk := whole_sheets(left, master, relaxation))):
        yield replace(branch, fixed=(*branch.fixed, *bulk))
        return
    used, noise = np.flatnonzero(usage > NOISE), 0.1 if preference else 0.3
    appeal = np.minimum(usage[used], 1) + (rng.uniform(0, noise, len(used)) if rng else 0)
    if preference:
        appeal += [preference(master.columns[index]) for index in used.tolist()]
    refused = branch.refused
    for index in used[np.argsort(-appeal, kind="stable")].tolist():
        key = master.columns[index].key
        if key not in refused and (run := _within(left, master, index, 1)):
            yield replace(branch, fixed=(*branch.fixed, run), refused=refused)
            refused |= {key}
