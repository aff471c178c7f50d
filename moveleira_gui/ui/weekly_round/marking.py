"""Mark as cut: show what will change, and apply it in one step that can be undone."""

from __future__ import annotations

from PySide6.QtWidgets import QCheckBox, QDialogButtonBox

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.marking import Changes, changes_of, mark_as_cut
from moveleira_gui.shop.project import Project, Stock
from moveleira_gui.shop.saved_plan import is_stale
from moveleira_gui.shop.work_order import WorkOrder
from moveleira_gui.ui.report import Report
from moveleira_gui.ui.solve import priced_as
from moveleira_gui.ui.tables.results import Cell, Shown
from moveleira_gui.ui.widgets import Banner, button
from moveleira_gui.ui.workspace import Workspace


def confirm_and_mark(workspace: Workspace, work: WorkOrder) -> bool:
    draft = workspace.draft
    try:
        after = mark_as_cut(draft.document, work)
    except InputError as error:
        workspace.refuse(error)
        return False
    project, changes = draft.project(), changes_of(work)
    dialog = Report(workspace.window, _("Mark as cut"), _summary(work, changes))
    headers = [_("What happens"), _("Code"), _("Description"), _("In or out"), _("Now"), _("After")]
    dialog.table.fill(headers, _rows(project, work, changes))
    dialog.table.stretch_column(2)
    if work.kind != "recut" and is_stale(work, priced_as(project, work.project)):
        warning = Banner()
        dialog.body.insertWidget(0, warning)
        text = _("The project has changed since this plan was made. Go on only if it was cut.")
        warning.tell(text, "warning")
    use_stock = QCheckBox(_("Use products and parts in stock first"), dialog)
    use_stock.setChecked(project.saw.use_stock)
    use_stock.setVisible(work.kind != "period" and any(n > 0 for n in changes.items.values()))
    dialog.body.insertWidget(dialog.body.count() - 1, use_stock)
    dialog.buttons.setStandardButtons(QDialogButtonBox.StandardButton.Cancel)
    apply = button(_("Mark as cut"), dialog.accept, primary=True)
    dialog.buttons.addButton(apply, QDialogButtonBox.ButtonRole.ActionRole)
    chosen: list[bool] = []  # the dialog is gone by the time that this is read
    use_stock.toggled.connect(chosen.append)
    if not dialog.exec():
        return False
    if chosen:
        after["saw"] = (after.get("saw") or {}) | {"use_stock": chosen[-1]}
    draft.replace(after, _("Mark as cut"))
    workspace.say(_("Plan {code} is marked as cut.").format(code=work.code))
    return True


def _summary(work: WorkOrder, changes: Changes) -> str:
    words = [_("Marking plan {code} as cut makes these changes.").format(code=work.code)]
    if count := len(changes.closed):
        closes = ngettext("{count} order is closed.", "{count} orders are closed.", count)
        words.append(closes.format(count=number(count)))
    if work.kind == "period":
        words.append(_("The horizon moves on: period 2 becomes period 1."))
    return " ".join([*words, _("Edit > Undo takes it all back.")])


def _rows(project: Project, work: WorkOrder, changes: Changes) -> list[list[Cell]]:
    def moved(what: str, code: str, words: str, change: int, now: int | None) -> list[Cell]:
        signed = Shown(f"{'+' if change > 0 else '−'}{number(abs(change))}", change)
        held: list[Cell] = [_("no limit")] * 2 if now is None else [now, now + change]
        return [what, code, words, signed, *held]

    def described(stock: Stock) -> str:
        return f"{stock.material}, {show_size(stock.length, stock.width)} mm"

    rows = []
    for stock_id, count in changes.taken.items():
        held = project.stock[stock_id]
        rows.append(moved(_("Leaves the stock"), held.id, described(held), -count, held.quantity))
    for offcut in changes.offcuts:
        rows.append(moved(_("Offcut kept"), offcut.id, described(offcut), offcut.quantity or 0, 0))
    for item_id, change in changes.items.items():
        item, what = (
            project.item(item_id),
            _("Joins the stock") if change > 0 else _("Leaves the stock"),
        )
        rows.append(moved(what, item.id, item.label, change, item.initial_stock))
    for index in changes.closed:
        order = work.project.orders[index]
        words = " · ".join(filter(None, (work.project.item(order.item).label, order.customer)))
        code = order.reference or order.item
        rows.append(moved(_("Order closed"), code, words, -order.quantity, order.quantity))
        for part, count in changes.owed.get(index, {}).items():
            rows.append(moved(_("Still to cut"), code, work.project.parts[part].label, count, 0))
    return rows
