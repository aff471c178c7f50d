"""Drawing one pattern for the library, on an empty sheet or from an earlier drawing."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import stock_size
from moveleira_gui.shop.editing.hand_plan import HandPlan
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.cutting import make_plan
from moveleira_gui.shop.plan.verify import uncounted
from moveleira_gui.shop.project.nouns import Project, StoredPattern
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.ui.dialogs import ask, lay_out
from moveleira_gui.ui.editing.editor import Editor
from moveleira_gui.ui.editing.state import EditState
from moveleira_gui.ui.widgets import column


class DrawingDialog(QDialog):
    """A dialog for drawing one pattern for the library, with its own undo and redo."""

    def __init__(
        self, parent: QWidget, project: Project, stock: str, stored: StoredPattern | None
    ) -> None:
        super().__init__(parent)
        project, material = uncounted(project), project.stock[stock].material
        self.setWindowTitle(f"{material} · {stock_size(project.stock[stock])}")
        hand = HandPlan(project, {}, make_plan(project, material, (), {}))
        hand = _what_still_fits(hand, stored) if stored else hand
        self._stock, self._steps, self._step = stock, [hand], 0
        self.state = EditState(hand, self._record)
        self.editor = Editor(self.state, alone=True)
        self.editor.named["add"].setEnabled(False)
        for name, text, key, way in (
            ("undo", _("&Undo"), "Ctrl+Z", -1),
            ("redo", _("&Redo"), "Ctrl+Y", 1),
        ):
            self.editor.add_tool(name, text.replace("&", ""), partial(self._go, way), key)
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Save | kinds.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        lay_out(self, column(self.editor, self.buttons, grow=self.editor))
        self.resize(QSize(1000, 640).boundedTo(self.screen().availableSize()))
        self._go(0)

    @property
    def pattern(self) -> Pattern | None:
        return next(iter(self.state.hand.patterns), None)

    def reject(self) -> None:
        if not self._step or ask(self, _("This drawing has not been saved."), _("Discard it")) == 0:
            super().reject()

    def _record(self, hand: HandPlan, _text: str) -> None:
        self._steps[self._step + 1 :] = [hand]
        self._go(1)

    def _go(self, way: int) -> None:
        self._step = min(max(self._step + way, 0), len(self._steps) - 1)
        hand = self._steps[self._step]
        self.state.blank = "" if hand.patterns else self._stock
        self.state.show(hand)
        self.state.changed.emit()
        self.buttons.button(QDialogButtonBox.StandardButton.Save).setEnabled(bool(hand.patterns))


def _what_still_fits(hand: HandPlan, stored: StoredPattern) -> HandPlan:
    """Return the plan with a stored pattern added, less the pieces of changed or deleted parts.

    The user can then mend the pattern. If the rest cannot be laid out, nothing is added.
    """
    project = hand.project
    sizes = {code: (part.length, part.width) for code, part in project.parts.items()}
    same = [
        p
        for p in stored.pieces
        if p.part in sizes and stored.sizes.get(p.part, sizes[p.part]) == sizes[p.part]
    ]
    blank = Pattern(stored.stock, 1, project.trimmed(project.stock[stored.stock]))
    with suppress(VerificationError):
        return hand.with_pattern(hand.laid_out(blank, same))
    return hand
