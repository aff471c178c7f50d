"""`moveleira plan`: what to cut on which day, what to make and buy, who is late, and the cost."""

from __future__ import annotations

import argparse
import datetime
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from moveleira_gui.cli.buying import (
    add_buying_options,
    buying_writers,
    expect_purchases,
    say_purchases,
)
from moveleira_gui.cli.horizon import say_lots
from moveleira_gui.cli.issuing import Works, deliver, for_paper
from moveleira_gui.cli.outputs import later
from moveleira_gui.cli.parser import Commands, moment
from moveleira_gui.cli.planning import add_planning_command, loading_engine, prepare, solve
from moveleira_gui.cli.schedule import MOST_LISTED, say_dates, say_the_rest
from moveleira_gui.cli.terminal import say, table
from moveleira_gui.files.result_json import month_json, read_earlier, write_json
from moveleira_gui.i18n import _
from moveleira_gui.reports import dates, horizon_words, periods
from moveleira_gui.reports import month_words as words
from moveleira_gui.reports.captions import captioned
from moveleira_gui.reports.line_notes import other_topics, why_late
from moveleira_gui.reports.schedule_words import line_name
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import models_sentence
from moveleira_gui.shop.plan.dates import LineDates, book_lines, by_load, by_order
from moveleira_gui.shop.plan.kept_plan import with_kept
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import (
    breaks_the_cap,
    busy_days,
    days_until,
    period_spans,
    work_order_for,
    work_orders,
)
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.values import MAX_QUANTITY
from moveleira_gui.shop.work.issued_lines import issued_lines
from moveleira_gui.shop.work.ledger import ledger_of


def add_command(commands: Commands) -> None:
    """Add the `plan` command and its flags to the command line."""
    description = _("plan the month: what to make, buy and cut on each day, against the due dates")
    parser = add_planning_command(commands, "plan", description, run)
    parser.add_argument(
        "--buy", action="store_true", help=_("if the stock is not enough, plan on buying the rest")
    )
    add_buying_options(parser)
    parser.add_argument(
        "--issue-until",
        type=_day,
        metavar=_("YYYY-MM-DD"),
        help=_("also issue all that starts by this day's end, as one work order for each day"),
    )
    parser.add_argument(
        "--keep",
        action="store_true",
        help=_("store the plan in the project, so that later plans start from it"),
    )
    parser.add_argument(
        "--afresh", action="store_true", help=_("ignore the plan that the project keeps")
    )
    parser.add_argument(
        "--previous",
        metavar="JSON",
        help=_(
            "start from an earlier plan that was saved with --json, and keep what need not change"
        ),
    )
    parser.add_argument(
        "--promise",
        type=_order,
        metavar=_("ITEM=QUANTITY"),
        help=_("also give the earliest delivery date for this new order, and its extra cost"),
    )


def run(arguments: Namespace) -> None:
    """Plan the month, print a summary, write the files, and answer --promise if it is given."""
    if arguments.issue and arguments.issue_until:
        raise InputError(_either("--issue", "--issue-until"))
    if arguments.afresh and arguments.previous:
        raise InputError(_either("--afresh", "--previous"))
    project, order = prepare(arguments), arguments.promise
    earlier = read_earlier(arguments.previous) if arguments.previous else None
    if order and order.item not in project.products and order.item not in project.parts:
        raise InputError(
            "--promise: " + _("“{id}” is not in the project.").format(id=order.item[:60])
        )
    with loading_engine(arguments):
        from moveleira_gui.planning.month.planner import plan_month
        from moveleira_gui.planning.month.promise import promise
    options = {"buy": arguments.buy, "afresh": arguments.afresh}
    plan = solve(arguments, partial(plan_month, earlier=earlier), project, **options)
    issued = issued_lines(ledger_of(arguments.document), project)
    lines = book_lines(project, plan.timetable, issued)
    _summarise(project, plan, lines)
    order_rows = len(arguments.document.get("orders") or ())
    writers = {
        "json": lambda path: write_json(path, month_json(project, plan, order_rows, issued)),
        "xlsx": later("workbooks.over_time:write_month", project, plan, lines),
    } | buying_writers(project, plan)
    if arguments.expect:
        expect_purchases(arguments, project, plan)
    keep = partial(with_kept, project=project, plan=plan.earlier) if arguments.keep else None
    deliver(arguments, _works(arguments, project, plan), writers, keep)
    if order:
        asked = partial(promise, order=order, plan=plan)
        say("\n" + words.promised(solve(arguments, asked, project, **options)))


def _works(arguments: Namespace, project: Project, plan: MonthPlan) -> Works:
    """Return the work to print: the days that --issue-until issues, or else every period."""
    if last := arguments.issue_until:
        days = [work_order_for(project, day) for day in days_until(plan, last)]
        return for_paper(arguments, lambda: days, len(days))
    if not arguments.issue:
        return for_paper(arguments, lambda: work_orders(project, plan))
    first, *rest = work_orders(project, plan)
    issued = [first]
    if breaks_the_cap(first):
        spans = busy_days(period_spans(plan)[: first.period])
        issued = [work_order_for(project, day) for day in spans]
    return for_paper(arguments, lambda: issued + rest, len(issued))


def _either(flag: str, other: str) -> str:
    return _("{flag} and {other} do not go together. Leave one out.").format(flag=flag, other=other)


def _day(text: str) -> datetime.date:
    return moment(text).date()


def _order(text: str) -> Order:
    item, _equals, count = text.rpartition("=")
    if not (item and count.isdecimal() and len(count) < 9 and 0 < int(count) <= MAX_QUANTITY):
        message = _("“{value}” is not a product or part and a quantity, such as wardrobe=20")
        raise argparse.ArgumentTypeError(message.format(value=text[:60]))
    return Order(item, int(count))


def _summarise(project: Project, plan: MonthPlan, lines: Sequence[LineDates]) -> None:
    if project.name:
        say(project.name + "\n")
    say_lots(project, plan)
    if lines:
        say_dates(project, dates.lines_in_brief, lines)
    if len(orders := by_order(lines)) < len(lines):
        say_dates(project, dates.of_orders, orders)
    if loads := by_load(lines):
        say_dates(project, dates.of_loads, loads)
    titles = [_("Period and days"), horizon_words.stock_title(plan), _("Cycles"), _("Set-ups")]
    titles += [_("Lots"), _("Saw hours"), _("Hours available"), _("Cost")]
    say(table(periods.days(plan, period_spans(plan)).only(*titles)) + "\n")
    say_purchases(project, plan)
    say("\n".join(captioned(words.figures(plan, lines))) + "\n")
    say(words.verdict(project, plan, lines) + "\n")
    for summary, notes in [why_late(project, plan, lines), *other_topics(project, plan, lines)]:
        if notes:
            say(summary)
            for order, note in notes[:MOST_LISTED]:
                say(f"  {line_name(project, order)}: {note}")
            say_the_rest(len(notes))
    say("\n".join(filter(None, [*words.remarks(project, plan), models_sentence(plan.models)])))
