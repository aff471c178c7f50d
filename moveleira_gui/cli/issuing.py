"""Which orders a planning command takes, and the recording of its plan as a work order."""

from __future__ import annotations

import argparse
import dataclasses
import datetime
import os
from argparse import Namespace

from moveleira_gui.cli.parser import Parser
from moveleira_gui.cli.terminal import say, warn
from moveleira_gui.files.atomic import check_writable
from moveleira_gui.files.example import is_example
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import looks_like_project
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.journal import issuing
from moveleira_gui.shop.journal.ledger import ledger_of
from moveleira_gui.shop.journal.migration import migrated
from moveleira_gui.shop.journal.open_work import Scope
from moveleira_gui.shop.project import Document, Project
from moveleira_gui.shop.work_order import WorkOrder


def add_scope_options(parser: Parser) -> None:
    parser.add_argument(
        "--orders",
        action="append",
        metavar="REF,REF",
        help=_("only the orders with these order numbers"),
    )
    parser.add_argument(
        "--due-by",
        type=_day,
        metavar=_("YYYY-MM-DD"),
        help=_("only the orders that are due by this day"),
    )


def ready_to_plan(arguments: Namespace, document: Document) -> Document:
    """A script written for release 1.0.0 still gets all orders of that release's file planned."""
    if arguments.issue:
        path = arguments.input
        if not (looks_like_project(path) and os.path.isfile(path)) or is_example(path):
            message = _("--issue needs a project file of your own. “moveleira import” makes one.")
            raise InputError(message)
        check_writable(path)
        return migrated(document)
    if any(entry.state == "issued" for entry in ledger_of(migrated(document)).entries):
        if "saved_plan" in document:
            warn(_("Release 1.0.0 saved a plan in this project. Its orders are planned again."))
        else:
            warn(_("Work orders are at the saw. Their pieces and their stock are left out."))
    return document


def in_scope(arguments: Namespace, document: Document, project: Project) -> Project:
    lines, given = None, getattr(arguments, "orders", None)
    if given is not None:
        rows = ledger_of(document).rows.items()
        references = {code: str(row.get("reference", "")).strip() for code, row in rows}
        known = set(references.values()) - {""}
        # An order number may hold a comma.
        wanted = {
            r.strip() for text in given for r in ([text] if text in known else text.split(","))
        }
        if unknown := sorted(wanted - known - {""}) or [""] * (not wanted & known):
            message = _("--orders: no order has the number “{reference}”.")
            raise InputError(message.format(reference="”, “".join(r[:60] for r in unknown[:10])))
        lines = {code for code, reference in references.items() if reference in wanted - {""}}
    return Scope(lines, getattr(arguments, "due_by", None)).of(project)


def issued(arguments: Namespace, work: WorkOrder) -> WorkOrder:
    """With --issue, the work order once the project holds it. Otherwise the draft."""
    if not arguments.issue:
        return work
    if not (work.runs or work.drawn):
        warn(_("There is nothing to issue."))
        return work
    update(arguments.input, lambda now: issuing.issue(now, issuing.prepare(now, work)))
    say(_("Work order {code} is issued.").format(code=work.code))
    return dataclasses.replace(work, state="issued")


def _day(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        message = _("“{value}” is not a date such as 2026-03-31")
        raise argparse.ArgumentTypeError(message.format(value=text)) from None
