"""The frame around an editable grid."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QMenu, QSizePolicy, QToolButton, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.ui.icons import icon
from moveleira_gui.ui.tables.model import GridModel
from moveleira_gui.ui.tables.view import GridView
from moveleira_gui.ui.widgets import column, label, restyle, row

_FILTER_MS = 200


class Table(QWidget):
    """A grid under its title, buttons and filter, above a note on the current cell."""

    row_changed = Signal(int)

    def __init__(
        self, grid: GridModel | GridView, hint: str = "", title: str = "", legend: str = ""
    ) -> None:
        """Frame a grid. `legend` says what its marked rows mean, and shows while it has any."""
        super().__init__()
        self.view = grid if isinstance(grid, GridView) else GridView(grid)
        model = self.model = self.view.grid
        self._hint = hint
        self.search_for: Callable[[], object] = lambda: model.filter(self.search.text())
        self.title = label(title, "heading", wrap=False)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.note = label(role="muted")
        self.search = QLineEdit(placeholderText=_("Filter"), clearButtonEnabled=True)
        self.search.setMaximumWidth(180)
        self.search.setAccessibleName(_("Filter"))
        self.view.setAccessibleName(title)
        top = self.tools = row(self.title, grow=self.title)
        row_tools = (
            ("add", _("Add"), self.view.add_row),
            ("remove", _("Remove"), self.view.remove_rows),
        )
        for name, text, slot in row_tools if model.grows else ():
            tool = QToolButton(autoRaise=True)
            tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            tool.setText(text)
            tool.setIcon(icon(name))
            tool.clicked.connect(slot)
            top.addWidget(tool)
        self.more = QToolButton(autoRaise=True)
        self.more.setText(_("More columns"))
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setMenu(QMenu(self.more))
        self.more.menu().aboutToShow.connect(self._offer_columns)
        self.legend = label(legend, "legend", wrap=False)
        for control in (self.more, self.search):
            top.addWidget(control)
        below = row(self.note, self.legend, grow=self.note)
        self.setLayout(column(top, self.view, below, grow=self.view))
        self.setFocusProxy(self.view)

        self._typing = QTimer(self, singleShot=True, interval=_FILTER_MS)
        self._typing.timeout.connect(self._filter)
        self.search.textChanged.connect(self._wait_for_a_pause)
        self.view.row_changed.connect(self.row_changed)
        self.view.selectionModel().currentChanged.connect(self._explain)
        model.dataChanged.connect(self._explain)
        model.modelReset.connect(self._explain)
        for signal in (model.dataChanged, model.modelReset):
            signal.connect(self._show_legend)
        self._explain()
        self._show_legend()

    def current_row(self) -> int:
        return self.view.current_row()

    def go_to(self, row: int, column: int) -> None:
        if self.model.shown_row(row) is None:
            self.search.clear()
            self._filter()
        self.show_column(column)
        self.view.go_to(row, column)
        self.view.setFocus()

    def show_column(self, column: int) -> None:
        self.view.wanted.add(column)
        self.view.fit_columns(only_widen=True)
        self._explain()

    def set_hint(self, hint: str) -> None:
        self._hint = hint
        self._explain()

    def _unseen(self) -> list[int]:
        return sorted(self.model.unused_columns() - self.view.wanted)

    def _offer_columns(self) -> None:
        menu = self.more.menu()
        menu.clear()
        for place in self._unseen():
            menu.addAction(self.model.columns[place].title, partial(self.show_column, place))

    def _wait_for_a_pause(self) -> None:
        self._typing.start()

    def _filter(self) -> None:
        self._typing.stop()
        self.search_for()

    def _explain(self) -> None:
        place, current = self.view.currentIndex().column(), self.current_row()
        problem = self.model.problem(current, place) if current >= 0 else ""
        meaning = self.model.columns[place].tip if place >= 0 and self.model.size() else ""
        if problem or meaning:
            self.note.setText(f"{self.model.columns[place].title}: {problem or meaning}")
        else:
            self.note.setText(self._hint)
        restyle(self.note, "role", "error" if problem else "muted")
        self.more.setVisible(bool(self._unseen()))

    def _show_legend(self) -> None:
        self.legend.setVisible(bool(self.legend.text()) and self.model.has_marked_rows)
