"""The Saw tab: its rules and times, and how many sheets of each material go in a stack."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import stock_count, thickness
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.nouns import Project, Saw
from moveleira_gui.shop.project.saw_times import TYPICAL, Times
from moveleira_gui.shop.project.schema import SAW
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.ui.settings_form import SettingsForm
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.tabs.clocked import ClockedDialog
from moveleira_gui.ui.widgets import Banner, button, column, label, panel, row, scrolling, split
from moveleira_gui.ui.workspace import Workspace

_TIMES_AND_COSTS = (*Times._fields, "hour_cost", "cycle_cost")


class SawTab(Tab):
    """The tab that edits the saw's rules, times and costs, and shows each material's stack."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        rules = [field for field in SAW.fields if field.name not in _TIMES_AND_COSTS]
        # The boxes to tick go last, so that they do not break the column of numbers.
        rules.sort(key=lambda field: field.kind.name == "flag")
        self.form = SettingsForm(workspace.draft, "saw", [field.name for field in rules])
        self.times = SettingsForm(workspace.draft, "saw", _TIMES_AND_COSTS)
        self.typical = QPushButton(_("Typical times"))
        menu = QMenu(self.typical)
        for name, times in TYPICAL.items():
            menu.addAction(_(name), partial(self._use, times))
        self.typical.setMenu(menu)
        self.clock_button = button(_("Fit to clocked cycles…"), self._clock)
        self.stacks = ResultTable()
        self._note, self._rough = label(role="muted"), Banner()
        settings = column(label(_("Saw"), "heading"), self.form, None)
        timing = column(
            row(
                label(_("Saw times"), "heading", wrap=False), None, self.typical, self.clock_button
            ),
            self._rough,
            self.times,
            label(_("Stacks"), "heading"),
            self.stacks,
            self._note,
            grow=self.stacks,
        )
        self.setLayout(row(split((scrolling(panel(settings)), 1), (scrolling(panel(timing)), 1))))
        workspace.draft.checked.connect(self._show)
        self._show()

    def _times(self) -> Times:
        values = (self.workspace.draft.setting("saw", name) for name in Times._fields)
        return Times(*(v if isinstance(v, int | float) and v > 0 else 0 for v in values))

    def _use(self, times: Times) -> None:
        draft = self.workspace.draft
        draft.change(_("Saw times"), saw=(draft.document.get("saw") or {}) | times._asdict())

    def _clock(self) -> None:
        ClockedDialog(self.workspace, self._times(), self._use).open()

    def _show(self) -> None:
        draft = self.workspace.draft
        kinds = [_(name) for name, times in TYPICAL.items() if times == self._times()]
        rough = _("{saw}: these times are rough. Clock a few cycles to get your own.")
        self._rough.tell(rough.format(saw=kinds[0]) if kinds else "")
        family = str(draft.setting("saw", "patterns") or Saw.patterns)
        self.form.set_tip("patterns", _(FAMILIES[family].description) if family in FAMILIES else "")
        try:
            # A mistake in the orders is no reason to hide the stacks.
            project = read_project({key: draft.document.get(key) for key in ("saw", "materials")})
            note = _(
                "One saw cycle cuts a whole stack. Thicknesses and stacks are in the Stock tab."
            )
        except InputError as error:
            project, note = Project(), str(error).partition("\n")[0]
        rows: list[list[Value]] = []
        for code, material in project.materials.items():
            stack = Shown(stock_count(project.stack(code), material.is_bar), project.stack(code))
            rows.append([code, Shown(thickness(material), material.thickness or 0), stack])
        figures = [ReportColumn(title, "number") for title in (_("Thickness"), _("In one stack"))]
        self.stacks.draw(Report("", [ReportColumn(_("Material")), *figures], rows), stretch=0)
        self._note.setText(note)
