"""A table of plain values under typed columns, which any medium can draw."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from moveleira_gui.i18n import _, money, number, percent
from moveleira_gui.reports.captions import saw_time, show_moment
from moveleira_gui.shop.lengths import from_mm, show_length

Plain = str | float | datetime.date | None

# How a number is written under each style of figures. The other styles are "text", "date",
# and "code", which is text too short to wrap.
_FIGURES: dict[str, Callable[[float], str]] = {
    "count": number,
    "number": number,
    "plain": number,  # a workbook neither groups nor rounds it
    "length": lambda millimetres: show_length(from_mm(millimetres)),
    "money": money,
    "percent": percent,
    "progress": lambda share: percent(share, 0),  # the window draws a bar behind it
    "duration": saw_time,  # in minutes
    "hours": lambda hours: f"{number(hours, 1)} h",
}


class Shown(NamedTuple):
    """A cell with both a text, which people read, and a value, which a workbook holds."""

    text: str
    value: Plain
    rank: float | None = None  # what it sorts by, if not by its value


Value = Plain | Shown


class ReportColumn(NamedTuple):
    """A report's column: its title, the style of its cells, and whether it has a total."""

    title: str
    style: str = "text"
    total: bool = False
    bold: bool = False  # on paper

    @property
    def is_numeric(self) -> bool:
        return self.style in _FIGURES

    def show(self, value: Value) -> str:
        """Write a cell in the current language. Text stays as it is under any style."""
        if isinstance(value, Shown):
            return value.text
        if isinstance(value, datetime.date):
            return show_moment(value)
        if value is None or isinstance(value, str):
            return value or ""
        return _FIGURES.get(self.style, number)(value)


def in_mm(title: str) -> ReportColumn:
    return ReportColumn(f"{title} (mm)", "length")


def summed(style: str, *titles: str) -> list[ReportColumn]:
    """Return columns of one style, each with a total."""
    return [ReportColumn(title, style, total=True) for title in titles]


def plain(value: Value) -> Plain:
    return value.value if isinstance(value, Shown) else value


@dataclass(frozen=True)
class Report:
    """A titled table of values, which the terminal, Excel, the window and paper can each draw."""

    title: str
    columns: Sequence[ReportColumn]
    rows: Sequence[Sequence[Value]]
    marked: Collection[int] = ()  # the rows that stand out, such as late orders
    headings: Collection[int] = ()  # the rows that sum up those below them

    @property
    def titles(self) -> list[str]:
        return [column.title for column in self.columns]

    def values(self, title: str) -> list[Plain]:
        place = self.titles.index(title)
        return [plain(row[place]) for row in self.rows]

    def total(self, title: str) -> float:
        return self._sum(self.titles.index(title))

    def totals(self) -> list[Value]:
        """Return the row of totals, which is empty if there is nothing to add up."""
        if not (self.rows and any(column.total for column in self.columns)):
            return []
        sums = [self._sum(k) if column.total else None for k, column in enumerate(self.columns)]
        return [_("Total"), *sums[1:]]

    def texts(self) -> list[list[str]]:
        return [list(map(ReportColumn.show, self.columns, row)) for row in self.rows]

    def only(self, *titles: str) -> Report:
        """Keep these columns, in this order."""
        return self._keeping([self.titles.index(title) for title in titles])

    def without(self, *titles: str) -> Report:
        return self._keeping([k for k, title in enumerate(self.titles) if title not in titles])

    def without_empty(self) -> Report:
        """Leave out the columns that hold nothing, such as the width of bars."""
        places = range(len(self.columns))
        used = [k for k in places if any(plain(row[k]) not in (None, "") for row in self.rows)]
        return self._keeping(used) if self.rows else self

    def without_zeros(self) -> Report:
        """Empty the cells that hold zero, so that the others catch the eye."""
        return replace(self, rows=[[value or None for value in row] for row in self.rows])

    def _sum(self, place: int) -> float:
        values = (plain(row[place]) for row in self.rows)
        return round(sum(value for value in values if isinstance(value, int | float)), 6)

    def _keeping(self, places: Sequence[int]) -> Report:
        rows = [[row[k] for k in places] for row in self.rows]
        return replace(self, columns=[self.columns[k] for k in places], rows=rows)
