"""Take the README's picture and the user's guide's, from the real window on the example."""

import datetime
import os
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from moveleira_gui.clock import stopped_at
from moveleira_gui.files.example import example_path
from moveleira_gui.i18n import LANGUAGES, set_language
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.ui.guide import guide_path
from moveleira_gui.ui.main_window import MainWindow
from moveleira_gui.ui.printing.sheets import SheetsPreview
from moveleira_gui.ui.work.at_the_saw import AtTheSaw
from moveleira_gui.ui.work.booking import tick

README_PICTURE = Path(__file__).parents[1] / "docs" / "images" / "cutting-plan.png"
README_SIZE, GUIDE_SIZE = (1280, 720), (1180, 680)
MONDAY = datetime.datetime(2027, 3, 1, 7)  # the example's first morning
SECONDS = 10
COLOURS = 256  # a palette makes a picture half the size


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def capture(widget, path):
    pause(600)
    path.parent.mkdir(exist_ok=True)
    widget.grab().save(str(path))
    picture = Image.open(path).convert("RGB")
    picture.quantize(COLOURS, dither=Image.Dither.NONE).save(path, optimize=True)
    print(path)


def open_example(language, size, folder):
    set_language(language)
    window = MainWindow(QSettings(str(folder / f"{language}.ini"), QSettings.Format.IniFormat))
    window.showNormal()
    window.resize(*size)
    window.files.open(Path(shutil.copy(example_path(), folder)))
    return window


def plan(window, key):
    tab = window.workspace.show_tab(key)
    tab.bar.advanced.seconds.setValue(SECONDS)
    tab.start()
    while tab.solve.running:
        pause(100)
    if tab.solve.error:
        raise tab.solve.error
    return tab


def plan_with_a_choice(window):
    """Shows the material that has the widest choice of sheets against cycles."""
    tab = plan(window, "cut")
    counts = [len({plan.cost for plan in material.plans}) for material in tab.chosen.materials]
    tab.view.materials.setCurrentRow(counts.index(max(counts)))


def close(window):
    window.workspace.draft.reset({"format": 1})
    window.close()


def take_for_the_readme(folder):
    window = open_example("en", README_SIZE, folder)
    plan_with_a_choice(window)
    capture(window, README_PICTURE)
    close(window)


def take_for_the_guide(folder, language):
    window = open_example(language, GUIDE_SIZE, folder)
    workspace = window.workspace
    for name in ("orders", "saw"):
        workspace.show_tab(name)
        capture(window, guide_path().with_name(f"{name}.png"))
    plan(window, "plan")
    for page, name in enumerate(("month", "due-dates")):
        workspace.pages.tab("plan").pages.setCurrentIndex(page)
        capture(window, guide_path().with_name(f"{name}.png"))
    first_week = [order.line for order in workspace.project().orders if order.period == 1]
    workspace.chosen.scope = Scope(first_week)
    plan_with_a_choice(window)
    capture(window, guide_path().with_name("cutting-plan.png"))
    state = workspace.pages.tab("cut").edit().state
    state.select(max((n for n in state.pattern.tree.walk() if n.part), key=lambda n: n.area))
    state.to_tray()
    state.take(next(iter(state.hand.tray)), from_tray=True)
    capture(window, guide_path().with_name("editing.png"))
    workspace.draft.undo_stack.undo()
    workspace.pages.tab("cut").edit(False)
    preview = SheetsPreview(workspace, workspace.work_order())
    preview.refresh()
    preview.show()
    preview.view.go_to(2)
    capture(preview, guide_path().with_name("sheets.png"))
    preview.close()
    work = workspace.issue(workspace.work_order())
    tick(workspace.draft, work.code, range(1, 6), True)
    workspace.file.flush()
    workspace.show_work(work.code)
    window.statusBar().clearMessage()
    capture(window, guide_path().with_name("work-orders.png"))
    saw = AtTheSaw(workspace)
    saw.open_work(work.code)
    capture(saw, guide_path().with_name("at-the-saw.png"))
    saw.close()
    close(window)


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    with tempfile.TemporaryDirectory() as scratch, stopped_at(MONDAY):
        take_for_the_readme(Path(scratch))
        for language in LANGUAGES:
            take_for_the_guide(Path(scratch), language)
