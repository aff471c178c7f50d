"""A project's variants: its parts in the colours, and its products in the finishes, that it names.

`catalogue.py` says what each variant is. Here they join a Project as parts and products like any
other, so that no planner needs to know of finishes.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from moveleira_gui.shop.project.catalogue import Catalogue, set_product, variant_code
from moveleira_gui.shop.project.nouns import Document, Item, Order, Part, Product, Project


def with_variants(project: Project, catalogue: Catalogue, held: Mapping[str, Item]) -> Project:
    """Return the project with each order's variant as its item, and with every variant it names.

    `held` has the stocks of variants, by their codes. Variants come after the typed rows.
    """

    def ordered(orders: Iterable[Order]) -> tuple[Order, ...]:
        return tuple(
            replace(order, item=catalogue.variant(order.item, order.finish))
            if order.finish
            else order
            for order in orders
        )

    orders, on_hold = ordered(project.orders), ordered(project.on_hold)
    stored = (*project.pinned, *project.rejected, *project.library)
    waiting = [order.item for order in (*orders, *on_hold)]
    waiting += [item.id for item in held.values() if item.initial_stock or item.safety_stock]
    waiting += [part for pattern in stored for part in pattern.per_sheet]
    waiting = [set_product(code) if catalogue.members(code) else code for code in waiting]
    variants: dict[str, Part | Product] = {}
    while waiting:
        code = waiting.pop()
        if code not in variants and catalogue.base_of(code) and not catalogue.lacks(code):
            variant = variants[code] = _variant(project, catalogue, code, held.get(code))
            waiting += (variant.contents or variant.parts) if isinstance(variant, Product) else ()
    if not variants:
        return project
    rows = {code: row for row, code in enumerate([*project.parts, *project.products])}
    in_order = sorted(variants.values(), key=lambda each: (rows[each.base], each.id))
    return replace(
        project,
        orders=orders,
        on_hold=on_hold,
        parts={**project.parts, **{v.id: v for v in in_order if isinstance(v, Part)}},
        products={**project.products, **{v.id: v for v in in_order if isinstance(v, Product)}},
    )


def _variant(project: Project, catalogue: Catalogue, code: str, held: Item | None) -> Any:
    """Return a variant as a Part or a Product. Its stocks are its own, and never its base's."""
    base, suffix = catalogue.base_of(code) or ("", "")
    typed, held = project.item(base), held or Item(id=code)
    if isinstance(typed, Part):
        fields: dict[str, Any] = catalogue.shapes[code]._asdict() | catalogue.supplies(code)
        fields["rotate"] = fields.pop("may_turn")
    else:
        contents = {catalogue.variant(item, suffix): n for item, n in typed.contents.items()}
        fields = {"parts": catalogue.recipes[code], "contents": contents}
        suffix = project.finishes[suffix].label
    stocks: Any = {"initial_stock": held.initial_stock, "safety_stock": held.safety_stock}
    return replace(typed, id=code, name=f"{typed.label}, {suffix}", base=base, **stocks, **fields)


def spelled_out(project: Project) -> Project:
    """Return the project with its variants and its sets as ordinary rows, named directly.

    Such a project needs neither the typed models nor the finishes, so it can be cut down freely.
    """
    return replace(
        project,
        parts={code: replace(part, base="", members=()) for code, part in project.parts.items()},
        products={
            code: replace(each, base="", matched="", contents={} if each.matched else each.contents)
            for code, each in project.products.items()
        },
        orders=tuple(replace(order, finish="") for order in project.orders),
        on_hold=tuple(replace(order, finish="") for order in project.on_hold),
    )


def renamed_variants(
    document: Document, table: str, new_codes: Mapping[str, str]
) -> tuple[str, dict[str, str]]:
    """Return how variants are renamed when rows of a table are: their table, and their new codes.

    Both the rows' and the variants' new codes are given by old code.
    """

    def typed(name: str, field: str) -> set[str]:
        return {row[field] for row in document.get(name) or () if isinstance(row.get(field), str)}

    if table == "finishes":
        pairs = [
            ((p, old), (p, new)) for old, new in new_codes.items() for p in typed("products", "id")
        ]
    else:
        suffixes = {"parts": typed("materials", "colour"), "products": typed("finishes", "id")}
        pairs = [
            ((old, s), (new, s)) for old, new in new_codes.items() for s in suffixes.get(table, ())
        ]
    taken = typed("parts", "id") | typed("products", "id")
    codes = {variant_code(*old): variant_code(*new) for old, new in pairs}
    codes = {old: new for old, new in codes.items() if old not in taken}
    return "parts" if table == "parts" else "products", codes
