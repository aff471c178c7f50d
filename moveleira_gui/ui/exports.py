"""The plan as files for Excel."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from moveleira_gui.i18n import _
from moveleira_gui.ui.disk import DiskJob
from moveleira_gui.ui.workspace import Workspace, plan_title


def add_actions(workspace: Workspace) -> None:
    workbook, cut_list = partial(export_workbook, workspace), partial(export_cut_list, workspace)
    workspace.add_action("output", _("&Export the plan to Excel…"), workbook, "Ctrl+E", "export")
    workspace.add_action("output", _("Export the cut list as CSV…"), cut_list, name="export_csv")


def export_workbook(workspace: Workspace) -> None:
    if (tab := workspace.planned_tab()) and workspace.may_go_to_the_saw():
        title = plan_title(workspace.pages.planner) if tab.solve else _("Work orders")
        stem = f"{workspace.project_name()} - {title}"
        write = partial(_in_background, tab.write_workbook)
        workspace.save_workbook(_("Export the plan"), write, stem)


def export_cut_list(workspace: Workspace) -> None:
    from moveleira_gui.files.workbooks.cut_list import write_cut_list_csv

    if work := workspace.work_for_the_saw():
        stem = f"{workspace.project_name()} - {_('Cut list')}"
        workspace.save_file(
            _("Export the plan"), ".csv", "CSV (*.csv)", lambda p: write_cut_list_csv(p, work), stem
        )


def _in_background(write: Callable[[Path], None], path: Path) -> None:
    """Write on another thread, since a picture of each pattern takes seconds."""
    DiskJob(lambda _give_up: write(path), _("Writing the workbook…")).result()
