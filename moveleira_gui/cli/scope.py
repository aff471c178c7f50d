"""The flags that limit a planning command to some of the open orders."""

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
    """Add --orders and --due-by, which limit a plan to some of the open orders."""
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
    """Return the project with only the orders that --orders and --due-by select."""
    lines, given = None, getattr(arguments, "orders", None)
    if given is not None:
        rows = ledger_of(document).rows.items()
        references = {code: str(row.get("reference", "")).strip() for code, row in rows}
        known = set(references.values()) - {""}
        # An order number may hold a comma.
        wanted = {
            r.strip() for text in given for r in ([text] if text in known else text.split(","))
        }
        unknown = sorted(wanted - known - {""})
        if not unknown and not wanted & known:  # only empty numbers were given
            unknown = [""]
        if unknown:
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
