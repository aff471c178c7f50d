"""A booking that the window has confirmed, while the project's folder misbehaves."""

import contextlib
import errno
import os
import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QProgressDialog

from moveleira_gui.files import locking, project_file, system
from moveleira_gui.files.autosave import _folder, unsaved_work
from moveleira_gui.files.backups import backups_of
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import scan_code
from moveleira_gui.ui import draft_file
from moveleira_gui.ui.work import at_the_saw
from tests.journals import counts, cut, edited, factory, issued, last, planned
from tests.ui.driving import PATIENCE_MS, answering, click, type_keys


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(draft_file, "POLL_MS", 20)
    monkeypatch.setattr(draft_file, "BOOKING_MS", 0)
    monkeypatch.setattr(system, "PAUSES", (0,))
    monkeypatch.setattr(locking, "LOCK_SECONDS", 3600)
    monkeypatch.setattr(at_the_saw, "ECHO_SECONDS", 3600)


@pytest.fixture
def until(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS // 10)


@pytest.fixture
def path(window, tmp_path):
    (tmp_path / "shared").mkdir()
    write_document(issued(factory()), file := tmp_path / "shared/shop.moveleira")
    window.open_path(file)
    return file


@pytest.fixture
def saw(window, path, until):
    window.workspace.action("at_the_saw").trigger()
    view = window.findChild(at_the_saw.AtTheSaw)
    until(view.isActiveWindow)
    return view


def booked(path):
    return set(last(read_document(path)).cut)


def order_more(window):
    draft = window.workspace.draft
    draft.change("", orders=[*draft.rows("orders"), {"item": "P2", "quantity": 4}])
    return planned(draft.document)


@contextlib.contextmanager
def held_by_a_reader(path):
    """Refuse to replace the file, as Windows does while another program has it open."""
    real = os.replace

    def replace(source, target):
        if target == path:
            raise PermissionError(errno.EACCES, "")
        real(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", replace)
        yield


@contextlib.contextmanager
def unreadable(path):
    def open_shared(name):
        if name == path:
            raise OSError(errno.EIO, "")
        return system.open_shared(name)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(project_file, "open_shared", open_shared)
        yield


@contextlib.contextmanager
def out_of_reach(path):
    away = path.parent.rename(path.parent.with_name("away"))
    yield
    away.rename(path.parent)


@pytest.mark.parametrize("fault", [held_by_a_reader, unreadable, out_of_reach])
def test_scans_go_on_through_a_fault_and_are_written_when_it_ends(window, path, saw, until, fault):
    update(path, lambda shop: cut(shop, 2))
    with fault(path):
        type_keys(scan_code(saw.code, 1) + "\n")
        until(saw.unwritten.isVisible)
        assert window.unwritten.isVisible() and not QApplication.activeModalWidget()
        assert "not in the file yet" in saw.message.message.text()
        type_keys(scan_code(saw.code, 2) + "\n")
    until(lambda: not window.workspace.file.is_unwritten)
    assert booked(path) == set(saw.entry.cut) == {1, 2, 3}
    assert counts(read_document(path))["S1"] == 95
    assert not (saw.unwritten.isVisible() or window.unwritten.isVisible())
    assert saw.message.message.text() == "Booked: pattern 2, stack 1 of 1."


def test_scans_go_on_while_another_program_holds_the_lock(window, path, saw, until):
    with locking.locked(path):
        type_keys(" ")
        window.workspace.file.poll()
        type_keys(" ")
        assert saw.message.message.text() == "Booked: pattern 1, stack 2 of 2. Writing to the file…"
        assert window.writing.text() and not booked(path)
    until(lambda: not window.writing.text())
    assert booked(path) == {1, 2} and not window.isWindowModified()


def test_the_windows_thread_never_touches_the_folder(window, path, saw, until, monkeypatch):
    threads = set()

    def watch(owner, name):
        real = getattr(owner, name)

        def call(first, *arguments, **keywords):
            if str(path.parent) in str(first):
                threads.add(threading.current_thread())
            return real(first, *arguments, **keywords)

        monkeypatch.setattr(owner, name, call)

    for name in ("stat", "lstat", "open", "replace"):
        watch(os, name)
    watch(project_file, "open_shared")
    type_keys(" ")
    until(lambda: not window.workspace.file.is_unwritten)
    window.workspace.issue(order_more(window))
    window.workspace.draft.set_setting("saw", "trim", 9)
    assert window.files.save() and window.files.may_discard()
    assert threads and threading.main_thread() not in threads


@pytest.mark.parametrize("cancel", [False, True])
def test_issuing_waits_for_the_lock_in_a_live_window(window, path, cancel):
    def once_it_shows():
        if isinstance(dialog := QApplication.activeModalWidget(), QProgressDialog):
            timer.stop()
            dialog.cancel() if cancel else lock.close()

    work, timer = order_more(window), QTimer(interval=5, timeout=once_it_shows)
    with contextlib.ExitStack() as lock:
        lock.enter_context(locking.locked(path))
        timer.start()
        with pytest.raises(InputError) if cancel else contextlib.nullcontext():
            window.workspace.issue(work)
    assert read_document(path)["work"] == window.workspace.draft.document["work"]
    assert (last(read_document(path)).code == work.code) is not cancel


def test_nothing_is_issued_that_the_file_does_not_hold(window, path):
    work = order_more(window)
    for fault in (held_by_a_reader, unreadable, out_of_reach):
        with fault(path), pytest.raises(InputError, match="Nothing was issued"):
            window.workspace.issue(work)
    window.workspace.file.flush()
    assert len(window.workspace.draft.ledger.entries) == len(read_document(path)["work"]) == 1


def test_a_renamed_project_is_found_and_not_made_again(window, path, saw, until, tmp_path):
    write_document(factory(7), other := tmp_path / "other.moveleira")
    renamed = path.rename(path.with_name("march.moveleira"))
    type_keys(" ")
    until(saw.unwritten.find_button.isVisible)
    with answering("Cancel"):
        assert not window.files.save()
    with answering(other, "OK") as said:
        click(saw.unwritten.find_button)
    assert "another project" in said[1] and read_document(other) == factory(7)
    with answering(renamed):
        click(saw.unwritten.find_button)
    assert booked(renamed) == {1} and not path.exists() and not saw.unwritten.isVisible()
    assert window.files.recent()[0] == renamed and "march" in window.windowTitle()


def test_an_older_copy_gets_the_windows_work_back_unasked(window, path, saw, until):
    older = path.read_bytes()
    type_keys(" ")
    window.workspace.issue(order_more(window))
    newest = read_document(path)
    write_document(project_file.decode(older), path)
    until(lambda: "older copy" in window.statusBar().currentMessage())
    assert read_document(path) == newest == window.workspace.draft.document


def test_another_project_in_its_place_is_left_alone(window, path, saw, until, tmp_path):
    write_document(issued(factory(7)), path)
    content = path.read_bytes()
    type_keys(" ")
    until(lambda: "another project" in saw.unwritten.message.text())
    with answering("Save mine under another name…", tmp_path / "rescued.moveleira"):
        assert window.files.may_discard()
    assert booked(tmp_path / "rescued.moveleira") == {1} and path.read_bytes() == content


def test_a_damaged_file_is_mended_by_saving(window, path, saw, until):
    type_keys(" ")
    until(lambda: not window.workspace.file.is_unwritten)
    path.write_bytes(path.read_bytes()[:200])
    until(saw.unwritten.save_button.isVisible)
    with answering("Overwrite theirs"):
        click(saw.unwritten.save_button)
    assert booked(path) == {1} and backups_of(path)[0].path.stat().st_size == 200


@pytest.mark.parametrize("comes_back", ["at the start", "on opening", "under a new name"])
def test_unwritten_bookings_outlive_the_project_that_is_closed(
    window, path, saw, until, comes_back
):
    with held_by_a_reader(path):
        type_keys(" ")
        with answering("Try again", "Cancel"):
            assert not window.close()
        with answering("Keep them for later"):
            window.files.new()
    update(path, lambda shop: edited(cut(shop, 3), "stock", 0, cost=210))
    if comes_back == "under a new name":
        path = path.rename(path.with_name("march.moveleira"))
    with answering("Recover them") as said:
        window.files.offer_recovery() if comes_back == "at the start" else window.open_path(path)
    until(lambda: not window.workspace.file.is_unwritten)
    assert "did not reach its file" in said[0] and booked(path) == {1, 3}
    assert window.workspace.draft.document == read_document(path) and not unsaved_work()
    assert read_document(path)["stock"][0]["cost"] == 210


def test_unwritten_bookings_are_copied_at_once_against_a_power_cut(window, path, saw, until):
    window.files._autosave_due.setInterval(PATIENCE_MS)
    with held_by_a_reader(path):
        type_keys(" ")
        until(lambda: any(booked(copy) == {1} for copy in _folder().glob("*.moveleira")))


def test_save_as_replaces_no_project_with_work_orders_and_keeps_any_other(window, path, tmp_path):
    write_document(issued(factory(7)), busy := tmp_path / "busy.moveleira")
    write_document(factory(7), plain := tmp_path / "plain.moveleira")
    content = busy.read_bytes()
    with pytest.raises(InputError, match="work orders"):
        window.workspace.file.write(busy)
    assert busy.read_bytes() == content and window.workspace.draft.path == path
    update(path, cut)
    window.workspace.file.write(path)
    window.workspace.file.write(plain)
    assert booked(path) == booked(plain) == {1, 2, 3}
    assert read_document(backups_of(plain)[0].path) == factory(7)


def test_erasing_a_scan_takes_nothing_back(saw):
    type_keys("  AB")
    for _press in range(5):
        QTest.keyClick(saw.scan, Qt.Key.Key_Backspace)
    assert (saw.scan.text(), set(saw.entry.cut)) == ("", {1, 2})


def test_a_scanner_that_sends_two_enters_books_once(saw):
    type_keys(2 * (scan_code(saw.code, 1) + "\n\n"))
    assert set(saw.entry.cut) == {1}


def test_booking_more_sheets_than_are_counted_says_so(window, saw):
    draft = window.workspace.draft
    draft.replace(edited(draft.document, "stock", 0, quantity=1), "")
    type_keys(" ")
    assert "1 more of S1 was cut" in saw.message.message.text()
    tab = window.workspace.show_tab("work")
    click(tab.all_button)
    assert tab.overdrawn.isVisible() and "4 more of S1" in tab.overdrawn.message.text()
    draft.replace(edited(draft.document, "stock", 0, quantity=50), "")
    assert not tab.overdrawn.isVisible()
