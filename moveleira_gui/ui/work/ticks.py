"""A work order's patterns and their cycles, each with a box to tick once it has been cut."""

from __future__ import annotations

import datetime

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import load_words, show_moment, stacks_in_words
from moveleira_gui.shop.work.entry import JournalEntry

_STATES = Qt.CheckState


class Ticks(QTreeWidget):
    """A tree of a work order's patterns and cycles, each with a box to tick once it is cut.

    A pattern's cycles are listed only when it is expanded, since there may be thousands.
    """

    ticked = Signal(list, bool)  # cycles, and whether they are now cut
    run_changed = Signal(int)  # from 0

    def __init__(self) -> None:
        super().__init__()
        self._entry: JournalEntry | None = None
        self.setAccessibleName(_("Cycles"))
        self.setHeaderLabels([_("Cut"), _("Material"), _("Quantity"), _("Cycles cut")])
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.itemChanged.connect(self._tell)
        self.itemExpanded.connect(self._list_cycles)
        self.currentItemChanged.connect(self._tell_run)

    def show_entry(self, entry: JournalEntry | None) -> None:
        """Show a work order's ticks. A different work order opens on its first uncut pattern."""
        is_new = not (entry and self._entry and entry.code == self._entry.code)
        self._entry = entry
        with QSignalBlocker(self):
            if is_new:
                self._list_runs()
            for index in range(self.topLevelItemCount()):
                self._mark(index)
        if is_new and entry and entry.set_ups:
            waiting = (k for k, set_up in enumerate(entry.set_ups) if entry.out(set_up))
            self.setCurrentItem(self.run_item(next(waiting, 0)))

    def run_item(self, index: int) -> QTreeWidgetItem:
        item = self.topLevelItem(index)
        assert item is not None
        return item

    def _list_runs(self) -> None:
        self.clear()
        if not self._entry:
            return
        for run in self._entry.work.runs:
            title = _("Pattern {number}").format(number=run.number)
            stacks = stacks_in_words(self._entry.work.project, run)
            item = QTreeWidgetItem(self, [title, run.material, stacks])
            if len(run.stacks) > 1:
                item.setChildIndicatorPolicy(item.ChildIndicatorPolicy.ShowIndicator)

    def _list_cycles(self, item: QTreeWidgetItem) -> None:
        if self._entry and not item.childCount():
            index = self.indexOfTopLevelItem(item)
            work, cycles = self._entry.work, self._entry.set_ups[index].cycles
            run = work.runs[index]
            with QSignalBlocker(self):
                for cycle, loaded in zip(cycles, run.set_up.timed(0), strict=True):
                    title = _("Cycle {number}").format(number=number(cycle))
                    QTreeWidgetItem(item, [title, "", load_words(work.project, run, loaded.stack)])
                self._mark(index)

    def _mark(self, index: int) -> None:
        assert self._entry
        item, cycles, cut = self.run_item(index), self._entry.set_ups[index].cycles, self._entry.cut
        count = sum(cycle in cut for cycle in cycles)
        some = _STATES.PartiallyChecked if count else _STATES.Unchecked
        item.setCheckState(0, _STATES.Checked if count == len(cycles) else some)
        item.setText(3, _("{count} of {all}").format(count=number(count), all=number(len(cycles))))
        for place, cycle in enumerate(cycles[: item.childCount()]):
            if child := item.child(place):
                child.setCheckState(0, _STATES.Checked if cycle in cut else _STATES.Unchecked)
                child.setText(3, _moment(cut[cycle]) if cycle in cut else "")

    def _tell(self, item: QTreeWidgetItem) -> None:
        assert self._entry
        parent = item.parent()
        cycles = list(self._entry.set_ups[self.indexOfTopLevelItem(parent or item)].cycles)
        chosen = [cycles[parent.indexOfChild(item)]] if parent else cycles
        self.ticked.emit(chosen, item.checkState(0) == _STATES.Checked)

    def _tell_run(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.run_changed.emit(self.indexOfTopLevelItem(item.parent() or item))


def _moment(stored: str) -> str:
    return show_moment(datetime.datetime.fromisoformat(stored))
