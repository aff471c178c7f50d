"""`moveleira work`: list the work orders, book their progress, and print them again."""

from __future__ import annotations

import argparse
import contextlib
from argparse import Namespace
from collections.abc import Callable
from functools import cache

from moveleira_gui.cli.outputs import Writer, add_output, check_outputs, later, write_outputs
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.printing import add_printing_options, label_options, printout_writers
from moveleira_gui.cli.terminal import say, table, warn
from moveleira_gui.clock import present
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import naming, read_document
from moveleira_gui.files.result_json import work_json, write_json
from moveleira_gui.i18n import _, number
from moveleira_gui.reports.history import work_orders
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.deliveries import overdue_words
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work import booking
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.history import past_work, progress_words
from moveleira_gui.shop.work.ledger import Ledger, ledger_of
from moveleira_gui.shop.work.migration import migrated, saved_plan_fault
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.paperwork import for_the_saw_file, outdated, reprint, require_kerf
from moveleira_gui.shop.work.settling import overdrawn_words, settle

_ALL = "all"
_WIDEST = 40  # letters of a cell in the list


def add_command(commands: Commands) -> None:
    """Add the `work` command and its flags to the command line."""
    description = _("list the work orders, book what has been cut, or print one again")
    parser = commands.add_parser("work", help=description, description=description)
    parser.set_defaults(run=run)
    parser.add_argument(
        "input", metavar=_("PROJECT"), help=_("the project file that holds the work orders")
    )
    parser.add_argument(
        "code",
        nargs="?",
        metavar=_("CODE"),
        help=_("the code of one work order; without it, all are listed"),
    )
    parser.add_argument(
        "--done",
        type=_cycle,
        metavar="N|all",
        help=_("book the work order's first N cycles as cut"),
    )
    parser.add_argument(
        "--take-back", type=_cycle, metavar="N|all", help=_("undo the booking of cycle N")
    )
    parser.add_argument(
        "--cancel",
        action="store_true",
        help=_("cancel what is not cut yet, which reopens its orders and frees its stock"),
    )
    parser.add_argument(
        "--whole", action="store_true", help=_("print the cycles that are already cut too")
    )
    add_output(parser, "--json", _("write the work orders and the stock as JSON"))
    add_output(parser, "--xlsx", _("write the work order's workbook or, with no code, the history"))
    add_output(parser, "--csv", _("write the cut list as CSV"))
    add_printing_options(parser)


def run(arguments: Namespace) -> None:
    """Make the bookings asked for, show one work order or list them all, and write the files."""
    label_options(arguments)
    check_outputs(arguments)
    given = {flag for flag, value in vars(arguments).items() if value not in (None, "")}
    bookings = given & {"done", "take_back"} | ({"cancel"} if arguments.cancel else set())
    if not arguments.code and (flags := bookings | given & {"pdf", "labels", "csv", "ptx"}):
        message = _("--{flag} needs a work order's code after the project.")
        raise InputError(message.format(flag=min(flags).replace("_", "-")))
    if bookings:
        document = update(arguments.input, lambda stored: _booked(stored, arguments))
    else:
        document = migrated(read_document(arguments.input))
    writers: dict[str, Writer] = {"json": lambda path: write_json(path, work_json(ledger))}
    with naming(arguments.input):
        ledger = ledger_of(document := settle(document))
        if fault := saved_plan_fault(document):
            warn(fault)
        if arguments.code:
            entry = ledger.entry(arguments.code)
            say(progress_words(entry))
            if notice := outdated(ledger, entry):
                warn(notice)
            if given & {"pdf", "labels", "csv", "ptx", "xlsx"}:
                require_kerf(document)
            writers |= _reprints(arguments, ledger, entry)
        else:
            report = work_orders(past_work(document))
            nothing = _("No work order has been issued yet.")
            say(table(report, widest=_WIDEST) if report.rows else nothing)
            writers["xlsx"] = later("workbooks.history:write_history", document)
    with contextlib.suppress(InputError):  # a mistyped cell never stops the saw from booking
        if document.get("deliveries") and (words := overdue_words(read_open(document, present()))):
            warn(words)
    write_outputs(arguments, writers)


def _booked(document: Document, arguments: Namespace) -> Document:
    """Return the document after --take-back, --done and --cancel, applied in that order."""

    def apply(change: Callable[[JournalEntry], booking.Booking]) -> JournalEntry:
        nonlocal document
        document = booking.book(
            document, change(ledger_of(document).entry(arguments.code)), present()
        )
        return ledger_of(document).entry(arguments.code)

    before, entry = document, ledger_of(document).entry(arguments.code)
    if arguments.take_back is not None:
        cycles = [*entry.cut] if arguments.take_back == _ALL else [arguments.take_back]
        apply(lambda now: booking.taking_back(document, now, cycles))
    if arguments.done is not None:
        last = entry.cycles if arguments.done == _ALL else arguments.done
        entry = apply(lambda now: booking.cutting(now, range(last, 0, -1)))
        if (more := len(entry.cut) - last) > 0:
            message = _("Later cycles stay booked ({count}). --take-back undoes a booking.")
            warn(message.format(count=number(more)))
    if arguments.cancel and apply(booking.cancelling).state == "done":
        warn(_("All of it has been cut, so there is nothing to cancel."))
    if words := overdrawn_words(before, document):
        warn(words)
    return document


def _reprints(arguments: Namespace, ledger: Ledger, entry: JournalEntry) -> dict[str, Writer]:
    works = cache(lambda: [reprint(ledger, entry, whole=arguments.whole)])
    return {
        "xlsx": lambda path: later("workbooks.cutting_plan:write_cutting_plan", *works())(path),
        "csv": lambda path: later("workbooks.cut_list:write_cut_list_csv", *works())(path),
        **printout_writers(arguments, works, lambda: [for_the_saw_file(ledger, entry)]),
    }


def _cycle(text: str) -> int | str:
    if text.lower() == _ALL:
        return _ALL
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        message = _("“{value}” is neither a number of cycles nor “all”")
        raise argparse.ArgumentTypeError(message.format(value=text))
    return int(text)
