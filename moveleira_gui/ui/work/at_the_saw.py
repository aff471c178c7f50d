"""The operator's view: the pattern to cut now, and one key or one scan to book a cycle."""

from __future__ import annotations

import time
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from moveleira_gui.drawing.flow import MARGIN
from moveleira_gui.drawing.marks import WHITE, Page
from moveleira_gui.drawing.run_page import for_screen
from moveleira_gui.drawing.run_tables import part_keys
from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import load_words, stock_name, stock_size
from moveleira_gui.reports.pattern import keyed_pieces
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import labelled_run, read_scan
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.history import progress_words
from moveleira_gui.shop.work.paperwork import outdated
from moveleira_gui.ui.printing.painter import paint_page
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.unwritten import UnwrittenBanner, writing_words
from moveleira_gui.ui.widgets import Banner, button, column, label, panel, row, split
from moveleira_gui.ui.work.booking import tick
from moveleira_gui.ui.workspace import Workspace

ECHO_SECONDS = 2  # a scanner that is held on a code reads it again, and no cycle is that quick
_DRAWING = (560, 480)  # points, so that its letters are as large on the screen as its room allows


class _Drawing(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.page: Page | None = None
        self.setMinimumSize(300, 200)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(WHITE))
            if page := self.page:
                width, height = page.width - 1.6 * MARGIN, page.height - 1.6 * MARGIN
                scale = min(self.width() / width, self.height() / height)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.translate(self.rect().center())
                painter.scale(scale, scale)
                painter.translate(-page.width / 2, -page.height / 2)
                paint_page(painter, page)


class AtTheSaw(QWidget):
    """The operator's window, which shows the pattern to cut and books cycles by key or scan.

    The scanner's input line keeps the focus. While that line is empty, keys act as shortcuts.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(_("At the saw"))
        self._workspace, self._draft = workspace, workspace.draft
        self.code, self.index = "", 0  # the work order, and its run
        self._drawn: tuple[str, int] | None = None
        self._scanned = ("", 0.0)
        self._booking_words = ("", "")  # the last booking, and the stock that it overdrew
        self.unwritten, self.outdated = UnwrittenBanner(workspace), Banner()
        self.material, self.stack = label(role="title"), label(role="title")
        self.stack.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.sheet, self.place = label(role="figure"), label(role="figure", wrap=False)
        self.drawing, self.steps, self.parts = _Drawing(), ResultTable(), ResultTable()
        self.message, self.progress, self.bar = (
            Banner(),
            label(wrap=False),
            QProgressBar(textVisible=False),
        )
        self.scan = QLineEdit(placeholderText=_("Scan a page's code"), maxLength=200)
        self.scan.setAccessibleName(self.scan.placeholderText())
        self.scan.returnPressed.connect(self._read_scan)
        self.scan.installEventFilter(self)
        keys = Qt.Key
        self._keys: dict[int, Callable[[], object]] = {
            keys.Key_Space: self.book,
            keys.Key_F2: self.take_back,  # no key that edits text, or erasing would run into it
            keys.Key_Left: lambda: self._turn(-1),
            keys.Key_Right: lambda: self._turn(1),
            keys.Key_F11: self._fill_screen,
            keys.Key_Escape: self.close,
        }
        self.book_button = button(_("Cycle cut (Space)"), self.book, primary=True)
        buttons = [
            button("◀", self._keys[keys.Key_Left]),
            button("▶", self._keys[keys.Key_Right]),
            self.book_button,
            button(_("Take back (F2)"), self.take_back),
            button(_("Full screen (F11)"), self._fill_screen),
            button(_("Close"), self.close),
        ]
        for table in (self.steps, self.parts):
            table.setSortingEnabled(False)
        for control in (*buttons, self.steps, self.parts):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.note = label(role="muted")
        steps = panel(column(self.steps, self.note))
        body = split((self.drawing, 8), (split((steps, 5), (self.parts, 2), vertical=True), 5))
        self._heading = row(self.material, self.stack, grow=self.material)
        layout = column(
            self._heading,
            row(self.sheet, self.place, grow=self.sheet),
            self.outdated,
            body,
            self.unwritten,
            self.message,
            row(self.progress, self.bar),
            row(*buttons[:4], self.scan, *buttons[4:], grow=self.scan),
            grow=body,
        )
        layout.setContentsMargins(12, 8, 12, 10)
        self.setLayout(layout)
        self.resize(workspace.window.size())
        self._draft.changed.connect(self._show)
        workspace.file.state_changed.connect(self._show_booking)
        self.unwritten.refresh()
        self.message.message.setFont(self.sheet.font())  # it is read from a step away
        # A click on the message must not take the scanner's keys away from its line.
        self.message.message.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)

    @property
    def entry(self) -> JournalEntry:
        return self._draft.ledger.entry(self.code)

    def open_work(self, code: str) -> None:
        self.code, self.index = code, 0
        self._go_on()
        self.show()
        self.activateWindow()
        self.scan.setFocus()

    def book(self) -> None:
        entry = self.entry
        waiting = [k for k in entry.set_ups[self.index].cycles if k not in entry.cut]
        if not waiting:
            self._tell(_("All cycles of this pattern have been booked."))
        elif self._tick(waiting[0], True):
            self._go_on()

    def take_back(self) -> None:
        """Take back the cycle that was booked last."""
        if (cycle := next(reversed(self.entry.cut), 0)) and self._tick(cycle, False):
            self.index = next(
                k for k, each in enumerate(self.entry.set_ups) if cycle in each.cycles
            )
            self._show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if (act := self._keys.get(event.key())) and not self.scan.text():
                if not event.isAutoRepeat():
                    act()
                return True
            if event.key() == Qt.Key.Key_Escape:
                self.scan.clear()
        return False

    def _tick(self, cycle: int, is_cut: bool) -> bool:
        try:
            overdrawn = tick(self._draft, self.code, [cycle], is_cut)
        except InputError as error:
            self._tell(str(error))
            return False
        runs = enumerate(self.entry.set_ups, 1)
        pattern, cycles = next((k, each.cycles) for k, each in runs if cycle in each.cycles)
        text = _("Booked: pattern {pattern}, stack {number} of {total}.")
        if not is_cut:
            text = _("Taken back: pattern {pattern}, stack {number} of {total}.")
        text = text.format(pattern=pattern, number=cycles.index(cycle) + 1, total=len(cycles))
        self._booking_words = text, overdrawn
        self._show_booking()
        return True

    def _tell(self, refusal: str) -> None:
        """Show why nothing was booked, in place of the last booking. An empty text clears both."""
        self._booking_words = ("", "")
        self.message.tell(refusal, "error")
        if not refusal:
            self._show_booking()

    def _show_booking(self) -> None:
        """Confirm the last booking, with a warning for as long as it is not saved to the file."""
        booked, overdrawn = self._booking_words
        if not booked and self.message.property("tone") == "error" and self.message.isVisible():
            return  # a refusal stays until the next key or scan
        waiting, tone = writing_words(self._workspace), "info"
        if booked and self._workspace.file.is_unwritten and not waiting:
            waiting, tone = _("It is not in the file yet."), "warning"
        text = f"{booked} {waiting}\n{overdrawn}".strip()
        self.message.tell(text, "warning" if overdrawn else tone)

    def _read_scan(self) -> None:
        text, (last, when) = self.scan.text().strip().upper(), self._scanned
        self.scan.clear()
        if not text:
            return  # some scanners end a code with two Enters
        if text != last or time.monotonic() - when >= ECHO_SECONDS:
            self._follow_scan(text)
        self._scanned = text, time.monotonic()

    def _follow_scan(self, text: str) -> None:
        """Act on a scan: a first page's code opens its work order; a pattern's books a cycle.

        A label's code shows the pattern that its piece or offcut comes from, and books nothing.
        """
        code, pattern = read_scan(text)
        try:
            entry = self._draft.ledger.entry(code)
            if not 1 <= (1 if pattern is None else pattern) <= len(entry.work.runs):
                message = _("Work order {code} has no pattern {number}.")
                raise InputError(
                    message.format(code=code, number=1 if pattern is None else pattern)
                )
        except InputError as error:
            self._tell(str(error))
            return
        self.code, self.index = code, (pattern or 1) - 1
        if pattern is None and (run := labelled_run(entry.work, text)):
            self.index = run.number - 1
            self._tell("")
            self._show()
            self.message.tell(_("That label is from pattern {number}.").format(number=run.number))
        elif pattern is None:
            self._tell("")
            self._go_on()
        else:
            self._show()
            self.book()

    def _go_on(self) -> None:
        """Go to the next pattern with cycles left: this one, a later one, or one passed over."""
        entry = self.entry
        turns = [*range(self.index, len(entry.set_ups)), *range(self.index)]
        self.index = next((k for k in turns if entry.out(entry.set_ups[k])), self.index)
        self._show()

    def _turn(self, step: int) -> None:
        self.index = (self.index + step) % len(self.entry.set_ups)
        self._tell("")
        self._show()

    def _fill_screen(self) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)

    def _show(self) -> None:
        try:
            entry = self.entry
            work, set_up = entry.work, entry.set_ups[self.index]
        except InputError:  # another project has been opened
            self.close()
            return
        run, project = work.runs[self.index], work.project
        stock = project.stock[run.pattern.stock]
        waiting = [place for place, k in enumerate(set_up.cycles) if k not in entry.cut]
        place = [_("Pattern {number} of {total}").format(number=run.number, total=len(work.runs))]
        if entry.state != "issued":
            stack = _("All is cut") if entry.state == "done" else _("CANCELLED")
        elif waiting:
            loaded = list(run.set_up.timed(0))[waiting[0]].stack
            words = _("Load {stack}") if len(loaded) == 1 else _("From the bottom up: {stack}")
            stack = words.format(stack=load_words(project, run, loaded))
            place.append(
                _("stack {number} of {total}").format(number=waiting[0] + 1, total=len(run.stacks))
            )
        else:
            stack = _("This pattern is cut")
        self.outdated.tell(outdated(self._draft.ledger, entry), "error")
        self.material.setText(run.material)
        self.stack.setText(stack)
        # A board's name is short and its colours are many, while one material's may be long.
        self.stack.setWordWrap(run.is_mixed)
        self._heading.setStretchFactor(self.stack, 3 if run.is_mixed else 0)
        names = (stock_name(project.stock[layer.pattern.stock]) for layer in run.layers)
        self.sheet.setText(f"{stock_size(stock)} · {', '.join(names)}")
        self.place.setText(" · ".join(place))
        self.book_button.setEnabled(bool(entry.out(set_up)))
        self.progress.setText(progress_words(entry))
        self.bar.setRange(0, entry.cycles)
        self.bar.setValue(len(entry.cut))
        if self._drawn != (self.code, self.index):
            self._drawn, keys = (self.code, self.index), part_keys(work)
            self.drawing.page, steps, note = for_screen(work, run, keys, *_DRAWING)
            self.drawing.update()
            self.note.setText(note)
            self.steps.draw(steps.without(_("Step")), stretch=3)
            self.parts.draw(keyed_pieces(project, run, keys), stretch=1)
