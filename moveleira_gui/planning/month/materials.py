"""What is known of a month's materials, whatever its calendar: their jobs, batches and patterns.

The plan, the free plan that it is compared with, and the trial of a remedy all start from this.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from moveleira_gui.i18n import _
from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.planning.cut.piles import under_the_cap
from moveleira_gui.planning.month.bound import stock_runs_out
from moveleira_gui.planning.month.data import MonthData, Terms
from moveleira_gui.planning.month.days import DayChooser
from moveleira_gui.planning.month.lots import LotCutter
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.starts import Batch, batches_of, lined_up, with_fewest_pieces
from moveleira_gui.planning.requests import check_cycles, horizon_data
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.month import by_period
from moveleira_gui.shop.plan.pins import Pins
from moveleira_gui.shop.project.nouns import EarlierPlan, Project
from moveleira_gui.shop.project.periods import Periods, periods_of
from moveleira_gui.shop.project.supply import supplies


class Materials:
    """Each material's job and batch, with all the stock that will ever come in one heap.

    Building it raises the `NoPlanError` that names the stock, if even that is too little.

    - `data`: the month with that heap, and with neither days nor spare periods.
    - `batches`: each material's whole month, cut as if nothing were due.
    - `waits`: by their indices, the periods for which orders must wait, because the stock is too
      little until a safety stock falls.
    """

    def __init__(
        self,
        project: Project,
        options: Options,
        earlier: EarlierPlan | None,
        budget: Budget,
        notes: list[str],
    ) -> None:
        self.options, self.rng = options, np.random.default_rng(options.seed % 2**63)
        self.waits: Mapping[int, int] = {}
        periods = periods_of(project)
        project, punctual = _with_all_its_stock(project, periods, may_buy=options.buy), None
        self._pins, self._windows = Pins(project), earlier.windows if earlier else {}
        try:
            own = [periods.with_time(periods.of_order(project, o)) for o in project.orders]
            self.data = punctual = self._month(
                project, periods, self._jobs(project, periods, own, budget)
            )
            self.batches: Sequence[Batch] = batches_of(punctual, options, budget)
        except NoPlanError as shortage:
            self._with_the_least_stock(project, punctual, shortage, budget)
            note = _(
                "The stock is too little for both the due dates and the safety stocks, so some "
                "orders wait until a safety stock falls. With more stock they need not."
            )
            if note not in notes:
                notes.append(note)
        self.chooser = DayChooser(self.batches, options.seconds, self.rng.spawn(1)[0])
        self.cutter = LotCutter(options, self.chooser.columns)

    def _jobs(
        self, project: Project, periods: Periods, leaves: Sequence[int], budget: Budget
    ) -> Sequence[Job]:
        """Return a job for each material that is needed, if the orders leave in these periods."""
        wanted = by_period(project, periods, leaves)
        jobs = horizon_data(wanted, keeps_rejections=True, also=self._pins.made).jobs
        check_cycles(jobs)
        jobs = tuple(self._as_before(job) for job in jobs)
        capping = budget.share(PARAMS.capping_share)
        return under_the_cap(jobs, self.options, capping, self._pins.of)[0]

    def _as_before(self, job: Job) -> Job:
        """Return the job with the earlier plan's windows, if they still keep the cap on piles."""
        windows = np.array([np.isin(job.parts, own) for own in self._windows.get(job.material, ())])
        if not len(windows) or not 0 < (cap := job.project.saw.piles or 0) < len(job.parts):
            return job
        openings = (np.diff(windows.astype(np.int64), axis=0, prepend=0) > 0).sum(axis=0)
        pins = (np.isin(job.parts, list(pin.per_sheet)) for pin in self._pins.of(job.material))
        holds_pins = all((windows >= parts).all(axis=1).any() for parts in pins)
        is_valid = (openings == 1).all() and windows.sum(axis=1).max() <= cap and holds_pins
        return job.within(windows) if is_valid else job

    def _month(self, project: Project, periods: Periods, jobs: Sequence[Job]) -> MonthData:
        pins: dict[int, list[PatternRun]] = {}
        for index, job in enumerate(jobs):
            for pattern in self._pins.of(job.material):
                column = replace(job.placed(pattern.stock, pattern.pieces), drawn=pattern.tree)
                job.settle(column)
                pins.setdefault(index, []).append((column, pattern.count))
        return MonthData(project, periods, jobs, len(periods), Terms(pins=pins))

    def _with_the_least_stock(
        self, project: Project, punctual: MonthData | None, shortage: NoPlanError, budget: Budget
    ) -> None:
        """Let orders wait for a safety stock to fall, where the stock is too little otherwise.

        `punctual` is the month that met the `shortage`, or None if a material has no stock at all.
        """
        periods = periods_of(project)
        if periods.is_dated:  # the calendar goes on, and the safety stocks end with their lists
            periods = periods_of(project, len(periods) + 1)
        leaves = [
            min(order.period, len(periods)) - 1 if order.due is None else len(periods) - 1
            for order in project.orders
        ]
        jobs = punctual.jobs if punctual else self._jobs(project, periods, leaves, budget)
        self.data = data = self._month(project, periods, jobs)
        needs, last = Needs(data, data.last), shortage
        if not punctual or (needs.pieces < punctual.totals[1]).any():
            try:
                self.batches = batches_of(data, self.options, budget, needs.pieces)
            except NoPlanError as error:
                last = error
            else:
                fewest = with_fewest_pieces(data, data.home)
                if lined_up(data, fewest, self.batches).is_sound():
                    self.waits = dict(enumerate(data.buckets.period[fewest.buckets].tolist()))
                    return
                last = NoPlanError(str(shortage), proven=False)
        proving = budget.at_least(PARAMS.grace_seconds)
        proving = proving.share(work=PARAMS.bound_share * self.options.seconds)
        is_proven = stock_runs_out(data, needs.pieces if last.proven else None, proving)
        # The first message has the purchases that keep the dates.
        raise NoPlanError(str(shortage if is_proven and shortage.proven else last), is_proven)


def _with_all_its_stock(project: Project, periods: Periods, *, may_buy: bool) -> Project:
    """Return the project as if it held all the stock that can come within its periods."""
    stock = {}
    for code, supply in supplies(project, may_buy=may_buy).items():
        total = supply.total if periods.is_dated else supply.by(periods.closes[-1])
        stock[code] = replace(project.stock[code], quantity=None if total == np.inf else int(total))
    return replace(project, stock=stock)
