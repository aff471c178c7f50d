"""What each table is, and whether it is read: from the user's word, or else from the evidence."""

from __future__ import annotations

import itertools
import statistics
from collections import Counter
from typing import NamedTuple

from moveleira_gui.files.lists import spread
from moveleira_gui.files.lists.grid import is_numeric, rough_number, text_of
from moveleira_gui.files.lists.guessing import guess_roles, is_count, unused_columns
from moveleira_gui.files.lists.headers import Header, recognise
from moveleira_gui.files.lists.reading import ListTable, Reading
from moveleira_gui.files.lists.roles import (
    KINDS,
    LENGTHS,
    ROLES,
    SIDES,
    TableLayout,
    has_size,
    missing_roles,
)
from moveleira_gui.files.lists.vocabulary import BILL_TITLE, HARDWARE, ideas_of, words_of
from moveleira_gui.files.notation import fold, split_size
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import Problem

_SHEET_LENGTHS = {2200, 2400, 2440, 2500, 2600, 2740, 2750, 2800, 3050, 3660}
_SHEET_WIDTHS = {1200, 1220, 1250, 1600, 1830, 1840, 1850, 2070, 2100}
_BAR_LENGTHS = {3000, 4000, 5000, 5800, 6000, 12000}
# A column of small whole numbers may be the quantity if its header has no other ideas than these.
_MAY_COUNT = {"number", "total", "part", "panel", "item", "each", "module", "product", "raw"}


class KnownItems(NamedTuple):
    """The folded codes and names of the products and parts that a list's rows may refer to."""

    products: set[str]  # of the open project
    listed: set[str]  # the products of this file
    parts: set[str]  # of both
    items: set[str]  # the open project's products and parts


def settle_kinds(reading: Reading, items: KnownItems) -> None:
    """Set each table's kind, apply the user's columns, and ask about or report what is unclear."""
    tables, hints = reading.tables, reading.hints
    for table in tables:
        if not hints.columns:
            _drop_sizes_of_products(table, reading, items)
            _find_a_matrix(table, reading, items)
        table.kind = _kind(table, reading, items)
    if all(table.kind == "skip" for table in tables):
        for table in tables:
            if not table.guessed:
                guess_roles(table)
            table.kind = "parts"
    sure = [table for table in tables if table.kind != "skip" and not table.guessed]
    first = next(iter(sure or [table for table in tables if table.kind != "skip"]), None)
    has_orders = any(table.kind == "orders" for table in tables)
    for table in tables:
        recalled = hints.remembered.get(table.fingerprint)
        if chosen := hints.layouts.get(table.number):
            _impose(table, chosen.roles)
            table.chosen, table.kind = chosen, chosen.kind
        elif recalled and not table.sheet.hidden:
            _recall(table, recalled, reading, items)
        elif hints.columns and first and (not sure or table.header == first.header):
            _impose(table, hints.columns)
            table.kind = _kind(table, reading, items)
        elif table.kind == "parts" and has_orders and {"product", "name"} <= table.all_roles:
            table.kind = "bill"
        elif table.kind != "skip" and (table.sheet.hidden or (table.guessed and sure)):
            hidden = table.sheet.hidden
            why = _("{place}: the sheet is hidden.") if hidden else _("{place}: no known header.")
            _ask_to_read(table, reading, why, "skip")
        elif table.kind in ("parts", "stock") and not table.guessed:
            _doubt_columns(table, reading)
        _check(table, reading)


def _named(table: ListTable) -> list[set[str]]:
    """Return the folded names and codes of each row that has a number."""
    own = [k for k, role in enumerate(table.roles) if role in ("product", "name", "code")]
    rows = (row.cells for row in table.rows if any(map(is_numeric, row.cells)))
    return [{fold(text_of(cells[k])) for k in own} for cells in rows]


def _drop_sizes_of_products(table: ListTable, reading: Reading, items: KnownItems) -> None:
    """Ignore the size columns if most rows name products: a wardrobe's height is no panel's."""
    roles = table.roles
    if items.products and has_size(roles) and not {"product", "name"} <= set(roles):
        named = _named(table)
        if sum(bool(names & items.products) for names in named) > len(named) / 2:
            roles[:] = ["" if role in LENGTHS else role for role in roles]
            reading.note(_("The rows name products of the project, so their sizes were not read."))


def _find_a_matrix(table: ListTable, reading: Reading, items: KnownItems) -> None:
    """Recognise a bill of materials with a row for each part and a column for each product.

    It may also be the other way round.
    """
    below = [row.cells for row in table.rows]
    found = recognise(table.header, below) if table.guessed else table.found
    if "quantity" in found.roles or not {"name", "code", "product"} & set(found.roles):
        return
    free = [k for k, title in enumerate(table.header) if title and not found.roles[k]]
    free = [k for k in free if not ideas_of(table.header[k]) & {"total", "other", "price"}]
    columns = [k for k in free if spread.are_counts([k], below)]
    titles = {fold(table.header[k]) for k in columns}
    is_sized, role = has_size(found.roles), "name" if "product" in found.roles else "product"
    if len(columns) < 2 or (is_sized and role == "name"):
        return
    first = {fold(text_of(cell)) for cells in below for cell in cells[: columns[0]]}
    others = {
        fold(text_of(c))
        for t in reading.tables
        if t is not table
        for r in t.rows[:200]
        for c in r.cells
    }
    if not is_sized and not (titles if role == "name" else first) & items.parts:
        return
    if is_sized and not titles & (items.products | others):
        text = _("{place}: does each of these columns count the parts of one product: {titles}?")
        shown = "; ".join(map(table.column_title, columns[:6]))
        text = text.format(place=reading.rows_place(table), titles=shown)
        if reading.ask(f"matrix{table.number}", text, _yes_or_no(), None) == "no":
            return
    found.roles[columns[0]], table.found, table.guessed = "quantity", found, False
    found.spread = {k: {role: table.header[k]} for k in columns}


def _yes_or_no() -> dict[str, str]:
    return {"yes": _("Yes"), "no": _("No")}


def _recall(table: ListTable, layout: TableLayout, reading: Reading, items: KnownItems) -> None:
    """Apply the layout that the user chose for an earlier file with the same fingerprint.

    Parts and stock may share a header, so the kind is judged anew for each file.
    """
    _impose(table, layout.roles)
    table.chosen, table.recalled = layout, True
    is_plain = layout.kind in ("orders", "bill")
    table.kind = layout.kind if is_plain else _kind(table, reading, items)
    text = _("{place}: the columns are as you corrected them for an earlier file.")
    text = text.format(place=reading.rows_place(table))
    if any(table.header):
        reading.note(text)
    else:  # any other file with its numbers in the same columns would be taken for that one
        reading.confirm(f"guess{table.number}", text)


def _impose(table: ListTable, roles: tuple[str, ...]) -> None:
    """Give the table the roles that the user named, in place of those that were recognised."""
    extra = [""] * (len(roles) - len(table.header))
    table.header = table.header + extra
    for row in table.rows:
        row.cells.extend([""] * (len(table.header) - len(row.cells)))
    found, new = table.found, [*roles, *[""] * (len(table.header) - len(roles))]
    same = {role for role, old in zip(new, found.roles, strict=False) if role == old}
    upright, boxed = found.upright and "length" in same, found.boxed and "thickness" in same
    spread = found.spread if "quantity" in same else {}
    table.found = Header(new, upright, boxed, found.of_stock, spread=spread)
    table.guessed, table.told = False, True


def _kind(table: ListTable, reading: Reading, items: KnownItems) -> str:
    roles, told = set(table.roles), table.told
    in_header = {idea for text in table.header for idea in ideas_of(text)}
    names = " / ".join([table.sheet.name, *table.titles[-2:]])
    if len(reading.tables) == 1:
        names += f" / {reading.name}"
    around = ideas_of(names)
    if has_size(roles):
        if BILL_TITLE.search(" ".join(words_of(names))) and "product" in roles and "name" in roles:
            return "bill"
        if "part" in in_header and "report" not in in_header:
            return "parts"
        if table.found.of_stock:
            return "skip" if "report" in in_header else "stock"
        named = around & {"stock", "offcut"} and not around & {"part", "raw"}
        are_sheets = _are_whole_sheets(table, alone=len(reading.tables) == 1)
        if not named and not are_sheets:
            return "parts"
        text = _("{place}: this looks like a list of stock, and not of parts to cut.")
        choices = {kind: _(KINDS[kind]) for kind in ("stock", "parts")}
        if table.number in reading.hints.layouts:
            return "stock"
        question = text.format(place=reading.rows_place(table))
        # Rows with names of their own may be parts, whatever the file is called.
        is_sure = bool(named) and (are_sheets or "name" not in roles)
        return reading.ask(f"kind{table.number}", question, choices, "stock", is_sure=is_sure)
    if (
        "product" in roles
        and "part" in in_header | ({"part"} if told else set())
        and "name" in roles
    ):
        return "bill"
    if (table.all_roles - roles) & {"product", "name"}:
        return "bill"
    if missing_roles("orders", roles):
        return "parts" if told or table.guessed else "skip"
    known = any(names & (items.items | items.listed) for names in _named(table))
    said = "order" in around or roles & {"product", "customer", "order", "due", "period"}
    if table.found.spread:
        return "orders"
    # Sizes under headers that were not understood would make a cut list pass for orders.
    numbers = [k for k in unused_columns(table)[0] if not ideas_of(table.header[k])]
    is_plain = len(reading.tables) == 1 and not numbers
    return "orders" if told or known or is_plain or (said and len(numbers) < 2) else "skip"


def _are_whole_sheets(table: ListTable, *, alone: bool) -> bool:
    """Return whether the rows look like stock: mostly standard sizes with a price, or only those.

    Without a price, the rows must have no names.
    """
    roles = table.roles
    columns = [k for k, role in enumerate(roles) if role in SIDES]
    written = ("x".join(text_of(row.cells[k]) for k in columns) for row in table.rows[:200])
    sizes = [sorted((rough_number(s) or 0 for s in split_size(t)), reverse=True) for t in written]
    sizes = [size for size in sizes if size[0]]
    sheets = sum(s[0] in _SHEET_LENGTHS and bool(_SHEET_WIDTHS & set(s[1:2])) for s in sizes)
    if "price" in roles:
        bars = sum(size[0] in _BAR_LENGTHS and not any(size[1:]) for size in sizes)
        return sheets + bars > len(sizes) / 2
    return "name" not in roles and ("material" in roles or not alone) and sheets == len(sizes) > 0


def _ask_to_read(table: ListTable, reading: Reading, why: str, assumed: str) -> None:
    choices = {"read": _("Read this table"), "skip": _("Leave it out")}
    text = why.format(place=reading.rows_place(table))
    if reading.ask(f"table{table.number}", text, choices, assumed) == "skip":
        table.kind = "skip"


def _doubt_columns(table: ListTable, reading: Reading) -> None:
    """Ask about each unknown column that may be the missing width or quantity."""
    roles = table.roles
    for k, values in unused_columns(table)[0].items():
        title = table.header[k]
        if ideas_of(title) - _MAY_COUNT or "#" in title or HARDWARE & set(words_of(title)):
            continue
        steps = {b - a for a, b in itertools.pairwise([0, *values])}
        numbers_groups = steps <= {0, 1} and (len(values) > 3 or max(values) == 1)
        numbers_groups &= not title or bool(ideas_of(title)) or max(values) in (1, len(values))
        counts = is_count(values) and statistics.median(values) <= 100 and not numbers_groups
        if "quantity" not in roles and counts:
            role = "quantity"
        elif not {"width", "size", "section"} & set(roles) and statistics.median(values) > 30:
            role = "" if reading.hints.bar else "width"
        else:
            continue
        if role:
            text = _("{place}: is this column the “{role}”?").format(
                place=table.place(reading, k),
                role=_(ROLES[role]),
            )
            if reading.ask(f"column{table.number}.{k + 1}", text, _yes_or_no(), None) == "yes":
                roles[k] = role
    if "quantity" not in roles and table.kind == "parts":
        reading.note(_("There is no quantity column, so each row is one piece."))


def _check(table: ListTable, reading: Reading) -> None:
    if table.kind == "skip":
        return
    place = reading.rows_place(table)
    if table.guessed and reading.hints.sees_columns:
        text = _("{place}: no header was recognised. The columns are a guess: check each one.")
        reading.confirm(f"guess{table.number}", text.format(place=place))
    elif table.guessed:
        text = _("No header was recognised. Name the columns in order, such as --columns {guess}")
        guess = ",".join(role or "-" for role in table.roles).rstrip(",-") or "name,length,width"
        reading.problems.append(Problem(text.format(guess=guess), place=place))
    for role in missing_roles(table.kind, table.all_roles):
        text = _("No column is the “{role}”. Add it, or correct its title.").format(
            role=_(ROLES[role])
        )
        reading.problems.append(Problem(text, place=place))


def drop_repeats(reading: Reading) -> None:
    """Ask whether to leave out each table whose pieces are also listed in another.

    A report may list the same pieces twice: by type, and then one by one.
    """
    tables = [table for table in reading.tables if table.kind == "parts" and table.lines]
    if len(tables) < 2:
        return
    sizes = {table: _pieces(table, named=False) for table in tables}
    named = {table: _pieces(table, named=True) for table in tables}
    every: Counter[object] = sum(sizes.values(), Counter())
    earlier: list[ListTable] = []
    for table in tables:
        own = sizes[table]
        twins = [other for other in earlier if sizes[other] == own]
        unlike = [other for other in earlier if other.fingerprint != table.fingerprint]
        within = any(named[table] <= named[other] for other in unlike)
        sums_up = sum(other.kind != "skip" for other in tables) > 2 and own + own == every
        if table.number not in reading.hints.layouts and (twins or within or sums_up):
            # Two sheets of one layout may well be two rooms with the same furniture.
            repeats = within or sums_up or any(twin in unlike for twin in twins)
            why = _("{place}: these pieces are also listed in another table.")
            _ask_to_read(table, reading, why, "skip" if repeats else "read")
        if table.kind == "skip":
            every -= own
        else:
            earlier.append(table)


def _pieces(table: ListTable, *, named: bool) -> Counter[object]:
    pieces: Counter[object] = Counter()
    for values in (line.values for line in table.lines):
        size = sorted(values.get(side, 0) for side in ("length", "width"))
        pieces[(*size, values.get("name") if named else "")] += values.get("quantity", 1)
    return pieces


def report_skipped(reading: Reading) -> None:
    """Mark each skipped table's rows as left out, and say so unless the user was asked."""
    for table in reading.tables:
        if table.kind == "skip":
            table.lines = []
            table.left_out = {n: "table" if any(cells) else "empty" for n, cells in table.rows}
            if not table.chosen and f"table{table.number}" not in reading.questions:
                sized = any(sum(map(is_numeric, row.cells)) > 1 for row in table.rows)
                text = _(
                    "{place}: this table is no list that Moveleira reads, and was left out. "
                    "If it is needed, check its columns' titles."
                )
                text = text.format(place=reading.rows_place(table))
                if sized and not any("report" in ideas_of(title) for title in table.header):
                    reading.confirm(f"unread{table.number}", text)
                else:
                    reading.note(text)
