"""The search for one board's mixed stacks, from plans that cut each colour alone.

Two threads make attempts. Most take a solution, perhaps a few more sheets, and anneal its stacks.
Others build a new one from mixed stacks down.
The threads share the solutions that no other beats in both cost and minutes. At the end a Pyomo
model chooses sheets, cycles and set-ups afresh, among the patterns of the best attempts.
"""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.cut.mixing.choosing import chosen_by_model
from moveleira_gui.planning.cut.mixing.params import PARAMS, Range
from moveleira_gui.planning.cut.mixing.restacker import BoardPool, Restacker
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.cut.mixing.stacks_first import stacks_first
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.mailbox import Mailbox, new_mailboxes
from moveleira_gui.planning.runtime.patience import Patience
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.shop.dominance import undominated
from moveleira_gui.shop.options import Options

_STEP = 0.02  # the work between two looks at the clock


def mix(
    starts: Sequence[MixedSolution],
    options: Options,
    budget: Budget,
    watch: Callable[[list[MixedSolution]], None] = lambda solutions: None,
    *,
    same_stock: bool = False,
) -> list[MixedSolution]:
    """Return a board's solutions, from the cheapest to the quickest. None is worse than a start.

    With `same_stock`, none costs more than the first start, and no model is solved. `watch` is
    called often, from this thread, with the solutions so far.
    """
    threads = [_Thread(mailbox, starts, options, same_stock) for mailbox in new_mailboxes()]

    def found() -> list[MixedSolution]:
        return _front(solution for thread in threads for solution in thread.front)

    annealing = budget if same_stock else budget.share(1 - PARAMS.model_time)
    side_by_side([thread.run for thread in threads], annealing, lambda: watch(found()))
    solutions = found()
    if not same_stock:
        tried = sorted((s for t in threads for s in t.tried), key=lambda s: (s.cost, s.minutes))
        solutions = _front([*solutions, *chosen_by_model(solutions[0], tried, options, budget)])
    return _front(solution.without_spares() for solution in solutions)


def _front(solutions: Iterable[MixedSolution]) -> list[MixedSolution]:
    return undominated(solutions, lambda s: (s.cost, s.minutes), lambda s: (s.cycles, s.made.sum()))


def restacked(
    start: MixedSolution,
    loose: Collection[int],
    pool: BoardPool,
    sheets: tuple[Array, Array],
    worths: tuple[Array, Array],
    rng: np.random.Generator,
    budget: Budget,
) -> MixedSolution:
    """Anneal some of a solution's stacks once, and return the best solution that is met.

    `sheets` has further sheets that may be cut, and their prices, as `Restacker` takes them.
    `worths` has two measures of a piece's worth in sheets: by its area, and by an LP's duals.
    """
    cycle, share = start.minutes / start.cycles, _between(rng, PARAMS.dual_share)
    values = (1 - share) * worths[0] + share * worths[1]
    values *= cycle * _between(rng, PARAMS.sheet_worth)
    search = Restacker(start, loose, pool, rng, *sheets, values)
    hot = _between(rng, PARAMS.first_temperature)
    effort = _between(rng, PARAMS.work_a_slot) * len(loose)
    steps = max(math.ceil(effort / _STEP), 5)
    for temperature in np.geomspace(hot, PARAMS.last_temperature, steps).tolist():
        search.run(effort / steps, temperature * cycle)
        budget.spend(search.work)
        search.work = 0.0
        if budget.over:
            break
    budget.spend(work.OFFER.of(len(start.stacks)))
    return search.best()


def _between(rng: np.random.Generator, ends: Range) -> float:
    return math.exp(rng.uniform(*np.log(ends)))


class _Thread:
    """One of the search's two threads, with its own pool and the best solutions that it knows."""

    def __init__(
        self, mailbox: Mailbox, starts: Sequence[MixedSolution], options: Options, same_stock: bool
    ) -> None:
        self._mailbox, self._board, self._same_stock = mailbox, starts[0].board, same_stock
        self._rng = np.random.default_rng([options.seed % 2**63, mailbox.index])
        self._pool = BoardPool(self._board)
        self._pool.add(self._board.library)
        self._pool.add(column for start in starts for column, _sheets in start.stacks)
        job = self._board.job
        # Two measures of a piece's worth in sheets, each (colours, blanks).
        self._areas = np.tile(job.areas / job.room_areas.max(), (len(self._board.jobs), 1))
        self._duals = self._areas.copy()
        self._most_cost = starts[0].cost if same_stock else math.inf
        # A plan that is built afresh would leave the offcuts that the user asked to use up.
        self._building = 0.0 if options.use_offcuts else np.interp(len(job.parts), *PARAMS.building)
        self.front = _front(starts)
        self.tried: list[MixedSolution] = []  # the results of the attempts

    def run(self, budget: Budget) -> None:
        """Make attempts until the budget is over, or they have long gained nothing."""
        budget.on_spend, patience = self._mailbox.advance, Patience(budget)
        try:
            self._value_blanks(budget)
            while not budget.over and patience.lasts(work=PARAMS.patience * self._board.size):
                before, found = self.front, self._attempt(budget, is_first=not self.tried)
                own = [found] if found.is_valid and found.cost <= self._most_cost else []
                self.tried += own
                if found not in _front([*before, *own]) or not found.keeps_the_cap:
                    own = []
                self.front = _front([*before, *own, *(s for _key, s in self._mailbox.read())])
                if found in self.front:
                    self._mailbox.post(None, found)
                    self._pool.add(column for column, _sheets in found.stacks)
                figures = [[(s.cost, s.minutes) for s in each] for each in (before, self.front)]
                patience.note(gained=figures[0] != figures[1])
        finally:
            self._mailbox.close()

    def _value_blanks(self, budget: Budget) -> None:
        """Solve each colour's LP, for its blanks' worth in sheets and for its tight patterns."""
        board, job = self._board, self._board.job
        for colour, own in enumerate(board.jobs):
            master = Master(own)
            with suppress(SimplexError):
                lp = solve_lp(master, budget.share(work=PARAMS.lp_work), [QUICK])
                self._pool.add(board.of_blanks(colour, column) for column in master.columns)
                if not lp.is_short and lp.duals.any():
                    sheets = own.areas @ own.demand / job.room_areas.max()
                    worths = lp.duals * sheets / (lp.duals @ own.demand)
                    self._duals[colour, board.blank_of[colour]] = worths

    def _attempt(self, budget: Budget, *, is_first: bool) -> MixedSolution:
        """Build a plan from its stacks down or, more often, anneal one of those known."""
        if self._rng.random() < self._building * (PARAMS.first_building if is_first else 1):
            return stacks_first(self.front[0], self._rng, budget)
        start, more, prices = self._aim()
        loose, worths = self._loosened(start), (self._areas, self._duals)
        return restacked(start, loose, self._pool, (more, prices), worths, self._rng, budget)

    def _aim(self) -> tuple[MixedSolution, Array, Array]:
        """Return a solution to start from, further sheets that it may cut, and their prices.

        Most attempts keep to the least stock. The others trade sheets for minutes, at the saw's
        cost per hour or at a random rate.
        """
        board, rng, cheapest = self._board, self._rng, self.front[0]
        more, shares = np.zeros_like(board.held), board.prices / (board.prices.max() or 1)
        if self._same_stock or rng.random() < PARAMS.least_stock_chance:
            start = self.front[-1] if self._same_stock else cheapest
            return start, more, PARAMS.free_price * shares
        sheet = _between(rng, PARAMS.sheet_prices) * cheapest.minutes / cheapest.cycles
        if (hour := board.job.project.saw.hour_cost) and rng.random() < PARAMS.hour_cost_chance:
            sheet = 60 * board.prices.max() / hour
        rate = sheet / (board.prices.max() or 1)
        start = min(self.front, key=lambda each: each.minutes + rate * each.cost)
        can_grow = np.argwhere((start.taken > 0) & ~board.job.old)
        for colour, size in rng.permutation(can_grow)[: rng.integers(len(board.jobs) + 1)].tolist():
            more[colour, size] = start.taken[colour, size] < board.held[colour, size]
        return start, more, sheet * shares + PARAMS.free_price

    def _loosened(self, start: MixedSolution) -> set[int]:
        """Return the stacks that an attempt may change: of many, mostly the slow ones."""
        job, stacks = self._board.job, start.stacks
        odds = np.array([job.minutes((column, own.sum())) / own.sum() for column, own in stacks])
        count = min(round(_between(self._rng, PARAMS.loose_slots)), len(stacks))
        return set(self._rng.choice(len(stacks), count, False, odds / odds.sum()).tolist())
