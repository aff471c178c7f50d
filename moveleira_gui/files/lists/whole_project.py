"""A file that holds a whole project, as a project workbook or a PTX file does."""

from __future__ import annotations

from moveleira_gui.files.lists.grid import Source
from moveleira_gui.files.lists.project_workbook import is_project_workbook, read_project_workbook
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.files.ptx.reading import read_ptx
from moveleira_gui.i18n import _
from moveleira_gui.shop import other_plan
from moveleira_gui.shop.project import Document
from moveleira_gui.shop.schema import TABLES


def is_whole_project(source: Source) -> bool:
    return source.is_ptx or is_project_workbook(source)


def read_whole_project(source: Source, reading: Reading, project: Document | None) -> Document:
    hints = reading.hints
    document = (read_ptx if source.is_ptx else read_project_workbook)(source, reading)
    if project and hints.mode == "add":
        document = _added(document, project, reading)
    elif source.is_ptx:
        reading.note(_("The kerf, the trims and the stacks are those of the file."))
        reading.note(_("The saw's times are rough ones, for a semi-automatic panel saw."))
    for flag in ("bar", "thickness", "columns", *["sheet"] * (not source.is_ptx)):
        if getattr(hints, flag):
            reading.warn(_("--{flag} is for lists, and was ignored.").format(flag=flag))
    saw = {
        k: v
        for k, v in (document.get("saw") or {}).items()
        if k != "trims" or "trim" not in hints.saw
    }
    return document | {"saw": saw | dict(hints.saw)} if hints.saw else document


def _added(document: Document, project: Document, reading: Reading) -> Document:
    if document.get("work") or document.get("saved_plan"):
        reading.warn(_("The workbook's work orders are not added, so its orders count as open."))
    added = [{k: v for k, v in row.items() if k != "line"} for row in document["orders"]]
    merged: Document = project | {"orders": [*(project.get("orders") or ()), *added]}
    for name in TABLES.keys() - {"orders"}:
        new = {row.get("id"): row for row in document[name]}
        kept = [new.pop(str(row.get("id")), row) for row in project.get(name) or ()]
        merged[name] = kept + list(new.values())
    merged |= {key: value for key, value in document.items() if key == other_plan.RECORD}
    reading.note(_("The saw's settings stay those of the open project."))
    reading.note(_("Rows whose code the project already has take the place of the project's."))
    return merged
