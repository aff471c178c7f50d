import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.ui.app import ErrorReporter
from moveleira_gui.workers.logs import log_path
from tests.shops import document
from tests.ui.driving import answering, click, type_keys


@pytest.fixture
def path(window, tmp_path):
    file = tmp_path / "março.moveleira"
    write_document(document([(900, 400, 1)], kerf=4), file)
    window.open_path(file)
    return file


def edit(window, kerf=3):
    window.workspace.draft.set_setting("saw", "kerf", kerf)


def kerf_in(path):
    return read_document(path)["saw"]["kerf"]


def entries(window, title):
    [menu] = [menu for menu in window.findChildren(QMenu) if menu.title() == title]
    menu.aboutToShow.emit()
    return menu.actions()


def test_the_example_is_saved_as_a_copy_and_becomes_a_recent_file(window, tmp_path):
    click(window.workspace.show_tab("today").welcome.cards["example"])
    edit(window)
    with answering(tmp_path / "week 12.03"):
        window.workspace.action("save").trigger()
    assert kerf_in(tmp_path / "week 12.03.moveleira") == 3 and not window.isWindowModified()
    window.workspace.action("new").trigger()
    entries(window, "Open &recent")[0].trigger()
    assert window.workspace.draft.path == tmp_path / "week 12.03.moveleira"


def test_a_half_typed_cell_is_saved(window, path):
    view = window.workspace.show_tab("orders").table.view
    view.go_to(0, 1)
    view.setFocus()
    type_keys("25")
    QTest.keyClick(window.focusWidget(), Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    assert read_document(path)["orders"][0]["quantity"] == 25


@pytest.mark.parametrize(
    ("answer", "closed", "kerf"), [("Cancel", False, 4), ("Don't save", True, 4), ("Save", True, 3)]
)
def test_closing_asks_about_the_changes(window, path, answer, closed, kerf):
    edit(window)
    with answering(answer):
        assert window.close() is closed
    assert kerf_in(path) == kerf


def test_a_file_that_is_no_project_is_named_and_changes_nothing(window, path, tmp_path):
    broken = tmp_path / "broken.moveleira"
    broken.write_text('{"format": 1, "parts": [{')
    with answering("OK") as said:
        window.open_path(broken)
    assert "broken.moveleira" in said[0] and "cut short" in said[0]
    assert window.workspace.draft.path == path


def test_a_dropped_project_opens(qtbot, window, tmp_path):
    write_document(document([(900, 400, 1)]), tmp_path / "a.json")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(tmp_path / "a.json"))])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
    qtbot.waitUntil(lambda: window.workspace.draft.path == tmp_path / "a.json")


@pytest.mark.parametrize(
    ("answer", "on_disk", "in_window"),
    [("Cancel", 9, 3), ("Overwrite theirs", 3, 3), ("Drop mine, open theirs", 9, 9)],
)
def test_someone_elses_change_is_not_overwritten_silently(window, path, answer, on_disk, in_window):
    edit(window)
    write_document(document([(900, 400, 1)], kerf=9), path)
    with answering(answer):
        window.files.save()
    assert (kerf_in(path), window.workspace.draft.setting("saw", "kerf")) == (on_disk, in_window)


def test_an_earlier_version_comes_back(window, path):
    edit(window)
    window.files.save()
    entries(window, "Earlier &versions")[0].trigger()
    assert window.workspace.draft.setting("saw", "kerf") == 4 and window.isWindowModified()


def test_a_save_that_fails_can_go_elsewhere(window, path, tmp_path):
    edit(window)
    path.unlink()
    path.mkdir()
    with answering("Choose another place…", tmp_path / "other.moveleira") as said:
        assert window.files.save()
    assert "This is a folder" in said[0] and kerf_in(tmp_path / "other.moveleira") == 3


def test_an_unexpected_error_names_the_log_and_the_project_can_still_be_saved(
    qtbot, window, path, monkeypatch
):
    edit(window)
    monkeypatch.setattr(sys, "excepthook", ErrorReporter(window))
    with answering("OK") as said:
        QTimer.singleShot(0, lambda: 1 / 0)
        qtbot.waitUntil(lambda: bool(said))
    assert str(log_path()) in said[0] and "ZeroDivisionError" in log_path().read_text("utf-8")
    assert window.files.save() and kerf_in(path) == 3
