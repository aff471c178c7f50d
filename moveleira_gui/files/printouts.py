"""The operator's pages and the labels as PDF files. `report` is called with the share done."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from moveleira_gui.drawing.label_stock import LabelOptions
from moveleira_gui.drawing.labels import label_pages
from moveleira_gui.drawing.marks import Page
from moveleira_gui.drawing.pdf import write_pdf
from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.files.atomic import PathLike, atomic_write
from moveleira_gui.shop.plan.work_order import WorkOrder

OnShare = Callable[[float], None]


def write_sheets(
    path: PathLike, works: Sequence[WorkOrder], paper: str = "a4", report: OnShare | None = None
) -> None:
    tell = report or _ignore_progress
    pages = sheet_pages(works, paper, lambda share: tell(share / 2))
    _write(path, works, _counted(pages, lambda share: tell((1 + share) / 2)))


def write_labels(
    path: PathLike, works: Sequence[WorkOrder], options: LabelOptions, report: OnShare | None = None
) -> None:
    _write(path, works, label_pages(works, options, report or _ignore_progress))


def _write(path: PathLike, works: Sequence[WorkOrder], pages: Iterable[Page]) -> None:
    with atomic_write(path) as file:
        write_pdf(file, pages, works[0].title if works else "")


def _counted(pages: Sequence[Page], report: OnShare) -> Iterator[Page]:
    for done, page in enumerate(pages, 1):
        yield page
        report(done / len(pages))


def _ignore_progress(share: float) -> None:
    pass
