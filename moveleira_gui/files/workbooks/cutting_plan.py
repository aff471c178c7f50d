"""The workbook of a cutting plan."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

from moveleira_gui import i18n
from moveleira_gui.drawing.captions import trims
from moveleira_gui.files.workbooks.book import Book, Column, in_mm, without_empty
from moveleira_gui.files.workbooks.costs import add_costs
from moveleira_gui.files.workbooks.cut_list import add_cut_list
from moveleira_gui.files.workbooks.patterns import add_patterns
from moveleira_gui.i18n import _
from moveleira_gui.shop.lengths import MM, show_length, to_mm
from moveleira_gui.shop.pattern import parts_made
from moveleira_gui.shop.purchases import purchase_list
from moveleira_gui.shop.work_order import WorkOrder, heading

_METRE = 1000 * MM


def write_cutting_plan(path: Path, work: WorkOrder) -> None:
    book = Book(_title(work))
    _add_summary(book, work)
    _add_runs(book, work)
    add_patterns(book, work)
    add_cut_list(book, work)
    _add_balance(book, work)
    _add_offcuts(book, work)
    _add_purchases(book, work)
    add_costs(book, work)
    book.save(path)


def write_purchase_list(path: Path, work: WorkOrder) -> None:
    book = Book(_title(work))
    _add_purchases(book, work)
    book.save(path)


def write_costs(path: Path, work: WorkOrder) -> None:
    book = Book(_title(work))
    add_costs(book, work)
    book.save(path)


def _title(work: WorkOrder) -> str:
    return " · ".join(filter(None, [heading(work), work.title]))


def _add_summary(book: Book, work: WorkOrder) -> None:
    project, saw = work.project, work.project.saw
    cycles: Counter[str] = Counter()
    for run in work.runs:
        cycles[run.material] += len(run.stacks)
    columns = [
        Column(_("Material")),
        in_mm(_("Thickness")),
        *(Column(title, "count", True) for title in (_("Sheets"), _("Bars"), _("Cycles"))),
        *(Column(title, "count", True) for title in (_("Patterns"), _("Pieces"), _("Surplus"))),
        Column(_("Yield"), "percent"),
        Column(f"{_('Scrap')} (m²)", "number", True),
        Column(f"{_('Scrap')} (m)", "number", True),
        Column(_("Offcuts"), "count", True),
        Column(_("Cost"), "money", True),
        Column(_("Saw hours"), "number", True),
    ]
    rows = []
    for plan in work.plans:
        material = project.materials[plan.material]
        used = [None, plan.stock_used] if material.is_bar else [plan.stock_used, None]
        scrap = [None, plan.scrap / _METRE] if material.is_bar else [plan.scrap / _METRE**2, None]
        counts = [
            cycles[material.id],
            plan.layouts,
            parts_made(plan.patterns).total(),
            plan.surplus,
        ]
        name = [material.id, to_mm(material.thickness or 0) or None]
        hours = work.minutes_of(material.id) / 60 or None
        figures = [plan.material_yield, *scrap, plan.offcut_count, plan.cost, hours]
        rows.append([*name, *used, *counts, *figures])
    shown = [f"{_('Kerf')} {show_length(saw.kerf)} mm", f"{_('Trim')} {trims(saw, is_bar=False)}"]
    shown += [f"{_('Saw height')} {show_length(saw.height)} mm"] if saw.height else []
    lines = [
        " · ".join(filter(None, [work.description, work.title])),
        " · ".join([heading(work), i18n.date(work.date), *shown]),
    ]
    book.table(_("Summary"), *without_empty(columns, rows), heading=lines)


def _add_runs(book: Book, work: WorkOrder) -> None:
    columns = [Column(_("Pattern"), "count"), Column(_("Material")), Column(_("Stock"))]
    columns += [in_mm(_("Length")), in_mm(_("Width"))]
    titles = (_("Sheets"), _("Bars"), _("Cycles"), _("Pieces"))
    columns += [*(Column(title, "count", True) for title in titles), Column(_("Yield"), "percent")]
    rows = []
    for run in work.runs:
        pattern, stock = run.pattern, work.project.stock[run.pattern.stock]
        pieces = [node.area for node in pattern.tree.walk() if node.part is not None]
        size = [to_mm(stock.length), to_mm(stock.width) or None]
        used = [pattern.count, None] if stock.width else [None, pattern.count]
        counts = [*used, len(run.stacks), len(pieces) * pattern.count]
        share = sum(pieces) / (stock.length * (stock.width or 1))
        rows.append([run.number, run.material, stock.id, *size, *counts, share])
    book.table(_("Patterns"), *without_empty(columns, rows))


def _add_balance(book: Book, work: WorkOrder) -> None:
    ordered: Counter[str] = Counter()
    for share in work.needs:
        ordered[share.part] += share.quantity
    made = parts_made(work.patterns)
    columns = [Column(_("Code")), Column(_("Part")), Column(_("Material"))]
    columns += [in_mm(_("Length")), in_mm(_("Width"))]
    titles = (_("Ordered"), _("Pieces cut"), _("Surplus"), _("Missing"))
    columns += [Column(title, "count", True) for title in titles]
    rows: list[list[Any]] = []
    for part in work.project.parts.values():
        wanted, cut = ordered[part.id], made[part.id]
        if wanted or cut:
            names = [part.id if part.name else None, part.label, part.material]
            size = [to_mm(part.length), to_mm(part.width) or None]
            rows.append([*names, *size, wanted, cut, max(cut - wanted, 0), max(wanted - cut, 0)])
    book.table(_("Ordered and cut"), *without_empty(columns, rows))


def _add_offcuts(book: Book, work: WorkOrder) -> None:
    columns = [Column(_("Code")), Column(_("Material")), in_mm(_("Length")), in_mm(_("Width"))]
    columns += [Column(_("Quantity"), "count", True), Column(_("Pattern"), "count")]
    rows = [
        [code, run.material, to_mm(node.length), to_mm(node.width) or None, quantity, run.number]
        for run in work.runs
        for node, quantity, code in run.offcuts
    ]
    if rows:
        book.table(_("Offcuts"), *without_empty(columns, rows))


def _add_purchases(book: Book, work: WorkOrder) -> None:
    """Sheets, bars and the metres of each edge band."""
    columns = [Column(_("Material")), Column(f"{_('Size')} (mm)"), Column(_("Quantity"), "number")]
    columns += [Column(_("Unit")), Column(_("Price"), "money"), Column(_("Cost"), "money", True)]
    columns += [Column(_("Free in stock"), "count"), Column(_("To buy"), "number")]
    columns.append(Column(_("Cost to buy"), "money", True))
    book.table(_("Purchase list"), *without_empty(columns, purchase_list(work)))
