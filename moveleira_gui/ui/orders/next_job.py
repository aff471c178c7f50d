"""Beginning a job, with the boards, the saw and the offcuts that the last one left."""

from __future__ import annotations

from contextlib import suppress

from moveleira_gui.files.job_list import JobEdit, is_one_off
from moveleira_gui.files.project_file import read_document
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.ui.dialogs import ask
from moveleira_gui.ui.work.booking import tick
from moveleira_gui.ui.workspace import Workspace


def type_a_list(workspace: Workspace) -> None:
    """Go to the job's grid. An empty project gives way to the last one, if that held such jobs."""
    draft = workspace.draft
    is_empty = not (draft.rows("parts") or draft.path or draft.modified)
    for path in workspace.recent()[:1] if is_empty else ():
        with suppress(InputError):
            if is_one_off(read_document(path)):
                workspace.open_path(path)
                start_next_job(workspace)
    workspace.show_tab("orders")
    workspace.job_wanted.emit()


def start_next_job(workspace: Workspace) -> None:
    """Empty the list and its name, once the last job is booked as cut. The stock stays."""
    draft, window = workspace.draft, workspace.window
    out = [entry for entry in draft.ledger.entries if entry.state == "issued"]
    if out:
        text = _("Has {codes} been cut? Its offcuts can be used once it is booked.")
        text = text.format(codes=", ".join(entry.code for entry in out))
        if ask(window, text, _("All of it was cut"), refusal=_("Stay with this job")) is None:
            return
    if not workspace.may_lose_plans():
        return
    covered = draft.ledger.covered_rows
    if any(row.line not in covered for row in JobEdit(draft.document).rows):
        text = _("The list has pieces that have not gone to the saw. They will be taken off it.")
        if ask(window, text, _("Take them off"), refusal=_("Stay with this job")) is None:
            return
    draft.undo_stack.beginMacro(_("Next job"))
    try:
        for entry in out:
            tick(draft, entry.code, range(1, entry.cycles + 1), True)
        edit = JobEdit(draft.document, draft.ledger.complete_rows)
        edit.remove(edit.rows)
        unpinned = {key: value for key, value in edit.done().items() if key != "pinned"}
        draft.replace(unpinned | {"name": ""}, _("Next job"))
        workspace.chosen.solve.clear()
        workspace.say(_("The boards, the saw and the offcuts were kept. Type the next job."))
    except InputError as error:
        workspace.refuse(error)
    finally:
        draft.undo_stack.endMacro()
