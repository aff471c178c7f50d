"""Read a list into a project. The window, the clipboard and the command line all come here."""

from __future__ import annotations

import dataclasses

from moveleira_gui.clock import present
from moveleira_gui.files.defaults import new_document
from moveleira_gui.files.lists.grid import Source, text_of
from moveleira_gui.files.lists.known_sources import KnownSources, sources_of
from moveleira_gui.files.lists.layout import kinds
from moveleira_gui.files.lists.layout.tables import find_tables
from moveleira_gui.files.lists.lines import trade
from moveleira_gui.files.lists.lines.accounting import account_for_the_rest
from moveleira_gui.files.lists.lines.rows import sort_rows
from moveleira_gui.files.lists.lines.values import read_values
from moveleira_gui.files.lists.merging.assembly import assemble, replaced_tables
from moveleira_gui.files.lists.merging.changes import compare
from moveleira_gui.files.lists.merging.items import codes_by_name
from moveleira_gui.files.lists.merging.supplies import settle_saw
from moveleira_gui.files.lists.reading import Hints, ListTable, Reading
from moveleira_gui.files.lists.roles import has_size, missing_roles
from moveleira_gui.files.lists.whole_project import is_whole_project, read_whole_project
from moveleira_gui.files.notation import fold
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError, Problem
from moveleira_gui.shop.project.demand import part_demand, uncuttable
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.validation import find_problems
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import read_open

_MOST_WARNED, _MOST_NAMED = 10, 3


def read_list(source: Source, hints: Hints, project: Document | None = None) -> Reading:
    """Read a source, and return the resulting document with its problems, questions and notes.

    `project` is the open project, which is never changed. Mistakes are returned, not raised.
    """
    if source.kerf and not project:
        hints = dataclasses.replace(hints, saw={"kerf": source.kerf, **hints.saw})
    reading = Reading(source.name, hints, notes=list(source.notes))
    for key, text in source.losses.items():
        reading.confirm(key, f"{source.name}: {text}")
    if is_whole_project(source):
        reading.is_project = True
        document = read_whole_project(source, reading, project)
    else:
        document = _read_tables(source, reading, project)
    if reading.is_readable:
        _verify(document, reading, project)
    if reading.is_readable and project and hints.mode != "new":
        reading.changes = compare(project, document)
        _doubt_erasing(project, reading)
    if reading.is_readable and not reading.open_questions:
        reading.document = document
    return reading


def _read_tables(source: Source, reading: Reading, project: Document | None) -> Document:
    for table in (table for sheet in source.sheets for table in find_tables(sheet, reading)):
        if any(any(row.cells) for row in table.rows):
            reading.tables.append(table)
            table.number = len(reading.tables)
            for row in table.rows if reading.hints.mended else ():
                for k, cell in enumerate(row.cells):
                    row.cells[k] = reading.hints.mended.get((table.number, row.number, k), cell)
    base = _base(reading, project)
    sources = KnownSources(base, source, reading)
    kinds.settle_kinds(reading, _catalogue(reading, base), sources)
    for table in reading.tables:
        if (
            table.kind != "skip"
            and not reading.problems
            and not missing_roles(table.kind, table.all_roles)
        ):
            sort_rows(table, reading)
    account_for_the_rest(reading)
    for table in (table for table in reading.tables if table.lines):
        read_values(table, reading)
    kinds.drop_repeats(reading)
    kinds.report_skipped(reading)
    trade.check_sizes(reading)
    is_first, has_lines = not base.get("parts"), any(table.lines for table in reading.tables)
    document = _named(assemble(reading, base, sources))
    settle_saw(document, reading, is_open=project is not None)
    if is_first and any(table.unit in ("in", "ft") for table in reading.tables):
        document["saw"].setdefault("inches", True)
    for table in reading.tables:
        _report(table, reading)
    if not reading.problems and not has_lines:
        cause = _("No parts, orders or stock were found. Check that this is the right file.")
        reading.problems.append(Problem(cause, place=reading.name))
    return document


def _catalogue(reading: Reading, base: Document) -> kinds.KnownItems:
    products, parts = ({*codes_by_name(base.get(name) or ())} for name in ("products", "parts"))
    items = products | parts
    listed = {"product": set[str](), "name": parts, "code": parts}
    for table in (table for table in reading.tables if has_size(table.roles) and not table.guessed):
        for k, role in enumerate(table.roles):
            listed.get(role, set()).update(
                fold(text_of(row.cells[k])) for row in table.rows if role in listed
            )
    return kinds.KnownItems(products, listed["product"] - {""}, parts - {""}, items)


def _doubt_erasing(project: Document, reading: Reading) -> None:
    """Ask before replacing orders that hold what no export will bring back."""
    if reading.hints.mode == "replace" and "orders" in replaced_tables(reading):
        sources = sources_of(project).values()
        read = {
            origin: row for each in sources for origin, row in each.rows.get("orders", {}).items()
        }
        typed = [
            row
            for row in project.get("orders") or ()
            if any(
                read.get(str(row.get("origin")), {}).get(f) != row[f]
                for f in row.keys() - {"line", "origin"}
            )
        ]
        if typed:
            text = _(
                "Replacing erases the orders that were typed or edited here: {count}. "
                "An update keeps them."
            )
            reading.confirm("erase", text.format(count=number(len(typed))))


def _base(reading: Reading, project: Document | None) -> Document:
    """Return what is kept of the open project, for the list to be added to."""
    base, mode = new_document(), reading.hints.mode
    if project and mode == "new":
        base["saw"] = project.get("saw") or {}
    elif project:
        base = dict(project)
    return base


def _named(document: Document) -> Document:
    """Name the project after its cut lists that are still to plan, unless the user has named it."""
    sources, name = sources_of(document), str(document.get("name") or "")
    if name and not sources.keys() >= {*name.split(" + ")}:
        return document
    try:
        covered = ledger_of(document).covered_rows
    except InputError:
        return document
    rows = (row for k, row in enumerate(document.get("orders") or ()) if k not in covered)
    read_from = {str(row.get("origin")).rpartition(" #")[0] for row in rows}
    jobs = [n for n, s in sources.items() if s.folder and "parts" in s.kinds and n in read_from]
    return document | {"name": " + ".join(jobs[-_MOST_NAMED:]) or name}


def _report(table: ListTable, reading: Reading) -> None:
    sheet = table.sheet.name
    for row, reason in table.left_out.items():
        reading.leave_out(reason, table.sheet, [row])
    for line in table.lines:
        # The cells of a row that has slipped are wrong for that reason alone.
        faults = {"row": line.faults["row"]} if "row" in line.faults else line.faults
        for role in sorted(faults, key=lambda role: table.column_of(role) or 0):
            place = reading.place(sheet, line.row, line.role_title(role))
            reading.problems.append(Problem(faults[role], sheet, line.row - 1, role, place))


def _verify(document: Document, reading: Reading, project: Document | None) -> None:
    """Report the mistakes of the resulting project, and warn of parts that cannot be cut.

    Mistakes that the open project already had are no reason to refuse a list.
    """
    try:
        whole = read_open(document, present())
    except InputError as error:
        before = {problem.cause for problem in find_problems(project)} if project else set()
        reading.problems += [problem for problem in error.problems if problem.cause not in before]
        if not error.problems:
            reading.problems.append(Problem(str(error)))
        return
    too_large = uncuttable(whole, part_demand(whole))
    for problem in too_large[:_MOST_WARNED]:
        reading.warn(str(problem))
    if (more := len(too_large) - _MOST_WARNED) > 0:
        reading.warn(_("… and {count} more.").format(count=number(more)))
