"""What the editor shows and holds. The mouse, the keys and the buttons all act through this."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from PySide6.QtCore import QObject, Signal

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.editing.hand_plan import HandPlan
from moveleira_gui.shop.editing.move import Landing, Move, Point, centre_of, distance_ahead, holds
from moveleira_gui.shop.editing.spots import Carried
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.stored_patterns import contents
from moveleira_gui.shop.sheet.pattern import Pattern


class EditState(QObject):
    """The editor's state: the plan, the pattern in view, the selection and what is being carried.

    `commit` is called with each changed plan and the name of its undo step.
    """

    changed = Signal()  # the plan, or which pattern is shown
    moved = Signal()  # only the selection, or what is being carried

    def __init__(self, hand: HandPlan, commit: Callable[[HandPlan, str], None]) -> None:
        super().__init__()
        self.hand, self._commit = hand, commit
        # `blank` is the stock of an empty sheet that is shown after the plan's patterns, or "".
        self.index, self.blank = 0, ""
        self.selected: Node | None = None
        self.move: Move | None = None
        self.landing: Landing | None = None
        self.refusal = ""

    @property
    def patterns(self) -> list[Pattern]:
        """Return the plan's patterns and any empty sheet, without the pieces being carried."""
        return (self.move or Move(self.hand, Carried((), 0, 0), 0, self.blank)).patterns

    @property
    def pattern(self) -> Pattern | None:
        """Return the pattern in view, with the carried pieces on it if they would land there."""
        if self.landing and self.landing.target == self.index:
            return self.landing.pattern
        return next(iter(self.patterns[self.index :]), None)

    @property
    def has_pattern(self) -> bool:
        return self.index < len(self.hand.patterns)

    def show(self, hand: HandPlan) -> None:
        """Show a plan that was changed outside the editor, as by an undo."""
        if hand != self.hand:
            if hand.plan.material != self.hand.plan.material:
                self.index, self.blank = 0, ""
            if hand.patterns != self.hand.patterns:
                self.selected = self.move = self.landing = None
            self.hand, self.refusal = hand, ""
            self.index = max(min(self.index, len(self.patterns) - 1), 0)
            self.changed.emit()

    def go_to(self, index: int) -> None:
        if index != self.index and 0 <= index < len(self.patterns):
            self.index, self.selected, self.landing, self.refusal = index, None, None, ""
            self.changed.emit()

    def add_blank(self, stock: str) -> None:
        self.cancel()
        self.blank, self.index, self.selected = stock, len(self.hand.patterns), None
        self.changed.emit()

    def select(self, node: Node | None) -> None:
        self.selected, self.refusal = node, ""
        self.moved.emit()

    def piece_at(self, point: Point) -> Node | None:
        return next((node for node in self._pieces() if holds(node, point)), None)

    def select_towards(self, way: Point) -> None:
        pieces = self._pieces()
        if self.selected is None:
            return self.select(next(iter(pieces), None))
        here = centre_of(self.selected)
        ahead = {n: far for n in pieces if (far := distance_ahead(here, centre_of(n), way))}
        return self.select(min(ahead, key=ahead.__getitem__, default=self.selected))

    def select_strip(self) -> None:
        """Widen the selection to the smallest enclosing strip or block that has more pieces.

        If there is none, go back to the selection's first piece.
        """
        if self.selected and (pattern := self.pattern):
            own = set(self.selected.pieces())
            around = [node for node in pattern.tree.walk() if own < set(node.pieces())]
            first = next(node for node in self.selected.walk() if node.part is not None)
            self.select(around[-1] if around else first)

    def lift(self) -> None:
        if self._lifted():
            self.changed.emit()

    def take(self, part: str, *, from_tray: bool) -> None:
        """Pick up a piece of this part from the tray or the catalogue.

        A piece from the catalogue is for stock, so every sheet of the pattern gets one.
        """
        copies = self.hand.tray[part] if from_tray else None
        self.move = Move(
            self.hand, Carried.of_part(self.hand.project.parts[part]), copies, self.blank
        )
        self.selected = self.landing = None
        if not self.patterns:
            self.move, self.refusal = None, _("Add an empty sheet or bar first.")
        self.changed.emit()

    def hold_at(self, centre: Point | None) -> None:
        """Find where the carried pieces would land near this point. None means off the sheet."""
        self.landing = None
        with self._refusing():
            if self.move and centre:
                self.landing = self.move.near(self.index, centre)

    def hold_anywhere(self, *, may_turn: bool = True) -> None:
        """Find any place for the carried pieces, near the last landing or the selection."""
        last = self.landing.spot.place if self.landing else self.selected
        self.landing = None
        with self._refusing():
            if self.move:
                near = centre_of(last) if last else None
                self.landing = self.move.anywhere(self.index, near=near, may_turn=may_turn)

    def step(self, way: Point) -> None:
        if self.move and self.landing:
            with suppress(VerificationError):  # it stays where it is
                self.landing = self.move.onwards(self.landing, way)
            self.moved.emit()

    def turn(self) -> None:
        """Turn the carried pieces by a quarter, or else the selection near where it lies."""
        was_carried = not self._lifted()
        with self._refusing():
            if self.move:
                self.move.load = self.landing.load if self.landing else self.move.load
                self.move.turn()
        if not self.refusal:
            self.hold_anywhere(may_turn=False)
        if not was_carried:
            self.drop(_("Turn a piece"))

    def drop(self, text: str = "") -> None:
        """Put the carried pieces down where they would land.

        If there is no such place, the move is cancelled and `refusal` keeps the reason.
        """
        move, landing, refusal = self.move, self.landing, self.refusal
        if move and landing:
            self._edit(lambda: move.dropped(landing), text or _("Move a piece"), landing)
        elif move:
            self.cancel()
            self.refusal = refusal
            self.moved.emit()

    def to_tray(self) -> None:
        self._lifted()
        if (move := self.move) and move.source is not None:
            self._edit(lambda: move.dropped(None), _("Take a piece off"))
        else:
            self.cancel()

    def cancel(self) -> None:
        if self.move:
            self.move, self.landing, self.refusal = None, None, ""
            self.changed.emit()

    def set_count(self, count: int) -> None:
        if self.has_pattern and count != self.hand.patterns[self.index].count:
            self._edit(lambda: self.hand.with_count(self.index, count), _("Change a count"))

    def set_pinned(self, pinned: bool) -> None:
        if self.has_pattern:
            text = _("Pin a pattern") if pinned else _("Unpin a pattern")
            self._edit(lambda: self.hand.pinning(self.index, pinned), text)

    def add_pattern(self, pattern: Pattern) -> None:
        self._edit(lambda: self.hand.with_pattern(pattern), _("Add a pattern"))
        known = [contents(each) for each in self.hand.patterns]
        if contents(pattern) in known and not self.refusal:
            self.go_to(known.index(contents(pattern)))

    def _lifted(self) -> bool:
        """Try to pick up the selection. Return False if there is none, or a move is under way."""
        if not self.selected or self.move:
            return False
        with self._refusing():
            self.move = Move.from_sheet(self.hand, self.index, self.selected, self.blank)
        return True

    def _pieces(self) -> list[Node]:
        pattern = self.pattern
        return [node for node in pattern.tree.walk() if node.part is not None] if pattern else []

    def _edit(
        self, change: Callable[[], HandPlan], text: str, landing: Landing | None = None
    ) -> None:
        """Apply and commit a change to the plan, keeping the changed pattern in view."""
        before, shown, self.move, self.landing = self.hand, self.pattern, None, None
        with self._refusing():
            self.hand = change()
            if landing and landing.target == len(before.patterns):
                self.blank = ""
            trees = [(pattern.stock, pattern.tree) for pattern in self.hand.patterns]
            if shown and (shown.stock, shown.tree) in trees:
                self.index = trees.index((shown.stock, shown.tree))
            self.index = max(min(self.index, len(self.patterns) - 1), 0)
            if landing or self.selected not in self._nodes():
                self.selected = landing.node if landing else None
        if self.hand != before:
            self._commit(self.hand, text)
        self.changed.emit()

    def _nodes(self) -> list[Node]:
        return list(pattern.tree.walk()) if (pattern := self.pattern) else []

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        """Catch a VerificationError in the block, and keep its message in `refusal`."""
        self.refusal = ""
        try:
            yield
        except VerificationError as error:
            self.refusal = str(error)
        self.moved.emit()
