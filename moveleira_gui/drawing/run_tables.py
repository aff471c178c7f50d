"""The cutting steps of a pattern's page, and the keys by which they name parts and strips."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from string import ascii_lowercase

from moveleira_gui.drawing.flow import SMALL, PaperTable
from moveleira_gui.drawing.layout import Layout
from moveleira_gui.i18n import _, ngettext
from moveleira_gui.reports.captions import trims
from moveleira_gui.reports.report import Report, ReportColumn
from moveleira_gui.shop.cut_tree import ALONG_X, Node
from moveleira_gui.shop.lengths import show_length, show_size
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.sheet.steps import StripBatch

NO_CUT = "*"
# I and O look like digits, R, S and T name offcuts and strips, and U spells rude words.
_LETTERS = "ABCDEFGHJKLMNPQVWXYZ"


def part_keys(work: WorkOrder) -> dict[str, str]:
    """Return each part's key: the letters, from A on to AA and beyond, that name it on paper."""

    def key(row: int) -> str:
        more, letter = divmod(row, len(_LETTERS))
        return (key(more - 1) if more else "") + _LETTERS[letter]

    return {part: key(row) for part, row in work.part_rows.items()}


def strip_name(batch: int) -> str:
    return _("S{number}").format(number=batch)


def strip_names(batches: list[StripBatch]) -> dict[Node, str]:
    """Return the name of each strip. In a batch of several widths, each width has a letter."""
    names = {}
    for batch in batches[1:]:
        widths = list(dict.fromkeys(board.size(1 - batch.axis) for board in batch.boards))
        for board in batch.boards:
            more, place = divmod(widths.index(board.size(1 - batch.axis)), len(ascii_lowercase))
            letter = ascii_lowercase[place] * (more + 1) if widths[1:] else ""
            names[board] = strip_name(batch.number) + letter
    return names


def steps_table(layout: Layout, batches: list[StripBatch], width: float, size: float) -> PaperTable:
    report = steps(layout, batches)
    single = len(report.rows) <= (8 if size > SMALL and layout.whole.width else 4)
    table = PaperTable(report, width, size, (1, 1) if single else (2, 2))
    return PaperTable(report, width, size) if table.is_cramped and size <= SMALL else table


def steps(layout: Layout, batches: list[StripBatch]) -> Report:
    """List the cutting steps, which name strips and offcuts as the drawing does."""
    columns = [ReportColumn(_("Step"), "code", bold=True), ReportColumn(_("What to do"))]
    columns += [ReportColumn(_("Fence"), "length", bold=True), ReportColumn(_("Times"), "count")]
    rows = [(f"{k}.", *row) for k, row in enumerate(_step_rows(layout, batches), 1)]
    return Report("", [*columns, ReportColumn(_("Gives"))], rows)


def _step_rows(layout: Layout, batches: list[StripBatch]) -> Iterator[tuple[str, str, str, str]]:
    tree, saw = layout.tree, layout.project.saw
    edges = saw.edges_of(layout.project.stock[layout.pattern.stock])
    if layout.is_trimmed:
        what = _("Trim {trim} off each edge") if tree.width else _("Trim {trim} off each end")
        trim, size = trims(edges), show_size(tree.length, tree.width)
        if len(set(edges)) > 1:
            # So long a text narrows the last column, which would break the size in mid-number.
            yield f"{_('Trim: {trim}').format(trim=trim)} → {size}", "", "", ""
        else:
            yield what.format(trim=trim), "", "", size
    names = strip_names(batches)
    if not batches:
        yield _("No further cut"), "", "", _gives(layout, [tree], names)
    for batch in batches:
        for step in batch.steps:
            what = _("Cut to length")
            if tree.width:
                what = _action(batch, step is batch.steps[0], names, apart=saw.one_at_a_time)
            times = f"{step.repeats}×{NO_CUT if step.last_needs_no_cut else ''}"
            gives = _gives(layout, (each.node for each in step.yields), names)
            yield what, show_length(step.fence), times, gives
        if kept := [node for node in batch.remainders if node in layout.kept]:
            yield _("Keep the offcut"), "", "", _gives(layout, kept, names)


def _action(batch: StripBatch, opening: bool, names: Mapping[Node, str], *, apart: bool) -> str:
    cut = _("Cross-cut") if batch.axis == ALONG_X else _("Rip")
    if not opening or not batch.number:
        return cut
    count = len(batch.boards)
    if apart and count > 1:
        what = _("Take {strips}, one after another. {cut}")
    elif batch.turn:
        what = ngettext("Turn {strips}. {cut}", "Turn {strips} together. {cut}", count)
    else:
        what = ngettext("Take {strips}. {cut}", "Take {strips} together. {cut}", count)
    return what.format(strips=_counted(names[board] for board in batch.boards), cut=cut)


def _gives(layout: Layout, nodes: Iterable[Node], strips: Mapping[Node, str]) -> str:
    """Say what a step gives: strips by name, pieces by key, offcuts by code, and scrap."""
    return "→ " + _counted(
        layout.keys[node.part]
        if node.part
        else strips.get(node) or layout.kept.get(node, _("scrap"))
        for node in nodes
    )


def _counted(names: Iterable[str]) -> str:
    return ", ".join(f"{n} {name}" if n > 1 else name for name, n in Counter(names).items())
