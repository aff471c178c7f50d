"""The Products tab."""

from __future__ import annotations

from moveleira_gui.i18n import _
from moveleira_gui.shop.project.schema import PARTS, PRODUCTS, Section
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.recipe import RecipeModel
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.tabs.costs import COST_FIELDS, CostsPage
from moveleira_gui.ui.tabs.listing import listing
from moveleira_gui.ui.tabs.missing_stock import MissingColours, MissingStock
from moveleira_gui.ui.widgets import InnerTabs, column, split
from moveleira_gui.ui.workspace import Workspace


class ProductsTab(Tab):
    """The tab that edits the parts, the products with what goes into each, and the finishes."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        draft = workspace.draft
        self.parts = listing(
            workspace,
            SectionModel(draft, "parts", _described(PARTS)),
            _("Type or paste each part with its size. Materials come from the Stock tab."),
        )
        self.products = listing(
            workspace,
            SectionModel(draft, "products", _described(PRODUCTS)),
            _("A product is a list of parts. Without products, order the parts themselves."),
        )
        self._recipe = RecipeModel(draft)
        self.recipe = Table(
            self._recipe,
            _("The parts, and the other products, that go into one of the chosen product."),
        )
        self.recipe.search.hide()
        self.finishes = Table(
            SectionModel(draft, "finishes"),
            _("A finish gives each role of the parts a colour, such as “body: oak; front: white”."),
            _("Finishes"),
        )
        self.variants = Table(
            SectionModel(draft, "variants"),
            _("Parts held in a colour, such as side@oak, and products in a finish, as in bed@OW."),
            _("Stock by colour"),
        )
        self.costs = CostsPage(workspace)
        self.pages = InnerTabs(
            {
                _("Parts"): self.parts,
                _("Products"): split((self.products, 1), (self.recipe, 1)),
                _("Finishes"): split((self.finishes, 3), (self.variants, 2)),
                _("Costs and stocks"): self.costs,
            }
        )
        self.missing = MissingStock(workspace)
        self.colours = MissingColours(workspace)
        self.setLayout(column(self.missing, self.colours, self.pages, grow=self.pages))
        self.products.row_changed.connect(self._show_recipe)
        self.products.model.rowsInserted.connect(self._show_recipe)
        draft.checked.connect(self._name_recipe)
        self.products.view.go_to(0)
        self._show_recipe()

    def _show_recipe(self) -> None:
        self._recipe.show_product(self.products.current_row())
        self.recipe.view.fit_columns(only_widen=True)
        self._name_recipe()

    def _name_recipe(self) -> None:
        current = self.products.current_row()
        product = self.workspace.draft.rows("products")[current] if current >= 0 else {}
        self.recipe.setEnabled(current >= 0)
        name = product.get("name") or product.get("id")
        self.recipe.title.setText(str(name or _("Choose a product")))


def _described(section: Section) -> list[str]:
    """Return the fields that say what a part or a product is. The others have their own tables."""
    elsewhere = (*COST_FIELDS[section.name], "parts")
    return [field.name for field in section.fields if field.typed and field.name not in elsewhere]
