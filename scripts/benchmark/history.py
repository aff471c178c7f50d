"""The real window on two made-up years of work orders: the seconds to open, and to tick a cycle."""

import datetime
import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import moveleira_gui as moveleira
from moveleira_gui.clock import present
from moveleira_gui.files.example import example_path
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work import booking, issuing
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import read_open

LINES = 20  # of each work order
OUT = 3  # the last work orders are still at the saw
TICKS = 20


def two_years(count: int) -> Document:
    """The example's catalogue and one real plan, issued and cut again for each day's orders."""
    shop = read_document(example_path())
    rows = [{"item": row["item"], "quantity": 2 + k % 5} for k, row in enumerate(shop["orders"])]
    shop = shop | {"orders": rows[:LINES], "calendar": {}}
    shop["stock"] = [row | {"quantity": 500_000} for row in shop["stock"] if not row.get("offcut")]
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
    return shop


def measure(path: Path) -> dict[str, float]:
    """Each time ends once the window has been painted."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import QSettings, Qt
    from PySide6.QtWidgets import QApplication

    from moveleira_gui.ui.main_window import MainWindow

    application = QApplication.instance() or QApplication([])
    window = MainWindow(QSettings(str(path.with_suffix(".ini")), QSettings.Format.IniFormat))
    window.show()
    workspace = window.workspace

    def timed(step: Callable[[], object]) -> float:
        started = time.monotonic()
        step()
        application.processEvents()
        return time.monotonic() - started

    seconds = {"open": timed(lambda: (window.open_path(path), workspace.draft.checked.emit()))}
    seconds["first view of the work orders"] = timed(lambda: workspace.show_tab("work"))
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
    window.close()
    return seconds


def write(path: Path, count: int) -> str:
    shop = two_years(count)
    write_document(shop, path)
    cycles = sum(entry.cycles for entry in ledger_of(shop).entries)
    sizes = f"{len(shop['work'])} work orders, {len(shop['orders'])} order lines, {cycles} cycles"
    return f"{sizes}, {path.stat().st_size / 2**20:.1f} MB"
