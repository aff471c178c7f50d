"""Plans side by side: a material's choices, ways of planning, and the rounds of AFM-P."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple

from moveleira_gui.i18n import _, money, number, percent
from moveleira_gui.reports.horizon_words import costs, stock_title
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value
from moveleira_gui.shop.bounds import show_gap
from moveleira_gui.shop.lengths import show_amount
from moveleira_gui.shop.plan.cutting import MaterialPlans, Plan
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.project.nouns import Project


def choices(project: Project, material: MaterialPlans, chosen: Plan) -> Report:
    """List a material's plans from the cheapest, with a star on the chosen one."""
    is_bar = project.materials[material.material].is_bar
    counted = [_("Bars") if is_bar else _("Sheets"), _("Cycles"), _("Patterns"), _("Surplus")]
    columns = [
        ReportColumn(_("Plan")),
        *(ReportColumn(title, "count") for title in [*counted, _("Offcuts")]),
    ]
    columns += [ReportColumn(_("Scrap"), "number"), ReportColumn(_("Cost"), "money")]
    columns += [ReportColumn(_("Yield"), "percent"), ReportColumn(_("Above the bound"), "percent")]
    columns.append(ReportColumn(_("Saw time"), "duration"))
    rows: list[list[Value]] = []
    for rank, plan in enumerate(material.plans, 1):
        name, gap = f"{rank} *" if plan is chosen else str(rank), material.gap(plan)
        counts = (plan.stock_used, plan.cycles, plan.layouts, plan.surplus, plan.offcut_count)
        scrap = show_amount(plan.scrap, is_bar=is_bar)
        above = "-" if gap is None else Shown(show_gap(gap) if gap else _("least cost"), gap)
        figures = (plan.cost, plan.material_yield, above, plan.minutes or None)
        rows.append([name, *counts, scrap, *figures])
    return Report(material.material, columns, rows).without_empty()


def ways(project: Project, outcomes: Mapping[str, Sequence[Plan] | str], current: str) -> Report:
    """List each named way of planning with its plans' totals, or with why it gave no plan."""
    columns = [
        ReportColumn(""),
        ReportColumn(_("Sheets"), "count"),
        ReportColumn(_("Bars"), "count"),
    ]
    columns += [ReportColumn(_("Saw time"), "duration"), ReportColumn(_("Cycles"), "count")]
    columns += [ReportColumn(_("Patterns"), "count"), ReportColumn(_("Scrap"), "number")]
    columns += [ReportColumn(_("Offcuts"), "count"), ReportColumn(_("Cost"), "money")]
    columns += [ReportColumn(_("Above the cheapest"), "money"), ReportColumn("")]
    found = [plans for plans in outcomes.values() if not isinstance(plans, str)]
    least = min((sum(plan.cost for plan in plans) for plans in found), default=0)
    rows: list[list[Value]] = []
    for name, plans in outcomes.items():
        if isinstance(plans, str):
            rows.append([name, *[None] * (len(columns) - 2), plans.replace("\n", " ")])
        else:
            rows.append([name, *_totals(project, plans, least), None])
    marked = [place for place, name in enumerate(outcomes) if name == current]
    return Report("", columns if rows else [], rows, marked).without_empty()


def _totals(project: Project, plans: Sequence[Plan], least: float) -> list[Value]:
    bars = sum(plan.stock_used for plan in plans if project.materials[plan.material].is_bar)
    sheets = sum(plan.stock_used for plan in plans) - bars
    scrap, cost = sum(plan.scrap for plan in plans), sum(plan.cost for plan in plans)
    keeps_offcuts = any(project.materials[plan.material].offcut for plan in plans)
    extra = f"+{money(cost - least)}" + (f" ({percent(cost / least - 1)})" if least else "")
    return [
        sheets or None,
        bars or None,
        sum(plan.minutes for plan in plans) or None,
        sum(plan.cycles for plan in plans),
        sum(plan.layouts for plan in plans),
        Shown(show_amount(scrap, is_bar=True), scrap) if bars and not sheets else None,
        sum(plan.offcut_count for plan in plans) if keeps_offcuts else None,
        cost,
        Shown(extra if cost - least > 0.005 else "–", cost - least),
    ]


def together_or_separately(together: HorizonResult, separate: HorizonResult) -> Report:
    """Compare planning lots and cutting together with planning them one after the other."""
    amounts = [costs(plan) | {_("Total cost"): plan.cost} for plan in (together, separate)]
    figures = [(name, money, amounts[0][name], amounts[1][name]) for name in amounts[0]]
    figures += [
        (stock_title(together), number, together.stock_used, separate.stock_used),
        (_("Cycles"), number, together.cycles, separate.cycles),
    ]
    rows = [[name, show(a), show(b), show(round(b - a, 2) + 0)] for name, show, a, b in figures]
    columns = [
        ReportColumn(title, "number") for title in (_("Together"), _("Separately"), _("Saving"))
    ]
    return Report(_("Together or separately"), [ReportColumn(""), *columns], rows)


def rounds(materials: Sequence[MaterialPlans]) -> Report:
    """List the rounds of AFM-P, the method that saves saw cycles, as in Table 2 of its paper."""
    titles = ["β", _("Round"), _("Sheets"), _("Cycles"), _("Patterns")]
    titles += [_("Constraints added"), _("Columns added"), _("Seconds")]
    columns = [ReportColumn(_("Material")), *(ReportColumn(title, "number") for title in titles)]
    rows = [[plans.material, *astuple(each)] for plans in materials for each in plans.rounds]
    return Report(_("Rounds of AFM-P"), columns, rows)
