"""What a column can mean, and the kinds of table that columns make."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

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
    "band-name": N_("Band's name"),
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
    "product-name": N_("Product's name"),
    "level": N_("Level"),
    "role": N_("Role"),
    "position": N_("Line of the order"),
    "state": N_("State"),
    "balance": N_("Still to deliver"),
    "delivered": N_("Delivered"),
    "load": N_("Load"),
    "cut-on": N_("Cut on"),
    "hold": N_("On hold"),
    "incoming": N_("To receive"),
    "lead-days": N_("Lead time in days"),
    "pack": N_("In one pack"),
    "supplier": N_("Supplier"),
}
EDGES = ("c1", "c2", "l1", "l2")
SIDES = ("length", "width", "size")
LENGTHS = (*SIDES, "thickness")
NAMES = ("code", "product", "name")  # the columns that may say which item a row is


class Kind(NamedTuple):
    """A kind of table. Its roles are written in one text, with spaces between them."""

    label: str
    needs: tuple[str, ...] = ()  # it must have a column of each of these groups
    columns: str = ""  # all that it may have
    key: tuple[str, ...] = ()  # a file's rows are known again by the first group that they fill
    replaces: tuple[str, ...] = ()  # the project's tables that it takes the place of, if asked to

    @property
    def roles(self) -> list[str]:
        """Return the roles that its columns may have, in the order of `ROLES`."""
        return [role for role in ROLES if role in self.columns.split()]


_OF_ANY = "name code product quantity colour type enabled unit"
_OF_BOARDS = f"{_OF_ANY} length width size thickness section material bands"
_OF_ORDERS = "customer order due period priority load cut-on hold"
_OF_PARTS = f"{_OF_BOARDS} grain rotate ignore-grain c1 c2 l1 l2 length-bands width-bands band-name"
_OF_PARTS += " room customer product-name level"
_CATALOGUE = ("parts", "products", "orders")
KINDS = {
    "parts": Kind(
        N_("Cut list"),
        ("length size",),
        f"{_OF_PARTS} {_OF_ORDERS} price",
        ("code", "name length width"),
        _CATALOGUE,
    ),
    "orders": Kind(
        N_("Orders"),
        ("product name code", "quantity balance"),
        f"{_OF_ANY} {_OF_ORDERS} position state balance delivered",
        ("order", "code product name"),
        ("orders",),
    ),
    "stock": Kind(
        N_("Stock list"),
        ("length size material name code product bands", "length size quantity"),
        f"{_OF_BOARDS} price order due incoming lead-days pack supplier",
        ("code", "material name product bands colour thickness length width"),
        ("stock",),
    ),
    "bill": Kind(
        N_("Bill of materials"),
        ("product", "name code length size"),
        f"{_OF_PARTS} role lead-days",
        ("product",),
        _CATALOGUE,
    ),
    "finishes": Kind(N_("Finishes"), ("code name",), "code name", ("code", "name"), ("finishes",)),
    "skip": Kind(N_("Leave out")),
}


@dataclass(frozen=True)
class TableLayout:
    """How to read a table: its kind, its columns' roles and its unit."""

    kind: str
    roles: tuple[str, ...]
    unit: str | None = None
    is_told: bool = True  # the user chose the roles, so a column with none raises no question


def has_size(roles: Collection[str]) -> bool:
    return "length" in roles or "size" in roles


def missing_roles(kind: str, roles: Collection[str]) -> list[str]:
    """Return the roles that a table of this kind needs and does not have."""
    groups = [group.split() for group in KINDS[kind].needs]
    return list(dict.fromkeys(group[0] for group in groups if not set(group) & set(roles)))
