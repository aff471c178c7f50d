"""A plan's figures as the window shows them."""

from __future__ import annotations

from collections.abc import Sequence

from moveleira_gui.i18n import _, money, number, percent
from moveleira_gui.reports.captions import cycle_count, joined, saw_time, stock_count, stock_totals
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
    minutes, cycles = sum(plan.minutes for plan in plans), sum(plan.cycles for plan in plans)
    has_stacks = any(project.stack(plan.material) > 1 for plan in plans)
    saw = joined(cycle_count(cycles) if has_stacks else "", saw_time(minutes) if minutes else "")
    return "\n".join(filter(None, [stock_totals(project, plans), saw, cost]))


def figures(project: Project, plan: Plan) -> list[tuple[str, str]]:
    """Return the caption and the value of each figure of a material's plan that applies to it.

    A shop that cuts single sheets has no use for cycles or piles.
    """
    material, has_stacks = project.materials[plan.material], project.stack(plan.material) > 1
    shown = [
        (_("Bars") if material.is_bar else _("Sheets"), number(plan.stock_used), True),
        (_("Saw time"), saw_time(plan.minutes), plan.minutes),
        (_("Cycles"), number(plan.cycles), has_stacks),
        (_("Patterns"), number(plan.layouts), True),
        (_("Cost"), money(plan.cost), True),
        (_("Yield"), percent(plan.material_yield), True),
        (_("Surplus"), number(plan.surplus), plan.surplus),
        (_("Scrap"), show_amount(plan.scrap, is_bar=True), material.is_bar),
        (_("Offcuts"), number(plan.offcut_count), material.is_bar or material.offcut),
        (_("Open piles"), number(most_piles(plan.patterns)), project.saw.piles),
    ]
    return [(caption, value) for caption, value, applies in shown if applies]
