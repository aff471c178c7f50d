"""Each test causes the real fault."""

import datetime
import os
import stat
import subprocess
import sys

import pytest

from moveleira_gui.files.atomic import WriteError, atomic_write, check_writable, write_bytes
from moveleira_gui.files.autosave import Autosave, unsaved_work
from moveleira_gui.files.backups import LATEST_KEPT, backups_of
from moveleira_gui.files.opened_file import ChangedElsewhereError, OpenedFile, save_to
from moveleira_gui.files.project_file import read_document
from tests.processes import wait_until

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX system")


def version(name):
    return {"format": 1, "name": name}


def save(path, name):
    return save_to(path, None, None, version(name))


@pytest.fixture
def path(tmp_path):
    save(tmp_path / "março.moveleira", "good")
    return tmp_path / "março.moveleira"


def python(code, *arguments):
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


HALTS_IN_A_SAVE = """
import os, sys
from moveleira_gui.files.project_file import write_document
def halt(*arguments):
    print("halted", flush=True)
    input()
setattr(os, sys.argv[2], halt)
write_document({"name": "new"}, sys.argv[1])
"""


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_kill_during_a_save_leaves_the_last_good_file(path, step):
    with python(HALTS_IN_A_SAVE, path, step) as saving:
        assert saving.stdout.readline() == "halted\n"
        saving.kill()
    assert read_document(path) == version("good")
    (leftover,) = set(path.parent.iterdir()) - {path}
    os.utime(leftover, (1e9, 1e9))
    save(path, "later")
    assert list(path.parent.iterdir()) == [path]


RUNS_OUT_OF_ROOM = """
import resource, sys
from moveleira_gui.files.atomic import WriteError
from moveleira_gui.files.autosave import Autosave
from moveleira_gui.files.opened_file import update
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
print(Autosave().write({"name": "x" * 5000}, None))
try:
    update(sys.argv[1], lambda shop: shop | {"name": "x" * 5000})
except WriteError as error:
    print(error)
"""


@on_posix
def test_running_out_of_room_halfway_leaves_the_last_good_file(path):
    autosaved, message = python(RUNS_OUT_OF_ROOM, path).communicate()[0].splitlines()
    assert autosaved == "False"
    assert "the disk is full" in message and path.name in message
    assert read_document(path) == version("good")
    assert list(path.parent.iterdir()) == [path]


def test_a_writer_that_fails_leaves_the_last_good_file(path):
    with pytest.raises(ZeroDivisionError), atomic_write(path) as file:
        file.write(b"half")
        file.write(bytes(1 // 0))
    assert read_document(path) == version("good")
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(os.name != "nt", reason="only Windows locks an open file")
def test_a_file_that_is_open_in_excel_can_be_tried_again(path):
    with path.open("rb"), pytest.raises(WriteError, match="open in another program"):
        write_bytes(path, b"new")
    write_bytes(path, b"new")
    assert path.read_bytes() == b"new"


def test_a_place_that_cannot_be_written_is_known_beforehand(path):
    with pytest.raises(WriteError, match="folder does not exist"):
        check_writable(path.parent / "absent" / "plan.xlsx")
    with pytest.raises(WriteError, match="it is a folder"):
        check_writable(path.parent)
    check_writable(path.parent / "plan.xlsx")
    assert list(path.parent.iterdir()) == [path]


@on_posix
def test_links_permissions_and_pipes_stay_what_they_are(path):
    link, pipe = path.with_name("link"), path.with_name("pipe")
    link.symlink_to(path)
    path.chmod(0o660)
    write_bytes(link, b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", 0o660)
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_bytes(pipe, b"through")
        assert reader.read() == b"through"
    assert link.is_symlink() and pipe.is_fifo()


def test_anothers_change_is_overwritten_only_on_request_and_then_kept(path):
    mine = OpenedFile(path)
    base = mine.open()
    before = path.stat()
    save(path, "them")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # same size, same time
    with pytest.raises(ChangedElsewhereError):
        mine.save(base, version("mine"))
    assert read_document(path) == version("them")
    mine.save(base, version("mine"), overwrite=True)
    mine.save(version("mine"), version("mine, later"))
    kept = {read_document(backup.path)["name"] for backup in backups_of(path)}
    assert kept == {"good", "them", "mine"}


def test_the_latest_versions_are_kept_and_the_last_of_each_day(path):
    for day in (1, 2):
        for minute in range(15):
            save(path, f"{day}.{minute}")
            moment = datetime.datetime(2020, 3, day, 9, minute).timestamp()
            os.utime(path, (moment, moment))
    kept = [read_document(backup.path)["name"] for backup in backups_of(path)]
    assert kept == ["good", *(f"2.{13 - k}" for k in range(LATEST_KEPT - 1)), "1.14"]


EDITS = """
import pathlib, sys
from moveleira_gui.files.autosave import Autosave, Origin
from moveleira_gui.files.project_file import read_document
path, autosave = pathlib.Path(sys.argv[1]), Autosave()
base = read_document(path)
print(autosave.write(base | {"name": "unsaved"}, Origin(path, base, False)), flush=True)
input()
"""


def test_unsaved_work_is_offered_after_a_crash_and_not_before(path):
    with python(EDITS, path) as window:
        assert window.stdout.readline() == "True\n"
        assert unsaved_work() == []
        window.kill()
    (unsaved,) = wait_until(unsaved_work)
    assert (unsaved.document, unsaved.origin) == (
        version("unsaved"),
        (path, version("good"), False),
    )
    unsaved.discard()
    assert unsaved_work() == []


def test_a_clean_close_leaves_nothing_to_offer():
    autosave = Autosave()
    assert autosave.write(version("draft"), None)
    autosave.discard()
    assert unsaved_work() == []


@pytest.mark.parametrize(
    ("name", "cause"), [("aux.xlsx", "device"), ("COM1.pdf", "device"), ("a" * 300, "too long")]
)
def test_a_name_that_a_system_cannot_keep_is_refused_in_words(tmp_path, name, cause):
    with pytest.raises(WriteError, match=cause):
        write_bytes(tmp_path / name, b"plan")
    assert not list(tmp_path.iterdir())
