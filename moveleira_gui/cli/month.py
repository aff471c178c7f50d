"""`moveleira plan`: what to cut on which day, what to make and buy, who is late, and the cost."""

from __future__ import annotations

import argparse
from argparse import Namespace
from functools import partial

from moveleira_gui.cli.horizon import say_lots
from moveleira_gui.cli.issuing import deliver, for_paper
from moveleira_gui.cli.outputs import later
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.planning import add_planning_command, loading_engine, prepare, solve
from moveleira_gui.cli.schedule import orders_table
from moveleira_gui.cli.terminal import say, table
from moveleira_gui.files.result_json import month_json, read_earlier, write_json
from moveleira_gui.i18n import _
from moveleira_gui.reports import horizon_words, periods, purchases
from moveleira_gui.reports import month_words as words
from moveleira_gui.reports.captions import captioned
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import models_sentence
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import period_spans, work_orders
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.values import MAX_QUANTITY


def add_command(commands: Commands) -> None:
    """Add the `plan` command and its flags to the command line."""
    description = _("plan the month: what to make, buy and cut on each day, against the due dates")
    parser = add_planning_command(commands, "plan", description, run)
    parser.add_argument(
        "--buy", action="store_true", help=_("if the stock is not enough, plan on buying the rest")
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
        help=_("also give the earliest day for this new order, and its extra cost"),
    )


def run(arguments: Namespace) -> None:
    """Plan the month, print a summary, write the files, and answer --promise if it is given."""
    project, order = prepare(arguments), arguments.promise
    earlier = read_earlier(arguments.previous) if arguments.previous else ()
    if order and order.item not in project.products and order.item not in project.parts:
        raise InputError(
            "--promise: " + _("“{id}” is not in the project.").format(id=order.item[:60])
        )
    with loading_engine(arguments):
        from moveleira_gui.planning.month.planner import plan_month
        from moveleira_gui.planning.month.promise import promise
    plan = solve(arguments, partial(plan_month, earlier=earlier), project, buy=arguments.buy)
    _summarise(project, plan)
    order_rows = len(arguments.document.get("orders") or ())
    writers = {
        "json": lambda path: write_json(path, month_json(project, plan, order_rows)),
        "xlsx": later("workbooks.over_time:write_month", project, plan),
    }
    deliver(arguments, for_paper(arguments, lambda: work_orders(project, plan)), writers)
    if order:
        asked = partial(promise, order=order, plan=plan)
        say("\n" + words.promised(solve(arguments, asked, project, buy=arguments.buy)))


def _order(text: str) -> Order:
    item, _equals, count = text.rpartition("=")
    if not (item and count.isdecimal() and len(count) < 9 and 0 < int(count) <= MAX_QUANTITY):
        message = _("“{value}” is not a product or part and a quantity, such as wardrobe=20")
        raise argparse.ArgumentTypeError(message.format(value=text[:60]))
    return Order(item, int(count))


def _summarise(project: Project, plan: MonthPlan) -> None:
    if project.name:
        say(project.name + "\n")
    say_lots(project, plan)
    if project.orders:
        say(orders_table(project, plan.timetable, plan.calendar.clock) + "\n")
    titles = [_("Period and days"), horizon_words.stock_title(plan), _("Cycles"), _("Set-ups")]
    titles += [_("Saw hours"), _("Hours available"), _("Cost")]
    say(table(periods.days(plan, period_spans(plan)).only(*titles)) + "\n")
    if (to_buy := purchases.by_day(project, plan)).rows:
        say(f"{to_buy.title}\n{table(to_buy.without_empty())}\n")
    say("\n".join(captioned(words.figures(plan))) + "\n")
    lines = [words.verdict(project, plan), *words.remarks(project, plan)]
    say("\n".join(filter(None, [*lines, models_sentence(plan.models)])))
