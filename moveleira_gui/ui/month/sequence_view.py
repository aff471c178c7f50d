"""A sequence: the Gantt chart, the orders, and the cycle that is picked."""

from __future__ import annotations

from PySide6.QtWidgets import QComboBox, QWidget

from moveleira_gui.i18n import _, money
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.reports.dates import lines_in_brief
from moveleira_gui.shop.plan.dates import planned_lines, worst_first
from moveleira_gui.shop.plan.schedule import Timetable
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.saw_clock import SawClock
from moveleira_gui.ui.month.cycle_view import CycleView
from moveleira_gui.ui.month.gantt import Gantt
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import Figures, column, label, row, split


class SequenceView(QWidget):
    """The page of due dates: a Gantt chart, a table of the orders, and the selected cycle."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Project, SawClock] | None = None
        self._timetables: list[Timetable] = []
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
        """Return the chosen timetable, which is the one that is printed and exported."""
        return self._timetables[self.choice.currentIndex()]

    def show_timetables(
        self,
        project: Project,
        clock: SawClock,
        timetables: list[Timetable],
        remarks: list[str] | None,
    ) -> None:
        """Show the first timetable, which is the best, and offer the second as the cheapest.

        With `remarks` of None, the figures and remarks are hidden: a month's plan shows them on the
        page of its days.
        """
        is_same = self._timetables and self._timetables[0] is timetables[0]
        chosen = self.choice.currentIndex() if is_same else 0
        self._shown, self._timetables = (project, clock), timetables
        for widget in (self.figures, self.remarks):
            widget.setVisible(remarks is not None)
        self.remarks.setText(" ".join(remarks or ()))
        self.choice.clear()
        for name, plan in zip((_("Best plan"), _("Cheapest plan")), timetables, strict=False):
            late = words.late_orders(words.count_late(project, plan))
            self.choice.addItem(f"{name}: {money(plan.stock_cost)}; {late}")
        self.choice.setVisible(self.choice.count() > 1)
        self.choice.setCurrentIndex(chosen)
        self._show_timetable()

    def _show_timetable(self) -> None:
        assert self._shown
        (project, clock), timetable = self._shown, self.timetable
        self.figures.show_figures(words.figures(project, timetable))
        lines = planned_lines(project, timetable)
        self._rows = sorted(range(len(lines)), key=lambda k: worst_first(lines[k].dates))
        self.orders.draw(lines_in_brief(project, [lines[k] for k in self._rows]), stretch=1)
        self.cycle.number.blockSignals(True)
        self.cycle.number.setMaximum(len(timetable.cycles))
        self.cycle.number.blockSignals(False)
        self.gantt.show_timetable(project, timetable, clock)
        self._show_cycle()

    def _pick_cycle(self, cycle: int) -> None:
        self.cycle.number.setValue(cycle + 1)

    def _pick_order(self, place: int) -> None:
        """Show the cycle that finishes the order in this row of the table."""
        if (
            place >= 0
            and (last := self.timetable.completions[self._rows[place]].last_cycle) is not None
        ):
            self._pick_cycle(last)
            self.gantt.mark(last, self._rows[place])

    def _show_cycle(self) -> None:
        assert self._shown
        self.cycle.show_cycle(self._shown[0], self.timetable, self._shown[1])
        self.gantt.mark(self.cycle.number.value() - 1)
