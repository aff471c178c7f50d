"""What each table is, and whether it is read: from the user's word, or else from the evidence."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from moveleira_gui.files.lists.grid import is_numeric, rough_number, text_of
from moveleira_gui.files.lists.known_sources import KnownSources
from moveleira_gui.files.lists.layout import columns, spread
from moveleira_gui.files.lists.layout.guessing import guess_roles, unused_columns
from moveleira_gui.files.lists.layout.headers import Header, recognise
from moveleira_gui.files.lists.merging import finishes
from moveleira_gui.files.lists.reading import ListTable, Reading
from moveleira_gui.files.lists.roles import (
    KINDS,
    LENGTHS,
    NAMES,
    ROLES,
    SIDES,
    TableLayout,
    has_size,
    missing_roles,
)
from moveleira_gui.files.lists.vocabulary import BOARDS, ideas_of, phrases_of, says, words_of
from moveleira_gui.files.notation import fold, split_size
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import Problem

_SHEET_LENGTHS = {2200, 2400, 2440, 2500, 2600, 2740, 2750, 2800, 3050, 3660}
_SHEET_WIDTHS = {1200, 1220, 1250, 1600, 1830, 1840, 1850, 2070, 2100}
_BAR_LENGTHS = {3000, 4000, 5000, 5800, 6000, 12000}


class KnownItems(NamedTuple):
    """The folded codes and names of the products and parts that a list's rows may refer to."""

    products: set[str]  # of the open project
    listed: set[str]  # the products of this file
    parts: set[str]  # of both
    items: set[str]  # the open project's products and parts


def settle_kinds(reading: Reading, items: KnownItems, sources: KnownSources) -> None:
    """Give each table its kind and its columns' roles, and ask about or report what is unclear."""
    tables, hints = reading.tables, reading.hints
    for table in tables:
        if not hints.columns and not _names_products(table, items):
            columns.split_descriptions(table)
        if recalled := sources.layout_of(table):
            _recall(table, recalled, reading, items, is_same_file=sources.is_file_of(table.like))
        else:
            _judge(table, reading, items)
    if all(table.kind == "skip" and not table.found.of_stock for table in tables):
        for table in tables:
            if not table.guessed:
                guess_roles(table)
            table.kind = "parts"
    sure = [table for table in tables if table.kind != "skip" and not table.guessed]
    first = next(iter(sure or [table for table in tables if table.kind != "skip"]), None)
    is_catalogue = any(table.kind in ("orders", "finishes") for table in tables)
    for table in tables:
        recalled = hints.remembered.get(table.fingerprint)
        if chosen := hints.layouts.get(table.number):
            _impose(table, chosen.roles)
            table.chosen, table.kind, table.recalled = chosen, chosen.kind, False
        elif hints.columns and first and (not sure or table.header == first.header):
            _impose(table, hints.columns)
            table.kind = _kind(table, reading, items)
        elif recalled and not table.sheet.hidden and not table.recalled:
            _recall(table, recalled, reading, items, is_same_file=False)
        elif not table.recalled:
            if table.kind == "parts" and is_catalogue and {"product", "name"} <= table.all_roles:
                table.kind = "bill"
            if table.kind != "skip" and (table.sheet.hidden or (table.guessed and sure)):
                why = _("{place}: the sheet is hidden.")
                why = why if table.sheet.hidden else _("{place}: no known header.")
                _ask_to_read(table, reading, why, "skip")
            if table.kind != "skip" and not table.guessed:
                columns.complete(table, reading, items.items | items.listed)
        _check(table, reading)


def _judge(table: ListTable, reading: Reading, items: KnownItems) -> None:
    """Settle the kind of a table whose header the project has not seen before."""
    roles = table.roles
    if not reading.hints.columns:
        is_catalogue = "product" in roles and bool({"name", "code"} & set(roles))
        is_catalogue &= "name" in roles or "part" in ideas_of(" ".join(table.header))
        if has_size(roles) and not is_catalogue and _names_products(table, items):
            # A wardrobe's height is no panel's.
            roles[:] = ["" if role in LENGTHS else role for role in roles]
            reading.note(_("The rows name products of the project, so their sizes were not read."))
        _find_a_matrix(table, reading, items)
    table.kind = _kind(table, reading, items)


def _named(table: ListTable) -> list[set[str]]:
    """Return the folded names and codes of each row that has a number."""
    naming = NAMES if has_size(table.roles) else (*NAMES, "material")  # as some ERPs call an item
    own = [k for k, role in enumerate(table.roles) if role in naming]
    return [{fold(text_of(cells[k])) for k in own} for cells in table.sample]


def _names_products(table: ListTable, items: KnownItems) -> bool:
    named = _named(table)
    return sum(bool(names & items.products) for names in named) > len(named) / 2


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
    counts = [k for k in free if spread.are_counts([k], below)]
    titles = {fold(table.header[k]) for k in counts}
    is_sized, role = has_size(found.roles), "name" if "product" in found.roles else "product"
    if len(counts) < 2 or (is_sized and role == "name"):
        return
    first = {fold(text_of(cell)) for cells in below for cell in cells[: counts[0]]}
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
        shown = "; ".join(map(table.column_title, counts[:6]))
        text = text.format(place=reading.rows_place(table), titles=shown)
        if not reading.agrees(f"matrix{table.number}", text):
            return
    found.roles[counts[0]], table.found, table.guessed = "quantity", found, False
    found.spread = {k: {role: table.header[k]} for k in counts}


def _recall(
    table: ListTable, layout: TableLayout, reading: Reading, items: KnownItems, is_same_file: bool
) -> None:
    """Apply the layout of an earlier file with the same fingerprint.

    Parts and stock may share a header, so their kind is judged anew for a file of another name.
    """
    _impose(table, layout.roles)
    table.chosen, table.recalled, table.told = layout, True, layout.is_told
    is_known = is_same_file or layout.kind not in ("parts", "stock")
    table.kind = layout.kind if is_known else _kind(table, reading, items)
    text = _("{place}: the columns are as you corrected them for an earlier file.")
    text = text.format(place=reading.rows_place(table))
    if not any(table.header) and not is_same_file:
        # Any other file with its numbers in the same columns would be taken for that one.
        reading.confirm(f"guess{table.number}", text)
    elif layout.is_told:
        reading.note(text)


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
    names = [table.sheet.name, *table.titles[-2:], reading.name if len(reading.tables) == 1 else ""]
    around = ideas_of(" / ".join(names))
    if has_size(roles):
        has_roles = "colour" in roles and any(
            map(finishes.is_role, table.texts(table.roles.index("colour")))
        )
        is_titled = has_roles or says(" / ".join(names), "bills")
        if is_titled and "product" in roles and roles & {"name", "code"} and "order" not in roles:
            return "bill"
        if "part" in in_header and "report" not in in_header:
            return "parts"
        return _stock_or_parts(table, reading, around, "report" in in_header)
    if "quantity" not in roles and finishes.role_columns(table.header, table.sheet.name):
        return "finishes"
    if "product" in roles and roles & {"name", "code"} and "part" in in_header:
        return "bill"
    if (table.all_roles - roles) & {"product", "name"} or (told and roles >= {"product", "name"}):
        return "bill"
    known = any(each & (items.items | items.listed) for each in _named(table))
    is_ordered = "order" in around or bool(roles & {"customer", "order", "period"})
    is_held = "stock" in around | in_header and not roles & {"customer", "period"}
    if is_held and not known and not is_ordered and not missing_roles("stock", roles):
        return "skip" if "report" in in_header else "stock"
    if "band" in around | in_header and not known and not missing_roles("stock", roles):
        return "stock" if is_held or roles & {"price"} or len(reading.tables) == 1 else "skip"
    counted = table.role_title("quantity")
    if not is_ordered and is_held and ("stock" in around or not phrases_of(counted, "titles")):
        table.found.of_stock = True
        return "skip"  # the stock of finished products, which no order asks for
    if missing_roles("orders", roles | ({"product"} if known else set())):
        return "parts" if told or table.guessed else "skip"
    # Sizes under headers that were not understood would make a cut list pass for orders.
    numbers = [k for k in unused_columns(table)[0] if not ideas_of(table.header[k])]
    is_plain = len(reading.tables) == 1 and not numbers
    is_said = (is_ordered or roles & {"product", "due"}) and len(numbers) < 2
    return "orders" if told or known or is_plain or is_said or table.found.spread else "skip"


def _stock_or_parts(table: ListTable, reading: Reading, around: set[str], is_report: bool) -> str:
    """Return the kind of a table of sizes whose header does not speak of parts.

    `around` has the ideas of its titles, and of the names of its sheet and its file.
    """
    if table.found.of_stock:
        return "skip" if is_report else "stock"
    is_named = bool(around & {"stock", "offcut"} and not around & {"part", "raw"})
    are_sheets = _are_whole_sheets(table, alone=len(reading.tables) == 1)
    names = table.texts(table.roles.index("name")) if "name" in table.roles else []
    are_boards = bool(names) and all(BOARDS & {*words_of(name)[:1]} for name in names)
    if not is_named and not are_sheets and (not are_boards or "quantity" in table.roles):
        return "parts"
    if table.number in reading.hints.layouts:
        return "stock"
    text = _("{place}: this looks like a list of stock, and not of parts to cut.")
    text = text.format(place=reading.rows_place(table))
    choices = {kind: _(KINDS[kind].label) for kind in ("stock", "parts")}
    # Rows with names of their own may be parts, whatever the file is called.
    is_sure = is_named and (are_sheets or are_boards or not names)
    return reading.ask(f"kind{table.number}", text, choices, "stock", is_sure=is_sure)


def _are_whole_sheets(table: ListTable, *, alone: bool) -> bool:
    """Return whether the rows look like stock: mostly standard sizes with a price, or only those.

    Without a price, the rows must have no names.
    """
    roles = table.roles
    sides = [k for k, role in enumerate(roles) if role in SIDES]
    written = ("x".join(text_of(cells[k]) for k in sides) for cells in table.sample)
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
    for table in (table for table in reading.tables if table.kind == "skip"):
        table.lines, place = [], reading.rows_place(table)
        table.left_out = {n: "table" if any(cells) else "empty" for n, cells in table.rows}
        if table.chosen or f"table{table.number}" in reading.questions:
            continue
        text = _(
            "{place}: this table is no list that Moveleira reads, and was left out. "
            "If it is needed, check its columns' titles."
        ).format(place=place)
        is_sized = any(sum(map(is_numeric, row.cells)) > 1 for row in table.rows)
        if table.found.of_stock and not has_size(table.roles):
            cause = _("A stock of products or parts is no order, and was left out.")
            reading.note(f"{place}: {cause}")
            reading.problems += [Problem(cause, place=place)] if len(reading.tables) == 1 else []
        elif is_sized and not any("report" in ideas_of(title) for title in table.header):
            reading.confirm(f"unread{table.number}", text)
        else:
            reading.note(text)
