"""Made-up shops that sell one model in several colours."""

from moveleira_gui.clock import present
from moveleira_gui.shop.plan.work_order import for_plans, plans_of
from moveleira_gui.shop.sheet.pattern import as_stack
from moveleira_gui.shop.work.open_work import read_open
from tests.layouts import in_strips

TIMES = {"cycle_minutes": 2, "cut_seconds": 10, "turn_seconds": 30, "setup_minutes": 3}


def coloured(parts, orders, *, sheet=(2750, 1850), grained=(), **saw):
    """One board, B, with a material, a sheet and a finish named after each colour in `orders`.

    Parts are (length, width) and become P1, P2... `orders` has each colour's pieces of each part.
    """
    sides = ("length", "width")
    kind = {"kind": "bar"} if len(sheet) == 1 else {}
    first = f"B {next(iter(orders))}"
    return {
        "saw": {"kerf": 0, "height": 60, "mixed_stacks": True} | saw,
        "materials": [
            {"id": f"B {c}", "board": "B", "colour": c, "thickness": 15, "grain": c in grained}
            | kind
            for c in orders
        ],
        "stock": [
            {"id": c, "material": f"B {c}", "cost": 100, **dict(zip(sides, sheet, strict=False))}
            for c in orders
        ],
        "finishes": [{"id": c, "colours": {"body": c}} for c in orders],
        "parts": [
            {"id": f"P{k}", "material": first, "role": "body"}
            | dict(zip(sides, size, strict=False))
            for k, size in enumerate(parts, 1)
        ],
        "orders": [
            {"item": f"P{k}", "finish": colour, "quantity": quantity}
            for colour, quantities in orders.items()
            for k, quantity in enumerate(quantities, 1)
            if quantity
        ],
    }


def wardrobes():
    """A wardrobe with a drawer in it, ordered in oak and white, in paint, and as it is typed."""
    white = {"material": "MDP white", "band_length_1": "edge white"}
    return {
        "format": 3,
        "name": "Wardrobes",
        "saw": {"kerf": 4, "height": 60, "finished_sizes": True},
        "materials": [
            {"id": "MDP white", "thickness": 15, "board": "MDP", "colour": "white"},
            {"id": "MDP oak", "thickness": 15, "grain": True, "board": "MDP", "colour": "oak"},
            {"id": "HDF", "thickness": 3},
        ],
        "stock": [
            {"id": code, "material": material, "length": 2750, "width": 1850, "cost": 100}
            for code, material in (("SW", "MDP white"), ("SO", "MDP oak"), ("SH", "HDF"))
        ],
        "bands": [
            {"id": "edge white", "thickness": 1, "board": "edge", "colour": "white"},
            {"id": "edge oak", "thickness": 2, "board": "edge", "colour": "oak"},
        ],
        "finishes": [
            {"id": "OW", "name": "Oak and white", "colours": {"body": "oak", "front": "white"}},
            {"id": "red", "colours": {}},
        ],
        "parts": [
            {"id": "side", "name": "Side", "length": 2100, "width": 510, "role": "body"} | white,
            {"id": "door", "length": 2000, "width": 400, "role": "front"} | white,
            {"id": "rail", "material": "MDP white", "length": 700, "width": 120, "role": "body"},
            {"id": "back", "material": "HDF", "length": 2000, "width": 800},
        ],
        "products": [
            {"id": "drawer", "parts": {"rail": 4}},
            {
                "id": "wardrobe",
                "name": "Wardrobe",
                "parts": {"side": 2, "door": 2, "back": 1, "drawer": 2},
            },
        ],
        "orders": [
            {"item": "wardrobe", "quantity": 3, "finish": "OW"},
            {"item": "wardrobe", "quantity": 2, "finish": "red"},
            {"item": "side", "quantity": 1, "finish": "OW"},
            {"item": "back", "quantity": 1, "finish": "OW"},
            {"item": "wardrobe", "quantity": 1},
        ],
    }


def stack_of(project, parts, **sheets):
    """A mixed stack from the bottom up, with one strip of these typed parts on every sheet."""
    return as_stack(
        in_strips(project, [[f"{part}@{colour}" for part in parts]], count, colour)
        for colour, count in sheets.items()
    )


def mixed_work(shop, *stacks):
    """The draft that cuts these stacks, each given as its parts and its sheets by colour."""
    project = read_open(shop, present())
    patterns = [pattern for parts, own in stacks for pattern in stack_of(project, parts, **own)]
    return for_plans(project, plans_of(project, patterns, keep_order=True))
