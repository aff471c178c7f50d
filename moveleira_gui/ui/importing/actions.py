"""The File menu's imports and exports through Excel. The reader is loaded only when needed."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from moveleira_gui.files.lists.grid import Source
from moveleira_gui.files.lists.sources import SUFFIXES, open_source, pasted
from moveleira_gui.i18n import _
from moveleira_gui.ui.dialogs import ask, tell
from moveleira_gui.ui.workspace import Workspace

_POLL_MS = 15


def add_actions(workspace: Workspace) -> None:
    for name, text, slot, shortcut in (
        ("import_list", _("&Import a list…"), _choose_list, "Ctrl+I"),
        ("read_exports", _("Read the new e&xports…"), _read_exports, "Ctrl+U"),
        ("paste_list", _("Paste a list…"), _paste_list, "Ctrl+Shift+V"),
        ("export_project", _("Export the project to Excel…"), _export_project, None),
        ("save_template", _("Save a blank workbook…"), _save_template, None),
    ):
        is_daily = name == "read_exports"
        workspace.add_action("import", text, partial(slot, workspace), shortcut, name, is_daily)


def import_file(workspace: Workspace, path: Path) -> None:
    _import(workspace, partial(open_source, path))


def import_text(workspace: Workspace, text: str) -> None:
    _import(workspace, partial(pasted, text))


def _import(workspace: Workspace, load: Callable[[], Source]) -> bool:
    """Show the import dialog, and return whether the user went through with it."""
    from moveleira_gui.ui.importing.dialog import ImportDialog

    dialog = ImportDialog(workspace, load)
    is_done = bool(dialog.exec())
    dialog.deleteLater()
    if dialog.plans_next:
        workspace.plan_all()
    return is_done


def _read_exports(workspace: Workspace) -> None:
    """Update the project from each source whose folder has a newer file, the catalogue first."""
    from moveleira_gui.files.lists.known_sources import sources_of

    known = sources_of(workspace.draft.document).values()
    sources = sorted((s for s in known if s.folder), key=lambda source: "orders" in source.kinds)
    # The folders may be on a slow network, for which the window must not wait.
    with ThreadPoolExecutor(1) as thread:
        search, loop = (
            thread.submit(lambda: [source.new_file() for source in sources]),
            QEventLoop(),
        )
        poll = QTimer(loop, interval=_POLL_MS)
        poll.timeout.connect(lambda: loop.quit() if search.done() else None)
        poll.start()
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        poll.stop()
    paths = list(dict.fromkeys(filter(None, search.result())))
    for path in paths:
        if not _import(workspace, partial(open_source, path)):
            break
    if not paths:
        text = _("No export has been read yet. Once one is, the next is found in its folder.")
        if sources:
            files = "\n".join(str(Path(source.folder, source.file)) for source in sources[-8:])
            text = f"{_('There is no export newer than these:')}\n{files}"
        if ask(workspace.window, text, _("Choose a file…")) == 0:
            _choose_list(workspace)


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
