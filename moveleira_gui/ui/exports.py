"""The plan as files for Excel."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.ui.pages import PAGES
from moveleira_gui.ui.workspace import Workspace

_QUIET_SECONDS = 0.3


def add_actions(workspace: Workspace) -> None:
    workbook, cut_list = partial(export_workbook, workspace), partial(export_cut_list, workspace)
    workspace.add_action("output", _("&Export the plan to Excel…"), workbook, "Ctrl+E", "export")
    workspace.add_action("output", _("Export the cut list as CSV…"), cut_list, name="export_csv")


def export_workbook(workspace: Workspace) -> None:
    if (tab := workspace.planned_tab()) and workspace.may_go_to_the_saw():
        stem = f"{workspace.project_name()} - {_(PAGES[workspace.pages.key_of(tab)].title)}"
        write = partial(_in_background, workspace.window, tab.write_workbook)
        workspace.save_workbook(_("Export the plan"), write, stem)


def export_cut_list(workspace: Workspace) -> None:
    from moveleira_gui.files.workbooks.cut_list import write_cut_list_csv

    if work := workspace.work_for_the_saw():
        stem = f"{workspace.project_name()} - {_('Cut list')}"
        workspace.save_file(
            _("Export the plan"), ".csv", "CSV (*.csv)", lambda p: write_cut_list_csv(p, work), stem
        )


def _in_background(window: QWidget, write: Callable[[Path], None], path: Path) -> None:
    """A picture of each pattern takes seconds. The dialog keeps the plan still meanwhile."""
    with ThreadPoolExecutor(1) as thread:
        writing = thread.submit(write, path)
        if wait([writing], _QUIET_SECONDS).not_done:
            dialog = QProgressDialog(_("Writing the workbook…"), "", 0, 0, window)
            dialog.setWindowTitle("Moveleira")
            dialog.setCancelButton(None)
            watch = QTimer(dialog, interval=50)
            watch.timeout.connect(lambda: dialog.accept() if writing.done() else None)
            watch.start()
            while not writing.done():  # Esc closes the dialog, and cannot stop the writing
                dialog.exec()
            dialog.deleteLater()
        writing.result()
