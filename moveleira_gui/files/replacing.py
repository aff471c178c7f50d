"""Keeps an output from destroying the project that lies at its path."""

from __future__ import annotations

import os
import re

from moveleira_gui.files.atomic import PathLike, WriteError
from moveleira_gui.files.backups import keep_backup
from moveleira_gui.files.project_file import looks_like_project, naming, read_bytes
from moveleira_gui.files.system import explain
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError

# These are sought in the bytes, so that a file that is damaged or from a newer release is known.
_PROJECT_FIELD = re.compile(rb'"(format"\s*:\s*\d|saw"\s*:\s*\{|parts"\s*:\s*\[)')
_WORK_FIELD = re.compile(rb'"bookings"\s*:\s*\[|"saved_plan"\s*:\s*\{')


def check_replaceable(path: PathLike) -> bool:
    """Return whether a project lies at the path. One with work orders raises an InputError."""
    if not (os.path.isfile(path) and looks_like_project(path)):
        return False
    with naming(path):
        content = read_bytes(path).replace(b"\0", b"")  # UTF-16 has a zero beside each letter
    if _WORK_FIELD.search(content):
        message = _(
            "“{path}” is a project with work orders, which would be lost. Choose another name."
        )
        raise InputError(message.format(path=os.fspath(path)))
    return bool(_PROJECT_FIELD.search(content))


def make_way(path: PathLike) -> None:
    """Keep the project at the path, if there is one, among its earlier versions."""
    if check_replaceable(path):
        try:
            keep_backup(path)
        except OSError as error:
            message = _("“{path}” was not replaced, since no copy of it could be kept: {cause}")
            raise WriteError(message.format(path=os.fspath(path), cause=explain(error))) from None
