"""The project's library, pinned and rejected patterns, in one dialog."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialogButtonBox, QInputDialog, QLabel, QMenu, QTabBar, QWidget

from moveleira_gui.drawing.layout import Layout
from moveleira_gui.drawing.styles import SCREEN
from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import stock_size
from moveleira_gui.reports.report import Report, ReportColumn, Value
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.stored_patterns import library_row, verified, why_unusable
from moveleira_gui.shop.project.nouns import Project, StoredPattern
from moveleira_gui.shop.project.schema import PATTERN_LISTS
from moveleira_gui.shop.project.values import MAX_TEXT
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.ui.editing.drawing_dialog import DrawingDialog
from moveleira_gui.ui.report_dialog import ReportDialog
from moveleira_gui.ui.thumbnails import picture
from moveleira_gui.ui.widgets import button, row
from moveleira_gui.ui.workspace import Workspace

_LISTS = ("library", "pinned", "rejected")
_PICTURE = QSize(400, 280)


def save_to_library(
    workspace: Workspace,
    parent: QWidget,
    project: Project,
    pattern: Pattern,
    in_place_of: StoredPattern | None = None,
) -> None:
    """Ask for a name, and add the pattern to the project's library or replace a stored one."""
    rows = list(workspace.draft.rows("library"))
    offered = (
        in_place_of.name if in_place_of else _("Pattern {number}").format(number=len(rows) + 1)
    )
    name, agreed = QInputDialog.getText(parent, "Moveleira", _("The pattern's name:"), text=offered)
    if agreed:
        place = in_place_of.row if in_place_of else len(rows)
        rows[place : place + 1] = [library_row(project, pattern, name.strip()[:MAX_TEXT])]
        workspace.draft.change(_("Save to the library"), library=rows)
        workspace.say(_("Saved to the library. Plans will try it, and prefer it on a tie."))


class PatternLists(ReportDialog):
    """A dialog that lists the project's library, pinned and rejected patterns.

    `use` is called to put a pattern in the plan that is shown. `first` names the list to open on.
    """

    def __init__(
        self, workspace: Workspace, project: Project, use: Callable[[Pattern], None], first: str
    ) -> None:
        super().__init__(workspace.window, _("Patterns"), "")
        self._workspace, self._project, self._use = workspace, project, use
        self.tabs, self.picture = QTabBar(expanding=False), QLabel()
        for _name in _LISTS:
            self.tabs.addTab("")
        self.tabs.setCurrentIndex(_LISTS.index(first))
        self.picture.setFixedSize(_PICTURE)
        self.picture.setWordWrap(True)
        self.picture.setTextFormat(Qt.TextFormat.PlainText)
        self.picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.body.insertWidget(0, self.tabs)
        self.body.insertLayout(2, row(self.table, self.picture, grow=self.table), 1)
        self.draw_button = button(_("Draw a new one…"), self._choose_stock)
        self.edit_button = button(_("Edit…"), self._edit)
        self.use_button = button(_("Put it in the plan"), self._put_in_plan)
        self.remove_button = button(_("Remove"), lambda: self._remove(self._picked()))
        self.clear_button = button(_("Remove all"), lambda: self._remove(list(self._stored)))
        for each in (
            self.draw_button,
            self.edit_button,
            self.use_button,
            self.remove_button,
            self.clear_button,
        ):
            self.buttons.addButton(each, QDialogButtonBox.ButtonRole.ActionRole)
            each.setAutoDefault(False)
        self.tabs.currentChanged.connect(self._fill)
        self.table.row_changed.connect(self._show_picked)
        self._fill()

    @property
    def _name(self) -> str:
        return _LISTS[self.tabs.currentIndex()]

    @property
    def _stored(self) -> tuple[StoredPattern, ...]:
        stored: tuple[StoredPattern, ...] = getattr(self._project, self._name)
        return stored

    def _picked(self) -> list[StoredPattern]:
        return (
            list(self._stored[self.table.current_row() :][:1])
            if self.table.current_row() >= 0
            else []
        )

    def _fill(self) -> None:
        project = self._project = self._workspace.draft.valid or self._project
        for index, name in enumerate(_LISTS):
            self.tabs.setTabText(
                index, f"{_(PATTERN_LISTS[name])} ({number(len(getattr(project, name)))})"
            )
        self.text.setText(
            {
                "library": _("Plans try these patterns, and prefer them on a tie."),
                "pinned": _("Every cutting plan holds these, until they are issued."),
                "rejected": _(
                    "No cutting plan will use a pattern with exactly these pieces on this stock."
                ),
            }[self._name]
        )
        flags, rows = (
            [why_unusable(project, stored) for stored in self._stored],
            list[list[Value]](),
        )
        for stored, cause in zip(self._stored, flags, strict=True):
            parts = (
                f"{count} × {project.parts[code].label if code in project.parts else code}"
                for code, count in stored.per_sheet.items()
            )
            title = stored.name or str(stored.row + 1)
            rows.append(
                [f"⚠ {title}" if cause else title, stored.stock, stored.count, "; ".join(parts)]
            )
        columns = [
            ReportColumn(_("Pattern")),
            ReportColumn(_("Stock")),
            ReportColumn(_("Quantity"), "count"),
        ]
        flagged = [k for k, cause in enumerate(flags) if cause]
        self.table.draw(Report("", [*columns, ReportColumn(_("Pieces"))], rows, flagged), stretch=3)
        self.table.go_to(min(max(self.table.current_row(), 0), len(rows) - 1))
        for each in (self.draw_button, self.edit_button, self.use_button):
            each.setVisible(self._name == "library")
        self.clear_button.setVisible(self._name != "library")
        self.clear_button.setEnabled(bool(rows))
        self._show_picked()

    def _show_picked(self) -> None:
        pattern = None
        self.picture.clear()
        for stored in self._picked():
            try:
                pattern = verified(self._project, stored)
                layout = Layout(self._project, pattern, SCREEN)
                self.picture.setPixmap(picture(layout, _PICTURE, self.devicePixelRatioF()))
            except VerificationError as error:
                self.picture.setText(_("It cannot be used: {cause}").format(cause=error))
        self.edit_button.setEnabled(any(s.stock in self._project.stock for s in self._picked()))
        self.use_button.setEnabled(pattern is not None)
        self.remove_button.setEnabled(bool(self._picked()))

    def _remove(self, patterns: list[StoredPattern]) -> None:
        gone, draft = {stored.row for stored in patterns}, self._workspace.draft
        rows = [row for index, row in enumerate(draft.rows(self._name)) if index not in gone]
        draft.change(_(PATTERN_LISTS[self._name]), **{self._name: rows or None})
        self._fill()

    def _choose_stock(self) -> None:
        stock = [each for each in self._project.stock.values() if not each.offcut]
        if len(stock) == 1:
            return self._draw(stock[0].id)
        menu = QMenu(self)
        for each in stock:
            text = f"{each.material} · {stock_size(each)}".replace("&", "&&")
            menu.addAction(text, partial(self._draw, each.id))
        return menu.popup(self.draw_button.mapToGlobal(self.draw_button.rect().bottomLeft()))

    def _edit(self) -> None:
        for stored in self._picked():
            self._draw(stored.stock, stored)

    def _draw(self, stock: str, stored: StoredPattern | None = None) -> None:
        dialog = DrawingDialog(self, self._project, stock, stored)
        if dialog.exec() and dialog.pattern:
            pattern = replace(dialog.pattern, count=stored.count if stored else 1)
            save_to_library(self._workspace, self, self._project, pattern, stored)
            self._fill()
        dialog.deleteLater()

    def _put_in_plan(self) -> None:
        for stored in self._picked():
            self.accept()
            self._use(replace(verified(self._project, stored), count=1))
