"""Can we promise it? A new order's earliest day and extra cost, before it is accepted."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports.month_words import promised
from moveleira_gui.shop.plan.month import Promise
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.values import MAX_QUANTITY, MAX_TEXT
from moveleira_gui.ui.dialogs import lay_out
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.widgets import button, column, label, row


class PromiseDialog(QDialog):
    """A dialog that finds a new order's earliest day and extra cost, and may then accept it."""

    def __init__(
        self,
        parent: QWidget,
        project: Project,
        solve: Solve[Promise],
        ask: Callable[[Order], None],
        accept: Callable[[Promise, str, str], None],
    ) -> None:
        """Build the dialog.

        `ask` starts the search for an order. `accept` is called with the promise, the customer and
        the order number.
        """
        super().__init__(parent)
        self._solve, self._ask, self._accept = solve, ask, accept
        self.setWindowTitle(_("Can we promise it?"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.item, self.quantity = QComboBox(), QSpinBox(minimum=1, maximum=MAX_QUANTITY)
        self.item.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        # An order names a finish and not a colour, so a part in a colour cannot be accepted.
        parts = (part for part in project.parts.values() if not part.base)
        for item in [*project.products.values(), *parts]:
            self.item.addItem(" · ".join(filter(None, [item.id, item.name])), item.id)
        self.customer, self.reference = QLineEdit(maxLength=MAX_TEXT), QLineEdit(maxLength=MAX_TEXT)
        form = QFormLayout()
        form.addRow(_("Product or part"), self.item)
        form.addRow(_("Quantity"), self.quantity)
        form.addRow(_("Customer"), self.customer)
        form.addRow(_("Order number"), self.reference)
        self.answer = label(role="heading")
        self.answer.setMinimumHeight(4 * self.fontMetrics().height())
        self.ask_button = button(_("Find the day"), self._start, primary=True)
        self.accept_button = button(_("Accept the order"), self._take)
        buttons = row(self.ask_button, None, self.accept_button, button(_("Close"), self.reject))
        lay_out(self, column(form, self.answer, buttons, grow=self.answer))
        self.ask_button.setDefault(True)
        self.resize(520, self.sizeHint().height())
        solve.state_changed.connect(self._show)
        for signal in (self.item.currentIndexChanged, self.quantity.valueChanged, self.finished):
            signal.connect(self._forget)
        self._forget()

    def _start(self) -> None:
        self._forget()
        self._ask(Order(self.item.currentData(), self.quantity.value()))

    def _take(self) -> None:
        if promise := self._solve.result:
            self._accept(promise, self.customer.text().strip(), self.reference.text().strip())
        self.accept()

    def _forget(self) -> None:
        self._solve.clear()

    def _show(self) -> None:
        solve = self._solve
        text = promised(solve.result) if solve.result else str(solve.error or "")
        self.answer.setText(_("Searching…") if solve.running else text)
        needed = self.answer.heightForWidth(self.answer.width())
        self.answer.setMinimumHeight(max(needed, self.answer.minimumHeight()))
        self.ask_button.setEnabled(not solve.running and self.item.count() > 0)
        self.accept_button.setEnabled(solve.result is not None)
