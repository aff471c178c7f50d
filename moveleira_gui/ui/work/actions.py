"""The menu entries for work orders."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from moveleira_gui.files.project_file import read_document
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.work.history import next_project
from moveleira_gui.shop.work.merging import up_to_date
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.project_files import ProjectFiles
from moveleira_gui.ui.work.costs import show_costs, show_purchases
from moveleira_gui.ui.workspace import Workspace


def add_actions(workspace: Workspace, files: ProjectFiles) -> None:
    add = workspace.add_action
    add("plan", _("&Issue without printing"), partial(issue, workspace), name="issue")
    add("plan", _("&At the saw"), partial(at_the_saw, workspace), "F9", "at_the_saw")
    add("plan", _("P&urchase list…"), partial(_show, workspace, show_purchases), name="purchases")
    costs = partial(_show, workspace, show_costs)
    add("plan", _("&Costs of orders and products…"), costs, name="costs")
    start = partial(start_next_project, files, workspace)
    add("project", _("New from the last project"), start, name="next_project")


def issue(workspace: Workspace) -> None:
    if work := workspace.work_order(for_the_saw=False):
        try:
            workspace.show_work((workspace.issue(work) if work.state == "draft" else work).code)
        except InputError as error:
            workspace.refuse(error)


def at_the_saw(workspace: Workspace) -> None:
    """Open the operator's view on the selected work order, or else the oldest still at the saw."""
    from moveleira_gui.ui.work.at_the_saw import AtTheSaw

    out = [entry.code for entry in workspace.draft.ledger.entries if entry.state == "issued"]
    if not out:
        tell(workspace.window, _("No work order is at the saw. Print a plan to issue one."))
        return
    shown = workspace.show_tab("work").work_order()
    view = workspace.window.findChild(AtTheSaw) or AtTheSaw(workspace)
    view.open_work(shown.code if shown and shown.code in out else out[0])


def _show(workspace: Workspace, dialog: Callable[[Workspace, WorkOrder], None]) -> None:
    if work := workspace.work_order():
        dialog(workspace, work)


def start_next_project(files: ProjectFiles, workspace: Workspace) -> None:
    """Start a new project with the catalogue, stock and saw of the open one.

    If the open project is empty, they come from the one that was last open. It is refused while
    work orders are still at the saw.
    """
    draft, recent = workspace.draft, files.recent()
    try:
        is_empty = not (draft.rows("parts") or draft.path or draft.modified)
        last = up_to_date(read_document(recent[0])) if is_empty and recent else draft.document
        following, out = next_project(last)
    except InputError as error:
        tell(workspace.window, str(error))
        return
    if out:  # the new project would count their sheets as free
        text = _(
            "These work orders are still at the saw: {codes}. Book what has been cut, or cancel "
            "the rest, before you start the next project."
        )
        tell(workspace.window, text.format(codes=", ".join(out)))
        return
    if files.may_discard():
        draft.reset(following)
        workspace.show_tab("orders")
        workspace.say(_("The catalogue, stock and saw were kept. Enter the new orders."))
