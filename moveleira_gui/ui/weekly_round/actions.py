"""The weekly round's menu entries. Their dialogs are imported when they are first asked for."""

from __future__ import annotations

from functools import partial

from moveleira_gui.files.project_file import read_document
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.follow_up import next_project
from moveleira_gui.shop.saved_plan import was_cut
from moveleira_gui.shop.work_order import WorkOrder
from moveleira_gui.ui.dialogs import ask, tell
from moveleira_gui.ui.project_files import ProjectFiles
from moveleira_gui.ui.workspace import Workspace


def add_actions(workspace: Workspace, files: ProjectFiles) -> None:
    for group, text, slot, name in (
        ("plan", _("&Mark as cut…"), mark_as_cut, "mark_as_cut"),
        ("plan", _("&Recut damaged pieces…"), recut, "recut"),
        ("plan", _("P&urchase list…"), purchases, "purchases"),
        (
            "project",
            _("New from the last project"),
            partial(start_next_project, files),
            "next_project",
        ),
    ):
        workspace.add_action(group, text, partial(slot, workspace), name=name)


def mark_as_cut(workspace: Workspace) -> None:
    from moveleira_gui.ui.weekly_round.marking import confirm_and_mark

    # A stale plan is not questioned first: it may well be the one that was cut.
    tab = workspace.pages.planning_tab()
    if tab.solve:
        tab.solve.settle()
    work = _shown(workspace) or workspace.work_order()
    if work and confirm_and_mark(workspace, work):
        workspace.chosen.keep(work)
        workspace.show_tab("stock")


def recut(workspace: Workspace) -> None:
    from moveleira_gui.ui.weekly_round.recut import Recut

    if project := workspace.project():
        if project.parts:
            dialog = Recut(workspace, project, _at_the_saw(workspace))
            dialog.exec()
            dialog.deleteLater()
        else:
            tell(workspace.window, _("This project has no parts yet."))


def purchases(workspace: Workspace) -> None:
    from moveleira_gui.ui.weekly_round.purchases import show_purchases

    if work := workspace.work_order():
        show_purchases(workspace, work)


def start_next_project(files: ProjectFiles, workspace: Workspace) -> None:
    """From the open project or, while that is empty, from the one that was last open."""
    from moveleira_gui.ui.weekly_round.marking import confirm_and_mark

    window, draft, recent = workspace.window, workspace.draft, files.recent()
    if work := _at_the_saw(workspace):
        text = _("Plan {code} has not been marked as cut, so the stock does not show it yet.")
        answers = _("Mark it as cut first…"), _("Go on without it")
        answer = ask(window, text.format(code=work.code), *answers)
        if answer is None or (answer == 0 and not confirm_and_mark(workspace, work)):
            return
    try:
        is_empty = not (draft.rows("parts") or draft.path or draft.modified)
        last = read_document(recent[0]) if is_empty and recent else draft.document
    except InputError as error:
        tell(window, str(error))
        return
    if files.may_discard():
        draft.reset(next_project(last))
        workspace.show_tab("orders")
        workspace.say(_("The catalogue, stock and saw were kept. Enter the new orders."))


def _shown(workspace: Workspace) -> WorkOrder | None:
    work = workspace.pages.planning_tab().work_order()
    # A period with nothing to cut must still be closed, for the horizon to move on.
    return work if work and (work.plans or work.kind == "period") else None


def _at_the_saw(workspace: Workspace) -> WorkOrder | None:
    work = _shown(workspace)
    return work if work and not was_cut(work, workspace.draft.document) else None
