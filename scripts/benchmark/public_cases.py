"""Public benchmarks as projects, from checkouts that the reader names. None is shipped.

It reads PackingSolver's pairs of NAME_items.csv and NAME_bins.csv, and the JSON files of
OR-Datasets. Collections name the same order differently, so one is known by its pieces and area.
"""

import csv
import json
import math
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from moveleira_gui.shop.project.nouns import Document

Row = dict[str, Any]
ITEMS, BINS = "_items.csv", "_bins.csv"
BATCH_SAW = {"kerf": 4, "surplus": True, "patterns": "3-stage"}


class Known(NamedTuple):
    pieces: int
    area: int
    stack: int  # our choice, as the kerf and the turning are


# A: Macedo, Alves and Valério de Carvalho. MA: Morabito and Arenales. MG: Morabito and Garcia.
BATCHES = {
    "A-05": Known(138, 57_311_200, 4),
    "A-11": Known(724, 232_036_468, 20),
    "A-13": Known(304, 63_529_562, 5),
    "A-15": Known(339, 187_545_642, 4),
    "A-16": Known(744, 417_348_954, 7),
    "A-18": Known(559, 316_240_136, 5),
    "A-19": Known(507, 272_725_146, 5),
    "A-21": Known(450, 135_636_984, 7),
    "A-23": Known(248, 63_195_258, 20),
    "MA2": Known(13_227, 2_304_255_814, 4),
}
SETS = {"batches": BATCHES, "hardboard": {"MG2": Known(118_850, 168_465_411_400, 20)}}


class Instance(NamedTuple):
    stock: list[Row]
    parts: list[Row]

    @property
    def size(self) -> tuple[int, int]:
        areas = (p["quantity"] * p["length"] * p.get("width", 1) for p in self.parts)
        return sum(part["quantity"] for part in self.parts), round(sum(areas))


def known_cases(name: str, checkouts: Sequence[Path]) -> dict[str, Document]:
    """The orders of one of `SETS`, with the settings of the published figures."""
    wanted, found = {known[:2]: case for case, known in SETS[name].items()}, {}
    for _name, instance in (each for folder in checkouts for each in instances(folder)):
        if len(instance.stock) == 1 and (case := wanted.pop(instance.size, None)):
            saw = BATCH_SAW | {"height": SETS[name][case].stack}
            found[case] = project(instance, saw, turn=True)
    if wanted:
        print(f"In none of the checkouts: {', '.join(wanted.values())}", file=sys.stderr)
    return dict(sorted(found.items()))


def project(instance: Instance, saw: Row, *, turn: bool) -> Document:
    """A sheet is 1 mm thick, so the saw's height is its stack."""
    kind, own = "panel" if "width" in instance.stock[0] else "bar", {"material": "M"}
    parts = [own | part | {"id": f"P{k}", "rotate": turn} for k, part in enumerate(instance.parts)]
    orders = [{"item": part["id"], "quantity": part.pop("quantity")} for part in parts]
    stock = [own | row | {"id": f"S{k}"} for k, row in enumerate(instance.stock)]
    if len(stock) == 1:  # its cost is then the number of sheets
        stock[0]["cost"] = 1
    materials = [{"id": "M", "kind": kind, "thickness": 1}]
    tables = {"materials": materials, "stock": stock, "parts": parts, "orders": orders}
    return {"format": 1, "saw": saw, **tables}


def instances(folder: Path) -> Iterator[tuple[str, Instance]]:
    """Every order of rectangles or of bars below the folder. Other files are passed over."""
    for path in sorted([*folder.rglob(f"*{ITEMS}"), *folder.rglob("json/*.json")]):
        try:
            instance = _from_json(path) if path.suffix == ".json" else _from_csv(path)
        except (OSError, ValueError, KeyError, TypeError, csv.Error):
            continue
        if instance.stock and instance.parts:
            yield path.name.removesuffix(ITEMS).removesuffix(".json"), instance


def _from_csv(items: Path) -> Instance:
    def rows(path: Path) -> list[Row]:
        return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))

    def size(row: Row) -> Row:
        if "X" in row and "Y" not in row:
            return {"length": float(row["X"])}
        return {"length": float(row["WIDTH"]), "width": float(row["HEIGHT"])}

    bins = rows(items.with_name(items.name.removesuffix(ITEMS) + BINS))
    stock = [
        size(row) | {"cost": float(row.get("COST", math.prod(size(row).values())))} for row in bins
    ]
    parts = [size(row) | {"quantity": int(row.get("COPIES", 1))} for row in rows(items)]
    return Instance(stock, parts)


def _from_json(path: Path) -> Instance:
    def size(row: Row) -> Row:
        return {"length": row["Length"], "width": row["Height"]}

    content = json.loads(path.read_text("utf-8-sig"))
    stock = [size(row) | {"cost": row["Cost"]} for row in content["Objects"]]
    return Instance(stock, [size(row) | {"quantity": row["Demand"]} for row in content["Items"]])
