"""Whether a draft still answers the project. It goes stale only by what it depends on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter
from typing import Any, Literal

from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.pins import honours
from moveleira_gui.shop.plan.work_order import WorkKind
from moveleira_gui.shop.project.demand import order_needs, part_demand
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import GRACE
from moveleira_gui.shop.project.supply import is_overdue, supplies
from moveleira_gui.shop.sheet.pattern import Pattern, stock_taken

_SHEET = attrgetter("length", "width", "defects", "offcut")
Planned = WorkKind | Literal["month"]


def is_stale(
    kind: Planned, patterns: Iterable[Pattern], then: Project, now: Project, plan: object = None
) -> bool:
    """Return whether a plan that was made for the project `then` must be made again for `now`.

    `now` holds the orders that the plan would be made for today. `plan` is the result itself: a
    month's has the times that tell whether a change of deliveries or lead times matters.
    """
    patterns = list(patterns)
    if kind in ("cut", "month") and not honours(now, patterns):
        return True
    if _inputs(kind, then) != _inputs(kind, now):
        return True
    if isinstance(plan, MonthPlan):
        return _is_gone(patterns, then, now) or _supply_matters(plan, then, now)
    return lacks_stock(patterns, then, now)


def refreshed(kind: Planned, then: Project, now: Project) -> Project:
    """Return the project in which to show a plan that is not stale: today's names and counts.

    A sequence or a month's plan keeps the times of its backlog, and so the moment of its start.
    """
    if kind not in ("sequence", "month"):
        return now
    earlier = replace(now, backlog=replace(then.backlog, owed=now.backlog.owed))
    # A delivery that has become overdue since then would count again at that earlier moment.
    kept = (d for d in now.deliveries if is_overdue(earlier, d) or not is_overdue(now, d))
    return replace(earlier, deliveries=tuple(kept))


def _supply_matters(plan: MonthPlan, then: Project, now: Project) -> bool:
    """Return whether a cycle's sheets now come too late, or those of a late order come sooner.

    Sheets that the plan meant to buy may come in any way, but no others may need buying.
    """
    now = refreshed("month", then, now)
    held, holds = supplies(then), supplies(now)
    could, can = (supplies(project, may_buy=plan.may_buy) for project in (then, now))
    blamed = {cause.stock for cause in plan.causes.values() if cause.kind == "stock"}
    taken: Counter[str] = Counter()
    for pattern, _cycle, start in plan.timetable.loaded:
        if (code := pattern.stock) not in then.stock:
            continue  # an offcut that the plan itself leaves
        taken[code] += pattern.count
        if holds[code].by(start) < min(taken[code], held[code].by(start)):
            return True
        before, after = (each[code].bringing(taken[code]).minute for each in (could, can))
        if after > max(start, before) + GRACE or (code in blamed and after < before - GRACE):
            return True
    return False


def cuts_alike(then: Project, now: Project) -> bool:
    """Return whether the saw still has the settings that a plan was drawn for."""
    rules = (
        "height",
        "kerf",
        "edges",
        "offcut_trim",
        "one_at_a_time",
        "patterns",
        "first_cut",
        "piles",
    )
    return all(getattr(then.saw, rule) == getattr(now.saw, rule) for rule in rules)


def lacks_stock(patterns: Iterable[Pattern], then: Project, now: Project) -> bool:
    """Return whether less stock is free now than the plan takes, beyond what it meant to buy."""
    patterns = list(patterns)
    if _is_gone(patterns, then, now):
        return True
    for code, taken in stock_taken(patterns).items():
        if before := then.stock.get(code):  # otherwise it is an offcut that the plan itself leaves
            had = taken if before.quantity is None else min(taken, before.quantity)
            if (free := now.stock[code].quantity) is not None and free < had:
                return True
    return False


def _is_gone(patterns: Iterable[Pattern], then: Project, now: Project) -> bool:
    """Return whether a stock that the plan cuts has left the project, or has changed."""
    for code in stock_taken(patterns).keys() & then.stock.keys():
        before, after = then.stock[code], now.stock.get(code)
        if not after or _SHEET(after) != _SHEET(before):
            return True
    return False


def _inputs(kind: Planned, project: Project) -> list[Any]:
    """Return all that a plan of this kind depends on, for comparing two projects.

    Names, offcuts and the supply are left out, and the saw's prices count only for a month's plan.
    """
    has_lots, has_dates = kind in ("period", "month"), kind in ("sequence", "month")
    wanted = project.parts if has_lots else part_demand(project)
    parts = [project.parts[part] for part in wanted]
    materials = {part.material for part in parts}
    saw = replace(project.saw, cycle_cost=0, hour_cost=0, use_stock=False)
    saw = replace(saw, band_overhang=0, inches=False)
    inputs: list[Any] = [
        (project.saw.cycle_cost, project.saw.hour_cost) if kind == "month" else (),
        saw if has_dates or saw.is_timed else replace(saw, cycle_minutes=0),
        {
            part.id: (part.material, part.length, part.width, part.rotate, part.extra)
            for part in parts
        },
        [[(m, project.parts[m].squared) for m in part.members] for part in parts if part.members],
        {code: project.materials[code] for code in materials},
        {
            code: replace(stock, quantity=None, lead_days=0, pack=1, supplier="")
            for code, stock in project.stock.items()
            if stock.material in materials and not stock.offcut
        },
    ]
    if has_lots:
        items = [*project.products.values(), *project.parts.values()]
        inputs += [
            [(o.line, o.item, o.quantity, o.period, o.covered) for o in project.orders],
            {i.id: (i.initial_stock, i.holding_cost, i.safety_stock) for i in items},
            {product.id: (product.parts, product.cost) for product in project.products.values()},
            project.horizon,
        ]
    else:
        inputs += [[order.line for order in project.orders], order_needs(project)]
    if has_dates:
        inputs += [
            [(project.due_at_the_saw(o), o.cut_on, o.priority, o.penalty) for o in project.orders],
            {part.id: part.minutes for part in parts},
            project.calendar,
            project.backlog.issued,
        ]
    return inputs
