"""The Orders tab: what was ordered, how far each order has come, and which to plan."""

from __future__ import annotations

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from moveleira_gui.files.fields import unused_fields
from moveleira_gui.files.job_list import is_one_off
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.project.demand import by_material, part_demand
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.sets import as_members
from moveleira_gui.shop.project.values import MAX_TEXT
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.ui.dialogs import ask_day, tell
from moveleira_gui.ui.orders.book import BookPage
from moveleira_gui.ui.orders.by_period import ByPeriodPage
from moveleira_gui.ui.orders.job import JobPage
from moveleira_gui.ui.orders.lines import OrdersModel
from moveleira_gui.ui.pages import usual_planner
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tabs.listing import listing
from moveleira_gui.ui.tabs.missing_stock import MissingColours
from moveleira_gui.ui.widgets import (
    InnerTabs,
    TextField,
    action_button,
    button,
    column,
    label,
    plan_verb,
    row,
    tip,
)
from moveleira_gui.ui.workspace import Workspace

_METRE = 1000 * MM


class OrdersTab(Tab):
    """The tab that shows and edits the orders, and chooses some of them to be cut now."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        hint = _(
            "Type or paste a product or a part and its quantity; the rest is optional. "
            "Products and parts are described in the next tab."
        )
        self.model = OrdersModel(workspace.draft)
        self.table = listing(workspace, self.model, hint, legend=_("Late, or will be"))
        self.complete = QCheckBox(_("Show complete orders"))
        self.complete.toggled.connect(self.model.show_complete)
        self.table.tools.insertWidget(1, self.complete)
        self._name = TextField(placeholderText=_("Name of the job"), maxLength=MAX_TEXT)
        self._name.setAccessibleName(_("Name of the job"))
        self._name.editingFinished.connect(self._rename)
        self.needs = label(role="muted", wrap=False)
        self.selected_button = button(_("Plan the selected"), self._plan_selected, primary=True)
        self.due_button = button(_("Plan those due by…"), self._plan_due)
        imports = (workspace.menus.named[name] for name in ("import_list", "paste_list"))
        self.plan_button = button(plan_verb(), self._plan_the_job, primary=True)
        buttons = (self.plan_button, self.selected_button, self.due_button)
        top = row(*buttons, self._name, *map(action_button, imports), grow=self._name)
        self.book, self.by_period = BookPage(workspace), ByPeriodPage(workspace.draft)
        self.job = JobPage(workspace)
        self.pages = InnerTabs(
            {
                _("One job"): self.job,
                _("By load and order"): self.book,
                _("Edit the lines"): self.table,
                _("By period"): self.by_period,
            }
        )
        self.pages.setCornerWidget(self.needs)
        self.missing = MissingColours(workspace)
        self.setLayout(column(top, self.missing, self.pages, grow=self.pages))
        workspace.job_wanted.connect(self._show_the_job)
        self.book.edit_wanted.connect(self._edit)
        self.pages.currentChanged.connect(self._show_buttons)
        workspace.draft.checked.connect(self._show_needs)
        workspace.draft.opened.connect(self._show_first_page)
        self._show_first_page()
        self._show_needs()

    def showEvent(self, event: QShowEvent) -> None:
        if self.workspace.draft.ledger.complete_rows:
            self.model.rearrange()

    def _show_the_job(self) -> None:
        self.reveal(self.job)
        self.job.go_to_the_blank_row()

    def _show_first_page(self) -> None:
        document = self.workspace.draft.document
        page: QWidget = self.book if document.get("orders") else self.table
        if (
            is_one_off(document)
            and usual_planner(document) == "cut"
            and not document.get("sources")
        ):
            page = self.job
        self.reveal(page)
        self.setFocusProxy(page)
        self._show_buttons()

    def _show_buttons(self) -> None:
        is_job = self.pages.currentWidget() is self.job.parentWidget()
        self.plan_button.setVisible(is_job)
        for each in (self.selected_button, self.due_button):
            each.setHidden(is_job)

    def _plan_the_job(self) -> None:
        self.job.table.view.finish_typing()
        if wrong := self.job.model.first_problem():
            self.job.table.go_to(*wrong)
        else:
            self.workspace.plan_cuts()

    def _edit(self, line: str) -> None:
        codes = self.workspace.draft.ledger.codes
        if line in codes:
            self.reveal(self.table)
            self.complete.setChecked(
                self.model.hides(codes.index(line)) or self.complete.isChecked()
            )
            self.table.go_to(codes.index(line), 1)

    def _plan_selected(self) -> None:
        """Plan the selected orders, or the last order if only the blank row is selected.

        The cursor rests on the blank row after a new order is entered.
        """
        self.table.view.finish_typing()
        codes = self.workspace.draft.ledger.codes
        is_on_blank = self.table.view.currentIndex().row() == self.model.rowCount() - 1
        lines = [codes[row] for row in self.table.view.selected_rows()]
        lines = lines or (list(codes[-1:]) if is_on_blank else [])
        if self.book.isVisible():
            lines = [line.order.line for line in self.book.selected()]
        if lines:
            self._plan(Scope(frozenset(lines)))
        else:
            tell(self, _("Select the orders first. Shift and Ctrl add to the selection."))

    def _plan_due(self) -> None:
        if day := ask_day(self, _("Plan the open orders that are due by this day.")):
            self._plan(Scope(due_by=day))

    def _plan(self, scope: Scope) -> None:
        if project := self.workspace.project():
            if any(order.quantity for order in scope.of(project).orders):
                self.workspace.plan_cuts(scope)
            else:
                tell(
                    self, _("None of those orders has anything left to plan. Choose other orders.")
                )

    def _rename(self) -> None:
        if self._name.isModified():
            self._name.setModified(False)
            self.workspace.draft.change(_("Name of the job"), name=self._name.text().strip())

    def _show_needs(self) -> None:
        draft = self.workspace.draft
        if not self._name.isModified():
            self._name.setText(str(draft.document.get("name") or ""))
            self._name.setCursorPosition(0)
        project = draft.valid
        pieces = as_members(project, part_demand(project)).total() if project else 0
        self.needs.setText(f"{_('Pieces to cut')}: {number(pieces)}" if pieces else "")
        self.needs.setToolTip(tip("\n".join(_needs(project) if project else ())))
        self.needs.adjustSize()
        has_periods = "period" not in unused_fields(draft.document, "orders")
        self.pages.offer(self.by_period, has_periods or bool(draft.setting("horizon", "capacity")))
        self.pages.offer(self.job, is_one_off(draft.document) or self.plan_button.isVisibleTo(self))
        self.complete.setVisible(bool(draft.ledger.entries))
        self.table.view.fit_columns(only_widen=True)


def _needs(project: Project) -> list[str]:
    needs = []
    for material, demand in by_material(project, part_demand(project)).items():
        parts = [(project.parts[part], count) for part, count in demand.items()]
        amount = sum(n * part.length * (part.width or _METRE) for part, n in parts) / _METRE**2
        unit = "m" if project.materials[material].is_bar else "m²"
        needs.append(f"{material}, {number(sum(demand.values()))} ({number(amount, 1)} {unit})")
    return needs
