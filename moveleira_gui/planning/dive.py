"""Whole sheets from the LP: fix a pattern, price what is left, and go on.

A dive that can no longer beat the cutoff backs up and tries another pattern, a limited number of
times along any path (limited discrepancy search).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from moveleira_gui.patterns.job import Job
from moveleira_gui.patterns.pricer import Effort
from moveleira_gui.planning.budget import Budget
from moveleira_gui.planning.column_generation import solve_lp
from moveleira_gui.planning.cutting import Cut, Cutting, left_after, repeats
from moveleira_gui.planning.master import Master, Relaxation
from moveleira_gui.planning.sequential import greedy

NOISE = 1e-6


@dataclass(frozen=True)
class _Branch:
    fixed: tuple[Cut, ...]
    refused: frozenset[int]  # columns that a sibling fixed
    detours: int


def dive(
    job: Job,
    master: Master,
    budget: Budget,
    *,
    efforts: Sequence[Effort] = (),
    cutoff: float = math.inf,
    detours: int = 0,
    rng: np.random.Generator | None = None,
) -> Iterator[Cutting]:
    """Plans whose weight is at most the cutoff. With no cutoff there is always one."""
    waiting = [_Branch((), frozenset(), detours)]
    while waiting:
        branch = waiting.pop()
        left = left_after(job, branch.fixed)
        if not left.demand.any() or (budget.over and cutoff == math.inf):
            yield Cutting(job, [*branch.fixed, *greedy(left, budget)])
            continue
        if budget.over:
            break
        master.restrict(left)
        relaxation = solve_lp(master, budget, efforts)
        spent = sum(count * job.weights[column.stock] for column, count in branch.fixed)
        if spent + relaxation.value > cutoff:
            continue
        children = _children(branch, left, master, relaxation, rng)
        if not children and cutoff == math.inf:
            yield Cutting(job, [*branch.fixed, *greedy(left, budget)])
        waiting += reversed(children)
    master.restrict(job)


def whole_sheets(job: Job, master: Master, relaxation: Relaxation, spare: int = 0) -> list[Cut]:
    """The LP's counts rounded down, less `spare` sheets of each, within the demand."""
    cuts: list[Cut] = []
    for index in np.argsort(-relaxation.usage, kind="stable").tolist():
        count = math.floor(relaxation.usage[index] + NOISE) - spare
        if count <= 0:
            break
        if cut := _within(job, master, index, count):
            cuts.append(cut)
            job = left_after(job, [cut])
    return cuts


def _within(job: Job, master: Master, index: int, count: int) -> Cut | None:
    column = job.clipped(master.columns[index], job.demand)
    if not len(column.places) or job.held[column.stock] <= 0:
        return None
    return column, min(count, repeats(column, job.demand), int(job.held[column.stock]))


def _children(
    branch: _Branch,
    left: Job,
    master: Master,
    relaxation: Relaxation,
    rng: np.random.Generator | None,
) -> list[_Branch]:
    usage = relaxation.usage
    # The bulk of a large order needs no search. One sheet of each stays open, for the choice.
    if bulk := whole_sheets(left, master, relaxation, spare=1 + (rng is not None)):
        return [_Branch((*branch.fixed, *bulk), branch.refused, branch.detours)]
    used = np.flatnonzero(usage > NOISE)
    appeal = np.minimum(usage[used], 1) + (rng.uniform(0, 0.3, len(used)) if rng else 0)
    if not rng and usage.max(initial=0) >= 1 - NOISE and not branch.detours:
        whole = whole_sheets(left, master, relaxation)
        return [_Branch((*branch.fixed, *whole), branch.refused, 0)] if whole else []
    children: list[_Branch] = []
    refused = branch.refused
    for index in used[np.argsort(-appeal, kind="stable")].tolist():
        if index not in refused and (cut := _within(left, master, index, 1)):
            children.append(_Branch((*branch.fixed, cut), refused, branch.detours - len(children)))
            refused |= {index}
            if len(children) > branch.detours:
                break
    return children
