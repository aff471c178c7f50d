"""A cutting plan in figures: its materials, its patterns, its parts and its offcuts."""

from __future__ import annotations

from collections import Counter

from moveleira_gui.i18n import _
from moveleira_gui.reports.report import Report, ReportColumn, Value, in_mm, summed
from moveleira_gui.shop.lengths import MM, to_mm
from moveleira_gui.shop.plan.opened_work import opened
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.sheet.pattern import parts_made, pieces_cut

_METRE = 1000 * MM


def summary(work: WorkOrder) -> Report:
    """List each material's totals: stock, cycles, pieces, yield, scrap, cost and saw hours."""
    project = work.project
    columns = [ReportColumn(_("Material")), in_mm(_("Thickness"))]
    columns += summed("count", _("Sheets"), _("Bars"), _("Cycles"), _("Patterns"))
    columns += [*summed("count", _("Pieces"), _("Surplus")), ReportColumn(_("Yield"), "percent")]
    columns += summed("number", f"{_('Scrap')} (m²)", f"{_('Scrap')} (m)")
    columns += [*summed("count", _("Offcuts")), *summed("money", _("Cost"))]
    columns += summed("hours", _("Saw hours"))
    rows: list[list[Value]] = []
    for plan in work.plans:
        material = project.materials[plan.material]
        used = [None, plan.stock_used] if material.is_bar else [plan.stock_used, None]
        scrap = [None, plan.scrap / _METRE] if material.is_bar else [plan.scrap / _METRE**2, None]
        set_ups = [run.set_up for run in work.runs_of(plan)]
        cycles = sum(set_up.cycles for set_up in set_ups)
        counts = [cycles, plan.layouts, pieces_cut(plan.patterns).total(), plan.surplus]
        name = [material.id, to_mm(material.thickness or 0) or None]
        hours = sum(set_up.minutes for set_up in set_ups) / 60 or None
        figures = [plan.material_yield, *scrap, plan.offcut_count, plan.cost, hours]
        rows.append([*name, *used, *counts, *figures])
    return Report(_("Summary"), columns, rows).without_empty()


def runs(work: WorkOrder) -> Report:
    """List the patterns in cutting order, each with its stock, its counts and its yield.

    A mixed stack has a row for each colour, from the bottom up. Its cycles stand in the first.
    """
    columns = [
        ReportColumn(_("Pattern"), "count"),
        ReportColumn(_("Material")),
        ReportColumn(_("Stock")),
    ]
    columns += [in_mm(_("Length")), in_mm(_("Width"))]
    columns += summed("count", _("Sheets"), _("Bars"), _("Cycles"), _("Pieces"))
    columns.append(ReportColumn(_("Yield"), "percent"))
    rows: list[list[Value]] = []
    for run, pattern in ((own, each) for own in opened(work).runs for each in own.set_up.patterns):
        stock = work.project.stock[pattern.stock]
        pieces = [node.area for node in pattern.tree.walk() if node.part is not None]
        size = [to_mm(stock.length), to_mm(stock.width) or None]
        used = [pattern.count, None] if stock.width else [None, pattern.count]
        counts = [*used, None if pattern.joins else len(run.stacks), len(pieces) * pattern.count]
        share = sum(pieces) / (stock.length * (stock.width or 1))
        rows.append([run.number, stock.material, stock.id, *size, *counts, share])
    return Report(_("Patterns"), columns, rows).without_empty()


def balance(work: WorkOrder) -> Report:
    """List the pieces ordered against the pieces cut, part by part."""
    work, ordered = opened(work), Counter[str]()
    for share in work.needs:
        ordered[share.part] += share.quantity
    made = parts_made(work.patterns)
    columns = [ReportColumn(_("Code")), ReportColumn(_("Part")), ReportColumn(_("Material"))]
    columns += [in_mm(_("Length")), in_mm(_("Width"))]
    columns += summed("count", _("Ordered"), _("Pieces cut"), _("Surplus"), _("Missing"))
    rows: list[list[Value]] = []
    for part in work.project.parts.values():
        wanted, cut = ordered[part.id], made[part.id]
        if wanted or cut:
            names = [part.id if part.name else None, part.label, part.material]
            size = [to_mm(part.length), to_mm(part.width) or None]
            rows.append([*names, *size, wanted, cut, max(cut - wanted, 0), max(wanted - cut, 0)])
    return Report(_("Ordered and cut"), columns, rows).without_empty()


def offcuts(work: WorkOrder) -> Report:
    """List the offcuts to keep, each with its code and the pattern that leaves it."""
    columns = [
        ReportColumn(_("Code")),
        ReportColumn(_("Material")),
        in_mm(_("Length")),
        in_mm(_("Width")),
    ]
    columns += [ReportColumn(_("Quantity"), "count", True), ReportColumn(_("Pattern"), "count")]
    rows = [
        [code, layer.material, to_mm(node.length), to_mm(node.width) or None, quantity, run.number]
        for run in work.runs
        for layer in run.layers
        for node, quantity, code in layer.offcuts
    ]
    return Report(_("Offcuts"), columns, rows).without_empty()
