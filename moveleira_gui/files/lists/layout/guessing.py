"""Guessing the columns of a table whose header is missing or unknown, for the user to check."""

from __future__ import annotations

import itertools
import statistics
from collections import Counter

from moveleira_gui.files.lists.grid import Cell, Sheet, is_numeric, rough_number, text_of
from moveleira_gui.files.lists.layout.headers import recognise
from moveleira_gui.files.lists.material_names import COMMON_THICKNESSES, names_a_board
from moveleira_gui.files.lists.reading import ListTable, Row
from moveleira_gui.files.lists.roles import has_size

_SAMPLE = 200
_LONGEST_SHEET, _LONGEST_BAR = 3700, 13_000  # larger numbers are codes


def guess_table(sheet: Sheet, rows: list[Row]) -> tuple[ListTable, list[Row]]:
    """Return a table of these rows with guessed columns, and the rows above its header."""
    counts = [sum(map(is_numeric, row.cells)) for row in rows[:_SAMPLE]]
    usual = min(Counter(filter(None, counts)).most_common(1)[0][0], 3) if any(counts) else 0
    first = next(k for k, count in enumerate(counts) if count >= usual)

    def filled(k: int) -> int:
        return sum(cell != "" for cell in rows[k].cells)

    wordy = [k for k in range(first) if not counts[k] and filled(k) > max(filled(first) / 2, 1)]
    top = max(reversed(wordy), key=filled) if wordy else -1
    header = list(map(text_of, rows[top].cells)) if wordy else []
    widest = max(len(row.cells) for row in rows)
    header += [""] * (widest - len(header))
    body = rows[top + 1 :]
    table = ListTable(sheet, header, recognise(header, [row.cells for row in body[:_SAMPLE]]), body)
    guess_roles(table)
    return table, rows[: max(top, 0)]


def guess_roles(table: ListTable) -> None:
    """Guess the roles that the header left open: the largest numbers are the sides, and so on."""
    table.guessed, roles = True, table.roles
    # In a header that is mostly unknown, "Model" is too little to make products of the rows.
    roles[:] = ["" if role == "product" else role for role in roles]
    numbers, texts = unused_columns(table)

    def give(role: str, columns: list[int]) -> None:
        free = [k for k in columns if not roles[k]]
        if free and role not in roles:
            roles[free[0]] = role

    if not has_size(roles):
        give("size", [k for k, cells in texts.items() if all(map(is_numeric, cells))])
    if "size" not in roles:
        largest = sorted(numbers, key=lambda k: -statistics.median(numbers[k]))
        fitting = [k for k in largest if max(numbers[k]) <= _LONGEST_SHEET]
        is_panel = len(fitting) > 1 and statistics.median(numbers[fitting[1]]) > 100
        codes = [
            k for k in largest if k not in fitting and (is_panel or min(numbers[k]) > _LONGEST_BAR)
        ]
        largest = [k for k in largest if k not in codes]
        numbers = {k: values for k, values in numbers.items() if k not in codes}
        sides = largest[: 2 if len(largest) > 2 or len(largest) + ("quantity" in roles) > 2 else 1]
        if len(largest) == 2 and min(numbers[largest[1]]) > 30:
            sides = largest
        if len(sides) == 2 and abs(sides[0] - sides[1]) > 1:  # a list may give its sizes twice
            beside = (k for k in largest if abs(k - min(sides)) == 1 and min(numbers[k]) > 30)
            sides = [min(sides), next(beside, max(sides))]
        give("length", sorted(sides))
        give("width", sorted(sides))
    counts = [k for k in numbers if not roles[k] and is_count(numbers[k])]
    thin = [k for k in counts if set(numbers[k]) <= COMMON_THICKNESSES | {3}]
    give("quantity", [k for k in counts if k not in thin] + thin)
    give("thickness", thin)
    boards = {k: sum(names_a_board(text_of(cell)) for cell in texts[k]) for k in texts}
    give(
        "material",
        [k for k in sorted(texts, key=lambda k: -boards[k]) if boards[k] > len(texts[k]) / 2],
    )
    give("name", sorted(texts, key=lambda k: -len(set(texts[k]))))


def is_count(values: list[float]) -> bool:
    return all(value == int(value) and value > 0 for value in values)


def unused_columns(table: ListTable) -> tuple[dict[int, list[float]], dict[int, list[Cell]]]:
    """Return the values of the well-filled columns with no role: of numbers, and of text.

    Both are keyed by the column's index. A column that only numbers the rows is in neither.
    """
    rows = [row.cells for row in table.rows[:_SAMPLE] if any(map(is_numeric, row.cells))]
    numbers, texts = {}, {}
    for k in (k for k, role in enumerate(table.roles) if not role):
        cells = [row[k] for row in rows if k < len(row) and row[k] != ""]
        values = [value for value in map(rough_number, cells) if value is not None]
        if len(values) > len(rows) / 2:
            steps = sum(b == a + 1 for a, b in itertools.pairwise(values))
            if steps < max(2, 0.7 * (len(values) - 1)):
                numbers[k] = values
        elif len(cells) > len(rows) / 2:
            texts[k] = cells
    return numbers, texts
