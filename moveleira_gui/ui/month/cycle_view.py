"""One saw cycle: when it runs, its pattern, and the orders that it serves."""

from __future__ import annotations

from PySide6.QtWidgets import QSpinBox, QWidget

from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import show_moment
from moveleira_gui.reports.sequence import orders_served
from moveleira_gui.shop.plan.schedule import Timetable
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.saw_clock import SawClock
from moveleira_gui.ui.pattern_view import PatternView
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import column, label, row, split


class CycleView(QWidget):
    """A panel that shows one saw cycle, chosen in the spin box `number`, which counts from 1."""

    def __init__(self) -> None:
        super().__init__()
        self.number = QSpinBox(minimum=1)
        self.number.setKeyboardTracking(False)
        self.number.setAccessibleName(_("Cycle"))
        self.when, self.stock = label(), label(role="muted")
        self.pattern, self.served = PatternView(), ResultTable()
        top = row(label(_("Cycle"), "heading", wrap=False), self.number, self.when, grow=self.when)
        below = split((self.pattern, 3), (self.served, 2), vertical=True)
        self.setLayout(column(top, self.stock, below, grow=below))

    def show_cycle(self, project: Project, timetable: Timetable, clock: SawClock) -> None:
        """Show the times, the pattern and the orders of the cycle that `number` holds."""
        index = self.number.value() - 1
        cycle, stock = timetable.cycles[index], project.stock[timetable.cycles[index].pattern.stock]
        start = clock.start_of(timetable.starts[index])
        end = clock.end_of(timetable.finishes[index])
        until = f"{end:%H:%M}" if end.date() == start.date() else show_moment(end)
        self.number.setSuffix(f" / {number(len(timetable.cycles))}")
        self.when.setText(f"{show_moment(start)} – {until}")
        board = project.materials[stock.material].board_name
        names = [board] if cycle.above else [stock.material, stock.id]
        self.stock.setText(" · ".join(dict.fromkeys(names)))
        self.pattern.show_stack(project, cycle.stack)
        self.served.draw(orders_served(project, timetable, index), stretch=1)
