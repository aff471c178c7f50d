"""What the reader is told about a list, and what it tells back."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from moveleira_gui.files.lists.grid import Cell, Sheet, column_name, is_numeric, row_list, text_of
from moveleira_gui.files.lists.layout.headers import Header
from moveleira_gui.files.lists.merging.changes import Changes
from moveleira_gui.files.lists.roles import LENGTHS, TableLayout
from moveleira_gui.files.lists.vocabulary import language_of
from moveleira_gui.files.notation import fold
from moveleira_gui.i18n import N_, _, number
from moveleira_gui.shop.errors import Problem
from moveleira_gui.shop.project.nouns import Document

_SAMPLE = 200  # rows
REASONS = {
    "empty": N_("Empty"),
    "heading": N_("Headings"),
    "total": N_("Totals"),
    "off": N_("Switched off"),
    "zero": N_("Quantity zero"),
    "hardware": N_("Hardware, bands"),
    "sizeless": N_("Without a size"),
    "hidden": N_("Hidden"),
    "cancelled": N_("Cancelled, or no order"),
    "delivered": N_("Delivered"),
    "unknown": N_("Not in the catalogue"),
    "table": N_("Other tables"),
}


@dataclass(frozen=True, kw_only=True)
class Hints:
    """What the user says beyond the file. Lengths are millimetres."""

    sheet: tuple[float, ...] | None = None
    bar: float | None = None
    thickness: float | None = None
    saw: Mapping[str, float] = field(default_factory=dict)
    grain: bool | None = None  # in place of what the materials' names show
    grains: Mapping[str, bool] = field(default_factory=dict)  # the same, for single materials
    unit: str | None = None  # of the numbers whose unit the file does not name
    columns: tuple[str, ...] | None = None
    layouts: Mapping[int, TableLayout] = field(default_factory=dict)  # by the table's number
    remembered: Mapping[str, TableLayout] = field(default_factory=dict)  # by its fingerprint
    answers: Mapping[str, str] = field(default_factory=dict)
    takes_likely: bool = False  # the likely answer will do for each doubt that has one
    # The answers that were given for earlier files, by their fingerprint.
    answered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    unitless: Collection[str] = ()  # the sizes above that were typed with no unit
    ticks: Mapping[tuple[int, int], bool] = field(default_factory=dict)  # by table and row: read it
    # The cells that the user retyped, by table, row and column.
    mended: Mapping[tuple[int, int, int], str] = field(default_factory=dict)
    # Or "update" the project, "replace" the tables that the list fills, or start a "new" project.
    mode: str = "add"
    recalls: bool = True  # the project's sources may say how the file is read
    sees_columns: bool = False  # the user is looking at guessed columns, and may accept them

    def over_saw(self, saw: Mapping[str, Any] | None) -> dict[str, Any]:
        """Return the saw's settings with the user's in their place. One trim replaces all four."""
        settings = dict(saw or {}) | dict(self.saw)
        if "trim" in self.saw:
            settings.pop("trims", None)
        return settings


class Question(NamedTuple):
    """A place where the list can be read in several ways. Nothing is imported while it is open."""

    key: str
    text: str
    choices: Mapping[str, str]  # answer: label
    answer: str | None  # the user's, or else the likely one, if any is
    is_open: bool  # the user has not decided it, and more than one answer is plausible


class Row(NamedTuple):
    """A row of a sheet, with its number."""

    number: int  # from 1, as a spreadsheet shows it
    cells: list[Cell]


@dataclass(eq=False)
class ListTable:
    """One table found in a sheet: its header, its rows and how they are read.

    Its rows are as wide as its header, unless they have values beyond it.
    """

    sheet: Sheet
    header: list[str]
    found: Header
    rows: list[Row] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    first_column: int = 0
    number: int = 0
    kind: str = "parts"
    guessed: bool = False  # no header was recognised
    chosen: TableLayout | None = None
    recalled: bool = False  # that layout was chosen for an earlier file
    told: bool = False  # its columns are the user's
    unit: str | None = None  # of its plain numbers, once that is settled
    lines: list[ListLine] = field(default_factory=list)
    left_out: dict[int, str] = field(default_factory=dict)  # row: reason
    joined: set[int] = field(default_factory=set)  # columns with no role that are read all the same
    like: str = ""  # the name of the project's source that had this header, or nearly

    @property
    def roles(self) -> list[str]:
        return self.found.roles

    @property
    def all_roles(self) -> set[str]:
        """Return the columns' roles, with those given by the titles of several quantities."""
        return {*self.roles, *(role for said in self.found.spread.values() for role in said)}

    @property
    def span(self) -> range:
        return range(self.rows[0].number, self.rows[-1].number + 1)

    @cached_property
    def cells_at(self) -> dict[int, list[Cell]]:
        """Return the cells of each row, by the row's number."""
        return dict(self.rows)

    @cached_property
    def sample(self) -> list[list[Cell]]:
        """Return the cells of the first rows that have a number, to judge the columns by."""
        rows = (row.cells for row in self.rows if any(map(is_numeric, row.cells)))
        return list(itertools.islice(rows, _SAMPLE))

    def texts(self, column: int) -> list[str]:
        """Return the filled cells of a column in the sample, as text."""
        return [text_of(cells[column]) for cells in self.sample if cells[column] != ""]

    @cached_property
    def language(self) -> str:
        return language_of(self.header)

    @cached_property
    def fingerprint(self) -> str:
        """Return a key shared by files of this layout: the header, or where the numbers are."""
        if any(self.header):
            return "|".join(map(fold, self.header)).rstrip("|")
        columns = zip(*(row.cells for row in self.rows[:50]), strict=False)
        return "".join("9" if sum(map(is_numeric, c)) > len(c) / 2 else "a" for c in columns)

    def place(self, reading: Reading, column: int) -> str:
        return reading.place(self.sheet.name, column=self.column_title(column))

    def column_title(self, index: int) -> str:
        """Return a column's letter and title for a message, as in "C (Largura)"."""
        words = " ".join(self.header[index].split())[:40]
        return column_name(self.first_column + index) + (f" ({words})" if words else "")

    def column_of(self, role: str) -> int | None:
        """Return the index of a role's column, or None. A side may come from a column of sizes."""
        source = role if role in self.roles or role not in LENGTHS else "size"
        return self.roles.index(source) if source in self.roles else None

    def role_title(self, role: str) -> str:
        index = self.column_of(role)
        return "" if index is None else self.column_title(index)


@dataclass(slots=True, eq=False)
class ListLine:
    """A row that is read: its cells by role, and then their values. Lengths are millimetres."""

    table: ListTable
    row: int
    cells: dict[str, Cell]
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # by role, or under "row"
    column: int | None = None  # of its quantity, where the table has several
    heading: str = ""  # the last one above it that was not understood
    is_band: bool = False  # a row of a stock list that counts edge band
    is_assembly: bool = False  # a row of a bill of materials that names a product, and has no size

    def role_title(self, role: str) -> str:
        is_own = self.column is not None and role in (
            "quantity",
            *self.table.found.spread[self.column],
        )
        return self.table.column_title(self.column or 0) if is_own else self.table.role_title(role)


@dataclass
class Reading:
    """The outcome of reading a list: its tables, problems, questions, notes and document.

    The document is there only when nothing is wrong and no question is open.
    """

    name: str
    hints: Hints
    document: Document | None = None
    is_project: bool = False  # the file holds a whole project
    tables: list[ListTable] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    grains: dict[str, bool] = field(default_factory=dict)  # whether each new board has grain
    source: str = ""  # the name under which the project remembers this export
    recalled: Mapping[str, str] = field(default_factory=dict)  # the answers that it keeps
    decided: dict[str, str] = field(default_factory=dict)  # the answers that the user stands by
    changes: Changes | None = None  # what the document has that the open project had not
    at_the_saw: dict[str, list[str]] = field(default_factory=dict)  # needless lines, by work order
    # A reason, and under it each sheet's rows.
    left_out: dict[str, dict[str, list[int]]] = field(default_factory=dict)

    def ask(
        self,
        key: str,
        text: str,
        choices: Mapping[str, str],
        likely: str | None,
        *,
        is_sure: bool = False,
    ) -> str:
        """Record a question, and return the user's answer or else the likely one.

        With `is_sure`, the other answers are not plausible: they are offered, and stop nothing.
        With no likely answer the first choice is returned, so that the reading can go on.
        """
        given = self.answer(key, choices)
        is_open = not given and not (likely and (is_sure or self.hints.takes_likely))
        if given or (likely and not is_sure and not is_open):
            self.decided[key] = given or likely or ""
        self.questions.setdefault(key, Question(key, text, choices, given or likely, is_open))
        return given or likely or next(iter(choices))

    def agrees(self, key: str, text: str, likely: str | None = None, is_sure: bool = False) -> bool:
        """Ask a question of yes or no, and return whether the answer is yes."""
        return (
            self.ask(key, text, {"yes": _("Yes"), "no": _("No")}, likely, is_sure=is_sure) == "yes"
        )

    def confirm(self, key: str, text: str) -> None:
        """Record a loss that the reader cannot avoid, as a question that the user must accept."""
        self.ask(key, text, {"accept": _("Go on all the same")}, "accept")

    def may_close(self, count: int, every: int) -> bool:
        """Ask whether a file may close most of its source's rows, and return the answer."""
        text = _(
            "{file} would close {count} of the {every} rows of “{source}”. "
            "Check that it is the whole export."
        ).format(file=self.name, count=number(count), every=number(every), source=self.source)
        choices = {"close": _("Close them"), "keep": _("Keep them open")}
        choices["apart"] = _("It is another export")
        return self.ask("closes", text, choices, "close") == "close"

    def settle_grain(self, material: str, by_name: bool) -> bool:
        """Return whether a new board has grain: as the user says, or else as its name shows."""
        for_all = by_name if self.hints.grain is None else self.hints.grain
        self.grains[material] = self.hints.grains.get(material, for_all)
        return self.grains[material]

    def answer(self, key: str, choices: Collection[str]) -> str | None:
        """Return the user's answer for this file, or for an earlier one of its layout, or None."""
        known = (self.hints.answers, self.recalled, self.hints.answered.get(self.fingerprint, {}))
        return next((each[key] for each in known if each.get(key) in choices), None)

    def recheck(
        self,
        key: str,
        lines: Sequence[ListLine],
        text: str,
        choices: Mapping[str, str],
        likely: str,
        *,
        is_sure: bool = False,
    ) -> str:
        """Ask a question about these lines, with their place before it, and return the answer."""
        table = lines[0].table
        place = self.rows_place(table, sorted({line.row for line in lines if line.table is table}))
        if any(line.table is not table for line in lines):
            place += "; …"
        return self.ask(key, f"{place}: {text}", choices, likely, is_sure=is_sure)

    @property
    def fingerprint(self) -> str:
        return self.tables[0].fingerprint if self.tables else ""

    def lines_of(self, *kinds: str) -> list[ListLine]:
        return [line for table in self.tables if table.kind in kinds for line in table.lines]

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions.values() if question.is_open]

    @property
    def is_readable(self) -> bool:
        """Return whether the list has no mistake, and each question at least a likely answer."""
        return not self.problems and all(question.answer for question in self.questions.values())

    def place(self, sheet: str, row: int | None = None, column: str = "") -> str:
        """Return the file, sheet, row and column in words, to open a message."""
        words = [self.name, _("sheet “{name}”").format(name=sheet) if sheet else ""]
        words.append(_("row {row}").format(row=row) if row else "")
        words.append(_("column {column}").format(column=column) if column else "")
        return ", ".join(filter(None, words))

    def rows_place(self, table: ListTable, rows: Sequence[int] = ()) -> str:
        """Return the place of these rows in words, or else that of the whole table."""
        return f"{self.place(table.sheet.name)}, {row_list(rows or table.span)}"

    def leave_out(self, reason: str, sheet: Sheet, rows: Sequence[int]) -> None:
        if rows:
            self.left_out.setdefault(reason, {}).setdefault(sheet.name, []).extend(rows)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
