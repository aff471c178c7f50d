"""`moveleira import`, and the reading of a list or a workbook for the planning commands."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Sequence

from moveleira_gui.cli.outputs import add_output, check_outputs, later, write_outputs
from moveleira_gui.cli.parser import Commands, Parser
from moveleira_gui.cli.terminal import say, warn
from moveleira_gui.clock import present
from moveleira_gui.files.lists.roles import ROLES
from moveleira_gui.files.project_file import (
    looks_like_project,
    naming,
    read_document,
    write_document,
)
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import UNITS
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work.open_work import read_open

_FLAGS = ("sheet", "bar", "kerf", "trim", "saw_height", "thickness", "grain", "columns", "project")


def add_command(commands: Commands) -> None:
    description = _("turn a cut list or workbook into a project")
    parser = commands.add_parser("import", help=description, description=description)
    parser.set_defaults(run=run)
    parser.add_argument("input", metavar=_("LIST"), help=_("the list, workbook or project to read"))
    add_output(parser, "--json", _("write the project"))
    add_output(parser, "--xlsx", _("write the project as a workbook"))
    parser.add_argument(
        "--update",
        metavar=_("PROJECT"),
        help=_("bring this project up to date with the list, in place; what was typed stays"),
    )
    add_output(parser, "--changes", _("with --update: write what is new, changed and closed"))
    parser.add_argument(
        "--dry-run", action="store_true", help=_("with --update: show the changes, and make none")
    )
    add_list_options(parser)


def add_list_options(parser: Parser) -> None:
    """Add the flags that supply what a cut list leaves out, such as the sheet's size."""
    group = parser.add_argument_group(_("details that a cut list may leave out"))
    group.add_argument("--sheet", metavar=_("LxW"), help=_("the sheet's size, such as 2750x1830"))
    group.add_argument("--bar", metavar=_("L"), help=_("the bar's length"))
    group.add_argument("--kerf", metavar="N", help=_("the width of the saw's cut"))
    group.add_argument("--trim", metavar="N", help=_("the margin lost at each edge"))
    group.add_argument(
        "--saw-height", metavar="N", help=_("the height of the tallest stack that the saw can cut")
    )
    group.add_argument(
        "--thickness",
        metavar="N",
        help=_("the thickness of the materials for which the list gives none"),
    )
    group.add_argument(
        "--grain",
        choices=("yes", "no"),
        help=_("whether the list's boards have grain, whatever their names show"),
    )
    group.add_argument(
        "--unit",
        choices=UNITS,
        help=_("the unit of the sizes that have none, in the list and in these flags"),
    )
    group.add_argument(
        "--columns",
        metavar=_("NAMES"),
        help=_("the columns in order, with - to skip one: {names}").format(names=", ".join(ROLES)),
    )
    group.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar=_("QUESTION=ANSWER"),
        help=_("answer a question that came up about the list; the question shows what to type"),
    )
    group.add_argument(
        "--yes",
        action="store_true",
        help=_("accept the likely answer to every question about the list"),
    )
    group.add_argument(
        "--project",
        metavar=_("PROJECT"),
        help=_(
            "add the list to this project's catalogue, stock and orders; the file is not changed"
        ),
    )


def joined_columns(words: Sequence[str]) -> list[str]:
    """Rewrite `--columns -,name` as `--columns=-,name`, or argparse takes the value for a flag."""
    joined = list(words)
    for k in reversed(range(1, len(joined))):
        if joined[k - 1] == "--columns" and joined[k].startswith(("-,", "- ")):
            joined[k - 1 : k + 1] = [f"--columns={joined[k]}"]
    return joined


def run(arguments: Namespace) -> None:
    """Read a list, workbook or project, check it, and write it as a project or a workbook."""
    if arguments.update:
        from moveleira_gui.cli.list_input import update_project  # slow to import

        update_project(arguments)
        return
    if arguments.changes or arguments.dry_run:
        raise InputError(_("--changes and --dry-run need --update PROJECT."))
    document = read_input(arguments, say)
    check_outputs(arguments, document)
    if looks_like_project(arguments.input):  # the reader has checked anything else
        with naming(arguments.input):
            read_open(document, present())
    writers = {
        "json": lambda path: write_document(document, path),
        "xlsx": later("workbooks.project:write_project_workbook", document),
    }
    write_outputs(arguments, writers, document)


def read_input(arguments: Namespace, show: Callable[[str], None] = warn) -> Document:
    """Read the command's input, be it a project, a workbook or a list, as a project document.

    `show` is given a summary of how a list was understood.
    """
    if looks_like_project(arguments.input) and all(getattr(arguments, f) is None for f in _FLAGS):
        return read_document(arguments.input)
    from moveleira_gui.cli.list_input import read_with_flags  # slow to import

    return read_with_flags(arguments, show)
