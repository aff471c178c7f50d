"""The Help menu: the user's guide, which needs no network, and the credits."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor
from PySide6.QtWidgets import QDialog, QListWidget, QMessageBox, QTextBrowser, QWidget

from moveleira_gui.i18n import _, language
from moveleira_gui.locations import RESOURCES
from moveleira_gui.ui.widgets import row
from moveleira_gui.ui.workspace import Workspace
from moveleira_gui.workers.logs import log_path

_FRAME = QSize(30, 60)  # the title bar and borders must be on the screen too
_PICTURE_WIDTH = 900


def guide_path() -> Path:
    """Return the guide in the current language. Its pictures lie beside it."""
    return RESOURCES / "guide" / language() / "guide.md"


def add_actions(workspace: Workspace) -> None:
    window = workspace.window
    workspace.add_action("help", _("User's &guide"), partial(_show, window), "F1", "guide")
    workspace.add_action("help", _("&About Moveleira"), partial(_about, window), name="about")


class Guide(QDialog):
    """The user's guide, in a window of its own so that its steps can be followed beside it."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(_("User's guide"))
        self.resize(QSize(1200, 760).boundedTo(self.screen().availableSize() - _FRAME))
        room = self.screen().availableGeometry()
        spare = (room.size() - self.size() - _FRAME) / 2
        self.move(room.x() + spare.width(), room.y() + spare.height())
        self.path = guide_path()
        self.text, self.contents = QTextBrowser(), QListWidget()
        self.text.document().setDocumentMargin(16)
        self.text.setMarkdown(self.path.read_text(encoding="utf-8"))
        self.contents.setFixedWidth(220)
        self.contents.setWordWrap(True)
        self._chapters: list[QTextBlock] = []
        block = self.text.document().begin()
        while block.isValid():
            self._set_out(block, min(_PICTURE_WIDTH, self.width() - 300))
            block = block.next()
        self.contents.addItems([chapter.text() for chapter in self._chapters])
        self.contents.currentRowChanged.connect(self._turn_to)
        self.setLayout(row(self.contents, self.text, grow=self.text))

    def _set_out(self, block: QTextBlock, widest: int) -> None:
        """Give a heading room, or fit a picture to the page, since Qt's Markdown does neither."""
        cursor, shape = QTextCursor(block), block.blockFormat()
        if shape.headingLevel() == 2:
            self._chapters.append(block)
            shape.setTopMargin(24)
            shape.setBottomMargin(8)
            cursor.setBlockFormat(shape)
        cursor.movePosition(cursor.MoveOperation.NextCharacter, cursor.MoveMode.KeepAnchor)
        if cursor.block() == block and cursor.charFormat().isImageFormat():
            picture = cursor.charFormat().toImageFormat()
            # The browser's own scaling drops pixels, and with them the picture's words.
            pixels = round(widest * self.devicePixelRatioF())
            image = QImage(str(self.path.parent / picture.name()))
            image = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            document = self.text.document()
            document.addResource(document.ResourceType.ImageResource, QUrl(picture.name()), image)
            picture.setWidth(widest)
            cursor.setCharFormat(picture)

    def _turn_to(self, chapter: int) -> None:
        place = self.text.document().documentLayout().blockBoundingRect(self._chapters[chapter])
        self.text.verticalScrollBar().setValue(round(place.top()) - 8)


def _show(window: QWidget) -> None:
    for other in window.findChildren(Guide):
        if other.path != guide_path():
            other.close()
    guide = next(filter(Guide.isVisible, window.findChildren(Guide)), None) or Guide(window)
    guide.show()
    guide.activateWindow()


def _about(window: QWidget) -> None:
    from importlib import metadata

    lines = [
        f"Moveleira {metadata.version('moveleira')}",
        _("What to make, how many sheets, and how many saw cycles."),
        _("Built with Python, Qt for Python (LGPL), matplotlib, Pyomo, HiGHS and numba."),
        _("Log: {path}").format(path=log_path()),
    ]
    QMessageBox.about(window, "Moveleira", "\n\n".join(lines))
