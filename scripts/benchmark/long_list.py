"""The seconds to read a made-up list of 10,000 rows, and to update so many order lines."""

import csv
import datetime
import random
import time
from pathlib import Path

from openpyxl import Workbook

from moveleira_gui.files.lists.reader import read_list
from moveleira_gui.files.lists.reading import Hints
from moveleira_gui.files.lists.sources import open_source, pasted
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import write_document

ROWS = 10_000
HEADER = ["Peça", "Comprimento", "Largura", "Qtde", "Material", "Veio", "Fita", "Ambiente", "Obs."]


def write(folder: Path, seed: int) -> list[Path]:
    dice = random.Random(seed)
    boards = [f"MDF {colour} {t}mm" for colour in ("Branco", "Carvalho") for t in (6, 15, 18)]
    choices = (boards, ["Sim", "Não"], ["", "1C", "2C 2L"], ["Cozinha", "Quarto"], ["", "furar"])
    ranges = ((300, 2400), (80, 900), (1, 20))
    rows = [
        [f"Peça {k}", *(dice.randint(*each) for each in ranges), *map(dice.choice, choices)]
        for k in range(ROWS)
    ]
    paths = [folder / "list.csv", folder / "list.xlsx"]
    for path in paths:
        _write(path, [HEADER, *rows])
    return paths


def measure(path: Path) -> float:
    start = time.perf_counter()
    reading = read_list(open_source(path), Hints())
    seconds = time.perf_counter() - start
    if not reading.document or len(reading.document["orders"]) != ROWS:
        raise SystemExit(f"{path.name} was not read whole: {reading.problems[:3]}")
    return seconds


def write_order_books(folder: Path, seed: int) -> list[tuple[Path, Path]]:
    """Return tomorrow's export in each kind of file, each with a project that has read today's.

    Of the lines, one in fifty is new, one changed and one gone.
    """
    dice, first = random.Random(seed), datetime.date(2027, 3, 1)
    bill = "Ficha técnica\nProduto;Peça;Qtde;Comp.;Larg.;Material\n" + "".join(
        f"M{k // 8};Peça {k};2;{500 + k};400;MDP Branco 15\n" for k in range(400)
    )
    catalogue = read_list(pasted(bill), Hints()).document
    header = ["Pedido", "Item", "Cliente", "Produto", "Qtde", "Dt. Entrega", "Carga", "Situação"]
    rows = []
    for k in range(ROWS + ROWS // 50):
        order = [1000 + k // 4, k % 4 + 1, f"Loja {k // 4 % 90}", f"M{dice.randrange(50)}"]
        due = first + datetime.timedelta(dice.randrange(60))
        rows.append([*order, dice.randint(1, 40), due, f"CG-{k // 40}", "Aberto"])
    later = [[*row[:4], row[4] + (k % 50 == 1), *row[5:]] for k, row in enumerate(rows)]
    later = [row for k, row in enumerate(later) if k % 50 or k >= ROWS]
    pairs = []
    for suffix in (".csv", ".xlsx"):
        export, project = folder / f"orders{suffix}", folder / f"orders{suffix}.moveleira"
        _write(export, [header, *rows[:ROWS]])
        today = read_list(open_source(export), Hints(mode="update"), catalogue)
        write_document(today.document, project)
        _write(export, [header, *later])
        pairs.append((export, project))
    return pairs


def measure_update(export: Path, project: Path) -> float:
    """Return the seconds to open the project, update it from the export, check it and save it."""
    start, readings = time.perf_counter(), []

    def updated(document):
        readings.append(read_list(open_source(export), Hints(mode="update"), document))
        return readings[0].document or document

    update(project, updated)
    seconds = time.perf_counter() - start
    if [len(rows) for rows in (readings[0].changes or {}).values()] != [ROWS // 50] * 3:
        raise SystemExit(f"{export.name} gave other changes: {readings[0].problems[:3]}")
    return seconds


def _write(path: Path, rows: list[list]) -> None:
    if path.suffix == ".csv":
        with open(path, "w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=";").writerows(rows)
        return
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)
