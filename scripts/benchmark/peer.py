"""PackingSolver on a project file: `peer.py PROJECT SECONDS` prints its figures as JSON.

It runs on its own, since the package needs Python 3.12. For a fair match the peer gets the same
kerf, trim, grain and stages, either direction for the first cut, and both cores. It knows nothing
of stacks, so sheets that give the same parts are stacked afterwards: its best case.
`panels` has the boxes of each such sheet, for the caller to count the saw's time.
"""

import json
import math
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from packingsolver import onedimensional, rectangleguillotine

Row = dict[str, Any]
Found = tuple[Counter[Any], dict[Any, list[Any]]]
STAGES = {"2-stage": 2, "3-stage": 3, "guillotine": None}


def ordered(project: Row) -> Counter[str]:
    recipes = {product["id"]: product["parts"] for product in project.get("products", [])}
    demand: Counter[str] = Counter()
    for order in project["orders"]:
        for part, each in recipes.get(order["item"], {order["item"]: 1}).items():
            demand[part] += each * order["quantity"]
    return +demand


def layouts(saw: Row, material: Row, stock: list[Row], parts: list[Row], seconds: float) -> Found:
    """How often each (stock, parts) is cut, and the boxes of each way in which they lie."""
    is_bar = material.get("kind") == "bar"
    library = onedimensional if is_bar else rectangleguillotine
    sides = ("length",) if is_bar else ("length", "width")
    kerf, trim = saw.get("kerf", 0), saw.get("trim", 0)
    lengths = [kerf, trim, *(row[side] for row in stock + parts for side in sides)]
    unit = next(
        u for u in (1, 10, 100, 1000) if all(abs(v * u - round(v * u)) < 1e-6 for v in lengths)
    )

    def size(row: Row, added: float) -> list[int]:
        return [round((row[side] + added + kerf * is_bar) * unit) for side in sides]

    builder, goals = library.InstanceBuilder(), library.Objective
    one_size = goals.BinPackingWithLeftovers if material.get("offcut") else goals.BinPacking
    builder.set_objective(one_size if len(stock) == 1 else goals.VariableSizedBinPacking)
    plenty = sum(part["quantity"] for part in parts)
    for row in stock:
        copies = row.get("quantity", plenty)
        cost = row.get("cost", 1) or 1e-6  # it refuses free stock
        builder.add_bin_type(*size(row, -2 * trim), cost=cost, copies=copies)
    for part in parts:
        grain = {} if is_bar else {"oriented": not part.get("rotate", True)}
        builder.add_item_type(*size(part, 0), copies=part["quantity"], **grain)
    if not is_bar:
        builder.set_cut_type(library.CutType.NonExact)
        builder.set_first_stage_orientation(library.CutOrientation.Any)
        builder.set_cut_thickness(round(kerf * unit))
        if stages := STAGES[saw.get("patterns", "3-stage")]:
            builder.set_number_of_stages(stages)
        else:
            builder.set_number_of_stages_unlimited()
    settings = library.OptimizeParameters()
    settings.verbosity_level = 0
    settings.time_limit = seconds
    solution = library.optimize(builder.build(), settings).solution
    found, ways = Counter[Any](), dict[Any, list[Any]]()
    for sheet in map(solution.bin, range(solution.number_of_different_bins())):
        pieces = sheet.items if is_bar else [node for node in sheet.nodes if not node.children]
        pieces = [piece for piece in pieces if piece.item_type_id >= 0]
        key = sheet.bin_type_id, tuple(sorted(piece.item_type_id for piece in pieces))
        found[key] += sheet.copies
        if not is_bar:
            boxes = [[side / unit for side in (p.l, p.b, p.r, p.t)] for p in pieces]
            ways.setdefault(key, []).append(boxes)
    return found, ways


def figures(project: Row, seconds: float) -> Row:
    """Empty if the peer has no such family, or finds no whole plan."""
    saw, demand, totals = project.get("saw", {}), ordered(project), Counter[str]()
    wanted = [part | {"quantity": demand[part["id"]]} for part in project["parts"]]
    wanted = [part for part in wanted if part["quantity"]]
    materials = [m for m in project["materials"] if any(p["material"] == m["id"] for p in wanted)]
    panels = []
    for material in materials:
        if material.get("kind") != "bar" and saw.get("patterns", "3-stage") not in STAGES:
            return {}
        stock = [s for s in project["stock"] if s["material"] == material["id"]]
        stock = [s for s in stock if s.get("quantity") != 0]
        parts = [part for part in wanted if part["material"] == material["id"]]
        found, ways = layouts(saw, material, stock, parts, seconds / len(materials))
        if sum(n * len(kinds) for (_s, kinds), n in found.items()) < sum(
            p["quantity"] for p in parts
        ):
            return {}
        stack = max(
            math.floor(saw.get("height", 0) / material.get("thickness", math.inf) + 1e-9), 1
        )
        for (index, kinds), count in found.items():
            cost = count * stock[index].get("cost", 1)
            totals.update(cost=cost, sheets=count, cycles=math.ceil(count / stack), layouts=1)
            if ways:
                panels.append([stock[index]["id"], math.ceil(count / stack), ways[index, kinds]])
    return {**totals, "panels": panels}


if __name__ == "__main__":
    print(
        json.dumps(
            figures(json.loads(Path(sys.argv[1]).read_text("utf-8-sig")), float(sys.argv[2]))
        )
    )
