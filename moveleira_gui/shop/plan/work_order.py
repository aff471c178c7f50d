"""What goes to the saw. Printouts, labels, workbooks and the journal all take a WorkOrder.

Build a draft with `for_plans`, `for_period` or `for_sequence`, so that it has been verified.
"""

from __future__ import annotations

import datetime
import hashlib
import itertools
import json
import re
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from moveleira_gui import i18n
from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.plan.cutting import Plan, make_plan
from moveleira_gui.shop.plan.set_up import SetUp, joined, set_ups_of
from moveleira_gui.shop.plan.shares import Allotment, Share, for_lots, for_orders
from moveleira_gui.shop.plan.verify import uncounted
from moveleira_gui.shop.project.catalogue import set_code
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.saw_clock import DAY
from moveleira_gui.shop.sheet.defects import defects_in
from moveleira_gui.shop.sheet.offcuts import kept_offcuts
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made, pieces_cut

WorkKind = Literal["cut", "recut", "period", "sequence"]
State = Literal["draft", "issued", "done", "cancelled"]
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # none that is read as another
_CODE_LENGTH = 6


class Cycle(NamedTuple):
    """One saw cycle of a fixed sequence. Each pattern's count is its sheets in this cycle."""

    pattern: Pattern  # at the bottom of the stack
    serves: tuple[Share, ...]
    above: tuple[Pattern, ...] = ()  # the other colours of a mixed stack

    @classmethod
    def of(cls, stack: Sequence[Pattern], serves: Iterable[Share]) -> Cycle:
        return cls(stack[0], tuple(serves), tuple(stack[1:]))

    @property
    def stack(self) -> tuple[Pattern, ...]:
        """Return the cycle's patterns, from the bottom up."""
        return self.pattern, *self.above


class Kept(NamedTuple):
    """A remainder that goes back to the stock, under the code on its label."""

    node: Node
    quantity: int
    code: str


class Days(NamedTuple):
    """Where a work order lies in the month's plan that it comes from. The days are ISO dates."""

    first: str
    last: str
    plan: str  # that plan's code
    start: float  # saw minutes, on its clock
    end: float


@dataclass(frozen=True)
class Layer:
    """The sheets or bars of one stock within a run. Only a mixed stack has more than one layer."""

    material: str
    pattern: Pattern
    stacks: tuple[int, ...]  # its sheets in each cycle of the run, which may be none
    shares: tuple[Share, ...]  # every piece of the layer is in one
    offcuts: tuple[Kept, ...]


@dataclass(frozen=True)
class Run:
    """A set-up within a work order, with its number and with whom its pieces are for."""

    number: int  # from 1, through all materials
    material: str  # or the board, if it mixes colours
    set_up: SetUp
    layers: tuple[Layer, ...]  # one for each pattern of the set-up, from the bottom up
    cycles_cut: int = 0  # of its `stacks`, in a reprint of the whole work order

    @classmethod
    def of(
        cls,
        project: Project,
        number: int,
        set_up: SetUp,
        shares: Iterable[tuple[Share, ...]],
        offcuts: Iterable[tuple[Kept, ...]],
    ) -> Run:
        """Return the run of a set-up, given the shares and the offcuts of each of its patterns."""
        owned = zip(set_up.patterns, set_up.loads, shares, offcuts, strict=True)
        layers = tuple(
            Layer(project.stock[pattern.stock].material, pattern, stacks, served, kept)
            for pattern, stacks, served, kept in owned
        )
        first, *others = dict.fromkeys(layer.material for layer in layers)
        return cls(number, project.materials[first].board_name if others else first, set_up, layers)

    @property
    def pattern(self) -> Pattern:
        """Return the bottom layer's pattern. The layers above it are cut in the same way."""
        return self.layers[0].pattern

    @property
    def is_mixed(self) -> bool:
        return len(self.layers) > 1

    @property
    def stacks(self) -> tuple[int, ...]:
        return self.set_up.stacks

    @property
    def shares(self) -> tuple[Share, ...]:
        return tuple(share for layer in self.layers for share in layer.shares)

    @property
    def offcuts(self) -> tuple[Kept, ...]:
        return tuple(kept for layer in self.layers for kept in layer.offcuts)

    @property
    def orders(self) -> list[int]:
        """Return the indices of the orders that it cuts pieces for."""
        return sorted({share.order for share in self.shares if share.order is not None})


@dataclass(frozen=True)
class WorkOrder:
    """A verified plan as the saw takes it: numbered runs, and whom each piece is for.

    It is a draft until it is issued. `project` is the project that it was planned for.
    """

    project: Project
    code: str
    plans: tuple[Plan, ...]  # one for each material or, with mixed stacks, for each board
    runs: tuple[Run, ...]  # everything to cut, in cutting order
    needs: tuple[Share, ...]  # the pieces that were asked for
    drawn: tuple[Share, ...]  # what comes from the stock instead of the saw
    kind: WorkKind = "cut"
    period: int = 0  # from 1, for a period of the horizon
    make: Mapping[str, int] = field(default_factory=dict)  # the products of that period
    completes: tuple[int, ...] = ()  # the orders that a month's day or period finishes, by index
    waits_for: int = 0  # an earlier period, which must be issued first
    days: Days | None = None
    # Each part's row in the catalogue, once `project` holds only the parts that are named.
    rows: Mapping[str, int] = field(default_factory=dict)
    state: State = "draft"
    date: datetime.date = field(kw_only=True)  # on which it is, or was, issued
    # The last three are for its paper, and are set by `work.paperwork`.
    whole: WorkOrder | None = None  # as it was issued, if this holds only its uncut cycles
    missing: Mapping[str, int] = field(default_factory=dict)  # of each stock, beyond what is held
    outdated: str = ""  # why its drawings no longer suit the project

    @property
    def title(self) -> str:
        return self.project.name

    @property
    def part_rows(self) -> dict[str, int]:
        """Return the catalogue's row of each part that is cut. A part's colours share its row."""
        parts, cut = self.project.parts, self.in_cutting_order
        made = parts_made(cut) | pieces_cut(cut)
        if self.rows:
            return {part: self.rows[part] for part in made}
        rows = {part: row for row, part in enumerate(parts)}
        return {part: rows.get(parts[part].base, rows[part]) for part in made}

    @property
    def in_cutting_order(self) -> list[Pattern]:
        """Return the patterns of all runs. `patterns` has the same, by material and added up."""
        return [layer.pattern for run in self.runs for layer in run.layers]

    @property
    def is_sequence(self) -> bool:
        """Return whether the order of its runs matters to the due dates."""
        return self.kind == "sequence" or self.days is not None

    @property
    def description(self) -> str:
        return describe(self.kind, self.period, self.days)

    @property
    def patterns(self) -> list[Pattern]:
        return [pattern for plan in self.plans for pattern in plan.patterns]

    @property
    def cycles(self) -> int:
        return sum(run.set_up.cycles for run in self.runs)

    @property
    def minutes(self) -> float:
        return sum(run.set_up.minutes for run in self.runs)

    def runs_of(self, plan: Plan) -> list[Run]:
        materials = self.project.materials_in(plan.material)
        return [run for run in self.runs if run.layers[0].material in materials]


_Served = tuple[SetUp, list[Share]]


def for_plans(
    project: Project,
    plans: Iterable[Plan],
    kind: WorkKind = "cut",
    *,
    left_out: Mapping[int, int] | None = None,
    code: str = "",
) -> WorkOrder:
    """Return the draft work order that cuts the chosen plan of each material.

    `left_out` has, by the index of each order, the quantity that must wait for lack of stock.
    """
    plans = tuple(plan for plan in plans if plan.patterns)
    allotment = for_orders(without(project, left_out or {}))
    set_ups = _shared_out(project, plans, allotment.needs)
    wanted = allotment._replace(needs=for_orders(project).needs) if left_out else allotment
    return _work_order(project, plans, set_ups, wanted, code, kind=kind)


def for_period(
    project: Project,
    period: int,
    patterns: Iterable[Pattern],
    make: Mapping[str, int],
    *,
    code: str = "",
    keep_order: bool = False,
) -> WorkOrder:
    """Return the draft work order of a horizon's period, from 1, with the products to make."""
    plans, made = plans_of(project, patterns, keep_order=keep_order), +Counter(make)
    cut = parts_made(pattern for plan in plans for pattern in plan.patterns)
    allotment = for_lots(project, period, made, cut)
    set_ups = _shared_out(project, plans, allotment.needs)
    facts = {"kind": "period", "period": period, "make": dict(made)}
    return _work_order(project, plans, set_ups, allotment, code, **facts)


def for_sequence(project: Project, cycles: Iterable[Cycle], *, code: str = "") -> WorkOrder:
    """Return the draft work order that cuts these cycles in this order, across materials."""
    set_ups = _joined(project, tuple(cycles))
    plans = plans_of(project, _patterns_of(set_ups), keep_order=True)
    return _work_order(project, plans, set_ups, for_orders(project), code, kind="sequence")


def for_days(
    project: Project, cycles: Sequence[Cycle], drawn: Sequence[Share], **facts: Any
) -> WorkOrder:
    """Return the draft work order of some days of a month's plan. Its stock may yet be bought."""
    set_ups = _joined(project, cycles)
    plans = plans_of(uncounted(project), _patterns_of(set_ups), keep_order=True)
    allotment = Allotment(tuple(s for cycle in cycles for s in cycle.serves), tuple(drawn))
    return _work_order(project, plans, set_ups, allotment, "", kind="period", **facts)


def without(project: Project, left_out: Mapping[int, int]) -> Project:
    """Return the project with the quantities in `left_out` taken off the orders, by index."""
    orders = list(project.orders)
    for index, count in left_out.items():
        orders[index] = replace(orders[index], quantity=orders[index].quantity - count)
    return replace(project, orders=tuple(orders)) if left_out else project


def code_of(facts: Any) -> str:
    """Return a code of six letters and digits, which is the same for the same JSON value."""
    # 200 and 200.0 are one number, and another program may save either.
    plain = json.dumps(json.loads(json.dumps(facts), parse_int=float), sort_keys=True)
    digest = hashlib.sha256(plain.encode()).digest()[:_CODE_LENGTH]
    return "".join(_CODE_LETTERS[byte % len(_CODE_LETTERS)] for byte in digest)


def _work_order(
    project: Project,
    plans: tuple[Plan, ...],
    set_ups: Sequence[_Served],
    allotment: Allotment,
    code: str,
    **facts: Any,
) -> WorkOrder:
    patterns = _patterns_of(set_ups)
    code = code or code_of([facts, allotment.drawn, _identity(project, set_ups)])
    materials = [project.stock[pattern.stock].material for pattern in patterns]
    kept: list[list[Kept]] = [[] for _pattern in patterns]
    codes: dict[tuple[object, ...], str] = {}
    for offcut in sorted(kept_offcuts(project, patterns), key=lambda offcut: offcut.pattern):
        defects = defects_in(offcut.node, project.stock[patterns[offcut.pattern].stock].defects)
        alike = (materials[offcut.pattern], offcut.node.length, offcut.node.width, defects)
        label = codes.setdefault(alike, f"{code}-R{len(codes) + 1}")
        kept[offcut.pattern].append(Kept(offcut.node, offcut.count, label))
    runs, remainders = [], map(tuple, kept)
    for number, (set_up, shares) in enumerate(set_ups, 1):
        own = itertools.islice(remainders, len(set_up.patterns))
        runs.append(Run.of(project, number, set_up, _with_spares(set_up.patterns, shares), own))
    return WorkOrder(
        project, code, plans, tuple(runs), *allotment, date=project.backlog.now.date(), **facts
    )


def _patterns_of(set_ups: Sequence[_Served]) -> list[Pattern]:
    return [pattern for set_up, _shares in set_ups for pattern in set_up.patterns]


def _identity(project: Project, set_ups: Sequence[_Served]) -> list[Any]:
    """Return the facts that tell this plan's pages from any other's, for its code."""
    runs = [(pattern, each.stacks, shares) for each, shares in set_ups for pattern in each.patterns]
    cuts = [(pattern.stock, pattern.opened.pieces, *rest) for pattern, *rest in runs]
    parts = [project.parts[part] for part in parts_made(run[0] for run in runs)]
    sizes = [(part.length, part.width) for part in parts]
    sizes += [(run[0].tree.length, run[0].tree.width) for run in runs]
    orders = [(order.line, order.item, order.quantity) for order in project.orders]
    return [project.backlog.issued, project.saw.kerf, cuts, sizes, orders]


def _shared_out(project: Project, plans: Sequence[Plan], needs: Sequence[Share]) -> list[_Served]:
    """Return each set-up with its shares. The first pieces cut go to the first needs."""
    waiting: defaultdict[str, deque[Share]] = defaultdict(deque)
    for share in needs:
        waiting[share.part].append(share)
    set_ups = []
    for set_up in (each for plan in plans for each in set_ups_of(project, plan.patterns)):
        shares = []
        for part, left in parts_made(set_up.patterns).items():
            queue = waiting[part]
            while left and queue:
                need = queue.popleft()
                shares.append(need._replace(quantity=min(left, need.quantity)))
                if need.quantity > left:
                    queue.appendleft(need._replace(quantity=need.quantity - left))
                left -= shares[-1].quantity
        set_ups.append((set_up, shares))
    return set_ups


def describe(kind: WorkKind, period: int = 0, days: Sequence[Any] | None = None) -> str:
    """Return the heading that names a kind of work, such as "Recut" or "Period 2"."""
    if days:
        return _("To cut {days}").format(
            days=show_days(*map(datetime.date.fromisoformat, days[:2]))
        )
    return {
        "cut": _("Cutting plan"),
        "recut": _("Recut"),
        "period": _("Period {number}").format(number=period),
        "sequence": _("Due-date sequence"),
    }[kind]


def show_day(day: datetime.date) -> str:
    return f"{i18n.weekday(day)} {i18n.date(day)}"


def show_days(first: datetime.date, last: datetime.date) -> str:
    return " – ".join(dict.fromkeys(map(i18n.date, (first, last))))


def warning_mark(work: WorkOrder) -> str:
    """Return the word that marks the pages and labels of draft or cancelled work, or else ""."""
    return {"draft": _("DRAFT"), "cancelled": _("CANCELLED")}.get(work.state, "")


def heading(work: WorkOrder) -> str:
    """Return the plan's code, as its pages, labels and workbooks give it."""
    return " · ".join(filter(None, [warning_mark(work), _("Plan {code}").format(code=work.code)]))


def scan_code(code: str, number: int) -> str:
    """Return what the QR code on a pattern's page holds.

    Letters and digits pass any scanner's keymap.
    """
    return f"{code}P{number}"


def read_scan(text: str) -> tuple[str, int | None]:
    """Return the work order's code in a scanned text, and the pattern's number if one follows."""
    text = text.strip().upper()
    found = re.fullmatch(rf"(\w{{{_CODE_LENGTH}}})[P -](\d{{1,6}})", text, re.ASCII)
    if found:
        return found[1], int(found[2])
    label = re.match(rf"(\w{{{_CODE_LENGTH}}})(?:\||-R\d)", text, re.ASCII)
    return label[1] if label else text, None


def labelled_run(work: WorkOrder, text: str) -> Run | None:
    """Return the first run that gives the piece or the offcut whose label was scanned, or None."""
    text = text.strip().upper()
    for run in work.runs:
        parts = pieces_cut(run.set_up.patterns)
        pieces = tuple(f"{work.code}|{part[:60]}|".upper() for part in parts)
        if text.startswith(pieces) or any(kept.code.upper() == text for kept in run.offcuts):
            return run
    return None


def destination(project: Project, share: Share) -> str:
    """Return whom the pieces are for, in the words of a label."""
    if share.order is None:
        return project.products[share.product].label if share.product else _("For stock")
    order, part = project.orders[share.order], project.parts[share.part]
    is_furniture = order.item in project.products and set_code(order.item) not in project.parts
    product = project.products[order.item].label if is_furniture else ""
    words = [order.reference, order.customer or part.customer, product, part.room]
    named = " · ".join(word for word in words if word)
    return named or project.name or _("This job")


def is_rush(work: WorkOrder, index: int) -> bool:
    """Return whether an order has a high priority, or is overdue at the saw on the work's day."""
    project, order = work.project, work.project.orders[index]
    day = max(work.date, datetime.date.fromisoformat(work.days.first)) if work.days else work.date
    due = project.due_at_the_saw(order)
    if isinstance(due, datetime.date):
        is_overdue = due.toordinal() < day.toordinal()
    else:
        is_overdue = project.due_minute(order) < project.clock.minutes(day - DAY)
    return is_overdue or order.priority in ("high", "urgent")


def lot_name(project: Project, index: int) -> str:
    """Name an order line's lot by its order number and by what it orders."""
    order = project.orders[index]
    return f"{order_number(order)} · {project.item(order.item).label}"


def order_number(order: Order) -> str:
    """Return an order's number or, if it has none, its row as in "#3"."""
    return order.reference or f"#{order.row + 1}"


def plans_of(
    project: Project, patterns: Iterable[Pattern], *, keep_order: bool = False
) -> tuple[Plan, ...]:
    """Return a verified plan for each material that the patterns cut, or for each board."""
    split: dict[str, list[Pattern]] = {project.planned_as(code): [] for code in project.materials}
    for pattern in patterns:
        split[project.planned_as(project.stock[pattern.stock].material)].append(pattern)
    return tuple(
        make_plan(project, material, own, None, keep_order=keep_order)
        for material, own in split.items()
        if own
    )


def _joined(project: Project, sequence: Sequence[Cycle]) -> list[_Served]:
    cycles = iter(sequence)
    return [
        (
            set_up,
            [share for cycle in itertools.islice(cycles, set_up.cycles) for share in cycle.serves],
        )
        for set_up in joined(project, (cycle.stack for cycle in sequence))
    ]


def _with_spares(stack: Sequence[Pattern], shares: Sequence[Share]) -> Iterator[tuple[Share, ...]]:
    """Yield each pattern's shares: one for each part and owner, and the rest for the stock."""
    waiting: Counter[Share] = Counter()
    for share in shares:
        waiting[share._replace(quantity=0)] += share.quantity
    for pattern in stack:
        spare, served = parts_made([pattern]), []
        for owner, wanted in waiting.items():
            if count := min(wanted, spare[owner.part]):
                served.append(owner._replace(quantity=count))
                spare[owner.part] -= count
                waiting[owner] -= count
        yield (*served, *(Share(part, count) for part, count in (+spare).items()))
