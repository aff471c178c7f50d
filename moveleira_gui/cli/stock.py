"""`moveleira stock`: list the stock and its deliveries, receive them, and enter counts."""

from __future__ import annotations

import argparse
import datetime
import re
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from moveleira_gui.cli.outputs import add_output, check_outputs, later, write_outputs
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.terminal import say, table, warn
from moveleira_gui.clock import present
from moveleira_gui.files.example import is_example
from moveleira_gui.files.notation import tidy
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import naming, read_document
from moveleira_gui.files.purchases_json import stock_json
from moveleira_gui.files.result_json import write_json
from moveleira_gui.i18n import _, date, number
from moveleira_gui.reports import stock
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.deliveries import overdue_words
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import AT_LEAST_ONE, COUNT, MOMENT, NUMBER, BadValue
from moveleira_gui.shop.work import receiving
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.merging import up_to_date
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.stocktaking import with_counts

_WIDEST = 40  # letters of a cell in the lists


def add_command(commands: Commands) -> None:
    """Add the `stock` command and its flags to the command line."""
    description = _("list the stock and its deliveries, receive a delivery, or enter a count")
    parser = commands.add_parser("stock", help=description, description=description)
    parser.set_defaults(run=run)
    parser.add_argument("input", metavar=_("PROJECT"), help=_("the project file"))

    def add(flag: str, read: Callable[[str], object], shape: str, meaning: str) -> None:
        parser.add_argument(
            flag, type=read, action="append", default=[], metavar=shape, help=meaning
        )

    meaning = _("the delivery with this code or purchase number has come: all of it, or N so far")
    add("--receive", _receipt, _("DELIVERY[=N]"), meaning)
    add("--take-back", str, _("DELIVERY"), _("undo all receipts of a delivery"))
    meaning = _("give what is still to come of a delivery a new date")
    add("--due", _dated, _("DELIVERY=DATE"), meaning)
    meaning = _("so many sheets, bars or metres of band are there now")
    add("--count", _counted, _("CODE=N"), meaning)
    add_output(parser, "--json", _("write the stock and the deliveries as JSON"))
    add_output(
        parser, "--xlsx", _("write the stock, the deliveries and the receipts as a workbook")
    )


def run(arguments: Namespace) -> None:
    """Make the changes asked for, list the stock and the deliveries, and write the files."""
    check_outputs(arguments)
    if not (arguments.receive or arguments.take_back or arguments.due or arguments.count):
        document = up_to_date(read_document(arguments.input))
    elif is_example(arguments.input):
        raise InputError(_("The example cannot be changed. Save a copy of it first."))
    else:
        document = update(arguments.input, lambda stored: _changed(stored, arguments))
    with naming(arguments.input):
        project, ledger = read_open(document, present()), ledger_of(document)
    for report in (stock.held(ledger, project), stock.deliveries(ledger, project)):
        if report.rows:
            say(f"{report.title}\n{table(report.without_empty(), widest=_WIDEST)}\n")
    if words := overdue_words(project):
        warn(words)
    writers = {
        "json": lambda path: write_json(path, stock_json(ledger, project)),
        "xlsx": later("workbooks.purchases:write_stock", ledger, project),
    }
    write_outputs(arguments, writers)


def _changed(document: Document, arguments: Namespace) -> Document:
    """Return the document after --take-back, --receive, --due and --count, in that order."""
    for name in arguments.take_back:
        document = _taken_back(document, name)
    for name, total in arguments.receive:
        document = _received(document, name, total)
    for name, due in arguments.due:
        document = _postponed(document, name, due)
    for code, count in arguments.count:
        document = _with_count(document, code, count)
    read_open(document, present())  # a project with a mistake is reported, and stays as it was
    return document


def _taken_back(document: Document, name: str) -> Document:
    ledger = ledger_of(document)
    own = (ledger.receipts.get(line, ()) for line in receiving.lines_named(ledger, name))
    if ids := [receipt.id for receipts in own for receipt in receipts if receipt.space]:
        return receiving.recorded(document, receiving.taking_back(ids, present()))
    warn(
        _("Nothing of {name} was received here, so there is nothing to take back.").format(
            name=name
        )
    )
    return document


def _received(document: Document, name: str, total: int | None) -> Document:
    """Return the document with all of a delivery come, or so many of it in all."""
    before, lines = document, receiving.lines_named(ledger_of(document), name)
    if total and len(lines) > 1:
        message = _("{name} has several deliveries. Name one by its code: {codes}.")
        raise InputError(message.format(name=name, codes=", ".join(lines)))
    for line in lines:
        ledger = ledger_of(document)
        more = total - receiving.come_so_far(ledger, line) if total else None
        if line in ledger.deliveries if more is None else more > 0:
            row = receiving.receipt_of(ledger, line, more, present())
            document = receiving.recorded(document, row)
    if document is before:
        count = sum(receiving.come_so_far(ledger_of(document), line) for line in lines)
        message = _("Nothing changed: {count} of {name} had been received already.")
        warn(message.format(count=number(count), name=name))
    return document


def _postponed(document: Document, name: str, due: datetime.date) -> Document:
    ledger = ledger_of(document)
    lines = [line for line in receiving.lines_named(ledger, name) if line in ledger.deliveries]
    if not lines:
        raise InputError(_("All of {name} has come, so it takes no new date.").format(name=name))
    if due.toordinal() < present().toordinal():
        raise InputError(_("{day} has passed. Give a day from today on.").format(day=date(due)))
    for line in lines:
        document = receiving.postponed(document, line, due)
    return document


def _with_count(document: Document, code: str, count: float) -> Document:
    ledger = ledger_of(document)
    table = next((name for name in ("stock", "bands") if code in dict(ledger.coded(name))), None)
    try:
        if table is None:
            raise BadValue(_("“{id}” is not in the project.").format(id=code[:60]))
        count = (COUNT if table == "stock" else NUMBER).read(count)
    except BadValue as bad:
        raise InputError(f"--count: {bad}") from None
    return with_counts(document, table, {code: count}, present())


def _receipt(text: str) -> tuple[str, int | None]:
    return (
        _pair(text, lambda value: AT_LEAST_ONE.read(_number(value)))
        if "=" in text
        else (text, None)
    )


def _dated(text: str) -> tuple[str, datetime.date]:
    return _pair(text, MOMENT.read)


def _counted(text: str) -> tuple[str, float]:
    return _pair(text, lambda value: NUMBER.read(_number(value)))


def _pair(text: str, read: Callable[[str], Any]) -> tuple[str, Any]:
    name, _equals, value = text.rpartition("=")
    try:
        if not name:
            raise BadValue(_("“{value}” has no “=” after a name").format(value=text[:60]))
        return name, read(value)
    except BadValue as bad:
        raise argparse.ArgumentTypeError(str(bad)) from None


def _number(text: str) -> float | str:
    """Read digits with at most two decimals, or leave the text to be refused.

    With three, as in 1.200, nobody can tell whether the mark parts the thousands.
    """
    if not re.fullmatch(r"[0-9]{1,9}([.,][0-9]{1,2})?", text):
        return text
    return tidy(float(text.replace(",", ".")))
