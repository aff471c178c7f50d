"""The moves of the month's search: one thread's ways to rework part of a plan.

This is a large-neighbourhood search. A move frees part of a sound plan, solves that part again, and
returns a sound plan, which may be worse. `Mover.rework` draws the moves, and keeps each result
whose rank is no worse. There are five:

- Shift (`shifting`): stacks and orders of all materials change buckets. The patterns stay.
- Swap (`swapping`): some runs of one material are chosen anew from a pool of whole patterns. It
  suits parts that are wanted many times.
- Repack: single pieces move between a few runs of one material, to save a sheet or saw time. It
  suits parts that are wanted a few times.
- Restack (`restacking`): runs of a board's colours become mixed stacks, where the saw allows that.
  Swaps and repacks leave such stacks alone.
- Change of period: one order moves, and the pieces to cut change with it. It is drawn only where a
  safety stock falls.

A swap or a repack starts from one run drawn at random, the centre, and releases runs near it. The
base is the plan without the released runs.
"""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.search.panels.pool import CAPACITY, Pool
from moveleira_gui.patterns.search.panels.quickener import Quickener
from moveleira_gui.planning.cut.params import PARAMS as CUT
from moveleira_gui.planning.cut.strategies.save_cycles import pool_chance
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import as_late_as_useful, completed
from moveleira_gui.planning.month.restacking import Restacking
from moveleira_gui.planning.month.runs import NEW, BucketRun
from moveleira_gui.planning.month.shifting import shifted
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.month.swapping import RunSwapper, log_uniform
from moveleira_gui.planning.repacking import a_sheet_fewer, repacked_on
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import MONTH_SOLUTION
from moveleira_gui.shop.project.periods import GRACE


class Mover:
    """One thread's maker of moves, with its own random numbers and its own pools of patterns.

    `values` has an array (its parts,) for each material: the money that a piece is worth.
    """

    def __init__(self, data: MonthData, values: Sequence[Array], rng: np.random.Generator) -> None:
        self._values, self.rng = values, rng
        self._pools: dict[int, Pool] = {}
        self._efforts = np.ones(len(data.jobs))  # factors on the work of each material's swaps
        self._pool_chances = [pool_chance(data.whole(job)) for job in range(len(data.jobs))]
        self._data, self._restackings = data, dict[int, Restacking]()
        for colours in sorted(set(data.boards.values())) if data.project.saw.mixed_stacks else ():
            self._restackings |= dict.fromkeys(colours, Restacking(data, colours, values, rng))

    def pool(self, job: int) -> Pool:
        """Return a material's pool of patterns, which is made at its first use."""
        if job not in self._pools:
            self._pools[job] = Pool(self._data.jobs[job], timed=True)
        return self._pools[job]

    def learn(self, columns: Sequence[Sequence[Column]]) -> None:
        """Add the first of each material's patterns to its pool, except those that are rejected."""
        for job, own in enumerate(columns):
            if own:
                allowed = [c for c in own if c.key not in self._data.jobs[job].rejected]
                self.pool(job).add(reversed(allowed[: CAPACITY // 4]))
                if job in self._restackings:
                    self._restackings[job].learn(job, allowed[: CAPACITY // 20])

    def rework(self, plan: MonthSolution, work: float, budget: Budget) -> MonthSolution:
        """Make random moves for about `work` nominal seconds, and return the best plan met.

        Each move starts from the best so far, and a result of equal rank replaces it.
        """
        rng, end = self.rng, budget.work + work
        while budget.work < end and not budget.over:
            # Once a plan by day keeps its days and firm dates, a shift has little left to move.
            has_its_days = plan.data.by_day and not any(plan.rank[:3])
            shift_chance = PARAMS.shift_chances[has_its_days] * (1 + plan.is_pressed)
            if plan.data.floors_fall and rng.random() < PARAMS.period_chance:
                tried = self._in_another_period(plan, work / 4, budget)
            elif all(run.is_pinned for run in plan.runs) or rng.random() < shift_chance:
                own = work * PARAMS.day_shift if has_its_days else max(end - budget.work, work / 4)
                tried = shifted(plan, log_uniform(rng, PARAMS.shift_hot), own, rng, budget)
            else:
                centre = self._centre(plan)
                tried = self._around(plan, centre, max(end - budget.work, work / 4), budget)
            budget.spend(3 * MONTH_SOLUTION.of(len(plan.runs)))
            plan = tried if tried.rank <= plan.rank else plan
        return plan

    def _around(
        self, plan: MonthSolution, centre: BucketRun, work: float, budget: Budget
    ) -> MonthSolution:
        """Return the plan after a restack, a swap or a repack around one run."""
        rng, may_mix = self.rng, centre.job in plan.data.colours
        if may_mix and (centre in plan.mixed or rng.random() < PARAMS.restack_chance):
            if rng.random() < PARAMS.guest_chance:
                return self._as_a_guest(plan, centre, work, budget)
            return self._restackings[centre.job].restacked(plan, centre, budget)
        swaps = self._pool_chances[centre.job] > 0 and rng.random() > PARAMS.repack_chance
        if swaps or (len(plan.data.jobs[centre.job].parts) < 40 and rng.random() < 0.2):
            return self.swapped(plan, centre, work, budget)
        return self._repacked(plan, centre, budget)

    def _as_a_guest(
        self, plan: MonthSolution, centre: BucketRun, work: float, budget: Budget
    ) -> MonthSolution:
        """Lay the centre's sheets on another stack, and mend its colour's pieces by a swap."""
        if not (guest := self._restackings[centre.job].guest(plan, centre)):
            return plan
        tried = plan.changed([centre], [guest])
        if alone := [run for run in tried.loose(centre.job) if run not in tried.mixed]:
            nearest = min(alone, key=lambda run: abs(run.bucket - guest.bucket))
            tried = self.swapped(tried, nearest, work, budget)
        return tried if tried.is_sound([centre.job]) else plan

    def _in_another_period(self, plan: MonthSolution, work: float, budget: Budget) -> MonthSolution:
        """Move an order to another period, and cut what the month then needs, more or less.

        A shift keeps the pieces as they are, so it cannot weigh what a falling safety stock saves.
        """
        data, rng, buckets = plan.data, self.rng, plan.needs.buckets.copy()
        movable = np.flatnonzero(data.buckets.period[data.first] < data.buckets.period[data.last])
        if not len(movable):
            return plan
        order = rng.choice(movable)
        own = np.arange(data.first[order], data.last[order] + 1)
        own = own[
            (data.buckets.takes_orders[own] > 0)
            & (data.buckets.period[own] != data.buckets.period[buckets[order]])
        ]
        buckets[order] = rng.choice(own)
        needs = Needs(data, buckets)
        if (needs.pieces == plan.needs.pieces).all():
            return plan
        tried = completed(MonthSolution(data, needs, plan.runs), budget)
        if not tried.is_sound():
            return plan
        return shifted(tried, PARAMS.shift_hot[0], work, rng, budget)

    def _centre(self, plan: MonthSolution) -> BucketRun:
        """Draw the run around which a move works.

        Dear materials are likelier, and so are runs that were not kept from the earlier plan, and
        those of a day or a period that takes overtime.
        """
        data = plan.data
        prices = np.array([job.costs.max() + data.unit / 10 for job in data.jobs]) ** 0.5
        odds = np.array([prices[run.job] * (1 + 20 * (run.turn == NEW)) for run in plan.runs])
        odds *= [not run.is_pinned for run in plan.runs]
        if plan.overtime:
            day = data.buckets.day
            overrun = day[plan.ends > data.buckets.limit + GRACE]
            odds *= 1 + 10 * np.isin(day[[run.bucket for run in plan.runs]], overrun)
        return plan.runs[self.rng.choice(len(odds), p=odds / odds.sum())]

    def _near(self, plan: MonthSolution, centre: BucketRun, count: int) -> list[BucketRun]:
        """Return up to `count` runs of the centre's material, the centre first.

        They come mostly from its own period or days, and few were kept from the earlier plan.
        """
        own = [run for run in plan.loose(centre.job) if run not in plan.mixed]
        day, rng = plan.data.buckets.day, self.rng
        distances = np.abs(day[[run.bucket for run in own]] - day[centre.bucket])
        if plan.data.by_day and plan.data.lot_days is None:
            distances = distances / 5
        distances = distances + rng.uniform(0.5, 3) * rng.random(len(own))
        if plan.kept:
            distances += 2 * np.array([run.turn != NEW for run in own])
            count = min(count, sum(run.turn == NEW for run in own) + int(rng.integers(3)))
        distances[own.index(centre)] = -1
        return [own[k] for k in np.argsort(distances)[: max(count, 1)].tolist()]

    def swapped(
        self, plan: MonthSolution, centre: BucketRun, work: float, budget: Budget
    ) -> MonthSolution:
        """Return the plan with the runs near the centre chosen anew from the pool.

        It spends about `work` nominal seconds at most, and returns the plan itself if the result is
        not sound.
        """
        rng, job = self.rng, centre.job
        released = self._near(plan, centre, int(rng.integers(*PARAMS.swapped_runs)))
        each = self._efforts[job] * log_uniform(rng, PARAMS.work_per_run)
        work = min(work, len(released) * each)
        sheet = plan.data.jobs[job].costs.max() + 3 * plan.data.cycle * plan.data.minute_price
        sheet = float(sheet) or plan.data.unit
        temperatures = log_uniform(rng, PARAMS.swap_hot) * sheet, PARAMS.swap_cold * sheet
        swapper = RunSwapper(plan, released, self.pool(job), self._values[job], rng)
        tried = plan.changed(released, swapper.cool(work, temperatures, budget))
        tried = tried if tried.is_sound([job]) else plan
        effort = self._efforts[job] * PARAMS.effort_steps[not tried.gains_on(plan.rank)]
        self._efforts[job] = np.clip(effort, 1, PARAMS.most_effort)
        return tried

    def _repacked(self, plan: MonthSolution, centre: BucketRun, budget: Budget) -> MonthSolution:
        """Return the plan with the pieces of some runs near the centre laid out anew.

        Either the whole runs are released, or only their last stacks. The aim is a sheet fewer or
        less saw time. If that fails, the plan itself is returned.
        """
        rng, index = self.rng, centre.job
        job, released = (
            plan.data.jobs[index],
            self._near(plan, centre, int(rng.integers(*PARAMS.repacked_runs))),
        )
        is_split = rng.random() < 0.5
        counts = [
            run.sheets % job.stack or job.stack if is_split else run.sheets for run in released
        ]
        rests = (
            run._replace(sheets=run.sheets - n, turn=NEW)
            for run, n in zip(released, counts, strict=True)
        )
        base = plan.changed(released, rests)
        need = -base.levels(index).min(axis=0).clip(None, 0)
        if not need.any():
            return base
        rest = job.remaining(need, base.left(index))
        slots = [
            (job.clipped(run.column, need), n) for run, n in zip(released, counts, strict=True)
        ]
        if job.is_timed and rng.random() < (0.8 if self._pool_chances[index] else 0.25):
            runs = _quickened(rest, slots, rng, budget)
        else:
            runs = repacked_on(rest, a_sheet_fewer(job, slots), budget, rng, repacking_work(slots))
        if self._pool_chances[index]:
            self.pool(index).add(column for column, _count in runs)
        tried = base.changed((), as_late_as_useful(base, index, runs))
        return tried if runs and tried.is_sound([index]) else plan


def repacking_work(slots: Sequence[PatternRun]) -> float:
    """Return the nominal seconds to spend on repacking these runs, by their patterns' pieces."""
    each, most = PARAMS.repacking
    return min(each * sum(len(column.places) for column, _count in slots) ** 1.5, most)


def _quickened(
    job: Job, slots: list[PatternRun], rng: np.random.Generator, budget: Budget
) -> list[PatternRun]:
    """Return runs that give the job's demand in less saw time, or none if annealing finds none."""
    search = Quickener(job, slots, rng, log_uniform(rng, CUT.quickening_minute_weights))
    hot, cold = log_uniform(rng, CUT.quickening_first_temperatures), CUT.quickening_last_temperature
    work = min(PARAMS.quickening_work * len(slots), repacking_work(slots))
    gains = [search.run(work, each) for each in np.geomspace(hot, cold, 4).tolist()]
    budget.spend(search.work)
    return [run for run in search.slots() if len(run[0].places)] if any(gains) else []
