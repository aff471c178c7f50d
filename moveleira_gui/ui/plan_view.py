"""The view of a cutting plan, one material at a time."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.reports import plan_words
from moveleira_gui.reports.pattern import counts_in, pieces
from moveleira_gui.shop.plan.cutting import Plan
from moveleira_gui.shop.plan.stored_patterns import Contents, contents
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import pieces_cut, stacks_of
from moveleira_gui.ui.finder import Finder
from moveleira_gui.ui.pattern_view import BarStrips, PatternView
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.thumbnails import Thumbnails
from moveleira_gui.ui.widgets import Figures, Placeholder, column, label, panel, row, split, tip


class PlanView(QWidget):
    """A list of the materials' plans, beside the chosen plan's figures, patterns and pieces."""

    material_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.project: Project | None = None
        self.plans: Sequence[Plan] = ()
        self.plan: Plan | None = None  # of the current material
        self.materials = QListWidget()
        self.materials.setAccessibleName(_("Materials"))
        self.materials.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.materials.currentRowChanged.connect(self._show_material)
        self.totals = label(wrap=False)
        self.figures, self.pattern, self.strips = Figures(), PatternView(), BarStrips()
        self.thumbnails, self.pieces = Thumbnails(), ResultTable()
        self.thumbnails.chosen.connect(self._show_pattern)
        self.pieces_title = label(role="heading")
        self.finder, self.found = Finder(), label(role="muted")
        self.highlighted: frozenset[str] = frozenset()
        self._listed: list[str] = []  # the part of each row of the pieces
        self._last_found = (0, 0)
        self.pinned: Collection[Contents] = ()
        self.thumbnails.remark = self._remark
        self.found.hide()
        self.finder.textChanged.connect(self._find)
        self.finder.returnPressed.connect(self._show_next_highlighted)
        self.pieces.row_changed.connect(self._find_picked, Qt.ConnectionType.QueuedConnection)
        self.pieces.clicked.connect(self._find_picked)
        # A tab may put more above the figures, and beside them.
        self.words = column(self.figures)
        self.words.setSpacing(3)
        self.header = row(self.words, grow=self.words)

        self._drawings = QStackedWidget()
        self._drawings.setMinimumHeight(10 * self.fontMetrics().height())
        nothing = Placeholder(_("Nothing to cut"), "")
        for drawing in (self.pattern, self.strips, nothing):
            self._drawings.addWidget(drawing)
        # The button is on the pattern, so without one there would be no way back.
        self._drawings.currentChanged.connect(lambda: self.pattern.enlarge.setChecked(False))
        self._list = panel(column(self.pieces_title, self.pieces))
        total = panel(column(label(_("All materials"), "heading"), self.totals), 8, card=True)
        left = panel(lists := column(self.materials, self.finder, self.found, self._list, total))
        lists.setStretchFactor(self.materials, 2)
        lists.setStretchFactor(self._list, 3)
        left.setMinimumWidth(18 * self.fontMetrics().horizontalAdvance("m"))
        body = row(self._drawings, self.thumbnails, grow=self._drawings)
        top = panel(self.header)
        right = panel(column(top, body, grow=body))
        for each in (left, top):
            self.pattern.enlarge.toggled.connect(each.setHidden)
        self.setLayout(row(split((left, 5), (right, 16))))

    def show_plans(self, project: Project, plans: Sequence[Plan]) -> None:
        """Show each material's plan, staying on the current material and pattern if possible."""
        if project is not self.project:
            self.plan = None
        names = [plan.material for plan in plans]
        before = self.plans[self.materials.currentRow()].material if self.plans else None
        self.project, self.plans = project, plans
        self.materials.blockSignals(True)
        self.materials.clear()
        for plan in plans:
            item = QListWidgetItem(f"{plan.material}\n{plan_words.summary(project, plan)}")
            item.setToolTip(tip(item.text()))
            self.materials.addItem(item)
        self.materials.setCurrentRow(names.index(before) if before in names else 0)
        self.materials.blockSignals(False)
        self.totals.setText(plan_words.totals(project, plans))
        self.highlighted = self.finder.parts(project)
        self._count_highlighted()
        self._show_material()

    @property
    def index(self) -> int:
        """Return the index of the pattern in view in its plan; of a mixed stack, the bottom one."""
        is_bars = self._drawings.currentWidget() is self.strips
        row = self.strips.scroller.value() if is_bars else self.thumbnails.currentIndex().row()
        firsts = _firsts(self.plan) if self.plan else []
        return firsts[row] if 0 <= row < len(firsts) else row

    def go_to(self, material: int, index: int) -> None:
        """Show the set-up that holds the pattern with this index in a material's plan."""
        self.materials.setCurrentRow(material)
        row = bisect_right(_firsts(self.plan), index) - 1 if self.plan else index
        if self._drawings.currentWidget() is self.strips:
            self.strips.scroller.setValue(row)
        else:
            self.thumbnails.go_to(row)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Hide the list of pieces when the view is too narrow for it to be read."""
        self._list.setVisible(self.width() > 90 * self.fontMetrics().horizontalAdvance("m"))

    def _find(self) -> None:
        if self.project:
            self.highlighted = self.finder.parts(self.project)
            self._count_highlighted()
            self._show_material(redraw=True)
            self._last_found = (self.materials.currentRow(), self.index)
            if self.finder.hasFocus() and self._last_found not in self._highlighted_patterns():
                self._show_next_highlighted()

    def _find_picked(self) -> None:
        if self.project and self.pieces.hasFocus() and (row := self.pieces.current_row()) >= 0:
            self.finder.look_for(self.project, self._listed[row])

    def _highlighted_patterns(self) -> dict[tuple[int, int], int]:
        """Return how many highlighted pieces each pattern yields, if it yields any.

        The key is the material's index and the pattern's index in that material's plan.
        """
        return {
            (material, index): count
            for material, plan in enumerate(self.plans if self.highlighted else ())
            for index, stack in zip(_firsts(plan), stacks_of(plan.patterns), strict=True)
            if (count := sum(n for p, n in pieces_cut(stack).items() if p in self.highlighted))
        }

    def _count_highlighted(self) -> None:
        found = self._highlighted_patterns()
        words = ngettext(
            "Pieces: {pieces}, in {n} pattern", "Pieces: {pieces}, in {n} patterns", len(found)
        )
        words = words.format(pieces=number(sum(found.values())), n=number(len(found)))
        self.found.setText(words if found else _("No pattern has such a part."))
        self.found.setVisible(bool(self.finder.text()))

    def _show_next_highlighted(self) -> None:
        if places := list(self._highlighted_patterns()):
            self._last_found = next((each for each in places if each > self._last_found), places[0])
            self.go_to(*self._last_found)

    def _show_material(self, _row: int = 0, *, redraw: bool = False) -> None:
        project, before = self.project, self.plan
        plan = self.plan = self.plans[self.materials.currentRow()] if self.plans else None
        if not (project and plan and plan.patterns):
            self.figures.show_figures([])
            self._drawings.setCurrentIndex(2)
            self.thumbnails.hide()
            self._list_pieces("", [], {})
        else:
            is_bar = project.materials[plan.material].is_bar
            self.figures.show_figures(plan_words.figures(project, plan))
            self._drawings.setCurrentWidget(self.strips if is_bar else self.pattern)
            self.thumbnails.setHidden(is_bar)
            if is_bar:
                self.strips.show_plan(project, plan, self._first_number(), self.highlighted)
                made = pieces_cut(plan.patterns)
                self._list_pieces(_("Pieces"), [], {part: [n] for part, n in made.items()})
            elif plan == before and not redraw:
                self._show_pattern(self.thumbnails.currentIndex().row())
            else:
                same = before is not None and before.material == plan.material
                current = self.thumbnails.currentIndex().row() if same else 0
                self.thumbnails.show_patterns(
                    project, plan.patterns, plan.offcuts, current, self.highlighted
                )
        self.material_changed.emit()

    def _remark(self, row: int) -> str:
        stack = stacks_of(self.plan.patterns)[row] if self.plan else []
        if self.pinned and any(contents(pattern) in self.pinned for pattern in stack):
            return _("pinned")
        return _("mixed") if len(stack) > 1 else ""

    def _first_number(self) -> int:
        """Return the number of the current material's first pattern.

        Patterns are numbered through all materials, as on the operator's sheets.
        """
        return 1 + sum(plan.layouts for plan in self.plans[: self.materials.currentRow()])

    def _show_pattern(self, index: int) -> None:
        assert self.project and self.plan
        stack, first = stacks_of(self.plan.patterns)[index], _firsts(self.plan)[index]
        offcuts = [o.node for o in self.plan.offcuts if 0 <= o.pattern - first < len(stack)]
        self.pattern.show_stack(self.project, stack, offcuts, self.highlighted)
        title = (
            _("Pattern {number} ({place} of {total} in this material)")
            if len(self.plans) > 1
            else _("Pattern {number} of {total}")
        ).format(number=self._first_number() + index, place=index + 1, total=self.plan.layouts)
        self._list_pieces(title, [_("Each sheet")], counts_in(stack))

    def _list_pieces(self, title: str, more: list[str], counts: dict[str, list[int]]) -> None:
        assert self.project
        self.pieces_title.setText(title)
        self._listed = list(counts)
        highlighted = [row for row, part in enumerate(counts) if part in self.highlighted]
        report = pieces(self.project, [*more, _("Total")], counts)
        self.pieces.draw(replace(report, marked=highlighted), stretch=0)


def _firsts(plan: Plan) -> list[int]:
    """Return the index of the first pattern of each of a plan's set-ups."""
    return [index for index, pattern in enumerate(plan.patterns) if not pattern.joins]
