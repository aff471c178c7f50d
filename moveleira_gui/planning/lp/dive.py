"""Whole sheets from the LP by diving: fix a pattern, solve the LP for what is left, and go on.

The cutoff is the most that a plan may weigh. A branch fails when the weight of its fixed sheets,
plus the LP's value for the rest, is above it. The dive then backs up and tries another pattern, a
limited number of times. A pattern that led nowhere is not tried again below its siblings. With a
cutoff, the last pieces of bars are searched exactly.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.pricing.pricer import Effort
from moveleira_gui.patterns.search.bars.finish import finish
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.planning.lp.params import PARAMS
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.lp.simplex import NOISE
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget

# A bonus that is added to a pattern's use in the LP, when a dive chooses which one to fix.
Preference = Callable[[Column], float]


@dataclass(frozen=True)
class _Branch:
    fixed: tuple[PatternRun, ...]
    master: Master
    pieces: int  # the pieces that were left when `master` was made
    refused: frozenset[tuple[int, bytes]] = frozenset()  # columns that a sibling fixed
    floor: float = 0.0  # the weight that the LP gave the whole plan one step before
    finish_at: float = math.inf  # the pieces left, for the next try of an exact finish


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
) -> Iterator[list[PatternRun]]:
    """Yield plans whose weight is at most the cutoff. With no cutoff there is always one.

    The dive ends when more than `setbacks` branches have failed. `rng` and `preference` vary which
    pattern is fixed next.
    """
    waiting = [_Branch((), master, int(job.demand.sum()), finish_at=PARAMS.finish_from)]
    while waiting and setbacks >= 0:
        branch = waiting.pop()
        left = job.after(branch.fixed)
        if not left.demand.any() or (budget.over and cutoff == math.inf):
            yield [*branch.fixed, *greedy(left, budget)]
            continue
        if budget.over:
            break
        branch.master.restrict(left)
        spent = sum(count * job.weights[column.stock] for column, count in branch.fixed)
        enough = branch.floor - spent if job.is_bar else 0.0  # panels are priced inexactly
        relaxation = solve_lp(branch.master, budget, efforts, enough)
        if spent + relaxation.value > cutoff:
            setbacks -= 1
            _jump_back(waiting, branch, rng)
            continue
        branch = replace(branch, floor=spent + relaxation.value)
        pieces = int(left.demand.sum())
        if job.is_plain_bar and cutoff < math.inf and pieces <= branch.finish_at:
            gap = cutoff - branch.floor
            end = finish(left, relaxation.duals, relaxation.prices, gap, PARAMS.finish_work)
            budget.spend(end.work)
            if (
                end.runs
                and sum(job.weights[column.stock] for column, _n in end.runs) <= cutoff - spent
            ):
                yield [*branch.fixed, *end.runs]
                continue
            if end.is_ruled_out:
                setbacks -= 1
                _jump_back(waiting, branch, rng)
                continue
            branch = replace(branch, finish_at=PARAMS.finish_again * pieces)
        if cutoff < math.inf and left.demand.sum() < PARAMS.stale_share * branch.pieces:
            waiting.append(_renewed(branch, left, relaxation, budget))
            continue
        steps = _children(branch, left, relaxation, rng, preference)
        children = list(islice(steps, PARAMS.siblings if cutoff < math.inf else 1))
        if not children and cutoff == math.inf:
            yield [*branch.fixed, *greedy(left, budget)]
        waiting += reversed(children)
    master.restrict(job)


def _jump_back(waiting: list[_Branch], failed: _Branch, rng: np.random.Generator | None) -> None:
    """Now and then drop the branches nearest to a failed one, as its mistake mostly is earlier."""
    if rng and rng.random() < PARAMS.jump_chance:
        depth = len(failed.fixed) - 1 - rng.exponential(PARAMS.jump_steps)
        while len(waiting) > 1 and len(waiting[-1].fixed) > depth:
            waiting.pop()


def whole_sheets(
    job: Job, master: Master, relaxation: Relaxation, spare: int = 0
) -> list[PatternRun]:
    """Return the LP's counts rounded down, less `spare` sheets of each, within the demand."""
    runs: list[PatternRun] = []
    for index in np.argsort(-relaxation.usage, kind="stable").tolist():
        count = math.floor(relaxation.usage[index] + NOISE) - spare
        if count <= 0:
            break
        if run := _within(job, master, index, count):
            runs.append(run)
            job = job.after([run])
    return runs


def _within(job: Job, master: Master, index: int, count: int) -> PatternRun | None:
    """Return a run of the master's column, cut down to the job's demand and stock, or None."""
    column = job.clipped(master.columns[index], job.demand)
    if not len(column.places) or job.held[column.stock] <= 0:
        return None
    return column, min(count, column.repeats(job.demand), int(job.held[column.stock]))


def _renewed(branch: _Branch, left: Job, relaxation: Relaxation, budget: Budget) -> _Branch:
    """Return the branch with a new LP, without the patterns whose pieces are already cut."""
    used = zip(branch.master.columns, relaxation.usage.tolist(), strict=False)
    master = Master(left, (c for c, usage in used if usage > NOISE or c.repeats(left.demand)))
    budget.spend(master.work + work.CUT_RENEWAL.of(len(branch.master.columns)))
    return replace(branch, master=master, pieces=int(left.demand.sum()))


def _children(
    branch: _Branch,
    left: Job,
    relaxation: Relaxation,
    rng: np.random.Generator | None,
    preference: Preference | None,
) -> Iterator[_Branch]:
    """Yield the ways to go on from the branch, the most promising first."""
    master, usage = branch.master, relaxation.usage
    # Most of a large order is fixed at once. A sheet of each pattern is left for the search.
    bulk = whole_sheets(left, master, relaxation, spare=1 + (rng is not None))
    if bulk or (not rng and (bulk := whole_sheets(left, master, relaxation))):
        yield replace(branch, fixed=(*branch.fixed, *bulk))
        return
    used = np.flatnonzero(usage > NOISE)
    noise = PARAMS.guided_dive_noise if preference else PARAMS.dive_noise
    appeal = np.minimum(usage[used], 1) + (rng.uniform(0, noise, len(used)) if rng else 0)
    if preference:
        appeal += [preference(master.columns[index]) for index in used.tolist()]
    refused = branch.refused
    for index in used[np.argsort(-appeal, kind="stable")].tolist():
        key = master.columns[index].key
        if key not in refused and (run := _within(left, master, index, 1)):
            yield replace(branch, fixed=(*branch.fixed, run), refused=refused)
            refused |= {key}
