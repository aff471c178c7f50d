"""What goes to the saw. Printouts, labels, workbooks and the weekly round all take a WorkOrder.

Build one with `for_plans`, `for_period` or `for_sequence`, so that it has been verified.
"""

from __future__ import annotations

import dataclasses
import datetime
import hashlib
import itertools
import json
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.demand import explode, order_needs
from moveleira_gui.shop.offcuts import kept_offcuts
from moveleira_gui.shop.pattern import Pattern, cycle_minutes, stacks
from moveleira_gui.shop.plan import Plan, make_plan
from moveleira_gui.shop.project import Document, Project
from moveleira_gui.shop.schema import to_document

Kind = Literal["cut", "recut", "period", "sequence"]
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # none that is read as another
_CODE_LENGTH = 6


class Share(NamedTuple):
    """Pieces and whom they are for: an order, a product being made, or else the stock."""

    part: str
    quantity: int
    order: int | None = None  # its index in the project's orders
    product: str = ""


class Cycle(NamedTuple):
    """One saw cycle of a fixed sequence: the pattern's count is the height of its stack."""

    pattern: Pattern
    serves: tuple[Share, ...]


class Kept(NamedTuple):
    """A remainder that goes back to the stock, under the code on its label."""

    node: Node
    quantity: int
    code: str


@dataclass(frozen=True)
class Run:
    """One set-up of the saw: a layout that is cut in one cycle or in several running."""

    number: int  # from 1, through all materials
    material: str
    pattern: Pattern
    stacks: tuple[int, ...]  # the sheets or bars of each cycle
    shares: tuple[Share, ...]  # every piece of the run is in one
    offcuts: tuple[Kept, ...]


@dataclass(frozen=True)
class WorkOrder:
    project: Project
    title: str
    plans: tuple[Plan, ...]  # one for each material
    kind: Kind = "cut"
    period: int = 0  # from 1, for a period of the horizon
    make: Mapping[str, int] = field(default_factory=dict)  # the products of that period
    sequence: tuple[Cycle, ...] = ()
    date: datetime.date = field(default_factory=datetime.date.today)

    @property
    def patterns(self) -> list[Pattern]:
        return [pattern for plan in self.plans for pattern in plan.patterns]

    @property
    def cycles(self) -> int:
        return sum(len(run.stacks) for run in self.runs)

    @property
    def minutes(self) -> float:
        """The saw time, by the project's minutes for each cycle and each piece."""
        return sum(len(r.stacks) * cycle_minutes(self.project, r.pattern) for r in self.runs)

    @cached_property
    def inputs(self) -> Document:
        return inputs_of(self.project, self.kind)

    @cached_property
    def code(self) -> str:
        """Changes with the plan and with its inputs, so that an old printout is recognised."""
        cut = [*self.patterns, *(cycle.pattern for cycle in self.sequence)]
        layouts = [(pattern.stock, pattern.count, pattern.pieces) for pattern in cut]
        served = [cycle.serves for cycle in self.sequence]
        facts = [self.inputs, self.kind, self.period, dict(self.make), layouts, served]
        # 200 and 200.0 are one number, and another program may save either.
        plain = json.dumps(json.loads(json.dumps(facts), parse_int=float), sort_keys=True)
        digest = hashlib.sha256(plain.encode()).digest()[:_CODE_LENGTH]
        return "".join(_CODE_LETTERS[byte % len(_CODE_LETTERS)] for byte in digest)

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """Everything to cut, in cutting order."""
        project = self.project
        set_ups = _joined(self.sequence) if self.sequence else self._shared_out()
        patterns = [pattern for pattern, _stacks, _shares in set_ups]
        materials = [project.stock[pattern.stock].material for pattern in patterns]
        kept: list[list[Kept]] = [[] for _pattern in patterns]
        codes: dict[tuple[str, int, int], str] = {}
        for offcut in sorted(kept_offcuts(project, patterns), key=lambda offcut: offcut.pattern):
            alike = (materials[offcut.pattern], offcut.node.length, offcut.node.width)
            code = codes.setdefault(alike, f"{self.code}-R{len(codes) + 1}")
            kept[offcut.pattern].append(Kept(offcut.node, offcut.count, code))
        return tuple(
            Run(k + 1, materials[k], pattern, heights, _with_spares(pattern, shares), (*kept[k],))
            for k, (pattern, heights, shares) in enumerate(set_ups)
        )

    def _shared_out(self) -> list[_SetUp]:
        """The first pieces to be cut go to the first who wait for them."""
        waiting: defaultdict[str, deque[Share]] = defaultdict(deque)
        for share in self.needs():
            waiting[share.part].append(share)
        set_ups = []
        for pattern in self.patterns:
            shares = []
            for part, each in pattern.per_sheet.items():
                left, queue = each * pattern.count, waiting[part]
                while left and queue:
                    need = queue.popleft()
                    shares.append(need._replace(quantity=min(left, need.quantity)))
                    if need.quantity > left:
                        queue.appendleft(need._replace(quantity=need.quantity - left))
                    left -= shares[-1].quantity
            set_ups.append((pattern, tuple(stacks(self.project, pattern)), shares))
        return set_ups

    def needs(self) -> list[Share]:
        """The pieces that the orders, or the period's products, are waiting for."""
        project, orders = self.project, self.project.orders
        if self.kind == "period":
            made = [
                Share(part, count, product=product)
                for product, quantity in self.make.items()
                for part, count in explode(project, product, quantity).items()
            ]
            return made + [
                Share(order.item, order.quantity, index)
                for index, order in enumerate(orders)
                if order.period == self.period and order.item in project.parts and order.quantity
            ]
        needs = order_needs(project)[0]
        return [
            Share(part, count, index)
            for index in sorted(range(len(orders)), key=lambda k: orders[k].period)
            for part, count in needs[index].items()
        ]


_SetUp = tuple[Pattern, tuple[int, ...], list[Share]]


def for_plans(project: Project, plans: Iterable[Plan], kind: Kind = "cut") -> WorkOrder:
    """The chosen plan of each material."""
    return WorkOrder(project, project.name, tuple(p for p in plans if p.patterns), kind)


def for_period(
    project: Project, period: int, patterns: Iterable[Pattern], make: Mapping[str, int]
) -> WorkOrder:
    """One period of a horizon, counted from 1, with the products to make in it."""
    made = {product: quantity for product, quantity in make.items() if quantity}
    return WorkOrder(project, project.name, _plans(project, patterns), "period", period, made)


def for_sequence(project: Project, cycles: Iterable[Cycle]) -> WorkOrder:
    """Saw cycles that must be cut in this order, whatever their materials."""
    sequence = tuple(cycles)
    plans = _plans(project, [cycle.pattern for cycle in sequence], keep_order=True)
    return WorkOrder(project, project.name, plans, "sequence", sequence=sequence)


def inputs_of(project: Project, kind: Kind) -> Document:
    """All that a plan of this kind depends on. The plan is stale once this differs."""
    document = to_document(dataclasses.replace(project, records={}))
    del document["name"]
    document.get("saw", {}).pop("cycle_cost", None)  # it only moves the recommendation
    if kind != "period":
        document.pop("horizon", None)
    if kind != "sequence":
        document.pop("calendar", None)
    # Two weeks may bring the very same orders, and must not share a plan code.
    history = project.records.get("history")
    return document | {"plans_cut": len(history) if isinstance(history, list) else 0}


def describe(work: WorkOrder) -> str:
    """What kind of work this is, as a heading."""
    return {
        "cut": _("Cutting plan"),
        "recut": _("Recut"),
        "period": _("Period {number}").format(number=work.period),
        "sequence": _("Due-date sequence"),
    }[work.kind]


def destination(project: Project, share: Share) -> str:
    """Whom the pieces are for, in the words of a label."""
    if share.order is None:
        return project.products[share.product].label if share.product else _("For stock")
    order, part = project.orders[share.order], project.parts[share.part]
    product = project.products[order.item].label if order.item in project.products else ""
    words = [order.reference, order.customer or part.customer, product, part.room]
    named = " · ".join(word for word in words if word)
    return named or _("Order {number}").format(number=share.order + 1)


def _plans(
    project: Project, patterns: Iterable[Pattern], *, keep_order: bool = False
) -> tuple[Plan, ...]:
    split: dict[str, list[Pattern]] = {material: [] for material in project.materials}
    for pattern in patterns:
        split[project.stock[pattern.stock].material].append(pattern)
    return tuple(
        make_plan(project, material, own, None, keep_order=keep_order)
        for material, own in split.items()
        if own
    )


def _joined(sequence: Sequence[Cycle]) -> list[_SetUp]:
    """Cycles that repeat the layout before them need no new set-up."""
    set_ups = []
    for (stock, tree), same in itertools.groupby(
        sequence, lambda c: (c.pattern.stock, c.pattern.tree)
    ):
        cycles = list(same)
        heights = tuple(cycle.pattern.count for cycle in cycles)
        shares = [share for cycle in cycles for share in cycle.serves]
        set_ups.append((Pattern(stock, sum(heights), tree), heights, shares))
    return set_ups


def _with_spares(pattern: Pattern, shares: Sequence[Share]) -> tuple[Share, ...]:
    spare = Counter({part: each * pattern.count for part, each in pattern.per_sheet.items()})
    joined: Counter[Share] = Counter()
    for share in shares:
        spare[share.part] -= share.quantity
        joined[share._replace(quantity=0)] += share.quantity
    served = [share._replace(quantity=quantity) for share, quantity in joined.items()]
    return (*served, *(Share(part, count) for part, count in (+spare).items()))
