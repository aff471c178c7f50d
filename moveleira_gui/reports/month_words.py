"""A month's plan in a manager's words, the same in the window, the terminal and the workbook."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from moveleira_gui.i18n import _, money, ngettext, number, percent
from moveleira_gui.reports import horizon_words, schedule_words
from moveleira_gui.reports.captions import mixing_would_save, show_moment
from moveleira_gui.reports.schedule_words import line_name, order_item, order_name, show_lateness
from moveleira_gui.shop.plan.dates import (
    GroupDates,
    LineDates,
    as_moment,
    book_lines,
    by_load,
    by_order,
    day_of,
    planned_lines,
    worst_first,
)
from moveleira_gui.shop.plan.month import LotMove, MonthPlan, Promise
from moveleira_gui.shop.plan.work_order import show_day
from moveleira_gui.shop.project.nouns import Project

_MOST_NAMED = 5


def hours(minutes: float) -> str:
    return f"{number(minutes / 60, 1)} h"


def figures(plan: MonthPlan, lines: Sequence[LineDates]) -> list[tuple[str, str]]:
    """Return a month's headline figures as (caption, value) pairs."""
    orders = by_order(lines)
    return [
        schedule_words.late_figure(len(_late(orders)), len(orders)),
        (_("Total cost"), money(plan.cost)),
        *((name, money(cost)) for name, cost in horizon_words.costs(plan).items() if cost),
        (horizon_words.stock_title(plan), number(plan.stock_used)),
        *([(_("Saw time"), hours(plan.minutes))] if plan.minutes else []),
        (_("Cycles"), number(plan.cycles)),
        (_("Set-ups"), number(sum(not pattern.joins for pattern in plan.patterns))),
    ]


def verdict(project: Project, plan: MonthPlan, lines: Sequence[LineDates] | None = None) -> str:
    """Say which orders will be late, and what would bring them in on time.

    `lines` are those of the whole order book. Without them, the issued lines do not count.
    """
    lines = book_lines(project, plan.timetable) if lines is None else lines
    late = _late(by_order(lines))
    if late:
        named = [f"{_name(project, o)} ({show_lateness(o.dates, project.clock)})" for o in late]
        words = ngettext(
            "{count} order is late: {orders}.", "{count} orders are late: {orders}.", len(late)
        )
        words = words.format(count=number(len(late)), orders=_listed(named))
    elif project.on_hold:
        words = _("The orders planned here are on time.")
    else:
        words = _("Every order is on time.")
    more = [_remedy(project, plan, late), _penalty_advice(plan), _held_up_loads(lines)]
    return " ".join(filter(None, [words, *more, mixing_would_save(plan.by_mixing)]))


def _late(orders: Sequence[GroupDates]) -> list[GroupDates]:
    late = (order for order in orders if order.dates.lateness)
    return sorted(late, key=lambda order: worst_first(order.dates))


def _name(project: Project, group: GroupDates) -> str:
    """Name an order by its number. One that has none is a single line, and is named as that."""
    order = group.lines[0].order
    return order_name(order) if order.reference else line_name(project, order)


def _listed(names: Sequence[str]) -> str:
    if len(names) <= _MOST_NAMED + 1:
        return "; ".join(names)
    more = _("and {count} more").format(count=number(len(names) - _MOST_NAMED))
    return "; ".join([*names[:_MOST_NAMED], more])


def _remedy(project: Project, plan: MonthPlan, late: Sequence[GroupDates]) -> str:
    """Say what the overtime that was tried on the plan saves: whole orders, and single lines."""
    orders, lines = [], []
    for group in late:
        own = [line for line in group.lines if line.dates.lateness]
        saved = [line for line in own if line.place in plan.saved]
        if saved == own:
            orders.append(_name(project, group))
        else:
            lines += [line_name(project, line.order) for line in saved]
    counted = [
        (ngettext("{count} order ({names})", "{count} orders ({names})", len(orders)), orders),
        (
            ngettext("{count} order line ({names})", "{count} order lines ({names})", len(lines)),
            lines,
        ),
    ]
    whom = [
        words.format(count=number(len(own)), names=_listed(own)) for words, own in counted if own
    ]
    if not whom:
        return ""
    words = _("Overtime saves {whom}: {overtime}.")
    return words.format(whom=" + ".join(whom), overtime="; ".join(_overtime_steps(plan)))


def _overtime_steps(plan: MonthPlan) -> list[str]:
    minutes = Counter[tuple[str, str]]()
    for step in (step for step in plan.overtime if step.minutes):
        words = _("{time} more on {day}") if step.day else _("{time} more by {day}")
        day = step.day or plan.calendar.clock.end_of(step.before).date()
        minutes[words, show_day(day)] += math.ceil(step.minutes)
    steps = [words.format(time=_overtime(n), day=day) for (words, day), n in minutes.items()]
    if cycles := sum(step.cycles for step in plan.overtime):
        words = ngettext("{count} cycle above the cap", "{count} cycles above the cap", cycles)
        steps.append(words.format(count=number(cycles)))
    return steps


def _penalty_advice(plan: MonthPlan) -> str:
    count = sum(cause.kind == "penalty" for cause in plan.causes.values())
    words = ngettext(
        "For {count} order line, being late costs less than being on time.",
        "For {count} order lines, being late costs less than being on time.",
        count,
    )
    advice = _("To put an order's date first, clear its “Cost of a minute late”.")
    return f"{words.format(count=number(count))} {advice}" if count else ""


def _held_up_loads(lines: Sequence[LineDates]) -> str:
    """Name the loads with no late line that, by leaving whole, miss the date of one of them."""
    names = [
        own[0].order.load
        for own, dates in by_load(lines)
        if dates.delivery and not dates.lateness
        if any(line.dates.due and day_of(line.dates.due) < dates.delivery for line in own)
    ]
    words = ngettext(
        "Load {names} is complete only after one of its lines is due.",
        "Loads {names} are complete only after one of their lines is due.",
        len(names),
    )
    advice = _("Give a load's lines the same due date, so that they are planned to leave together.")
    return f"{words.format(names=_listed(names))} {advice}" if names else ""


def _overtime(minutes: int) -> str:
    return " ".join(
        f"{n} {unit}" for n, unit in zip(divmod(minutes, 60), ("h", "min"), strict=True) if n
    )


def remarks(project: Project, plan: MonthPlan, *, with_bound: bool = True) -> list[str]:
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
    lines += [_cost_of_lots(plan), horizon_words.bound_sentence(plan) if with_bound else ""]
    return list(filter(None, lines))


def _cost_of_lots(plan: MonthPlan) -> str:
    if plan.free_saving is None:
        return ""
    if plan.free_saving < 0.005:
        return _("Cutting in lots costs no more than the best plan that was found without them.")
    words = _("Cutting in lots costs about {money} ({share}) more than a plan without them.")
    free = plan.cost - plan.free_saving
    share = percent(plan.free_saving / free if free > 0 else 1)
    return words.format(money=money(plan.free_saving), share=share)


def promised(promise: Promise) -> str:
    """Say when a new order can be delivered, and what it adds to the plan's cost."""
    words = _(
        "{order} can be delivered by {day}, and no other order is delayed. "
        "It adds {money} to the cost."
    )
    return words.format(
        order=order_item(promise.project, promise.order),
        day=show_moment(as_moment(promise.project, promise.order.due)),
        money=money(promise.extra_cost),
    )


def moved(move: LotMove) -> str:
    """Say what moving a lot costs, who becomes late or no longer is, and what else moves."""
    project, plan, order = move.project, move.plan, move.project.orders[move.order]
    lines = planned_lines(project, plan.timetable)
    finish, extra = lines[move.order].dates.finish, plan.cost - move.before.cost
    assert finish and order.cut_on
    words = _("{line} on {day} costs {money} more.")
    if extra < 0.005:
        words = _("{line} on {day} costs {money} less.")
    words = words.format(
        line=line_name(project, order), day=show_day(finish.date()), money=money(abs(extra))
    )
    sentences = [words]
    if finish.date() != order.cut_on:
        sentences.insert(0, _("It cannot be finished on {day}.").format(day=show_day(order.cut_on)))
    pairs = list(
        zip(by_order(planned_lines(project, move.before.timetable)), by_order(lines), strict=True)
    )
    later = [
        f"{_name(project, now)} ({show_lateness(now.dates, project.clock)})"
        for then, now in pairs
        if now.dates.lateness
        and (not then.dates.lateness or now.dates.days_late > then.dates.days_late)
    ]
    saved = [
        _name(project, now) for then, now in pairs if then.dates.lateness and not now.dates.lateness
    ]
    late = _("Late because of it: {orders}.").format(orders=_listed(later))
    sentences.append(late if later else _("No order becomes late."))
    if saved:
        sentences.append(_("No longer late: {orders}.").format(orders=_listed(saved)))
    if others := len(plan.moved.keys() - {move.order}):
        words = ngettext("{count} other lot changes day.", "{count} other lots change day.", others)
        sentences.append(words.format(count=number(others)))
    return " ".join(sentences)
