"""The purchase list of the plan that is shown."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox

from moveleira_gui.i18n import _, money
from moveleira_gui.shop.purchases import purchase_list
from moveleira_gui.shop.work_order import WorkOrder
from moveleira_gui.ui.report import Report
from moveleira_gui.ui.tables.results import Cell, amount
from moveleira_gui.ui.widgets import button
from moveleira_gui.ui.workspace import Workspace


def show_purchases(workspace: Workspace, work: WorkOrder) -> None:
    purchases, title = purchase_list(work), _("Purchase list")
    text = _("The sheets, bars and edge bands of plan {code} cost {cost}; those to buy, {bought}.")
    cost, bought = sum(p.cost for p in purchases), sum(p.cost_to_buy for p in purchases)
    text = text.format(code=work.code, cost=money(cost), bought=money(bought))
    if work.state != "draft":
        text += " " + _("This was so when it was issued. The Stock tab shows what to buy now.")
    dialog = Report(workspace.window, title, text)
    rows: list[list[Cell]] = [
        [*p[:4], amount(p.price), amount(p.cost), p.held, p.to_buy, amount(p.cost_to_buy)]
        for p in purchases
    ]
    headers = [_("Item"), _("Size"), _("Quantity"), _("Unit"), _("Price"), _("Cost")]
    headers += [_("Free in stock"), _("To buy"), _("Cost to buy")]
    dialog.table.fill(headers, rows)
    dialog.table.stretch_column(0)

    def write(path: Path) -> None:
        from moveleira_gui.files.workbooks.cutting_plan import write_purchase_list

        write_purchase_list(path, work)

    def export() -> None:
        workspace.save_workbook(title, write, f"{workspace.project_name()} - {title}")

    dialog.buttons.addButton(button(_("Excel…"), export), QDialogButtonBox.ButtonRole.ActionRole)
    dialog.exec()
