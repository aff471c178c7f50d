"""Cutting plans and their figures. A Plan comes from `make_plan`, so it has been verified."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from moveleira_gui.shop.bounds import checked, gap
from moveleira_gui.shop.dominance import undominated
from moveleira_gui.shop.options import ModelRun
from moveleira_gui.shop.plan.set_up import set_ups_of
from moveleira_gui.shop.plan.verify import verify_demand, verify_patterns, verify_piles
from moveleira_gui.shop.project.nouns import Project, Saw
from moveleira_gui.shop.sheet.offcuts import Offcut, kept_offcuts
from moveleira_gui.shop.sheet.pattern import Pattern, material_yield, merged, parts_made, stock_cost
from moveleira_gui.shop.sheet.piles import MOST_PARTS_SEARCHED, THOROUGH, order_for_few_piles


@dataclass(frozen=True)
class Plan:
    """One way to cut one material. Areas are square micrometres, or micrometres of bar."""

    material: str  # with mixed stacks, the board whose colours it cuts
    patterns: tuple[Pattern, ...]
    cost: float
    stock_used: int
    cycles: int
    layouts: int  # or set-ups: patterns that are joined in a stack count once
    minutes: float  # of the saw, with its set-ups
    surplus: int  # pieces beyond the demand
    material_yield: float  # the share of the stock that becomes pieces
    scrap: int  # remainders that are not kept; kerf and trim are not counted
    offcuts: tuple[Offcut, ...]
    is_in_best_order: bool = field(default=False, compare=False)

    def cost_with(self, saw: Saw) -> float:
        return self.cost + saw.price(self.cycles, self.minutes)

    @property
    def offcut_count(self) -> int:
        return sum(offcut.count for offcut in self.offcuts)

    @property
    def largest_offcut(self) -> int:
        return self.offcuts[0].node.area if self.offcuts else 0


@dataclass(frozen=True)
class Round:
    """The figures of one round of the AFM-P method, as in Table 2 of its paper."""

    beta: float | None  # None for the starting plan
    iteration: int
    stock_used: int
    cycles: int
    layouts: int
    constraints_added: int
    columns_added: int
    seconds: float


@dataclass(frozen=True)
class MaterialPlans:
    """The cutting plans on offer for one material, cheapest first."""

    material: str
    demand: Mapping[str, int]  # what each plan gives
    plans: tuple[Plan, ...]
    bound: float | None  # proven: no plan costs less
    notes: tuple[str, ...] = ()
    rounds: tuple[Round, ...] = ()
    uncut: Mapping[str, int] = field(default_factory=dict)  # left out for lack of stock
    tray: Mapping[str, int] = field(default_factory=dict)  # taken off by hand, and on no sheet
    by_hand: bool = False
    has_pins: bool = False  # then the bound is for the plans that hold them

    def __post_init__(self) -> None:
        if self.plans:
            object.__setattr__(self, "bound", checked(self.bound, min(p.cost for p in self.plans)))

    def gap(self, plan: Plan) -> float | None:
        return gap(self.bound, plan.cost)

    def recommended(self, saw: Saw) -> int:
        """Return the index of the plan that costs least when the saw has a price too."""
        totals = [plan.cost_with(saw) for plan in self.plans]
        return totals.index(min(totals))

    def with_fewest_piles(self, project: Project, index: int, share: float = 1) -> MaterialPlans:
        """Return these plans, with the patterns of one put in the order that opens fewest piles.

        The thorough search takes too long for any but the plan to be cut. `share` scales its
        effort.
        """
        plans = list(self.plans)
        if not plans[index].is_in_best_order and len(self.demand) <= MOST_PARTS_SEARCHED:
            patterns = order_for_few_piles(plans[index].patterns, int(share * THOROUGH))
            offcuts = kept_offcuts(project, patterns)
            plans[index] = replace(
                plans[index], patterns=patterns, offcuts=offcuts, is_in_best_order=True
            )
        return replace(self, plans=tuple(plans))


class Saving(NamedTuple):
    """The saw's minutes and cycles that another plan saves, on stock that costs no more."""

    minutes: float = 0
    cycles: int = 0


@dataclass(frozen=True)
class CutResult:
    """The result of planning the cuts: the plans on offer for each material."""

    materials: tuple[MaterialPlans, ...]
    left_out: Mapping[int, int] = field(default_factory=dict)  # of each order, for lack of stock
    models: tuple[ModelRun, ...] = ()
    notes: tuple[str, ...] = ()  # of settings that only the month's plan counts
    unused: tuple[str, ...] = ()  # why pinned or library patterns were passed over
    by_mixing: Saving = field(default_factory=Saving)  # where the saw has mixed stacks off

    @property
    def drawings(self) -> int:
        return sum(material.plans[0].layouts for material in self.materials)

    def with_material(self, new: MaterialPlans) -> CutResult:
        materials = (new if old.material == new.material else old for old in self.materials)
        return replace(self, materials=tuple(materials))


def make_plan(
    project: Project,
    material: str,
    patterns: Iterable[Pattern],
    demand: Mapping[str, int] | None,
    *,
    keep_order: bool = False,
) -> Plan:
    """Verify the patterns of one material or board, and return them as a Plan.

    Equal layouts are merged, and are reordered for few open piles unless `keep_order` is set.
    Without a demand, as in one period of a horizon, neither the pieces nor the piles are checked.
    """
    layouts = merged(patterns)
    verify_patterns(project, layouts)
    if not keep_order:
        layouts = order_for_few_piles(layouts)
    if any(project.stock[p.stock].defects and p.count > 1 for p in layouts):
        layouts = tuple(_each_damaged_alone(project, layouts))
    if demand is not None:
        verify_demand(project, layouts, demand)
        verify_piles(project, layouts)
    offcuts, set_ups = kept_offcuts(project, layouts), set_ups_of(project, layouts)
    waste = sum(p.count * node.area for p in layouts for node in p.tree.walk() if node.is_waste)
    return Plan(
        material=material,
        patterns=layouts,
        cost=stock_cost(project, layouts),
        stock_used=sum(pattern.count for pattern in layouts),
        cycles=sum(set_up.cycles for set_up in set_ups),
        layouts=len(set_ups),
        minutes=round(sum(set_up.minutes for set_up in set_ups), 6),
        surplus=0 if demand is None else parts_made(layouts).total() - sum(demand.values()),
        material_yield=material_yield(project, layouts),
        scrap=waste - sum(offcut.count * offcut.node.area for offcut in offcuts),
        offcuts=offcuts,
    )


def _each_damaged_alone(project: Project, patterns: Iterable[Pattern]) -> Iterator[Pattern]:
    """Yield the patterns, with one for each damaged sheet, so that no reader stacks those."""
    for pattern in patterns:
        alone = project.stock[pattern.stock].defects
        yield from [replace(pattern, count=1)] * pattern.count if alone else [pattern]


def choices(project: Project, plans: Sequence[Plan]) -> tuple[Plan, ...]:
    """Return the undominated plans by cost, minutes, cycles, leftovers and layouts, best first."""

    def leftovers(plan: Plan) -> tuple[int, ...]:
        material = project.materials[plan.material]
        if not material.offcut:
            return ()
        return (plan.scrap, plan.offcut_count) if material.is_bar else (-plan.largest_offcut,)

    def figures(plan: Plan) -> tuple[float, ...]:
        return (plan.cost, plan.minutes, plan.cycles, *leftovers(plan), plan.layouts)

    return tuple(undominated(plans, figures, lambda plan: (plan.surplus, -plan.largest_offcut)))
