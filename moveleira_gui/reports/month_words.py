"""A month's plan in a manager's words, the same in the window, the terminal and the workbook."""

from __future__ import annotations

from collections import Counter

from moveleira_gui import i18n
from moveleira_gui.i18n import _, money, ngettext, number
from moveleira_gui.reports import horizon_words, schedule_words
from moveleira_gui.reports.captions import show_moment
from moveleira_gui.reports.schedule_words import order_item, order_name, show_lateness
from moveleira_gui.shop.plan.month import MonthPlan, Promise
from moveleira_gui.shop.project.nouns import Project

_MOST_NAMED = 5


def hours(minutes: float) -> str:
    return f"{number(minutes / 60, 1)} h"


def figures(plan: MonthPlan) -> list[tuple[str, str]]:
    """Return a month's headline figures as (caption, value) pairs."""
    return [
        schedule_words.late_figure(plan.timetable),
        (_("Total cost"), money(plan.cost)),
        *((name, money(cost)) for name, cost in horizon_words.costs(plan).items() if cost),
        (horizon_words.stock_title(plan), number(plan.stock_used)),
        *([(_("Saw time"), hours(plan.minutes))] if plan.minutes else []),
        (_("Cycles"), number(plan.cycles)),
        (_("Set-ups"), number(len(plan.patterns))),
    ]


def verdict(project: Project, plan: MonthPlan) -> str:
    """Say which orders will be late, and what would bring them in on time."""
    late = plan.timetable.most_late_first[: len(plan.late_orders)]
    elsewhere = schedule_words.late_elsewhere(project)
    if not late:
        words = (
            _("The orders planned here are on time.") if elsewhere else _("Every order is on time.")
        )
        return f"{words} {elsewhere}".strip()
    clock, completions = plan.calendar.clock, plan.timetable.completions
    named = [
        f"{order_name(project, k, short=True)}, {order_item(project, k)} "
        f"({show_lateness(project, clock, k, completions[k])})"
        for k in late[:_MOST_NAMED]
    ]
    words = ngettext(
        "{count} order is late: {orders}.", "{count} orders are late: {orders}.", len(late)
    )
    if len(late) > len(named):
        named.append("…")
    words = words.format(count=number(len(late)), orders="; ".join(named))
    return " ".join(filter(None, [words, *_remedies(plan), elsewhere]))


def _remedies(plan: MonthPlan) -> list[str]:
    clock, completions = plan.calendar.clock, plan.timetable.completions
    past = sum(completions[order].due <= 0 for order in plan.late_orders)
    words = ngettext(
        "{count} is due before the saw is free, so no overtime saves it.",
        "{count} are due before the saw is free, so no overtime saves them.",
        past,
    )
    lines = [words.format(count=number(past))] if past else []
    minutes, cycles = Counter[str](), sum(step.cycles for step in plan.overtime)
    for step in (step for step in plan.overtime if step.minutes):
        minutes[i18n.date(clock.end_of(step.before).date())] += int(step.minutes)
    steps = [_("{time} by {day}").format(time=_overtime(n), day=day) for day, n in minutes.items()]
    if cycles:
        words = ngettext("{count} cycle above the cap", "{count} cycles above the cap", cycles)
        steps.append(words.format(count=number(cycles)))
    if steps:
        words = _("About this much overtime would bring them in on time: {overtime}.")
        return [words.format(overtime="; ".join(steps)), *lines]
    if any(completions[k].due > 0 and not plan.deadlines.firmness[k] for k in plan.late_orders):
        words = _(
            "The saw has the time for them, but their penalty for being late costs less than "
            "being on time. To put an order's date first, clear its “Cost of a minute late”."
        )
        return [words, *lines]
    return lines


def _overtime(minutes: int) -> str:
    return " ".join(
        f"{n} {unit}" for n, unit in zip(divmod(minutes, 60), ("h", "min"), strict=True) if n
    )


def remarks(project: Project, plan: MonthPlan) -> list[str]:
    """Return sentences on what the plan assumed and on what is proven about its cost."""
    lines = [*schedule_words.assumptions(project, plan.deadlines), *plan.notes]
    if plan.kept is not None:
        words = _(
            "This plan started from the previous one, and {kept} of its {all} set-ups come "
            "from there."
        )
        lines.append(words.format(kept=number(plan.kept), all=number(len(plan.patterns))))
    if count := sum(offcut.stock.quantity or 0 for offcut in plan.offcuts.values()):
        words = ngettext(
            "It cuts {count} offcut that an earlier period leaves.",
            "It cuts {count} offcuts that earlier periods leave.",
            count,
        )
        lines.append(words.format(count=number(count)))
    return list(filter(None, [*lines, horizon_words.bound_sentence(plan)]))


def promised(promise: Promise) -> str:
    """Say when a new order can be ready, and what it adds to the plan's cost."""
    words = _(
        "{order} can be ready by {day}, and no other order is delayed. It adds {money} to the cost."
    )
    return words.format(
        order=order_item(promise.project, -1),
        day=show_moment(
            schedule_words.due_moment(promise.project, promise.plan.calendar.clock, -1)
        ),
        money=money(promise.extra_cost),
    )
