"""The operator's first page: the job, what to fetch, and how long it will take."""

from __future__ import annotations

from moveleira_gui.drawing.corner import add_corner
from moveleira_gui.drawing.flow import Flow, PaperTable
from moveleira_gui.i18n import _, date, number
from moveleira_gui.reports import cover
from moveleira_gui.reports.captions import (
    already_cut,
    cycle_count,
    saw_time,
    stock_totals,
)
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.plan.costs import metres_of_cut
from moveleira_gui.shop.plan.purchases import missing_stock
from moveleira_gui.shop.plan.work_order import WorkOrder, heading
from moveleira_gui.shop.sheet.steps import work_asked

# Only for a saw whose own times were not given; the page says that they are assumed.
_LOADING_SECONDS, _CUT_SECONDS = 60, 15


def add_cover(flow: Flow, work: WorkOrder) -> None:
    """Add a work order's first page: its notices, its lots, its totals and what to fetch."""
    flow.new_page()
    kind = work.description
    flow.continuation = work.title or kind
    taken = add_corner(flow, work, work.code, 42)
    flow.write(work.title or kind, 24, bold=True, most=2, beside=taken)
    facts = [kind] if work.title else []
    if not work.days:  # the day of issue would be taken for the day to cut
        facts.append(date(work.date))
    flow.write(" · ".join([*facts, heading(work)]), 14, beside=taken)
    flow.rule(2)
    _notices(flow, work)
    if work.completes:
        _section(flow, cover.lots(work), gap=4)
        flow.y += 14
    if work.runs:
        _totals(flow, work)
        _section(flow, cover.to_fetch(work))
        _section(flow, cover.materials(work))
    else:
        flow.write(_("There is nothing to cut."), 16, bold=True)
    _section(flow, cover.edge_bands(work))
    _section(flow, cover.products(work))
    if work.is_sequence:
        _section(flow, cover.cutting_order(work), 9)


def _notices(flow: Flow, work: WorkOrder) -> None:
    """Write what the operator must know before fetching a sheet."""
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
    if metres := metres_of_cut(work):
        flow.write(_("Length of cut: {metres} m").format(metres=number(metres, 1)), 11)
    if not work.minutes:
        words = _(
            "Assuming {loading} s to load a stack and {cut} s for each cut, since the saw's "
            "minutes per cycle were not given."
        )
        flow.write(words.format(loading=_LOADING_SECONDS, cut=_CUT_SECONDS), 9)


def _assumed_minutes(work: WorkOrder) -> float:
    seconds = 0
    for run in work.runs:
        edges = work.project.saw.edges_of(work.project.stock[run.pattern.stock])
        cuts = work_asked(run.pattern.tree).cuts + sum(map(bool, edges))
        seconds += len(run.stacks) * (_LOADING_SECONDS + cuts * _CUT_SECONDS)
    return seconds / 60


def _section(flow: Flow, report: Report, size: float = 11, gap: float = 18) -> None:
    if report.rows:
        flow.y += gap
        flow.need(70)
        flow.write(report.title, 13, bold=True)
        flow.y += 4
        flow.table(PaperTable(report, flow.width, size if len(report.rows) <= 15 else 9))
