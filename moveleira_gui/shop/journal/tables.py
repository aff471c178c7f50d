"""The history as tables, the same in the window, the terminal and the workbook."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from moveleira_gui.i18n import _, date, money, number, percent
from moveleira_gui.shop.journal.history import Past, Totals, all_orders, by_month
from moveleira_gui.shop.project import Document
from moveleira_gui.shop.values import MOMENT, BadValue


class Listing(NamedTuple):
    """Each column has a title and a style: text, count, money or percent."""

    columns: list[tuple[str, str]]
    rows: list[list[Any]]

    def without_empty(self) -> Listing:
        places = range(len(self.columns))
        used = [
            k for k in places if not self.rows or any(r[k] not in (None, "") for r in self.rows)
        ]
        return Listing([self.columns[k] for k in used], [[r[k] for k in used] for r in self.rows])


def show(value: Any, style: str) -> str:
    if isinstance(value, datetime.date):
        return date(value)
    if value is None or isinstance(value, str):
        return value or ""
    return (
        money(value)
        if style == "money"
        else percent(value)
        if style == "percent"
        else number(value)
    )


def work_listing(works: Sequence[Past]) -> Listing:
    """Sheets, yield and cost are those of what has been cut."""
    columns = [(title, "text") for title in (_("Code"), _("Issued on"), _("State"))]
    columns += [(_("Cycles"), "count"), *_figure_columns(), (_("Orders"), "text")]
    rows = [
        [w.code, w.date, w.state, w.cycles, *_figures(w.months[""]), w.orders, w.what]
        for w in works
    ]
    return Listing([*columns, (_("Kind"), "text")], rows).without_empty()


def month_listing(works: Sequence[Past]) -> Listing:
    """A cycle counts in the month in which it was booked."""
    rows = [[month, *_figures(totals)] for month, totals in by_month(works).items()]
    return Listing([(_("Month"), "text"), *_figure_columns()], rows).without_empty()


def order_listing(document: Document, late: Mapping[str, bool]) -> Listing:
    texts = (_("Order number"), _("Customer"), _("Product or part"), _("Due"), _("State"))
    counts = (_("Quantity"), _("To plan"), _("Issued"), _("Cut"))
    columns = [(title, "text") for title in texts] + [(title, "count") for title in counts]
    columns += [(_("Finished on"), "text"), (_("Work orders"), "text")]
    items = [*(document.get("products") or ()), *(document.get("parts") or ())]
    names = {str(item.get("id")): item.get("name") for item in items}
    rows = []
    for row, standing, finished, codes in all_orders(document, late):
        item = str(row.get("item") or "")
        words = [str(row.get(key) or "") for key in ("reference", "customer")]
        words.append(" · ".join(map(str, dict.fromkeys(filter(None, [item, names.get(item)])))))
        shares = [standing.open, standing.issued, standing.cut]
        quantity = None if standing.open is None else standing.open + standing.issued + standing.cut
        rows.append(
            [*words, _due(row.get("due")), standing.state, quantity, *shares, finished, codes]
        )
    return Listing(columns, rows).without_empty()


def _due(stored: Any) -> Any:
    try:
        return MOMENT.read(stored)
    except BadValue:
        return None if stored is None else str(stored)


def _figure_columns() -> list[tuple[str, str]]:
    return [
        (_("Cycles cut"), "count"),
        (_("Sheets"), "count"),
        (_("Yield"), "percent"),
        (_("Bars"), "count"),
        (_("Bar yield"), "percent"),
        (_("Cost"), "money"),
    ]


def _figures(totals: Totals) -> list[Any]:
    sheets, bars = (
        [totals.stock[bar] or None, totals.material_yield(bar)] for bar in (False, True)
    )
    return [totals.cycles, *sheets, *bars, round(totals.cost, 2)]
