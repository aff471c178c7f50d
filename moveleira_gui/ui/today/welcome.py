"""What an empty project shows: three ways to begin, and the projects that were open before."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.ui.icons import icon
from moveleira_gui.ui.widgets import column, label, link, panel, row, tip
from moveleira_gui.ui.workspace import Workspace

_RECENT_SHOWN = 4


class Welcome(QWidget):
    """The page of a project that has no orders, with the ways to begin and the recent projects."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        named, recent = workspace.menus.named, workspace.recent()
        ways = {
            "import_list": (
                _("Read a file"),
                _("Parts or orders from Excel, a CSV file or Promob."),
            ),
            "type_list": (_("Type a list"), _("A job's parts, with their sizes and their boards.")),
            "example": (_("Open the example"), _("A made-up bedroom factory, ready to plan.")),
        }
        self.cards = {name: _card(name, *words) for name, words in ways.items()}
        for name, card in self.cards.items():
            card.clicked.connect(named[name].trigger)
        QShortcut(QKeySequence.StandardKey.Paste, self, named["paste_list"].trigger)
        logo = QLabel()
        logo.setPixmap(workspace.window.windowIcon().pixmap(56))
        slogan = label(_("What to make, how many sheets, and how many saw cycles."), "muted")
        words = column(label("Moveleira", "title"), slogan)
        words.setSpacing(0)
        cards = row(*self.cards.values())
        cards.setSpacing(14)
        links = [
            _link(text, named[name].trigger, name)
            for name, text in (
                ("paste_list", _("Paste a list copied from Excel (Ctrl+V)")),
                ("open", _("Open a project…")),
                ("guide", _("Read the user's guide")),
            )
        ]
        files = [
            _link(path.stem[:45], partial(workspace.open_path, path))
            for path in recent[:_RECENT_SHOWN]
        ]
        for each, path in zip(files, recent, strict=False):
            each.setToolTip(tip(str(path)))
        if files:
            files.append(_link(named["next_project"].text(), named["next_project"].trigger, "new"))
        heading = [label(_("Recent projects"), "muted")] if files else []
        below = row(column(*links, None), None, column(*heading, *files, None), None)
        page = column(None, row(logo, words, grow=words), cards, panel(below), None)
        page.setSpacing(20)
        self.setLayout(row(None, page, None))


def _card(name: str, title: str, text: str) -> QPushButton:
    picture = QLabel()
    picture.setPixmap(icon(name).pixmap(40))
    inside = column(picture, label(title, "figure"), label(text, "muted"), None)
    inside.setContentsMargins(18, 16, 14, 8)
    card = QPushButton(autoDefault=True)
    card.setProperty("card", True)
    card.setAccessibleName(title)
    card.setCursor(Qt.CursorShape.PointingHandCursor)
    card.setLayout(inside)
    card.setFixedSize(
        36 * card.fontMetrics().averageCharWidth(), 60 + 6 * card.fontMetrics().height()
    )
    return card


def _link(text: str, slot: Callable[[], object], name: str = "") -> QPushButton:
    made = link(text, slot)
    made.setIcon(icon(name))
    made.setAutoDefault(True)
    return made
