"""The Stock tab: the materials, and the sheets and bars that each comes in."""

from __future__ import annotations

from moveleira_gui.i18n import _
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.ledger_columns import StockModel
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.tabs.listing import listing
from moveleira_gui.ui.tabs.missing_stock import MissingStock
from moveleira_gui.ui.widgets import column, split
from moveleira_gui.ui.workspace import Workspace


class StockTab(Tab):
    """The tab that edits the table of materials, above the table of their sheets and bars."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.materials = Table(
            SectionModel(workspace.draft, "materials"),
            _("Begin here: one material for each colour and thickness, such as White MDF 15."),
            _("Materials"),
        )
        self.stock = listing(
            workspace,
            StockModel(workspace.draft),
            _("The sizes that each material comes in, such as 2750 by 1830, and your offcuts."),
            _("Sheets and bars"),
        )
        self.missing = MissingStock(workspace)
        tables = split((self.materials, 1), (self.stock, 1), vertical=True)
        self.setFocusProxy(self.materials)
        self.setLayout(column(self.missing, tables, grow=tables))
