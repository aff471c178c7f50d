"""A sequence: the Gantt chart, the orders, and the cycle that is picked."""

from __future__ import annotations

import math

from PySide6.QtWidgets import QComboBox, QWidget

from moveleira_gui.i18n import _, money, ngettext, number
from moveleira_gui.shop import schedule_words as words
from moveleira_gui.shop.month import MonthPlan
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.saw_clock import SawClock
from moveleira_gui.shop.schedule import ScheduleResult, Timetable
from moveleira_gui.ui.month.cycle_view import CycleView
from moveleira_gui.ui.month.gantt import Gantt
from moveleira_gui.ui.tables.results import Cell, ResultTable, Shown
from moveleira_gui.ui.widgets import Figures, column, label, row, split


class SequenceView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Project, ScheduleResult | MonthPlan] | None = None
        self._rows: list[int] = []  # the order in each row of the table
        self.remarks = label(role="muted")
        self.choice = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choice.setAccessibleName(_("Plan"))
        self.figures, self.gantt = Figures(), Gantt()
        self.orders, self.cycle = ResultTable(), CycleView()
        left = split((self.gantt, 3), (self.orders, 2), vertical=True)
        body = split((left, 2), (self.cycle, 1))
        top = row(self.figures, self.choice, grow=self.figures)
        self.setLayout(column(top, body, self.remarks, grow=body))
        self.choice.activated.connect(self._show_timetable)
        self.gantt.cycle_picked.connect(self._pick_cycle)
        self.orders.row_changed.connect(self._pick_order)
        self.cycle.number.valueChanged.connect(self._show_cycle)

    @property
    def timetable(self) -> Timetable:
        """The one that is chosen, and so printed and exported."""
        assert self._shown
        result = self._shown[1]
        if (
            isinstance(result, ScheduleResult)
            and result.cheapest
            and self.choice.currentIndex() == 1
        ):
            return result.cheapest
        return result.timetable

    def show_result(self, project: Project, result: ScheduleResult | MonthPlan) -> None:
        """A month's plan has its figures and remarks on the page of its days."""
        chosen = self.choice.currentIndex() if self._shown and self._shown[1] is result else 0
        self._shown = project, result
        self.choice.clear()
        for widget in (self.figures, self.remarks):
            widget.setVisible(isinstance(result, ScheduleResult))
        if isinstance(result, ScheduleResult):
            self.remarks.setText(" ".join(words.remarks(project, result)))
            self._offer(_("Best plan"), result.timetable)
            self._offer(_("Cheapest plan"), result.cheapest)
        self.choice.setVisible(self.choice.count() > 1)
        self.choice.setCurrentIndex(chosen)
        self._show_timetable()

    def _offer(self, name: str, plan: Timetable | None) -> None:
        if plan:
            late = len(plan.late_orders)
            orders = ngettext("{count} late order", "{count} late orders", late)
            shown = f"{money(plan.stock_cost)}; {orders.format(count=number(late))}"
            self.choice.addItem(f"{name}: {shown}")

    def _show_timetable(self) -> None:
        assert self._shown
        project, clock, timetable = self._shown[0], self._shown[1].deadlines.clock, self.timetable
        self.figures.show_figures(words.figures(timetable, clock))
        self._rows = timetable.latest_first
        self.orders.fill(
            [_("Order"), _("Product or part"), _("Due"), _("Finish"), _("Lateness")],
            [_order_row(project, timetable, clock, order) for order in self._rows],
            range(len(timetable.late_orders)),
        )
        self.orders.stretch_column(1)
        self.cycle.number.blockSignals(True)
        self.cycle.number.setMaximum(len(timetable.cycles))
        self.cycle.number.blockSignals(False)
        self.gantt.show_timetable(project, timetable, clock)
        self._show_cycle()

    def _pick_cycle(self, cycle: int) -> None:
        self.cycle.number.setValue(cycle + 1)

    def _pick_order(self, place: int) -> None:
        """Show the cycle that finishes it."""
        if (
            place >= 0
            and (last := self.timetable.deliveries[self._rows[place]].last_cycle) is not None
        ):
            self._pick_cycle(last)
            self.gantt.mark(last, self._rows[place])

    def _show_cycle(self) -> None:
        assert self._shown
        self.cycle.show_cycle(self._shown[0], self.timetable, self._shown[1].deadlines.clock)
        self.gantt.mark(self.cycle.number.value() - 1)


def _order_row(project: Project, timetable: Timetable, clock: SawClock, order: int) -> list[Cell]:
    delivery = timetable.deliveries[order]
    due = words.show_moment(words.due_moment(project, clock, order))
    finish = words.show_moment(words.finish_moment(clock, delivery)) or _("Nothing to cut")
    late = words.show_lateness(project, clock, order, delivery) or _("On time")
    return [
        words.order_name(project, order),
        words.order_item(project, order),
        Shown(due, delivery.due) if delivery.due < math.inf else None,
        Shown(finish, delivery.finish),
        Shown(late, delivery.lateness) if delivery.due < math.inf else None,
    ]
