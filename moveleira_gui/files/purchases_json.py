"""A month's purchases, and the stock with its deliveries, as JSON."""

from __future__ import annotations

from typing import Any

from moveleira_gui.shop.plan.buying import PlannedPurchase, purchases_of
from moveleira_gui.shop.plan.deliveries import overdue
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Band, Project
from moveleira_gui.shop.project.values import DUE
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.receiving import come_so_far
from moveleira_gui.shop.work.work_supply import awaited, outlook


def purchases_json(project: Project, plan: MonthPlan) -> dict[str, Any]:
    """Return the fields `purchases` and `band_purchases` of a month's result.

    Sheets and bars with no count are left out, since the file says that they never run out.
    """
    purchases = purchases_of(project, plan)
    bands = [each for each in purchases if isinstance(each.goods, Band)]
    stock = [each for each in purchases if each not in bands and each.goods.quantity is not None]
    return {
        "purchases": [_purchase(project, each) for each in stock],
        "band_purchases": [_purchase(project, each) for each in bands],
    }


def _purchase(project: Project, purchase: PlannedPurchase) -> dict[str, Any]:
    return {
        "band" if isinstance(purchase.goods, Band) else "stock": purchase.goods.id,
        "quantity": purchase.quantity,
        "due": DUE.write(purchase.due),
        "order_by": purchase.order_by.isoformat(),
        "needed": purchase.needed.isoformat(),
        "cost": purchase.cost,
        "supplier": purchase.goods.supplier,
        "orders": [project.orders[index].row for index in purchase.orders],
    }


def stock_json(ledger: Ledger, project: Project) -> dict[str, Any]:
    """Return how each stock and band stands, and the deliveries that are still to come."""
    late = {delivery.line for delivery in overdue(project)}
    tables = {
        table: {code: each._asdict() for code, each in outlook(ledger, table, project).items()}
        for table in ("stock", "bands")
    }
    deliveries = [
        {"line": each.line, "stock": each.stock, "quantity": each.quantity}
        | {"due": DUE.write(each.due), "reference": each.reference}
        | {"received": come_so_far(ledger, each.line), "overdue": each.line in late}
        for each in awaited(ledger)
    ]
    return tables | {"deliveries": deliveries}
