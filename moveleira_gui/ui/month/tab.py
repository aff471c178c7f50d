"""The face of the Plan tab that plans the horizon, and its buttons."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import zip_longest
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QInputDialog

from moveleira_gui.files.notation import tidy
from moveleira_gui.i18n import _, money
from moveleira_gui.reports.captions import mixing_would_save
from moveleira_gui.reports.horizon_words import bound_sentence
from moveleira_gui.shop.errors import InputError, NoPlanError, Problem
from moveleira_gui.shop.options import MONTH_METHODS
from moveleira_gui.shop.plan.horizon import (
    HorizonComparison,
    HorizonResult,
    ShortfallError,
    ordered_by_period,
)
from moveleira_gui.shop.plan.month import MonthPlan, Promise
from moveleira_gui.shop.plan.month_work import Span, breaks_the_cap, busy_days, work_order_for
from moveleira_gui.shop.plan.more_hours import fits_the_calendar, with_overtime
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.deadlines import lacks_saw_times
from moveleira_gui.shop.project.nouns import EarlierPlan, Order, Project
from moveleira_gui.shop.project.periods import following_dues
from moveleira_gui.shop.project.values import DUE
from moveleira_gui.shop.work.open_work import issued_within
from moveleira_gui.ui.dialogs import lay_out
from moveleira_gui.ui.month.comparison import show_comparison
from moveleira_gui.ui.month.forecast import MonthResult
from moveleira_gui.ui.month.lot_trial import LotTrial
from moveleira_gui.ui.month.promise_dialog import PromiseDialog
from moveleira_gui.ui.month.views import Views
from moveleira_gui.ui.plan_view import PlanView
from moveleira_gui.ui.settings_form import SettingsForm
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.solve_bar import SolveBar
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.widgets import Banner, InnerTabs, button, column, label, row, tip
from moveleira_gui.ui.workspace import Workspace

_PLANNING = "moveleira_gui.planning"
_USUAL_MINUTES = 10
_SECONDS_BEFORE_A_PROMISE = 5  # for a plan of the other orders, if the one shown is out of date


class MonthTab(Tab):
    """The tab in which the user plans the month, issues its days, and tries out new orders."""

    solve: Solve[MonthResult]
    comparison: Solve[HorizonComparison]
    promising: Solve[Promise]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.solve = workspace.forecast.solve
        self.comparison = workspace.solve(
            "separate", f"{_PLANNING}.horizon.planner:compare_horizon"
        )
        self.promising = workspace.solve("promise", f"{_PLANNING}.month.promise:promise")
        self._latest: Solve[object] = self.solve  # the last one to run, whose overtime is offered
        self._build_bar()
        self.missing, self.headline = Banner(), Banner()
        self._ask_button = self.missing.add_button(_("Set the saw time…"), self._ask_for_times)
        self._dates_button = self.missing.add_button(
            _("Enter the dates"), lambda: workspace.show_problem(Problem("", "orders", 0, "due"))
        )
        self.remedy_button = self.headline.add_button(
            _("Add this overtime and plan"), self._work_the_overtime
        )
        self.mix_button = self.headline.add_button(_("Mix colours"), self._mix_colours)
        self.views = Views(workspace, self.solve, self.show_patterns, self.issue, self.issue_until)
        self.pages, self.total = InnerTabs(self.views.pages), label(role="figure", wrap=False)
        self.pages.setCornerWidget(self.total)
        self.trial = LotTrial(workspace, self.views.days.board, self.bar.options)
        notes = (self.missing, self.headline)
        # The trial's answer comes last, so that the board does not move under the pointer.
        self.setLayout(column(self.bar, *notes, self.pages, self.trial, grow=self.pages))
        self.solve.result_changed.connect(self._show_result)
        self.comparison.finished.connect(self._show_comparison)
        for solve in (self.solve, self.comparison):
            solve.state_changed.connect(self._show_offers)
        workspace.draft.checked.connect(self._show_missing)
        self.solve.state_changed.connect(self._show_steps)
        for show in (self._show_result, self._show_offers, self._show_missing, self._show_steps):
            show()

    def _build_bar(self) -> None:
        self.bar = bar = SolveBar(self.workspace, self.solve, "plan")
        bar.bound_words = self._bound_words
        bar.requested.connect(self.start)
        bar.watch(self.comparison, self.compare)
        self.keep_button = bar.add_button(_("Keep the plan"), self.keep)
        words = _("Store this plan in the project. Later plans start from it, and move little.")
        self.keep_button.setToolTip(tip(words))
        self.afresh = bar.menu.addAction(_("Plan afresh"), partial(self.start, afresh=True))
        self.promise_button = bar.add_button(_("Can we promise it?"), self.ask_for_a_promise)
        self.compare_button = button(_("Compare with planning separately"), self.compare)
        bar.add_advanced("", self.compare_button)
        bar.advanced.form.addRow(SettingsForm(self.workspace.draft, "horizon", ["loss_rate"]))
        self.overtime_button = bar.failure.add_button(
            _("Add this overtime and plan"), self._add_overtime
        )
        self.buy_button = bar.failure.add_button(
            _("Use mine and buy the rest"), partial(self.start, buy=True)
        )

    def start(self, *, buy: bool = False, afresh: bool = False) -> None:
        """Start planning the month. If the plan that is shown may buy stock, so may the new one."""
        options = replace(self.bar.options(), buy=buy or self._may_buy(), afresh=afresh)
        if project := self._project(MONTH_METHODS[options.method][0]):
            self._latest = self.solve
            self.solve.start(project, options, earlier=None if afresh else self._earlier())

    def keep(self) -> None:
        if self.workspace.planned_tab():
            self.workspace.keep_plan()
            self.workspace.say(_("The plan is kept in the project. Later plans start from it."))

    def compare(self) -> None:
        """Compare planning lots and cutting together with planning them separately.

        The plan that is shown is reused, if it is current and was made with these options.
        """
        if project := self._project("horizon"):
            solve, options = self.solve, replace(self.bar.options(), method="lots")
            is_current = not (solve.stale or solve.running or solve.error)
            known = solve.result if is_current and solve.options == options else None
            self._latest = self.comparison
            self.comparison.clear()
            self.comparison.start(project, replace(options, method="auto"), known=known)

    def ask_for_a_promise(self) -> None:
        if project := self._project("plan"):
            PromiseDialog(self, project, self.promising, self._find_the_day, self._accept).open()

    def show_patterns(self) -> None:
        if work := self.work_order():
            dialog, view = QDialog(self), PlanView()
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.setWindowTitle(work.description)
            lay_out(dialog, column(view, row(None, button(_("Close"), dialog.reject)), grow=view))
            view.show_plans(work.project, work.plans)
            dialog.resize(self.window().size() * 0.92)
            dialog.open()

    def issue(self) -> None:
        """Issue the chosen day or period. One that keeps the cap on piles by day goes by day."""
        if work := self.workspace.work_order(for_the_saw=False):
            span = self.views.days.span
            if work.days and span and not span.is_day and breaks_the_cap(work):
                self._issue(self._works(busy_days([span])))
            else:
                self._issue([work])

    def issue_until(self) -> None:
        if self.workspace.planned_tab():
            self._issue(self._works(self.views.days.unissued_days()))

    def _works(self, days: list[Span]) -> list[WorkOrder]:
        assert self.solve.project is not None
        return [work_order_for(self.solve.project, day) for day in days]

    def _issue(self, works: list[WorkOrder]) -> None:
        try:
            self.workspace.issue_all(works)
        except InputError as error:
            self.workspace.refuse(error)

    def work_order(self) -> WorkOrder | None:
        return self.views.work_order()

    def write_workbook(self, path: Path) -> None:
        self.views.write_workbook(path, self.workspace.as_issued)

    def _bound_words(self) -> str:
        result = self.solve.result
        return bound_sentence(result) if isinstance(result, HorizonResult) else ""

    def _project(self, command: str) -> Project | None:
        """Return the project for this planner, or None after showing the user what it lacks."""
        project = self.workspace.project()
        if project and command == "horizon":
            try:
                ordered_by_period(project := following_dues(project))
            except InputError:
                self.workspace.show_problem(Problem("", "horizon", field="capacity"))
                text = _("This method counts cycles. Enter the most cycles of every period first.")
                self.workspace.refuse(InputError(text))
                return None
        elif (
            project
            and lacks_saw_times(project)
            and (command != "plan" or not project.horizon.capacity)
        ):
            return self.workspace.project() if self._ask_for_times() else None
        return project

    def _is_current(self) -> bool:
        """Return whether a month's plan is shown that is up to date, with none of it issued."""
        plan, ledger = self.solve.result, self.workspace.draft.ledger
        if not isinstance(plan, MonthPlan) or self.solve.stale:
            return False
        return not (
            ledger.entries and issued_within(ledger, plan.code, 0, plan.calendar.closes[-1])
        )

    def _may_buy(self) -> bool:
        """Return whether the plan that is shown may buy stock."""
        plan = self.solve.result
        return isinstance(plan, MonthPlan) and plan.may_buy

    def _earlier(self) -> EarlierPlan | None:
        """Return the last plan, if the next one should start from it.

        There is none if the project keeps a plan, since the planner starts from that. Nor is
        there when nothing has changed, since the user then wants a different plan.
        """
        plan, project = self.solve.result, self.workspace.draft.valid
        if not isinstance(plan, MonthPlan) or (project and project.kept_plan) or self._is_current():
            return None
        return plan.earlier

    def _find_the_day(self, order: Order) -> None:
        self.solve.settle()
        self.solve.refresh()
        plan = self.solve.result if self._is_current() else None
        options = replace(self.bar.options(), method="auto", seconds=_SECONDS_BEFORE_A_PROMISE)
        if project := self.solve.project if plan else self.workspace.project():
            options = replace(options, buy=self._may_buy())
            self.promising.start(project, options, order=order, plan=plan, earlier=self._earlier())

    def _accept(self, promise: Promise, customer: str, reference: str) -> None:
        order, draft = promise.order, self.workspace.draft
        item, finish = draft.ledger.catalogue.base_of(order.item) or (order.item, "")
        new = {"item": item, "quantity": order.quantity, "due": DUE.write(order.due)}
        new |= {"customer": customer, "reference": reference, "finish": finish}
        rows = [*draft.rows("orders"), {key: value for key, value in new.items() if value}]
        draft.change(_("Accept the order"), orders=rows)
        if (now := draft.valid) and len(now.orders) == len(promise.project.orders):
            orders = (*promise.project.orders[:-1], now.orders[-1])
            self.solve.adopt(replace(promise.project, orders=orders), promise.plan)

    def _ask_for_times(self) -> bool:
        question = _("How many minutes does one saw cycle take, with loading and unloading?")
        minutes, given = QInputDialog.getDouble(
            self, _("Saw times"), question, _USUAL_MINUTES, 0.1, 24 * 60, 1
        )
        if given:
            self.workspace.draft.set_setting("saw", "cycle_minutes", minutes)
        return given

    def _show_result(self) -> None:
        shown, result = self.views.show_result(), self.solve.result
        self.headline.tell(*self.views.headline)
        for page in sorted(self.views.pages.values(), key=lambda page: page not in shown):
            self.pages.offer(page, page in shown)
        self.total.setText(f"{_('Total cost')}: {money(result.cost)}" if result else "")
        self.total.adjustSize()

    def _show_missing(self) -> None:
        project = self.workspace.draft.valid
        no_times = project is not None and lacks_saw_times(project)
        no_dates = project is not None and {(o.due, o.period) for o in project.orders} == {
            (None, 1)
        }
        self._ask_button.setVisible(no_times)
        self._dates_button.setVisible(no_dates)
        lines = [_("No saw times are set, and days and due dates need them.")] if no_times else []
        if no_dates:
            lines.append(_("No order has a due date, so all are for the first period."))
        self.missing.tell(" ".join(lines), "warning")

    def _show_steps(self) -> None:
        """Offer to keep the plan, plan afresh, work overtime and mix colours, where each helps."""
        solve, project = self.solve, self.workspace.draft.valid
        plan = solve.result if isinstance(solve.result, MonthPlan) else None
        self.keep_button.setVisible(plan is not None)
        self.keep_button.setEnabled(not self.workspace.is_plan_kept())
        self.afresh.setEnabled(bool(plan or (project and project.kept_plan)) and not solve.running)
        has_remedy = plan is not None and bool(plan.saved) and fits_the_calendar(plan)
        is_settled = not (solve.running or solve.stale)
        self.remedy_button.setVisible(has_remedy and is_settled)
        self.mix_button.setVisible(bool(plan and is_settled and mixing_would_save(plan.by_mixing)))

    def _mix_colours(self) -> None:
        """Turn mixed stacks on and plan again. Only a kept plan holds the orders to their days."""
        draft = self.workspace.draft
        draft.set_setting("saw", "mixed_stacks", True)
        self.start(afresh="kept_plan" not in draft.document)

    def _work_the_overtime(self) -> None:
        plan, draft, options = self.solve.result, self.workspace.draft, self.solve.options
        if isinstance(plan, MonthPlan) and (project := self.workspace.project()):
            draft.replace(with_overtime(draft.document, project, plan), self.remedy_button.text())
            self.start(afresh=bool(options and options.afresh))

    def _show_offers(self) -> None:
        error, options = self._latest.error, self._latest.options
        is_short = isinstance(error, ShortfallError)
        self.overtime_button.setVisible(
            isinstance(error, ShortfallError) and bool(error.capacity or error.minutes)
        )
        may_buy = options is not None and options.method == "auto" and not options.buy
        self.buy_button.setVisible(
            isinstance(error, NoPlanError)
            and not is_short
            and may_buy
            and self._latest is self.solve
        )

    def _add_overtime(self) -> None:
        error, draft = self._latest.error, self.workspace.draft
        if isinstance(error, ShortfallError) and (project := self.workspace.project()):
            both = zip_longest(error.capacity, project.backlog.cycles, fillvalue=0)
            offers = {
                "capacity": [tidy(sum(each)) for each in both],
                "minutes": list(map(tidy, error.minutes)),
            }
            horizon = draft.document["horizon"] | {k: v for k, v in offers.items() if v}
            draft.change(self.overtime_button.text(), horizon=horizon)
            self.start(buy=bool(self.solve.options and self.solve.options.buy))

    def _show_comparison(self) -> None:
        project, comparison = self.comparison.project, self.comparison.result
        if project and comparison and (options := self.comparison.options):
            self.solve.options, self.solve.error = replace(options, method="lots"), None
            self.solve.adopt(project, comparison.best)
            show_comparison(self, project, comparison)
