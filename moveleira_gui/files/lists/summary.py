"""What was read, in words: for the terminal and for the import dialog."""

from __future__ import annotations

from moveleira_gui.files.lists.grid import row_list
from moveleira_gui.files.lists.lines.conventions import UNIT_LABELS
from moveleira_gui.files.lists.merging.assembly import replaced_tables
from moveleira_gui.files.lists.reading import REASONS, ListTable, Reading
from moveleira_gui.files.lists.roles import KINDS, ROLES
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.project.schema import TABLES


def totals(reading: Reading) -> list[tuple[str, str]]:
    """Return the captions and figures that sum up what was read, such as pieces and area."""
    if reading.is_project:
        held = reading.document or {}
        return [
            (_(t.label), number(len(held[name]))) for name, t in TABLES.items() if held.get(name)
        ]
    lines = [line.values for table in reading.tables for line in table.lines]
    pieces = [values for values in lines if "length" in values and not values.get("is stock")]
    area = metres = 0.0
    for values in pieces:
        length = values.get("quantity", 1) * values["length"] / 1000
        if values.get("is bar"):
            metres += length
        else:
            area += length * values.get("width", 0) / 1000
    ordered = (line for table in reading.tables if table.kind == "orders" for line in table.lines)
    figures = {
        _("Pieces"): sum(values.get("quantity", 1) for values in pieces),
        f"{_('Area')} (m²)": area,
        f"{_('Bars')} (m)": metres,
        _("Fixed by the grain"): sum(v.get("quantity", 1) for v in pieces if v.get("fixed")),
        _("Ordered"): sum(line.values.get("quantity", 0) for line in ordered),
        _("Materials"): len({values["material id"] for values in lines if "material id" in values}),
    }
    left_out = sum(len(rows) for sheets in reading.left_out.values() for rows in sheets.values())
    shown = [(caption, number(figure)) for caption, figure in figures.items() if figure]
    return [(_("Rows read"), number(len(lines))), *shown, (_("Rows left out"), number(left_out))]


def left_out(reading: Reading) -> list[str]:
    """Return a line for each reason why rows were left out, with their count and numbers."""
    lines = []
    for reason in (reason for reason in REASONS if reason in reading.left_out):
        sheets = reading.left_out[reason]
        several = len({table.sheet.name for table in reading.tables} | sheets.keys()) > 1
        where = [
            (f"{name}: " if several else "") + row_list(sorted(rows))
            for name, rows in sheets.items()
        ]
        count = number(sum(map(len, sheets.values())))
        lines.append(f"{_(REASONS[reason])}: {count} ({'; '.join(where)})")
    return lines


def notes(reading: Reading) -> list[str]:
    """Return what the reading took for granted, starting with the grain of the new boards."""
    lines = []
    for has_grain, text in (
        (True, _("With grain, so parts do not turn unless the list says so: {materials}")),
        (False, _("Without grain: {materials}")),
    ):
        if names := [name for name, grain in reading.grains.items() if grain == has_grain]:
            lines.append(text.format(materials="; ".join(names)))
    return lines + reading.notes


def describe(table: ListTable, reading: Reading) -> list[str]:
    """Return lines that say what a table was taken for, and what each of its columns was."""
    unit = f", {_(UNIT_LABELS[table.unit])}" if table.unit else ""
    columns = [(table.column_title(k), role) for k, role in enumerate(table.roles)]
    used = [f"{title} = {_(ROLES[role])}" for title, role in columns if role]
    read = table.joined | table.found.spread.keys()
    unused = [
        t for k, (t, role) in enumerate(columns) if table.header[k] and not role and k not in read
    ]
    lines = [f"{reading.rows_place(table)}: {_(KINDS[table.kind].label)}{unit}"]
    lines.append("  " + _("Columns: {columns}").format(columns="; ".join(used)))
    if unused:
        lines.append("  " + _("Not used: {columns}").format(columns="; ".join(unused)))
    return lines


def title(table: ListTable) -> str:
    name = table.sheet.name or _("Table {number}").format(number=table.number)
    return f"{name}, {row_list(table.span)}"


def at_the_saw(code: str, lines: list[str]) -> str:
    """Return the warning that a work order still cuts for these closed or reduced order lines."""
    text = _("Work order {code} is at the saw with pieces that are no longer ordered: {lines}.")
    return text.format(code=code, lines="; ".join([*lines[:8], "…"] if lines[8:] else lines))


def replacement(reading: Reading) -> str:
    """Return the caption of the choice to replace, which names the tables that would go."""
    names = ", ".join(_(TABLES[name].label) for name in replaced_tables(reading))
    return _("Replace only: {tables}").format(tables=names)
