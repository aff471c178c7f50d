"""The cut list, or any other report, as a CSV file."""

from __future__ import annotations

import csv
import io
import re
from pathlib import Path

from moveleira_gui.files.atomic import write_bytes
from moveleira_gui.reports.cut_list import cut_list
from moveleira_gui.reports.report import Plain, Report, plain
from moveleira_gui.shop.plan.work_order import WorkOrder

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_LIKE_A_NUMBER = re.compile(r"[0-9][0-9 .,:/%eE-]*")  # 007 would lose its zeros, and 1-2 be a date


def write_cut_list_csv(path: Path, work: WorkOrder) -> None:
    write_csv(path, cut_list(work))


def write_csv(path: Path, report: Report) -> None:
    """Write what a Brazilian Excel opens: semicolons, decimal commas and UTF-8 with its mark."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow(report.titles)
    writer.writerows((_csv_cell(plain(value)) for value in row) for row in report.rows)
    write_bytes(path, text.getvalue().encode("utf-8-sig"))


def _csv_cell(value: Plain) -> Plain:
    """Return a value for CSV, with a decimal comma, or guarded if Excel would convert or run it."""
    if not isinstance(value, str):
        return str(value).replace(".", ",") if isinstance(value, float) else value
    if value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return f'="{value}"' if _LIKE_A_NUMBER.fullmatch(value) else value
