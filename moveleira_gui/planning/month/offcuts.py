"""The month's last step: offcuts that one period leaves are cut in later ones, where that saves.

It is a descent with two random moves. One takes a few sheets out of a period, gives their pieces to
offcuts, and repacks the rest on a sheet fewer. The other leaves pieces that are needed only later
in their sheet, to be cut from an offcut then. A move is kept if the plan ranks better and still
leaves every offcut that it cuts. The rack is the offcuts that are left and not yet cut.
"""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.month.moves import repacking_work
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import placed_in
from moveleira_gui.planning.month.runs import NEW, BucketRun
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.repacking import a_sheet_fewer, repacked_on
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import MONTH_SOLUTION
from moveleira_gui.shop.plan.month import PlannedOffcut, offcuts_left
from moveleira_gui.shop.project.nouns import Stock
from moveleira_gui.shop.sheet.pattern import Pattern

OffcutKey = tuple[int, str, int, int]  # the period that leaves it, its material, length and width


def keeps_offcuts(plan: MonthSolution) -> list[int]:
    """Return the materials whose offcuts can be kept for a later period."""
    rules = enumerate(job.offcut_rule for job in plan.data.jobs)
    return [job for job, rule in rules if rule and rule.limit != 0 and len(plan.data.periods) > 1]


class OffcutSearch:
    """The search that cuts a plan's own offcuts again. `best` is its best plan so far.

    Each kind of offcut that is tried becomes a free stock of its material's job.
    """

    def __init__(self, plan: MonthSolution, rng: np.random.Generator) -> None:
        self.best, self._data, self._rng = plan, plan.data, rng
        self._codes: dict[OffcutKey, str] = {}

    def run(self, budget: Budget) -> None:
        """Improve `best` until the budget ends or too many moves in a row fail.

        Runs with emptier sheets are likelier to be tried.
        """
        rng, jobs, in_vain = self._rng, keeps_offcuts(self.best), 0
        while not budget.over:
            runs = [run for job in jobs for run in self.best.loose(job)]
            if in_vain >= PARAMS.offcut_tries * len(runs):
                return
            odds = np.array([(1.01 - self._filled(run)) ** 2 for run in runs])
            centre = runs[rng.choice(len(runs), p=odds / odds.sum())]
            move = self._cut_later if rng.random() < 0.25 else self._spare_a_sheet
            tried, in_vain = move(centre, budget), in_vain + 1
            budget.spend(4 * MONTH_SOLUTION.of(len(runs)))
            if tried and tried.rank < self.best.rank and tried.is_sound([centre.job]):
                tried = tried.settled()
                if tried.rank < self.best.rank and not -self._rack(tried, centre.job):
                    self.best, in_vain = tried, 0

    @property
    def offcuts(self) -> dict[str, PlannedOffcut]:
        """Return the offcuts that the best plan cuts, by their stock codes."""
        taken: Counter[str] = Counter()
        for run in self.best.runs:
            taken[self._data.jobs[run.job].stock[run.column.stock]] += run.sheets
        return {
            code: PlannedOffcut(offcut[0], replace(_stock(code, offcut), quantity=taken[code]))
            for offcut, code in self._codes.items()
            if taken[code]
        }

    def _filled(self, run: BucketRun) -> float:
        """Return the share of a run's sheet that its pieces take."""
        job = self._data.jobs[run.job]
        return run.column.worth(job.areas) / float(job.room_areas[run.column.stock])

    def _spare_a_sheet(self, centre: BucketRun, budget: Budget) -> MonthSolution | None:
        """Try to cut a few sheets' pieces from offcuts, and the rest of them on a sheet fewer."""
        plan, rng, index = self.best, self._rng, centre.job
        period = int(plan.data.buckets.period[centre.bucket])
        others = [
            r
            for r in plan.loose(index)
            if plan.data.buckets.period[r.bucket] == period and r != centre
        ]
        day = plan.data.buckets.day  # sheets of other days hold other lots
        others.sort(
            key=lambda r: (
                abs(day[r.bucket] - day[centre.bucket]),
                self._filled(r) + 0.2 * rng.random(),
            )
        )
        released = [centre, *others[: rng.integers(4)]] if period else []
        fewer = (run._replace(sheets=run.sheets - 1, turn=NEW) for run in released)
        tried = self._on_offcuts(plan.changed(released, fewer), index, budget) if released else None
        if not tried or not (need := -tried.levels(index).min(axis=0).clip(None, 0)).any():
            return tried
        job = self._data.jobs[index]
        slots = a_sheet_fewer(job, [(job.clipped(run.column, need), 1) for run in released])
        runs = repacked_on(job.remaining(need), slots, budget, rng, repacking_work(slots))
        buckets, levels = tried.data.buckets, tried.levels(index)
        within = buckets.opening[period], buckets.closing[period]
        return tried.changed((), placed_in(*within, job, index, levels, runs))

    def _cut_later(self, run: BucketRun, budget: Budget) -> MonthSolution | None:
        """Try to leave a run's pieces for later periods uncut, and cut them from offcuts then."""
        plan, job = self.best, self._data.jobs[run.job]
        close = plan.data.buckets.closing[plan.data.buckets.period[run.bucket]]
        ahead = plan.levels(run.job)[run.bucket : close + 1].min(axis=0) // run.sheets
        smaller = job.clipped(run.column, run.column.counts - ahead)
        base = plan.changed([run], [BucketRun(run.job, smaller, run.sheets, run.bucket)])
        return None if smaller is run.column else self._on_offcuts(base, run.job, budget)

    def _on_offcuts(self, base: MonthSolution, index: int, budget: Budget) -> MonthSolution | None:
        """Return the base with all the missing pieces that the rack can give, or None if none."""
        rack, levels, runs = self._rack(base, index), base.levels(index), list[BucketRun]()
        for period, close in enumerate(base.data.buckets.closing.tolist()):
            missing = (
                -levels[base.data.buckets.opening[period] : close + 1].min(axis=0).clip(None, 0)
            )
            if missing.any() and (held := self._held(index, rack, period)).any():
                job = self._data.jobs[index]
                new = greedy(job.remaining(missing, held), budget)
                runs += placed_in(base.data.buckets.opening[period], close, job, index, levels, new)
                offcut_of = {code: offcut for offcut, code in self._codes.items()}
                for column, count in new:
                    rack[offcut_of[job.stock[column.stock]]] -= count
        return MonthSolution(self._data, base.needs, [*base.runs, *runs]) if runs else None

    def _rack(self, plan: MonthSolution, index: int) -> Counter[OffcutKey]:
        """Count the offcuts that the plan leaves and does not cut; below 0 if it cuts too many."""
        job, rack = self._data.jobs[index], Counter[OffcutKey]()
        offcut_of = {code: offcut for offcut, code in self._codes.items()}
        for period, runs in itertools.groupby(
            plan.of(index), lambda r: plan.data.buckets.period[r.bucket]
        ):
            patterns: list[Pattern] = [job.pattern(run.column, run.sheets) for run in runs]
            rack.update(
                {(int(period), *k): n for k, n in offcuts_left(job.project, patterns).items()}
            )
            for pattern in (pattern for pattern in patterns if pattern.stock in offcut_of):
                rack[offcut_of[pattern.stock]] -= pattern.count
        return rack

    def _held(self, index: int, rack: Counter[OffcutKey], period: int) -> Array:
        """Return the offcuts that a period can cut, as a count for each of the job's stocks.

        They are the largest that earlier periods leave. New kinds are added to the job's stock.
        """
        there = [offcut for offcut in +rack if offcut[0] < period]
        there = sorted(there, key=lambda each: -each[2] * max(each[3], 1))[: PARAMS.rack]
        jobs = list(self._data.jobs)
        for offcut in (offcut for offcut in there if offcut not in self._codes):
            names = (f"R{offcut[0] + 1}.{k}" for k in itertools.count(1))
            known = {*self._data.project.stock, *self._codes.values()}
            code = self._codes[offcut] = next(name for name in names if name not in known)
            jobs[index] = jobs[index].with_stock(_stock(code, offcut))
        self._data = self._data.with_jobs(jobs)
        counts = {self._codes[offcut]: rack[offcut] for offcut in there}
        return np.array([counts.get(code, 0) for code in jobs[index].stock], np.int64)


def _stock(code: str, offcut: OffcutKey) -> Stock:
    return Stock(code, *offcut[1:], cost=0, offcut=True)
