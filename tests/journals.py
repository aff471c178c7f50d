"""A made-up factory, and its work orders without a solver."""

from moveleira_gui.clock import present
from moveleira_gui.shop.plan.verify import uncounted
from moveleira_gui.shop.plan.work_order import for_plans, plans_of
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.work import booking, issuing
from moveleira_gui.shop.work.history import progress_of
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import Scope, read_open
from tests.layouts import in_strips
from tests.shops import document

RECIPE = {"P1": 2, "P2": 1}


def factory(tables=3, sheets=100, **saw):
    """A table is two of P1 and one of P2. A cycle cuts two sheets."""
    shop = document(
        [(1300, 900, 0), (900, 500, 0)],
        [(2750, 1830, 200, sheets)],
        material={"thickness": 15, "offcut": {"length": 900, "width": 900}},
        kerf=4,
        height=30,
        surplus=True,
        **saw,
    )
    orders = [{"item": "Table", "quantity": tables, "reference": "101"}]
    return shop | {"products": [{"id": "Table", "parts": dict(RECIPE)}], "orders": orders}


def banded(shop, metres):
    """Each P1 takes 1.3 m of the edge band Oak, of which so many metres are held."""
    shop = edited(shop, "parts", 0, band_length_1="Oak")
    return shop | {"bands": [{"id": "Oak", "cost": 2, "quantity": metres}]}


def planned(shop, scope=None, now=None):
    """A pattern for each part, two pieces to a sheet. Each sheet leaves an offcut."""
    scope = scope or Scope()
    project = scope.of(read_open(shop, now or present()))
    [sheet] = [stock.id for stock in project.stock.values() if not stock.offcut]
    patterns = [
        in_strips(project, [[part, part]], -(-count // 2), sheet)
        for part, count in part_demand(project).items()
    ]
    return for_plans(project, plans_of(uncounted(project), patterns, keep_order=True), scope.kind)


def issued(shop, work=None, at=None):
    return issuing.issue(shop, issuing.prepare(shop, work or planned(shop), at or present()))


def last(shop):
    return ledger_of(shop).entries[-1]


def cut(shop, *cycles):
    """Of the last work order; with no cycles, all."""
    entry = last(shop)
    return booking.book(
        shop, booking.cutting(entry, cycles or range(1, entry.cycles + 1)), present()
    )


def cancelled(shop):
    return booking.book(shop, booking.cancelling(last(shop)), present())


def edited(shop, table, index, **changes):
    rows = list(shop[table])
    rows[index] = rows[index] | changes
    return shop | {table: rows}


def progress(shop, index=0):
    """An order's products: to plan, issued and cut."""
    ledger = ledger_of(shop)
    return progress_of(ledger, ledger.codes[index], ())[1:4]


def counts(shop, table="stock", column="quantity"):
    return {row["id"]: row[column] for row in shop[table] if column in row}
