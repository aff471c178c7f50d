"""Pages filled from the top down: lines of text, boxes to tick, and tables that run on."""

from __future__ import annotations

import math
from collections.abc import Sequence

from moveleira_gui.drawing.fonts import LINE, shorten, text_width, wrap
from moveleira_gui.drawing.marks import Boxes, Lines, Mark, Page, Rect, text_at
from moveleira_gui.reports.report import Report

MARGIN = 30
FOOTER = 20
SMALL = 8  # no text on an operator's sheet is smaller
_GUTTER, _CELL_GAP, _ROW_GAP = 18, 6, 2
_MOST_LINES = 6  # of one cell


class PaperTable:
    """A report laid out for a given width of paper, in points.

    A narrow table may be split into panes, which stand side by side like a newspaper's columns.
    """

    def __init__(
        self, report: Report, width: float, size: float = SMALL, panes: tuple[int, int] = (1, 1)
    ) -> None:
        """Measure the report, without its empty columns. `panes` is the fewest and the most."""
        report = report.without_empty()
        self.columns, self.size, cells = report.columns, size, report.texts()
        titles = [text_width(column.title, SMALL, True) for column in self.columns]
        needs = [
            sorted(max(titles[k], text_width(row[k], size, column.bold)) for row in cells)
            for k, column in enumerate(self.columns)
        ]
        natural = [need[-1] for need in needs]
        gaps = _CELL_GAP * (len(titles) - 1)
        fitting = int((width + _GUTTER) // (sum(natural) + gaps + _GUTTER))
        self.panes = max(panes[0], min(fitting, panes[1], math.ceil(len(cells) / 4)))
        self.width = (width - _GUTTER * (self.panes - 1)) / self.panes
        words = [
            max(text_width(word, size, column.bold) for row in cells for word in row[k].split(" "))
            for k, column in enumerate(self.columns)
        ]
        self._wraps = [column.style == "text" for column in self.columns]
        least = sum(words[k] if wraps else natural[k] for k, wraps in enumerate(self._wraps))
        self.is_cramped = gaps + least > self.width
        self.widths = self._column_widths(needs, words, self.width - gaps)
        self.gap = (self.width - sum(self.widths)) / max(len(titles) - 1, 1)
        self.rows = [
            [
                wrap(cell, room + 0.01, size, column.bold, _MOST_LINES)
                for cell, room, column in zip(row, self.widths, self.columns, strict=True)
            ]
            for row in cells
        ]
        self.heights = [max(map(len, row)) * LINE * size + _ROW_GAP for row in self.rows]
        self.head = SMALL * LINE + _ROW_GAP + 1

    def _column_widths(
        self, needs: list[list[float]], words: list[float], room: float
    ) -> list[float]:
        """Return each column's width.

        Columns of figures get all that they need. Columns of text share the rest in three rounds:
        for their longest word, for a usual cell, and for their longest cell.
        """
        widths = [0 if wraps else need[-1] for wraps, need in zip(self._wraps, needs, strict=True)]
        usual = [need[int(0.75 * (len(need) - 1))] for need in needs]
        for wanted in (words, usual, [need[-1] for need in needs]):
            lacks = [each - width for each, width in zip(wanted, widths, strict=True)]
            short = sorted((k for k, lack in enumerate(lacks) if lack > 0), key=lacks.__getitem__)
            for served, k in enumerate(short):
                widths[k] += min(lacks[k], (room - sum(widths)) / (len(short) - served))
        return widths

    def split(self, start: int, room: float) -> list[range]:
        """Return the rows, from `start` on, that each pane takes within a height of `room`.

        If all the remaining rows fit, the panes are made about equally tall.
        """
        height = sum(self.heights[start : start + 1000]) / self.panes
        while True:
            panes, row = [], start
            for _pane in range(self.panes):
                first, left = row, min(height, room - self.head) + 0.01
                while row < len(self.rows) and self.heights[row] <= left:
                    left -= self.heights[row]
                    row += 1
                panes.append(range(first, row))
            if row == len(self.rows) or height >= room - self.head:
                return panes
            height += 2

    def height(self, panes: Sequence[range] = ()) -> float:
        panes = panes or self.split(0, math.inf)
        return self.head + max(sum(self.heights[row] for row in pane) for pane in panes)

    def marks(self, rows: range, x: float, y: float) -> list[Mark]:
        """Return the marks of one pane, with its titles and these rows, from the corner (x, y)."""
        marks: list[Mark] = []
        lefts = [x + sum(self.widths[:k]) + k * self.gap for k in range(len(self.widths))]
        places = list(zip(self.columns, lefts, self.widths, strict=True))
        for column, left, room in places:
            title, right = shorten(column.title, room + 0.01, SMALL, True), column.is_numeric
            marks.append(text_at(title, left + room if right else left, y, SMALL, True, right))
        y += self.head
        rules = [(x, y - 1, x + self.width, y - 1)]
        for row in rows:
            for (column, left, room), lines in zip(places, self.rows[row], strict=True):
                at, right = left + room if column.is_numeric else left, column.is_numeric
                marks += [
                    text_at(line, at, y + k * LINE * self.size, self.size, column.bold, right)
                    for k, line in enumerate(lines)
                    if line
                ]
            y += self.heights[row]
            rules.append((x, y - 1, x + self.width, y - 1))
        return [*marks, Lines(rules[:1], 0.8), Lines(rules[1:], 0.25, "#777777")]


class Flow:
    """A run of pages that is filled from the top down. `y` is where the next line goes."""

    def __init__(self, paper: tuple[float, float]) -> None:
        self.paper, self.width = paper, paper[0] - 2 * MARGIN
        self.pages: list[Page] = []
        self.y: float = MARGIN
        self.continuation = ""  # heads a page that carries on from the one before

    @property
    def room(self) -> float:
        """Return the height that is still free on the current page."""
        return self.paper[1] - MARGIN - FOOTER - self.y

    def add(self, *marks: Mark) -> None:
        self.pages[-1].marks.extend(marks)

    def new_page(self) -> None:
        self.pages.append(Page(*self.paper, []))
        self.y = MARGIN

    def need(self, height: float) -> None:
        """Start a new page unless this height still fits on the current one."""
        if height > self.room:
            self.new_page()
            self.write(self.continuation, 12, bold=True, most=2)
            self.y += 6

    def write(
        self, text: str, size: float, *, bold: bool = False, most: int = 4, beside: float = 0
    ) -> None:
        """Write a paragraph of at most `most` lines, leaving `beside` points free at its right."""
        for line in wrap(text, self.width - beside, size, bold, most):
            self.need(LINE * size)
            self.add(text_at(line, MARGIN, self.y, size, bold))
            self.y += LINE * size

    def rule(self, weight: float = 1) -> None:
        self.add(Lines([(MARGIN, self.y + 3, MARGIN + self.width, self.y + 3)], weight))
        self.y += 7

    def boxes_to_tick(self, labels: Sequence[str], start: float) -> None:
        """Draw a box to tick for each label.

        The boxes begin `start` points into the current line if they all fit there, and otherwise
        fill lines of their own.
        """
        side, size = (16.0, 10.0) if len(labels) <= 60 else (11.0, SMALL)
        step = side + max(text_width(label, size) for label in labels) + 8
        if start + len(labels) * step > self.width:
            start, self.y = 0, self.y + 20
        across = int((self.width - start) // step)
        for first in range(0, len(labels), across):
            self.need(side + 3)
            for k, label in enumerate(labels[first : first + across]):
                x = MARGIN + start + k * step
                self.add(Boxes([Rect(x, self.y, side, side)], weight=1))
                if label:
                    self.add(text_at(label, x + side + 2, self.y + (side - LINE * size) / 2, size))
            self.y += side + 3

    def table(self, table: PaperTable) -> None:
        """Draw a table, continuing on new pages as needed."""
        start = 0
        while start < len(table.rows):
            self.need(table.head + table.heights[start])
            panes = table.split(start, self.room)
            for k, rows in enumerate(panes):
                if rows:
                    self.add(*table.marks(rows, MARGIN + k * (table.width + _GUTTER), self.y))
            self.y += table.height(panes)
            start = panes[-1].stop
