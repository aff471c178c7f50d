"""The purchases of `moveleira plan`: their summary, their workbook, and expecting them."""

from __future__ import annotations

from argparse import Namespace

from moveleira_gui.cli.outputs import Writer, add_output, later
from moveleira_gui.cli.parser import Parser
from moveleira_gui.cli.terminal import say, table
from moveleira_gui.files.opened_file import update
from moveleira_gui.i18n import _, date
from moveleira_gui.reports import purchases
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.buying import purchases_of, stock_by_day
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.work.receiving import expecting

_WIDEST = 30  # letters of a cell in the list


def add_buying_options(parser: Parser) -> None:
    add_output(parser, "--purchases", _("write what to buy as a workbook, by supplier"))
    parser.add_argument(
        "--expect",
        action="store_true",
        help=_("record the purchases in the project as deliveries that are on their way"),
    )


def buying_writers(project: Project, plan: MonthPlan) -> dict[str, Writer]:
    return {"purchases": later("workbooks.purchases:write_purchases", project, plan)}


def say_purchases(project: Project, plan: MonthPlan) -> None:
    """Print what to buy, and the day on which each stock runs out without that."""
    if not (planned := purchases_of(project, plan)):
        return
    report = purchases.to_order(project, planned).without(_("Needed on"), _("Code"))
    say(f"{report.title}\n{table(report.without_empty(), totals=True, widest=_WIDEST)}")
    levels = stock_by_day(project, plan, planned)[1]
    if emptied := [f"{each.stock.id}, {date(each.runs_out)}" for each in levels if each.runs_out]:
        say(f"{_('Runs out')}: {'; '.join(emptied)}.")
    say("".join(f"{remark}\n" for remark in purchases.remarks(planned)))


def expect_purchases(arguments: Namespace, project: Project, plan: MonthPlan) -> None:
    """Record the plan's purchases in the project as deliveries, before any of it is issued.

    `arguments.document` gets them too, so that the paper names the deliveries that work waits for.
    """
    deliveries = [purchase.delivery for purchase in purchases_of(project, plan)]
    if not deliveries:
        say(_("Nothing needs buying."))
        return

    def change(stored: Document) -> Document:
        if stored.get("deliveries") != arguments.document.get("deliveries"):
            # Someone may have ordered the same meanwhile.
            raise InputError(_("The deliveries have changed since this plan was made. Plan again."))
        return expecting(stored, deliveries)

    stored = update(arguments.input, change)
    arguments.document = arguments.document | {"deliveries": stored["deliveries"]}
    say(purchases.expected_words(len(deliveries)))
