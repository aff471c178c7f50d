"""The main window's own menu entries."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QWidget

from moveleira_gui import i18n
from moveleira_gui.files.backups import backups_of
from moveleira_gui.i18n import _
from moveleira_gui.ui.dialogs import ask
from moveleira_gui.ui.draft import Issuing
from moveleira_gui.ui.finder import Finder
from moveleira_gui.ui.orders.next_job import type_a_list
from moveleira_gui.ui.pages import PAGES
from moveleira_gui.ui.project_files import ProjectFiles, moment
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.tables.view import GridView
from moveleira_gui.ui.theme import THEMES
from moveleira_gui.ui.workspace import Workspace

Keys = QKeySequence.StandardKey
Entries = Iterable[tuple[str, Callable[[], object]]]


def add_solve_menu(workspace: Workspace) -> None:
    """Add the Plan menu's entries that start and stop a search and edit the cutting plan."""
    add = workspace.add_action
    add("solve", _("&Plan"), lambda: workspace.show_tab(workspace.pages.key).start(), "F5", "start")
    add("solve", _("&Stop"), partial(_stop, workspace), "Shift+F5", "stop")

    def cutting() -> Any:
        return workspace.show_tab("cut")

    add(
        "solve",
        _("&Edit the cutting plan"),
        lambda: cutting().edit_button.click(),
        "Ctrl+M",
        "edit_plan",
    )
    add("solve", _("Plan the &rest"), lambda: cutting().plan_the_rest(), "Ctrl+F5", "plan_the_rest")
    add("solve", _("Pattern &library…"), lambda: cutting().show_patterns(), name="library")


def add_file_menu(
    workspace: Workspace, files: ProjectFiles, open_path: Callable[[Path | None], object]
) -> None:
    """Add the File menu's entries that create, open, save and restore a project, and Quit."""
    add = workspace.add_action

    def recent() -> Entries:
        return [(str(path), partial(open_path, path)) for path in files.recent()]

    def versions() -> Entries:
        backups = backups_of(workspace.draft.path) if workspace.draft.path else []
        return [(moment(backup.saved), partial(files.restore, backup)) for backup in backups]

    add("project", _("&New"), files.new, Keys.New, "new")
    add("project", _("&Open…"), lambda: open_path(files.choose()), Keys.Open, "open", True)
    _fill_when_shown(workspace.menus.add_menu("project", _("Open &recent")), recent)
    add("project", _("Open the example"), files.open_example, name="example")
    add("import", _("Type a list"), partial(type_a_list, workspace), name="type_list")
    add("project", _("&Save"), files.save, Keys.Save, "save", True)
    add("project", _("Save &as…"), files.save_as, "Ctrl+Shift+S", "save_as")
    _fill_when_shown(workspace.menus.add_menu("project", _("Earlier &versions")), versions)
    add("quit", _("&Quit"), workspace.window.close, "Ctrl+Q", "quit")


def add_edit_menu(workspace: Workspace, next_problem: Callable[[], object]) -> None:
    """Add Undo, Redo, the clipboard's entries, Find and the jump to the next wrong value."""
    add, stack = workspace.add_action, workspace.draft.undo_stack

    def undo() -> None:
        if isinstance(last := stack.command(stack.index() - 1), Issuing):
            text = _("Undoing this cancels work order {code}, whose paper may be at the saw.")
            if ask(workspace.window, text.format(code=last.booking.code), _("Undo it")) is None:
                return
        workspace.say(_("Undone: {edit}").format(edit=stack.undoText()))
        stack.undo()

    def redo() -> None:
        workspace.say(_("Redone: {edit}").format(edit=stack.redoText()))
        stack.redo()

    back = add("undo", _("&Undo"), undo, Keys.Undo, "undo", True)
    forward = add("undo", _("&Redo"), redo, None, "redo", True)
    forward.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    back.setEnabled(stack.canUndo())
    forward.setEnabled(stack.canRedo())
    stack.canUndoChanged.connect(back.setEnabled)
    stack.canRedoChanged.connect(forward.setEnabled)
    # A table or a text box that has the focus answers these keys itself.
    add("edit", _("Cut cells") + "\tCtrl+X", partial(_on_focused, "cut"))
    add("edit", _("Copy") + "\tCtrl+C", partial(_on_focused, "copy"))
    add("edit", _("Paste") + "\tCtrl+V", partial(_on_focused, "paste"))
    add("edit", _("Fill down") + "\tCtrl+D", partial(_on_focused, "fill_down"))
    add("edit", _("Find"), partial(_filter, workspace.window), Keys.Find, "filter")
    add("edit", _("Next value to mend"), next_problem, "F8", "next_problem")


def add_view_menu(
    workspace: Workspace,
    set_language: Callable[[str], None],
    theme: str,
    set_theme: Callable[[str], None],
) -> None:
    """Add the View menu's entries for each tab, the next control, the language and the theme."""
    menus = workspace.menus
    for number, page in enumerate(PAGES.values(), 1):
        turn = partial(workspace.pages.setCurrentIndex, number - 1)
        menus.add("tabs", _(page.title), turn, f"Ctrl+{number}")
    # Within a table, Tab moves from cell to cell.
    menus.add("view", _("Next control"), workspace.window.focusNextChild, "F6")
    # In both languages, so that whoever cannot read this one finds the way out.
    menus.add_choice("&Idioma / Language", i18n.LANGUAGES, i18n.language(), set_language)
    themes = {name: _(text) for name, text in THEMES.items()}
    menus.add_choice(_("&Theme"), themes, theme, set_theme)


def _fill_when_shown(menu: QMenu, entries: Callable[[], Entries]) -> None:
    def fill() -> None:
        menu.clear()
        for text, slot in entries():
            action = menu.addAction(text.replace("&", "&&"))
            action.triggered.connect(lambda _checked=False, slot=slot: slot())
        if menu.isEmpty():
            menu.addAction(_("None yet")).setEnabled(False)

    menu.aboutToShow.connect(fill)


def _on_focused(method: str) -> None:
    focused = QApplication.focusWidget()
    if isinstance(focused, GridView | QLineEdit) and hasattr(focused, method):
        getattr(focused, method)()


def _filter(window: QWidget) -> None:
    tables = [table for table in window.findChildren(Table) if table.isVisible()]
    tables.sort(key=lambda table: not table.view.hasFocus())
    finders = [finder for finder in window.findChildren(Finder) if finder.isVisible()]
    for box in [*(table.search for table in tables), *finders][:1]:
        box.setFocus()
        box.selectAll()


def _stop(workspace: Workspace) -> None:
    if workspace.engine.user:
        workspace.engine.user.stop()
