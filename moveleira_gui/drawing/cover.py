"""The operator's first page: the job, what to fetch, and how long it will take."""

from __future__ import annotations

from collections.abc import Sequence

from moveleira_gui.drawing.captions import (
    already_cut,
    cycle_count,
    saw_time,
    stock_count,
    stock_size,
    stock_totals,
    thickness,
)
from moveleira_gui.drawing.corner import add_corner
from moveleira_gui.drawing.flow import Column, Flow, Table
from moveleira_gui.drawing.run_tables import served, when_due
from moveleira_gui.i18n import _, date, number
from moveleira_gui.shop.banding import band_metres
from moveleira_gui.shop.pattern import stock_taken
from moveleira_gui.shop.piles import most_piles
from moveleira_gui.shop.purchases import missing_stock
from moveleira_gui.shop.steps import work_asked
from moveleira_gui.shop.work_order import WorkOrder, heading

# Only for a saw whose own times were not given; the page says that they are assumed.
_LOADING_SECONDS, _CUT_SECONDS = 60, 15


def add_cover(flow: Flow, work: WorkOrder) -> None:
    flow.new_page()
    kind = work.description
    flow.continuation = work.title or kind
    taken = add_corner(flow, work, work.code, 42)
    flow.write(work.title or kind, 24, bold=True, most=2, beside=taken)
    facts = [kind] if work.title else []
    flow.write(" · ".join([*facts, date(work.date), heading(work)]), 14, beside=taken)
    flow.rule(2)
    _notices(flow, work)
    if work.runs:
        _totals(flow, work)
        _fetch(flow, work)
        _materials(flow, work)
    else:
        flow.write(_("There is nothing to cut."), 16, bold=True)
    metres = band_metres(work.project, work.patterns)
    columns = [Column(_("Edge band"), wraps=True), Column(_("Metres"), numeric=True)]
    _section(flow, _("Edge bands"), columns, [(band, number(m, 1)) for band, m in metres.items()])
    columns = [Column(_("Product"), wraps=True), Column(_("Quantity"), numeric=True)]
    made = [(work.project.products[item].label, number(count)) for item, count in work.make.items()]
    _section(flow, _("Products to make"), columns, made)
    if work.is_sequence:
        _sequence(flow, work)


def _notices(flow: Flow, work: WorkOrder) -> None:
    """Write what the operator must know before he fetches a sheet."""
    notices = [work.outdated, missing_stock(work)]
    if work.whole:
        words = _("Only what is left to cut. Cycles already cut, and left out: {cut} of {cycles}.")
        cut, cycles = work.whole.cycles - work.cycles, work.whole.cycles
        notices.append(words.format(cut=number(cut), cycles=number(cycles)))
    elif cut := sum(run.cycles_cut for run in work.runs):
        notices.append(already_cut(cut, work.cycles))
    for notice in filter(None, notices):
        flow.y += 4
        flow.write(notice, 13, bold=True, most=8)
        flow.y += 4
        flow.rule(2)


def _totals(flow: Flow, work: WorkOrder) -> None:
    flow.y += 4
    stock = stock_totals(work.project, work.plans)
    flow.write(f"{stock} · {cycle_count(work.cycles)}", 16, bold=True)
    flow.y += 2
    time = saw_time(work.minutes or _assumed_minutes(work))
    flow.write(_("Estimated time: {time}").format(time=time), 16, bold=True)
    if not work.minutes:
        words = _(
            "Assuming {loading} s to load a stack and {cut} s for each cut, since the saw's "
            "minutes per cycle were not given."
        )
        flow.write(words.format(loading=_LOADING_SECONDS, cut=_CUT_SECONDS), 9)


def _assumed_minutes(work: WorkOrder) -> float:
    seconds = 0
    for run in work.runs:
        edges = work.project.saw.edges[: 4 if run.pattern.tree.width else 2]
        cuts = work_asked(run.pattern.tree).cuts + sum(map(bool, edges))
        seconds += len(run.stacks) * (_LOADING_SECONDS + cuts * _CUT_SECONDS)
    return seconds / 60


def _fetch(flow: Flow, work: WorkOrder) -> None:
    columns = [
        Column(""),
        Column(_("Material"), bold=True, wraps=True),
        Column(_("Thickness"), numeric=True),
        Column(_("Size"), numeric=True),
        Column(_("Code"), wraps=True),
        Column(_("Quantity"), numeric=True, bold=True),
    ]
    rows = []
    for plan in work.plans:
        material = work.project.materials[plan.material]
        for stock_id, count in stock_taken(plan.patterns).items():
            stock = work.project.stock[stock_id]
            code = _("Offcut {code}").format(code=stock.id) if stock.offcut else stock.id
            quantity = stock_count(count, material.is_bar)
            rows.append(("☐", material.id, thickness(material), stock_size(stock), code, quantity))
    _section(flow, _("Fetch from the stock"), columns, rows)


def _materials(flow: Flow, work: WorkOrder) -> None:
    titles = (_("Patterns"), _("Cycles"), _("Pieces"), _("Piles at once"), _("Offcuts to keep"))
    columns = [Column(_("Material"), wraps=True), *(Column(t, numeric=True) for t in titles)]
    rows = []
    for plan in work.plans:
        runs = [run for run in work.runs if run.material == plan.material]
        span = "–".join(dict.fromkeys((str(runs[0].number), str(runs[-1].number))))
        figures = (
            sum(len(run.stacks) for run in runs),
            sum(share.quantity for run in runs for share in run.shares),
            most_piles([run.pattern for run in runs]),
            sum(offcut.quantity for run in runs for offcut in run.offcuts),
        )
        rows.append((plan.material, "" if work.is_sequence else span, *map(number, figures)))
    _section(flow, _("Work by material"), columns, rows)


def _sequence(flow: Flow, work: WorkOrder) -> None:
    project = work.project
    columns = [
        Column(""),
        Column(_("Pattern"), bold=True),
        Column(_("Material"), wraps=True),
        Column(_("Quantity"), numeric=True),
        Column(_("Due")),
        Column(_("Orders (pieces)"), wraps=True),
    ]
    rows = []
    for run in work.runs:
        quantity = stock_count(run.pattern.count, project.materials[run.material].is_bar)
        whom = (when_due(work, run), served(project, run.shares))
        rows.append(("☐", str(run.number), run.material, quantity, *whom))
    _section(flow, _("Cut in this order, to meet the due dates"), columns, rows, 9)


def _section(
    flow: Flow,
    title: str,
    columns: Sequence[Column],
    rows: Sequence[Sequence[str]],
    size: float = 11,
) -> None:
    if rows:
        flow.y += 18
        flow.need(70)
        flow.write(title, 13, bold=True)
        flow.y += 4
        flow.table(Table(columns, rows, flow.width, size if len(rows) <= 15 else 9))
