"""The project file: JSON on disk, a Document in the window, a Project for the planners."""

from __future__ import annotations

import contextlib
import json
import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from moveleira_gui.files.atomic import PathLike, write_bytes
from moveleira_gui.files.system import explain, open_shared, with_retries
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import format_of
from moveleira_gui.shop.project.validation import check_shape
from moveleira_gui.shop.work.settling import with_settled

SUFFIX = ".moveleira"
MAX_MEGABYTES = 100
MAX_DEPTH = 100
_ENCODER = json.JSONEncoder(ensure_ascii=False)
_last_written: list[tuple[Any, bytes]] = []


def read_document(path: PathLike) -> Document:
    """Return a project file's document, with any wrong values and unknown fields left in.

    A file that is no project at all raises an InputError.
    """
    with naming(path):
        return decode(read_bytes(path))


def write_document(document: Document, path: PathLike) -> None:
    write_bytes(path, encode(document))


def looks_like_project(path: PathLike) -> bool:
    """Return whether the file is meant as a project, even a broken one, and not as a list."""
    if os.fspath(path).lower().endswith((SUFFIX, ".json")) or not os.path.isfile(path):
        return True  # a pipe can be read only once
    try:
        with open_shared(path) as file:
            start = file.read(4096)
    except OSError:
        return True  # reading it as a project says what is wrong
    text = start.decode(json.detect_encoding(start), "replace")
    return re.match(r'\s*(\{\s*("|\}|$)|\[\s*[\[{\]]|$)', text) is not None


@contextlib.contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name before the text of any InputError that the block raises."""
    try:
        yield
    except InputError as error:
        gap = "\n" if "\n" in str(error) else " "
        raise InputError(f"{os.fspath(path)}:{gap}{error}", error.problems) from None


def read_bytes(path: PathLike) -> bytes:
    """Return a file's content, or raise an InputError if it is unreadable or too large."""
    most = MAX_MEGABYTES * 2**20
    if os.path.isdir(path):
        raise InputError(_("This is a folder, not a file. Choose a file inside it."))
    try:
        with with_retries(lambda: open_shared(path)) as file:
            content = file.read(most + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(_("There is no such file.")) from None
    except OSError as error:
        raise InputError(unreadable(error)) from None
    if len(content) > most:
        raise InputError(
            _("The file is larger than {most} MB. Check that this is the right file.").format(
                most=MAX_MEGABYTES
            )
        )
    return content


def unreadable(error: OSError) -> str:
    return _("The file cannot be read: {cause}").format(cause=explain(error))


def decode(content: bytes) -> Document:
    """Return the document in a project file's bytes, or raise an InputError that says why not.

    Only its shape is checked, so its values may still be wrong.
    """
    try:
        document = json.loads(
            content,
            object_pairs_hook=_without_twins,
            parse_constant=str,  # NaN stays a word, so that validation marks its cell
            parse_float=_finite,
            parse_int=lambda digits: int(digits) if len(digits) < 30 else _finite(digits),
        )
    except RecursionError:
        raise _too_deep() from None
    except UnicodeDecodeError as error:
        raise InputError(_text_fault(error)) from None
    except json.JSONDecodeError as error:
        raise InputError(_json_fault(error)) from None
    _check_depth(document)
    return with_settled(check_shape(document))


def encode(document: Document) -> bytes:
    """Return a document as JSON with a table's row on each line, to read and compare as text."""
    entries = []
    for key, value in ({"format": 0} | document | {"format": format_of(document)}).items():
        if value and isinstance(value, list):
            rows = _work_lines(value) if key == "work" else map(_compact, value)
            text = b"[\n    " + b",\n    ".join(rows) + b"\n  ]"
        else:
            text = _compact(value)
        entries.append(b"  %s: %s" % (_compact(key), text))
    return b"{\n%s\n}\n" % b",\n".join(entries)


def _compact(value: Any) -> bytes:
    # Half of a surrogate pair has no UTF-8 form; its escape is valid JSON.
    return _ENCODER.encode(value).encode("utf-8", "backslashreplace")


def _work_lines(records: list[Any]) -> list[bytes]:
    """Return each work order's record as a line of JSON, reusing the lines of the last call.

    The file is saved at every booking, which replaces one record among years of them.
    """
    known = {id(record): line for record, line in _last_written}
    lines = [known.get(id(record)) or _compact(record) for record in records]
    _last_written[:] = zip(records, lines, strict=True)
    return lines


def _text_fault(error: UnicodeDecodeError) -> str:
    """Say why the bytes are not Unicode text. Reading them in a code page would be a guess."""
    if not error.object.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
        return _("This is not a Moveleira project.")
    if error.end == len(error.object):
        return _(
            "The file is cut short: it ends in the middle of the project. "
            "Use an earlier copy of it."
        )
    message = _("Line {line} is not UTF-8 text. Save the file again, with the encoding UTF-8.")
    return message.format(line=error.object.count(b"\n", 0, error.start) + 1)


def _json_fault(error: json.JSONDecodeError) -> str:
    text = error.doc.strip()
    if not text:
        return _("The file is empty. Use an earlier copy of it.")
    if not text.startswith(("{", "[")):
        return _("This is not a Moveleira project.")
    if text.count("{") > text.count("}") and not text.endswith("\n}"):
        return _(
            "The file is cut short: it ends in the middle of the project. "
            "Use an earlier copy of it."
        )
    message = _(
        "The file is damaged at line {line}, column {column}: it is not valid JSON. "
        "Correct it there, or use an earlier copy."
    )
    return message.format(line=error.lineno, column=error.colno)


def _finite(digits: str) -> float | str:
    """Parse a JSON number: a whole one as an int, and one that overflows as its text.

    Another program may save 2 as 2.0, and that must not change a work order's checksum.
    """
    value = float(digits)
    if not math.isfinite(value):
        return digits
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        twin = Counter(key for key, _value in pairs).most_common(1)[0][0]
        message = _(
            "The field “{name}” is given twice in one place. Delete one of them in a text editor."
        )
        raise InputError(message.format(name=twin[:60]))
    return fields


def _check_depth(document: Any) -> None:
    """Refuse a document that is nested too deeply to copy or save, though JSON could read it."""
    level = [document] if isinstance(document, dict | list) else []
    for _depth in range(MAX_DEPTH):
        inside = (held.values() if isinstance(held, dict) else held for held in level)
        level = [v for values in inside for v in values if isinstance(v, dict | list)]
        if not level:
            return
    raise _too_deep()


def _too_deep() -> InputError:
    return InputError(
        _("The file is nested too deeply to be a project. Check that this is the right file.")
    )
