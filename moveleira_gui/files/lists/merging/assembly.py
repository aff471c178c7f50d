"""The merge of a list's lines into the project, kind by kind."""

from __future__ import annotations

from moveleira_gui.files.lists.known_sources import KnownSources
from moveleira_gui.files.lists.lines.rows import row_type
from moveleira_gui.files.lists.merging.catalogue import Catalogue
from moveleira_gui.files.lists.merging.finishes import Colours
from moveleira_gui.files.lists.merging.items import Items
from moveleira_gui.files.lists.merging.order_book import OrderBook
from moveleira_gui.files.lists.merging.orders import exported, read_orders
from moveleira_gui.files.lists.merging.stock import Stock, tell_sheets
from moveleira_gui.files.lists.merging.supplies import Supplies
from moveleira_gui.files.lists.merging.updating import Update
from moveleira_gui.files.lists.reading import ListLine, ListTable, Reading
from moveleira_gui.files.lists.roles import KINDS, has_size
from moveleira_gui.files.lists.vocabulary import ideas_of
from moveleira_gui.files.words import listed
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import NEWEST_FORMAT


def replaced_tables(reading: Reading) -> list[str]:
    """Return the names of the project's tables that the list replaces, if it is told to."""
    names = [name for table in reading.tables for name in KINDS[table.kind].replaces]
    has_parts = any(has_size(t.roles) for t in reading.tables if t.kind in ("parts", "bill"))
    return [name for name in dict.fromkeys(names) if name != "parts" or has_parts]


def assemble(reading: Reading, base: Document, sources: KnownSources) -> Document:
    """Return a new document: the base with the list merged in, and remembered among its sources."""
    source, last = sources.choose(), {}
    if reading.hints.mode == "replace":
        base = base | {name: [] for name in replaced_tables(reading)}
    else:
        last = source.rows
    update = Update(base, last, sources.of_others())
    held = [line for table in reading.tables for line in _stock_lines(table)]
    supplies = Supplies(update, reading, Colours(update, reading.lines_of("finishes")))
    unnamed = tell_sheets(held, update)
    own = [line for line in reading.lines_of("parts", "bill") if "is stock" not in line.values]
    cut = [line for line in own if has_size(line.table.roles) and not line.is_assembly]
    supplies.name_materials(cut, unnamed)
    catalogue = Catalogue(update, reading)
    catalogue.add_parts([line for line in cut if not line.faults])
    catalogue.add_products([x for x in own if x.is_assembly or not has_size(x.table.roles)])
    if reading.lines_of("bill", "finishes"):
        supplies.add_colours()
    lines = [exported(*each) for each in catalogue.ordered]
    lines += read_orders(reading, Items(update, reading))
    stock = Stock(update, reading, supplies)
    stock.add([x for x in held if not x.faults and x.row not in x.table.left_out])
    document = update.document() | {"format": NEWEST_FORMAT}
    if lines or reading.lines_of("orders"):
        document |= OrderBook(update, reading, source).merge(lines)
    rows = {table: read for table, read in update.read.items() if read or table == "orders"}
    if not reading.lines_of("parts"):  # a catalogue may be exported a few models at a time
        rows |= {
            t: update.last[t] | rows[t] for t in ("parts", "products", "finishes") if t in rows
        }
    if held:
        rows |= {table: update.read[table] for table in ("stock", "bands") if update.last[table]}
    document = sources.remembering(stock.counted(document), source, rows)
    for table in reading.tables:
        table.lines = [line for line in table.lines if line.row not in table.left_out]
    return document


def _stock_lines(table: ListTable) -> list[ListLine]:
    """Return the lines that are stock. A type column may put sheets among a table's parts."""
    if table.kind == "stock" or not has_size(table.roles):
        return table.lines if table.kind == "stock" else []
    types = {cell: row_type(cell) for cell in {line.cells.get("type", "") for line in table.lines}}
    is_mixed = any(kind in listed("part_types") for kind in types.values())
    of_stock = {
        cell
        for cell, kind in types.items()
        if kind in listed("stock_types") and (is_mixed or "stock" in ideas_of(kind))
    }
    return [line for line in table.lines if line.cells.get("type") in of_stock]
