"""The workbooks of the plans that run over time: a month, a horizon and a sequence."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from moveleira_gui.files.workbooks.book import Book
from moveleira_gui.files.workbooks.patterns import add_patterns
from moveleira_gui.files.workbooks.purchases import add_purchases
from moveleira_gui.i18n import _, money
from moveleira_gui.reports import (
    dates,
    horizon_words,
    line_notes,
    month_words,
    periods,
    purchases,
    schedule_words,
    sequence,
)
from moveleira_gui.reports.captions import captioned, joined
from moveleira_gui.reports.cut_list import by_day, cut_list
from moveleira_gui.reports.lots import lots, stocks
from moveleira_gui.shop.plan.dates import LineDates, by_load, by_order, planned_lines
from moveleira_gui.shop.plan.horizon import HorizonResult, period_work
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import day_spans, period_spans, work_order_for
from moveleira_gui.shop.plan.schedule import ScheduleResult, Timetable
from moveleira_gui.shop.plan.work_order import WorkOrder, describe, heading
from moveleira_gui.shop.project.nouns import Project


def write_month(path: Path, project: Project, plan: MonthPlan, lines: Sequence[LineDates]) -> None:
    """Write a month's workbook: its days, orders, costs, lots, stocks, purchases and cut lists.

    `lines` are those of the whole order book, with their dates.
    """
    book = Book(project.name or _("Month plan"))
    figures = joined(*captioned(month_words.figures(plan, lines)))
    days = periods.days(plan, [day for period in period_spans(plan) for day in day_spans(period)])
    book.add(
        days.without(_("Period and days"), _("Cost")),
        heading=[joined(_("Month plan"), project.name), figures],
        notes=month_words.remarks(project, plan),
    )
    orders = dates.of_lines(project, plan.timetable, lines, line_notes.by_row(project, plan, lines))
    topics = [topic.summary for topic in line_notes.other_topics(project, plan, lines)]
    book.add(orders.without_empty(), notes=[month_words.verdict(project, plan, lines), *topics])
    if any(line.order.reference for line in lines):
        book.add(dates.of_orders(project, by_order(lines)).without_empty())
    if loads := by_load(lines):
        book.add(dates.of_loads(project, loads).without_empty())
    book.add(periods.month_costs(plan))
    book.add(lots(project, plan).without_empty(), heading=[_("What to make in each period")])
    held = _("What is held at the end of each period")
    book.add(stocks(project, plan).without_empty(), heading=[held])
    add_purchases(book, project, plan)
    for period in period_spans(plan):
        if works := [work_order_for(project, day) for day in day_spans(period) if day.cycles]:
            book.add(by_day(works, _("Cut list, period {number}").format(number=period.period + 1)))
    book.save(path)


def write_horizon(path: Path, project: Project, result: HorizonResult) -> None:
    """Write a horizon's workbook: each period's lots, stocks, saw load, purchases and cut list."""
    book = Book(project.name or _("Horizon"))
    # A study's periods are listed without destinations, since its products may be fractions.
    works = [period_work(project, result, index) for index in range(len(result.periods))]
    warning = [horizon_words.study_warning()] if result.relaxed else []
    total = f"{_('Total cost')}: {money(result.cost)}. {horizon_words.bound_sentence(result)}"
    load = periods.saw_load(project, result).without(_("Products made"))
    for report, *lines in (
        (lots(project, result).without_empty(), _("What to make in each period"), total),
        (stocks(project, result).without_empty(), _("What is held at the end of each period")),
        (load, _("Cycles and costs"), horizon_words.worth_meaning()),
        (purchases.by_period(works), _("Sheets, bars and bands taken in each period")),
    ):
        book.add(report, heading=[*lines, *warning])
    name = _("Study, period {number}") if result.relaxed else _("Cut list, period {number}")
    for period, work in enumerate(works, 1):
        if work.plans:
            book.add(cut_list(work, name.format(number=period)))
    book.save(path)


def write_schedule(
    path: Path, work: WorkOrder, result: ScheduleResult, timetable: Timetable
) -> None:
    """Write a sequence's workbook: its cycles, its orders' dates, its drawings and its cut list.

    `timetable` is the result's answer or its cheapest plan, and `work` is made from it.
    """
    project, clock, code = work.project, result.deadlines.clock, heading(work)
    book = Book(joined(code, work.title))
    title = joined(describe(work.kind), work.title, code)
    figures = joined(*captioned(schedule_words.figures(project, timetable)))
    book.add(sequence.cycles(work, timetable, clock), heading=[title, figures])
    notes = []
    if timetable is result.timetable:
        notes = [schedule_words.trade(project, result), *schedule_words.remarks(project, result)]
    orders = dates.of_lines(project, timetable, planned_lines(project, timetable), {})
    book.add(orders.without_empty(), notes=list(filter(None, notes)))
    add_patterns(book, work)
    book.add(cut_list(work))
    book.save(path)
