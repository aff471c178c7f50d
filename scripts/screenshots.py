"""Take the README's picture and the user's guide's, from the real window on the example."""

import datetime
import os
import shutil
import tempfile
from functools import partial
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from moveleira_gui.clock import stopped_at
from moveleira_gui.files.defaults import new_document
from moveleira_gui.files.example import example_path
from moveleira_gui.files.job_list import JobEdit
from moveleira_gui.i18n import LANGUAGES, set_language
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.ui.guide import guide_path
from moveleira_gui.ui.main_window import MainWindow
from moveleira_gui.ui.printing.sheets import SheetsPreview
from moveleira_gui.ui.work.at_the_saw import AtTheSaw
from moveleira_gui.ui.work.booking import tick

README_PICTURE = Path(__file__).parents[1] / "docs" / "images" / "month.png"
README_SIZE, GUIDE_SIZE = (1280, 720), (1340, 700)
MONDAY = datetime.datetime(2027, 3, 1, 7)  # the example's first morning
SECONDS = 6
KITCHEN = {
    "en": "Top front\t140\t497\t2\tOak MDF 18\t\t4\nDrawer front\t283\t497\t4\t\t\t4\n"
    "Door\t717\t447\t2\t\t\t4\nSide\t720\t560\t6\tWhite MDF 15\t\tC1\nShelf\t768\t500\t3\t\t\tC1",
    "pt": "Frente alta\t140\t497\t2\tMDF Freijó 18\t\t4\nFrente\t283\t497\t4\t\t\t4\n"
    "Porta\t717\t447\t2\t\t\t4\nLateral\t720\t560\t6\tMDF Branco 15\t\tC1\n"
    "Prateleira\t768\t500\t3\t\t\tC1",
}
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
    plan(window, "plan").views.days.board.pick(1)
    capture(window, README_PICTURE)
    close(window)


def take_for_the_guide(folder, language):
    window = open_example(language, GUIDE_SIZE, folder)
    workspace = window.workspace
    plan(window, "plan").views.days.board.pick(1)
    capture(window, guide_path().with_name("month.png"))
    for name in ("today", "orders", "saw"):
        workspace.show_tab(name)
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
    type_a_kitchen(workspace, language)
    capture(window, guide_path().with_name("one-job.png"))
    close(window)


def type_a_kitchen(workspace, language):
    workspace.draft.reset(new_document())
    workspace.action("type_list").trigger()
    job = workspace.pages.tab("orders").job
    QApplication.clipboard().setText(KITCHEN[language])
    job.table.view.go_to(0, 0)
    job.table.view.paste()
    job.model.change("", partial(JobEdit.join, side="length"), {0, 1})


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    with tempfile.TemporaryDirectory() as scratch, stopped_at(MONDAY):
        take_for_the_readme(Path(scratch))
        for language in LANGUAGES:
            take_for_the_guide(Path(scratch), language)
