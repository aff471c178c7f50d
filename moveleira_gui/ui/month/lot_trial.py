"""Trying a lot on another day, and keeping that plan or leaving it."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.reports.board import Lot
from moveleira_gui.reports.month_words import moved
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.month import LotMove
from moveleira_gui.shop.plan.month_work import period_spans
from moveleira_gui.shop.plan.work_order import show_day
from moveleira_gui.ui.month.board import DayBoard
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.widgets import Banner
from moveleira_gui.ui.workspace import Workspace


class LotTrial(Banner):
    """A banner that says what a moved lot costs and who becomes late. The user may keep it."""

    def __init__(
        self, workspace: Workspace, board: DayBoard, options: Callable[[], Options]
    ) -> None:
        super().__init__()
        self._workspace, self._board, self._options = workspace, board, options
        self.solve: Solve[LotMove] = workspace.solve(
            "move", "moveleira_gui.planning.month.moving:move_lot"
        )
        self.keep_button = self.add_button(_("Keep it on that day"), self._keep)
        self.leave_button = self.add_button(_("Leave it as it was"), self._leave)
        board.lot_moved.connect(self._try)
        self.solve.state_changed.connect(self._show)
        for signal in (workspace.draft.changed, workspace.forecast.solve.result_changed):
            signal.connect(self._leave)

    def _try(self, lot: Lot, day: datetime.date) -> None:
        forecast, target = self._workspace.forecast, self._board.target
        forecast.solve.settle()
        forecast.solve.refresh()
        self.solve.clear()
        self._board.target, plan = target, forecast.plan
        is_begun = bool(plan and any(map(forecast.work_orders_in, period_spans(plan))))
        project = self._workspace.draft.valid if is_begun else forecast.solve.project
        if plan and project and lot.line in (order.line for order in project.orders):
            facts = {"line": lot.line, "day": day, "plan": plan, "is_begun": is_begun}
            self.solve.start(project, self._options(), None, **facts)
            self.tell(_("Trying it on {day}…").format(day=show_day(day)))
        else:
            self.tell(
                _("The project has changed since this plan was made. Plan again first."), "error"
            )

    def _show(self) -> None:
        move, error = self.solve.result, self.solve.error
        self.keep_button.setVisible(move is not None)
        if move:
            is_later = {*move.plan.late_orders} - {*move.before.late_orders}
            self.tell(moved(move), "warning" if is_later else "info")
        elif not self.solve.running:
            self.tell(str(error or ""), "error")

    def _keep(self) -> None:
        """Fix the line to its day and keep the plan that has it there, as one step to undo."""
        draft, move = self._workspace.draft, self.solve.result
        assert move
        order, text = move.project.orders[move.order], _("Move a lot")
        draft.undo_stack.beginMacro(text)
        draft.set_orders([order.line], "cut_on", str(order.cut_on), text)
        self._workspace.forecast.solve.adopt(replace(move.project, kept_plan=None), move.plan)
        self._workspace.keep_plan()
        draft.undo_stack.endMacro()

    def _leave(self) -> None:
        if not self.isHidden():
            self._board.target = None
            self._board.update()
            self.solve.clear()
