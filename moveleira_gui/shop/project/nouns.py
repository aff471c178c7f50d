"""A valid project. Lengths are micrometres; `validation.read_project` builds one."""

from __future__ import annotations

import datetime
import heapq
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Defect, Node, Piece
from moveleira_gui.shop.project.saw_clock import Calendar, SawClock

# A project as JSON holds it, in millimetres. It may hold mistakes, as the window's draft does.
Document = dict[str, Any]
TIMES = ("cut_seconds", "turn_seconds", "setup_minutes")  # those that tell patterns apart


@dataclass(frozen=True)
class Saw:
    """The saw's settings: what it can cut, how long it takes and what its time costs."""

    height: int | None = None
    kerf: int = 0
    trim: int = 0
    trims: tuple[int, ...] = ()  # one for each edge, in place of `trim`
    offcut_trim: int | None = None  # of an offcut, whose edges are sawn, in place of both
    one_at_a_time: bool = False  # as on a sliding table: no stacks, and no strips side by side
    patterns: str = "3-stage"
    first_cut: str = "either"  # the side of the sheet that the first cuts run along
    piles: int | None = None  # the most that stand by the saw at once
    mixed_stacks: bool = False  # colours of one board may be cut together, under one pattern
    surplus: bool = False
    cycle_minutes: float = 0
    cut_seconds: float = 0
    turn_seconds: float = 0
    setup_minutes: float = 0
    cycle_cost: float = 0
    hour_cost: float = 0
    finished_sizes: bool = False  # parts were typed with their edge bands on
    band_overhang: int = 0  # of band that each banded edge takes beyond its length
    inches: bool = False  # of the operator's sheets and the labels
    use_stock: bool = True  # draw on products and parts in stock before cutting

    @property
    def edges(self) -> tuple[int, ...]:
        """Return the trims at x = 0, at the far x, at y = 0 and at the far y."""
        return (*self.trims, *(self.trim,) * (4 - len(self.trims)))

    def edges_of(self, stock: Stock) -> tuple[int, ...]:
        """Return the trims of a sheet's four edges, as `edges` orders them, or of a bar's ends."""
        own = self.offcut_trim if stock.offcut else None
        return (self.edges if own is None else (own,) * 4)[: 4 if stock.width else 2]

    @property
    def first_axes(self) -> tuple[int, ...]:
        """Return the axes along which the first strips may follow each other. Rips come first."""
        return {"length": (ALONG_Y,), "width": (ALONG_X,)}.get(self.first_cut, (ALONG_Y, ALONG_X))

    def price(self, cycles: int, minutes: float) -> float:
        return self.cycle_cost * cycles + self.hour_cost * minutes / 60

    @property
    def times_cuts(self) -> bool:
        """Return whether the same pieces take more or less time by how they are laid out."""
        return bool(self.cut_seconds or self.turn_seconds)

    @property
    def is_timed(self) -> bool:
        """Return whether the saw's time is more than a count of cycles and pieces."""
        return self.times_cuts or bool(self.setup_minutes)


@dataclass(frozen=True)
class OffcutRule:
    """The smallest remainder worth keeping, and how many a plan may keep."""

    length: int = 0
    width: int = 0
    limit: int | None = None

    def keeps(self, length: int, width: int) -> bool:
        """Return whether a remainder is large enough to keep. A panel's counts either way round."""
        if not width:
            return length >= self.length
        sides, least = sorted((length, width)), sorted((self.length, self.width))
        return sides[0] >= least[0] and sides[1] >= least[1]


@dataclass(frozen=True)
class Material:
    """One colour and thickness of panel, or one profile of bar."""

    id: str
    kind: str = "panel"
    thickness: int | None = None
    stack: int | None = None  # in place of what the heights give
    offcut: OffcutRule | None = None
    grain: bool = False  # its parts do not turn, unless they state that they may
    board: str = ""  # the materials of one board differ only in colour
    colour: str = ""
    oversize: int = 0  # added to each of its parts' sides, for squaring after the saw

    @property
    def is_bar(self) -> bool:
        return self.kind == "bar"

    @property
    def board_name(self) -> str:
        """Return the name of its board. A material that states none is a board of its own."""
        return self.board or self.id


class Materials(dict[str, Material]):
    """A project's materials by code. A board's name looks up what its colours have in common.

    A cutting plan with mixed stacks goes by its board's name, where any other names a material.
    """

    def __missing__(self, board: str) -> Material:
        colours = [material for material in self.values() if material.board == board]
        if not (board and colours):
            raise KeyError(board)
        offcut = next((colour.offcut for colour in colours if colour.offcut), None)
        return replace(colours[0], id=board, colour="", offcut=offcut)


@dataclass(frozen=True)
class Stock:
    """The sheets or bars of one material and size. A `quantity` of None means no limit."""

    id: str
    material: str
    length: int
    width: int = 0
    cost: float = 1
    quantity: int | None = None
    offcut: bool = False  # left over from an earlier plan
    lead_days: int = 0  # working days from a purchase until it can be used
    pack: int = 1  # it is bought in multiples of so many
    supplier: str = ""
    defects: tuple[Defect, ...] = ()  # no piece may lie on one


@dataclass(frozen=True)
class Band:
    """An edge band: the strip that is glued to a part's edge."""

    id: str
    thickness: int = 0
    cost: float = 0  # of one metre
    quantity: float | None = None  # metres, if they are counted
    lead_days: int = 0
    pack: int = 1  # metres
    supplier: str = ""
    board: str = ""  # the bands of one board differ only in colour
    colour: str = ""


@dataclass(frozen=True)
class Finish:
    """One way to colour a model: a colour for each role of its parts. Paint has no colours."""

    id: str
    name: str = ""
    colours: Mapping[str, str] = field(default_factory=dict)  # by role

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True)
class Delivery:
    """Sheets, bars or metres of band that have been bought and are on their way.

    In a project that is read for planning, `quantity` is what has neither come nor been reserved.
    """

    stock: str
    quantity: int
    due: float | datetime.date  # saw minutes, a day (at its end), or a day and time
    reference: str = ""
    line: str = ""  # ties the row to its receipts, whatever is edited
    row: int = field(default=0, compare=False)  # its place among the file's deliveries


@dataclass(frozen=True, kw_only=True)
class Item:
    """The fields that products and parts share, since both can be ordered and held in stock."""

    id: str
    name: str = ""
    holding_cost: float = 0
    initial_stock: int = 0
    safety_stock: tuple[float, ...] = ()
    base: str = ""  # of a variant, such as `side@oak`: the typed part or product

    @property
    def label(self) -> str:
        return self.name or self.id

    def floor(self, period: int) -> float:
        """Return the safety stock at the end of a period, counted from 0."""
        return self.safety_stock[period] if period < len(self.safety_stock) else 0


@dataclass(frozen=True, kw_only=True)
class Part(Item):
    """A size to cut from one material. `length` and `width` are always the sizes to cut."""

    material: str
    length: int
    width: int = 0
    rotate: bool = True
    minutes: float = 0
    extra: int | None = None  # the most pieces beyond the order, in place of `Saw.surplus`
    band_length_1: str = ""  # C1 and C2 run along the length
    band_length_2: str = ""
    band_width_1: str = ""  # L1 and L2 run along the width
    band_width_2: str = ""
    room: str = ""
    customer: str = ""
    role: str = ""  # such as body or front; a finish gives each role a colour
    deducted: tuple[int, int] = (0, 0)  # what the bands took from the typed length and width
    oversize: int | None = None  # in place of the material's
    added: int = 0  # the oversize that `length` and `width` include
    members: tuple[str, ...] = ()  # of the piece that a matched set is cut as, in their order
    matched: str = ""  # the side of the sheet along which those follow each other
    states_rotate: bool = field(default=False, compare=False)  # else each colour's grain decides

    @property
    def bands(self) -> tuple[str, str, str, str]:
        return self.band_length_1, self.band_length_2, self.band_width_1, self.band_width_2

    @property
    def squared(self) -> tuple[int, int]:
        """Return the length and the width once the oversize is off, before any band is on."""
        return self.length - self.added, self.width and self.width - self.added

    @property
    def typed_size(self) -> tuple[int, int]:
        return self.squared[0] + self.deducted[0], self.squared[1] + self.deducted[1]


@dataclass(frozen=True, kw_only=True)
class Product(Item):
    """A piece of furniture.

    `parts` are all the parts of one product, those of its sub-assemblies included. A matched set
    counts as one part, which has the set's pieces as its `members`.
    """

    parts: Mapping[str, int] = field(default_factory=dict)
    cost: float = 0
    contents: Mapping[str, int] = field(default_factory=dict)  # as typed, if `parts` differ
    matched: str = ""  # the side of one sheet along which its parts follow each other
    lead_days: int | None = None  # in place of the calendar's
    depth: int = 0  # the levels of sub-assemblies below it


@dataclass(frozen=True)
class Order:
    """One line of the order book: so many of a product or part, by a period or a due date.

    With a `finish`, `item` is the variant, such as `wardrobe@OW`. In a project that is read for
    planning, `quantity` is what is neither cut nor issued.
    """

    item: str
    quantity: int
    period: int = 1
    due: float | datetime.date | None = None  # saw minutes, a day, or a day and time
    penalty: float | None = None
    priority: str = "normal"
    customer: str = ""
    reference: str = ""
    load: str = ""  # the lorry that takes it
    cut_on: datetime.date | None = None  # the day on which the saw must complete it
    hold: bool = False
    finish: str = ""
    line: str = ""  # ties the row to its work orders, whatever is edited
    origin: str = field(default="", compare=False)  # ties the row to the export that it came from
    row: int = field(default=0, compare=False)  # its place among the file's orders
    covered: Mapping[str, int] = field(default_factory=dict)  # pieces it has toward `quantity`
    damaged: Mapping[str, int] = field(default_factory=dict)  # pieces that wait for a recut


@dataclass(frozen=True)
class Horizon:
    """The periods that are planned together, with the saw's cycles or minutes in each."""

    capacity: tuple[float, ...] = ()
    minutes: tuple[float, ...] = ()  # of the saw; without them the calendar gives the periods
    period: str = "week"  # of the calendar
    loss_rate: float = 0.17
    lot_days: int | None = None  # the saw's days for which a piece may wait for its order line


@dataclass(frozen=True)
class Backlog:
    """The present moment, and what the work orders leave to a plan that is made in it."""

    now: datetime.datetime = datetime.datetime(2001, 1, 1)  # of a project that was read undated
    issued: int = 0  # work orders so far; two weeks with equal orders must not share a code
    minutes: float = 0  # of the cycles that are still out
    cycles: tuple[float, ...] = ()  # taken from each period's capacity
    start: float = 0  # the saw minute at which the saw is free, on the clock of the file's `due`
    # By row, the minute of that clock at which the last issued piece of an order is, or was, cut.
    finishes: Mapping[int, float] = field(default_factory=dict)
    # The unfinished lines that are late already (true), or will be once what is out has been cut.
    late: Mapping[str, bool] = field(default_factory=dict)
    # By table and code, the sheets, bars or metres of band that the issued work takes beyond what
    # is held and on its way.
    owed: Mapping[tuple[str, str], float] = field(default_factory=dict)


@dataclass(frozen=True)
class StoredPattern:
    """A pinned, rejected or library pattern as the file holds it. It has not been verified."""

    row: int
    stored: Document = field(compare=False, repr=False)
    stock: str = ""
    count: int = 1
    pieces: tuple[Piece, ...] = ()
    name: str = ""
    sizes: Mapping[str, tuple[int, int]] = field(default_factory=dict)  # of its parts, when saved
    for_stock: Mapping[str, int] = field(default_factory=dict)  # pieces that no order asks for
    fault: str = ""  # why its row cannot be read
    waits: bool = False  # a pin for other orders than those that are being planned

    @property
    def per_sheet(self) -> Counter[str]:
        return Counter(piece.part for piece in self.pieces)


class EarlierRun(NamedTuple):
    """A run of an earlier month's plan, which a new plan starts from and tries to keep."""

    period: int
    last_day: datetime.date  # of that period
    stock: str
    sheets: int
    pieces: Sequence[Piece]
    day: datetime.date | None = None  # on which its cycles end, if that is known


@dataclass(frozen=True)
class EarlierPlan:
    """What a new month's plan needs of the one before, in order to stay close to it."""

    runs: Sequence[EarlierRun] = ()
    ready: Mapping[str, datetime.datetime] = field(default_factory=dict)  # by line code
    offcuts: Sequence[Stock] = ()  # those that it leaves and then cuts again
    # By material, under a cap on piles: the parts that stand by the saw together, at each moment.
    windows: Mapping[str, Sequence[Sequence[str]]] = field(default_factory=dict)
    # By line code, of the lines that were too large for `lot_days`: their days and their quantity.
    long_lots: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    basis: str = ""  # a code of all that it was planned for
    may_buy: bool = False
    free_saving: float | None = None  # as in `MonthPlan`


@dataclass(frozen=True)
class Project:
    """A valid project: the saw, the stock, the catalogue and the orders, as planners read them."""

    name: str = ""
    saw: Saw = Saw()
    materials: Mapping[str, Material] = field(default_factory=dict)
    stock: Mapping[str, Stock] = field(default_factory=dict)
    bands: Mapping[str, Band] = field(default_factory=dict)
    finishes: Mapping[str, Finish] = field(default_factory=dict)
    parts: Mapping[str, Part] = field(default_factory=dict)
    products: Mapping[str, Product] = field(default_factory=dict)
    orders: tuple[Order, ...] = ()
    on_hold: tuple[Order, ...] = ()  # the lines of the order book that no planner cuts
    deliveries: tuple[Delivery, ...] = ()
    horizon: Horizon = Horizon()
    calendar: Calendar = field(default_factory=Calendar)
    backlog: Backlog = Backlog()
    pinned: tuple[StoredPattern, ...] = ()
    rejected: tuple[StoredPattern, ...] = ()
    library: tuple[StoredPattern, ...] = ()
    kept_plan: EarlierPlan | None = field(default=None, compare=False, repr=False)
    # The file that `load` read it from, with all that the file held. A changed copy has none.
    source: tuple[str, Document] | None = field(default=None, init=False, compare=False, repr=False)

    def item(self, item_id: str) -> Product | Part:
        return self.products.get(item_id) or self.parts[item_id]

    @property
    def order_book(self) -> list[Order]:
        """Return the orders and the lines on hold together, in the order of their rows."""
        return list(heapq.merge(self.orders, self.on_hold, key=lambda order: order.row))

    @property
    def variants(self) -> dict[str, Item]:
        """Return the parts in a colour and the products in a finish, by their codes."""
        items = (*self.parts.values(), *self.products.values())
        return {item.id: item for item in items if item.base}

    def planned_as(self, material: str) -> str:
        """Return the name under which a material's cuts are planned: its own, or its board's."""
        return self.materials[material].board_name if self.saw.mixed_stacks else material

    def materials_in(self, planned: str) -> list[str]:
        """Return the materials of the plan that goes by this name: one, or a board's colours."""
        return [code for code in self.materials if planned in (code, self.planned_as(code))]

    def lead_days(self, item: str) -> int:
        """Return the working days from the saw to the delivery of a product or a part."""
        own = self.products[item].lead_days if item in self.products else None
        return self.calendar.lead_days if own is None else own

    def due_at_the_saw(self, order: Order) -> float | datetime.date | None:
        """Return when an order must be cut: a date less its days to delivery, or its minute."""
        if isinstance(order.due, datetime.date):
            return self.calendar.moved(order.due, -self.lead_days(order.item))
        return order.due

    def due_minute(self, order: Order) -> float:
        """Return the plan's minute by which an order must be cut, or infinity if there is none."""
        return self.clock.due(self.due_at_the_saw(order))

    def stack(self, material: str) -> int:
        """Return the most sheets or bars of a material that one saw cycle cuts."""
        if self.saw.one_at_a_time:
            return 1
        thickness, height = self.materials[material].thickness, self.saw.height
        return self.materials[material].stack or (
            height // thickness if height and thickness else 1
        )

    def stack_of(self, stock: str) -> int:
        """Return the most sheets or bars of a stock in one cycle. A damaged one is cut alone."""
        return 1 if self.stock[stock].defects else self.stack(self.stock[stock].material)

    def extra(self, part: str) -> float:
        """Return how many pieces of a part may be cut beyond the orders, which may be infinite."""
        stated = self.parts[part].extra
        return (math.inf if self.saw.surplus else 0) if stated is None else stated

    def trimmed(self, stock: Stock) -> Node:
        """Return a sheet or bar without its trims, as an uncut node."""
        left, right, bottom, top = (*self.saw.edges_of(stock), 0, 0)[:4]
        return Node(left, bottom, stock.length - left - right, stock.width - bottom - top)

    @cached_property
    def clock(self) -> SawClock:
        origin = self.calendar.start or self.backlog.now
        return SawClock(self.calendar, origin, self.backlog.start)

    @cached_property
    def part_rows(self) -> dict[str, int]:
        """Return each part's place among those of its material."""
        counts: defaultdict[str, Iterator[int]] = defaultdict(itertools.count)
        return {part.id: next(counts[part.material]) for part in self.parts.values()}

    @cached_property
    def on_hand(self) -> Counter[str]:
        """Count each product and part held at the start, with the pieces of orders begun."""
        items = [*self.products.values(), *self.parts.values()]
        held = Counter({item.id: item.initial_stock for item in items})
        for order in self.orders:
            held.update(order.covered)
        return held

    def stock_in(self, planned: str) -> list[Stock]:
        """Return the stock of the plan that goes by this name: see `materials_in`."""
        return [stock for code in self.materials_in(planned) for stock in self.stock_of(code)]

    def stock_of(self, material: str) -> list[Stock]:
        return [stock for stock in self.stock.values() if stock.material == material]
