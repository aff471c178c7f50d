"""The Orders tab: what was ordered, and the pieces that it comes to."""

from __future__ import annotations

from collections.abc import Sequence

from moveleira_gui.i18n import _, number
from moveleira_gui.shop.demand import by_material, part_demand
from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.values import MAX_TEXT
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.results import Cell, ResultTable, Shown
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tabs.listing import listing
from moveleira_gui.ui.widgets import Line, action_button, button, column, label, panel, row, split
from moveleira_gui.ui.workspace import Workspace

_METRE = 1000 * MM


class OrdersTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        hint = _(
            "Type or paste a product or a part and its quantity; the rest is optional. "
            "Products and parts are described in the next tab."
        )
        self.table = listing(workspace, SectionModel(workspace.draft, "orders"), hint)
        self._name = Line(placeholderText=_("Untitled"), maxLength=MAX_TEXT)
        self._name.setAccessibleName(_("Name of the job"))
        self._name.editingFinished.connect(self._rename)
        self.needs = ResultTable()
        self.plan_button = button(_("Plan the cuts"), workspace.plan_cuts, primary=True)
        side = column(
            label(_("Name of the job"), "heading"),
            self._name,
            label(_("Pieces to cut"), "heading"),
            self.needs,
            *(action_button(workspace.menus.named[name]) for name in ("import_list", "paste_list")),
            self.plan_button,
            grow=self.needs,
        )
        self.setLayout(row(split((self.table, 8), (panel(side), 3))))
        self.setFocusProxy(self.table)
        workspace.draft.checked.connect(self._show_needs)
        self._show_needs()

    def _rename(self) -> None:
        if self._name.isModified():
            self._name.setModified(False)
            self.workspace.draft.change(_("Name of the job"), name=self._name.text().strip())

    def _show_needs(self) -> None:
        draft = self.workspace.draft
        if not self._name.isModified():
            self._name.setText(str(draft.document.get("name") or ""))
            self._name.setCursorPosition(0)
        rows = _needs(draft.valid) if draft.valid else []
        self.needs.fill([_("Material"), _("Pieces"), _("Amount")], rows)
        self.needs.stretch_column(0)


def _needs(project: Project) -> Sequence[Sequence[Cell]]:
    rows: list[list[Cell]] = []
    for material, demand in by_material(project, part_demand(project)).items():
        parts = [(project.parts[part], count) for part, count in demand.items()]
        amount = sum(n * part.length * (part.width or _METRE) for part, n in parts) / _METRE**2
        unit = "m" if project.materials[material].is_bar else "m²"
        rows.append([material, sum(demand.values()), Shown(f"{number(amount, 1)} {unit}", amount)])
    return rows
