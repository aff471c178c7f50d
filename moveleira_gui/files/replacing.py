"""The checks that keep an output from destroying a project that lies at its path."""

from __future__ import annotations

import contextlib
import os
import re
import zipfile

from moveleira_gui.files.atomic import PathLike, WriteError
from moveleira_gui.files.backups import keep_backup
from moveleira_gui.files.project_file import SUFFIX, decode, looks_like_project, naming, read_bytes
from moveleira_gui.files.system import explain
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work.versions import events_of

# These are sought in the bytes, so that a file that is damaged or from a newer release is known.
_PROJECT_FIELD = re.compile(rb'"(format"\s*:\s*\d|saw"\s*:\s*\{|parts"\s*:\s*\[)')
_WORK_FIELD = re.compile(rb'"bookings"\s*:\s*\[|"saved_plan"\s*:\s*\{')


def check_replaceable(path: PathLike, successor: Document | None = None) -> bool:
    """Return whether a project lies at the path. One with work orders raises an InputError.

    A project's workbook may be written again for a `successor` that has all of its bookings.
    """
    if not os.path.isfile(path):
        return False
    if looks_like_project(path):
        with naming(path):
            content = read_bytes(path).replace(b"\0", b"")  # UTF-16 has a zero beside each letter
    else:
        content = _workbook_records(path)
        with contextlib.suppress(InputError):
            if (
                successor
                and (known := events_of(decode(content)))
                and known <= events_of(successor)
            ):
                return True
    if _WORK_FIELD.search(content):
        message = _(
            "“{path}” is a project with work orders, which would be lost. Choose another name."
        )
        raise InputError(message.format(path=os.fspath(path)))
    return bool(_PROJECT_FIELD.search(content))


def make_way(path: PathLike, successor: Document | None = None) -> None:
    """Back up the project at the path, if there is one, before it is replaced.

    One whose work orders would be lost raises an InputError.
    """
    if check_replaceable(path, successor):
        try:
            keep_backup(path, SUFFIX if looks_like_project(path) else ".xlsx")
        except OSError as error:
            message = _("“{path}” was not replaced, since no copy of it could be kept: {cause}")
            raise WriteError(message.format(path=os.fspath(path), cause=explain(error))) from None


def _workbook_records(path: PathLike) -> bytes:
    """Return the records of a project's workbook as JSON, and nothing for any other file."""
    if not zipfile.is_zipfile(path):
        return b""
    # The reader takes a tenth of a second to import, and most outputs replace no workbook.
    from moveleira_gui.files.lists.project_workbook import records_in
    from moveleira_gui.files.lists.sources import open_source

    try:
        return records_in(open_source(path)).encode()
    except InputError:
        return b""
