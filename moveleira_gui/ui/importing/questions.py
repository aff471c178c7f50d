"""The import dialog's panes for the list reader's questions, its guesses of grain and its notes."""

from __future__ import annotations

import html
from functools import partial
from typing import cast

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QTextBrowser,
    QWidget,
)

from moveleira_gui.files.lists import summary
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.i18n import _, number
from moveleira_gui.ui import theme
from moveleira_gui.ui.importing.preview import Chooser
from moveleira_gui.ui.widgets import Banner, column, label, panel

_MOST_QUESTIONS = 50
_MOST_LINES = 2000


class Questions(QScrollArea):
    """The list reader's questions, with their answers. A choice emits `answered(key, answer)`."""

    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.choosers: dict[str, Chooser] = {}
        self.hide()

    def show_questions(self, reading: Reading) -> None:
        """Show a reading's questions, the unanswered ones first, or hide if there are none."""
        self.choosers, banners = {}, []
        questions = sorted(
            reading.questions.values(), key=lambda q: (not q.is_open, bool(q.answer))
        )
        for question in questions[:_MOST_QUESTIONS]:
            chooser = self.choosers[question.key] = Chooser(
                partial(self.answered.emit, question.key)
            )
            chooser.setPlaceholderText(_("Choose…"))
            chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            chooser.setMaximumWidth(260)
            chooser.offer(question.choices, None if question.is_open else question.answer)
            banners.append((banner := Banner(), question))
            cast(QBoxLayout, banner.layout()).addWidget(chooser)
        scrolled = self.verticalScrollBar().value()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(panel(column(*(banner for banner, _question in banners), None)))
        for banner, question in banners:
            text = question.text
            if question.is_open and question.answer:
                text += "\n" + _("Likely: {answer}").format(
                    answer=question.choices[question.answer]
                )
            banner.tell(text, "warning" if question.is_open else "info")
        self.setVisible(bool(questions))
        self.verticalScrollBar().setValue(scrolled)


class Grains(QWidget):
    """The imported list's new sheet materials, each with a box that says whether it has grain."""

    ticked = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__()
        self.boards = QListWidget()
        self.boards.setAccessibleName(_("Has grain"))
        self.boards.setToolTip(_("Parts of a board with grain do not turn, unless they say so."))
        self.boards.setMinimumHeight(self.fontMetrics().height())
        self.boards.itemChanged.connect(self._tick)
        self.setLayout(column(label(_("Has grain"), "heading"), self.boards, grow=self.boards))
        self.hide()

    def show_reading(self, reading: Reading) -> None:
        scrolled = self.boards.verticalScrollBar().value()
        with QSignalBlocker(self.boards):
            self.boards.clear()
            for name, has_grain in reading.grains.items():
                item = QListWidgetItem(name, self.boards)
                item.setCheckState(Qt.CheckState.Checked if has_grain else Qt.CheckState.Unchecked)
        self.boards.verticalScrollBar().setValue(scrolled)
        self.setVisible(bool(reading.grains))

    def _tick(self, item: QListWidgetItem) -> None:
        self.ticked.emit(item.text(), item.checkState() == Qt.CheckState.Checked)


class Findings(QTextBrowser):
    """The pane that lists a reading's mistakes, warnings, rows left out and notes."""

    def show_reading(self, reading: Reading) -> None:
        self.show_groups(
            (_("To mend"), list(map(str, reading.problems)), "error"),
            (_("To check"), reading.warnings, "warning"),
            (_("Rows left out"), summary.left_out(reading), "text"),
            (_("How it was read"), reading.notes, "text"),
        )

    def show_groups(self, *groups: tuple[str, list[str], str]) -> None:
        """Show each group that has lines. A group is a title, its lines and the title's colour."""
        blocks = []
        for title, lines, tone in (group for group in groups if group[1]):
            shown = lines[:_MOST_LINES]
            if more := len(lines) - len(shown):
                shown.append(_("… and {count} more.").format(count=number(more)))
            heading = f'<b style="color: {theme.colour(tone)}">{html.escape(title)}</b>'
            blocks.append("<br>".join([heading, *map(html.escape, shown)]))
        self.setHtml("".join(f'<p style="margin: 0 0 6px 0">{block}</p>' for block in blocks))
