"""A plan's figures as the window shows them."""

from __future__ import annotations

from collections.abc import Sequence

from moveleira_gui.i18n import _, money, number, percent
from moveleira_gui.reports.captions import cycle_count, saw_time, stock_count, stock_totals
from moveleira_gui.shop.lengths import show_amount
from moveleira_gui.shop.plan.cutting import Plan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.piles import most_piles


def summary(project: Project, plan: Plan) -> str:
    stock = stock_count(plan.stock_used, project.materials[plan.material].is_bar)
    time = saw_time(plan.minutes) if project.saw.is_timed else cycle_count(plan.cycles)
    return f"{stock} · {time} · {percent(plan.material_yield, 0)}"


def totals(project: Project, plans: Sequence[Plan]) -> str:
    cost = _("Stock cost {amount}").format(amount=money(sum(plan.cost for plan in plans)))
    cycles = cycle_count(sum(plan.cycles for plan in plans))
    if minutes := sum(plan.minutes for plan in plans):
        cycles += f" · {saw_time(minutes)}"
    return "\n".join([stock_totals(project, plans), cycles, cost])


def figures(project: Project, plan: Plan) -> list[tuple[str, str]]:
    """Return the caption and the formatted value of each headline figure of a material's plan."""
    material = project.materials[plan.material]
    shown = [
        (_("Bars") if material.is_bar else _("Sheets"), number(plan.stock_used)),
        *([(_("Saw time"), saw_time(plan.minutes))] if plan.minutes else []),
        (_("Cycles"), number(plan.cycles)),
        (_("Patterns"), number(plan.layouts)),
        (_("Cost"), money(plan.cost)),
        (_("Yield"), percent(plan.material_yield)),
        (_("Surplus"), number(plan.surplus)),
    ]
    if material.is_bar:
        shown.append((_("Scrap"), show_amount(plan.scrap, is_bar=True)))
    if material.is_bar or material.offcut:
        shown.append((_("Offcuts"), number(plan.offcut_count)))
    return [*shown, (_("Open piles"), number(most_piles(plan.patterns)))]
