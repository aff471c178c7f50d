"""The editor: the parts on the left, the sheet in the middle, and the plan's other patterns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QSpinBox, QTabWidget, QToolButton, QWidget

from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import colour_of, stock_size
from moveleira_gui.shop.editing.move import Point
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.project.values import MAX_QUANTITY
from moveleira_gui.ui.editing.board import Board
from moveleira_gui.ui.editing.state import EditState
from moveleira_gui.ui.editing.tray import PartList
from moveleira_gui.ui.finder import Finder
from moveleira_gui.ui.icons import icon
from moveleira_gui.ui.thumbnails import Thumbnails
from moveleira_gui.ui.widgets import column, label, panel, restyle, row, tip

_LINGER_MS = 350  # over a small picture, before a drag opens that pattern
_SCROLL_EDGE = 24  # pixels


class Editor(QWidget):
    """The pattern editor: lists of parts, the sheet being edited, and the plan's other patterns.

    With `alone`, it draws a single pattern, with no orders and no other sheets.
    """

    def __init__(self, state: EditState, *, alone: bool = False) -> None:
        super().__init__()
        self.state = state
        self.board, self.thumbnails, self.finder = Board(state), Thumbnails(), Finder()
        self.tray, self.catalogue = PartList(_("Tray")), PartList(_("For stock"))
        self.lists, self.hint = QTabWidget(), label(role="muted")
        self.lists.addTab(self.tray, "")
        self.lists.addTab(self.catalogue, _("Parts") if alone else _("For stock"))
        self.lists.setTabVisible(0, not alone)
        self.lists.setTabToolTip(0, tip(_("Ordered pieces that are on no sheet.")))
        self.lists.setTabToolTip(1, tip(_("Any part, to fill a gap on all of a pattern's sheets.")))
        self.hint.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.count = QSpinBox(minimum=0, maximum=MAX_QUANTITY, suffix=" ×")
        self.count.setKeyboardTracking(False)
        self.count.setAccessibleName(_("How often the pattern is cut"))
        self.count.setToolTip(tip(self.count.accessibleName()))
        self.count.setFixedWidth(7 * self.fontMetrics().horizontalAdvance("m"))
        self.tools, self.named = row(self.count), dict[str, QAction]()
        self.add_tool("turn", _("Turn"), state.turn, "R")
        self.add_tool("strip", _("Strip"), state.select_strip, "S")
        self.add_tool("remove", _("Take off"), state.to_tray, "Del")
        self.blanks = QMenu(self)
        self.blanks.aboutToShow.connect(self._list_stock)
        blank = self.add_tool("add", _("Empty sheet"), self._add_blank, "N")
        self.tools.addStretch(1)
        left = panel(column(self.finder, self.lists))
        left.setFixedWidth(19 * self.fontMetrics().horizontalAdvance("m"))
        middle = column(self.tools, self.board, self.hint, grow=self.board)
        self.setLayout(row(left, middle, self.thumbnails, grow=middle))
        self.setFocusProxy(self.board)
        self.count.setHidden(alone)
        blank.setHidden(alone)
        self.thumbnails.setHidden(alone)

        self._hovered, self._pointer = -1, QPointF()
        self._linger = QTimer(self, interval=_LINGER_MS)
        self._linger.timeout.connect(self._open_hovered)
        self.thumbnails.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys stay with the board
        self.thumbnails.pressed.connect(lambda: self.board.setFocus())
        self.thumbnails.remark = self._remark
        self.thumbnails.chosen.connect(state.go_to)
        self.count.valueChanged.connect(state.set_count)
        self.finder.textChanged.connect(self._show_plan)
        self.finder.returnPressed.connect(self._show_next_highlighted)
        for parts in (self.tray, self.catalogue):
            parts.lifted.connect(partial(self._take, parts, False))
            parts.picked.connect(partial(self._take, parts, True))
        for source in (self.board, self.tray, self.catalogue):
            source.dragged.connect(self._drag)
            source.released.connect(self._release)
        state.changed.connect(self._show_plan)
        state.moved.connect(self._show_hint)
        self._show_plan()

    def add_tool(self, name: str, text: str, slot: Callable[[], object], key: str) -> QToolButton:
        """Add a tool button and its shortcut, and return the button. `name` is also its icon's."""
        action = self.named[name] = QAction(icon(name), text, self)
        action.setShortcut(QKeySequence(key))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setToolTip(
            tip(f"{text} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
        )
        action.triggered.connect(lambda: slot())
        self.board.addAction(action)
        tool = QToolButton(
            autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon
        )
        tool.setDefaultAction(action)
        tool.setMinimumWidth(tool.iconSize().width() + 12)
        self.tools.addWidget(tool)
        return tool

    def _add_blank(self) -> None:
        stock = self.state.hand.project.stock_in(self.state.hand.plan.material)
        if len(stock) == 1:
            self.state.add_blank(stock[0].id)
        else:
            self.blanks.popup(self.board.mapToGlobal(self.board.rect().topLeft()))

    def _list_stock(self) -> None:
        self.blanks.clear()
        for stock in self.state.hand.project.stock_in(self.state.hand.plan.material):
            text = f"{stock.id} ({stock_size(stock)})".replace("&", "&&")
            self.blanks.addAction(text, partial(self.state.add_blank, stock.id))

    def _take(self, parts: PartList, by_key: bool, part: str) -> None:
        self.board.grip = (0, 0)
        self.board.setFocus()
        self.state.take(part, from_tray=parts is self.tray)
        if by_key and self.state.move:
            self.state.hold_anywhere()

    def _drag(self, screen: QPointF) -> None:
        hovered = self._pattern_under(screen)
        if hovered != self._hovered or not self._linger.isActive():
            self._linger.start()
        self._hovered, self._pointer = hovered, screen
        self.board.held_at = self._held_at(screen)
        if self.state.move:
            if hovered == self.state.index:
                self.state.hold_anywhere()
            else:
                self.state.hold_at(self.board.held_at)

    def _open_hovered(self) -> None:
        """Open the small picture that a drag rests on, and scroll if it is near the list's end."""
        if not self.state.move or not _is_over(self.thumbnails, self._pointer):
            return self._linger.stop()
        y, bar = (
            self.thumbnails.mapFromGlobal(self._pointer).y(),
            self.thumbnails.verticalScrollBar(),
        )
        if self._hovered not in (-1, self.state.index):
            self.state.go_to(self._hovered)
            self.state.hold_anywhere()
        way = (y > self.thumbnails.height() - _SCROLL_EDGE) - (y < _SCROLL_EDGE)
        bar.setValue(bar.value() + way * bar.pageStep() // 2)
        self._hovered = self._pattern_under(self._pointer)
        return None

    def _release(self, screen: QPointF) -> None:
        state, self.board.held_at = self.state, None
        self._linger.stop()
        if not state.move:
            return
        if _is_over(self.lists, screen):
            state.to_tray()
            return
        if (index := self._pattern_under(screen)) >= 0:
            state.go_to(index)
            state.hold_anywhere()
        else:
            state.hold_at(self._held_at(screen))
        state.drop()

    def _held_at(self, screen: QPointF) -> Point | None:
        if not _is_over(self.board, screen):
            return None
        (x, y), grip = self.board.point_at(self.board.mapFromGlobal(screen)), self.board.grip
        return x + grip[0], y + grip[1]

    def _pattern_under(self, screen: QPointF) -> int:
        place = self.thumbnails.viewport().mapFromGlobal(screen).toPoint()
        return self.thumbnails.indexAt(place).row() if _is_over(self.thumbnails, screen) else -1

    def _remark(self, index: int) -> str:
        state = self.state
        if state.move:
            try:
                return _("fits") if state.move.anywhere(index) else ""
            except VerificationError:
                return ""
        if index >= len(state.hand.patterns):
            return ""
        project, pattern = state.hand.project, state.hand.patterns[index]
        words = [_("pinned")] if state.hand.is_pinned(index) else []
        if len(project.materials_in(state.hand.plan.material)) > 1:
            words.insert(0, ("+ " if pattern.joins else "") + colour_of(project, pattern))
        return ", ".join(words)

    def _show_next_highlighted(self) -> None:
        patterns, highlighted = self.state.patterns, self.board.highlighted
        found = [k for k, pattern in enumerate(patterns) if highlighted & pattern.per_sheet.keys()]
        if found:
            self.state.go_to(next((k for k in found if k > self.state.index), found[0]))

    def _show_plan(self) -> None:
        state, hand = self.state, self.state.hand
        project, highlighted = hand.project, self.finder.parts(hand.project)
        materials = project.materials_in(hand.plan.material)
        own = [code for code, part in project.parts.items() if part.material in materials]
        own = [code for code in own if code in highlighted or not self.finder.text()]
        self.tray.show_parts(project, {code: hand.tray[code] for code in own if hand.tray[code]})
        self.catalogue.show_parts(project, dict.fromkeys(own))
        self.lists.setTabText(0, f"{_('Tray')} ({number(hand.tray.total())})")
        self.board.highlighted = highlighted
        self.board.update()
        offcuts = () if state.move else hand.plan.offcuts
        # Each colour of a mixed stack has its own count and pieces, and so its own picture.
        apart = [replace(each, joins=False) if each.joins else each for each in state.patterns]
        self.thumbnails.show_patterns(project, apart, offcuts, state.index, highlighted)
        self.count.blockSignals(True)
        self.count.setValue(hand.patterns[state.index].count if state.has_pattern else 1)
        self.count.blockSignals(False)
        self.count.setEnabled(state.has_pattern)
        is_bar = project.materials[hand.plan.material].is_bar
        self.named["add"].setText(_("Empty bar") if is_bar else _("Empty sheet"))
        self._show_hint()

    def _show_hint(self) -> None:
        state, is_bar = self.state, not (self.state.pattern and self.state.pattern.tree.width)
        is_held = bool(state.selected or state.move)
        self.named["turn"].setEnabled(is_held and not is_bar)
        self.named["strip"].setEnabled(bool(state.selected) and not state.move)
        self.named["remove"].setEnabled(is_held)
        if state.move:
            text = _(
                "Let go to put it where it shows green, or on a small picture, or on the tray. "
                "Keys: arrows, Page Up and Page Down choose, Enter puts it down, Esc gives up."
            )
        elif state.selected:
            text = f"{self._selection()} " + _(
                "Drag it, or press Enter to pick it up. A double click takes its whole strip."
            )
        elif state.has_pattern and len(state.hand.stack_of(state.index)) > 1:
            text = _(
                "This is one colour of a mixed stack. Moving its pieces about moves them in every "
                "colour. Adding or taking off a piece takes this colour out of the stack."
            )
        else:
            text = _(
                "Click a piece, or use the arrow keys. Drag parts in from the list on the left."
            )
        self.hint.setText(state.refusal or text)
        restyle(self.hint, "role", "error" if state.refusal else "muted")

    def _selection(self) -> str:
        node, project = self.state.selected, self.state.hand.project
        assert node
        if node.part is None:
            return _("Pieces: {count}.").format(count=number(len(node.pieces())))
        part = project.parts[node.part]
        return f"{part.label}, {show_size(part.length, part.width)} mm."


def _is_over(widget: QWidget, screen: QPointF) -> bool:
    return widget.isVisible() and widget.rect().contains(widget.mapFromGlobal(screen).toPoint())
