"""The operator's sheets: a first page, then every pattern in cutting order."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from moveleira_gui.drawing.cover import add_cover
from moveleira_gui.drawing.flow import MARGIN, SMALL, Flow
from moveleira_gui.drawing.fonts import LINE, shorten
from moveleira_gui.drawing.marks import Lines, Page, text_at
from moveleira_gui.drawing.paper import PAPERS
from moveleira_gui.drawing.run_page import add_run
from moveleira_gui.drawing.run_tables import part_keys
from moveleira_gui.i18n import _, date
from moveleira_gui.shop.lengths import shown_in
from moveleira_gui.shop.plan.opened_work import opened
from moveleira_gui.shop.plan.work_order import WorkOrder, heading


def sheet_pages(
    works: Sequence[WorkOrder], paper: str, report: Callable[[float], None] = lambda share: None
) -> list[Page]:
    """Return the operator's pages for these work orders. `report` is told the share done."""
    flow = Flow(PAPERS[paper])
    owners: list[WorkOrder] = []
    done, total = 0, sum(len(work.runs) for work in works)
    for work in map(opened, works):
        with shown_in(inches=work.project.saw.inches):
            add_cover(flow, work)
            keys, after_bar = part_keys(work), False
            for run in work.runs:
                is_bar = work.project.materials[run.material].is_bar
                add_run(flow, work, run, keys, share=is_bar and after_bar)
                after_bar, done = is_bar, done + 1
                report(done / total)
        owners += [work] * (len(flow.pages) - len(owners))
    for number, (page, work) in enumerate(zip(flow.pages, owners, strict=True), 1):
        _add_footer(page, work, _("Page {page} of {pages}").format(page=number, pages=len(owners)))
    return flow.pages


def _add_footer(page: Page, work: WorkOrder, place: str) -> None:
    y, right = page.height - MARGIN - 10 * LINE, page.width - MARGIN
    corner = text_at(f"{heading(work)} · {place}", right, y, 10, True, align=1)
    job = " · ".join(filter(None, (date(work.date), work.description, work.title)))
    job = shorten(job, corner.box.x - MARGIN - 12, SMALL)
    page.marks.extend([Lines([(MARGIN, y - 3, right, y - 3)]), corner])
    page.marks.append(text_at(job, MARGIN, y + 2, SMALL))
