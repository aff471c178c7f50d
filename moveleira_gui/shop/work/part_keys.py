"""The keys that name parts on paper, which must mean the same on all paper that is at the saw."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.catalogue import typed_code
from moveleira_gui.shop.work.ledger import Ledger


def with_steady_keys(
    work: WorkOrder, ledger: Ledger, before: Iterable[WorkOrder] = ()
) -> WorkOrder:
    """Return a draft whose parts keep the keys that they have in the work orders still out.

    A key follows the catalogue's row, and rows move when parts are added or deleted. `before` has
    the drafts that are issued ahead of this one.
    """
    given: dict[str, int] = {}
    for entry in (entry for entry in ledger.entries if entry.state == "issued"):
        rows = entry.work.part_rows.items()
        given |= {_model(entry.present("items", part)): row for part, row in rows}
    for draft in before:
        given |= {_model(part): row for part, row in draft.part_rows.items()}
    own, taken = work.part_rows, set(given.values())
    spare = max([len(work.project.parts), *(row + 1 for row in taken)])
    for part, row in own.items():
        if _model(part) not in given:
            given[_model(part)], spare = (spare, spare + 1) if row in taken else (row, spare)
    steady = {part: given[_model(part)] for part in own}
    return work if steady == own else replace(work, rows=steady)


def _model(part: str) -> str:
    """Return the code that a part's colours share."""
    return typed_code(part) or part
