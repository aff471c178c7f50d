"""The File menu's printouts. Their dialogs are imported when they are first asked for."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSignalBlocker

from moveleira_gui.i18n import _
from moveleira_gui.ui.dialogs import ask
from moveleira_gui.ui.workspace import Workspace


def add_actions(workspace: Workspace) -> None:
    for text, slot, shortcut, name in (
        (_("&Print…"), preview_sheets, "Ctrl+P", "print"),
        (_("Save the operator's sheets as PDF…"), export_sheets, None, "export_pdf"),
        (_("&Labels…"), preview_labels, "Ctrl+L", "labels"),
    ):
        workspace.add_action("output", text, partial(slot, workspace), shortcut, name)


def preview_sheets(workspace: Workspace) -> None:
    from moveleira_gui.ui.printing.sheets import SheetsPreview

    if work := workspace.work_order():
        SheetsPreview(workspace, work).run()


def export_sheets(workspace: Workspace) -> None:
    from moveleira_gui.ui.printing.sheets import SheetsPreview

    if work := workspace.work_order():
        preview = SheetsPreview(workspace, work)
        answer: int | None = 0
        if preview.issues:
            text = _("Is this PDF for the saw? Then the plan is issued as a work order.")
            answer = ask(workspace.window, text, _("Issue it"), _("Only a draft"))
        if answer is not None:
            with QSignalBlocker(preview.draft_only):
                preview.draft_only.setChecked(bool(answer) or not preview.issues)
            preview.save_pdf()
        preview.deleteLater()


def preview_labels(workspace: Workspace) -> None:
    from moveleira_gui.ui.printing.labels import LabelsPreview

    if work := workspace.work_order():
        LabelsPreview(workspace, work).run()
