"""What a column can mean, and the kinds of table that columns make."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from moveleira_gui.i18n import N_

# The names are those of `--columns`. A column with no role has "".
ROLES = {
    "name": N_("Name"),
    "length": N_("Length"),
    "width": N_("Width"),
    "quantity": N_("Quantity"),
    "material": N_("Material"),
    "thickness": N_("Thickness"),
    "grain": N_("Grain (yes fixes)"),
    "rotate": N_("May turn"),
    "ignore-grain": N_("Ignore grain"),
    "c1": N_("Band C1"),
    "c2": N_("Band C2"),
    "l1": N_("Band L1"),
    "l2": N_("Band L2"),
    "bands": N_("Edge bands"),
    "length-bands": N_("Bands along the length"),
    "width-bands": N_("Bands along the width"),
    "code": N_("Code"),
    "size": N_("Length × width"),
    "section": N_("Cross-section"),
    "colour": N_("Colour"),
    "type": N_("Type of row"),
    "enabled": N_("Switched on"),
    "unit": N_("Unit"),
    "room": N_("Room"),
    "customer": N_("Customer"),
    "product": N_("Product"),
    "order": N_("Order number"),
    "due": N_("Due"),
    "period": N_("Period"),
    "priority": N_("Priority"),
    "price": N_("Price"),
}
EDGES = ("c1", "c2", "l1", "l2")
SIDES = ("length", "width", "size")
LENGTHS = (*SIDES, "thickness")
KINDS = {
    "parts": N_("Cut list"),
    "orders": N_("Orders"),
    "stock": N_("Stock list"),
    "bill": N_("Bill of materials"),
    "skip": N_("Leave out"),
}


@dataclass(frozen=True)
class TableLayout:
    """The user's choice of how to read a table: its kind, its columns' roles and its unit."""

    kind: str
    roles: tuple[str, ...]
    unit: str | None = None


def has_size(roles: Collection[str]) -> bool:
    return "length" in roles or "size" in roles


def missing_roles(kind: str, roles: Collection[str]) -> list[str]:
    """Return the roles that a table of this kind needs and does not have."""
    named = "name" in roles or "code" in roles
    present = {
        "orders": {"product": named or "product" in roles, "quantity": "quantity" in roles},
        "bill": {"product": "product" in roles, "name": named or has_size(roles)},
    }.get(kind, {"length": has_size(roles)})
    return [role for role, there in present.items() if not there]
