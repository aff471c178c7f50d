"""Which rows of a table are read, and why the others are not."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict

from moveleira_gui.files.lists import vocabulary as words
from moveleira_gui.files.lists.grid import Cell, Valueless, is_numeric, rough_number, text_of
from moveleira_gui.files.lists.layout.headings import count_in, said_by
from moveleira_gui.files.lists.layout.spread import periods_named
from moveleira_gui.files.lists.layout.tables import is_complete
from moveleira_gui.files.lists.material_names import split_name
from moveleira_gui.files.lists.reading import ListLine, ListTable, Reading, Row
from moveleira_gui.files.lists.roles import SIDES
from moveleira_gui.files.lists.vocabulary import words_of
from moveleira_gui.files.notation import FLAGS, fold
from moveleira_gui.files.words import listed, meanings_in
from moveleira_gui.i18n import N_, _

_MAY_BE_TOTAL = re.compile("tota|soma|sum", re.IGNORECASE)
_OF_THE_JOB = {"sheet", "stock", "other", "report"}  # ideas of a footer's labels
# The rows that are asked about: why, and whether they are then read.
_DOUBTS = {
    "hidden": N_("hidden or filtered out."),
    "struck": N_("struck through."),
    "done": N_("marked as cut, delivered or cancelled."),
    "commented": N_("marked as a comment."),
    "corner": N_("typed as a band or as hardware, but sized like a part."),
    "hardware": N_("named like hardware, but sized like a part."),
    "total": N_("says “total” but sums nothing."),
    "sum": N_("equals the sum of the rows above."),
    "sizeless": N_("counted like a part, but with no size."),
    "uncounted": N_("may be an order, but has no quantity."),
}
_MULTIPLES = meanings_in("multiples")
_VOID, _DONE = {"cancelled": ""}, {"delivered": ""}  # a cell that says such a state, and no more
_COMMENT = re.compile(r"#(?!\d)|//")
Cells = dict[str, Cell]


def sort_rows(table: ListTable, reading: Reading) -> None:
    """Put each row of a table in `table.lines`, or in `table.left_out` with the reason."""
    _Sorter(table, reading).run()


def row_type(cell: Cell) -> str:
    """Return a type column's cell as a phrase of the vocabulary, without MaxCut's "Input"."""
    return " ".join(words_of(text_of(cell))).removeprefix("input ")


class _Sorter:
    def __init__(self, table: ListTable, reading: Reading) -> None:
        self.table, self.reading = table, reading
        self.columns = {role: k for k, role in enumerate(table.roles) if role}
        if "balance" in self.columns:
            self.columns.setdefault("quantity", self.columns["balance"])
        self.sides = [role for role in SIDES if role in self.columns]
        self.rows = [each for row in table.rows for each in _one_for_each_quantity(row, table)]
        self.complete = {n for (n, c), _k in self.rows if any(c) and is_complete(c, table.roles)}
        self.unread = {
            k: words.switch_of(text) for k, text in enumerate(table.header) if not table.roles[k]
        }
        titled = (k for k in self.unread if "state" in words.phrases_of(table.header[k], "titles"))
        self.states = list(titled) if table.kind == "parts" else []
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
        self.has_parts = table.kind in ("parts", "bill")
        self.sums: defaultdict[str, float] = defaultdict(float)  # of each role's column, so far
        self.sums_at_total: dict[str, float] = {}
        # The same for the quantities of all rows, since a total may count those left out too.
        self.listed = self.listed_at_total = 0.0
        self.wrong_totals: list[int] = []
        self.asked: dict[str, tuple[bool, list[int]]] = {}
        self.heading, self.times = "", 1
        self.products = self._values("product", self.complete) if self.sides else set()
        levels = map(text_of, self._values("level", self.complete))
        self.is_outline = any(re.search(r"\d\.\d", level) for level in levels)
        self.levels: list[tuple[int, float]] = []  # the assemblies around a row, and their counts

    def _values(self, role: str, rows: set[int]) -> set[Cell]:
        k = self.columns.get(role)
        return (
            set() if k is None else {r.cells[k] for r in self.table.rows if r.number in rows} - {""}
        )

    def run(self) -> None:
        table, ticks, factors = self.table, self.reading.hints.ticks, dict[ListLine, int]()
        self._inherit(table.sheet.name)
        self.heading = ""
        for title in table.titles:
            self._inherit(title, is_title=True)
        for row, column in self.rows:
            cells = {role: row.cells[k] for role, k in self.columns.items() if row.cells[k] != ""}
            self._repeat_dittos(cells)
            tick = ticks.get((table.number, row.number))
            is_band = table.kind == "stock" and self._is_band(cells)
            is_assembly = not cells.keys() & self.sides and "quantity" in cells
            is_assembly &= any(cells.get(role) in self.products for role in ("name", "code"))
            if tick is None and not is_band and not is_assembly:
                reason = "heading" if self._opens_level(row, cells) else self._reason(row, cells)
            else:
                reason = "off" if tick is False else ""
            if reason in ("heading", "sizeless"):
                self._inherit("\t".join(text_of(cell) for cell in row.cells if cell != ""))
            if "product" in cells and self.columns.keys() & {"name", "code"} and self.has_parts:
                self.inherited.pop("product-name", None)
                self.inherited |= {r: cells[r] for r in ("product", "product-name") if r in cells}
            if reason != "total":
                self.listed += rough_number(cells.get("quantity", "")) or 0
            if reason:
                table.left_out[row.number] = reason
                continue
            cells |= {} if column is None else table.found.spread[column]
            for own in _one_for_each_copy(self.inherited | cells):
                line = ListLine(table, row.number, own, column=column, heading=self.heading)
                line.is_band, line.is_assembly = is_band, is_assembly
                table.lines.append(line)
                factors[line] = self.times * int(_MULTIPLES.get(row_type(own.get("unit", "")), 1))
                if self.levels:
                    _multiply(line, math.prod(count for _depth, count in self.levels))
            sizes = {
                role: rough_number(cells.get(role, "")) or 0 for role in (*self.sides, "quantity")
            }
            for role, size in [*sizes.items(), ("run", sizes.get("length", 0) * sizes["quantity"])]:
                self.sums[role] += size
        self._check_commas()
        self._ask_to_multiply({line: times for line, times in factors.items() if times > 1})
        if table.found.spread:
            titles = "; ".join(table.header[k] for k in table.found.spread)
            self.reading.note(
                _("Quantities were read from each of: {columns}").format(columns=titles)
            )
        if self.wrong_totals:
            text = _(
                "{place}: the total is not the sum of the quantities read. "
                "Check that no row is missing."
            )
            place = self.reading.rows_place(table, self.wrong_totals)
            self.reading.confirm(f"wrong-total{table.number}", text.format(place=place))
        choices = {"read": _("Read them too"), "skip": _("Leave them out")}
        for key, (is_read, rows) in self.asked.items():
            text = f"{self.reading.rows_place(table, sorted(set(rows)))}: {_(_DOUBTS[key])}"
            self.reading.ask(f"{key}{table.number}", text, choices, "read" if is_read else "skip")

    def _reads(self, row: Row, recheck: str, *, assumed: bool) -> bool:
        """Return whether a doubtful row is read. One question covers all rows of the same doubt."""
        assumed, rows = self.asked.setdefault(recheck, (assumed, []))
        rows.append(row.number)
        answer = self.reading.answer(f"{recheck}{self.table.number}", ("read", "skip"))
        return answer == "read" if answer else assumed

    def _ask_to_multiply(self, factors: dict[ListLine, int]) -> None:
        text = _("counted in pairs or dozens, or under a heading with a count.")
        choices = {"no": _("The quantities are totals"), "yes": _("Multiply them")}
        key = f"multiply{self.table.number}"
        if factors and self.reading.recheck(key, list(factors), text, choices, "yes") == "yes":
            for line, times in factors.items():
                _multiply(line, times)

    def _is_band(self, cells: Cells) -> bool:
        """Return whether a row of a stock list counts edge band, by its own or its table's name."""
        said = [cells.get(role, "") for role in ("type", "material", "name", "product")]
        is_named = any(words.IDEA_OF.get(row_type(c).partition(" ")[0]) == "band" for c in said)
        titles = " ".join([self.table.sheet.name, *self.table.titles[-1:], *self.table.header])
        is_titled = "band" in words.ideas_of(titles) and not self.sides
        is_titled &= not any(words.says(text_of(cell), "boards") for cell in said)
        is_total = any(map(_MAY_BE_TOTAL.match, map(text_of, cells.values())))
        return (is_named or is_titled) and "quantity" in cells and len(cells) > 1 and not is_total

    def _opens_level(self, row: Row, cells: Cells) -> bool:
        """Follow an indented bill of materials, and return whether the row heads an assembly.

        The quantities of the deeper rows below such a row are those of one assembly.
        """
        if "level" not in cells or not self.sides:
            return False
        depth = self._depth(cells["level"])
        self.levels = [level for level in self.levels if level[0] < depth]
        below = self.table.cells_at.get(row.number + 1)
        is_parent = below and self._depth(below[self.columns["level"]]) > depth
        if is_parent and row.number not in self.complete:
            self.levels.append((depth, rough_number(cells.get("quantity", "")) or 1))
            return True
        return False

    def _depth(self, level: Cell) -> int:
        """Return the depth of a level that is written as 3, as "..3" or as "1.2.1"."""
        numbers = re.findall(r"\d{1,9}", text_of(level))
        return len(numbers) if self.is_outline or not numbers else int(numbers[0])

    def _repeat_dittos(self, cells: Cells) -> None:
        for role, cell in cells.items() if self.table.lines else ():
            if isinstance(cell, str) and fold(cell) in listed("ditto"):
                cells[role] = self.table.lines[-1].cells.get(role, cell)

    def _is_cancelled(self, row: Row) -> bool:
        for k, off in self.unread.items():
            said = fold(text_of(row.cells[k]))
            is_void = self.table.kind == "orders" and words.phrases_of(said, "states") == _VOID
            is_off = off is not None and FLAGS.get(said) is off
            if said.strip("!. ") in listed("cancelled") or is_void or is_off:
                return True
        return False

    def _inherit(self, heading: str, *, is_title: bool = False) -> None:
        """Remember what a heading says, such as a material or a count, for the rows below it."""
        said = said_by(heading, is_title=is_title)
        if "order" in said:  # the next order must not take the last one's date
            self.inherited = {r: v for r, v in self.inherited.items() if r not in ("due", "load")}
        if self.materials and "material" in said and "\t" not in heading:
            del said["material"]  # it must not fill in a cell that was forgotten
            self.heading = heading
        elif "\t" not in heading and (not said or "material" in said):
            self.heading = "" if said else heading
        self.times = 1 if is_title else count_in(heading)
        if split_name(said.get("material", "")).thickness:
            self.inherited.pop("thickness", None)
        self.inherited |= {r: v for r, v in said.items() if r != "material" or not self.materials}

    def _reason(self, row: Row, cells: Cells) -> str:
        """Return why the row is left out, as a key of `REASONS`, or "" if it is read."""
        if self.table.kind == "finishes":
            return "" if cells and sum(cell != "" for cell in row.cells) > 1 else "empty"
        kind = row_type(cells.get("type", ""))
        complete, sheet = row.number in self.complete, self.table.sheet
        if words.NO_BOARD.match(row_type(cells.get("material", ""))) or self._is_not_cut(
            row, cells, kind
        ):
            return "hardware"
        if (
            complete
            and row.number in sheet.hidden_rows
            and not self._reads(row, "hidden", assumed=True)
        ):
            return "hidden"
        if (
            complete
            and row.number in sheet.struck_rows
            and not self._reads(row, "struck", assumed=False)
        ):
            return "off"
        is_comment = complete and type(row.cells[0]) is str and _COMMENT.match(row.cells[0])
        if is_comment and not self._reads(row, "commented", assumed=False):
            return "off"
        switch = fold(text_of(cells.get("enabled", "")))
        if cells and (FLAGS.get(switch) is False or (complete and self.ticked and not switch)):
            return "off"
        if complete and self._is_cancelled(row):
            return "off"
        states = (words.phrases_of(text_of(row.cells[k]), "states") for k in self.states)
        remarks = (row_type(row.cells[k]).partition(" ")[0] for k in self.unread)
        is_done = _DONE in states or not listed("cancelled").isdisjoint(remarks)
        if complete and is_done and not self._reads(row, "done", assumed=False):
            return "off"
        if self._is_total(row, cells):
            self._check_total(row, cells)
            return "total"
        sizes = [cells[s] for s in self.sides if s in cells and not is_nothing(cells[s])]
        count = cells.get("quantity", "")
        if (
            self.table.kind != "stock"
            and "balance" not in cells
            and count != ""
            and rough_number(count) == 0
        ):
            return "zero"
        if complete and (sizes or not self.sides) and not self._is_stray(row):
            return self._why_complete(row, cells)
        if any(isinstance(cells.get(role), Valueless) for role in (*self.sides, "quantity")):
            # A template's formulas go on below the last part, and look up nothing there.
            typed = (c for r, c in cells.items() if not isinstance(c, Valueless) and r != "code")
            is_unused = all(map(is_nothing, typed)) and not text_of(count).startswith(("=", "#REF"))
            return "empty" if is_unused else ""
        return self._why_incomplete(row, cells, sizes, kind)

    def _check_total(self, row: Row, cells: Cells) -> None:
        """Note a total that is not the sum of its rows, since some of them may be missing."""
        total = rough_number(cells.get("quantity", ""))
        is_right = total in (self.listed, self.listed - self.listed_at_total)
        is_right = is_right or self._sums_up(cells, "quantity")
        if total and not is_right and not self.table.found.spread:
            self.wrong_totals.append(row.number)
        self.sums_at_total, self.listed_at_total = dict(self.sums), self.listed

    def _is_not_cut(self, row: Row, cells: Cells, kind: str) -> bool:
        """Return whether the row's type, such as a band or hardware, is one that is not cut.

        Unless the column is of the material's type, a "Canto" may be a corner cabinet.
        """
        if kind not in listed("not_cut"):
            return False
        is_board = words.says(text_of(cells.get("material", "")), "boards")
        is_sure = "material" in words.ideas_of(self.table.role_title("type"))
        is_likely = is_board or kind in listed("corners")
        is_doubtful = is_likely and not is_sure and row.number in self.complete
        return not (
            is_doubtful and self._reads(row, "corner", assumed=is_board or "material" not in cells)
        )

    def _why_complete(self, row: Row, cells: Cells) -> str:
        """Return why a row that has all its numbers is left out, or "" if it is read.

        A name alone proves little: a handle may be cut from the same board as its door.
        """
        if not self.sides:
            return "" if cells.keys() - {"product"} else "heading"
        name = row_type(cells.get("name", ""))
        if name.partition(" ")[0] in words.HARDWARE or words.NO_BOARD.match(name):
            if words.BOARDS & set(words_of(text_of(cells.get("material", "")))):
                return ""
            if words.NO_BOARD.match(name):
                return "hardware"
            return "" if self._reads(row, "hardware", assumed=True) else "hardware"
        return ""

    def _why_incomplete(self, row: Row, cells: Cells, sizes: list[Cell], kind: str) -> str:
        filled = [cell for cell in row.cells if not is_nothing(cell)]
        texts = [text_of(cell) for cell in filled if not is_numeric(cell)]
        counted = is_numeric(cells.get("quantity", ""))
        if not texts and not sizes and not (counted and not self.sides):
            is_thickness = len(filled) == 1 and said_by(text_of(filled[0]))  # as in "6 mm"
            return "total" if counted else "heading" if is_thickness else "empty"
        if len(filled) == 1 and texts:
            if sum(map(is_numeric, re.split(r"[;,\t|]", texts[0]))) > 1:
                return ""  # a whole row, typed with another separator
            may_be_order = not self.sides and self.table.kind == "orders"
            may_be_order &= row.number < self.body[1] and not _is_plainly_a_heading(texts[0])
            if may_be_order and self._reads(row, "uncounted", assumed=False):
                return ""
            return "heading"
        first = text_of(filled[0])
        if not counted and "order" in said_by(first):
            return "heading"
        if first.endswith(":") or _COMMENT.match(first) or kind in ("group", "grupo"):
            return "heading"
        if not self.sides:
            return ""
        name = words_of(text_of(cells.get("name", cells.get("product", ""))))
        if words.HARDWARE & set(name[:2]) and kind not in listed("bar_types"):
            return "hardware"
        has_size, is_stray = any(map(is_numeric, sizes)), self._is_stray(row)
        is_sized = has_size or (sizes and (counted or len(sizes) == len(self.sides)))
        is_cut = cells.get("material") in self.materials
        if not is_stray and (is_sized or (is_cut and (counted or "quantity" not in self.columns))):
            return ""
        if counted or has_size:
            is_footer = is_stray and words.ideas_of(first) & _OF_THE_JOB
            is_read = not is_footer and self._reads(row, "sizeless", assumed=False)
            return "" if is_read else "sizeless"
        return "heading"

    def _is_stray(self, row: Row) -> bool:
        """Return whether the row is a remark above or below the list, such as "Kerf; 3"."""
        if self.body[0] < row.number < self.body[1] or not self.sides:
            return False
        filled = [cell for cell in row.cells if cell != ""]
        is_labelled = filled and words.ideas_of(text_of(filled[0])) & _OF_THE_JOB
        return bool(is_labelled) or (len(filled) <= 2 and row.number not in self.complete)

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
            if len(lines) < 2 or not self._sums_up(cells, (self.sides or ["quantity"])[0]):
                return False
            if nameless and ("name" in lines[-1].cells or not self.sides):
                return True
            is_sum = all(self._sums_up(cells, r) for r in (*self.sides, "quantity") if r in cells)
            is_sum &= bool(self.sides) and len(cells.keys() & {*self.sides, "quantity"}) > 1
            return is_sum and not self._reads(
                row, "sum", assumed="name" in cells and len(lines) < 4
            )
        plain = {*words.IDEA_OF, *words.FILLERS, *listed("grand")}
        is_plain = any(set(said) <= plain for said in labels)
        if is_plain and (
            not self.sides or ("quantity" in self.columns and "quantity" not in cells)
        ):
            return True
        sums = [self._sums_up(cells, role) for role in (*self.sides, "quantity")]
        opens = any(words.IDEA_OF.get(said[0]) == "total" for said in labels)
        if any(sums[:-1]) or (sums[-1] and (is_plain or opens or not self.sides)):
            return len(self.table.lines) > 1 or is_plain or opens
        return (is_plain or opens) and not self._reads(row, "total", assumed=True)

    def _sums_up(self, cells: Cells, role: str) -> bool:
        """Return whether the cell is its column's sum, from the top or since the last total."""
        value = rough_number(cells.get(role, ""))
        summed = [role, "run"] if role == "length" else [role]  # a run is length times quantity
        sums = (
            self.sums[s] - before for s in summed for before in (0, self.sums_at_total.get(s, 0))
        )
        return bool(value and min(abs(each - value) for each in sums) < 0.51)

    def _check_commas(self) -> None:
        """Mark the rows with too many cells: between commas, an unquoted 528,3 makes two."""
        table = self.table
        if table.sheet.separator != "," or table.first_column:
            return
        counts = {line: len(table.sheet.rows[line.row - 1]) for line in table.lines}
        usual = Counter(counts.values()).most_common(1)[0][0] if counts else 0
        titled = max((k + 1 for k, text in enumerate(table.header) if text), default=0)
        mended = {place[:2] for place in self.reading.hints.mended}
        for line, count in counts.items():
            if (table.number, line.row) in mended:
                continue
            beyond = titled and not table.told and any(table.sheet.rows[line.row - 1][titled:])
            if (beyond and count > len(table.header)) or count > max(usual, titled):
                cause = _(
                    "the row has more cells than the others or than the header: “{value}”. "
                    "Put a name or a number that holds a comma in quotes"
                )
                shown = ",".join(map(text_of, table.sheet.rows[line.row - 1]))[:80]
                line.faults["row"] = cause.format(value=shown)


def _multiply(line: ListLine, times: float) -> None:
    counts = {"quantity": 1.0} | line.cells
    for role in ("quantity", "balance", "delivered"):
        if count := rough_number(counts.get(role, "")):
            line.cells[role] = float(count * times)


def _is_plainly_a_heading(text: str) -> bool:
    """Return whether the text names a customer, a period or the like, and so is no product."""
    return bool(said_by(text) or periods_named([text]) or words.ideas_of(text) & _OF_THE_JOB)


def _one_for_each_quantity(row: Row, table: ListTable) -> list[tuple[Row, int | None]]:
    """Return the row once for each column that counts something, with that column's index.

    Each copy has that count as its quantity. A table with one quantity gives the row itself.
    """
    spread = table.found.spread
    counting = [k for k in spread if not is_nothing(row.cells[k])]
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


def _one_for_each_copy(cells: Cells) -> list[Cells]:
    """Split a row whose copies each have their own grain and bands, as in "L,L,W"."""
    count, roles = rough_number(cells.get("quantity", "")), ("rotate", "grain", "bands")
    lists = {role: text_of(cells[role]).split(",") for role in roles if role in cells}
    lists = {role: own for role, own in lists.items() if len(own) == count != 1}
    if not lists.keys() - {"bands"}:
        return [cells]
    kinds = Counter(zip(*lists.values(), strict=True))
    return [
        cells | dict(zip(lists, kind, strict=True)) | {"quantity": float(copies)}
        for kind, copies in kinds.items()
    ]


def is_nothing(cell: Cell) -> bool:
    """Return whether a cell is empty, zero, a dash or a word for nothing."""
    text = fold(text_of(cell))
    return not text.strip("-=_: ") or text in words.NOTHING or rough_number(cell) == 0
