"""A timetable in a manager's words, the same in the window, the terminal and the workbook."""

from __future__ import annotations

import math
from collections import Counter

from moveleira_gui.i18n import _, money, ngettext, number, percent
from moveleira_gui.reports.captions import joined, show_moment, unpriced
from moveleira_gui.shop.plan.dates import Dates, order_key
from moveleira_gui.shop.plan.schedule import ScheduleResult, Timetable
from moveleira_gui.shop.plan.work_order import Cycle, order_number
from moveleira_gui.shop.project.deadlines import HOUR, Deadlines
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.saw_clock import SawClock


def order_name(order: Order, *, short: bool = False) -> str:
    """Name an order by its number, or else its row, followed by its customer.

    A short name is only the first that exists of number, customer and row.
    """
    if short:
        return order.reference or order.customer or order_number(order)
    return joined(order_number(order), order.customer)


def item_name(project: Project, order: Order) -> str:
    """Name what a line orders. For a line that is issued, the project may lack that variant."""
    item = project.products.get(order.item) or project.parts.get(order.item)
    if item and not item.base and order.finish in project.finishes:
        return f"{item.label}, {project.finishes[order.finish].label}"
    return item.label if item else order.item


def order_item(project: Project, order: Order) -> str:
    return f"{number(order.quantity)} × {item_name(project, order)}"


def line_name(project: Project, order: Order) -> str:
    return f"{order_name(order, short=True)}, {order_item(project, order)}"


def pieces_by_order(cycle: Cycle) -> Counter[int]:
    pieces: Counter[int] = Counter()
    for share in cycle.serves:
        if share.order is not None:
            pieces[share.order] += share.quantity
    return pieces


def show_duration(minutes: float, clock: SawClock) -> str:
    """Format minutes of saw time in days, hours and minutes, where a day is a working day."""
    if minutes < HOUR:
        return f"{number(math.ceil(round(minutes * 10, 6)) / 10, 1)} min"
    days, rest = divmod(round(minutes), clock.day_minutes)
    amounts = [
        (days, ngettext("{count} day", "{count} days", days)),
        (rest // HOUR, "{count} h"),
        (rest % HOUR if not days or rest < HOUR else 0, "{count} min"),
    ]
    return " ".join(unit.format(count=number(count)) for count, unit in amounts if count)


def day_count(days: int) -> str:
    return ngettext("{count} day", "{count} days", days).format(count=number(days))


def show_lateness(dates: Dates, clock: SawClock) -> str:
    """Give a lateness in days if the due date's day is missed, and otherwise in saw time."""
    if dates.days_late:
        return day_count(dates.days_late)
    return show_duration(dates.lateness, clock) if dates.lateness else ""


def count_late(project: Project, timetable: Timetable) -> int:
    """Count the orders that have a late line in a timetable."""
    return len({order_key(project.orders[line]) for line in timetable.late_orders})


def late_orders(count: int) -> str:
    return ngettext("{count} late order", "{count} late orders", count).format(count=number(count))


def late_figure(late: int, every: int) -> tuple[str, str]:
    return _("Late orders"), _("{count} of {all}").format(count=number(late), all=number(every))


def figures(project: Project, timetable: Timetable) -> list[tuple[str, str]]:
    """Return a timetable's headline figures as (caption, value), without those that are empty."""
    ends, clock = timetable.finishes, project.clock
    shown = [
        late_figure(count_late(project, timetable), len(set(map(order_key, project.orders)))),
        (_("Sheets"), number(timetable.sheets) if timetable.sheets else ""),
        (_("Bars"), number(timetable.bars) if timetable.bars else ""),
        (_("Cycles"), number(len(ends))),
        (_("Last cycle ends"), show_moment(clock.end_of(ends[-1])) if ends else ""),
        (_("Stock cost"), money(timetable.stock_cost)),
        (_("Lateness cost"), money(timetable.lateness_cost) if timetable.lateness_cost else ""),
    ]
    return [(caption, value) for caption, value in shown if value]


def trade(project: Project, result: ScheduleResult) -> str:
    """Say how much lateness the plan avoids by using more stock than the cheapest plan."""
    issued = late_elsewhere(project)
    return f"{_trade(project, result, issued)} {issued}".strip()


def late_elsewhere(project: Project) -> str:
    """Say how many fully issued order lines are late or will be, or return "" if none is."""
    late = len(project.backlog.late.keys() - {order.line for order in project.orders})
    issued = ngettext(
        "{count} order line that is already issued is late, or will be.",
        "{count} order lines that are already issued are late, or will be.",
        late,
    )
    return issued.format(count=number(late)) if late else ""


def _trade(project: Project, result: ScheduleResult, late_elsewhere: str) -> str:
    plan, cheapest = result.timetable, result.cheapest
    if cheapest is None:
        if not plan.late_orders and late_elsewhere:
            return _("The orders planned here are on time, with no extra stock.")
        if not plan.late_orders:
            return _("Every order is on time, with no extra stock.")
        return _(
            "No plan was found in which using more stock would reduce lateness enough to pay "
            "for itself."
        )
    extra, is_one = _extra_stock(plan, cheapest)
    saved = count_late(project, cheapest) - count_late(project, plan)
    if saved > 0:
        words = ngettext(
            "{stock} brings {orders} in on time.",
            "{stock} bring {orders} in on time.",
            1 if is_one else 2,
        )
        sentence = words.format(stock=extra, orders=late_orders(saved))
    else:
        before, after = (t.weighed_cost - t.stock_cost for t in (cheapest, plan))
        words = ngettext(
            "{stock} cuts the cost of lateness by {share}.",
            "{stock} cut the cost of lateness by {share}.",
            1 if is_one else 2,
        )
        sentence = words.format(stock=extra, share=percent(1 - after / before if before else 0))
    price = _("That is {money} above the cheapest plan.")
    return f"{sentence} {price.format(money=money(plan.stock_cost - cheapest.stock_cost))}"


def _extra_stock(plan: Timetable, cheapest: Timetable) -> tuple[str, bool]:
    """Name the stock used beyond the cheapest plan's, and return whether the name is singular."""
    sheets, bars = plan.sheets - cheapest.sheets, plan.bars - cheapest.bars
    kinds = [
        (sheets, ngettext("{count} more sheet", "{count} more sheets", sheets)),
        (bars, ngettext("{count} more bar", "{count} more bars", bars)),
    ]
    named = [words.format(count=number(count)) for count, words in kinds if count > 0]
    if len(named) == 2:
        return _("{sheets} and {bars}").format(sheets=named[0], bars=named[1]), False
    return (named[0], max(sheets, bars) == 1) if named else (_("Dearer stock"), True)


def remarks(project: Project, result: ScheduleResult) -> list[str]:
    """Return sentences on what the sequence assumed and on what is proven about its cost."""
    lines = [*assumptions(project, result.deadlines), *result.notes]
    if result.optimal and result.deadlines.has_firm_orders:
        lines.append(_("Proven optimal: no sequence that is as punctual costs less."))
    elif result.optimal:
        lines.append(_("Proven optimal: no sequence has a lower total cost of stock and lateness."))
    elif result.bound is not None:
        words = _("The plan costs {cost}. No sequence can cost less than {bound}.")
        lines.append(words.format(cost=money(result.cost), bound=money(result.bound)))
    return lines


def assumptions(project: Project, deadlines: Deadlines) -> list[str]:
    """Return the sentences that apply: on missing prices, a busy saw, and no due dates."""
    lines, clock = unpriced(project), deadlines.clock
    if minutes := project.backlog.minutes:
        words = _("The plan starts on {start}, after {time} of work that is at the saw.")
        start = show_moment(clock.start_of(0))
        lines.append(words.format(start=start, time=show_duration(minutes, clock)))
    if deadlines.due and all(due == math.inf for due in deadlines.due):
        lines.append(_("No order has a due date, so none can be late."))
    return lines
