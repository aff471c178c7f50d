"""Another optimiser's plan, from a PTX file, beside ours. It is never cut or printed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from moveleira_gui.i18n import _, money, number
from moveleira_gui.shop.plan.cutting import Plan
from moveleira_gui.shop.project.nouns import Document, Project

RECORD = "other_plan"


def compared(document: Document, project: Project, plan: Plan, demand: Mapping[str, int]) -> str:
    """Return a sentence that compares the other optimiser's plan with ours, at today's prices.

    It is empty unless both plans are for the same pieces of this material.
    """
    try:
        other, materials = document[RECORD], project.materials_in(plan.material)
        own = [p for p in other["patterns"] if project.stock[p["stock"]].material in materials]
        ordered = {
            part: count
            for part, count in other["ordered"].items()
            if count and project.parts[part].material in materials
        }
        cost = sum(p["count"] * project.stock[p["stock"]].cost for p in own)
        cycles, name = sum(int(p["cycles"]) for p in own), str(other["name"])
        made = sum((Counter(p["parts"]) for p in own), Counter[str]())
        lacking = (Counter(ordered) - made).total()
    except (AttributeError, KeyError, TypeError, ValueError):  # none, or its codes have changed
        return ""
    if not own or ordered != +Counter(demand):
        return ""
    text = _("{name}: cost {cost}, cycles {cycles}. Here: cost {own_cost}, cycles {own_cycles}.")
    text = text.format(
        name=name,
        cost=money(cost),
        cycles=number(cycles),
        own_cost=money(plan.cost),
        own_cycles=number(plan.cycles),
    )
    short = _("Pieces that its plan lacks: {count}.").format(count=number(lacking))
    return f"{text} {short}" if lacking else text
