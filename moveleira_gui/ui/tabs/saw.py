"""The Saw tab: its rules, its stacks, its times and its calendar."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import stock_count, thickness
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.nouns import Project, Saw
from moveleira_gui.shop.project.saw_times import SLIDING_TABLE, TYPICAL, Times
from moveleira_gui.shop.project.schema import SAW
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.ui.settings_form import SettingsForm
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.tabs.clocked import ClockedDialog
from moveleira_gui.ui.widgets import (
    Banner,
    InnerTabs,
    button,
    column,
    label,
    panel,
    row,
    scrolling,
    split,
)
from moveleira_gui.ui.workspace import Workspace

_TIMES_AND_COSTS = (*Times._fields, "hour_cost", "cycle_cost")
_OF_THE_HORIZON = ("lot_days", "period", "capacity", "minutes")


class SawTab(Tab):
    """The tab that edits the saw's rules, times, costs and calendar, and shows the stacks."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        rules = [field for field in SAW.fields if field.name not in _TIMES_AND_COSTS]
        # The boxes to tick go last, so that they do not break the column of numbers.
        rules.sort(key=lambda field: field.kind.name == "flag")
        self.form = SettingsForm(workspace.draft, "saw", [field.name for field in rules])
        self.times = SettingsForm(workspace.draft, "saw", _TIMES_AND_COSTS)
        self.typical = QPushButton(_("Kind of saw"))
        menu = QMenu(self.typical)
        for name, times in TYPICAL.items():
            menu.addAction(_(name), partial(self._choose, times, name == SLIDING_TABLE))
        self.typical.setMenu(menu)
        self.clock_button = button(_("Fit to clocked cycles…"), self._clock)
        self.stacks = ResultTable()
        self._note, self._rough = label(role="muted"), Banner()
        self.calendar = SettingsForm(workspace.draft, "calendar")
        self.horizon = SettingsForm(workspace.draft, "horizon", _OF_THE_HORIZON)
        self._stacked = panel(column(label(_("Stacks"), "heading"), self.stacks, self._note))
        timing = column(row(self.typical, self.clock_button, None), self._rough, self.times)
        lots = column(label(_("Lots and periods"), "heading"), self.horizon, grow=self.horizon)
        days = column(label(_("Work calendar"), "heading"), self.calendar, grow=self.calendar)
        self.pages = InnerTabs(
            {
                _("Rules"): split((scrolling(self.form), 3), (self._stacked, 2)),
                _("Times and costs"): scrolling(panel(timing)),
                _("Calendar"): split(
                    (scrolling(panel(days, 6)), 1), (scrolling(panel(lots, 6)), 1)
                ),
            }
        )
        timing.setStretchFactor(self.times, 1)
        self.setLayout(column(self.pages))
        workspace.draft.checked.connect(self._show)
        self._show()

    def _times(self) -> Times:
        values = (self.workspace.draft.setting("saw", name) for name in Times._fields)
        return Times(*(v if isinstance(v, int | float) and v > 0 else 0 for v in values))

    def _choose(self, times: Times, is_by_hand: bool) -> None:
        draft = self.workspace.draft
        saw = (draft.document.get("saw") or {}) | times._asdict()
        SAW.by_name["one_at_a_time"].put(saw, is_by_hand or None)
        draft.change(_("Kind of saw"), saw=saw)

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
        is_single = bool(rows) and all(project.stack(code) == 1 for code in project.materials)
        has_colours = any(material.board for material in project.materials.values())
        self._stacked.setHidden(is_single)
        unused = ["piles", "mixed_stacks"] if is_single else [] if has_colours else ["mixed_stacks"]
        self.form.leave_out(unused)
