"""The cut list: which pieces each pattern gives, and for whom. As a sheet, or as CSV."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import Any

from moveleira_gui.files.atomic import write_bytes
from moveleira_gui.files.workbooks.book import Book, Column, in_mm, without_empty
from moveleira_gui.i18n import _
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.work_order import WorkOrder, destination

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_LIKE_A_NUMBER = re.compile(r"[0-9][0-9 .,:/%eE-]*")  # 007 would lose its zeros, and 1-2 be a date


def add_cut_list(book: Book, work: WorkOrder, name: str = "") -> None:
    book.table(name or _("Cut list"), *_cut_list(work))


def write_cut_list_csv(path: Path, work: WorkOrder) -> None:
    """Semicolons, decimal commas and UTF-8 with its mark: what a Brazilian Excel opens."""
    columns, rows = _cut_list(work)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow(column.title for column in columns)
    writer.writerows(map(_csv_cell, row) for row in rows)
    write_bytes(path, text.getvalue().encode("utf-8-sig"))


def _csv_cell(value: Any) -> Any:
    """CSV cannot say "text", so a name that Excel would run or convert is guarded."""
    if not isinstance(value, str):
        return str(value).replace(".", ",") if isinstance(value, float) else value
    if value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return f'="{value}"' if _LIKE_A_NUMBER.fullmatch(value) else value


def _cut_list(work: WorkOrder) -> tuple[list[Column], list[list[Any]]]:
    project = work.project
    columns = [
        Column(_("Pattern"), "count"),
        Column(_("Material")),
        in_mm(_("Thickness")),
        Column(_("Code")),
        Column(_("Part")),
        in_mm(_("Cut length")),
        in_mm(_("Cut width")),
        Column(_("Quantity"), "count", total=True),
        Column(_("May turn")),
        *map(Column, (_("Band C1"), _("Band C2"), _("Band L1"), _("Band L2"))),
        Column(_("Destination")),
    ]
    rows: list[list[Any]] = []
    for run in work.runs:
        pieces: Counter[tuple[str, str]] = Counter()
        for share in run.shares:
            pieces[share.part, destination(project, share)] += share.quantity
        thickness = to_mm(project.materials[run.material].thickness or 0) or None
        for (part_id, whom), count in pieces.items():
            part = project.parts[part_id]
            names = [part.id if part.name else None, part.label]
            size = [to_mm(part.length), to_mm(part.width) or None]
            turns = (_("Yes") if part.rotate else _("No")) if part.width else None
            rows.append(
                [
                    run.number,
                    run.material,
                    thickness,
                    *names,
                    *size,
                    count,
                    turns,
                    *part.bands,
                    whom,
                ]
            )
    return without_empty(columns, rows)
