"""Receiving deliveries in the window, and asking for the new date of one that is overdue."""

from __future__ import annotations

import datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QWidget

from moveleira_gui.clock import present
from moveleira_gui.i18n import _, date, number
from moveleira_gui.reports.stock import receipts
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.deliveries import delivery_words, overdue
from moveleira_gui.shop.project.saw_clock import Calendar
from moveleira_gui.shop.project.values import MAX_QUANTITY
from moveleira_gui.shop.work import receiving
from moveleira_gui.shop.work.receipts import Receipt
from moveleira_gui.ui.dialogs import ask_day, tell
from moveleira_gui.ui.stock.tables import DeliveriesModel
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import Banner, button, column, label, panel, row, split
from moveleira_gui.ui.work.booking import BookingDay
from moveleira_gui.ui.workspace import Workspace


def receive(workspace: Workspace, line: str, at: datetime.datetime | None = None) -> None:
    """Ask how many of a delivery have come, offering all that is awaited, and record them."""
    draft = workspace.draft
    try:
        whole = receiving.receipt_of(draft.ledger, line, None, at or present())
    except InputError as error:
        workspace.refuse(error)
        return
    stock = whole["delivery"]["stock"]
    question = (
        _("How many metres have come?") if whole["space"] == "bands" else _("How many have come?")
    )
    count, is_given = QInputDialog.getInt(
        workspace.window, stock, question, whole["quantity"], 1, MAX_QUANTITY
    )
    if is_given:
        draft.receive(whole | {"quantity": count})
        workspace.say(_("Received: {count} of {stock}.").format(count=number(count), stock=stock))


def postpone(workspace: Workspace, line: str) -> None:
    """Ask for a delivery's new date, and store it."""
    if day := ask_day(workspace.window, _("On which day will it come?")):
        if day < present().date():
            text = _("{day} has passed. Give a day from today on.")
            tell(workspace.window, text.format(day=date(day)))
        else:
            draft = workspace.draft
            draft.replace(
                receiving.postponed(draft.document, line, day), _("Change a delivery's date")
            )


class OverdueBanner(Banner):
    """A banner that names the oldest overdue delivery, and asks what has become of it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._draft, self._line = workspace.draft, ""
        self.date_button = self.add_button(_("New date…"), lambda: postpone(workspace, self._line))
        self.come_button = self.add_button(
            _("It has come…"), lambda: receive(workspace, self._line)
        )
        for control in (self.date_button, self.come_button):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a scanner types where the focus is
        workspace.draft.checked.connect(self.refresh)

    def refresh(self) -> None:
        project, text = self._draft.valid, ""
        if project and (late := overdue(project)):
            self._line = late[0].line
            text = _("This delivery is overdue, so no plan counts on it: {delivery}.")
            text = text.format(delivery=delivery_words(project, late[:1]))
            if len(late) > 1:
                text += " " + _("Overdue in all: {count}.").format(count=number(len(late)))
        self.tell(text, "warning")


class DeliveriesPage(QWidget):
    """The deliveries that are on their way, beside the receipts of those that have come."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._receipts = workspace, list[Receipt]()
        self.model = DeliveriesModel(workspace.draft)
        hint = _("What you have bought and still await. The month's plan cuts it once it has come.")
        self.table = Table(self.model, hint, _("On its way"), _("Overdue"))
        self.day = BookingDay(_("Came today"), _("Came yesterday"), _("Came on {day}"))
        self.receive_button = button(_("It has come…"), self._receive, primary=True)
        self.received = ResultTable()
        self.take_back_button = button(_("Take back"), self._take_back)
        heading = label(_("Receipts"), "heading")
        left = column(self.table, row(self.receive_button, self.day, None), grow=self.table)
        right = column(heading, self.received, row(self.take_back_button, None), grow=self.received)
        self.setLayout(row(split((panel(left), 3), (panel(right), 2))))
        self.setFocusProxy(self.table)
        workspace.draft.changed.connect(self._show_receipts)
        self._show_receipts()

    def _receive(self) -> None:
        self.table.view.finish_typing()
        current, draft = self.table.current_row(), self._workspace.draft
        current = 0 if self.model.size() == 1 else current
        if current >= 0 and (line := self.model.line(current)):
            calendar = draft.valid.calendar if draft.valid else Calendar()
            receive(self._workspace, line, self.day.moment(calendar))
            self.day.reset()
        else:
            tell(self, _("Choose the delivery in the table first."))

    def _take_back(self) -> None:
        if (current := self.received.current_row()) >= 0:
            self._workspace.draft.take_back(self._receipts[current])
        else:
            tell(self, _("Choose the receipt in the list first."))

    def _show_receipts(self) -> None:
        listed = receiving.received(self._workspace.draft.ledger)[::-1]
        if listed != self._receipts or not listed:
            self._receipts = listed
            self.received.draw(receipts(listed).without(_("Code")), stretch=1)
        self.take_back_button.setEnabled(bool(listed))
