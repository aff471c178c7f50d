"""What a month's plan has to say of single order lines, the same in every medium."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.reports.captions import show_moment
from moveleira_gui.reports.schedule_words import day_count
from moveleira_gui.shop.plan.dates import LineDates, as_moment, day_of, worst_first
from moveleira_gui.shop.plan.month import Cause, MonthPlan
from moveleira_gui.shop.plan.work_order import show_day
from moveleira_gui.shop.project.nouns import Order, Project

Note = tuple[Order, str]


class Topic(NamedTuple):
    """A sentence that counts some order lines, and a note on each of them."""

    summary: str
    notes: Sequence[Note]


def why_late(project: Project, plan: MonthPlan | None, lines: Iterable[LineDates]) -> Topic:
    """Give the cause of each late line, the worst first."""
    notes = []
    for order, state, dates, place in sorted(lines, key=lambda line: worst_first(line.dates)):
        if plan and place is not None and place in plan.causes:
            notes.append((order, _cause(project, order, plan.causes[place])))
        elif dates.lateness and state == "cut":
            notes.append((order, _("It was cut late.")))
        elif dates.lateness and state == "issued":
            notes.append((order, _("It is already issued, so no plan changes it.")))
        elif dates.lateness and state == "open":
            notes.append((order, _("Its time at the saw has passed, and it is not issued yet.")))
        elif dates.lateness and not plan:
            notes.append((order, _("The last plan has it late. Plan again to see why.")))
    return Topic(_("Why they are late:"), notes)


def other_topics(project: Project, plan: MonthPlan, lines: Sequence[LineDates]) -> list[Topic]:
    """Tell of the lines that miss their day, moved, wait for sheets, are large or are on hold."""
    planned = {line.place: line for line in lines}
    days = {x.place: day_of(x.dates.finish) for x in lines if x.dates.finish and x.state != "cut"}
    topics = []

    def add(words: str, notes: Sequence[Note]) -> None:
        if notes:
            topics.append(Topic(words.format(count=number(len(notes))), notes))

    notes = [
        (order, _missed(project, order.cut_on, days[place], place in plan.awaits))
        for place, order in enumerate(project.orders)
        if order.quantity and order.cut_on and order.cut_on != days.get(place, order.cut_on)
    ]
    words = ngettext(
        "{count} order line is not finished on the day that it is fixed to.",
        "{count} order lines are not finished on the days that they are fixed to.",
        len(notes),
    )
    add(words, notes)

    moved = _("It moved from {old} to {new}.")
    notes = [
        (planned[place].order, moved.format(old=show_day(day), new=show_day(days[place])))
        for place, day in sorted(plan.moved.items())
        if place in days
    ]
    words = ngettext(
        "{count} order line moved to another day.",
        "{count} order lines moved to other days.",
        len(notes),
    )
    add(words, notes)

    waiting = sorted(plan.awaits.keys() & days.keys())
    notes = [(planned[place].order, _awaited(project, plan.awaits[place])) for place in waiting]
    words = ngettext(
        "{count} order line waits for sheets.", "{count} order lines wait for sheets.", len(notes)
    )
    add(words, notes)

    large = _("It is too large for the days that a lot may wait, so its lot may wait {days}.")
    notes = [
        (planned[place].order, large.format(days=day_count(count)))
        for place, count in sorted(plan.long_lots.items())
        if place in days
    ]
    words = ngettext(
        "{count} order line is too large for the days that a lot may wait.",
        "{count} order lines are too large for the days that a lot may wait.",
        len(notes),
    )
    add(words, notes)

    notes = [(order, _("It is on hold, so it is not planned.")) for order in project.on_hold]
    words = ngettext(
        "{count} order line is on hold.", "{count} order lines are on hold.", len(notes)
    )
    add(words, notes)
    return topics


def by_row(project: Project, plan: MonthPlan | None, lines: Sequence[LineDates]) -> dict[int, str]:
    """Return all the notes on each order line as one text, by the line's row."""
    texts: defaultdict[int, dict[str, None]] = defaultdict(dict)
    others = other_topics(project, plan, lines) if plan else []
    for topic in [why_late(project, plan, lines), *others]:
        for order, note in topic.notes:
            texts[order.row][note] = None
    return {row: " ".join(notes) for row, notes in texts.items()}


def _cause(project: Project, order: Order, cause: Cause) -> str:
    if cause.kind == "stock":
        return _awaited(project, cause)
    words = {
        "too late": _("It came too late: it would miss {due} even if the saw cut nothing else."),
        "fixed": _("It is fixed to {day}, and had to be cut by {due}."),
        "penalty": _("The saw has the time, but being late costs less."),
        "full": _("The saw is full: its time until {due} goes to other orders."),
    }
    due = show_moment(as_moment(project, project.due_at_the_saw(order)))
    return words[cause.kind].format(due=due, day=show_moment(order.cut_on))


def _awaited(project: Project, cause: Cause) -> str:
    if not (delivery := cause.delivery):
        return _("It waits for {stock}, which must be bought first.").format(stock=cause.stock)
    words = _("It waits for the delivery of {stock} that is expected on {day}.")
    if delivery.reference:
        words = _("It waits for {stock}, of purchase {reference}, which is expected on {day}.")
    day = show_moment(as_moment(project, delivery.due))
    return words.format(stock=cause.stock, reference=delivery.reference, day=day)


def _missed(project: Project, fixed: datetime.date, day: datetime.date, awaits: bool) -> str:
    if fixed < project.backlog.now.date():
        why = _("that day has passed")
    elif not project.calendar.shifts_on(fixed):
        why = _("the saw does not work that day")
    elif fixed < day_of(project.clock.origin):
        why = _("the calendar starts after that day")
    elif awaits:
        why = _("its sheets come too late for that day")
    else:
        why = _("that day has no room for it")
    words = _("It is fixed to {fixed}, but {why}. It is finished on {day}.")
    return words.format(fixed=show_day(fixed), why=why, day=show_day(day))
