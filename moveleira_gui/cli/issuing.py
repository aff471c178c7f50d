"""A planning command's files for the saw, and the recording of its plan as a work order."""

from __future__ import annotations

import contextlib
import os
import signal
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from moveleira_gui.cli.outputs import Writer, write_outputs
from moveleira_gui.cli.printing import printout_writers
from moveleira_gui.cli.terminal import say, warn
from moveleira_gui.clock import present
from moveleira_gui.files.atomic import check_writable, write_bytes
from moveleira_gui.files.example import is_example
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import looks_like_project, naming, read_document
from moveleira_gui.files.staging import content_of
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.staleness import cuts_alike
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.work import issuing
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.paperwork import require_kerf, with_missing_stock

Works = Callable[[], Sequence[WorkOrder]]  # they take time to make, and most runs need none
_FOR_THE_SAW = ("pdf", "labels", "ptx", "csv")


def check_for_the_saw(arguments: Namespace, project: Project) -> None:
    """Refuse, before the solve, to issue or draw a plan that is not for the project's own saw."""
    path = arguments.input
    if arguments.issue:
        if not (looks_like_project(path) and os.path.isfile(path)) or is_example(path):
            message = _("--issue needs a project file of your own. “moveleira import” makes one.")
            raise InputError(message)
        check_writable(path)
        stored = read_document(path)
        with naming(path):
            require_kerf(stored)
            is_own_saw = cuts_alike(project, read_open(stored, present()))
        if not is_own_saw:
            message = _(
                "--issue is only for the saw that the project states, and the flags describe "
                "another. Change the saw in the project, or leave out --issue."
            )
            raise InputError(message)
    elif any(getattr(arguments, flag, None) for flag in (*_FOR_THE_SAW, "xlsx")):
        try:
            with naming(path):
                require_kerf(arguments.document)
        except InputError as error:
            raise InputError(f"{error}\n{_('For this run alone, add --kerf N.')}") from None


def for_paper(arguments: Namespace, drafts: Works) -> Works:
    """Return a function that gives the work orders as they will be printed, making them once.

    With --issue, the first one is marked as issued, unless it is empty.
    """

    @cache
    def works() -> list[WorkOrder]:
        made = with_missing_stock(drafts(), ledger_of(arguments.document))
        if arguments.issue and made and _has_content(made[0]):
            made[0] = replace(made[0], state="issued")
        return made

    return works


def deliver(arguments: Namespace, works: Works, own_writers: Mapping[str, Writer]) -> None:
    """Write the outputs and, with --issue, record the first work order.

    Every file is drawn before the work is issued, so that work never goes out without its paper.
    """
    for_the_machine = (lambda: works()[:1]) if arguments.issue else works
    writers = {**own_writers, **printout_writers(arguments, works, for_the_machine)}
    wanted = {flag: write for flag, write in writers.items() if getattr(arguments, flag)}
    for flag in wanted.keys() & _FOR_THE_SAW:
        wanted[flag] = partial(_unless_empty, arguments, works, wanted[flag])
    if not (arguments.issue and works() and works()[0].state == "issued"):
        if arguments.issue:
            warn(_("There is nothing to issue."))
        write_outputs(arguments, wanted)
        return
    work = works()[0]
    try:
        contents = {
            flag: content_of(write, Path(getattr(arguments, flag)).name)
            for flag, write in wanted.items()
        }
    except InputError as error:
        raise InputError(f"{error}\n{_('Nothing was issued.')}") from None
    with _uninterrupted():
        update(
            arguments.input, lambda now: issuing.issue(now, issuing.prepare(now, work, present()))
        )
        say(_("Work order {code} is issued.").format(code=work.code))
        ready = {flag: partial(write_bytes, content=each) for flag, each in contents.items()}
        try:
            write_outputs(arguments, ready)
        except InputError as error:
            raise InputError(f"{error}\n{_how_to_reprint(arguments, [work.code])}") from None


def _has_content(work: WorkOrder) -> bool:
    return bool(work.runs or work.drawn)


def _unless_empty(arguments: Namespace, works: Works, write: Writer, path: Path) -> None:
    """Write a file for the saw, but refuse if it would be empty and so replace a useful one."""
    if any(map(_has_content, works())):
        write(path)
        return
    lines = [_("“{path}” was not written: there is nothing left to plan.").format(path=path)]
    entries = ledger_of(arguments.document).entries
    if codes := [entry.code for entry in entries if entry.state == "issued"]:
        lines.append(_how_to_reprint(arguments, codes))
    raise InputError(" ".join(lines))


def _how_to_reprint(arguments: Namespace, codes: Sequence[str]) -> str:
    message = _("At the saw now: {codes}.").format(codes=", ".join(codes[-10:]))
    command = f"moveleira work {arguments.input} {codes[-1]} --pdf {_('OUT')}"
    return f"{message} {_('To print again: {command}').format(command=command)}"


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C and SIGTERM inside the block."""
    before = {kind: signal.signal(kind, signal.SIG_IGN) for kind in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
