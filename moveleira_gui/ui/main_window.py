"""The main window: it puts the menus and the tabs together."""

from __future__ import annotations

import gc
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow

from moveleira_gui import i18n
from moveleira_gui.files.project_file import looks_like_project
from moveleira_gui.i18n import _, ngettext
from moveleira_gui.locations import RESOURCES
from moveleira_gui.ui import commands, exports, guide, theme
from moveleira_gui.ui.garbage import collect_on_this_thread
from moveleira_gui.ui.importing import actions as importing
from moveleira_gui.ui.menus import Menus
from moveleira_gui.ui.pages import Pages
from moveleira_gui.ui.printing import actions as printing
from moveleira_gui.ui.project_files import ProjectFiles
from moveleira_gui.ui.stock.deliveries import OverdueBanner
from moveleira_gui.ui.tables.view import GridView
from moveleira_gui.ui.translation import translate_qt
from moveleira_gui.ui.unwritten import UnwrittenBanner, writing_words
from moveleira_gui.ui.widgets import Deck, column, label, link, panel, scrolling, tip
from moveleira_gui.ui.work import actions as work
from moveleira_gui.ui.workspace import Workspace

ICON = RESOURCES / "icon.png"
USUAL_SIZE = QSize(1400, 860)
# Years of work orders are a million objects, and each search for garbage among them is a stall.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


class MainWindow(QMainWindow):
    """The program's window, which rebuilds its contents when the language or the theme changes."""

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        collect_on_this_thread()
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        self.settings = settings
        self.workspace = Workspace(self, settings)
        self.files = ProjectFiles(self.workspace)
        self.workspace.may_discard = self.files.may_discard
        self.workspace.open_path, self.workspace.recent = self.open_path, self.files.recent
        self._compiling = label(role="muted", wrap=False)
        self.writing = label(role="muted", wrap=False)
        self.mistakes = link("", self._show_next_problem)
        self.mistakes.setProperty("role", "error")
        self._problems_shown = 0
        for widget in (self._compiling, self.writing, self.mistakes):
            self.statusBar().addPermanentWidget(widget)
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self.statusBar().setSizeGripEnabled(False)
        self.workspace.draft.modified_changed.connect(self._show_title)
        self.workspace.draft.changed.connect(self._show_title)
        self.workspace.draft.checked.connect(self._show_problems)
        self.workspace.file.state_changed.connect(self._show_writing)
        self.workspace.file.path_taken.connect(self._show_title)
        self.workspace.engine.state_changed.connect(self._show_compiling)
        QApplication.styleHints().colorSchemeChanged.connect(self._rebuild_soon)
        self._build()
        self.workspace.show_tab("today")
        geometry = settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(self.screen().availableSize().boundedTo(USUAL_SIZE))
            if self.size() != USUAL_SIZE:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def open_path(self, path: Path | None) -> None:
        """Open the file if it is a project, and otherwise import it as a list."""
        if path and looks_like_project(path):
            self.files.open(path)
        elif path:
            importing.import_file(self.workspace, path)

    def set_language(self, code: str) -> None:
        self.settings.setValue("language", code)
        i18n.set_language(code)
        self._rebuild_soon()

    def set_theme(self, name: str) -> None:
        self.settings.setValue("theme", name)
        self._rebuild_soon()

    def finish_typing(self) -> None:
        """Store what is half typed in a cell or a text box.

        A shortcut does not move the focus, so its action would otherwise miss that text.
        """
        for view in self.findChildren(GridView):
            view.finish_typing()
        if isinstance(line := self.focusWidget(), QLineEdit) and line.isModified():
            line.editingFinished.emit()

    def _rebuild_soon(self) -> None:
        # The action that asked for this is among the things to be replaced.
        QTimer.singleShot(0, self, self._rebuild)

    def _rebuild(self) -> None:
        self.finish_typing()
        key = self.workspace.pages.key
        self.workspace.pages.keep_layout()
        self.workspace.draft.recheck()
        self._build()
        self.workspace.show_tab(key)

    def _build(self) -> None:
        workspace = self.workspace
        translate_qt()
        theme.apply_theme(self.theme_name)
        workspace.menus = Menus(self.finish_typing)
        workspace.pages = Pages(workspace, workspace.draft, workspace.settings)
        commands.add_file_menu(workspace, self.files, self.open_path)
        commands.add_edit_menu(workspace, self.mistakes.click)
        commands.add_view_menu(workspace, self.set_language, self.theme_name, self.set_theme)
        commands.add_solve_menu(workspace)
        for provider in (importing, printing, exports, guide):
            provider.add_actions(workspace)
        work.add_actions(workspace, self.files)
        workspace.pages.tabBarClicked.connect(self.statusBar().clearMessage)
        workspace.pages.setCornerWidget(workspace.menus.tools)
        self._stack = Deck()
        self._stack.addWidget(workspace.pages)
        self.setMenuBar(workspace.menus)
        self.unwritten, self.overdue = UnwrittenBanner(workspace), OverdueBanner(workspace)
        self.body = scrolling(self._stack)
        # Below the tabs, so that their coming does not move a box from under the pointer.
        self.setCentralWidget(
            panel(column(self.body, self.overdue, self.unwritten, grow=self.body))
        )
        self.unwritten.refresh()
        self._show_title()
        self._show_problems()

    @property
    def theme_name(self) -> str:
        name = str(self.settings.value("theme"))
        return name if name in theme.THEMES else "system"

    def _show_title(self) -> None:
        name = self.workspace.project_name().replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Moveleira")
        self.setWindowModified(self.workspace.draft.modified)

    def _show_problems(self) -> None:
        draft = self.workspace.draft
        count = len(draft.problems)
        text = ngettext("{count} value to mend", "{count} values to mend", count)
        self.mistakes.setText("⚠ " + text.format(count=i18n.number(count)))
        self.mistakes.setToolTip(tip("\n".join(map(str, draft.problems[:10]))))
        self.mistakes.setVisible(count > 0)

    def _show_writing(self) -> None:
        self.writing.setText(writing_words(self.workspace))

    def _show_compiling(self) -> None:
        text = _("First start: compiling the optimiser. You can go on working.")
        self._compiling.setText(text if self.workspace.engine.worker.compiling else "")

    def _show_next_problem(self) -> None:
        if problems := self.workspace.draft.problems:
            problem = problems[self._problems_shown % len(problems)]
            self._problems_shown += 1
            self.workspace.show_problem(problem)
            self.workspace.say(str(problem))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        # A dialog opened during the drop would hold up the program that the file came from.
        QTimer.singleShot(0, self, partial(self.open_path, path))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.finish_typing()
        if not self.files.may_discard():
            event.ignore()
            return
        self.settings.setValue("geometry", self.saveGeometry())
        self.workspace.pages.keep_layout()
        self.files.close()
        self.workspace.engine.close()
