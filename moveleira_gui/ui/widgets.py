"""Small pieces that every tab uses. None of them reads a user's text as markup."""

from __future__ import annotations

import html
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar, cast

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from moveleira_gui.i18n import _

_SCALES = {"title": 1.7, "figure": 1.25, "heading": 1.1}
_BANNER_LINES = 4
BoxLayout = TypeVar("BoxLayout", bound=QBoxLayout)


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("role", role)
    if role in _SCALES:
        font = made.font()
        font.setPointSizeF(font.pointSizeF() * _SCALES[role])
        font.setBold(True)
        made.setFont(font)
    return made


def plan_verb() -> str:
    """Return the text of a button that starts planning. The bare message "Plan" is the noun."""
    return _("&Plan").replace("&", "")


def tip(text: str) -> str:
    """Return the markup for a tooltip that shows the text as typed, and wraps."""
    return "<qt>{}</qt>".format(html.escape(text).replace("\n", "<br>")) if text else ""


def button(text: str, slot: Callable[[], object], primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setProperty("primary", primary)
    made.clicked.connect(lambda: slot())
    return made


def link(text: str, slot: Callable[[], object]) -> QPushButton:
    """Return a button that looks like a link, for a step that is taken less often."""
    made = button(text.replace("&", "&&"), slot)
    made.setProperty("link", True)
    made.setCursor(Qt.CursorShape.PointingHandCursor)
    return made


def action_button(action: QAction, text: str = "") -> QPushButton:
    ellipsis = "…" if action.text().endswith("…") else ""
    made = button(text or action.iconText() + ellipsis, action.trigger)
    made.setIcon(action.icon())
    return made


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet reads."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def row(*items: QWidget | QLayout | None, grow: QWidget | QLayout | None = None) -> QHBoxLayout:
    """Return a layout of the items side by side, with no margin.

    An item of None is a stretch, and the item `grow` takes the spare room.
    """
    return _filled(QHBoxLayout(), items, grow)


def column(*items: QWidget | QLayout | None, grow: QWidget | QLayout | None = None) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, grow)


def panel(layout: QLayout, margin: int = 0, *, card: bool = False) -> QFrame:
    made = QFrame()
    made.setProperty("card", card)
    layout.setContentsMargins(margin, margin, margin, margin)
    made.setLayout(layout)
    return made


class InnerTabs(QTabWidget):
    """The pages within a tab. The row of titles shows only while there is a choice."""

    def __init__(self, pages: Mapping[str, QWidget]) -> None:
        super().__init__()
        for title, page in pages.items():
            self.addTab(panel(row(page), 4), title)

    def offer(self, page: QWidget, applies: bool) -> None:
        self.setTabVisible(self.indexOf(cast(QWidget, page.parentWidget())), applies)
        self.tabBar().setVisible(sum(map(self.isTabVisible, range(self.count()))) > 1)

    def turn_to(self, widget: QWidget) -> None:
        """Show the page that holds this widget, if one does."""
        for index in range(self.count()):
            if (page := self.widget(index)) and page.isAncestorOf(widget):
                self.setTabVisible(index, True)
                self.setCurrentIndex(index)


def split(*panes: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Return a splitter whose panes share the room by their weights.

    The main window remembers where the user drags those in its tabs.
    """
    made = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    made.setChildrenCollapsible(False)
    made.setHandleWidth(8)
    for pane, _weight in panes:
        made.addWidget(pane)
    made.setSizes([1000 * weight for _pane, weight in panes])
    return made


def _filled(box: BoxLayout, items: Sequence[QWidget | QLayout | None], grow: object) -> BoxLayout:
    box.setContentsMargins(0, 0, 0, 0)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item, item is grow)
        else:
            box.addWidget(item, item is grow)
    return box


def scrolling(widget: QWidget) -> QScrollArea:
    """Return the widget in a scroll area, whose bars appear only if it cannot shrink to fit."""
    made = QScrollArea(widgetResizable=True)
    made.setFrameShape(QFrame.Shape.NoFrame)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setWidget(widget)
    return made


class Deck(QStackedWidget):
    """Pages that shrink as far as they can before a scroll area takes over."""

    def heightForWidth(self, width: int) -> int:
        return self.minimumSizeHint().height()


class TextField(QLineEdit):
    """A text box that leaves Undo and Redo to the project once its text has been entered."""

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            keys = QKeySequence.StandardKey
            if any(cast(QKeyEvent, event).matches(key) for key in (keys.Undo, keys.Redo)):
                return False
        return super().event(event)


class Banner(QFrame):
    """A message across the tab, with room for buttons. Its tooltip holds a long text in full."""

    def __init__(self) -> None:
        super().__init__()
        self.message = label()
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._row = row(self.message, grow=self.message)
        self._row.setContentsMargins(10, 5, 6, 5)
        self.setLayout(self._row)
        self.hide()

    def add_button(self, text: str, slot: Callable[[], object]) -> QPushButton:
        made = button(text, slot)
        self._row.addWidget(made)
        return made

    def tell(self, text: str, tone: str = "info") -> None:
        self.message.setText(first_lines(text, _BANNER_LINES))
        self.setToolTip(tip(first_lines(text, 40)) if text != self.message.text() else "")
        restyle(self, "tone", tone)
        self.setVisible(bool(text))


def first_lines(text: str, most: int) -> str:
    lines = text.splitlines()
    if len(lines) <= most:
        return text
    more = _("… and {count} more").format(count=len(lines) - most + 1)
    return "\n".join([*lines[: most - 1], more])


class Figures(QWidget):
    """Figures in a row, each above its caption. On a narrow screen they fold into plain text."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: dict[str, str] = {}
        self._spread, self._folded = panel(row()), label()
        self.setLayout(column(self._spread, self._folded))
        self.setMinimumWidth(200)

    def show_figures(self, figures: Sequence[tuple[str, str]]) -> None:
        """Show these pairs of caption and value in place of the present ones."""
        if list(self.shown.items()) == list(figures):
            return
        self.shown = dict(figures)
        pairs = [
            column(label(value, "figure", wrap=False), label(caption, "muted", wrap=False))
            for caption, value in figures
        ]
        for pair in pairs:
            pair.setSpacing(0)
            pair.insertStretch(0)
        line = row(*pairs, None)
        line.setSpacing(18)
        old, self._spread = self._spread, panel(line)
        cast(QLayout, self.layout()).replaceWidget(old, self._spread)
        old.hide()
        old.deleteLater()
        words = (
            f"{caption} {value}".replace(" ", "\N{NO-BREAK SPACE}") for caption, value in figures
        )
        self._folded.setText("  ·  ".join(words))
        self._fold()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fold()

    def _fold(self) -> None:
        fits = self._spread.sizeHint().width() <= self.width()
        self._spread.setVisible(fits)
        self._folded.setHidden(fits)


class Placeholder(QWidget):
    """A centred title and text, which a tab shows while it has nothing else to show."""

    def __init__(self, title: str, text: str) -> None:
        super().__init__()
        self.title, self.text = label(title, "figure"), label(text, "muted")
        for centred in (self.title, self.text):
            centred.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(None, self.title, self.text, None)
        layout.setContentsMargins(60, 0, 60, 0)
        self.setLayout(layout)
