"""A planning command's files for the saw, and the recording of its plan as work orders."""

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
from moveleira_gui.cli.second_core import begun_apart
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
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.work.issuing_days import issued_in_turn
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.paperwork import require_kerf
from moveleira_gui.shop.work.work_supply import with_supply

Works = Callable[[], Sequence[WorkOrder]]  # they take time to make, and most runs need none
_MANY_RUNS = 50  # below that, a second process saves less than a second
_FOR_THE_SAW = ("pdf", "labels", "ptx", "csv")


def check_for_the_saw(arguments: Namespace, project: Project) -> None:
    """Refuse, before the solve, to store or draw a plan that is not for the project's own saw."""
    path = arguments.input
    for name in ("issue", "issue_until", "keep", "expect"):
        if getattr(arguments, name):
            _check_storable(path, project, "--" + name.replace("_", "-"))
            break
    if any(getattr(arguments, flag, None) for flag in (*_FOR_THE_SAW, "xlsx")):
        try:
            with naming(path):
                require_kerf(arguments.document)
        except InputError as error:
            raise InputError(f"{error}\n{_('For this run alone, add --kerf N.')}") from None


def _check_storable(path: str, project: Project, flag: str) -> None:
    """Refuse a flag that writes to the input, unless that is a project with the plan's saw."""
    if not (looks_like_project(path) and os.path.isfile(path)) or is_example(path):
        message = _("{flag} needs a project file of your own. “moveleira import” makes one.")
        raise InputError(message.format(flag=flag))
    check_writable(path)
    stored = read_document(path)
    with naming(path):
        if flag not in ("--keep", "--expect"):
            require_kerf(stored)
        is_own_saw = cuts_alike(project, read_open(stored, present()))
    if not is_own_saw:
        message = _(
            "{flag} is only for the saw that the project states, and the flags describe "
            "another. Change the saw in the project, or leave out {flag}."
        )
        raise InputError(message.format(flag=flag))


def for_paper(arguments: Namespace, drafts: Works, issued: int = 1) -> Works:
    """Return a function that gives the work orders as they will be printed, making them once.

    If the command issues work, the first so many are marked as `issued`, unless they are empty.
    """

    @cache
    def works() -> list[WorkOrder]:
        made = with_supply(drafts(), ledger_of(arguments.document))
        count = issued if _issues(arguments) else 0
        return [
            replace(work, state="issued") if place < count and _has_content(work) else work
            for place, work in enumerate(made)
        ]

    return works


def _is_large(works: Works) -> bool:
    try:
        return sum(len(work.runs) for work in works()) > _MANY_RUNS
    except InputError:  # a study gives no work, which each writer for the saw will report
        return False


def deliver(
    arguments: Namespace,
    works: Works,
    own_writers: Mapping[str, Writer],
    keep: Callable[[Document], Document] | None = None,
) -> None:
    """Write the outputs, and record the work that is marked as issued: all of it, or none.

    `keep` stores the plan in the project, in the same write. Every file is drawn before that, so
    that work never goes out without its paper.
    """
    issued = [work for work in works() if work.state == "issued"] if _issues(arguments) else []
    writers = {**own_writers, **printout_writers(arguments, works, lambda: issued or works())}
    wanted = {flag: write for flag, write in writers.items() if getattr(arguments, flag)}
    if _issues(arguments) and not issued:
        warn(_("There is nothing to issue."))
    for flag in (flag for flag in _FOR_THE_SAW if flag in wanted):
        if arguments.issue_until and not _would_fill(flag, issued):
            message = _("“{path}” was not written: these days have nothing to cut.")
            warn(message.format(path=getattr(arguments, flag)))
            del wanted[flag]
        else:
            wanted[flag] = partial(_unless_empty, arguments, works, wanted[flag])
    slow = [flag for flag in ("labels", "pdf", "xlsx") if flag in wanted]
    if slow[1:] and _is_large(works):
        wanted[slow[0]] = begun_apart(wanted.pop(slow[0]), Path(getattr(arguments, slow[0])).name)
    if not (issued or keep):
        write_outputs(arguments, wanted)
        return
    try:
        contents = {
            flag: content_of(write, Path(getattr(arguments, flag)).name)
            for flag, write in wanted.items()
        }
        ready = {flag: partial(write_bytes, content=each) for flag, each in contents.items()}
    except InputError as error:
        raise InputError(f"{error}\n{_undone(issued)}") from None
    with _uninterrupted():
        _store(arguments.input, issued, keep)
        try:
            write_outputs(arguments, ready)
        except InputError as error:
            codes = [work.code for work in issued]
            advice = _how_to_reprint(arguments, codes) if codes else ""
            raise InputError(f"{error}\n{advice}".strip()) from None


def _store(
    path: str, works: Sequence[WorkOrder], keep: Callable[[Document], Document] | None
) -> None:
    """Write the kept plan and the work orders to the project in one step, and say so."""

    def change(stored: Document) -> Document:
        changed = issued_in_turn(keep(stored) if keep else stored, works, present())
        return stored if changed == stored else changed

    try:
        update(path, change)
    except InputError as error:
        raise InputError(f"{error}\n{_undone(works)}", error.problems) from None
    for work in works:
        day = f" {work.description}." if work.days else ""
        say(_("Work order {code} is issued.").format(code=work.code) + day)
    if keep:
        say(_("The plan is kept in the project. Later plans start from it."))


def _issues(arguments: Namespace) -> bool:
    return bool(arguments.issue or arguments.issue_until)


def _undone(works: Sequence[WorkOrder]) -> str:
    return _("Nothing was issued.") if works else _("The plan was not kept.")


def _would_fill(flag: str, works: Sequence[WorkOrder]) -> bool:
    """Return whether this file would hold anything. Work that cuts nothing has only its cover."""
    return any(work.runs or flag == "pdf" for work in works)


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
