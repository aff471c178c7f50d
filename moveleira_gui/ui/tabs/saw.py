"""The Saw tab: its settings, and how many sheets of each material go in a stack."""

from __future__ import annotations

from moveleira_gui.drawing.captions import stock_count, thickness
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.families import FAMILIES
from moveleira_gui.shop.project import Project, Saw
from moveleira_gui.shop.schema import SAW
from moveleira_gui.shop.validation import read_project
from moveleira_gui.ui.settings_form import SettingsForm
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.results import Cell, ResultTable, Shown
from moveleira_gui.ui.widgets import column, label, panel, row, scrolling, split
from moveleira_gui.ui.workspace import Workspace


class SawTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        # The boxes to tick go last, so that they do not break the column of numbers.
        fields = sorted(SAW.fields, key=lambda field: field.kind.name == "flag")
        self.form = SettingsForm(workspace.draft, "saw", [field.name for field in fields])
        self.stacks = ResultTable()
        self._note = label(role="muted")
        settings = scrolling(panel(column(label(_("Saw"), "heading"), self.form, None)))
        stacks = column(label(_("Stacks"), "heading"), self.stacks, self._note, grow=self.stacks)
        self.setLayout(row(split((settings, 3), (panel(stacks), 2))))
        workspace.draft.checked.connect(self._show)
        self._show()

    def _show(self) -> None:
        draft = self.workspace.draft
        family = str(draft.setting("saw", "patterns") or Saw.patterns)
        self.form.set_tip("patterns", _(FAMILIES[family].description) if family in FAMILIES else "")
        try:
            # A mistake in the orders is no reason to hide the stacks.
            project = read_project({key: draft.document.get(key) for key in ("saw", "materials")})
            note = _("One saw cycle cuts a whole stack. Thicknesses are set in the Stock tab.")
        except InputError as error:
            project, note = Project(), str(error).partition("\n")[0]
        rows: list[list[Cell]] = []
        for code, material in project.materials.items():
            stack = Shown(stock_count(project.stack(code), material.is_bar), project.stack(code))
            rows.append([code, Shown(thickness(material), material.thickness or 0), stack])
        self.stacks.fill([_("Material"), _("Thickness"), _("In one stack")], rows)
        self.stacks.stretch_column(0)
        self._note.setText(note)
