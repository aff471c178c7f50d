"""What an import makes new, changes and closes in a project, as rows to show or to write."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from moveleira_gui.files.cells import show_cell
from moveleira_gui.files.lists.merging.updating import Stored, pair
from moveleira_gui.i18n import N_, _, number
from moveleira_gui.reports.report import Report, ReportColumn
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import TABLES
from moveleira_gui.shop.work.closed import REASONS, closed_lines

CAPTIONS = {"new": N_("New"), "changed": N_("Changed"), "closed": N_("Closed")}
_UNSHOWN = ("line", "origin", "initial_stock")  # the program's own ties and counts
_NAMING = ("reference", "customer", "id", "stock", "item", "finish", "material")
_MATCHES = {
    "orders": ("origin", "item finish reference quantity due", "line", "reference item finish"),
    "deliveries": ("line", "stock reference due", "stock"),
}


class Change(NamedTuple):
    """A row that is new, changed or closed."""

    table: str
    row: Stored
    was: Stored  # the earlier values of the fields that changed
    reason: str = ""  # why an order was closed


Changes = dict[str, list[Change]]  # under the keys of `CAPTIONS`


def compare(before: Document, after: Document) -> Changes:
    """Return the rows in which two versions of a project differ, the orders first."""
    changes: Changes = {key: [] for key in CAPTIONS}
    for table in sorted(TABLES, key=lambda name: name != "orders"):
        for key, change in _in_table(table, before, after):
            changes[key].append(change)
    return changes


def _in_table(table: str, before: Document, after: Document) -> Iterator[tuple[str, Change]]:
    old, new = (dict(enumerate(side.get(table) or ())) for side in (before, after))

    def may_be_one(j: int, k: int) -> bool:
        return old[j].get("origin") in (None, new[k].get("origin")) or "origin" not in new[k]

    paired = pair(old, new, _MATCHES.get(table, ["id"]), may_be_one)
    for k, row in new.items():
        if k not in paired:
            yield "new", Change(table, row, {})
        elif (own := old.pop(paired[k])) != row:
            fields = (f for f in own | row if own.get(f) != row.get(f) and f not in _UNSHOWN)
            if was := {field: own.get(field) for field in fields}:
                yield "changed", Change(table, row, was)
    closed = closed_lines(after) if old else {}
    for row in old.values():
        line = closed.get(str(row.get("origin")))
        yield "closed", Change(table, row, {}, line.reason if line else "")


def as_json(changes: Changes) -> dict[str, list[dict[str, Any]]]:
    """Return the changes as `--changes` writes them."""
    return {
        key: [{name: value for name, value in each._asdict().items() if value} for each in own]
        for key, own in changes.items()
    }


def counts(changes: Changes) -> list[tuple[str, str]]:
    """Return the caption and the count of the new, the changed and the closed rows."""
    return [(_(caption), number(len(changes[key]))) for key, caption in CAPTIONS.items()]


def report(changes: Changes, most: int) -> Report:
    """Return the `most` first changes of each sort in words, starting with the closed rows."""
    rows = [
        [_(CAPTIONS[key]), _(TABLES[each.table].label), _name(each.row), _details(each)]
        for key in reversed(CAPTIONS)
        for each in changes[key][:most]
    ]
    titles = (_("Change"), _("Table"), _("Row"), _("Details"))
    closed = range(len(changes["closed"][:most]))
    return Report(_("Changes"), [ReportColumn(title) for title in titles], rows, closed)


def _name(row: Stored) -> str:
    is_spelt_out = str(row.get("id")).startswith(str(row.get("material")))
    fields = (field for field in _NAMING if field != "material" or not is_spelt_out)
    return " · ".join(str(row[field]) for field in fields if row.get(field))


def _details(change: Change) -> str:
    fields, row = TABLES[change.table].by_name, change.row
    shown = [f for f in change.was or row if f in fields and f not in _UNSHOWN]
    texts = [_(REASONS[change.reason])] if change.reason else []
    for field in (fields[name] for name in shown if change.was or name not in _NAMING):
        sides = [change.was, row] if change.was else [row]
        values = (show_cell(field, side.get(field.name)) or "–" for side in sides)
        texts.append(f"{_(field.label)}: {' → '.join(values)}")
    return "; ".join(texts)
