"""The cut list: which pieces each pattern gives, and for whom."""

from __future__ import annotations

from collections import Counter

from moveleira_gui.i18n import _
from moveleira_gui.reports.report import Report, ReportColumn, Value, in_mm
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.plan.work_order import WorkOrder, destination


def cut_list(work: WorkOrder, title: str = "") -> Report:
    """List the pieces to cut, with a row for each pattern, part and destination."""
    project = work.project
    columns = [
        ReportColumn(_("Pattern"), "count"),
        ReportColumn(_("Material")),
        in_mm(_("Thickness")),
    ]
    columns += [
        ReportColumn(_("Code")),
        ReportColumn(_("Part")),
        in_mm(_("Cut length")),
        in_mm(_("Cut width")),
    ]
    columns += [ReportColumn(_("Quantity"), "count", total=True), ReportColumn(_("May turn"))]
    columns += map(ReportColumn, (_("Band C1"), _("Band C2"), _("Band L1"), _("Band L2")))
    columns.append(ReportColumn(_("Destination")))
    rows: list[list[Value]] = []
    for run in work.runs:
        pieces: Counter[tuple[str, str]] = Counter()
        for share in run.shares:
            pieces[share.part, destination(project, share)] += share.quantity
        thickness = to_mm(project.materials[run.material].thickness or 0) or None
        source: list[Value] = [run.number, run.material, thickness]
        for (part_id, whom), count in pieces.items():
            part = project.parts[part_id]
            names = [part.id if part.name else None, part.label]
            size = [to_mm(part.length), to_mm(part.width) or None]
            turns = (_("Yes") if part.rotate else _("No")) if part.width else None
            rows.append([*source, *names, *size, count, turns, *part.bands, whom])
    return Report(title or _("Cut list"), columns, rows).without_empty()
