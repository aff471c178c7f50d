"""Which rows of a table are read, and why the others are not."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict

from moveleira_gui.files.lists import vocabulary as words
from moveleira_gui.files.lists.grid import (
    Cell,
    Valueless,
    is_numeric,
    rough_number,
    text_of,
)
from moveleira_gui.files.lists.headings import is_multiplied, said_by
from moveleira_gui.files.lists.material_names import split_name
from moveleira_gui.files.lists.reading import Line, Reading, Row, Table
from moveleira_gui.files.lists.roles import SIDES
from moveleira_gui.files.lists.tables import is_complete
from moveleira_gui.files.lists.vocabulary import words_of
from moveleira_gui.files.notation import FLAGS, fold
from moveleira_gui.i18n import _

_MAY_BE_TOTAL = re.compile("tota|soma|sum", re.IGNORECASE)
_OF_THE_JOB = {"sheet", "stock", "other", "report"}  # ideas of a footer's labels
_PAIRS = words.phrases("par pares pair pairs")
Cells = dict[str, Cell]


def sort_rows(table: Table, reading: Reading) -> None:
    """Fill `table.lines` and `table.left_out`."""
    _Sorter(table, reading).run()


def row_type(cell: Cell) -> str:
    """A cell of the type column as a phrase of the vocabulary. MaxCut's start with "Input"."""
    return " ".join(words_of(text_of(cell))).removeprefix("input ")


class _Sorter:
    def __init__(self, table: Table, reading: Reading) -> None:
        self.table, self.reading = table, reading
        self.columns = {role: k for k, role in enumerate(table.roles) if role}
        self.sides = [role for role in SIDES if role in self.columns]
        self.rows = [each for row in table.rows for each in _one_for_each_quantity(row, table)]
        self.complete = {n for (n, c), _k in self.rows if any(c) and is_complete(c, table.roles)}
        self.unread = {
            k: words.switch_of(text) for k, text in enumerate(table.header) if not table.roles[k]
        }
        k = self.columns.get("quantity")
        counted = {n for (n, cells), _k in self.rows if k is not None and cells[k] != ""}
        full = self.complete & counted or self.complete
        first, last = min(full, default=0), max(full, default=math.inf)
        gaps = (n for n, cells in table.rows if n > last and not any(cells))
        # Outside these rows are the titles and the footer, where a stray number is no mistake.
        self.body = (0 if any(table.header) else first - 1, next(gaps, math.inf))
        self.materials = self._values("material", self.complete)
        switches = {fold(text_of(cell)) for cell in self._values("enabled", self.complete)}
        self.ticked = bool(switches & {"x", "✓", "✔"}) and all(map(FLAGS.get, switches))
        self.inherited: Cells = {}
        self.sums: defaultdict[str, float] = defaultdict(float)  # of each role's column, so far
        self.sums_at_total: dict[str, float] = {}
        self.doubtful: defaultdict[str, list[int]] = defaultdict(list)

    def _values(self, role: str, rows: set[int]) -> set[Cell]:
        k = self.columns.get(role)
        return (
            set() if k is None else {r.cells[k] for r in self.table.rows if r.number in rows} - {""}
        )

    def run(self) -> None:
        table = self.table
        self._inherit(table.sheet.name)
        for title in table.titles:
            self._inherit(title, is_title=True)
        aside = self._set_aside()
        for row, column in self.rows:
            cells = {role: row.cells[k] for role, k in self.columns.items() if row.cells[k] != ""}
            self._repeat_dittos(cells)
            reason = aside.get(row.number) or self._reason(row, cells)
            if reason in ("heading", "sizeless"):
                heading = "\t".join(text_of(cell) for cell in row.cells if cell != "")
                self._inherit(heading)
                if is_multiplied(heading):
                    self._doubt(
                        row, _("{place}: the rows below were not multiplied by this count.")
                    )
            if "product" in cells and "name" in self.columns and table.kind != "orders":
                self.inherited["product"] = cells["product"]
            if reason:
                table.left_out[row.number] = reason
            else:
                cells |= {} if column is None else table.found.spread[column]
                table.lines.append(Line(table, row.number, self.inherited | cells, column=column))
                if fold(text_of(cells.get("unit", ""))) in _PAIRS:
                    self._doubt(row, _("{place}: the quantity was read as pieces, not as pairs."))
                for role in (*self.sides, "quantity"):
                    self.sums[role] += rough_number(cells.get(role, "")) or 0
        self._check_commas()
        if table.found.spread:
            titles = "; ".join(table.header[k] for k in table.found.spread)
            self.reading.note(
                _("Quantities were read from each of: {columns}").format(columns=titles)
            )
        for message, rows in self.doubtful.items():
            table.warnings.append(message.format(place=self.reading.rows_place(table, rows)))

    def _repeat_dittos(self, cells: Cells) -> None:
        for role, cell in cells.items() if self.table.lines else ():
            if isinstance(cell, str) and fold(cell) in words.DITTO:
                cells[role] = self.table.lines[-1].cells.get(role, cell)

    def _is_cancelled(self, row: Row) -> bool:
        for k, off in self.unread.items():
            said = fold(text_of(row.cells[k]))
            if said.strip("!. ") in words.CANCELLED or (off is not None and FLAGS.get(said) is off):
                return True
        return False

    def _set_aside(self) -> dict[int, str]:
        """The hidden and struck rows that are left out, with the reason."""
        table = self.table
        aside: dict[int, str] = {}
        choices = {"read": _("Read them too"), "skip": _("Leave them out")}
        for key, marked, why, assumed in (
            ("hidden", table.sheet.hidden_rows, _("{place}: hidden or filtered out."), "read"),
            ("struck", table.sheet.struck_rows, _("{place}: struck through."), "skip"),
        ):
            if rows := sorted(marked & self.complete):
                text = why.format(place=self.reading.rows_place(table, rows))
                if self.reading.ask(f"{key}{table.number}", text, choices, assumed) == "skip":
                    aside |= dict.fromkeys(rows, "hidden" if key == "hidden" else "off")
        return aside

    def _inherit(self, heading: str, *, is_title: bool = False) -> None:
        said = said_by(heading, is_title=is_title)
        if split_name(said.get("material", "")).thickness:
            self.inherited.pop("thickness", None)
        # A material's heading must not fill in a cell that was forgotten.
        self.inherited |= {r: v for r, v in said.items() if r != "material" or not self.materials}

    def _reason(self, row: Row, cells: Cells) -> str:
        """Why the row is left out, or nothing if it is read."""
        kind = row_type(cells.get("type", ""))
        if kind in words.NOT_CUT or words.NO_BOARD.match(row_type(cells.get("material", ""))):
            return "hardware"
        switch = fold(text_of(cells.get("enabled", "")))
        complete = row.number in self.complete
        if cells and (FLAGS.get(switch) is False or (complete and self.ticked and not switch)):
            return "off"
        if complete and self._is_cancelled(row):
            return "off"
        if self._is_total(row, cells):
            is_checked = rough_number(cells.get("quantity", "")) and not self.table.found.spread
            if is_checked and not self._sums_up(cells, "quantity"):
                self._doubt(row, _("{place}: the total is not the sum of the quantities read."))
            self.sums_at_total = dict(self.sums)
            return "total"
        sizes = [cells[s] for s in self.sides if s in cells and not _is_nothing(cells[s])]
        count = cells.get("quantity", "")
        if self.table.kind != "stock" and count != "" and rough_number(count) == 0:
            return "zero"
        if complete and (sizes or not self.sides) and not self._is_stray(row):
            return self._why_complete(row, cells)
        if any(isinstance(cells.get(role), Valueless) for role in (*self.sides, "quantity")):
            return ""
        return self._why_incomplete(row, cells, sizes, kind)

    def _why_complete(self, row: Row, cells: Cells) -> str:
        """A name alone proves little: a handle may be cut from the same board as its door."""
        if not self.sides:
            return "" if cells.keys() - {"product"} else "heading"
        name = row_type(cells.get("name", ""))
        if name.partition(" ")[0] in words.HARDWARE or words.NO_BOARD.match(name):
            if words.BOARDS & set(words_of(text_of(cells.get("material", "")))):
                return ""
            if words.NO_BOARD.match(name):
                return "hardware"
            self._doubt(row, _("{place}: named like hardware, but has a size and was read."))
        return ""

    def _why_incomplete(self, row: Row, cells: Cells, sizes: list[Cell], kind: str) -> str:
        filled = [cell for cell in row.cells if not _is_nothing(cell)]
        texts = [text_of(cell) for cell in filled if not is_numeric(cell)]
        counted = is_numeric(cells.get("quantity", ""))
        if not texts and not sizes and not (counted and not self.sides):
            is_thickness = len(filled) == 1 and said_by(text_of(filled[0]))  # as in "6 mm"
            return "total" if counted else "heading" if is_thickness else "empty"
        if len(filled) == 1 and texts:
            if sum(map(is_numeric, re.split(r"[;,\t|]", texts[0]))) > 1:
                return ""  # a whole row, typed with another separator
            if not self.sides and self.table.kind == "orders":
                self._doubt(row, _("{place}: left out, for lack of a quantity."))
            return "heading"
        first = text_of(filled[0])
        if first.endswith(":") or re.match(r"#(?!\d)|//", first) or kind in ("group", "grupo"):
            return "heading"
        if not self.sides:
            return ""
        name = words_of(text_of(cells.get("name", cells.get("product", ""))))
        if words.HARDWARE & set(name[:2]) and kind not in words.BAR_TYPES:
            return "hardware"
        has_size, is_stray = any(map(is_numeric, sizes)), self._is_stray(row)
        is_sized = has_size or (sizes and (counted or len(sizes) == len(self.sides)))
        is_cut = cells.get("material") in self.materials
        if not is_stray and (is_sized or (is_cut and (counted or "quantity" not in self.columns))):
            return ""
        if counted or has_size:
            self._doubt(row, _("{place}: left out, for lack of a size. Check that it is no part."))
            return "sizeless"
        return "heading"

    def _is_stray(self, row: Row) -> bool:
        """Such as "Kerf; 3" or "Sheet size; 2440; 1220", above or below the list."""
        if self.body[0] < row.number < self.body[1] or not self.sides:
            return False
        filled = [cell for cell in row.cells if cell != ""]
        is_labelled = filled and words.ideas_of(text_of(filled[0])) & _OF_THE_JOB
        return bool(is_labelled) or (len(filled) <= 2 and row.number not in self.complete)

    def _doubt(self, row: Row, message: str) -> None:
        self.doubtful[message].append(row.number)

    def _is_total(self, row: Row, cells: Cells) -> bool:
        texts = [cell for cell in row.cells if isinstance(cell, str) and _MAY_BE_TOTAL.search(cell)]
        labels = [
            said for said in map(words_of, texts) if "total" in map(words.IDEA_OF.get, said[:3])
        ]
        if row.number not in self.complete:
            is_part = cells.get("material") in self.materials and cells.keys() & self.sides
            return bool(labels) and not is_part
        if not labels:
            nameless = not cells.keys() & {"name", "code", "product", "material"}
            lines = self.table.lines
            named = len(lines) > 1 and ("name" in lines[-1].cells or not self.sides)
            return nameless and named and self._sums_up(cells, (self.sides or ["quantity"])[0])
        plain = {*words.IDEA_OF, *words.FILLERS, "geral", "general", "grand", "sub"}
        is_plain = any(set(said) <= plain for said in labels)
        if is_plain and not self.sides:
            return True
        sums = [self._sums_up(cells, role) for role in (*self.sides, "quantity")]
        if any(sums[:-1]) or (sums[-1] and (is_plain or not self.sides)):
            return len(self.table.lines) > 1 or is_plain
        if is_plain:
            self._doubt(row, _("{place}: says “total” but sums nothing, and was read as a part."))
        return False

    def _sums_up(self, cells: Cells, role: str) -> bool:
        """Whether the cell is the sum of its column: of all of it, or since the last total."""
        value, whole = rough_number(cells.get(role, "")), self.sums[role]
        since = whole - self.sums_at_total.get(role, 0)
        return bool(value and min(abs(whole - value), abs(since - value)) < 0.51)

    def _check_commas(self) -> None:
        """Between commas, an unquoted 528,3 is two cells and shifts the rest of its row."""
        table = self.table
        if table.sheet.separator != "," or table.first_column:
            return
        counts = {line: len(table.sheet.rows[line.row - 1]) for line in table.lines}
        usual = Counter(counts.values()).most_common(1)[0][0] if counts else 0
        titled = max((k + 1 for k, text in enumerate(table.header) if text), default=0)
        for line, count in counts.items():
            beyond = titled and not table.told and any(table.sheet.rows[line.row - 1][titled:])
            if (beyond and count > len(table.header)) or count > max(usual, titled):
                cause = _(
                    "the row has more cells than the others or than the header: “{value}”. "
                    "Put a name or a number that holds a comma in quotes"
                )
                shown = ",".join(map(text_of, table.sheet.rows[line.row - 1]))[:80]
                line.faults["row"] = cause.format(value=shown)


def _one_for_each_quantity(row: Row, table: Table) -> list[tuple[Row, int | None]]:
    """The row once for each column that counts something, with that count as its quantity."""
    spread = table.found.spread
    counting = [k for k in spread if not _is_nothing(row.cells[k])]
    if not spread:
        return [(row, None)]
    first = min(spread)

    def with_count(count: Cell) -> Row:
        cells = ["" if k in spread else cell for k, cell in enumerate(row.cells)]
        cells[first] = count
        return Row(row.number, cells)

    if not counting:
        is_item = sum(cell != "" for cell in row.cells) > 1 or table.kind == "orders"
        return [(with_count(0.0) if is_item and any(row.cells) else row, None)]
    return [(with_count(row.cells[k]), k) for k in counting]


def _is_nothing(cell: Cell) -> bool:
    text = fold(text_of(cell))
    return not text.strip("-=_: ") or text in words.NOTHING or rough_number(cell) == 0
