"""Where each table of a sheet starts and ends."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from moveleira_gui.files.lists.grid import Cell, Sheet, Valueless, is_numeric, text_of
from moveleira_gui.files.lists.layout.guessing import guess_table
from moveleira_gui.files.lists.layout.headers import Header, recognise, with_numbered_edges
from moveleira_gui.files.lists.layout.headings import said_by
from moveleira_gui.files.lists.layout.meanings import meaning
from moveleira_gui.files.lists.merging.finishes import role_columns
from moveleira_gui.files.lists.reading import ListTable, Reading, Row
from moveleira_gui.files.lists.roles import LENGTHS, SIDES, has_size, missing_roles
from moveleira_gui.files.lists.vocabulary import ideas_of, unit_in
from moveleira_gui.files.notation import fold

_SAMPLE = 40  # rows below a header that show what its columns hold
_TOP = 30  # rows within which a header may have numbers in it
_SPANNING = {"band", "period", "size", "raw", "final", "quantity"}  # a title over several columns
_LABELLED = re.compile(r"[^:(]{1,30}: +\S")
_INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"


def opens_with_header(text: str) -> bool:
    """Return whether pasted cells start with a header, and so are a list and not more rows."""
    cells = re.split(r"[\t;]", text.lstrip()[:5000].partition("\n")[0])
    named = sum(bool(meaning(cell).role) for cell in cells)
    return named > 1 and _is_usable(recognise(cells, []).roles)


def find_tables(sheet: Sheet, reading: Reading) -> list[ListTable]:
    """Return the tables of a sheet. Rows that belong to none are reported as left out."""
    rows = [Row(k, list(map(_trimmed, cells))) for k, cells in enumerate(sheet.rows, 1)]
    starts = [(0, 0, sheet.header)] if sheet.header else list(_headers(rows, sheet.name))
    ends = [start for start, _height, _header in starts] + [len(rows)]
    tables = []
    above = rows[: ends[0]]
    # A title may hold a number or two. Rows of them are a table that has lost its header.
    if sum(sum(map(is_numeric, row.cells)) > bool(starts) for row in above) > bool(starts):
        table, above = guess_table(sheet, above)
        table.titles = _titles(above)
        tables.append(table)
    for row in above:
        reading.leave_out("heading" if any(row.cells) else "empty", sheet, [row.number])
    for (start, height, header), end in zip(starts, ends[1:], strict=True):
        body = rows[start + height : end]
        titles = _titles(_trailing_titles(tables[-1].rows) if tables else above)
        if tables and _continues(tables[-1], header, titles):
            reading.leave_out(
                "heading", sheet, [row.number for row in rows[start : start + height]]
            )
            tables[-1].rows += body
            continue
        for span in _side_by_side(header):
            own = [Row(number, cells[span]) for number, cells in body]
            found = recognise(header[span], [row.cells for row in own[:_SAMPLE]])
            tables.append(ListTable(sheet, header[span], found, own, titles, span.start))
    for table in tables:
        for row in table.rows:
            row.cells.extend([""] * (len(table.header) - len(row.cells)))
    return tables


def is_complete(cells: Sequence[Cell], roles: Sequence[str]) -> bool:
    """Return whether the row has a number for each side, or for its quantity if it has no sides."""
    needed = [k for k, role in enumerate(roles) if role in SIDES]
    needed = needed or [k for k, role in enumerate(roles) if role == "quantity"]
    needed = needed or [k for k, role in enumerate(roles) if role == "balance"]
    return all(k < len(cells) and is_numeric(cells[k]) for k in needed)


def _trimmed(cell: Cell) -> Cell:
    return cell.strip().strip(_INVISIBLE).strip() if type(cell) is str else cell


def _is_usable(roles: Sequence[str]) -> bool:
    return any(not missing_roles(kind, roles) for kind in ("stock", "bill", "orders"))


def _headers(rows: list[Row], sheet: str) -> Iterator[tuple[int, int, list[str]]]:
    """Yield each header's first row, height and texts, even if its table is no list."""
    roles: Sequence[str] = ()
    resume = 0
    for index, (_number, cells) in enumerate(rows):
        numbers = any(map(is_numeric, cells))
        if index < resume or (numbers and (roles or index > _TOP) and not {"4", 4.0} & {*cells}):
            continue
        texts = ["" if isinstance(cell, Valueless) else text_of(cell) for cell in cells]
        numbers = any(map(is_numeric, with_numbered_edges(texts))) if numbers else False
        if numbers and (roles or index > _TOP):
            continue
        if 2 * sum(bool(_LABELLED.match(text)) for text in texts) > sum(map(bool, texts)):
            continue  # a heading such as "Pedido: 300; Cliente: Ana"
        named = sum(bool(meaning(text).role) for text in texts if text)
        if (named < 2 and sum(bool(ideas_of(t)) for t in texts) < 2) if roles else not named:
            continue
        below = [row.cells for row in rows[index + 1 : index + 1 + _SAMPLE] if any(row.cells)]
        height, found = 1, recognise(texts, below)
        of_finishes = not numbers and not _is_usable(found.roles) and role_columns(texts, sheet)
        if (
            not of_finishes
            and named > 1
            and below
            and (joined := _two_rows(texts, found, below[0], below[1:]))
        ):
            height = 1 + next(k for k in range(1, _SAMPLE + 1) if any(rows[index + k].cells))
            texts, found = joined, recognise(joined, below[1:])
        if of_finishes:
            starts = named > 1 or not roles
        elif found.spread:
            starts = _is_usable(found.roles)
        elif numbers:
            starts = {"length", "width"} <= set(found.roles) and named > 2
        elif named == 1 and height == 1:
            starts = not roles and _is_usable(found.roles) and _fits(below[:1], found.roles)
        else:
            # Letters such as C and L make a header only above numbers.
            is_terse = all(
                len(t) < 2 for t, r in zip(texts, found.roles, strict=True) if r in SIDES
            )
            is_doubtful = is_terse and has_size(found.roles) and not _fits(below, found.roles)
            starts = _is_usable(found.roles) and not is_doubtful
        if starts or (roles and _heads_another_table(texts, below, roles)):
            roles, resume = found.roles, index + height
            yield index, height, texts


def _fits(rows: list[list[Cell]], roles: Sequence[str]) -> bool:
    return any(is_complete(cells, roles) for cells in rows)


def _heads_another_table(texts: list[str], below: list[list[Cell]], roles: Sequence[str]) -> bool:
    """Return whether a row of words heads another kind of table, and is no heading in this one."""
    filled = [text for text in texts if text]
    known = sum(bool(ideas_of(text)) for text in filled)
    if known < 2 or known < 0.6 * len(filled):
        return False
    sides = [k for k, role in enumerate(roles) if role in SIDES]
    covers = len(filled) > 2 and all(k < len(texts) and texts[k] for k in sides)
    return covers or not _fits(below[:5], roles)


def _two_rows(
    upper: list[str], alone: Header, cells: list[Cell], below: list[list[Cell]]
) -> list[str]:
    """Return the joined titles of a header of two rows, or [] if it has only one.

    A second row may give the units, or split "Size" into two columns.
    """
    numbered = {k for k, cell in enumerate(cells) if is_numeric(cell)}
    has_weeks = "period" in alone.roles and "quantity" not in alone.roles
    # Numbers may split a title such as "Fita". Under a quantity or a side they are the first row's.
    is_data = any(
        role in ("quantity", *SIDES) for k, role in enumerate(alone.roles) if k in numbered
    )
    if is_data or (not has_weeks and any(text_of(cells[k]) not in "1234" for k in numbered)):
        return []
    lower = list(map(text_of, cells))
    if said_by("\t".join(text for text in lower if text and text not in upper)).keys() & {
        "material",
        "thickness",
    }:
        return []
    joined, over, is_parted = [], "", False
    for k in range(max(len(upper), len(lower))):
        top, bottom = (texts[k] if k < len(texts) else "" for texts in (upper, lower))
        over = top or (over if ideas_of(over) & _SPANNING else "")
        is_parted |= bool(over and not top and (ideas_of(bottom) or meaning(bottom).role))
        joined.append(_joined(over, bottom) if bottom and bottom != top else top)

    def worth(texts: list[str], found: Header) -> int:
        named = [(text, role) for text, role in zip(texts, found.roles, strict=True) if role]
        units = sum(role in LENGTHS and bool(unit_in(text)) for text, role in named)
        return len(named) + units + len(found.spread)

    apart = max(worth(upper, alone), worth(lower, recognise(lower, below)))
    return joined if worth(joined, recognise(joined, below)) + is_parted > apart else []


def _joined(over: str, under: str) -> str:
    """Return a title joined to the one above it, or the only one of them that makes sense."""
    both, own = f"{over} {under}".strip(), meaning(under).role
    if "band" in ideas_of(over) or not own or meaning(both).role in (own, "quantity"):
        return both
    return over if own in ("part", "unit", "item") and meaning(over).role else under


def _side_by_side(header: list[str]) -> list[slice]:
    """Return the columns of each table, where a header starts again further right."""
    folded = [fold(text) for text in header]
    first = next(text for text in folded if text)
    starts = [k for k, text in enumerate(folded) if text == first]
    spans = [slice(a, b) for a, b in zip(starts, [*starts[1:], None], strict=True)]
    whole = len(spans) > 1 and all(has_size(recognise(header[s], []).roles) for s in spans)
    return spans if whole else [slice(0, None)]


def _trailing_titles(rows: list[Row]) -> list[Row]:
    """Return a table's last rows that have no numbers, which are the titles of the next table."""
    start = len(rows)
    while start and not any(map(is_numeric, rows[start - 1].cells)):
        start -= 1
    return rows[start:]


def _titles(rows: list[Row]) -> list[str]:
    return ["\t".join(text_of(c) for c in row.cells if c != "") for row in rows if any(row.cells)]


def _continues(table: ListTable, header: list[str], titles: list[str]) -> bool:
    """Return whether a header only repeats the table's, as on a new page, and none is of stock."""
    same = [fold(text) for text in header if text] == [fold(text) for text in table.header if text]
    aligned = same and all(fold(a) == fold(b) for a, b in zip(header, table.header, strict=False))
    return aligned and not ideas_of(" ".join(table.titles[-1:] + titles)) & {"stock", "offcut"}
