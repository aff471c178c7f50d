"""A cap on open piles: which parts may share a pattern, so that any plan keeps the cap.

Each part's cut pieces are piled by the saw until its last one is cut, and there is room for only so
many piles. The parts come to the saw in turn, and each takes one of the places for a pile, from the
part that stood there. Those that stand together are a window. A plan whose patterns each keep to
one window can be cut window by window. So the order of the parts is chosen first, by annealing on
the value of the LP that it allows, and the search then knows only windows.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.lp.column_generation import priced, solve_lp
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.sheet.piles import most_piles, order_for_few_piles


class _PartOrder(NamedTuple):
    """The order in which the parts come to the saw, and the place that each one's pile takes."""

    parts: Array  # (parts,): their indices, in the order in which they come
    places: Array  # (parts,): the place that each takes; the first few fill the empty ones

    def windows(self, cap: int) -> Array:
        """Return a mask, (windows, parts), of the parts whose piles are open together."""
        windows, open_parts = np.zeros((len(self.parts) - cap + 1, len(self.parts)), np.bool_), []
        for turn, (part, place) in enumerate(zip(self.parts, self.places, strict=True)):
            if turn < cap:
                open_parts.append(part)
            else:
                open_parts[place] = part
            windows[max(turn - cap + 1, 0), open_parts] = True
        return windows

    def changed(self, cap: int, rng: np.random.Generator) -> "_PartOrder":
        """Return a random neighbour: two parts swapped, a new place, or one part moved."""
        parts, places = self.parts.copy(), self.places.copy()
        (one, other), move = rng.choice(len(parts), 2, replace=False), rng.random()
        if move < 0.4:
            parts[[one, other]] = parts[[other, one]]
        elif move < 0.7:
            places[rng.integers(cap, len(parts))] = rng.integers(cap)
        else:
            turns = np.insert(np.delete(np.arange(len(parts)), one), other, one)
            parts, places = parts[turns], places[turns]
        return _PartOrder(parts, places)


def _parts(job: Job, pins: Sequence[Pattern]) -> dict[str, int]:
    """Return an index for each of the job's parts, and then for those that only pins give.

    The parts of pinned patterns take piles too.
    """
    names = dict.fromkeys([*job.parts, *(part for pin in pins for part in pin.per_sheet)])
    return {part: index for index, part in enumerate(names)}


def _is_capped(job: Job, pins: Sequence[Pattern]) -> bool:
    return 0 < (job.project.saw.piles or 0) < len(_parts(job, pins))


def in_row_order(job: Job, pins: Sequence[Pattern] = ()) -> Job:
    """Return the job with windows that keep the cap, when there is no time to choose them."""
    if not _is_capped(job, pins):
        return job
    return job.within(_order_of(job, pins, pins).windows(job.project.saw.piles or 0))


def under_the_cap(
    jobs: Sequence[Job],
    options: Options,
    budget: Budget,
    pins: Callable[[str], Sequence[Pattern]] = lambda material: (),
) -> tuple[list[Job], list[CutSolution]]:
    """Return the jobs with their windows chosen, and any plans already found within them.

    A short search without the cap comes first. If its plan keeps the cap, it sets the windows.
    """
    capped = [j for j in jobs if _is_capped(j, pins(j.material)) and j.windows is None]
    if not capped:
        return list(jobs), []
    outcomes = search(capped, options, budget.share(PARAMS.uncapped_time))
    chosen, known = {}, []
    for index, (job, outcome) in enumerate(zip(capped, outcomes, strict=True)):
        cap, own = job.project.saw.piles or 0, pins(job.material)
        ordered = {
            each: order_for_few_piles([*own, *(job.pattern(*run) for run in each.runs)])
            for each in outcome.solutions
            if each.objective == outcome.solutions[0].objective
        }
        free = min(ordered, key=lambda each: most_piles(ordered[each]))
        keeps_cap = most_piles(ordered[free]) <= cap
        order = _order_of(job, own, ordered[free] if keeps_cap or not own else own)
        if not keeps_cap and len(job.parts) <= PARAMS.most_ordered_parts:
            order = _best_order(job, own, order, options, budget.share(1 / (len(capped) - index)))
        chosen[job] = within = job.within(order.windows(cap))
        if keeps_cap:
            known.append(CutSolution(within, free.runs))
    return [chosen.get(job, job) for job in jobs], known


def window_of(job: Job, pins: Sequence[Pattern], pattern: Pattern) -> int:
    """Return the index of the first window that holds a pattern, pinned or not."""
    if job.windows is None:
        return 0
    parts = _parts(job, pins)
    return int(job.windows[:, [parts[part] for part in pattern.per_sheet]].all(axis=1).argmax())


def _order_of(job: Job, pins: Sequence[Pattern], patterns: Sequence[Pattern]) -> _PartOrder:
    """Return the order in which these patterns call for the parts.

    Each new part takes the place of the open pile that is finished first.
    """
    cap, index = job.project.saw.piles or 0, _parts(job, pins)
    last = {index[part]: turn for turn, each in enumerate(patterns) for part in each.per_sheet}
    parts = [*last, *(k for k in range(len(index)) if k not in last)]
    last |= {part: len(patterns) + turn for turn, part in enumerate(parts) if part not in last}
    open_parts, places = parts[:cap], list(range(cap))
    for part in parts[cap:]:
        places.append(min(range(cap), key=lambda place: last[open_parts[place]]))
        open_parts[places[-1]] = part
    return _PartOrder(np.array(parts), np.array(places))


def _best_order(
    job: Job, pins: Sequence[Pattern], start: _PartOrder, options: Options, budget: Budget
) -> _PartOrder:
    """Return the better of the orders that two threads find by annealing from `start`."""
    found, most = [(np.inf, start)] * 2, budget.seconds * PARAMS.ordering_work

    def run(thread: int, limit: Budget) -> None:
        rng = np.random.default_rng([options.seed % 2**63, thread])
        with suppress(SimplexError):
            found[thread] = _anneal(job, pins, start, limit.share(work=most), rng)

    side_by_side([lambda own: run(0, own), lambda own: run(1, own)], budget, lambda: None)
    return min(found, key=lambda each: each[0])[1]


def _anneal(
    job: Job, pins: Sequence[Pattern], order: _PartOrder, budget: Budget, rng: np.random.Generator
) -> tuple[float, _PartOrder]:
    """Return the least cost that annealing over the orders of parts finds, and its order.

    An order's cost is the value of the LP over those patterns of a pool that its windows hold.
    """
    cap, master = job.project.saw.piles or 0, Master(job)
    free = solve_lp(master, budget.share(work=0.1 * budget.most_work), (QUICK,))
    master = Master(job)
    master.add(_few_parts(job, free.duals, free.prices, budget, rng))
    holds, index = np.zeros((0, len(job.parts)), np.float32), _parts(job, pins)
    pinned = [[index[part] for part in pin.per_sheet] for pin in pins]

    def value_of(order: _PartOrder, *, pricing: bool = False) -> float:
        nonlocal holds
        new = [column.counts > 0 for column in master.columns[len(holds) :]]
        holds, windows = np.vstack([holds, *new]) if new else holds, order.windows(cap)
        if not all(windows[:, parts].all(axis=1).any() for parts in pinned):
            budget.spend(work.TURN)
            return np.inf
        closed = ~windows.T[: len(job.parts)]
        master.allow((holds @ closed.astype(np.float32) == 0).any(axis=1))
        master.job = job.within(windows)
        return solve_lp(master, budget if pricing else budget.share(work=0), (QUICK,)).value

    value, moves = value_of(order, pricing=True), 0
    best = value, order
    while not budget.over:
        moves, cooled = moves + 1, budget.work / budget.most_work
        hot, cold = PARAMS.ordering_temperatures
        allowed = value + free.value * hot * (cold / hot) ** cooled * rng.exponential()
        if (tried := value_of(other := order.changed(cap, rng))) <= allowed:
            value, order = tried, other
        if moves % PARAMS.moves_per_pricing == 0:
            value = value_of(order, pricing=True)
        best = min(best, (value, order), key=lambda each: each[0])
    return best


def _few_parts(
    job: Job, duals: Array, prices: Array, budget: Budget, rng: np.random.Generator
) -> list[Column]:
    """Return good patterns of small random sets of parts, the best first.

    The fewer parts a pattern has, the more orders of parts allow it.
    """
    cap, found = job.project.saw.piles or 0, dict[tuple[int, bytes], Column]()
    stocks, own = np.flatnonzero(job.held > 0), budget.share(work=0.2 * budget.most_work)
    for _try in range(PARAMS.pile_samples * len(job.parts) if len(stocks) else 0):
        if own.over:
            break
        parts = rng.choice(len(job.parts), rng.integers(min(cap, 2), cap + 1), replace=False)
        limits = np.zeros_like(job.demand)
        limits[parts] = job.demand[parts]
        found |= {c.key: c for c in priced(job, own, rng.choice(stocks), duals, limits, QUICK)}

    def loss(column: Column) -> float:
        return float(prices[column.stock] - column.worth(duals) + 0.01 * len(column.parts))

    return sorted(found.values(), key=loss)[: PARAMS.pile_columns]
