"""The seconds to read a made-up list of 10,000 rows into a project, in each kind of file."""

import csv
import random
import time
from pathlib import Path

from openpyxl import Workbook

from moveleira_gui.files.lists.reader import read_list
from moveleira_gui.files.lists.reading import Hints
from moveleira_gui.files.lists.sources import open_source

ROWS = 10_000
HEADER = ["Peça", "Comprimento", "Largura", "Qtde", "Material", "Veio", "Fita", "Ambiente", "Obs."]


def write(folder: Path, seed: int) -> list[Path]:
    dice, book = random.Random(seed), Workbook(write_only=True)
    boards = [f"MDF {colour} {t}mm" for colour in ("Branco", "Carvalho") for t in (6, 15, 18)]
    choices = (boards, ["Sim", "Não"], ["", "1C", "2C 2L"], ["Cozinha", "Quarto"], ["", "furar"])
    ranges = ((300, 2400), (80, 900), (1, 20))
    rows = [
        [f"Peça {k}", *(dice.randint(*each) for each in ranges), *map(dice.choice, choices)]
        for k in range(ROWS)
    ]
    with open(folder / "list.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows([HEADER, *rows])
    sheet = book.create_sheet()
    for row in (HEADER, *rows):
        sheet.append(row)
    book.save(folder / "list.xlsx")
    return [folder / "list.csv", folder / "list.xlsx"]


def measure(path: Path) -> float:
    start = time.perf_counter()
    reading = read_list(open_source(path), Hints())
    seconds = time.perf_counter() - start
    if not reading.document or len(reading.document["orders"]) != ROWS:
        raise SystemExit(f"{path.name} was not read whole: {reading.problems[:3]}")
    return seconds
