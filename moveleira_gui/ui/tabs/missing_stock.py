"""Offers to add the materials, sheets and bands that parts need and the Stock tab lacks."""

from __future__ import annotations

from typing import Any

from moveleira_gui.files.defaults import BAR, SHEET, new_material
from moveleira_gui.files.new_colours import lacking_colours, with_lacking_colours
from moveleira_gui.files.references import codes
from moveleira_gui.i18n import _
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.ui.widgets import Banner
from moveleira_gui.ui.workspace import Workspace

_NAMED = 5


class MissingStock(Banner):
    """A banner that names the materials with no sheets or bars, and offers to add a usual size."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.add = self.add_button(_("Add them in the usual size"), self._add)
        workspace.draft.checked.connect(self._show)
        self._show()

    def _show(self) -> None:
        lacking = list(_lacking(self._workspace.draft.document))
        text = _("There are no sheets or bars of: {materials}").format(materials=_named(lacking))
        self.tell(text if lacking else "")

    def _add(self) -> None:
        draft = self._workspace.draft
        materials, stock = list(draft.rows("materials")), list(draft.rows("stock"))
        known, taken = codes(draft.document, ["materials"]), codes(draft.document, ["stock"])
        for material, is_bar in _lacking(draft.document).items():
            if material not in known:
                materials.append(new_material(material, is_bar=is_bar))
            size = {"length": BAR} if is_bar else {"length": SHEET[0], "width": SHEET[1]}
            code = material
            while code in taken:
                code += "+"
            taken.append(code)
            stock.append({"id": code, "material": material, **size})
        draft.change(self.add.text(), materials=materials, stock=stock)
        self._workspace.show_tab("stock")
        self._workspace.say(_("Check the new sizes, and fill in the thicknesses and prices."))


class MissingColours(Banner):
    """A banner that names the boards and bands which ordered finishes lack, and offers them."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.add = self.add_button(_("Add them like the other colours"), self._add)
        workspace.draft.checked.connect(self._show)
        self._show()

    def _show(self) -> None:
        draft = self._workspace.draft
        words = {"materials": _("the board {board} in {colour}")}
        words["bands"] = _("the band {board} in {colour}")
        lacks = lacking_colours(draft.document) if draft.problems else []
        named = _named([words[lack.table].format(**lack._asdict()) for lack in lacks])
        text = _("The ordered finishes need what the project lacks: {lacks}").format(lacks=named)
        self.tell(text if lacks else "", "warning")

    def _add(self) -> None:
        draft = self._workspace.draft
        draft.replace(with_lacking_colours(draft.document), self.add.text())
        self._workspace.show_tab("stock")
        self._workspace.say(_("Check the new colours' grain, sizes, prices and quantities."))


def _named(names: list[str]) -> str:
    return ", ".join(names[:_NAMED] + (["…"] if len(names) > _NAMED else []))


def _lacking(document: Document) -> dict[str, bool]:
    """Return the materials that have no stock, each with whether it comes in bars.

    The material's own row says which. Without a row, it is a bar if none of its parts has a width.
    """

    def named(table: str, field: str) -> list[tuple[str, dict[str, Any]]]:
        rows = document.get(table) or []
        return [(row[field], row) for row in rows if isinstance(row.get(field), str) and row[field]]

    is_bar: dict[str, bool] = {}
    for material, part in named("parts", "material"):
        is_bar[material] = is_bar.get(material, True) and "width" not in part
    is_bar |= {material: row.get("kind") == "bar" for material, row in named("materials", "id")}
    stocked = dict(named("stock", "material"))
    return {material: bar for material, bar in is_bar.items() if material not in stocked}
