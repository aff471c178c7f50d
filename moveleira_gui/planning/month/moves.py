"""One thread's ways to rework part of a plan. What they return may be worse than it."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.search.panels.pool import CAPACITY, Pool
from moveleira_gui.patterns.search.panels.quickener import Quickener
from moveleira_gui.planning.cut.params import PARAMS as CUT
from moveleira_gui.planning.cut.strategies.save_cycles import pool_chance
from moveleira_gui.planning.month.data import MonthData, Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import as_late_as_useful, completed
from moveleira_gui.planning.month.shifting import shifted
from moveleira_gui.planning.month.solution import NEW, BucketRun, MonthSolution
from moveleira_gui.planning.month.swapping import RunSwapper, between
from moveleira_gui.planning.repacking import a_sheet_fewer, repacked_on
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import MONTH_SOLUTION


class Mover:
    def __init__(self, data: MonthData, values: Sequence[Array], rng: np.random.Generator) -> None:
        self._values, self.rng = values, rng
        self._pools: dict[int, Pool] = {}
        self._swaps = [pool_chance(data.whole(job)) for job in range(len(data.jobs))]
        self._data = data

    def pool(self, job: int) -> Pool:
        if job not in self._pools:
            self._pools[job] = Pool(self._data.jobs[job], timed=True)
        return self._pools[job]

    def learn(self, columns: Sequence[Sequence[Column]]) -> None:
        for job, own in enumerate(columns):
            if own:
                allowed = [c for c in own if c.key not in self._data.jobs[job].rejected]
                self.pool(job).add(reversed(allowed[: CAPACITY // 4]))

    def rework(self, plan: MonthSolution, work: float, budget: Budget) -> MonthSolution:
        """Moves for about so much work, each from the best so far."""
        rng, end = self.rng, budget.work + work
        while budget.work < end and not budget.over:
            is_pressed = plan.overtime or plan.lateness > plan.data.unit
            if plan.data.floors_fall and rng.random() < PARAMS.period_chance:
                tried = self._in_another_period(plan, work / 4, budget)
            elif not plan.runs or rng.random() < PARAMS.shift_chance * (1 + bool(is_pressed)):
                heat = between(rng, PARAMS.shift_heat)
                tried = shifted(plan, heat, max(end - budget.work, work / 4), rng, budget)
            else:
                centre = self._centre(plan)
                swaps = self._swaps[centre.job] > 0 and rng.random() > PARAMS.piece_chance
                if swaps or (len(plan.data.jobs[centre.job].parts) < 40 and rng.random() < 0.2):
                    tried = self.swapped(plan, centre, max(end - budget.work, work / 4), budget)
                else:
                    tried = self._repacked(plan, centre, budget)
            budget.spend(3 * MONTH_SOLUTION.of(len(plan.runs)))
            plan = tried if tried.rank <= plan.rank else plan
        return plan

    def _in_another_period(self, plan: MonthSolution, work: float, budget: Budget) -> MonthSolution:
        """Move an order to another period, and cut what the month then needs, more or less.

        A shift keeps the pieces as they are, so it cannot weigh what a falling safety stock saves.
        """
        data, rng, buckets = plan.data, self.rng, plan.needs.buckets.copy()
        movable = np.flatnonzero(data.period[data.first] < data.period[data.last])
        if not len(movable):
            return plan
        order = rng.choice(movable)
        own = np.arange(data.first[order], data.last[order] + 1)
        own = own[(data.takes_orders[own] > 0) & (data.period[own] != data.period[buckets[order]])]
        buckets[order] = rng.choice(own)
        needs = Needs(data, buckets)
        if (needs.pieces == plan.needs.pieces).all():
            return plan
        tried = completed(MonthSolution(data, needs, plan.runs), budget)
        if not tried.is_sound():
            return plan
        return shifted(tried, PARAMS.shift_heat[0], work, rng, budget)

    def _centre(self, plan: MonthSolution) -> BucketRun:
        """Dear materials get more turns, and so do new runs and periods that take overtime."""
        data = plan.data
        prices = np.array([job.costs.max() + data.unit / 10 for job in data.jobs]) ** 0.5
        odds = np.array([prices[run.job] * (1 + 20 * (run.turn == NEW)) for run in plan.runs])
        return plan.runs[self.rng.choice(len(odds), p=odds / odds.sum())]

    def _near(self, plan: MonthSolution, centre: BucketRun, count: int) -> list[BucketRun]:
        """Runs of the centre's material, mostly from its own period."""
        own, period, rng = plan.of(centre.job), plan.data.period, self.rng
        distances = np.abs(period[[run.bucket for run in own]] - period[centre.bucket])
        distances = distances + rng.uniform(0.5, 3) * rng.random(len(own))
        if plan.kept:
            distances += 2 * np.array([run.turn != NEW for run in own])
            count = min(count, sum(run.turn == NEW for run in own) + int(rng.integers(3)))
        distances[own.index(centre)] = -1
        return [own[k] for k in np.argsort(distances)[: max(count, 1)].tolist()]

    def swapped(
        self, plan: MonthSolution, centre: BucketRun, work: float, budget: Budget
    ) -> MonthSolution:
        rng, job = self.rng, centre.job
        loose = self._near(plan, centre, int(rng.integers(*PARAMS.loose_runs)))
        work = min(work, len(loose) * between(rng, PARAMS.work_per_run))
        sheet = plan.data.jobs[job].costs.max() + 3 * plan.data.cycle * plan.data.minute_price
        sheet = float(sheet) or plan.data.unit
        temperatures = between(rng, PARAMS.swap_heat) * sheet, PARAMS.swap_cold * sheet
        swapper = RunSwapper(plan, loose, self.pool(job), self._values[job], rng)
        tried = plan.changed(loose, swapper.cool(work, temperatures, budget))
        return tried if tried.is_sound([job]) else plan

    def _repacked(self, plan: MonthSolution, centre: BucketRun, budget: Budget) -> MonthSolution:
        """Single pieces move between some last stacks, for a sheet fewer or for less saw time."""
        rng, index = self.rng, centre.job
        job, loose = (
            plan.data.jobs[index],
            self._near(plan, centre, int(rng.integers(*PARAMS.piece_runs))),
        )
        is_split = rng.random() < 0.5
        counts = [run.sheets % job.stack or job.stack if is_split else run.sheets for run in loose]
        rests = (
            run._replace(sheets=run.sheets - n, turn=NEW)
            for run, n in zip(loose, counts, strict=True)
        )
        base = plan.changed(loose, rests)
        need = -base.levels(index).min(axis=0).clip(None, 0)
        if not need.any():
            return base
        rest = job.remaining(need, base.left(index))
        slots = [(job.clipped(run.column, need), n) for run, n in zip(loose, counts, strict=True)]
        if job.is_timed and rng.random() < (0.8 if self._swaps[index] else 0.25):
            runs = _quickened(rest, slots, rng, budget)
        else:
            runs = repacked_on(rest, a_sheet_fewer(job, slots), budget, rng, repacking_work(slots))
        if self._swaps[index]:
            self.pool(index).add(column for column, _count in runs)
        tried = base.changed((), as_late_as_useful(base, index, runs))
        return tried if runs and tried.is_sound([index]) else plan


def repacking_work(slots: Sequence[PatternRun]) -> float:
    each, most = PARAMS.repacking
    return min(each * sum(len(column.places) for column, _count in slots) ** 1.5, most)


def _quickened(
    job: Job, slots: list[PatternRun], rng: np.random.Generator, budget: Budget
) -> list[PatternRun]:
    minute_weight, hot = (between(rng, each) for each in CUT.quickening)
    search, work = (
        Quickener(job, slots, rng, minute_weight),
        min(CUT.quickening_work * len(slots) / 8, repacking_work(slots)),
    )
    gains = [search.run(work, each) for each in np.geomspace(hot, CUT.quickened, 4).tolist()]
    budget.spend(search.work)
    return [run for run in search.slots() if len(run[0].places)] if any(gains) else []
