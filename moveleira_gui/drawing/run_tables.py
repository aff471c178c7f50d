"""The two tables of a pattern's page: its cutting steps and its parts."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from moveleira_gui.drawing.captions import trims
from moveleira_gui.drawing.flow import SMALL, Column, Table
from moveleira_gui.drawing.layout import Layout
from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.shop.banding import banded_edges
from moveleira_gui.shop.cut_tree import ALONG_X
from moveleira_gui.shop.lengths import show_length, show_size
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.schedule_words import due_moment, show_moment
from moveleira_gui.shop.shares import Share
from moveleira_gui.shop.steps import Batch, Yield
from moveleira_gui.shop.work_order import Run, WorkOrder, destination

NO_CUT = "*"
# I and O look like digits, R, S and T name offcuts and strips, and U spells rude words.
_LETTERS = "ABCDEFGHJKLMNPQVWXYZ"
_MOST_ORDERS = 8  # named in one cell; the labels name them all


def part_keys(work: WorkOrder) -> dict[str, str]:
    """A, B, ... AA, AB, ... by each part's row in the catalogue, and so the same in every plan."""

    def key(row: int) -> str:
        more, letter = divmod(row, len(_LETTERS))
        return (key(more - 1) if more else "") + _LETTERS[letter]

    return {part: key(row) for part, row in work.part_rows.items()}


def strip_name(batch: int) -> str:
    return _("S{number}").format(number=batch)


def short_code(code: str) -> str:
    """An offcut's code without the plan's, which is on every page."""
    return code.rpartition("-")[2]


def steps_table(layout: Layout, batches: list[Batch], width: float, size: float) -> Table:
    columns = [
        Column(_("Step"), bold=True),
        Column(_("What to do"), wraps=True),
        Column(_("Fence"), numeric=True, bold=True),
        Column(_("Times"), numeric=True),
        Column(_("Gives"), wraps=True),
    ]
    rows = [(f"{k}.", *row) for k, row in enumerate(step_rows(layout, batches), 1)]
    single = len(rows) <= (8 if size > SMALL and layout.whole.width else 4)
    table = Table(columns, rows, width, size, (1, 1) if single else (2, 2))
    return Table(columns, rows, width, size) if table.is_cramped and size <= SMALL else table


def step_rows(layout: Layout, batches: list[Batch]) -> Iterator[tuple[str, str, str, str]]:
    tree, saw = layout.pattern.tree, layout.project.saw
    if layout.is_trimmed:
        what = _("Trim {trim} off each edge") if tree.width else _("Trim {trim} off each end")
        trim, size = trims(saw, is_bar=not tree.width), show_size(tree.length, tree.width)
        if len(set(saw.edges[: 4 if tree.width else 2])) > 1:
            # So long a text narrows the last column, which would break the size in mid-number.
            yield f"{_('Trim: {trim}').format(trim=trim)} → {size}", "", "", ""
        else:
            yield what.format(trim=trim), "", "", size
    if not batches:
        yield _("No further cut"), "", "", _gives(layout, [Yield(tree, None)], None)
    for batch in batches:
        mixed = len({board.size(1 - batch.axis) for board in batch.boards}) > 1
        for step in batch.steps:
            what = _action(batch, step is batch.steps[0]) if tree.width else _("Cut to length")
            times = f"{step.repeats}×{NO_CUT * step.last_needs_no_cut}"
            gives = _gives(layout, step.yields, 1 - batch.axis if mixed else None)
            yield what, show_length(step.fence), times, gives
        if kept := [Yield(node, None) for node in batch.remainders if node in layout.kept]:
            yield _("Keep the offcut"), "", "", _gives(layout, kept, None)


def _action(batch: Batch, opening: bool) -> str:
    cut = _("Cross-cut") if batch.axis == ALONG_X else _("Rip")
    if not opening or not batch.number:
        return cut
    count = len(batch.boards)
    if batch.turn:
        what = ngettext("Turn {strip}. {cut}", "Turn {count} {strip} together. {cut}", count)
    else:
        what = ngettext("Take {strip}. {cut}", "Take {count} {strip} together. {cut}", count)
    return what.format(count=count, strip=strip_name(batch.number), cut=cut)


def _gives(layout: Layout, yields: Iterable[Yield], told_by: int | None) -> str:
    """Strips that come off boards of several widths are told apart by that width."""
    names: Counter[str] = Counter()
    for node, batch in yields:
        if batch is not None:
            size = "" if told_by is None else f" ({show_length(node.size(told_by))})"
            names[strip_name(batch) + size] += 1
        else:
            names[layout.keys[node.part] if node.part else layout.kept.get(node, _("scrap"))] += 1
    return "→ " + ", ".join(f"{n} {name}" if n > 1 else name for name, n in names.items())


def parts_table(
    project: Project, run: Run, keys: Mapping[str, str], width: float, size: float, brief: bool
) -> Table:
    is_bar = project.materials[run.material].is_bar
    columns = [
        Column(_("Key"), bold=True),
        Column(_("Part"), wraps=True),
        Column(_("Code"), wraps=True),
        Column(_("Length"), numeric=True, bold=True),
        Column(_("Width"), numeric=True, bold=True),
        Column(_("Per bar") if is_bar else _("Per sheet"), numeric=True),
        Column(_("Total"), numeric=True),
        Column(_("Edge bands"), wraps=True),
        Column(_("Order"), wraps=True),
    ]
    shares = defaultdict(list)
    for share in run.shares:
        shares[share.part].append(share)

    def figures(length: int, width: int, each: int, total: int) -> tuple[str, ...]:
        return show_length(length), show_length(width) if width else "", str(each), number(total)

    rows, per_sheet = [], run.pattern.per_sheet
    for part_id in sorted(per_sheet, key=lambda part: (len(keys[part]), keys[part])):
        part, each = project.parts[part_id], per_sheet[part_id]
        counted = figures(part.length, part.width, each, each * run.pattern.count)
        orders = served(project, shares[part_id], brief)
        code = part.id if part.label not in part.id else ""
        rows.append((keys[part_id], part.label, code, *counted, banded_edges(part), orders))
    for code in dict.fromkeys(offcut.code for offcut in run.offcuts):
        alike = [offcut for offcut in run.offcuts if offcut.code == code]
        node, total = alike[0].node, sum(offcut.quantity for offcut in alike)
        name = _("Offcut {code}").format(code=code)
        counted = figures(node.length, node.width, len(alike), total)
        if total < len(alike) * run.pattern.count:
            whom = _("Keep only {count}").format(count=number(total))
        else:
            whom = _("For stock")
        rows.append((short_code(code), name, "", *counted, "", whom))
    return Table(columns, rows, width, size)


def when_due(work: WorkOrder, run: Run) -> str:
    """The earliest due date of the orders that the run serves; empty if none has one."""
    project, clock = work.project, work.project.clock
    dated = [k for k in _orders_of(run) if project.orders[k].due is not None]
    first = min(dated, key=lambda k: clock.due(project.orders[k].due), default=None)
    return "" if first is None else show_moment(due_moment(project, clock, first))


def for_whom(work: WorkOrder, run: Run) -> str:
    """The numbers and customers of those orders."""
    names = []
    for order in map(work.project.orders.__getitem__, _orders_of(run)):
        names.append(" ".join(filter(None, (order.reference, order.customer))))
    own = (work.project.parts[part].customer for part in run.pattern.per_sheet)
    names += [customer for customer in own if not any(name.endswith(customer) for name in names)]
    return "; ".join(filter(None, dict.fromkeys(names)))


def _orders_of(run: Run) -> list[int]:
    return sorted({share.order for share in run.shares if share.order is not None})


def served(project: Project, shares: Sequence[Share], brief: bool = False) -> str:
    """Whom the pieces are for, with how many each when there are several.

    In brief, or among several, an order that has a number goes by that alone.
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
