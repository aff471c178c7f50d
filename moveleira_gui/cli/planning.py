"""What the planning commands share: their options, their input and the solve."""

from __future__ import annotations

import contextlib
import dataclasses
import gc
import signal
import threading
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from moveleira_gui.cli.importing import add_list_options, read_input
from moveleira_gui.cli.issuing import check_for_the_saw
from moveleira_gui.cli.outputs import add_output, check_outputs
from moveleira_gui.cli.parser import Commands, Parser, seconds, seed
from moveleira_gui.cli.printing import add_printing_options, label_options
from moveleira_gui.cli.scope import add_scope_options, in_scope
from moveleira_gui.cli.terminal import progress_bar, warn
from moveleira_gui.clock import present
from moveleira_gui.files.project_file import naming
from moveleira_gui.i18n import _
from moveleira_gui.models.availability import require_solver
from moveleira_gui.patterns.cache import is_warm
from moveleira_gui.shop.options import (
    METHODS,
    SECONDS,
    SOLVERS,
    OnProgress,
    Options,
    Progress,
    Stop,
)
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.validation import unknown_fields
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.migration import migrated, saved_plan_fault
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.workers.logs import log

_SECONDS_A_PATTERN = {"xlsx": 0.03, "pdf": 0.02}
_SPARE_SECONDS = 2.5  # for starting and drawing, of the 4 s that a run may take beyond --time
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # a large plan makes millions, and little of it is garbage

Result = TypeVar("Result")


def add_planning_command(
    commands: Commands, name: str, description: str, run: Callable[[Namespace], None]
) -> Parser:
    """Add a command with the flags that all planners share, and return its parser."""
    parser = commands.add_parser(name, help=description, description=description)
    parser.set_defaults(run=run, command=name, began=time.monotonic())
    parser.set_defaults(keep=False, expect=False, issue_until=None)  # flags of `plan` alone
    parser.add_argument("input", metavar=_("INPUT"), help=_("the file to plan"))
    add_output(parser, "--json", _("write the result as JSON"))
    add_output(parser, "--xlsx", _("write the workbook"))
    add_printing_options(parser)
    parser.add_argument(
        "--time",
        type=seconds,
        default=SECONDS[name],
        metavar=_("SECONDS"),
        help=_("the time limit for the whole search (default: {value})").format(
            value=f"{SECONDS[name]:g}"
        ),
    )
    parser.add_argument(
        "--patterns",
        choices=FAMILIES,
        help=_("use this family of cutting patterns instead of the project's"),
    )
    parser.add_argument(
        "--method",
        choices=METHODS[name],
        default="auto",
        help=_("the planning method: auto is the best, and the others come from research papers"),
    )
    parser.add_argument(
        "--solver", choices=SOLVERS, default="highs", help=_("the solver for the Pyomo models")
    )
    parser.add_argument(
        "--seed", type=seed, default=0, metavar="N", help=_("the seed of the random search")
    )
    parser.add_argument(
        "--issue",
        action="store_true",
        help=_("also record the plan, or its first period, in the project as a work order"),
    )
    if name not in ("horizon", "plan"):
        add_scope_options(parser)
    add_list_options(parser)
    return parser


def prepare(arguments: Namespace) -> Project:
    """Read the input and return the project to plan, with its open orders only.

    Mistakes that can be found without solving are refused here, so that the user need not wait. The
    document that was read is kept in `arguments.document`.
    """
    require_solver(arguments.solver)
    label_options(arguments)
    check_outputs(arguments)
    document = arguments.document = migrated(read_input(arguments))
    if fault := saved_plan_fault(document):
        warn(fault)
    if unknown := unknown_fields(document):
        message = _("Unknown fields were ignored; check their spelling: {fields}")
        warn(message.format(fields=", ".join(name[:60] for name in unknown[:20])))
    with naming(arguments.input):
        project = in_scope(arguments, document, read_open(document, present()))
    saw = dataclasses.replace(project.saw, patterns=arguments.patterns or project.saw.patterns)
    project = dataclasses.replace(project, saw=saw)
    check_for_the_saw(arguments, project)
    if any(entry.state == "issued" for entry in ledger_of(document).entries):
        warn(
            _(
                "Work orders are at the saw. This plan leaves out their pieces and the stock "
                "reserved for them."
            )
        )
    return project


@contextlib.contextmanager
def loading_engine(arguments: Namespace, project: Project | None = None) -> Iterator[None]:
    """Compile or load the command's kernels. The caller imports its planner inside the block."""
    if compiles := not is_warm(arguments.command):
        warn(_("Compiling the engine. This happens once, and may take a few minutes."))
    # The compiler would swallow a KeyboardInterrupt.
    with _on_interrupt(signal.SIG_DFL), contextlib.nullcontext() if compiles else _no_collecting():
        from moveleira_gui.planning.first_calls import EVERYTHING, Kernels
        from moveleira_gui.planning.warm_up import warm_up

        warm_up(arguments.command, Kernels.of(project) if project else EVERYTHING)
        yield
    if compiles:
        arguments.began = time.monotonic()


def solve(
    arguments: Namespace,
    planner: Callable[[Project, Options, Stop, OnProgress], Result],
    project: Project,
    **more_options: Any,
) -> Result:
    """Run the planner under a progress bar, and return its result.

    A first Ctrl-C stops the search and keeps the best plan so far. A second one quits.
    """
    options = Options(
        seconds=arguments.time,
        method=arguments.method,
        solver=arguments.solver,
        seed=arguments.seed,
        drawing_seconds=sum(
            s for flag, s in _SECONDS_A_PATTERN.items() if getattr(arguments, flag)
        ),
        spare_seconds=_SPARE_SECONDS - (time.monotonic() - arguments.began),
        **more_options,
    )
    stop, best = threading.Event(), None

    def interrupt(*_signal: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    with progress_bar() as show, _on_interrupt(interrupt), naming(arguments.input):

        def report(progress: Progress) -> None:
            nonlocal best
            best = best if progress.result is None else progress.result
            show(progress.fraction, progress.message)

        try:
            best = planner(project, options, stop.is_set, report)
        except Exception:
            if not stop.is_set():
                raise
            log.info("The planner failed after Ctrl-C, which also ends glpsol", exc_info=True)
    if best is None:
        raise KeyboardInterrupt
    if stop.is_set():
        warn(_("Stopped. This is the best plan found so far."))
    return best


@contextlib.contextmanager
def _no_collecting() -> Iterator[None]:
    """Pause garbage collection while libraries load, and exempt their objects from it afterwards.

    They live until the exit, and scanning them would cost half a second at each collection.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        if was_enabled:
            gc.enable()


@contextlib.contextmanager
def _on_interrupt(handler: Any) -> Iterator[None]:
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
