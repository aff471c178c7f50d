"""Which of the open orders a planning command takes."""

from __future__ import annotations

import argparse
import datetime
from argparse import Namespace

from moveleira_gui.cli.parser import Parser
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import Scope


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


def _day(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        message = _("“{value}” is not a date such as 2026-03-31")
        raise argparse.ArgumentTypeError(message.format(value=text)) from None
