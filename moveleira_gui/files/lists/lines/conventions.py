"""How a table writes numbers, lengths and dates: settled by the whole file, or else asked."""

from __future__ import annotations

import math
import re
import statistics
from collections import Counter
from collections.abc import Iterable

from moveleira_gui.files.lists.grid import Cell, is_numeric, rough_number, text_of
from moveleira_gui.files.lists.lines.scale import likely_unit, surely_millimetres
from moveleira_gui.files.lists.reading import ListLine, ListTable, Reading
from moveleira_gui.files.lists.roles import LENGTHS
from moveleira_gui.files.lists.vocabulary import ideas_of, unit_in
from moveleira_gui.files.notation import (
    UNIT_NAMES,
    UNITS,
    decimal_mark,
    fold,
    is_fraction,
    parse_length,
    split_unit,
)
from moveleira_gui.i18n import N_, _, number
from moveleira_gui.shop.project.values import BadValue

UNIT_LABELS = {
    "mm": N_("millimetres"),
    "cm": N_("centimetres"),
    "m": N_("metres"),
    "in": N_("inches"),
    "ft": N_("feet"),
}
_SIDES = ("length", "width")
_COUNTS = ("quantity", "balance", "delivered", "incoming")
_NUMBERS = (*_SIDES, "thickness", *_COUNTS, "price")
_USUAL_SIDE = 600  # millimetres
_LONGEST_SIDE = 100_000  # mm; a reading that gives more has taken the wrong decimal mark
_FOOTER = 10  # rows
_TITLE_UNIT = re.compile(
    r"\b(?:medidas?|dimens\w+|sizes|measurements|unidades?|units?)\W+(?:are |estao )?"
    r"(?:em |en |in )?(\w+)|(?:\(|\b(?:em|en|in) )(cm|mm|centimet\w+|inches|polegadas)\)?$"
)
_DAY_AND_MONTH = re.compile(r"(?<![\d/.-])(\d\d?)[/.-](\d\d?)(?!\d)")


def _cells(table: ListTable, roles: Iterable[str]) -> dict[Cell, tuple[ListLine, str]]:
    """Return each different cell of these columns, with a line and a role where it stands."""
    lines = table.lines[::-1]
    return {line.cells[r]: (line, r) for r in roles for line in lines if r in line.cells}


def _place(reading: Reading, line: ListLine, role: str) -> str:
    return reading.place(line.table.sheet.name, line.row, line.role_title(role))


def decimal_of(table: ListTable, reading: Reading) -> str:
    """Return the table's decimal mark, which matters only for text such as 2.750.

    The file's other numbers, its language, its separator and the likely sizes vote. The user is
    asked if they tie, or if a quantity would have three decimals.
    """
    cells = _cells(table, _NUMBERS)
    marks = {cell: decimal_mark(cell) for cell in cells if isinstance(cell, str)}
    doubtful = [cell for cell, mark in marks.items() if mark == "?"]
    if not doubtful:
        return "."
    proofs = Counter(
        decimal_mark(cell)
        for other in reading.tables
        for cell in _cells(other, _NUMBERS)
        if isinstance(cell, str)
    )
    votes: Counter[str | None] = Counter()
    if proofs[","] != proofs["."]:
        votes[max(",.", key=lambda mark: proofs[mark])] += 4
    votes[{"pt": ",", "en": "."}.get(table.language)] += 2
    votes[{";": ",", ",": "."}.get(table.sheet.separator)] += 2
    for mark, weight in _likely_sizes(table, reading, doubtful).items():
        votes[mark] += weight
    text = doubtful[0]
    point, comma = (number(_size(text, mark), 3, grouped=False) for mark in ".,")
    place = _place(reading, *cells[text])
    mark, is_tied = max(",.", key=lambda mark: votes[mark]), votes[","] == votes["."]
    # Nobody counts pieces to three decimals, though some programs write them so.
    counts = [text_of(cell) for cell in _cells(table, _COUNTS)]
    is_format = len(counts) > 1 and all(each.endswith(f"{mark}000") for each in counts)
    is_format &= {";": ",", ",": "."}.get(table.sheet.separator) == mark
    is_counted = not is_format and any(mark in each for each in doubtful if each in counts)
    if is_tied or is_counted or reading.answer("decimal", ("comma", "point")):
        question = _("{place}: “{value}” can be read in two ways.").format(place=place, value=text)
        assumed = None if is_tied else "point" if mark == "." and proofs["."] else "comma"
        answer = reading.ask("decimal", question, {"comma": comma, "point": point}, assumed)
        return "," if answer == "comma" else "."
    message = _("{place}: “{value}” was read as {read}, as the rest of the file suggests.")
    reading.note(message.format(place=place, value=text, read=comma if mark == "," else point))
    return mark


def _size(text: str, mark: str) -> float:
    found = re.search(r"[0-9.,]*[0-9](?: [0-9]{3}\b[0-9.,]*)*", fold(text))
    try:
        return parse_length(found[0] if found else "", mark)
    except BadValue:
        return 0


def _likely_sizes(table: ListTable, reading: Reading, doubtful: list[str]) -> dict[str, int]:
    """Return votes for the decimal mark that puts the doubtful sides nearest to the others.

    The mark gets many votes if the other one gives an impossible size.
    """
    sides = _cells(table, _SIDES)
    texts = [text for text in doubtful if text in sides]
    if not texts:
        return {}
    unit = split_unit(texts[0])[1] or _named_unit(table, "length") or reading.hints.unit or "mm"
    plain = [value for cell in sides.keys() - set(texts) if (value := rough_number(cell))]
    usual = abs(statistics.median(plain)) if plain else 0
    usual = usual or _USUAL_SIDE / UNITS[unit]
    sizes = {mark: [_size(text, mark) or usual for text in texts] for mark in ",."}
    possible = [mark for mark in ",." if max(sizes[mark]) * UNITS[unit] <= _LONGEST_SIDE]
    if len(possible) == 1:
        return {possible[0]: 10}
    nearest = min(",.", key=lambda mark: sum(abs(math.log(v / usual)) for v in sizes[mark]))
    # Beside sides of 550, a length of 1200 and not of 1.2 is plain enough to break a tie.
    is_plain = plain and usual >= 100 and max(sizes[nearest]) <= 10 * _USUAL_SIDE
    return {nearest: 3 if is_plain else 2}


def _named_unit(table: ListTable, role: str) -> str | None:
    """Return the unit that the user chose, or that a header, a title or a footer names."""
    if table.chosen and table.chosen.unit and not table.recalled:
        return table.chosen.unit
    for source in (role, "size", *_SIDES):
        if source in table.roles and (unit := unit_in(table.header[table.roles.index(source)])):
            return (table.chosen and table.chosen.unit) or unit
    notes = [row for row in table.rows[-_FOOTER:] if table.left_out.get(row.number) == "heading"]
    texts = [*table.titles, *(" ".join(map(text_of, row.cells)) for row in notes)]
    texts = [text for text in texts if "band" not in ideas_of(text)]
    named = ("".join(found) for text in texts for found in _TITLE_UNIT.findall(fold(text)))
    return next((UNIT_NAMES[word] for word in named if word in UNIT_NAMES), None)


def _own_unit(cell: Cell) -> str | None:
    if not isinstance(cell, str):
        return None
    return split_unit(cell)[1] or ("in" if is_fraction(cell) or "'" in cell[1:] else None)


def _plain(cells: Iterable[Cell], decimal: str) -> list[float]:
    """Return the numbers, other than zero, of the cells that name no unit."""
    bare = (cell for cell in cells if is_numeric(cell) and not _own_unit(cell))
    return [
        value
        for c in bare
        if (value := _size(c, decimal) if isinstance(c, str) else rough_number(c))
    ]


def units_of(table: ListTable, reading: Reading, decimal: str) -> dict[str, str]:
    """Return the unit of the plain numbers for each role of length, and set `table.unit`."""
    table.unit = _named_unit(table, "length") or reading.hints.unit
    table.unit = table.unit or _inferred_unit(table, reading, decimal)
    units = {role: _named_unit(table, role) or table.unit for role in LENGTHS}
    thick = _plain(_cells(table, ["thickness"]), decimal)
    title = table.header[table.roles.index("thickness")] if "thickness" in table.roles else ""
    # Shops that measure in centimetres still name a board by its millimetres.
    in_mm = bool(thick) and max(thick) >= (1 if table.unit == "m" else 5.5)
    if table.unit == "cm" and thick and not in_mm and min(thick) >= 2.5 and not unit_in(title):
        text = _("{place}: is a thickness of {value} in centimetres, as the sides are?")
        text = text.format(
            place=table.place(reading, table.column_of("thickness") or 0), value=number(thick[0])
        )
        # No HDF is 3 cm thick.
        is_hdf = any("hdf" in fold(text_of(cell)) for cell in _cells(table, ["material"]))
        choices = {unit: _(UNIT_LABELS[unit]) for unit in ("mm", "cm")}
        likely = "mm" if is_hdf or min(thick) > 2.5 else "cm"
        in_mm = reading.ask("thickness-unit", text, choices, likely, is_sure=is_hdf) == "mm"
    usual = "in" if table.unit == "ft" else table.unit
    units["thickness"] = unit_in(title) or ("mm" if in_mm else usual)
    if in_mm and table.unit != "mm" and not unit_in(title):
        reading.note(_("Thicknesses were read as millimetres, since they are too large otherwise."))
    return units


def is_bare_fraction(cell: Cell) -> bool:
    return isinstance(cell, str) and is_fraction(cell) and not split_unit(cell)[1]


def unit_of_fractions(table: ListTable, reading: Reading) -> str:
    """Return the unit of a side such as 72 1/2: the table's, unless the user says inches.

    The user is asked only if the table names no unit and is not in inches already.
    """
    unit = table.unit or "mm"
    lines = [
        line for cell, (line, _role) in _cells(table, _SIDES).items() if is_bare_fraction(cell)
    ]
    if not lines or unit == "in" or _named_unit(table, "length"):
        return unit
    choices = {each: _(UNIT_LABELS[each]) for each in (unit, "in")}
    return reading.recheck(
        "fractions", lines, _("what is the unit of the fraction?"), choices, unit
    )


def _inferred_unit(table: ListTable, reading: Reading, decimal: str) -> str:
    cells = _cells(table, _SIDES)
    plain = _plain(cells, decimal)
    named = Counter(filter(None, map(_own_unit, cells)))
    common = named.most_common(1)[0][0] if named else "mm"
    if not plain or any("unit" in line.values for line in table.lines):
        return common
    largest = max(plain)
    sides = [_plain(filter(None, map(line.cells.get, _SIDES)), decimal) for line in table.lines]
    sizes = [sorted(size, reverse=True) for size in sides if size]
    if surely_millimetres(sizes):
        return "mm"
    is_guess = table.language in ("pt", "es") and all(
        map(is_bare_fraction, filter(_own_unit, cells))
    )
    if len(named) == 1 and largest * UNITS[common] <= 10 * _USUAL_SIDE and not is_guess:
        return common
    text = _("{place}: the list names no unit, and its largest size is only {size}.").format(
        place=reading.place(table.sheet.name), size=number(largest, 3, grouped=False)
    )
    choices = {unit: _(label) for unit, label in UNIT_LABELS.items()}
    last_time = table.chosen.unit if table.chosen else None
    thick = _plain(_cells(table, ["thickness"]), decimal)
    guess = likely_unit(table, sizes, thick)
    is_sure = guess.is_sure and last_time in (None, guess.unit)
    return reading.ask("unit", text, choices, last_time or guess.unit, is_sure=is_sure)


def day_comes_first(table: ListTable, reading: Reading) -> bool:
    """Return whether the table's dates, such as 01/02, have the day before the month.

    A 13 elsewhere settles it, and so do Portuguese or Spanish headers. Else the user is asked.
    """
    cells = _cells(table, ["due", "cut-on"])
    pairs = {
        cell: (int(found[1]), int(found[2]))
        for cell in cells
        if isinstance(cell, str) and (found := _DAY_AND_MONTH.search(cell))
    }
    doubtful = [cell for cell, (a, b) in pairs.items() if a != b and a <= 12 and b <= 12]
    proofs = {a > 12 for a, b in pairs.values() if (a > 12) != (b > 12)}
    if len(proofs) == 1 or not doubtful:
        return all(proofs)
    if not proofs and table.language in ("pt", "es") and "dates" not in reading.hints.answers:
        reading.note(_("Dates such as “{value}” were read as day/month.").format(value=doubtful[0]))
        return True
    text = _("{place}: “{value}” can be read in two ways.").format(
        place=_place(reading, *cells[doubtful[0]]), value=doubtful[0]
    )
    choices = {"dmy": _("day/month"), "mdy": _("month/day")}
    return reading.ask("dates", text, choices, None) == "dmy"
