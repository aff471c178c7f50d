"""All that was issued and cut: by work order, by month and by order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from moveleira_gui.i18n import _, number
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value, summed
from moveleira_gui.shop.plan.work_order import show_day
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import MOMENT, BadValue
from moveleira_gui.shop.work.days import DayHours
from moveleira_gui.shop.work.history import Past, Totals, all_orders, by_month


def work_orders(works: Sequence[Past], most_orders: int | None = None) -> Report:
    """List the work orders, with what each has cut. Those that are at the saw are marked."""

    def orders_of(past: Past) -> Value:
        names = past.orders.split("; ")
        if most_orders is None or len(names) <= most_orders:
            return past.orders
        more = _("and {count} more").format(count=number(len(names) - most_orders + 1))
        return Shown("; ".join([*names[: most_orders - 1], more]), past.orders)

    columns = [
        ReportColumn(_("Code")),
        ReportColumn(_("Issued on"), "date"),
        ReportColumn(_("State")),
    ]
    columns += [*summed("count", _("Cycles")), *_figure_columns()]
    columns += [ReportColumn(_("Orders")), ReportColumn(_("Kind"))]
    rows = [
        [w.code, w.date, w.state, w.cycles, *_figures(w.months[""]), orders_of(w), w.what]
        for w in works
    ]
    out = [k for k, past in enumerate(works) if past.entry and past.entry.state == "issued"]
    return Report(_("Work orders"), columns, rows, out).without_empty()


def months(works: Sequence[Past]) -> Report:
    """List what was cut in each month. A cycle counts in the month in which it was booked."""
    rows = [[month, *_figures(totals)] for month, totals in by_month(works).items()]
    return Report(
        _("By month"), [ReportColumn(_("Month")), *_figure_columns()], rows
    ).without_empty()


def orders(document: Document, late: Mapping[str, bool]) -> Report:
    """List every order, open or closed, with how much of it is to plan, issued and cut."""
    columns = [
        ReportColumn(_("Order number")),
        ReportColumn(_("Customer")),
        ReportColumn(_("Product or part")),
    ]
    columns += [ReportColumn(_("Due"), "date"), ReportColumn(_("State"))]
    columns += summed("count", _("Quantity"), _("To plan"), _("Issued"), _("Cut"))
    columns += [ReportColumn(_("Finished on"), "date"), ReportColumn(_("Work orders"))]
    items = [*(document.get("products") or ()), *(document.get("parts") or ())]
    names = {str(item.get("id")): item.get("name") for item in items}
    rows: list[list[Value]] = []
    for row, progress, finished, codes in all_orders(document, late):
        item = str(row.get("item") or "")
        words = [str(row.get(key) or "") for key in ("reference", "customer")]
        words.append(" · ".join(map(str, dict.fromkeys(filter(None, [item, names.get(item)])))))
        shares: list[Value] = [progress.open, progress.issued, progress.cut]
        if progress.open and progress.is_begun:
            shares[0] = Shown(
                _("the rest of {count}").format(count=number(progress.open)), progress.open
            )
        quantity = None if progress.open is None else progress.open + progress.issued + progress.cut
        rows.append(
            [*words, _due(row.get("due")), progress.state, quantity, *shares, finished, codes]
        )
    return Report(_("Orders"), columns, rows).without_empty()


def hours(days: Sequence[DayHours]) -> Report:
    """Set each day's planned hours against those that were cut, the latest first."""
    columns = [ReportColumn(_("Day"))]
    columns += summed("hours", _("Hours available"), _("Hours planned"), _("Hours cut"))
    columns += [ReportColumn(_("Cut of the planned"), "progress")]
    columns += summed("hours", _("Clocked at the saw"), _("Planned for those cycles"))
    rows: list[list[Value]] = []
    for day, planned, cut, available, clocked, expected in reversed(days):
        share, timed = cut / planned if planned else None, [clocked / 60, expected / 60]
        figures = [available / 60, planned / 60, cut / 60, share, *(n or None for n in timed)]
        rows.append([Shown(show_day(day), day), *figures])
    return Report(_("Hours"), columns, rows).without_empty()


def _due(stored: object) -> Value:
    try:
        return MOMENT.read(stored)
    except BadValue:
        return None if stored is None else str(stored)


def _figure_columns() -> list[ReportColumn]:
    columns = [*summed("count", _("Cycles cut"), _("Sheets")), ReportColumn(_("Yield"), "percent")]
    columns += [*summed("count", _("Bars")), ReportColumn(_("Bar yield"), "percent")]
    return columns + summed("money", _("Cost"))


def _figures(totals: Totals) -> list[Value]:
    sheets, bars = (
        [totals.stock[bar] or None, totals.material_yield(bar)] for bar in (False, True)
    )
    return [totals.cycles, *sheets, *bars, round(totals.cost, 2)]
