"""The saw's load and the costs, period by period and day by day."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from moveleira_gui.i18n import _, date
from moveleira_gui.reports.horizon_words import costs, period_name, stock_title
from moveleira_gui.reports.report import Report, ReportColumn, Value, summed
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import Span, completed_lots, period_spans, set_ups
from moveleira_gui.shop.plan.work_order import show_day
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import material_yield


def count_style(result: HorizonResult) -> str:
    """Return the style for products and cycles, of which a study has fractions."""
    return "number" if result.relaxed else "count"


def saw_load(project: Project, result: HorizonResult) -> Report:
    """List a horizon's periods, and mark those in which one more cycle would save money."""
    columns = [ReportColumn(_("Period"), "plain")]
    columns += summed(count_style(result), _("Products made"), _("Cycles"))
    columns += [*summed("plain", _("Capacity")), ReportColumn(_("Saw load"), "percent")]
    columns += [ReportColumn(_("One more cycle"), "money"), *summed("count", stock_title(result))]
    columns += [
        ReportColumn(_("Loss"), "percent"),
        *summed("money", *costs(result), _("Total cost")),
    ]
    rows: list[list[Value]] = []
    for number, period in enumerate(result.periods, 1):
        load = period.cycles / period.capacity if period.capacity else None
        loss = 1 - material_yield(project, period.patterns) if period.patterns else None
        saw = [period.cycles, period.capacity, load, period.cycle_worth or None]
        amounts = [*costs(period).values(), period.cost]
        rows.append([number, sum(period.make.values()), *saw, period.stock_used, loss, *amounts])
    tight = [index for index, period in enumerate(result.periods) if period.cycle_worth]
    return Report(_("Saw load"), columns, rows, tight)


def days(plan: MonthPlan, spans: Iterable[Span]) -> Report:
    """List these periods and days of a month, with their hours and counts."""
    columns = [
        ReportColumn(_("Period and days")),
        ReportColumn(_("Day"), "date"),
        ReportColumn(_("Period"), "count"),
    ]
    columns += summed("hours", _("Saw hours"), _("Hours available"))
    columns += summed("count", stock_title(plan), _("Cycles"), _("Set-ups"), _("Lots"))
    columns.append(ReportColumn(_("Cost"), "money"))
    rows: list[list[Value]] = []
    for span in spans:
        if span.is_day:
            name, cost = f"      {show_day(span.first_day)}", None
        else:
            name, cost = f"{span.period + 1}:  {span.name}", plan.periods[span.period].cost
        hours = [span.minutes / 60, (span.end - span.start) / 60]
        counts = [span.sheets, len(span.cycles), set_ups(span), len(completed_lots(span))]
        rows.append([name, span.first_day, span.period + 1, *hours, *counts, cost])
    return Report(_("Days"), columns, rows)


def month_costs(plan: MonthPlan) -> Report:
    columns = [ReportColumn(_("Period"), "count"), ReportColumn(_("Days"))]
    columns += summed("money", *costs(plan), _("Total cost"))
    rows: list[list[Value]] = [
        [span.period + 1, span.name, *costs(period).values(), period.cost]
        for span, period in zip(period_spans(plan), plan.periods, strict=True)
    ]
    return Report(_("Costs"), columns, rows)


def by_date(report: Report, plan: MonthPlan) -> Report:
    """Return a report with each period's first day where its number stands in a title."""
    dates = {period_name(span.period): date(span.first_day) for span in period_spans(plan)}
    columns = [each._replace(title=dates.get(each.title, each.title)) for each in report.columns]
    return replace(report, columns=columns)
