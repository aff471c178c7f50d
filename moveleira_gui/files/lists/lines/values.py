"""From the cells of a table's lines to their values. Every bad cell is marked on its line."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Callable
from typing import Any

from moveleira_gui.clock import present
from moveleira_gui.files import notation
from moveleira_gui.files.lists.grid import Cell, Valueless, is_numeric, rough_number, text_of
from moveleira_gui.files.lists.lines import conventions
from moveleira_gui.files.lists.lines.edges import read_bands, read_grain
from moveleira_gui.files.lists.material_names import COMMON_THICKNESSES
from moveleira_gui.files.lists.reading import ListLine, ListTable, Reading
from moveleira_gui.files.lists.roles import LENGTHS, ROLES, has_size
from moveleira_gui.files.lists.vocabulary import NOTHING, says, words_of
from moveleira_gui.files.notation import UNIT_NAMES, fold, tidy
from moveleira_gui.files.words import listed, meanings_in
from moveleira_gui.i18n import _
from moveleira_gui.shop.lengths import UNITS
from moveleira_gui.shop.project import values as kinds
from moveleira_gui.shop.project.values import BadValue, Kind, refuse

_MAY_BE_NOTHING = {"length", "width", "thickness", "price", "due", "period", "priority", "material"}
_MAY_BE_NOTHING |= {"load", "cut-on", "hold", "incoming", "lead-days", "pack", "supplier"}
_MAY_BE_NOTHING |= {"balance", "delivered", "colour", "role"}
_UNLIMITED, _PRIORITIES = listed("unlimited") | NOTHING, meanings_in("priorities")
_DENIALS = listed("denials")
_MOST_DAYS = 120
_DAY_ZERO = datetime.datetime(1899, 12, 30)  # of Excel's dates
_SERIAL_DAYS = range(40_000, 60_000)  # the years 2009 to 2064


def read_values(table: ListTable, reading: Reading) -> None:
    """Fill each line's `values` from its cells, and its `faults` for those that are wrong."""
    counted = "size" in table.roles and _sizes_start_with_count(table, reading)
    for line in table.lines:
        if line.is_band:  # its sizes are those of a roll
            line.values["band thickness"] = rough_number(line.cells.get("thickness", ""))
            line.cells = {role: cell for role, cell in line.cells.items() if role not in LENGTHS}
        if notation.ISO_WEEK.fullmatch(fold(text_of(line.cells.get("period", "")))):
            line.cells.setdefault("due", line.cells.pop("period"))
        if "size" in line.cells:
            _split_size(line, counted=counted)
    _read_units(table)
    parser = _Parser(table, reading)
    known: dict[tuple[str, Cell, str | None], Any] = {}
    for line in table.lines:
        unit = line.values.get("unit")
        for role, cell in line.cells.items():
            key = (role, cell, unit)
            if key not in known or isinstance(cell, Valueless):
                known[key] = parser.value(role, cell, unit)
            if isinstance(value := known[key], BadValue):
                line.faults[role] = str(value)
            elif value is not None:
                line.values[role] = value
    if parser.unranked:
        text = _("{place}: a priority such as “{value}” is not known, and counts as normal.")
        place = table.place(reading, table.column_of("priority") or 0)
        reading.confirm("priorities", text.format(place=place, value=parser.unranked[0][:40]))
    _require(table)
    if has_size(table.roles):
        _doubt_numbering(table, reading)
    if has_size(table.roles) and table.kind != "stock":
        read_bands(table, reading)
        read_grain(table, reading)


def _doubt_numbering(table: ListTable, reading: Reading) -> None:
    counts, least = (
        [line.values.get("quantity") for line in table.lines],
        3 if table.sheet.header else 5,
    )
    if len(counts) >= least and counts == list(range(1, len(counts) + 1)):
        choices = {"keep": _("It is right"), "one": _("They number the rows: one of each")}
        text = _("the quantities run 1, 2, 3.")
        if reading.recheck(f"numbers{table.number}", table.lines, text, choices, "keep") == "one":
            for line in table.lines:
                line.values["quantity"] = 1


def _read_units(table: ListTable) -> None:
    """Give each line the unit in its unit column, if that column holds only units of length.

    Beside "un" or "pç", an "m" is how the item is sold, and not how it is measured.
    """
    said = {fold(text_of(line.cells["unit"])) for line in table.lines if "unit" in line.cells}
    for line in table.lines if said <= UNIT_NAMES.keys() | NOTHING else ():
        if unit := UNIT_NAMES.get(fold(text_of(line.cells.get("unit", "")))):
            line.values["unit"] = unit


def _sizes_start_with_count(table: ListTable, reading: Reading) -> bool:
    """Return whether the first of a size's three numbers is a count, asking if it may be.

    The 2 of "2 x 720 x 560" counts pieces, but that of "2 x 4 x 96" is a thickness.
    """
    sizes = [notation.split_size(text_of(line.cells.get("size", ""))) for line in table.lines]
    triples = [[rough_number(side) or 0 for side in size] for size in sizes if len(size) == 3]
    firsts = {first for first, *sides in triples if first == int(first) and first < min(sides)}
    if "quantity" in table.roles or not firsts or firsts <= COMMON_THICKNESSES:
        return False
    text = _("{place}: what is the first of the three numbers?").format(
        place=reading.place(table.sheet.name, column=table.role_title("size"))
    )
    choices = {role: _(ROLES[role]) for role in ("quantity", "thickness")}
    is_plain = max(min(sides) for _first, *sides in triples) >= 100
    assumed = "quantity" if is_plain and min(firsts) < 3 else None if is_plain else "thickness"
    return reading.ask(f"size{table.number}", text, choices, assumed) == "quantity"


def _split_size(line: ListLine, *, counted: bool) -> None:
    """Split a line's size into its length and width.

    Of three numbers, the smallest is the thickness, unless the first is a count (`counted`).
    """
    size, table = line.cells.pop("size"), line.table
    sides: list[Cell] = [size]
    if type(size) is str and 1 < len(parted := notation.split_size(size)) <= 3:
        sides = list(parted)
    if len(sides) == 3 and counted:
        line.cells["quantity"] = sides.pop(0)
    elif len(sides) == 3:
        thinnest = min(sides, key=lambda side: rough_number(side) or 0)
        sides.remove(thinnest)
        line.cells.setdefault("thickness", thinnest)
    title = " ".join(words_of(table.header[table.roles.index("size")]))
    is_largura = table.language == "pt" and re.search(r"\bl ?x ?[ahc]\b", title)
    if is_largura or re.search(r"\b(?:w|width|larg|largura|ancho) ?(?:x|by|por)", title):
        sides.reverse()
    line.cells.update(zip(("length", "width"), sides, strict=False))


def _require(table: ListTable) -> None:
    needed = ["length"] if has_size(table.roles) else []
    is_counted = any("quantity" in line.cells for line in table.lines)
    if table.kind == "orders" or (table.kind != "stock" and is_counted):
        needed.append("quantity")
    if table.kind == "bill":
        needed.append("product")
    for line in table.lines:
        for role in needed if not line.is_band else ():
            if line.is_assembly and role == "length":
                continue
            if role not in line.values:
                line.faults.setdefault(role, _("is missing"))
        sides = [role for role in ("length", "width", "thickness") if role in line.values]
        if table.found.boxed and len(sides) == 3:
            thinnest = min(reversed(sides), key=line.values.__getitem__)
            values = line.values
            values[thinnest], values["thickness"] = values["thickness"], values[thinnest]


def _counts_days(table: ListTable, reading: Reading) -> bool:
    """Return whether plain numbers as due dates are days from today, and not saw minutes."""
    numbers = {line: rough_number(line.cells.get("due", "")) for line in table.lines}
    small = {line: n for line, n in numbers.items() if n is not None and n < _SERIAL_DAYS.start}
    title = table.role_title("due")
    if not small or says(title, "minutes"):
        return False
    choices = {"days": _("Days from today"), "minutes": _("Minutes of the saw")}
    assumed = "days" if says(title, "days") or max(small.values()) <= _MOST_DAYS else "minutes"
    return (
        reading.recheck("due", list(small), _("the due date is a number."), choices, assumed)
        == "days"
    )


class _Parser:
    def __init__(self, table: ListTable, reading: Reading) -> None:
        self.table = table
        self.decimal = conventions.decimal_of(table, reading)
        self.day_first = conventions.day_comes_first(table, reading)
        self.in_days = _counts_days(table, reading)
        self.unranked: list[str] = []  # the priorities on some scale of the user's own
        self.units, self.fractions = dict.fromkeys(LENGTHS, "mm"), "mm"
        if has_size(table.roles):
            self.units = conventions.units_of(table, reading, self.decimal)
            self.fractions = conventions.unit_of_fractions(table, reading)
        self.readers: dict[str, tuple[Callable[[Cell], Any], Kind]] = {
            "order": (_whole_text, kinds.TEXT),
            "position": (_whole_text, kinds.TEXT),
            # Stock may be counted in metres or square metres.
            "quantity": (self._quantity, kinds.NUMBER if table.kind == "stock" else kinds.COUNT),
            "incoming": (self._number, kinds.NUMBER),
            "balance": (lambda cell: max(self._number(cell), 0), kinds.COUNT),
            "delivered": (self._number, kinds.COUNT),
            "lead-days": (self._days, kinds.DAY_COUNT),
            "pack": (lambda cell: self._number(cell) or None, kinds.AT_LEAST_ONE),
            "cut-on": (lambda cell: str(self._due(cell))[:10], kinds.DAY),
            "hold": (lambda cell: notation.parse_flag(text_of(cell)) or None, kinds.FLAG),
            "price": (self._number, kinds.MONEY),
            "period": (self._period, kinds.PERIOD),
            "due": (self._due, kinds.DUE),
            "priority": (self._priority, kinds.PRIORITY),
            "enabled": (lambda cell: notation.parse_flag(text_of(cell)), kinds.FLAG),
        }

    def value(self, role: str, cell: Cell, unit: str | None) -> Any:
        """Return a cell's value, None if it says nothing, or a BadValue that says what is wrong."""
        if role == "unit" or (role in _MAY_BE_NOTHING and fold(text_of(cell)) in NOTHING):
            return None
        if (role == "price" and self.table.kind != "stock") or role == "level":
            return None
        if isinstance(cell, Valueless):
            return cell.fault()
        try:
            if role in self.units:
                return self._length(role, cell, unit if role != "thickness" else None)
            read, kind = self.readers.get(role, (_text, kinds.TEXT))
            if (value := read(cell)) is not None:
                kind.read(value)
        except BadValue as bad:
            return bad
        return value

    def _length(self, role: str, cell: Cell, unit: str | None) -> float | None:
        unit = unit or self.units[role]
        if isinstance(cell, float):
            value = tidy(round(min(cell, 1e15) * UNITS[unit], 3)) if cell > -1e15 else cell
        else:
            text = text_of(cell)
            if role != "thickness" and conventions.is_bare_fraction(text):
                text += f" {self.fractions}"
            value = notation.parse_length(text, self.decimal, unit)
        if value == 0 and role != "length":
            return None
        if not 0 < value <= kinds.MAX_MM:
            message = _("“{value}” is not a size above 0 and up to {most} m")
            raise refuse(message, text_of(cell), most=kinds.MAX_MM // 1000)
        return value

    def _number(self, cell: Cell) -> float:
        if isinstance(cell, float):
            return tidy(round(cell, 9))
        return notation.parse_number(text_of(cell), self.decimal)

    def _quantity(self, cell: Cell) -> float | None:
        if self.table.kind == "stock" and fold(text_of(cell)) in _UNLIMITED:
            return None
        return self._number(cell)

    def _days(self, cell: Cell) -> float:
        """Return a number of days, without any words after it: "10 dias úteis" is 10."""
        return self._number(re.sub(r"(?i) ?(?:d[ií]as?|days?|d)\b\D*$", "", text_of(cell)))

    def _period(self, cell: Cell) -> float:
        """Return a period's number, without any word before it: "Semana 2" is 2."""
        return self._number(re.sub(r"^[^\W\d]+\.? ?", "", text_of(cell)) or cell)

    def _due(self, cell: Cell) -> float | str:
        """Return an ISO date, even one that lost its format in Excel, or else saw minutes."""
        if isinstance(cell, datetime.date):
            return cell.isoformat()
        try:
            value = self._number(cell)
        except BadValue:
            return notation.parse_date(text_of(cell), self.day_first).isoformat()
        if int(value) in _SERIAL_DAYS:
            return (_DAY_ZERO + datetime.timedelta(days=value)).date().isoformat()
        if len(text_of(cell)) == len("20270131"):
            return notation.parse_date(text_of(cell), True).isoformat()
        if self.in_days and abs(value) < _SERIAL_DAYS.start:
            return (present().date() + datetime.timedelta(days=value)).isoformat()
        return value

    def _priority(self, cell: Cell) -> str | None:
        """Return the priority that a cell names. Under a title such as "Urgente", a yes does."""
        said = words_of(text_of(cell))
        if (flag := notation.FLAGS.get(" ".join(said))) is not None and not is_numeric(cell):
            return "urgent" if flag else None
        if _DENIALS.isdisjoint(said) and (
            named := [_PRIORITIES[w] for w in said if w in _PRIORITIES]
        ):
            return named[0]
        self.unranked.append(text_of(cell))
        return None


def _text(cell: Cell) -> str:
    return unicodedata.normalize("NFC", " ".join(text_of(cell).split()))


def _whole_text(cell: Cell) -> str:
    """Return an order's number, which must not become another where a program writes 90.0."""
    return re.sub(r"^(\d+)[.,]00?$", r"\1", _text(cell))
