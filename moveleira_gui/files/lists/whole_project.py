"""A file that holds a whole project, as a project workbook or a PTX file does."""

from __future__ import annotations

from moveleira_gui.files.lists.finished import converted
from moveleira_gui.files.lists.grid import Source
from moveleira_gui.files.lists.project_workbook import is_project_workbook, read_project_workbook
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.files.ptx.reading import read_ptx
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import Problem
from moveleira_gui.shop.plan import other_plan
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import TABLES


def is_whole_project(source: Source) -> bool:
    return source.is_ptx or is_project_workbook(source)


def read_whole_project(source: Source, reading: Reading, project: Document | None) -> Document:
    """Return the project in a workbook or a PTX file, added to the open one if the hints say so.

    A hint that applies only to lists is reported as a problem.
    """
    hints = reading.hints
    document = (read_ptx if source.is_ptx else read_project_workbook)(source, reading)
    if project and hints.mode == "add" and not reading.problems:
        document = _added(document, project, reading)
    elif source.is_ptx:
        reading.note(_("The kerf, the trims and the stacks are those of the file."))
        reading.note(_("The saw's times are rough ones, for a semi-automatic panel saw."))
    flags = ["bar", "thickness", "columns"]
    if not source.is_ptx:
        flags += ["sheet", "grain"]
    for flag in flags:
        if getattr(hints, flag) is not None:
            reading.problems.append(Problem(needless_flag(flag), place=reading.name))
    return document | {"saw": hints.over_saw(document.get("saw"))} if hints.saw else document


def needless_flag(flag: str) -> str:
    """Return the refusal of a flag that would be ignored, since the file is a whole project."""
    message = _(
        "--{flag} is for lists, and this file holds a whole project. "
        "Leave the flag out, and change the project itself."
    )
    return message.format(flag=flag)


def _added(document: Document, project: Document, reading: Reading) -> Document:
    if document.get("work") or document.get("saved_plan"):
        text = _("The workbook's work orders are not added, so its orders count as open.")
        reading.confirm("work", f"{reading.name}: {text}")
    # A PTX file only names its bands, which must not lose the thickness that the project knows.
    known = {str(band.get("id")): band for band in project.get("bands") or ()}
    bands = [known.get(b["id"], b) if b.keys() == {"id"} else b for b in document["bands"]]
    document = _sized_as(project, document | {"bands": bands})
    added = [{k: v for k, v in row.items() if k != "line"} for row in document["orders"]]
    merged: Document = project | {"orders": [*(project.get("orders") or ()), *added]}
    for name in (name for name in TABLES if name != "orders"):
        new = {row.get("id", k): row for k, row in enumerate(document.get(name) or ())}
        for row in project.get(name) or ():
            if new.get(str(row.get("id")), row) != row:
                text = _(
                    "{place}: rows such as “{name}” differ from the project's, and replace them."
                )
                reading.confirm("replace", text.format(place=reading.name, name=row["id"]))
        kept = [new.pop(str(row.get("id")), row) for row in project.get(name) or ()]
        merged[name] = kept + list(new.values())
    merged |= {key: value for key, value in document.items() if key == other_plan.RECORD}
    reading.note(_("The saw's settings stay those of the open project."))
    return merged


def _sized_as(project: Document, document: Document) -> Document:
    """Return the document with finished sizes or cut sizes, whichever the project holds."""
    wanted, held = (bool((d.get("saw") or {}).get("finished_sizes")) for d in (project, document))
    if wanted == held:
        return document
    bands = {band["id"]: band for band in document["bands"]}
    parts = [converted(part, bands, to_finished=wanted) for part in document["parts"]]
    return document | {"parts": parts}
