"""What each order and each product costs in a plan: wood, edge bands and the saw.

A material's stock is shared among its pieces by their area, so each bears its share of the waste
and none pays for lying on the last, half-empty sheet. A run's saw time is shared equally among its
pieces, apart from the minutes that a part states for itself.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from moveleira_gui.i18n import _
from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.demand import explode
from moveleira_gui.shop.project.nouns import Part, Project
from moveleira_gui.shop.sheet.banding import band_cost
from moveleira_gui.shop.sheet.pattern import members_in, parts_made
from moveleira_gui.shop.sheet.steps import cut_length

Key = TypeVar("Key", bound=Hashable)


class Cost(NamedTuple):
    """What one order or one product costs in a work order, for wood, edge bands and the saw."""

    name: str
    detail: str  # an order's customer, or a product's code
    pieces: int
    units: int | None  # of a product, if the plan cuts all of their pieces
    wood: float
    bands: float
    saw: float

    @property
    def total(self) -> float:
        return round(self.wood + self.bands + self.saw, 2)

    @property
    def each(self) -> float | None:
        return round(self.total / self.units, 2) if self.units else None


class _Priced(NamedTuple):
    share: Share
    amounts: tuple[float, float, float]


def method_words() -> str:
    return _(
        "Each piece bears its material's sheets or bars by its area, waste included, its own edge "
        "bands, and a share of its pattern's saw time. Offcuts that are kept earn no credit."
    )


def metres_of_cut(work: WorkOrder) -> float:
    """Return the metres that are cut through all sheets, each counted by itself, trims included."""
    project, total = work.project, 0
    for pattern in work.patterns:
        stock = project.stock[pattern.stock]
        sides = (stock.width, stock.width, pattern.tree.length, pattern.tree.length)
        trims = sum(
            side for side, trim in zip(sides, project.saw.edges_of(stock), strict=False) if trim
        )
        total += pattern.count * (cut_length(pattern.tree) + trims)
    return total / (1000 * MM)


def by_order(work: WorkOrder) -> list[Cost]:
    """Return the cost of each order. Lines with one order number and customer are one order."""
    orders = work.project.orders

    def whose(share: Share) -> tuple[str, str] | None:
        if share.order is None:
            return None
        order = orders[share.order]
        row = _("Row {number}: {item}").format(
            number=order.row + 1, item=work.project.item(order.item).label
        )
        return order.reference or row, order.customer

    groups = _grouped(work, whose)
    return _rounded(groups, [(*(key or (_("For stock"), "")), None) for key in groups])


def by_product(work: WorkOrder) -> list[Cost]:
    """Return the cost of each product. A part that is ordered by itself counts as a product."""
    project = work.project

    def item(share: Share) -> str | None:
        return share.product or None if share.order is None else project.orders[share.order].item

    groups, names = _grouped(work, item), list[tuple[str, str, int | None]]()
    for code, priced in groups.items():
        if isinstance(code, str):
            label = project.item(code).label
            names.append((label, code if label != code else "", _units(project, code, priced)))
        else:
            names.append((_("Spare pieces"), "", None))
    return _rounded(groups, names)


def _units(project: Project, item: str, priced: Sequence[_Priced]) -> int | None:
    pieces: Counter[str] = Counter()
    for share, _amounts in priced:
        pieces[share.part] += share.quantity
    units = pieces.total() // max(explode(project, item, 1).total(), 1)
    return units if explode(project, item, units) == pieces else None


def _priced(work: WorkOrder) -> Iterator[_Priced]:
    project, saw, members = work.project, work.project.saw, members_in(work.patterns)

    def area(part: Part) -> int:
        return part.length * (part.width or 1)

    cost, cut = defaultdict[str, float](float), Counter[str]()  # each colour pays for its own wood
    for pattern in work.patterns:
        stock = project.stock[pattern.stock]
        cost[stock.material] += pattern.count * stock.cost
    for code, count in parts_made(work.patterns).items():
        cut[project.parts[code].material] += area(project.parts[code]) * count
    wood = {material: cost[material] / total for material, total in cut.items()}
    for run in work.runs:
        cycles, per_sheet, sheets = len(run.stacks), run.pattern.per_sheet, sum(run.stacks)
        own = sum(project.parts[part].minutes * each for part, each in per_sheet.items())
        minutes = run.set_up.minutes - cycles * own
        common = saw.price(cycles, minutes) / (sheets * per_sheet.total())
        for share in run.shares:
            part, count = project.parts[share.part], share.quantity
            sawing = common + saw.price(0, cycles * part.minutes) / sheets
            pieces = members.get(part.id, [part.id])
            bands = sum(band_cost(project, project.parts[piece]) for piece in pieces)
            amounts = wood[part.material] * area(part), bands, sawing
            yield _Priced(share, (count * amounts[0], count * amounts[1], count * amounts[2]))


def _grouped(work: WorkOrder, key: Callable[[Share], Key]) -> dict[Key, list[_Priced]]:
    """Return the priced shares by key, in the orders' sequence, with those for stock last."""
    groups: defaultdict[Key, list[_Priced]] = defaultdict(list)
    for each in sorted(
        _priced(work), key=lambda p: (p.share.order is None, p.share.order, not p.share.product)
    ):
        groups[key(each.share)].append(each)
    return groups


def _rounded(
    groups: dict[Key, list[_Priced]], names: Sequence[tuple[str, str, int | None]]
) -> list[Cost]:
    columns = [
        _in_cents([math.fsum(each.amounts[k] for each in priced) for priced in groups.values()])
        for k in range(3)
    ]
    pieces = [sum(each.share.quantity for each in priced) for priced in groups.values()]
    return [
        Cost(name, detail, count, units, *amounts)
        for (name, detail, units), count, *amounts in zip(names, pieces, *columns, strict=True)
    ]


def _in_cents(amounts: Sequence[float]) -> list[float]:
    """Round amounts to cents so that they add up to their rounded total.

    The odd cents go to the largest remainders.
    """
    cents = [math.floor(100 * amount) for amount in amounts]
    by_remainder = sorted(range(len(cents)), key=lambda k: cents[k] - 100 * amounts[k])
    for k in by_remainder[: round(100 * math.fsum(amounts)) - sum(cents)]:
        cents[k] += 1
    return [each / 100 for each in cents]
