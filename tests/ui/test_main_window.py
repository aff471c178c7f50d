import signal
import subprocess
import sys
import threading
from contextlib import closing

import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QSplitter

from moveleira_gui.files.autosave import unsaved_work
from moveleira_gui.ui.app import open_window
from moveleira_gui.ui.pages import PAGES
from moveleira_gui.workers.worker import Worker
from tests.processes import is_gone, wait_until
from tests.shops import document
from tests.ui.driving import PATIENCE_MS, answering, click, wait_for

# The program itself, with an edit that nobody saves.
EDITING = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from moveleira_gui.ui import app, project_files

def edit():
    [window] = [w for w in QApplication.topLevelWidgets() if hasattr(w, "workspace")]
    window.files.open_example()
    window.workspace.draft.set_setting("saw", "kerf", 2.5)
    QTimer.singleShot(300, lambda: print(window.workspace.engine.worker.pid, *heavy, flush=True))

heavy = {"matplotlib", "openpyxl", "numba", "pyomo", "numpy"} & sys.modules.keys()
project_files.AUTOSAVE_MS = 0
qt = QApplication([])
QTimer.singleShot(200, edit)
sys.exit(app.run())
"""


def choose(qtbot, window, name):
    pages = window.workspace.pages
    window.workspace.action(name).trigger()
    qtbot.waitUntil(lambda: window.workspace.pages is not pages)


@pytest.mark.parametrize("ending", ["kill", "Ctrl-C"])
def test_an_ended_window_leaves_no_process_and_its_work_is_offered_back(window, ending):
    if ending == "Ctrl-C" and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to one process")
    with subprocess.Popen([sys.executable, "-c", EDITING], stdout=subprocess.PIPE) as program:
        pid, *loaded_at_start = program.stdout.readline().split()
        program.kill() if ending == "kill" else program.send_signal(signal.SIGINT)
    assert not loaded_at_start
    wait_until(lambda: is_gone(int(pid)))
    with answering("Recover them"):
        assert window.files.offer_recovery()
    assert window.workspace.draft.setting("saw", "kerf") == 2.5 and window.isWindowModified()
    assert not unsaved_work()


def test_closing_ends_the_worker(qtbot):
    window = open_window()
    qtbot.addWidget(window)
    window.workspace.engine.warm_up()
    worker = psutil.Process(window.workspace.engine.worker.pid)
    window.close()
    assert not worker.is_running()


def test_a_first_start_says_that_it_is_compiling_and_can_be_stopped(
    qtbot, window, tmp_path, monkeypatch
):
    monkeypatch.setenv("MOVELEIRA_KERNELS", str(tmp_path))
    engine = window.workspace.engine
    engine.worker = Worker(warm_up="tests.workers.planners:slow_warm_up")
    with closing(engine.worker):
        window.workspace.draft.reset(document([(900, 400, 1)]))
        window.workspace.plan_cuts()
        tab = window.workspace.show_tab("cut")
        qtbot.waitUntil(lambda: "Compiling" in tab.bar.status.text(), timeout=PATIENCE_MS)
        assert "First start: compiling" in window.statusBar().findChild(QLabel).text()
        click(tab.bar.start_button)
        wait_for(qtbot, tab.solve)
        assert tab.solve.error is None


def test_the_language_changes_at_once_and_the_work_stays(qtbot, window):
    workspace = window.workspace
    workspace.draft.reset(document([(900, 400, 1)]))
    workspace.draft.set_setting("saw", "kerf", 3)
    workspace.plan_cuts()
    wait_for(qtbot, workspace.chosen.solve)
    choose(qtbot, window, "pt")
    assert workspace.pages.tabText(workspace.pages.currentIndex()) == "Plano"
    assert workspace.show_tab("cut").view.figures.shown["Chapas"] == "1"
    assert workspace.action("undo").isEnabled()
    with answering("Cancelar"):
        assert not window.close()


def test_the_next_start_has_the_same_language_theme_and_layout(qtbot, window):
    choose(qtbot, window, "pt")
    choose(qtbot, window, "dark")
    window.resize(780, 560)
    splitter = window.workspace.show_tab("stock").findChild(QSplitter)
    QApplication.processEvents()
    usual = splitter.sizes()
    splitter.setSizes([3000, 1000])
    QApplication.processEvents()
    window.close()
    again = open_window()
    qtbot.addWidget(again)
    tab = again.workspace.show_tab("stock")
    QApplication.processEvents()
    restored = tab.findChild(QSplitter).sizes()
    assert again.size() == window.size() and restored == splitter.sizes() != usual
    assert again.workspace.pages.tabText(0) == "Hoje"
    assert again.palette().color(QPalette.ColorRole.Window).lightness() < 80


@pytest.mark.parametrize("language", ["en", "pt"])
def test_every_tab_opens_by_keyboard_and_fits_a_full_hd_screen_at_200_percent(
    qtbot, window, language
):
    choose(qtbot, window, language)
    window.files.open_example()
    window.resize(960, 490)
    for number, key in enumerate(PAGES, 1):
        QTest.keyClick(window, str(number), Qt.KeyboardModifier.ControlModifier)
        QApplication.processEvents()
        assert window.workspace.pages.key == key
        assert not window.body.verticalScrollBar().isVisible(), key
        assert not window.body.horizontalScrollBar().isVisible(), key
    least = window.minimumSizeHint()  # a smaller screen still reaches everything, by scrolling
    assert least.width() <= 683 and least.height() <= 340
    actions = window.workspace.menus.findChildren(QAction)
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_garbage_is_collected_on_the_windows_thread_alone(qtbot, window):
    class Circle:
        def __del__(self):
            collectors.append(threading.current_thread())

    def make_garbage():
        circle = Circle()
        circle.itself = circle
        del circle
        kept.extend([] for _list in range(200_000))

    collectors, kept = [], []
    other = threading.Thread(target=make_garbage)
    other.start()
    other.join()
    qtbot.waitUntil(lambda: bool(collectors), timeout=60_000)
    assert collectors == [threading.main_thread()]
