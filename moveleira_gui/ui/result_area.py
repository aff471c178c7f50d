"""The body of a planning tab."""

from __future__ import annotations

from PySide6.QtWidgets import QStackedWidget, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.widgets import Placeholder


class ResultArea(QStackedWidget):
    """A planning tab's view of its result or, until there is one, a hint of what to do next."""

    def __init__(
        self, draft: Draft, solve: Solve[object], view: QWidget, title: str, hint: str
    ) -> None:
        super().__init__()
        self._draft, self._solve, self._hint = draft, solve, hint
        self._empty = Placeholder(title, hint)
        self.addWidget(self._empty)
        self.addWidget(view)
        solve.state_changed.connect(self._show_hint)
        self._show_hint()

    def show_view(self, has_result: bool) -> None:
        self.setCurrentIndex(int(has_result))

    def _show_hint(self) -> None:
        if self._solve.running:
            hint = _("The first plan will appear here, and then better ones.")
        elif self._solve.project and any(order.quantity for order in self._solve.project.orders):
            hint = _(
                "There is nothing to cut: the products and parts in stock cover the orders. "
                "To take them out of the stock, choose Issue in the Plan menu."
            )
        elif self._solve.project:
            hint = _("There is nothing to cut: all of these orders have been issued.")
        elif self._draft.rows("orders"):
            hint = self._hint
        else:
            hint = _("Enter your orders in the Orders tab, or import a list, and come back here.")
        self._empty.text.setText(hint)
