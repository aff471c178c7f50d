"""One plan for lots, cutting and due dates. It comes from `make_month`, so it has been verified."""

from __future__ import annotations

import datetime
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.cutting import Saving
from moveleira_gui.shop.plan.horizon import (
    HorizonResult,
    PeriodPlan,
    surplus_error,
    verified_periods,
)
from moveleira_gui.shop.plan.kept_plan import as_earlier
from moveleira_gui.shop.plan.lot_days import verified_lot_starts
from moveleira_gui.shop.plan.month_shares import Timed, Use, share_out
from moveleira_gui.shop.plan.pins import honours
from moveleira_gui.shop.plan.schedule import Timetable, measured
from moveleira_gui.shop.plan.set_up import SetUp, in_turn, set_ups_of
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.verify import uncounted, verify_piles
from moveleira_gui.shop.plan.work_order import Cycle, code_of
from moveleira_gui.shop.project.deadlines import Deadlines
from moveleira_gui.shop.project.demand import begun_products, explode, products_and_pieces
from moveleira_gui.shop.project.nouns import (
    Delivery,
    EarlierPlan,
    Order,
    Project,
    Stock,
)
from moveleira_gui.shop.project.periods import GRACE, Periods
from moveleira_gui.shop.project.supply import supplies
from moveleira_gui.shop.sheet.offcuts import kept_offcuts
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made
from moveleira_gui.shop.sheet.piles import most_piles


class PlannedOffcut(NamedTuple):
    """Remainders that a period, counted from 0, leaves for the later ones."""

    period: int
    stock: Stock


class Cuts(NamedTuple):
    """What a month's plan cuts and when, with the liberties that it takes."""

    patterns: Sequence[Sequence[Pattern]]  # of each period, in cutting order
    starts: Sequence[Sequence[float | None]]  # for each, the minute until which the saw waits
    offcuts: Mapping[str, PlannedOffcut]  # that it leaves and then cuts again, by their codes
    may_buy: bool
    long_lots: Mapping[int, int]  # the days for which these orders' pieces may wait


class Overtime(NamedTuple):
    """The extra saw time needed before a given minute, with extra cycles if those are capped."""

    before: float
    minutes: float
    cycles: int = 0
    day: datetime.date | None = None  # that is made longer, where the calendar gives the periods


class Cause(NamedTuple):
    """Why an order is late.

    - "too late": it could not be on time even if the saw cut nothing else.
    - "fixed": its `cut_on` is after the day on which it is due at the saw.
    - "stock": it waits for `stock`, which `delivery` brings, or else a purchase.
    - "penalty": the saw has the time, but being late costs less.
    - "full": the saw's time until then goes to other orders.
    """

    kind: Literal["too late", "fixed", "stock", "penalty", "full"]
    stock: str = ""
    delivery: Delivery | None = None


@dataclass(frozen=True, kw_only=True)
class MonthPeriod(PeriodPlan):
    """One period of a month's plan. Its patterns are in cutting order, and each stack is set up."""

    minutes: float
    starts: tuple[float | None, ...]  # for each pattern, the minute until which the saw waits
    saw_cost: float
    lateness_cost: float  # of the orders that leave at its end

    @property
    def cost(self) -> float:
        return super().cost + self.saw_cost + self.lateness_cost


@dataclass(frozen=True, kw_only=True)
class MonthPlan(HorizonResult):
    """A verified plan for the month: each period's lots and patterns, and each cycle's time."""

    periods: tuple[MonthPeriod, ...]
    calendar: Periods
    deadlines: Deadlines
    timetable: Timetable
    lots: tuple[Mapping[str, int], ...]  # each period's `make`, but for the products already begun
    uses: tuple[Use, ...]
    offcuts: Mapping[str, PlannedOffcut] = field(default_factory=dict)  # those that it cuts again
    may_buy: bool = False  # it may take more stock than is held and on its way
    by_mixing: Saving = field(default_factory=Saving)  # where the saw has mixed stacks off
    # The rest are by the orders' indices, where they name orders.
    long_lots: Mapping[int, int] = field(default_factory=dict)  # days, if too large for `lot_days`
    free_saving: float | None = None  # how much less the best plan found without `lot_days` costs
    causes: Mapping[int, Cause] = field(default_factory=dict)  # of the late orders
    awaits: Mapping[int, Cause] = field(default_factory=dict)  # the orders that wait for stock
    overtime: tuple[Overtime, ...] = ()  # a remedy for lateness, which was tried on this plan
    saved: tuple[int, ...] = ()  # the late orders that were on time with it
    kept: int | None = None  # how many of its set-ups come from the previous plan
    moved: Mapping[int, datetime.date] = field(default_factory=dict)  # their days in that plan
    earlier: EarlierPlan = field(default_factory=EarlierPlan)  # for later plans to start from

    @property
    def finishes(self) -> tuple[float, ...]:
        """Return the minute at which each order is ready, from the plan's start."""
        return tuple(completion.finish for completion in self.timetable.completions)

    @property
    def ready(self) -> tuple[float, ...]:
        """Return the minute at which each order is ready, from the calendar's start."""
        return tuple(map(self.calendar.clock.since_origin, self.finishes))

    @property
    def late_orders(self) -> list[int]:
        return self.timetable.late_orders

    @property
    def minutes(self) -> float:
        return sum(period.minutes for period in self.periods)

    @property
    def saw_cost(self) -> float:
        return sum(period.saw_cost for period in self.periods)

    @property
    def lateness_cost(self) -> float:
        return self.timetable.lateness_cost

    @property
    def cuts(self) -> Cuts:
        """Return what the plan cuts, as `make_month` takes it."""
        patterns, starts = zip(
            *((each.patterns, each.starts) for each in self.periods), strict=True
        )
        return Cuts(patterns, starts, self.offcuts, self.may_buy, self.long_lots)

    @cached_property
    def code(self) -> str:
        """Return a short code of the plan's cuts and times, which ties its work orders to it."""
        cuts = [[(p.stock, p.count, p.pieces) for p in each.patterns] for each in self.periods]
        return code_of([cuts, self.finishes, str(self.calendar.clock.start_of(0))])


class Promise(NamedTuple):
    """The answer to when a new order could be ready. The order's `due` is the day to promise."""

    order: Order
    extra_cost: float
    project: Project  # with the order
    plan: MonthPlan


class LotMove(NamedTuple):
    """A plan with one order line fixed to another day, beside the plan without that change."""

    order: int  # the line's index in `project`, which has its `cut_on`
    project: Project
    plan: MonthPlan
    before: MonthPlan


def with_offcuts(project: Project, offcuts: Mapping[str, PlannedOffcut]) -> Project:
    planned = {code: offcut.stock for code, offcut in offcuts.items()}
    return replace(project, stock={**project.stock, **planned}) if planned else project


def by_period(project: Project, periods: Periods, leaves: Sequence[int]) -> Project:
    """Return the project as the horizon's verifier reads it, with periods for due dates.

    `leaves` has the period, from 0, at whose end each order leaves the factory.
    """
    orders = tuple(
        Order(item, count, period + 1, row=order.row)
        for order, period in zip(project.orders, leaves, strict=True)
        for item, count in products_and_pieces(project, order).items()
    )
    horizon = replace(project.horizon, capacity=periods.cycles)
    return replace(project, orders=orders, horizon=horizon)


def make_month(
    project: Project,
    periods: Periods,
    lots: Sequence[Mapping[str, int]],
    cutting: Cuts,
    ready: Sequence[float],
) -> MonthPlan:
    """Verify a month's lots and patterns, and return them as a MonthPlan with times and costs.

    `lots` has each period's products to make, and `ready` the saw minute that is promised for each
    order.
    """
    deadlines, cuts, offcuts, stated = (
        Deadlines.of(project),
        cutting.patterns,
        cutting.offcuts,
        project,
    )
    project, leaves = with_offcuts(project, offcuts), _leaves(project, periods, deadlines, ready)
    plain = verified_periods(by_period(uncounted(project), periods, leaves), lots, cuts)
    _verify_offcuts(project, cuts, offcuts)
    _verify_surplus(project, lots, cuts)
    if not honours(project, [pattern for patterns in cuts for pattern in patterns]):
        raise VerificationError(_("The plan holds a rejected pattern, or lacks a pinned one."))
    set_ups = [
        set_ups_of(project, patterns, starts)
        for patterns, starts in zip(cuts, cutting.starts, strict=True)
    ]
    timed = _timed(project, periods, set_ups)
    _verify_supply(project, timed, may_buy=cutting.may_buy)
    starts = verified_lot_starts(project, periods, timed, ready, cutting.long_lots)
    uses = share_out(project, periods, lots, timed, ready, starts)
    serves: list[list[Share]] = [[] for _cycle in timed]
    for cycle, share in (each for use in uses for each in use.cut):
        serves[cycle].append(share)
    cycles = tuple(Cycle.of(t.stack, own) for t, own in zip(timed, serves, strict=True))
    timetable = measured(
        project, deadlines, cycles, [(each.start, each.end) for each in timed], ready
    )
    late = [0.0] * len(periods)
    for index, penalty, each in zip(
        leaves, deadlines.penalties, timetable.completions, strict=True
    ):
        late[index] += penalty * each.lateness
    measures, finished = [], [Counter[str]() for _period in plain]
    for order, minute in zip(project.orders, ready, strict=True):
        finished[periods.holding(minute)] += begun_products(project, order)
    for index, period in enumerate(plain):
        making = period.making_cost + making_cost(project, finished[index])
        period = replace(
            period, make=dict(finished[index] + Counter(lots[index])), making_cost=making
        )
        minutes = sum(set_up.minutes for set_up in set_ups[index])
        price = project.saw.price(int(period.cycles), minutes)
        measures.append(
            MonthPeriod(
                **vars(period),
                minutes=minutes,
                starts=tuple(cutting.starts[index]),
                saw_cost=price,
                lateness_cost=late[index],
            )
        )
    return MonthPlan(
        periods=tuple(measures),
        calendar=periods,
        deadlines=deadlines,
        timetable=timetable,
        lots=tuple(lots),
        uses=uses,
        offcuts=offcuts,
        may_buy=cutting.may_buy,
        long_lots=cutting.long_lots,
        earlier=as_earlier(
            stated,
            periods,
            timetable,
            [each.stock for each in offcuts.values()],
            [each.period for each in timed],
            may_buy=cutting.may_buy,
        ),
    )


def making_cost(project: Project, lot: Mapping[str, int]) -> float:
    return sum(project.products[product].cost * count for product, count in lot.items())


def _leaves(
    project: Project, periods: Periods, deadlines: Deadlines, ready: Sequence[float]
) -> list[int]:
    """Return the period, from 0, at whose end each order leaves, and check that it is ready.

    An order with a due date leaves when it is both ready and due; any other in its own period.
    """
    leaves = []
    for order, due, minute in zip(project.orders, deadlines.due, ready, strict=True):
        last = min(order.period if due == math.inf else len(periods), len(periods)) - 1
        if not 0 <= minute <= periods.closes[last] + GRACE:
            raise VerificationError(_("An order is not ready within its period."))
        leaves.append(last if due == math.inf else periods.holding(max(minute, due)))
    return leaves


def _timed(project: Project, periods: Periods, set_ups: Sequence[Sequence[SetUp]]) -> list[Timed]:
    """Return every cycle with its times, and check each period's minutes and open piles."""
    timed = []
    for period, own in enumerate(set_ups):
        clock = periods.opens[period]
        for stack, start, clock in in_turn(own, periods.opens[period]):
            timed.append(Timed(stack, period, start, clock))
        if clock > periods.closes[period] + GRACE / 2:
            message = _("Period {period} takes more saw time than it has.")
            raise VerificationError(message.format(period=period + 1))
        _verify_piles(project, periods, [each for each in timed if each.period == period])
    return timed


def _verify_piles(project: Project, periods: Periods, timed: Sequence[Timed]) -> None:
    """Check that a period keeps the cap on piles or, failing that, each of its days does."""
    if project.saw.piles and timed and most_piles(_patterns(timed)) > project.saw.piles:
        for _day, own in itertools.groupby(
            timed, lambda t: periods.clock.day_of(t.start + 2 * GRACE)
        ):
            verify_piles(project, _patterns(own))


def _patterns(timed: Iterable[Timed]) -> list[Pattern]:
    return [pattern for each in timed for pattern in each.stack]


def _verify_supply(project: Project, timed: Sequence[Timed], *, may_buy: bool) -> None:
    """Check that no cycle starts before its sheets have come."""
    supply, taken = supplies(project, may_buy=may_buy), Counter[str]()
    for pattern, start in ((pattern, each.start) for each in timed for pattern in each.stack):
        taken[pattern.stock] += pattern.count
        if taken[pattern.stock] > (there := supply[pattern.stock].by(start)):
            message = _("The plan takes {taken} of {stock}, and the stock has {held}.")
            raise VerificationError(
                message.format(taken=taken[pattern.stock], stock=pattern.stock, held=there)
            )


def _verify_surplus(
    project: Project, lots: Sequence[Mapping[str, int]], cuts: Sequence[Sequence[Pattern]]
) -> None:
    """Check that no part is cut beyond the lots, orders, safety stock and extra pieces allowed."""
    used: Counter[str] = Counter()
    for product, count in (each for lot in lots for each in lot.items()):
        used.update(explode(project, product, count))
    for order in project.orders:
        used.update(products_and_pieces(project, order))
    for code, count in parts_made(pattern for patterns in cuts for pattern in patterns).items():
        part = project.parts[code]
        wanted = used[code] + math.ceil(max(part.safety_stock, default=0)) - part.initial_stock
        pinned = sum(pin.count * pin.per_sheet[code] for pin in project.pinned)
        if count > max(max(wanted, 0) + project.extra(code), pinned):
            raise surplus_error(project, code)


def _verify_offcuts(
    project: Project, cuts: Sequence[Sequence[Pattern]], offcuts: Mapping[str, PlannedOffcut]
) -> None:
    """Check that each planned offcut is left by its period, and is cut only in a later one."""
    for period, patterns in enumerate(cuts if offcuts else ()):
        left = offcuts_left(project, patterns)
        for made_in, stock in offcuts.values():
            left[stock.material, stock.length, stock.width] -= (
                (stock.quantity or 0) if made_in == period else 0
            )
        if -left or any(offcuts[p.stock].period >= period for p in patterns if p.stock in offcuts):
            raise VerificationError(_("The plan cuts an offcut that no earlier period leaves."))


def offcuts_left(project: Project, patterns: Sequence[Pattern]) -> Counter[tuple[str, int, int]]:
    """Count the offcuts that the patterns leave, by material, length and width."""
    left: Counter[tuple[str, int, int]] = Counter()
    for offcut in kept_offcuts(project, patterns):
        material = project.stock[patterns[offcut.pattern].stock].material
        left[material, offcut.node.length, offcut.node.width] += offcut.count
    return left
