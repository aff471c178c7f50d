"""The File menu's printouts. Their dialogs are imported when they are first asked for."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker

from moveleira_gui.files.atomic import check_writable, write_bytes
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.work.paperwork import for_the_saw_file
from moveleira_gui.ui.dialogs import ask, tell
from moveleira_gui.ui.workspace import Workspace


def add_actions(workspace: Workspace) -> None:
    for text, slot, shortcut, name in (
        (_("&Print…"), preview_sheets, "Ctrl+P", "print"),
        (_("Save the operator's sheets as PDF…"), export_sheets, None, "export_pdf"),
        (_("Save the file for the saw (PTX)…"), export_ptx, None, "export_ptx"),
        (_("&Labels…"), preview_labels, "Ctrl+L", "labels"),
    ):
        workspace.add_action("output", text, partial(slot, workspace), shortcut, name)


def preview_sheets(workspace: Workspace) -> None:
    from moveleira_gui.ui.printing.sheets import SheetsPreview

    if work := workspace.work_for_the_saw():
        SheetsPreview(workspace, work).run()


def export_sheets(workspace: Workspace) -> None:
    """Save the operator's sheets as a PDF with no preview, asking whether to issue a draft."""
    from moveleira_gui.ui.printing.sheets import SheetsPreview

    if work := workspace.work_for_the_saw():
        preview = SheetsPreview(workspace, work)
        if (issues := _wants_issuing(workspace, work)) is not None:
            with QSignalBlocker(preview.draft_only):
                preview.draft_only.setChecked(not issues)
            preview.save_pdf()
        preview.deleteLater()


def export_ptx(workspace: Workspace) -> None:
    """Save the plan as a PTX file for the saw, asking whether to issue a draft.

    The user is then told of anything that the file leaves out.
    """
    from moveleira_gui.files.ptx.writing import left_out, ptx_text

    work = workspace.work_for_the_saw()
    if not work or (issues := _wants_issuing(workspace, work)) is None:
        return
    try:  # a plan that the format cannot hold must not be issued for it
        if entry := workspace.entry_of(work):
            work = for_the_saw_file(workspace.draft.ledger, entry)
        content = ptx_text([replace(work, state="issued") if issues else work])
    except InputError as error:
        workspace.refuse(error)
        return

    def write(path: Path) -> None:
        check_writable(path)
        if issues and workspace.as_issued(work).state == "draft":
            workspace.issue(work)
        write_bytes(path, content)

    # Older saws take a name of at most 8 characters.
    is_saved = workspace.save_file(_("File for the saw"), ".ptx", "PTX (*.ptx)", write, work.code)
    if is_saved and (text := left_out([work])):
        tell(workspace.window, text)


def _wants_issuing(workspace: Workspace, work: WorkOrder) -> bool | None:
    """Ask whether to issue the work order, and return the answer, or None for Cancel.

    Return False without asking if it is not a draft, or cannot be issued.
    """
    if work.state != "draft" or workspace.objection(work):
        return False
    text = _("Is this file for the saw? Then the plan is issued as a work order.")
    answer = ask(workspace.window, text, _("Issue it"), _("Only a draft"))
    return None if answer is None else answer == 0


def preview_labels(workspace: Workspace) -> None:
    from moveleira_gui.ui.printing.labels import LabelsPreview

    if work := workspace.work_for_the_saw():
        LabelsPreview(workspace, work).run()
