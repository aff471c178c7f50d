"""Issuing several days of a month's plan together."""

from __future__ import annotations

import datetime
from collections.abc import Sequence

from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work import issuing


def issued_in_turn(
    document: Document, works: Sequence[WorkOrder], at: datetime.datetime
) -> Document:
    """Return the document with all these drafts issued, or raise an InputError if one cannot be.

    Each is checked against the project as those before it leave it.
    """
    for work in works:
        try:
            document = issuing.issue(document, issuing.prepare(document, work, at))
        except InputError as error:
            if len(works) == 1:
                raise
            raise InputError(f"{work.description}: {error}", error.problems) from None
    return document
