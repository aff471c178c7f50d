"""The horizon's problem as arrays, for the Pyomo models and for the default method alike."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.shop.plan.horizon import ordered_by_period
from moveleira_gui.shop.project.nouns import Item, Project

SHORTAGE_PRICE = 30  # of a cycle of overtime, as a multiple of the most that its sheets can cost
PeriodPattern = tuple[int, int]  # a period, and the number of a pattern


class PooledPattern(NamedTuple):
    """A pattern, with its stock and parts as the horizon numbers them."""

    job: int  # an index into `HorizonData.jobs`
    column: Column
    stock: int
    parts: Array  # (own parts,)
    counts: Array  # (own parts,): the pieces of each on one sheet


@dataclass(frozen=True, eq=False)
class Items:
    """The orders, the stocks and the holding costs of all products, or of all parts."""

    ids: tuple[str, ...]
    ordered: Array  # (periods, items)
    floors: Array  # (periods, items): the safety stock at the period's end
    initial: Array  # (items,): the stock at the start
    holding: Array  # (items,): the cost of holding one for a period

    @classmethod
    def of(
        cls,
        items: Sequence[Item],
        on_hand: Counter[str],
        ordered: Sequence[Counter[str]],
        *,
        whole: bool,
    ) -> Items:
        """Build the tables from the stock on hand and each period's orders.

        With `whole`, safety stocks are rounded up.
        """
        shape = (len(ordered), len(items))
        floors = np.reshape([[item.floor(t) for item in items] for t in range(shape[0])], shape)
        return cls(
            ids=tuple(item.id for item in items),
            ordered=np.reshape([[each[item.id] for item in items] for each in ordered], shape),
            floors=np.ceil(floors - 1e-9) if whole else floors,
            initial=np.array([on_hand[item.id] for item in items], np.float64),
            holding=np.array([item.holding_cost for item in items], np.float64),
        )

    def latest(self, used: Array | float = 0.0) -> Array:
        """Return (periods, items): what must come in each period if nothing comes early.

        `used`, of the same shape, leaves the stock together with the orders.
        """
        owed = np.cumsum(self.ordered + used, axis=0) + self.floors - self.initial
        return np.diff(np.maximum.accumulate(owed.clip(0), axis=0), axis=0, prepend=0.0)

    def levels(self, change: Array) -> Array:
        """Return (periods, items): the stock at each period's end, if `change` comes in."""
        return np.asarray(self.initial + np.cumsum(change - self.ordered, axis=0))


@dataclass(frozen=True, eq=False)
class HorizonData:
    """The problem of lots and cutting over several periods, with a job for each material.

    Parts and stock are numbered job after job; parts that need no cutting come last.
    """

    project: Project
    jobs: tuple[Job, ...]
    products: Items
    parts: Items
    recipes: Array  # (products, parts): the pieces in one product
    making: Array  # (products,): the cost of making one
    capacity: Array  # (periods,): cycles of the saw
    prices: Array  # (stocks,): of one sheet

    @classmethod
    def of(cls, project: Project, jobs: Sequence[Job], *, whole: bool = True) -> HorizonData:
        """Build the project's arrays. `whole` rounds safety stocks up and capacities down."""
        ordered, products = ordered_by_period(project), list(project.products.values())
        parts = list(dict.fromkeys([*(part for job in jobs for part in job.parts), *project.parts]))
        column = {part: index for index, part in enumerate(parts)}
        recipes = np.zeros((len(products), len(parts)))
        for row, product in enumerate(products):
            recipes[row, [column[part] for part in product.parts]] = list(product.parts.values())
        capacity = np.array(project.horizon.capacity, np.float64)
        return cls(
            project=project,
            jobs=tuple(jobs),
            products=Items.of(products, project.on_hand, ordered, whole=whole),
            parts=Items.of(
                [project.parts[part] for part in parts], project.on_hand, ordered, whole=whole
            ),
            recipes=recipes,
            making=np.array([product.cost for product in products], np.float64),
            capacity=np.floor(capacity + 1e-9) if whole else capacity,
            prices=np.concatenate([np.zeros(0), *(job.costs for job in jobs)]),
        )

    @property
    def periods(self) -> int:
        return len(self.capacity)

    @cached_property
    def part_slices(self) -> list[slice]:
        return _slices([len(job.parts) for job in self.jobs])

    @cached_property
    def stock_slices(self) -> list[slice]:
        return _slices([len(job.stock) for job in self.jobs])

    @cached_property
    def held(self) -> Array:
        return np.concatenate([np.zeros(0, np.int64), *(job.held for job in self.jobs)])

    @cached_property
    def stacks(self) -> Array:
        """Return the most sheets of each stock in one cycle."""
        return np.array([job.stack for job in self.jobs for _stock in job.stock], np.int64)

    @cached_property
    def shares(self) -> Array:
        """Return the share of its largest sheet that each part takes; 0 for those not cut."""
        shares = np.zeros(len(self.parts.ids))
        for job, own in zip(self.jobs, self.part_slices, strict=True):
            shares[own] = job.areas / job.room_areas.max()
        return shares

    @cached_property
    def unit(self) -> float:
        """Return the dearest sheet's price, which scales money for the solvers."""
        return float(self.prices.max(initial=0)) or 1.0

    @cached_property
    def overtime_prices(self) -> Array:
        """Return the price of a cycle beyond the capacity, in each period.

        It is so high that a model pays it only when it must, and then as late as it can.
        """
        holding = self.parts.holding / np.where(self.shares, self.shares, np.inf)
        sheet = self.unit + self.periods * holding.max(initial=0)
        price = SHORTAGE_PRICE * sheet * self.stacks.max(initial=1)
        return np.asarray(price * np.linspace(1.01, 1, self.periods))

    @property
    def purchase_price(self) -> float:
        """Return the penalty for each sheet that is taken beyond the stock held."""
        return 2 * float(self.overtime_prices[0])

    @cached_property
    def latest_lots(self) -> Array:
        """Return (periods, products): the lots if every product is made as late as it can be."""
        return self.products.latest()

    @cached_property
    def most_needs(self) -> Array:
        """Return each part's whole need, if all products are made in the first period."""
        lots = np.zeros_like(self.latest_lots)
        lots[0] = self.latest_lots.sum(axis=0)
        return np.asarray(self.needs(lots).sum(axis=0))

    @cached_property
    def pays_early(self) -> Array:
        """Return whether each product costs less to hold than its parts."""
        return np.asarray(self.products.holding < self.recipes @ self.parts.holding)

    def needs(self, lots: Array) -> Array:
        """Return (periods, parts): the pieces to cut in each period for these lots, none early."""
        return np.rint(self.parts.latest(lots @ self.recipes)).astype(np.int64)

    def cost(self, lots: Array, cut: Array, sheets: Array) -> float:
        """Return a plan's cost of making, holding and stock.

        `lots` is (periods, products), `cut` is (periods, parts) in pieces, and `sheets` is
        (stocks,).
        """
        products = self.products.levels(lots) @ self.products.holding
        parts = self.parts.levels(cut - lots @ self.recipes) @ self.parts.holding
        return float((lots @ self.making + products + parts).sum() + sheets @ self.prices)


def _slices(sizes: Sequence[int]) -> list[slice]:
    ends = np.cumsum([0, *sizes]).tolist()
    return [slice(ends[k], ends[k + 1]) for k in range(len(sizes))]
