"""The plan as files for Excel."""

from __future__ import annotations

from functools import partial

from moveleira_gui.i18n import _
from moveleira_gui.ui.pages import PAGES
from moveleira_gui.ui.workspace import Workspace


def add_actions(workspace: Workspace) -> None:
    workbook, cut_list = partial(export_workbook, workspace), partial(export_cut_list, workspace)
    workspace.add_action("output", _("&Export the plan to Excel…"), workbook, "Ctrl+E", "export")
    workspace.add_action("output", _("Export the cut list as CSV…"), cut_list, name="export_csv")


def export_workbook(workspace: Workspace) -> None:
    if tab := workspace.planned_tab():
        stem = f"{workspace.project_name()} - {_(PAGES[workspace.pages.key_of(tab)].title)}"
        filters = _("Excel workbook") + " (*.xlsx)"
        workspace.save_file(_("Export the plan"), ".xlsx", filters, tab.write_workbook, stem)


def export_cut_list(workspace: Workspace) -> None:
    from moveleira_gui.files.workbooks.cut_list import write_cut_list_csv

    if work := workspace.work_order():
        stem = f"{workspace.project_name()} - {_('Cut list')}"
        workspace.save_file(
            _("Export the plan"), ".csv", "CSV (*.csv)", lambda p: write_cut_list_csv(p, work), stem
        )
