"""The costs and the purchase list of the plan that is shown."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox, QTabBar

from moveleira_gui.i18n import _, money
from moveleira_gui.reports import costs, purchases
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.plan.costs import method_words
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.ui.report_dialog import ReportDialog
from moveleira_gui.ui.widgets import button, label
from moveleira_gui.ui.workspace import Workspace


def show_costs(workspace: Workspace, work: WorkOrder) -> None:
    """Open a dialog with a work order's summary, and its costs by order and by product."""
    orders, products = costs.of_orders(work), costs.of_products(work)
    reports = [orders.without(_("Quantity"), _("Cost of one")), products.without(_("Pieces"))]
    reports.insert(0, costs.of_the_job(work))
    text = _(
        "Plan {code} costs {total}: {wood} in sheets and bars, {bands} in edge bands and {saw} at "
        "the saw."
    )
    titles = (_("Sheets and bars"), _("Edge bands"), _("Saw"), _("Total"))
    wood, bands, saw, total = (money(orders.total(title)) for title in titles)
    text = text.format(code=work.code, wood=wood, bands=bands, saw=saw, total=total)
    dialog, tabs = ReportDialog(workspace.window, _("Costs"), text), QTabBar(expanding=False)
    tabs.currentChanged.connect(lambda index: dialog.table.draw(reports[index], stretch=0))
    for report in reports:
        tabs.addTab(report.title)
    dialog.body.insertWidget(1, tabs)
    dialog.body.insertWidget(3, label(method_words(), "muted"))
    _open(workspace, dialog, work, [reports[0], orders, products], [method_words()])


def show_purchases(workspace: Workspace, work: WorkOrder) -> None:
    """Open a dialog with the sheets, bars and edge bands that a work order takes and must buy."""
    report = purchases.of_work(work)
    text = _("The sheets, bars and edge bands of plan {code} cost {cost}; those to buy, {bought}.")
    cost, bought = report.total(_("Cost")), report.total(_("Cost to buy"))
    text = text.format(code=work.code, cost=money(cost), bought=money(bought))
    if work.state != "draft":
        text += " " + _("This was so when it was issued. The Stock tab shows what to buy now.")
    dialog = ReportDialog(workspace.window, report.title, text)
    dialog.table.draw(report, stretch=0)
    _open(workspace, dialog, work, [report], [])


def _open(
    workspace: Workspace,
    dialog: ReportDialog,
    work: WorkOrder,
    reports: list[Report],
    notes: list[str],
) -> None:
    """Show the dialog, with a button that saves these reports as a workbook."""

    def write(path: Path) -> None:
        from moveleira_gui.files.workbooks.cutting_plan import write_reports

        write_reports(path, work, reports, notes)

    title = dialog.windowTitle()
    stem = f"{workspace.project_name()} - {title}"
    export = button(_("Excel…"), lambda: workspace.save_workbook(title, write, stem))
    dialog.buttons.addButton(export, QDialogButtonBox.ButtonRole.ActionRole)
    dialog.exec()
