"""The menu bar and the tool buttons, which any part of the window may add an action to."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSize
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QToolBar

from moveleira_gui.i18n import N_, _
from moveleira_gui.ui.icons import icon

Shortcut = QKeySequence | QKeySequence.StandardKey | str | None
# Each menu's groups of actions, in order.
_MENUS = {
    N_("&File"): ("project", "import", "output", "quit"),
    N_("&Edit"): ("undo", "edit"),
    N_("&View"): ("tabs", "view"),
    N_("&Plan"): ("solve", "plan"),
    N_("&Help"): ("help",),
}


class Menus(QMenuBar):
    """The menu bar and its tool buttons, with the actions by name in `named`.

    `before_any` is called before each action that `add` has made.
    """

    def __init__(self, before_any: Callable[[], None]) -> None:
        super().__init__()
        self.named: dict[str, QAction] = {}
        self.tools = QToolBar(iconSize=QSize(20, 20))
        self._before_any = before_any
        self._groups: dict[str, tuple[QMenu, QAction]] = {}
        for title, groups in _MENUS.items():
            menu = self.addMenu(_(title))
            self._groups |= {group: (menu, menu.addSeparator()) for group in groups}

    def add(
        self,
        group: str,
        text: str,
        slot: Callable[[], object],
        shortcut: Shortcut = None,
        name: str = "",
        toolbar: bool = False,
    ) -> QAction:
        """Add an action at the end of a menu's group, and return it.

        `name` chooses its icon, and is its key in `named`.
        """

        def run() -> None:
            self._before_any()
            slot()

        action = QAction(icon(name), text, self)
        action.triggered.connect(run)
        if isinstance(shortcut, QKeySequence.StandardKey):
            action.setShortcuts(shortcut)
        elif shortcut:
            action.setShortcut(QKeySequence(shortcut))
        menu, end = self._groups[group]
        menu.insertAction(end, action)
        if name:
            self.named[name] = action
        if toolbar:
            self.tools.addAction(action)
        return action

    def add_menu(self, group: str, text: str) -> QMenu:
        menu, end = self._groups[group]
        inner = QMenu(text, menu)
        menu.insertMenu(end, inner)
        return inner

    def add_choice(
        self, text: str, choices: dict[str, str], current: str, choose: Callable[[str], None]
    ) -> None:
        """Add to the View menu a submenu of exclusive choices, given as labels by value."""
        menu = self.add_menu("view", text)
        exclusive = QActionGroup(menu)
        for value, words in choices.items():
            action = QAction(words, exclusive, checkable=True, checked=value == current)
            action.triggered.connect(lambda _checked=False, value=value: choose(value))
            menu.addAction(action)
            self.named[value] = action
