"""The files that a command writes: checked before the work, and each tried after it."""

from __future__ import annotations

import os
import pkgutil
from argparse import Namespace
from collections.abc import Callable, Mapping
from pathlib import Path

from moveleira_gui.cli.parser import Parser
from moveleira_gui.cli.terminal import warn
from moveleira_gui.files.atomic import check_writable
from moveleira_gui.files.replacing import check_replaceable, make_way
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document

Writer = Callable[[Path], object]


class _Output(str):
    """A command-line argument that names a file to write. `check_outputs` finds it by its type."""


def add_output(parser: Parser, flag: str, description: str, *, required: bool = False) -> None:
    parser.add_argument(flag, type=_Output, metavar=_("OUT"), help=description, required=required)


def check_outputs(arguments: Namespace, successor: Document | None = None) -> None:
    """Refuse any output file that cannot be written, or that would overwrite something needed.

    That means an input, another output, or a project that holds work orders. `successor` is the
    project that the command will write as a workbook: it may replace an older workbook whose
    bookings it has too.
    """
    taken = list(filter(None, (vars(arguments).get(n) for n in ("input", "project", "update"))))
    for path in vars(arguments).values():
        if isinstance(path, _Output):
            if any(_same_file(path, other) for other in taken):
                message = _(
                    "“{path}” is named twice: one file would overwrite the other. "
                    "Give each its own name."
                )
                raise InputError(message.format(path=path))
            check_writable(path)
            check_replaceable(path, successor if path is arguments.xlsx else None)
            taken.append(path)


def later(writer: str, *content: object) -> Writer:
    """Return a writer that imports its function only when called, since those imports are slow.

    `writer` names a "module:function" of `files`, which is called with the path and `content`.
    """
    return lambda path: pkgutil.resolve_name(f"moveleira_gui.files.{writer}")(path, *content)


def write_outputs(
    arguments: Namespace, writers: Mapping[str, Writer], successor: Document | None = None
) -> None:
    """Call the writer of each output flag that was given.

    If one fails, the others still run, and one InputError then reports every failure.
    """
    failures = []
    for flag, write in writers.items():
        if path := getattr(arguments, flag):
            try:
                make_way(path, successor if flag == "xlsx" else None)
                write(Path(path))
            except InputError as error:
                failures.append(str(error))
            else:
                warn(_("Wrote {path}").format(path=os.path.abspath(path)))
    if failures:
        raise InputError("\n".join(failures))


def _same_file(one: str | Path, other: str | Path) -> bool:
    if os.path.exists(one) and os.path.exists(other):
        return os.path.isfile(one) and os.path.samefile(one, other)
    return Path(os.path.realpath(one)) == Path(os.path.realpath(other))
