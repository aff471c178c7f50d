"""How long the window takes to answer an edit, on a made-up plan with sheets of 60 pieces."""

import os
import random
import statistics
import time
from collections import defaultdict
from pathlib import Path

ROUNDS = 40


def measure(scratch: Path, seed: int) -> dict[str, float]:
    """Each time ends once the window has been painted."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import QSettings
    from PySide6.QtWidgets import QApplication

    from moveleira_gui.ui.main_window import MainWindow

    application, rng = QApplication.instance() or QApplication([]), random.Random(seed)
    window = MainWindow(QSettings(str(scratch / "editing.ini"), QSettings.Format.IniFormat))
    window.showNormal()
    window.resize(1366, 700)
    workspace = window.workspace
    workspace.draft.reset(_order(rng))
    tab = workspace.show_tab("cut")
    tab.bar.advanced.seconds.setValue(2)
    tab.start()
    while tab.solve.running:
        application.processEvents()
        time.sleep(0.05)
    state, times = tab.edit().state, defaultdict(list)

    def timed(name, step):
        started = time.monotonic()
        step()
        application.processEvents()
        application.processEvents()
        times[name].append(time.monotonic() - started)

    def select():
        state.go_to(
            min(range(len(state.patterns)), key=lambda k: abs(len(state.patterns[k].pieces) - 60))
        )
        state.select(rng.choice([node for node in state.pattern.tree.walk() if node.part]))
        application.processEvents()

    select()
    print(f"{len(state.patterns)} patterns; the one edited has {len(state.pattern.pieces)} pieces")
    for _round in range(ROUNDS):
        select()
        timed("pick up", state.lift)
        timed("drag", lambda: state.hold_at((rng.uniform(0, 2.7e6), rng.uniform(0, 1.8e6))))
        state.hold_anywhere()
        timed("put down", state.drop)
        for name, step in (("turn", state.turn), ("take off", state.to_tray)):
            select()
            timed(name, step)
        timed("undo", workspace.draft.undo_stack.undo)
    workspace.draft.reset({"format": 1})
    window.close()
    return {
        f"{name}, {what}": figure(seconds)
        for name, seconds in times.items()
        for what, figure in (("median", statistics.median), ("slowest", max))
    }


def _order(rng: random.Random) -> dict:
    sizes = [{"length": rng.randint(250, 450), "width": rng.randint(150, 300)} for _ in range(30)]
    return {
        "saw": {"kerf": 4, "trim": 5, "cut_seconds": 6, "turn_seconds": 20},
        "materials": [{"id": "MDF", "offcut": {"length": 400, "width": 100}}],
        "stock": [{"id": "S", "material": "MDF", "length": 2750, "width": 1830}],
        "parts": [{"id": f"P{k}", "material": "MDF"} | size for k, size in enumerate(sizes)],
        "orders": [{"item": f"P{k}", "quantity": 24} for k in range(len(sizes))],
    }
