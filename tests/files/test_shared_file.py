"""One project's file, used by several programs while its folder misbehaves."""

import ctypes
import dataclasses
import errno
import json
import os
import sys
import types
from ctypes.wintypes import HANDLE
from pathlib import Path

import filelock
import pytest

import moveleira_gui
from moveleira_gui.files import locking, project_file, system
from moveleira_gui.files.atomic import WriteError, write_bytes
from moveleira_gui.files.backups import backups_of
from moveleira_gui.files.opened_file import OpenedFile, ProjectGoneError, update
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.work import versions
from moveleira_gui.shop.work.merging import up_to_date
from moveleira_gui.shop.work.settling import overdrawn_words
from tests.journals import counts, cut, edited, factory, issued, last, planned, progress


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(system, "PAUSES", (0, 0, 0))


@pytest.fixture
def path(tmp_path):
    (tmp_path / "shared").mkdir()
    write_document(issued(factory()), tmp_path / "shared/shop.moveleira")
    return tmp_path / "shared/shop.moveleira"


@pytest.fixture
def file(path):
    opened = OpenedFile(path)
    opened.open()
    return opened


def booked(path):
    return set(last(read_document(path)).cut)


def failing(real, error, times=10**6):
    """Return a stand-in for a function, which raises at first and later works."""
    left = iter(range(times))

    def call(*arguments, **keywords):
        if next(left, None) is not None:
            raise error
        return real(*arguments, **keywords)

    return call


def test_a_failed_read_is_not_taken_for_no_change(file, path, monkeypatch):
    base = file.latest
    update(path, lambda shop: cut(shop, 1))
    broken = failing(system.open_shared, OSError(errno.EIO, ""), times=3)
    monkeypatch.setattr(project_file, "open_shared", broken)
    for step in (
        lambda: file.exchange(base),
        lambda: file.exchange(cut(base, 2)),
        lambda: file.save(base, base | {"name": "mine"}, overwrite=True),
    ):
        with pytest.raises(InputError, match="EIO"):
            step()
    file.exchange(base)  # the file has not changed again, and yet it is read
    assert set(last(file.latest).cut) == booked(path) == {1}


def test_a_poll_reads_a_change_once_and_takes_no_lock(file, path, monkeypatch):
    update(path, lambda shop: cut(shop, 1))
    reads = []
    monkeypatch.setattr(
        project_file, "open_shared", lambda name: reads.append(name) or system.open_shared(name)
    )
    monkeypatch.setattr(locking, "LOCK_SECONDS", 0)
    with locking.locked(path):
        for _poll in range(3):
            file.exchange(file.latest)
    assert reads == [path] and set(last(file.latest).cut) == {1}


@pytest.mark.parametrize(
    ("code", "goes_on"), [(errno.EIO, False), (errno.EACCES, False), (errno.ENOLCK, True)]
)
def test_only_a_file_system_with_no_locks_is_written_without_one(path, monkeypatch, code, goes_on):
    monkeypatch.setattr(filelock.FileLock, "acquire", failing(None, OSError(code, "")))
    if goes_on:
        update(path, lambda shop: cut(shop, 1))
    else:
        with pytest.raises(WriteError):
            update(path, lambda shop: cut(shop, 1))
    assert bool(booked(path)) is goes_on


def test_a_moved_folder_is_not_made_again(file, path, tmp_path):
    path.parent.rename(tmp_path / "moved")
    for step in (
        lambda: file.exchange(cut(file.latest, 1)),
        lambda: file.save(file.latest, file.latest, overwrite=True),
        lambda: update(path, cut),
        lambda: moveleira_gui.save(moveleira_gui.load(tmp_path / "moved" / path.name), path),
    ):
        with pytest.raises(InputError):
            step()
    assert not path.parent.exists()


@pytest.mark.parametrize("step", ["probe", "replace", "read"])
def test_a_reader_that_lets_go_stops_nothing(path, monkeypatch, step):
    owner, name = {
        "probe": (Path, "open"),
        "replace": (os, "replace"),
        "read": (project_file, "open_shared"),
    }[step]
    content = path.read_bytes() + b"\n"
    monkeypatch.setattr(owner, name, failing(getattr(owner, name), PermissionError(), times=2))
    write_bytes(path, content)
    assert project_file.read_bytes(path) == content


def test_on_windows_a_reader_leaves_the_file_free(path, monkeypatch):
    """Windows is a stand-in here, which notes how the file is asked for."""
    asked = []

    def create(name, _access, sharing, *_rest):
        asked.append((name, sharing))
        return os.open(name, os.O_RDONLY) if os.path.exists(name) else HANDLE(-1).value

    kernel = types.SimpleNamespace(CreateFileW=create)
    runtime = types.SimpleNamespace(open_osfhandle=lambda handle, _flags: handle)
    monkeypatch.setattr(system, "sys", types.SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", runtime)
    monkeypatch.setattr(ctypes, "WinDLL", lambda *_a, **_k: kernel, raising=False)
    monkeypatch.setattr(ctypes, "get_last_error", lambda: errno.ENOENT, raising=False)
    monkeypatch.setattr(ctypes, "WinError", lambda code: OSError(code, ""), raising=False)
    assert OpenedFile(path).open()["work"] and asked == [(str(path), 7)]
    with pytest.raises(InputError, match="no such file"):
        read_document(path.with_name("março"))


@pytest.mark.parametrize("kept", [30, 1])
def test_an_older_copy_gets_back_its_bookings_and_the_edits_saved_since(
    file, path, monkeypatch, kept
):
    monkeypatch.setattr(versions, "VERSIONS_KEPT", kept)
    older = path.read_bytes()
    file.save(file.latest, edited(file.latest, "stock", 0, cost=210))
    file.exchange(cut(file.latest, 1))
    newest = path.read_bytes()
    path.write_bytes(older)
    assert file.exchange(file.latest)
    assert json.loads(path.read_bytes()) == json.loads(newest)


def test_what_was_done_on_an_older_copy_is_kept_too(file, path):
    older = file.latest
    file.save(older, edited(older, "stock", 0, cost=210))
    file.exchange(cut(file.latest, 1))
    theirs = cut(older | {"orders": [*older["orders"], {"item": "P2", "quantity": 5}]}, 3)
    write_document(theirs, path)
    file.exchange(file.latest)
    shop = read_document(path)
    assert booked(path) == {1, 3} and counts(shop)["S1"] == 96
    assert (len(shop["orders"]), shop["stock"][0]["cost"]) == (2, 210)


def test_a_copy_from_before_the_first_issue_gets_its_work_order_back(file, path):
    file.exchange(cut(file.latest, 1))
    write_document(factory(), path)  # this program has never seen that version
    assert file.exchange(file.latest)
    assert booked(path) == {1} and counts(read_document(path))["S1"] == 98
    assert "work" not in read_document(backups_of(path)[0].path)


@pytest.mark.parametrize(
    "other",
    [
        lambda: factory(7),
        lambda: factory() | {"name": "April"},
        lambda: issued(factory(7)),
        lambda: factory() | {"orders": []},
    ],
)
def test_another_project_in_its_place_is_never_written_to(file, path, other):
    base = file.latest
    write_document(other(), path)
    content = path.read_bytes()
    for step in (
        lambda: file.exchange(cut(base, 1)),
        lambda: file.save(base, base, overwrite=True),
        lambda: file.issue(base, base, planned(factory(9))),
    ):
        with pytest.raises(ProjectGoneError, match="another project"):
            step()
    assert path.read_bytes() == content and file.lacks(base)


def test_the_api_keeps_the_orders_work_and_edits_that_came_since_it_loaded(path):
    project = moveleira_gui.load(path)
    update(path, lambda shop: edited(cut(shop, 1), "stock", 0, cost=210))
    more = {"item": "P2", "quantity": 4}
    theirs = update(path, lambda shop: issued(shop | {"orders": [*shop["orders"], more]}))
    moveleira_gui.save(project, path)
    assert read_document(path) == theirs


def test_the_api_replaces_no_project_with_work_orders_and_keeps_any_other(path, tmp_path):
    write_document(factory(7), plain := tmp_path / "plain.moveleira")
    project, content = moveleira_gui.load(path), path.read_bytes()
    for stranger in (moveleira_gui.load(plain), dataclasses.replace(project, name="changed")):
        with pytest.raises(InputError, match="work orders"):
            moveleira_gui.save(stranger, path)
    assert path.read_bytes() == content
    moveleira_gui.save(project, plain)
    assert read_document(backups_of(plain)[0].path) == factory(7)
    write_document(other := issued(factory(9)), path)
    with pytest.raises(InputError, match="work orders"):
        moveleira_gui.save(project, path)
    assert read_document(path)["work"][0]["code"] == last(other).code


@pytest.mark.parametrize("settled", [{}, {"settled": None}, {"settled": {}}])
def test_a_file_without_settled_counts_nothing_twice(path, settled):
    shop = cut(issued(edited(factory(use_stock=True), "parts", 0, initial_stock=3)), 1)
    write_document({key: shop[key] for key in shop if key != "settled"} | settled, path)
    again = up_to_date(read_document(path))
    assert (again["stock"], again["parts"]) == (shop["stock"], shop["parts"])
    assert (counts(update(path, cut)), progress(again)) == (counts(cut(shop)), progress(shop))


def test_only_a_booking_that_overdraws_the_stock_has_words():
    shop = edited(issued(factory()), "stock", 0, quantity=2)
    exact = cut(shop, 1)
    over = cut(exact, 3)
    assert overdrawn_words(shop, exact) == overdrawn_words(over, over) == ""
    assert overdrawn_words(exact, over).startswith("2 more of S1 were cut")
