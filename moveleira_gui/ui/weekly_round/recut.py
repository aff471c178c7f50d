"""Recut: a small plan of its own for damaged pieces, which leaves the week's plan as it is."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QDialog

from moveleira_gui.drawing.captions import stock_count, stock_size
from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.files.notation import local_decimal, parse_number
from moveleira_gui.i18n import _
from moveleira_gui.shop.follow_up import recut_project
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.pattern import stock_taken
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.values import COUNT, BadValue
from moveleira_gui.shop.work_order import WorkOrder, for_plans
from moveleira_gui.ui.cutting.chosen import PLANNER
from moveleira_gui.ui.dialogs import lay_out
from moveleira_gui.ui.printing.labels import LabelsPreview
from moveleira_gui.ui.printing.page_view import PageView
from moveleira_gui.ui.printing.preview import Preview
from moveleira_gui.ui.printing.sheets import SheetsPreview
from moveleira_gui.ui.tables.model import Cells, Column, GridModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.weekly_round.marking import confirm_and_mark
from moveleira_gui.ui.widgets import Banner, button, column, panel, row, split
from moveleira_gui.ui.workspace import Workspace

_SECONDS = 3.0


class _Damaged(GridModel):
    """Every part, with how many of it were damaged."""

    def __init__(self, project: Project) -> None:
        fixed = (Column(title, editable=False) for title in (_("Part"), _("Size"), _("Material")))
        super().__init__([Column(_("Damaged"), numeric=True), *fixed])
        self._parts = list(project.parts.values())
        self._typed: dict[int, str] = {}
        self.rearrange()

    def size(self) -> int:
        return len(self._parts)

    def text(self, row: int, column: int) -> str:
        part = self._parts[row]
        size = show_size(part.length, part.width)
        return (self._typed.get(row, ""), part.label, size, part.material)[column]

    def write(self, cells: Cells) -> None:
        self._typed |= {row: text.strip() for (row, _column), text in cells.items()}
        self.repaint()

    def problem(self, row: int, column: int) -> str:
        try:
            self._count(row)
        except BadValue as bad:
            return "" if column else str(bad)
        return ""

    def _count(self, row: int) -> int:
        return int(COUNT.read(parse_number(self._typed.get(row) or "0", local_decimal())))

    def counts(self) -> dict[str, int]:
        """Raises BadValue while a cell is wrong."""
        return {self._parts[row].id: self._count(row) for row in sorted(self._typed)}


class Recut(QDialog):
    def __init__(
        self, workspace: Workspace, project: Project, at_the_saw: WorkOrder | None
    ) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(_("Recut"))
        self._workspace, self._at_the_saw = workspace, at_the_saw
        self.work: WorkOrder | None = None
        self.solve = workspace.solve("recut", PLANNER)
        self.model = _Damaged(project)
        self.table = Table(self.model, _("Type how many of each part must be cut again."))
        self.table.view.fit_columns()
        self.pending, self.outcome, self.view = Banner(), Banner(), PageView()
        self.pending.add_button(_("Mark it as cut first…"), self._mark_pending)
        if at_the_saw:
            text = _("Plan {code} has not been marked as cut, so its offcuts cannot be used yet.")
            self.pending.tell(text.format(code=at_the_saw.code), "warning")
        self.plan_button = button(_("Plan the recut"), self._start, primary=True)
        self._outputs = [
            button(_("Print…"), lambda: self._preview(SheetsPreview)),
            button(_("Labels…"), lambda: self._preview(LabelsPreview)),
            button(_("Mark as cut…"), self._mark),
        ]
        result = panel(column(self.outcome, self.view, grow=self.view))
        body = split((self.table, 1), (result, 1))
        buttons = row(self.plan_button, None, *self._outputs, button(_("Close"), self.reject))
        lay_out(self, column(self.pending, body, buttons, grow=body))
        self.resize(workspace.window.size() * 0.92)
        self.table.go_to(0, 0)
        self.model.dataChanged.connect(self._forget)
        self.solve.finished.connect(self._show_result)
        self.finished.connect(self._forget)
        self._forget()

    def _forget(self) -> None:
        self.solve.clear()
        self._show(None, "")

    def _show(self, work: WorkOrder | None, text: str, tone: str = "info") -> None:
        self.work = work
        self.outcome.tell(text, tone)
        self.view.show_pages(sheet_pages([work], "a4")[1:] if work else ())
        for output in self._outputs:
            output.setEnabled(work is not None)

    def _start(self) -> None:
        self._forget()
        try:
            damaged = self.model.counts()
        except BadValue as bad:
            self._show(None, f"{_('Damaged')}: {bad}", "error")
            return
        if not any(damaged.values()):
            self._show(None, _("Type how many of each part must be cut again."), "warning")
            return
        self._show(None, _("Searching…"))
        project = recut_project(self._workspace.draft.project(), damaged, self._at_the_saw)
        self.solve.start(project, Options(seconds=_SECONDS))

    def _show_result(self) -> None:
        project, result = self.solve.project, self.solve.result
        if project is None or result is None:
            self._show(None, str(self.solve.error or ""), "error")
            return
        work = for_plans(project, [m.plans[0] for m in result.materials if m.plans], "recut")
        sources = []
        for stock_id, count in stock_taken(work.patterns).items():
            stock = project.stock[stock_id]
            name = _("Offcut {code}").format(code=stock.id) if stock.offcut else stock.material
            sources.append(f"{name}, {stock_size(stock)}: {stock_count(count, not stock.width)}")
        self._show(work, "\n".join(sources))

    def _preview(self, kind: Callable[[Workspace, WorkOrder], Preview]) -> None:
        if self.work:
            kind(self._workspace, self.work).run()

    def _mark(self) -> None:
        if self.work and confirm_and_mark(self._workspace, self.work):
            self.accept()

    def _mark_pending(self) -> None:
        if self._at_the_saw and confirm_and_mark(self._workspace, self._at_the_saw):
            self._at_the_saw = None
            self.pending.tell("")
            self._forget()
