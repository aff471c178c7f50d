"""Where a list comes from: a file or the clipboard. A file is known by its content."""

from __future__ import annotations

import dataclasses
import hashlib
import os

from moveleira_gui.files.atomic import PathLike
from moveleira_gui.files.lists.formats import delimited, keyed, promob
from moveleira_gui.files.lists.grid import Source
from moveleira_gui.files.project_file import naming, read_bytes
from moveleira_gui.files.ptx.reading import is_ptx, ptx_source
from moveleira_gui.i18n import _

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".xml", ".ptx")
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_source(path: PathLike) -> Source:
    """Open a workbook, a text list, a Promob listing or a PTX file as sheets of cells.

    A file that cannot be read raises an InputError that names it.
    """
    with naming(path):
        content = read_bytes(path)
        source = _opened(os.path.basename(path), content)
    folder, digest = os.path.dirname(os.path.abspath(path)), hashlib.sha256(content).hexdigest()
    modified = os.path.getmtime(path) if os.path.exists(path) else 0
    return dataclasses.replace(source, folder=folder, modified=modified, digest=digest[:16])


def _opened(name: str, content: bytes) -> Source:
    if content.startswith(_WORKBOOK_STARTS):
        from moveleira_gui.files.lists.formats.spreadsheets import read_workbook

        return Source(name, read_workbook(content))
    text, guessed = delimited.decode(content)
    if promob.is_promob(text):
        return promob.read_promob(name, content)
    if is_ptx(text):
        return ptx_source(name, text)
    note = _("The text is not UTF-8, and was read as {encoding}.").format(encoding=guessed)
    return keyed.unkeyed(Source(name, [delimited.split(text)], [note] if guessed else []))


def pasted(text: str) -> Source:
    return Source(_("Pasted cells"), [delimited.split(text)])
