"""The Stock tab: the materials with their sheets and bars, the offcuts, the bands, and buying."""

from __future__ import annotations

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import Problem
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.stock.defects import DefectsDialog
from moveleira_gui.ui.stock.deliveries import DeliveriesPage
from moveleira_gui.ui.stock.purchases import PurchasesPage
from moveleira_gui.ui.stock.rack import Rack
from moveleira_gui.ui.stock.tables import CountEditor, HeldModel
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.tabs.listing import listing
from moveleira_gui.ui.tabs.missing_stock import MissingStock
from moveleira_gui.ui.widgets import InnerTabs, button, column, split
from moveleira_gui.ui.workspace import Workspace


class StockTab(Tab):
    """The tab that edits and counts what is held, and receives what is on its way."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.materials = Table(
            SectionModel(workspace.draft, "materials"),
            _("Begin here: one material for each colour and thickness, such as White MDF 15."),
            _("Materials"),
        )
        self.stock = self._counted(
            "stock",
            _("The sizes that each material comes in, such as 2750 by 1830, and your offcuts."),
            _("Sheets and bars"),
        )
        self.bands = self._counted(
            "bands",
            _("Optional. List your bands here, then name them on each part's edges."),
            _("Edge bands"),
        )
        self.deliveries, self.purchases = DeliveriesPage(workspace), PurchasesPage(workspace)
        self.rack = Rack(workspace.draft)
        self.pages = InnerTabs(
            {
                _("Sheets and bars"): split((self.materials, 1), (self.stock, 1), vertical=True),
                _("Offcuts"): self.rack,
                _("Edge bands"): self.bands,
                _("Buying"): split((self.purchases, 1), (self.deliveries, 1), vertical=True),
            }
        )
        self.rack.edit_wanted.connect(
            lambda k: self.show_problem(Problem("", "stock", k, "quantity"))
        )
        self.defect_buttons = [
            button(_("Mark defects…"), lambda: self._mark_defects(self.stock.current_row())),
            button(_("Mark defects…"), lambda: self._mark_defects(self.rack.current_row())),
        ]
        for tools, control in zip(
            (self.stock.tools, self.rack.tools), self.defect_buttons, strict=True
        ):
            tools.insertWidget(1, control)
        self.missing = MissingStock(workspace)
        self.setFocusProxy(self.materials)
        self.setLayout(column(self.missing, self.pages, grow=self.pages))

    def _mark_defects(self, row: int) -> None:
        self.stock.view.finish_typing()
        if row < 0:
            tell(self, _("Select a sheet or an offcut first."))
        elif project := self.workspace.project():
            stock = project.stock[self.workspace.draft.rows("stock")[row]["id"]]
            DefectsDialog(self.workspace, stock).open()

    def _counted(self, name: str, hint: str, title: str) -> Table:
        model = HeldModel(self.workspace.draft, name)
        table = listing(self.workspace, model, hint, title, _("The work at the saw lacks some"))
        table.view.setItemDelegateForColumn(model.column_of("quantity") or 0, CountEditor(table))
        return table
