"""The horizon's workbook: lots, stocks, the saw's load, what to buy, and each period's cut list."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from moveleira_gui.files.workbooks.book import Book, Column, without_empty
from moveleira_gui.files.workbooks.cut_list import add_cut_list
from moveleira_gui.i18n import _, money
from moveleira_gui.shop import horizon_words as words
from moveleira_gui.shop.horizon import HorizonResult, period_work
from moveleira_gui.shop.pattern import material_yield
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.purchases import purchase_list
from moveleira_gui.shop.work_order import WorkOrder


def write_horizon(path: Path, project: Project, result: HorizonResult) -> None:
    book = Book(project.name or _("Horizon"))
    # A study's periods are listed without destinations, since its products may be fractions.
    works = [period_work(project, result, index) for index in range(len(result.periods))]
    warning = [words.study_warning()] if result.relaxed else []
    total = f"{_('Total cost')}: {money(result.cost)}. {words.bound_sentence(result)}"
    tables = {
        _("Lots"): (lots_table(project, result), [_("What to make in each period"), total]),
        _("Stocks"): (stocks_table(project, result), [_("What is held at the end of each period")]),
        _("Saw load"): (_load(project, result), [_("Cycles and costs"), words.worth_meaning()]),
        _("To buy"): (_purchases(works), [_("Sheets, bars and bands taken in each period")]),
    }
    for name, (table, heading) in tables.items():
        book.table(name, *table, heading=[*heading, *warning])
    for index, work in enumerate(works):
        if work.plans:
            name = _("Study, period {number}") if result.relaxed else _("Cut list, period {number}")
            add_cut_list(book, work, name.format(number=index + 1))
    book.save(path)


Table = tuple[list[Column], list[list[Any]]]


def _by_period(periods: int, style: str, *, total: bool = False) -> list[Column]:
    return [Column(words.period_name(index), style, total) for index in range(periods)]


def _count_style(result: HorizonResult) -> str:
    return "number" if result.relaxed else "count"


def lots_table(project: Project, result: HorizonResult) -> Table:
    style = _count_style(result)
    columns = [Column(_("Code")), Column(_("Product"))]
    columns += _by_period(len(result.periods), style, total=True)
    columns += [Column(_("Total"), style, True), Column(_("Ordered"), "count", True)]
    rows: list[list[Any]] = []
    for product in project.products.values():
        lots = [period.make.get(product.id, 0) for period in result.periods]
        orders = sum(order.quantity for order in project.orders if order.item == product.id)
        if any(lots) or orders:
            rows.append([product.id, product.name, *lots, sum(lots), orders])
    return without_empty(columns, rows)


def stocks_table(project: Project, result: HorizonResult) -> Table:
    columns = [Column(_("Code")), Column(_("Name")), Column(_("Kind"))]
    columns += [Column(_("At the start"), "count")]
    columns += _by_period(len(result.periods), _count_style(result))
    columns += [Column(_("Holding"), "money", total=True)]
    rows: list[list[Any]] = []
    for kind, items in ((_("Product"), project.products), (_("Part"), project.parts)):
        for item in items.values():
            levels = [round(period.held[item.id], 4) + 0 for period in result.periods]
            if project.on_hand[item.id] or any(levels):
                cost = sum(levels) * item.holding_cost
                rows.append([item.id, item.name, kind, project.on_hand[item.id], *levels, cost])
    return without_empty(columns, rows)


def _load(project: Project, result: HorizonResult) -> Table:
    columns = [
        Column(_("Period")),
        Column(_("Cycles"), _count_style(result), True),
        Column(_("Capacity"), "length", True),
        Column(_("Saw load"), "percent"),
        Column(_("One more cycle"), "money"),
        Column(words.stock_title(result), "count", True),
        Column(_("Loss"), "percent"),
        *(Column(name, "money", True) for name in [*words.costs(result), _("Total cost")]),
    ]
    rows = [
        [
            index + 1,
            period.cycles,
            period.capacity,
            period.cycles / period.capacity if period.capacity else None,
            period.cycle_worth or None,
            period.stock_used,
            1 - material_yield(project, period.patterns) if period.patterns else None,
            *words.costs(period).values(),
            period.cost,
        ]
        for index, period in enumerate(result.periods)
    ]
    return columns, rows


def _purchases(works: Sequence[WorkOrder]) -> Table:
    columns = [Column(_("Material")), Column(f"{_('Size')} (mm)"), Column(_("Unit"))]
    columns += _by_period(len(works), "length")
    columns += [Column(_("Total"), "length"), Column(_("Free in stock"), "count")]
    columns += [Column(_("Price"), "money"), Column(_("Cost"), "money", total=True)]
    taken: dict[tuple[str, str, str, int | None, float], list[float]] = {}
    for index, work in enumerate(works):
        for each in purchase_list(work):
            key = (each.what, each.size, each.unit, each.held, each.price)
            taken.setdefault(key, [0] * len(works))[index] += round(each.quantity, 1)
    rows = [
        [what, size, unit, *counts, round(sum(counts), 1), held, price, sum(counts) * price]
        for (what, size, unit, held, price), counts in taken.items()
    ]
    return without_empty(columns, rows)
