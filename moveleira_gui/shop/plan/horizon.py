"""A plan for the horizon. It comes from `make_horizon`, so it has been verified."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from moveleira_gui.i18n import _, number
from moveleira_gui.shop.bounds import checked, gap
from moveleira_gui.shop.errors import InputError, NoPlanError, VerificationError
from moveleira_gui.shop.options import ModelRun
from moveleira_gui.shop.plan.set_up import set_ups_of
from moveleira_gui.shop.plan.verify import verify_patterns
from moveleira_gui.shop.plan.work_order import WorkOrder, for_period
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.validation import problem_at
from moveleira_gui.shop.sheet.pattern import Pattern, merged, parts_made, stock_cost, stock_taken

NOISE = 1e-6  # what a solver's fractions may be off by


@dataclass(frozen=True)
class PeriodPlan:
    """One period of a plan: what is made, cut and held in it, and what that costs."""

    make: Mapping[str, float]  # whole numbers, unless the plan is relaxed
    patterns: tuple[Pattern, ...]
    held: Mapping[str, float]  # each product and part, at the period's end
    cycles: float
    capacity: float
    making_cost: float
    wood_cost: float
    product_holding: float
    part_holding: float
    cycle_worth: float = 0.0  # what one more cycle would save, as the LP estimates it

    @property
    def stock_used(self) -> int:
        return sum(pattern.count for pattern in self.patterns)

    @property
    def whole_lots(self) -> dict[str, int]:
        return {product: int(count) for product, count in self.make.items()}

    @property
    def holding_cost(self) -> float:
        return self.product_holding + self.part_holding

    @property
    def cost(self) -> float:
        return self.making_cost + self.wood_cost + self.holding_cost


@dataclass(frozen=True)
class HorizonResult:
    """A verified plan for the horizon: the lots and patterns of each period, and their costs."""

    periods: tuple[PeriodPlan, ...]
    bound: float | None = None  # proven: no plan costs less
    relaxed: bool = False  # a study in fractions of products and cycles, not for the saw
    notes: tuple[str, ...] = ()
    models: tuple[ModelRun, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "bound", checked(self.bound, self.cost))

    @property
    def patterns(self) -> list[Pattern]:
        return [pattern for period in self.periods for pattern in period.patterns]

    @property
    def making_cost(self) -> float:
        return sum(period.making_cost for period in self.periods)

    @property
    def wood_cost(self) -> float:
        return sum(period.wood_cost for period in self.periods)

    @property
    def product_holding(self) -> float:
        return sum(period.product_holding for period in self.periods)

    @property
    def part_holding(self) -> float:
        return sum(period.part_holding for period in self.periods)

    @property
    def holding_cost(self) -> float:
        return self.product_holding + self.part_holding

    @property
    def cost(self) -> float:
        return round(sum(period.cost for period in self.periods), 6)

    @property
    def stock_used(self) -> int:
        return sum(period.stock_used for period in self.periods)

    @property
    def cycles(self) -> float:
        return sum(period.cycles for period in self.periods)

    @property
    def gap(self) -> float | None:
        return gap(self.bound, self.cost)

    @property
    def drawings(self) -> int:
        return len(self.patterns)


@dataclass(frozen=True)
class HorizonComparison:
    """Two plans for a horizon: with lots and cuts planned together, and one after the other.

    Both are in whole products and cycles. If there is no separate plan, `separate` says why. The
    separate plan's bound holds for its own lots only.
    """

    together: HorizonResult
    separate: HorizonResult | str

    @property
    def best(self) -> HorizonResult:
        """Return the cheaper plan, with the bound of planning together.

        That bound holds for both, since planning together may choose the separate lots too.
        """
        if isinstance(self.separate, str) or self.together.cost <= self.separate.cost:
            return self.together
        return replace(self.separate, bound=self.together.bound)


class ShortfallError(NoPlanError):
    """No plan was found within the saw's capacity.

    `capacity` and `minutes` have each period's cycles and minutes, with the overtime by which a
    plan was found, if these can be typed into the project.
    """

    def __init__(
        self,
        message: str,
        proven: bool = True,
        capacity: Sequence[float] = (),
        minutes: Sequence[float] = (),
    ) -> None:
        super().__init__(message, proven)
        self.capacity, self.minutes = tuple(capacity), tuple(minutes)


def ordered_by_period(project: Project) -> list[Counter[str]]:
    """Return the products and loose parts that leave at the end of each period."""
    periods = len(project.horizon.capacity)
    if not periods:
        cause = _("is missing: the horizon has one period for each number given")
        raise InputError.listing([problem_at("horizon", None, "capacity", cause)])
    ordered: list[Counter[str]] = [Counter() for _period in range(periods)]
    late = []
    for order in project.orders:
        if order.period <= periods:
            ordered[order.period - 1][order.item] += order.quantity
        elif order.quantity:
            cause = _("period {period} has no saw capacity: the horizon ends with period {last}")
            cause = cause.format(period=order.period, last=periods)
            late.append(problem_at("orders", order.row, "period", cause, order.item))
    if late:
        raise InputError.listing(late)
    return ordered


def work_orders(project: Project, result: HorizonResult) -> list[WorkOrder]:
    """Return a draft work order for each period in which something is cut."""
    if result.relaxed:
        raise InputError(_("A study in fractions cannot go to the saw. Use the default method."))
    return [
        period_work(project, result, index)
        for index, period in enumerate(result.periods)
        if period.patterns
    ]


def period_work(project: Project, result: HorizonResult, index: int) -> WorkOrder:
    """Return the draft work order of one period, counted from 0.

    The periods just before it that cut nothing go along with it.
    """
    first = index
    while first and not result.periods[first - 1].patterns:
        first -= 1
    make: Counter[str] = Counter()
    for period in result.periods[first : index + 1]:
        make.update({} if result.relaxed else period.whole_lots)
    before = _after_periods(project, result, first) if first else project
    work = for_period(before, index + 1, result.periods[index].patterns, make)
    return replace(work, waits_for=first)


def _after_periods(project: Project, result: HorizonResult, count: int) -> Project:
    """Return the project with the orders and stocks that the first `count` periods leave."""
    held = result.periods[count - 1].held
    orders = tuple(replace(o, covered={}) for o in project.orders if o.period > count)
    products = {k: replace(p, initial_stock=int(held[k])) for k, p in project.products.items()}
    parts = {k: replace(p, initial_stock=int(held[k])) for k, p in project.parts.items()}
    return replace(project, orders=orders, products=products, parts=parts)


def make_horizon(
    project: Project,
    lots: Sequence[Mapping[str, float]],
    cuts: Sequence[Sequence[Pattern]],
    *,
    relaxed: bool = False,
) -> HorizonResult:
    """Verify each period's lots and patterns, and return them as a result with its costs.

    `relaxed` allows fractions of products and of cycles, and pieces that nobody needs.
    """
    periods = verified_periods(project, lots, list(map(merged, cuts)), relaxed=relaxed)
    spare: dict[str, float] = {}  # of each part that was cut, the least above its floor since
    for index, period in enumerate(periods):
        spare |= dict.fromkeys(parts_made(period.patterns), math.inf)
        for part, least in spare.items():
            spare[part] = min(least, period.held[part] - project.parts[part].floor(index))
    for part, count in spare.items():
        if count >= 1 + project.extra(part) and not relaxed:
            raise surplus_error(project, part)
    return HorizonResult(periods, relaxed=relaxed)


def surplus_error(project: Project, part: str) -> VerificationError:
    message = _("The plan cuts more of {part} than is needed.")
    return VerificationError(message.format(part=project.parts[part].label))


def verified_periods(
    project: Project,
    lots: Sequence[Mapping[str, float]],
    cuts: Sequence[Sequence[Pattern]],
    *,
    relaxed: bool = False,
) -> tuple[PeriodPlan, ...]:
    """Check each period's lots and patterns, and return the periods with their stocks and costs.

    The patterns must be valid and within the period's cycles. Each order must leave in its period,
    and the safety stocks must stay.
    """
    ordered = ordered_by_period(project)
    if not len(lots) == len(cuts) == len(ordered):
        raise VerificationError(_("The plan has the wrong number of periods."))
    verify_patterns(project, [pattern for patterns in cuts for pattern in patterns])
    items = [*project.products.values(), *project.parts.values()]
    held: dict[str, float] = dict(project.on_hand)
    periods = []
    for index, capacity in enumerate(project.horizon.capacity):
        patterns = tuple(cuts[index])
        _make(project, lots[index], held, relaxed=relaxed)
        for part, count in parts_made(patterns).items():
            held[part] += count
        for item_id, count in ordered[index].items():
            held[item_id] -= count
        for item in items:
            if held[item.id] - item.floor(index) < -10 * NOISE:
                message = _("Period {period} ends with too few of {item}.")
                raise VerificationError(message.format(period=index + 1, item=item.label))
        cycles = _cycles(project, patterns, relaxed=relaxed)
        if cycles > capacity + NOISE:
            message = _("Period {period} takes {cycles} cycles, more than the saw has.")
            raise VerificationError(message.format(period=index + 1, cycles=number(cycles)))
        make = {product: count for product, count in lots[index].items() if count}
        periods.append(
            PeriodPlan(
                make=make,
                patterns=patterns,
                held=dict(held),
                cycles=cycles,
                capacity=capacity,
                making_cost=sum(project.products[p].cost * count for p, count in make.items()),
                wood_cost=stock_cost(project, patterns),
                product_holding=sum(p.holding_cost * held[p.id] for p in project.products.values()),
                part_holding=sum(p.holding_cost * held[p.id] for p in project.parts.values()),
            )
        )
    return tuple(periods)


def _make(
    project: Project, lot: Mapping[str, float], held: dict[str, float], *, relaxed: bool
) -> None:
    """Check a lot's products and counts, and turn parts into those products in `held`."""
    for product, count in lot.items():
        if product not in project.products:
            raise VerificationError(_("“{id}” is not in the project.").format(id=product))
        if not count >= 0 or not (relaxed or isinstance(count, int)):
            message = _("{product} is not made a whole number of times.")
            raise VerificationError(message.format(product=project.products[product].label))
        held[product] += count
        for part, each in project.products[product].parts.items():
            held[part] -= each * count


def _cycles(project: Project, patterns: Sequence[Pattern], *, relaxed: bool) -> float:
    if not relaxed:
        return sum(set_up.cycles for set_up in set_ups_of(project, patterns))
    taken = stock_taken(patterns).items()
    return sum(count / project.stack(project.stock[stock].material) for stock, count in taken)
