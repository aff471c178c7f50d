"""Orders exploded into parts, and whether those parts fit the stock."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from moveleira_gui.i18n import _, number
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.errors import Problem
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.project.catalogue import set_product
from moveleira_gui.shop.project.nouns import Order, Part, Project, Stock
from moveleira_gui.shop.project.validation import problem_at

MAX_PIECES = 100_000_000
MAX_PIECES_ON_A_SHEET = 20_000


def explode(project: Project, item: str, quantity: int) -> Counter[str]:
    """Return the pieces of each part that so many of a product, or of a part, take."""
    recipe = project.products[item].parts if item in project.products else {item: 1}
    return +Counter({part: each * quantity for part, each in recipe.items()})


def whole_products(pieces: Mapping[str, int], recipe: Mapping[str, int], most: int) -> int:
    """Return how many whole products of this recipe the pieces make, up to `most`."""
    return min([most, *(pieces.get(part, 0) // each for part, each in recipe.items() if each)])


def lacking(project: Project, order: Order, quantity: int | None = None) -> Counter[str]:
    """Return the pieces that the order, or so many of its products, still wait for."""
    pieces = explode(project, order.item, order.quantity if quantity is None else quantity)
    return pieces - Counter(order.covered) if order.covered else pieces


def products_and_pieces(project: Project, order: Order) -> Counter[str]:
    """Return what an order lacks: whole products, and loose pieces for products already begun."""
    pieces = lacking(project, order)
    if not (product := project.products.get(order.item)):
        return pieces
    whole = whole_products(pieces, product.parts, order.quantity)
    return pieces - explode(project, product.id, whole) + Counter({product.id: whole})


def begun_products(project: Project, order: Order) -> Counter[str]:
    """Return the order's products that already have some of their pieces."""
    is_begun = order.covered and order.item in project.products
    return +Counter(
        {order.item: order.quantity - products_and_pieces(project, order)[order.item]}
        if is_begun
        else {}
    )


def order_needs(project: Project) -> tuple[list[Counter[str]], list[Counter[str]]]:
    """Return two lists by order: the parts to cut, and the items drawn from stock instead.

    The highest safety stock of each item stays where it is.
    """
    taken: Counter[str] = Counter()

    def draw(item: str, quantity: int) -> int:
        held = project.item(item)
        free = held.initial_stock - math.ceil(max(held.safety_stock, default=0)) - taken[item]
        count = min(max(free, 0), quantity)
        taken[item] += count
        return count

    needs, draws = [], []
    for order in project.orders:
        parts, drawn = lacking(project, order), Counter[str]()
        if project.saw.use_stock:
            waiting = Counter(
                {order.item: order.quantity} if order.item in project.products else {}
            )
            # Draw the outermost product first, and then what is left of its sub-assemblies.
            while waiting:
                product = max(map(project.products.__getitem__, waiting), key=lambda p: p.depth)
                wanted = waiting.pop(product.id)
                drawn[product.id] = draw(product.id, whole_products(parts, product.parts, wanted))
                parts -= explode(project, product.id, drawn[product.id])
                for item, each in product.contents.items():
                    if item in project.products:
                        waiting[item] += each * (wanted - drawn[product.id])
            loose = Counter({part: draw(part, count) for part, count in parts.items()})
            parts, drawn = parts - loose, drawn + loose
        needs.append(parts)
        draws.append(drawn)
    return needs, draws


def part_demand(project: Project) -> Counter[str]:
    """Return the pieces to cut of each part over all orders, in the order of the parts' table."""
    total: Counter[str] = Counter()
    for parts in order_needs(project)[0]:
        total.update(parts)
    return Counter({part: total[part] for part in project.parts if total[part]})


def by_material(project: Project, demand: Mapping[str, int]) -> dict[str, dict[str, int]]:
    """Return the demand of each material that has any, in the order of the materials' table."""
    split: dict[str, dict[str, int]] = {material: {} for material in project.materials}
    for part, count in demand.items():
        if count:
            split[project.parts[part].material][part] = count
    return {material: parts for material, parts in split.items() if parts}


def fits(part: Part, room: Stock | Node, *, turned: bool) -> bool:
    length, width = (part.width, part.length) if turned else (part.length, part.width)
    return length <= room.length and width <= room.width and not (turned and not part.width)


def uncuttable(project: Project, demand: Mapping[str, int]) -> list[Problem]:
    """Return a problem for each wanted part that no sheet or bar of its material can give."""
    return list(why_uncuttable(project, demand).values())


def why_uncuttable(project: Project, demand: Mapping[str, int]) -> dict[str, Problem]:
    """Return the problems of `uncuttable`, by the code of each one's part."""
    stock = {material: project.stock_of(material) for material in project.materials}
    problems, rows = {}, {code: row for row, code in enumerate(project.parts)}
    for part in (part for part in project.parts.values() if demand.get(part.id)):
        field, cause = "length", ""
        if demand[part.id] > MAX_PIECES:
            field, cause = "", _("more than {most} pieces are ordered")
            cause = cause.format(most=number(MAX_PIECES))
        elif stock[part.material]:
            cause = _why_not(project, part, demand[part.id], stock[part.material])
        if cause and part.members:
            product = project.products[set_product(part.id)]
            row = list(project.products).index(product.base or product.id)
            cause = _("as one matched set, {cause}").format(cause=cause)
            problems[part.id] = problem_at("products", row, "matched", cause, part.label)
        elif cause:
            row = rows.get(part.base, rows[part.id])
            problems[part.id] = problem_at("parts", row, field, cause, part.label)
    return problems


def _why_not(project: Project, part: Part, count: int, stock: list[Stock]) -> str:
    def any_fit(rooms: Sequence[Stock | Node], turns: Iterable[bool]) -> bool:
        return any(fits(part, room, turned=turned) for turned in turns for room in rooms)

    trimmed, kerf, turns = list(map(project.trimmed, stock)), project.saw.kerf, {False, part.rotate}
    largest = max(stock, key=lambda s: s.length * (s.width or 1))
    if any_fit(trimmed, turns):
        room = (largest.length + kerf) * (largest.width + kerf if part.width else 1)
        on_one = room // ((part.length + kerf) * (part.width + kerf if part.width else 1))
        if min(count, on_one) <= MAX_PIECES_ON_A_SHEET:
            return ""
        cause = _("{size} mm is too small: over {most} pieces would come out of {stock} mm")
    elif any_fit(trimmed, [True]):
        cause = _("{size} mm fits only if turned, against the grain of {stock} mm")
    elif any_fit(stock, turns):
        cause = _("{size} mm fits without the trim, but not in {stock} mm once trimmed")
    elif any_fit(stock, [True]):
        cause = _("{size} mm fits only if turned and without the trim in {stock} mm")
    else:
        cause = _("{size} mm is larger than all of its material's stock, such as {stock} mm")
    return cause.format(
        size=show_size(part.length, part.width),
        stock=show_size(largest.length, largest.width),
        most=number(MAX_PIECES_ON_A_SHEET),
    )
