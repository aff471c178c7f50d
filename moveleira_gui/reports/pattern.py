"""What one pattern gives, and for whom."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import code_beside, colour_of, colourless, show_moment
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value, in_mm
from moveleira_gui.shop.lengths import show_size, to_mm
from moveleira_gui.shop.plan.dates import as_moment
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import (
    Layer,
    Run,
    WorkOrder,
    destination,
    is_rush,
    order_number,
)
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.banding import banded_edges
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made

_MOST_ORDERS = 8  # named in one cell; the labels name them all


def parts(project: Project, run: Run, keys: Mapping[str, str], brief: bool) -> Report:
    """List the parts and offcuts as the operator sorts them: by key, with bands and orders."""
    columns = [
        ReportColumn(_("Colour"), bold=True),
        ReportColumn(_("Key"), "code", bold=True),
        ReportColumn(_("Part")),
        ReportColumn(_("Code")),
    ]
    columns += [ReportColumn(title, "length", bold=True) for title in (_("Length"), _("Width"))]
    columns += [*_count_columns(run), ReportColumn(_("Edge bands")), ReportColumn(_("Order"))]
    rows = [
        (colour_of(project, layer.pattern) if run.is_mixed else "", *row)
        for layer in run.layers
        for row in _sorted_into(project, layer, keys, brief, is_mixed=run.is_mixed)
    ]
    return Report("", columns, rows)


def _sorted_into(
    project: Project, layer: Layer, keys: Mapping[str, str], brief: bool, *, is_mixed: bool
) -> Iterator[Sequence[Value]]:
    """Yield a row for each pile that a layer's pieces and offcuts go on."""
    shares = defaultdict(list)
    for share in layer.shares:
        shares[share.part].append(share)
    per_sheet, sheets = layer.pattern.per_sheet, layer.pattern.count
    for part_id in sorted(per_sheet, key=lambda part: (len(keys[part]), keys[part])):
        part, each = project.parts[part_id], per_sheet[part_id]
        counted = _figures(part.length, part.width, each, each * sheets)
        orders = served(project, shares[part_id], brief)
        code = code_beside(project, part)
        name = colourless(project, part) if is_mixed else part.label
        yield keys[part_id], name, code, *counted, banded_edges(part), orders
    for code in dict.fromkeys(offcut.code for offcut in layer.offcuts):
        alike = [offcut for offcut in layer.offcuts if offcut.code == code]
        node, total = alike[0].node, sum(offcut.quantity for offcut in alike)
        name = _("Offcut {code}").format(code=code)
        counted = _figures(node.length, node.width, len(alike), total)
        if total < len(alike) * sheets:
            whom = _("Keep only {count}").format(count=number(total))
        else:
            whom = _("For stock")
        yield short_code(code), name, "", *counted, "", whom


def pieces_and_offcuts(project: Project, run: Run) -> Report:
    """List the parts and offcuts as a workbook does: without keys, and always in millimetres."""
    columns = [ReportColumn(_("Part")), in_mm(_("Length")), in_mm(_("Width")), *_count_columns(run)]
    rows: list[list[Value]] = []
    for part_id, (each, total) in counts_in(run.set_up.patterns).items():
        part = project.parts[part_id]
        rows.append([part.label, *_figures(part.length, part.width, each, total)])
    for node, quantity, code in run.offcuts:
        rows.append([f"{_('Offcut')} {code}", *_figures(node.length, node.width, 1, quantity)])
    return Report("", columns, rows)


def counts_in(stack: Sequence[Pattern]) -> dict[str, list[int]]:
    """Return for each part of a set-up its pieces on one sheet or bar, and on all of them."""
    stack = [pattern.opened for pattern in stack]
    made = parts_made(stack)
    return {part: [each, made[part]] for own in stack for part, each in own.per_sheet.items()}


def pieces(project: Project, titles: Sequence[str], counts: Mapping[str, Sequence[int]]) -> Report:
    """List parts narrowly enough to stand beside a drawing, with a count under each title."""
    columns = [
        ReportColumn(_("Part")),
        ReportColumn("mm", "length"),
        *(ReportColumn(t, "count") for t in titles),
    ]
    rows: list[list[Value]] = []
    for code, numbers in counts.items():
        part = project.parts[code]
        rows.append([part.label, Shown(show_size(part.length, part.width), part.length), *numbers])
    return Report(_("Pieces"), columns, rows)


def keyed_pieces(project: Project, run: Run, keys: Mapping[str, str]) -> Report:
    """List the parts of one sheet or bar by their keys, for the screen at the saw."""
    counts = {code: own[:1] for code, own in counts_in(run.set_up.patterns).items()}
    report = pieces(project, [_count_columns(run)[0].title], counts)
    rows = sorted((keys[code], *row) for code, row in zip(counts, report.rows, strict=True))
    return Report(report.title, [ReportColumn(_("Key"), "code"), *report.columns], rows)


def _count_columns(run: Run) -> list[ReportColumn]:
    each = _("Per sheet") if run.pattern.tree.width else _("Per bar")
    return [ReportColumn(each, "count"), ReportColumn(_("Total"), "count")]


def _figures(length: int, width: int, each: int, total: int) -> list[Value]:
    return [to_mm(length), to_mm(width) or None, each, total]


def short_code(code: str) -> str:
    """Return an offcut's code without the plan's code, which is already on every page."""
    return code.rpartition("-")[2]


def when_due(work: WorkOrder, run: Run) -> str:
    """Format the earliest due date of the orders that the run serves, or "" if none has one."""
    orders = map(work.project.orders.__getitem__, run.orders)
    first = min(orders, key=work.project.due_minute, default=None)
    return show_moment(as_moment(work.project, first.due)) if first else ""


def rush_mark(work: WorkOrder, orders: Iterable[int]) -> str:
    """Return the word that marks rush work if any of these orders is one, or else ""."""
    return _("RUSH") if any(is_rush(work, order) for order in orders) else ""


def rush_orders(work: WorkOrder, run: Run) -> str:
    """Name the rush orders that the run cuts pieces for, or return "" if there is none."""
    orders = (work.project.orders[k] for k in run.orders if is_rush(work, k))
    names = "; ".join(dict.fromkeys(map(order_number, orders)))
    return f"{_('RUSH')}: {names}" if names else ""


def for_whom(work: WorkOrder, run: Run) -> str:
    """Name the order numbers and the customers that the run cuts pieces for."""
    names = []
    for order in map(work.project.orders.__getitem__, run.orders):
        names.append(" ".join(filter(None, (order.reference, order.customer))))
    own = (work.project.parts[part].customer for part in parts_made(run.set_up.patterns))
    names += [customer for customer in own if not any(name.endswith(customer) for name in names)]
    return "; ".join(filter(None, dict.fromkeys(names)))


def served(project: Project, shares: Sequence[Share], brief: bool = False) -> str:
    """Say whom the pieces are for, with how many each gets when there are several.

    With `brief`, or among several orders, an order that has a number is named by that alone.
    """
    counts: Counter[str] = Counter()
    brief = brief or len({share.order for share in shares} - {None}) > 1
    for share in shares:
        numbered = brief and share.order is not None and project.orders[share.order].reference
        counts[numbered or destination(project, share)] += share.quantity
    if len(counts) == 1:
        return next(iter(counts))
    named = [f"{whom} ({number(count)})" for whom, count in counts.items()]
    if len(named) > _MOST_ORDERS:
        more = _("and {count} more").format(count=number(len(named) - _MOST_ORDERS + 1))
        named[_MOST_ORDERS - 1 :] = [more]
    return "; ".join(named)
