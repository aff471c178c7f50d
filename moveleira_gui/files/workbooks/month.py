"""The month's workbook: days, orders, costs, lots, stocks, purchases, and the cut lists."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from moveleira_gui.files.workbooks.book import Book, Column, without_empty
from moveleira_gui.files.workbooks.cut_list import add_cut_list
from moveleira_gui.files.workbooks.horizon import Table, lots_table, stocks_table
from moveleira_gui.files.workbooks.schedule import orders_table
from moveleira_gui.i18n import _
from moveleira_gui.shop import horizon_words, month_words
from moveleira_gui.shop.month import MonthPlan
from moveleira_gui.shop.month_purchases import dated_purchases
from moveleira_gui.shop.month_work import day_spans, period_spans, set_ups, work_orders
from moveleira_gui.shop.project import Project


def write_month(path: Path, project: Project, plan: MonthPlan) -> None:
    book = Book(project.name or _("Month plan"))
    figures = " · ".join(f"{caption}: {value}" for caption, value in month_words.figures(plan))
    heading = [" · ".join(filter(None, [_("Month plan"), project.name])), figures]
    book.table(_("Days"), *_days(plan), heading=heading, notes=month_words.remarks(project, plan))
    orders = orders_table(project, plan.timetable, plan.calendar.clock)
    book.table(_("Orders"), *orders, notes=[month_words.verdict(project, plan)])
    book.table(_("Costs"), *_costs(plan))
    book.table(_("Lots"), *lots_table(project, plan), heading=[_("What to make in each period")])
    stocks = stocks_table(replace(project, orders=()), plan)
    book.table(_("Stocks"), *stocks, heading=[_("What is held at the end of each period")])
    book.table(_("To buy"), *_purchases(project, plan))
    for work in (work for work in work_orders(project, plan) if work.plans):
        add_cut_list(book, work, _("Cut list, period {number}").format(number=work.period))
    book.save(path)


def _days(plan: MonthPlan) -> Table:
    columns = [Column(_("Day")), Column(_("Period"), "count")]
    columns += [Column(title, "number", True) for title in (_("Saw hours"), _("Hours available"))]
    titles = (horizon_words.stock_title(plan), _("Cycles"), _("Set-ups"))
    columns += [Column(title, "count", True) for title in titles]
    return columns, [
        [
            *(day.first_day, day.period + 1),
            *(day.minutes / 60, (day.end - day.start) / 60),
            *(day.sheets, len(day.cycles), set_ups(day)),
        ]
        for period in period_spans(plan)
        for day in day_spans(period)
    ]


def _costs(plan: MonthPlan) -> Table:
    columns = [Column(_("Period"), "count"), Column(_("Days"))]
    columns += [
        Column(name, "money", True) for name in [*horizon_words.costs(plan), _("Total cost")]
    ]
    return columns, [
        [span.period + 1, span.name, *horizon_words.costs(period).values(), period.cost]
        for span, period in zip(period_spans(plan), plan.periods, strict=True)
    ]


def _purchases(project: Project, plan: MonthPlan) -> Table:
    columns = [Column(title) for title in (_("Needed by"), _("Material"), f"{_('Size')} (mm)")]
    columns += [
        Column(_("Quantity"), "length"),
        Column(_("Unit")),
        Column(_("Cost"), "money", True),
    ]
    return without_empty(columns, dated_purchases(project, plan))
