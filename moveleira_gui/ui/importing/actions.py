"""The File menu's imports and exports through Excel. The reader is loaded only when needed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from moveleira_gui.files.lists.grid import Source
from moveleira_gui.files.lists.sources import SUFFIXES, open_source, pasted
from moveleira_gui.i18n import _
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.workspace import Workspace


def add_actions(workspace: Workspace) -> None:
    for name, text, slot, shortcut in (
        ("import_list", _("&Import a list…"), _choose_list, "Ctrl+I"),
        ("paste_list", _("Paste a list…"), _paste_list, "Ctrl+Shift+V"),
        ("export_project", _("Export the project to Excel…"), _export_project, None),
        ("save_template", _("Save a blank workbook…"), _save_template, None),
    ):
        workspace.add_action("import", text, partial(slot, workspace), shortcut, name)


def import_file(workspace: Workspace, path: Path) -> None:
    _import(workspace, partial(open_source, path))


def import_text(workspace: Workspace, text: str) -> None:
    _import(workspace, partial(pasted, text))


def _import(workspace: Workspace, load: Callable[[], Source]) -> None:
    from moveleira_gui.ui.importing.dialog import ImportDialog

    dialog = ImportDialog(workspace, load)
    dialog.exec()
    dialog.deleteLater()
    if dialog.plans_next:
        workspace.plan_cuts()


def _choose_list(workspace: Workspace) -> None:
    patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in SUFFIXES)
    filters = f"{_('Spreadsheets and lists')} ({patterns});;{_('All files')} (*)"
    if path := workspace.ask_open(_("Import a list"), filters):
        import_file(workspace, path)


def _paste_list(workspace: Workspace) -> None:
    """Import the clipboard's cells, or the file that was copied in a file manager."""
    copied = QApplication.clipboard().mimeData()
    files = [url.toLocalFile() for url in copied.urls() if url.isLocalFile()] if copied else []
    if files:
        import_file(workspace, Path(files[0]))
    elif (text := QApplication.clipboard().text()).strip():
        import_text(workspace, text)
    else:
        tell(workspace.window, _("Copy the list's cells in Excel first, with their header."))


def _export_project(workspace: Workspace) -> None:
    from moveleira_gui.files.workbooks.project import write_project_workbook

    write = partial(write_project_workbook, document=workspace.draft.document)
    workspace.save_workbook(_("Export the project"), write, successor=workspace.draft.document)


def _save_template(workspace: Workspace) -> None:
    from moveleira_gui.files.workbooks.project import write_template

    title = _("Blank workbook")
    workspace.save_workbook(title, write_template, title)
