"""The real window on two made-up years of work orders: opening, tabs, ticks and dragged lots."""

import datetime
import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import moveleira_gui as moveleira
from moveleira_gui.clock import present
from moveleira_gui.files.example import example_path
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work import booking, issuing
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import read_open

if TYPE_CHECKING:
    from moveleira_gui.ui.workspace import Workspace

LINES = 20  # of each work order
OUT = 3  # the last work orders are still at the saw
TICKS = 20
DRAGS = 4


def two_years(count: int) -> Document:
    """The example's catalogue and one real plan, issued and cut again for each day's orders.

    The example's own orders are open, and due from next week on.
    """
    shop = read_document(example_path())
    rows = [{"item": row["item"], "quantity": 2 + k % 5} for k, row in enumerate(shop["orders"])]
    dues = [datetime.date.fromisoformat(row["due"][:10]) for row in shop["orders"]]
    shift = present().date() + datetime.timedelta(days=7) - min(dues)
    coming = [
        row | {"due": str(due + shift)} for row, due in zip(shop["orders"], dues, strict=True)
    ]
    shop = shop | {"orders": rows[:LINES], "calendar": {}}
    shop["stock"] = [row | {"quantity": 500_000} for row in shop["stock"] if not row.get("offcut")]
    # With no opening stocks, the one plan covers each day's orders in full.
    for table in ("parts", "products"):
        shop[table] = [row | {"initial_stock": 0} for row in shop[table]]
    plans = [
        each.plans[0]
        for each in moveleira.plan_cuts(read_open(shop, present()), seconds=2).materials
    ]
    shop |= {"orders": []}
    for index in range(count):
        day = present() - datetime.timedelta(days=730 * (1 - index / count))
        facts = {"reference": str(1000 + index), "due": day.date().isoformat()}
        shop = shop | {"orders": shop["orders"] + [row | facts for row in rows[:LINES]]}
        work = for_plans(read_open(shop, present()), plans)
        shop = issuing.issue(shop, issuing.prepare(shop, work, day))
        if index < count - OUT:
            cycles = range(1, work.cycles + 1)
            shop = booking.book(shop, booking.cutting(ledger_of(shop).entries[-1], cycles), day)
        # A factory uses its offcuts up, where this one plan never does.
        shop = shop | {"stock": shop["stock"][:200]}
    return shop | {"orders": shop["orders"] + coming}


def measure(path: Path) -> dict[str, float]:
    """Each time ends once the window has been painted."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import QSettings, Qt
    from PySide6.QtWidgets import QApplication

    from moveleira_gui.ui.main_window import MainWindow
    from moveleira_gui.ui.pages import PAGES
    from moveleira_gui.ui.preload import start_loading_charts, wait_for_charts

    application = QApplication.instance() or QApplication([])
    window = MainWindow(QSettings(str(path.with_suffix(".ini")), QSettings.Format.IniFormat))
    window.show()
    workspace = window.workspace
    start_loading_charts()  # as the program does at its start
    wait_for_charts()

    def timed(step: Callable[[], object]) -> float:
        started = time.monotonic()
        step()
        application.processEvents()
        return time.monotonic() - started

    seconds = {"open": timed(lambda: (window.open_path(path), workspace.draft.checked.emit()))}
    for view in ("first", "later"):
        times = {key: timed(partial(workspace.show_tab, key)) for key in PAGES}
        slowest = max(times, key=times.__getitem__)
        seconds[f"{view} view of a tab, slowest ({slowest})"] = times[slowest]
    ticks, rounds = workspace.show_tab("work").ticks, []
    for index in range(TICKS):
        state = Qt.CheckState.Unchecked if index % 2 else Qt.CheckState.Checked
        steps = [lambda state=state: ticks.run_item(0).setCheckState(0, state)]
        rounds.append(
            [timed(step) for step in (*steps, workspace.draft.checked.emit, workspace.file.flush)]
        )
    names = ("tick", "then, after a pause: checking", "then, after a pause: saving")
    for name, times in zip(names, zip(*rounds, strict=True), strict=True):
        seconds |= {f"{name}, median": statistics.median(times), f"{name}, slowest": max(times)}
    seconds["answer to a dragged lot, slowest"] = max(_drag_lots(workspace, timed))
    workspace.engine.worker.close()
    return seconds


def _drag_lots(
    workspace: "Workspace", timed: Callable[[Callable[[], object]], float]
) -> list[float]:
    """Plan the open orders, and try a few of their lots on the next day."""
    from PySide6.QtTest import QTest

    def wait_for(solve: Any) -> None:
        while solve.running:
            QTest.qWait(5)

    tab: Any = workspace.show_tab("plan")
    tab.bar.advanced.seconds.setValue(5)
    tab.start()
    wait_for(tab.solve)
    board = tab.views.days.board
    days = [day for day in board.days if day.span.is_day]
    moves = [(lot, later) for day, later in pairwise(days) for lot in day.lots[:1] if lot.line]

    def drag(lot: object, day: datetime.date) -> None:
        board.lot_moved.emit(lot, day)
        wait_for(tab.trial.solve)
        assert tab.trial.solve.result, tab.trial.message.text()

    return [timed(partial(drag, lot, later.span.first_day)) for lot, later in moves[:DRAGS]]


def write(path: Path, count: int) -> str:
    shop = two_years(count)
    write_document(shop, path)
    cycles = sum(entry.cycles for entry in ledger_of(shop).entries)
    sizes = f"{len(shop['work'])} work orders, {len(shop['orders'])} order lines, {cycles} cycles"
    return f"{sizes}, {path.stat().st_size / 2**20:.1f} MB"
