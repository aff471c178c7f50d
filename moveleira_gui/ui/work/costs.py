"""What each order and each product costs in the plan that is shown."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox, QTabBar

from moveleira_gui.i18n import _, money
from moveleira_gui.shop.costs import by_order, by_product, method_words
from moveleira_gui.shop.work_order import WorkOrder
from moveleira_gui.ui.report import Report
from moveleira_gui.ui.tables.results import Cell, amount
from moveleira_gui.ui.widgets import button, label
from moveleira_gui.ui.workspace import Workspace


def show_costs(workspace: Workspace, work: WorkOrder) -> None:
    orders, products, title = by_order(work), by_product(work), _("Costs")
    text = _(
        "Plan {code} costs {total}: {wood} in sheets and bars, {bands} in edge bands and {saw} at "
        "the saw."
    )
    sums = {k: money(sum(getattr(c, k) for c in orders)) for k in ("total", "wood", "bands", "saw")}
    dialog = Report(workspace.window, title, text.format(code=work.code, **sums))
    amounts = [_("Sheets and bars"), _("Edge bands"), _("Saw"), _("Total")]

    def fill(of_products: int) -> None:
        rows: list[list[Cell]] = []
        for c in products if of_products else orders:
            rows.append([c.name, c.detail, c.units if of_products else c.pieces])
            rows[-1] += map(amount, (c.wood, c.bands, c.saw, c.total))
            rows[-1] += [None if c.each is None else amount(c.each)] * of_products
        if of_products:
            headers = [_("Product or part"), _("Code"), _("Quantity"), *amounts, _("Cost of one")]
        else:
            headers = [_("Order"), _("Customer"), _("Pieces"), *amounts]
        dialog.table.fill(headers, rows)
        dialog.table.stretch_column(0)

    def write(path: Path) -> None:
        from moveleira_gui.files.workbooks.cutting_plan import write_costs

        write_costs(path, work)

    def export() -> None:
        workspace.save_workbook(title, write, f"{workspace.project_name()} - {title}")

    tabs = QTabBar(expanding=False)
    tabs.addTab(_("Cost by order"))
    tabs.addTab(_("Cost by product"))
    tabs.currentChanged.connect(fill)
    fill(0)
    dialog.body.insertWidget(1, tabs)
    dialog.body.insertWidget(3, label(method_words(), "muted"))
    dialog.buttons.addButton(button(_("Excel…"), export), QDialogButtonBox.ButtonRole.ActionRole)
    dialog.exec()
