"""The first page: three ways to begin, and the projects that were open before."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.ui.icons import icon
from moveleira_gui.ui.widgets import button, column, label, panel, row, tip
from moveleira_gui.ui.workspace import Workspace

_RECENT_SHOWN = 4


class Welcome(QWidget):
    """The page shown before a project is open, with ways to begin and the recent projects."""

    def __init__(
        self, workspace: Workspace, recent: Sequence[Path], open_path: Callable[[Path], None]
    ) -> None:
        super().__init__()
        named = workspace.menus.named
        ways = {
            "example": (_("Open the example"), _("A made-up bedroom factory, ready to plan.")),
            "import_list": (_("Import a list"), _("Parts or orders from Excel or a CSV file.")),
            "new": (_("Start empty"), _("Type in your own materials, parts and orders.")),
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
        files = [_link(path.stem[:45], partial(open_path, path)) for path in recent[:_RECENT_SHOWN]]
        for link, path in zip(files, recent, strict=False):
            link.setToolTip(tip(str(path)))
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
    link = button(text.replace("&", "&&"), slot)
    link.setProperty("link", True)
    link.setIcon(icon(name))
    link.setAutoDefault(True)
    link.setCursor(Qt.CursorShape.PointingHandCursor)
    return link
