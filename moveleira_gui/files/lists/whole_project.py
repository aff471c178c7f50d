"""A file that holds a whole project, as a project workbook or a PTX file does."""

from __future__ import annotations

from moveleira_gui.files.lists.grid import Source
from moveleira_gui.files.lists.merging.finished import converted
from moveleira_gui.files.lists.merging.updating import Stored, pair
from moveleira_gui.files.lists.project_workbook import is_project_workbook, read_project_workbook
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.files.ptx.reading import read_ptx
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import Problem
from moveleira_gui.shop.plan import other_plan
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import TABLES
from moveleira_gui.shop.work.merging import codes_of

_TIES = ("line", "origin")
# What makes two rows one, in the tables whose rows have no code.
_SAME_ROW: dict[str, tuple[str, ...]] = {
    "orders": ("origin item", "line item", "reference item finish due", "reference item finish"),
    "deliveries": ("line stock", "stock reference due", "reference stock"),
}


def is_whole_project(source: Source) -> bool:
    return source.is_ptx or is_project_workbook(source)


def read_whole_project(source: Source, reading: Reading, project: Document | None) -> Document:
    """Return the project in a workbook or a PTX file, added to the open one if the hints say so.

    A hint that applies only to lists is reported as a problem.
    """
    hints = reading.hints
    document = (read_ptx if source.is_ptx else read_project_workbook)(source, reading)
    if project and hints.mode in ("add", "update") and not reading.problems:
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
    if codes_of(document) - codes_of(project) or document.get("saved_plan"):
        text = _("The workbook's work orders are not added, so its orders count as open.")
        reading.confirm("work", f"{reading.name}: {text}")
    # A PTX file only names its bands, which must not lose the thickness that the project knows.
    known = {str(band.get("id")): band for band in project.get("bands") or ()}
    bands = [known.get(b["id"], b) if b.keys() == {"id"} else b for b in document["bands"]]
    document = _sized_as(project, document | {"bands": bands})
    merged = project | {name: _joined(project, document, name, reading) for name in TABLES}
    merged |= {key: value for key, value in document.items() if key == other_plan.RECORD}
    reading.note(_("The saw's settings stay those of the open project."))
    return merged


def _joined(project: Document, document: Document, table: str, reading: Reading) -> list[Stored]:
    """Return the project's rows of a table, with the file's in their place or after them."""
    old, new = (dict(enumerate(side.get(table) or ())) for side in (project, document))
    is_own = bool(project.get("name")) and project["name"] == document.get("name")
    matches = _SAME_ROW.get(table, ("id",))
    if table == "orders" and (reading.hints.mode == "update" or is_own):
        matches += ("item finish reference customer due", "item finish reference customer")
    paired, rows = pair(old, new, matches), dict(old)
    for k, row in new.items():
        own = old[paired[k]] if k in paired else {}
        # The codes that tie a row to its work and to its export are those of the open project.
        row = {f: v for f, v in row.items() if f not in _TIES} | {
            f: own[f] for f in _TIES if f in own
        }
        if own and own != row:
            text = _("{place}: rows such as “{name}” differ from the project's, and replace them.")
            name = own.get("id", own.get("item", own.get("stock")))
            reading.confirm("replace", text.format(place=reading.name, name=name))
        rows[paired.get(k, len(rows))] = row
    return list(rows.values())


def _sized_as(project: Document, document: Document) -> Document:
    """Return the document with finished sizes or cut sizes, whichever the project holds."""
    wanted, held = (bool((d.get("saw") or {}).get("finished_sizes")) for d in (project, document))
    if wanted == held:
        return document
    bands = {band["id"]: band for band in document["bands"]}
    parts = [converted(part, bands, to_finished=wanted) for part in document["parts"]]
    return document | {"parts": parts}
