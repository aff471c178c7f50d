"""Where a work order's stock comes from if it is not held: a delivery, or an earlier day's offcut.

A month's plan names the offcuts that it leaves and cuts again by codes of its own. They get their
real codes, those of their labels, from the work orders that leave them.
"""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from moveleira_gui.shop.lengths import from_mm
from moveleira_gui.shop.plan.deliveries import due_day, overdue, shared_out
from moveleira_gui.shop.plan.purchases import BAND_METRE
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.verify import uncounted
from moveleira_gui.shop.plan.work_order import Cycle, WorkOrder, for_sequence
from moveleira_gui.shop.project.nouns import Delivery, Project, Stock
from moveleira_gui.shop.project.schema import DELIVERIES
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made, stock_taken
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.part_keys import with_steady_keys
from moveleira_gui.shop.work.settling import as_typed


class Outlook(NamedTuple):
    """How one stock stands in sheets or bars, or one edge band in metres."""

    held: float | None  # physically there, if it is counted
    reserved: float
    on_its_way: int  # in the deliveries that are not overdue
    to_buy: float  # reserved beyond both


def with_supply(works: Iterable[WorkOrder], ledger: Ledger) -> list[WorkOrder]:
    """Return the drafts as they would be issued in turn, for their paper.

    Each has its offcuts' real codes, the stock that is `missing` once those before it have theirs,
    and in its project the deliveries that those before it leave.
    """
    marked: list[WorkOrder] = []
    promised, coming = ledger.reserved.copy(), ledger.coming_offcuts.copy()
    for draft in works:
        work = with_steady_keys(with_real_offcuts(draft, ledger, marked), ledger, marked)
        coming.update({offcut.id: count for offcut, count in _left_by(work).items()})
        taken = stock_taken(work.patterns)
        marked.append(
            _marked(work, {code: code for code in taken}, taken, ledger, promised, coming)
        )
        promised.update(taken)
    return marked


def with_supply_of_issued(work: WorkOrder, ledger: Ledger, entry: JournalEntry) -> WorkOrder:
    """Return an issued work order with what its uncut cycles lack, as `with_supply` does."""
    promised: Counter[str] = Counter()
    for other in ledger.entries[: ledger.entries.index(entry)]:
        promised.update(other.reserved)
    own_codes = {present: own for own, present in entry.codes["stock"].items()}
    return _marked(work, own_codes, entry.reserved, ledger, promised, ledger.coming_offcuts)


def _marked(
    work: WorkOrder,
    own_codes: Mapping[str, str],
    wanted: Counter[str],
    ledger: Ledger,
    promised: Counter[str],
    coming: Counter[str],
) -> WorkOrder:
    """Return the work with the wanted stock that is not held, and the deliveries that are left.

    `promised` has what earlier work takes, and `coming` the offcuts that work will leave.
    """
    held, missing, used_up = ledger.balances["stock"], Counter[str](), Counter[str]()
    for code in (code for code in wanted if code in held):
        there = held[code] + coming[code] if coming[code] else max(held[code], 0)
        missing[own_codes[code]] = wanted[code] - max(there - promised[code], 0)
        used_up[own_codes[code]] = max(promised[code] - there, 0)
    listed = (each for each in awaited(ledger) if each.stock in own_codes)
    project = replace(
        work.project, deliveries=tuple(replace(d, stock=own_codes[d.stock]) for d in listed)
    )
    in_time = [each for each in project.deliveries if due_day(project, each) >= work.date]
    _taken, left = shared_out(project, in_time, used_up)
    return replace(work, project=replace(project, deliveries=tuple(left)), missing=+missing)


def awaited(ledger: Ledger) -> Iterator[Delivery]:
    """Yield all that is still to come, reserved or not, from the rows that hold no mistake."""
    for line, row in ledger.deliveries.items():
        stated = (field for field in DELIVERIES.fields if field.required or field.get(row))
        with contextlib.suppress(BadValue):
            read = {field.name: field.kind.read(field.get(row)) for field in stated}
            if read["quantity"]:
                yield replace(Delivery(**read), line=line)


def outlook(ledger: Ledger, table: str, project: Project | None) -> dict[str, Outlook]:
    """Return how each row of "stock" or "bands" stands. `project` tells what is overdue."""
    late = {delivery.line for delivery in overdue(project)} if project else set()
    coming: Counter[str] = Counter()
    for delivery in (each for each in awaited(ledger) if each.line not in late):
        coming[delivery.stock] += delivery.quantity
    is_band, figures = table == "bands", {}
    for code, _row in ledger.coded(table):
        held = ledger.balances[table].get(code)
        reserved = (ledger.reserved_bands if is_band else ledger.reserved)[code]
        supplied = (
            coming[code] * BAND_METRE if is_band else coming[code] + ledger.coming_offcuts[code]
        )
        to_buy = 0 if held is None else max(reserved - max(held, 0) - supplied, 0)
        there = None if held is None else as_typed(table, max(held, 0))
        figures[code] = Outlook(
            there, as_typed(table, reserved), coming[code], as_typed(table, to_buy)
        )
    return figures


def with_real_offcuts(
    work: WorkOrder, ledger: Ledger, drafts: Sequence[WorkOrder] = ()
) -> WorkOrder:
    """Return a draft of a month's plan with real codes for the offcuts that the plan leaves for it.

    They come from the plan's issued work orders, from the `drafts` that are issued just before it,
    or from its own earlier cycles. If those do not leave them all, it is returned as it is, and
    still `waits_for` an earlier day.
    """
    if not (work.waits_for and work.days):
        return work
    rack, listed = _rack(work, ledger, drafts), dict(ledger.coded("stock"))
    cycles, stock = list[Cycle](), dict(work.project.stock)
    for run in work.runs:
        shares = Counter[Share]()
        for share in run.shares:
            shares[share._replace(quantity=0)] += share.quantity
        for loaded in run.set_up.timed(0):
            stack = []
            for pattern in loaded.stack:
                sheet, height = stock[pattern.stock], pattern.count
                is_planned = sheet.offcut and sheet.id not in listed
                real = _off_the_rack(rack, sheet, height) if is_planned else {sheet: height}
                if sum(real.values()) < height:
                    return work
                stock |= {each.id: each for each in real if each.id not in stock}
                stack += [replace(pattern, stock=each.id, count=n) for each, n in real.items()]
            # Only a mixed stack may hold offcuts of several codes.
            stacks = [stack] if run.is_mixed else [[pattern] for pattern in stack]
            cycles += [_cycle(each, shares) for each in stacks]
        rack.update(_left_by(replace(work, runs=(run,))))
    project = replace(work.project, stock=stock)
    cut = for_sequence(uncounted(project), cycles, code=work.code)
    return replace(work, project=project, plans=cut.plans, runs=cut.runs, waits_for=0)


def _rack(work: WorkOrder, ledger: Ledger, drafts: Sequence[WorkOrder]) -> Counter[Stock]:
    """Count the offcuts that the earlier work of the same plan leaves, and that nothing takes."""
    rack: Counter[Stock] = Counter()
    for entry in ledger.entries:
        if entry.days and work.days and entry.days.plan == work.days.plan:
            for code in entry.coming_offcuts:
                row = entry.offcut_rows[code]
                sides = from_mm(row["length"]), from_mm(row.get("width", 0))
                rack[_offcut(code, row["material"], *sides)] = free_offcuts(ledger, code)
    taken: Counter[str] = Counter()
    for draft in drafts:
        rack.update(_left_by(draft))
        taken.update(stock_taken(draft.patterns))
    return Counter({offcut: count - taken[offcut.id] for offcut, count in rack.items()})


def free_offcuts(ledger: Ledger, code: str) -> int:
    """Return how many offcuts of a code will be left once all the issued work is cut."""
    held = ledger.balances["stock"].get(code, 0)
    return held + ledger.coming_offcuts[code] - ledger.reserved[code]


def _left_by(work: WorkOrder) -> Counter[Stock]:
    left: Counter[Stock] = Counter()
    for layer in (layer for run in work.runs for layer in run.layers):
        for node, quantity, code in layer.offcuts:
            left[_offcut(code, layer.material, node.length, node.width)] += quantity
    return left


def _offcut(code: str, material: str, length: int, width: int) -> Stock:
    """Return an offcut that earlier work leaves, of which none is taken to be held."""
    return Stock(code, material, length, width, cost=0, quantity=0, offcut=True)


def _off_the_rack(rack: Counter[Stock], planned: Stock, count: int) -> dict[Stock, int]:
    """Take up to so many offcuts of a size off the rack, under as few codes as will do."""
    size, stacks = (planned.material, planned.length, planned.width), {}
    for offcut, there in rack.most_common():
        if count and there > 0 and (offcut.material, offcut.length, offcut.width) == size:
            stacks[offcut] = min(there, count)
            count -= stacks[offcut]
    rack.subtract(stacks)
    return stacks


def _cycle(stack: Sequence[Pattern], shares: Counter[Share]) -> Cycle:
    """Return the cycle of a stack, whose pieces go to the first of the shares that are left."""
    pieces, served = parts_made(stack), []
    for share, left in shares.items():
        if count := min(left, pieces[share.part]):
            served.append(share._replace(quantity=count))
            pieces[share.part] -= count
            shares[share] -= count
    return Cycle.of(stack, served)
