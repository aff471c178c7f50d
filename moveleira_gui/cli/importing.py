"""`moveleira import`, and the reading of a list or a workbook for the planning commands."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from moveleira_gui.cli.outputs import add_output, check_outputs, later, write_outputs
from moveleira_gui.cli.parser import Commands, Parser
from moveleira_gui.cli.terminal import say, warn
from moveleira_gui.files import notation
from moveleira_gui.files.defaults import SAW
from moveleira_gui.files.lists import summary
from moveleira_gui.files.lists.given import LARGEST, given_columns, given_sizes
from moveleira_gui.files.lists.reader import read_list
from moveleira_gui.files.lists.reading import Hints, Question, Reading
from moveleira_gui.files.lists.roles import ROLES
from moveleira_gui.files.lists.sources import open_source
from moveleira_gui.files.project_file import (
    looks_like_project,
    naming,
    read_document,
    write_document,
)
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.journal.open_work import read_open
from moveleira_gui.shop.project import Document
from moveleira_gui.shop.values import BadValue


def add_command(commands: Commands) -> None:
    description = _("turn a cut list or workbook into a project")
    parser = commands.add_parser("import", help=description, description=description)
    parser.set_defaults(run=run)
    parser.add_argument("input", metavar=_("LIST"), help=_("the list, workbook or project to read"))
    add_output(parser, "--json", _("write the project"))
    add_output(parser, "--xlsx", _("write the project as a workbook"))
    add_list_options(parser)


def add_list_options(parser: Parser) -> None:
    group = parser.add_argument_group(_("what a bare list does not say"))
    group.add_argument("--sheet", metavar=_("LxW"), help=_("the sheet's size, such as 2750x1830"))
    group.add_argument("--bar", metavar=_("L"), help=_("the bar's length"))
    group.add_argument("--kerf", metavar="N", help=_("the width of the saw's cut"))
    group.add_argument("--trim", metavar="N", help=_("the margin lost at each edge"))
    group.add_argument("--saw-height", metavar="N", help=_("the height of the tallest stack"))
    group.add_argument("--thickness", metavar="N", help=_("of the materials that name none"))
    group.add_argument(
        "--unit", choices=notation.UNITS, help=_("of the list's plain numbers, and of these flags")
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
        help=_("answer one of the reader's questions, as its message shows"),
    )
    group.add_argument(
        "--project",
        metavar=_("PROJECT"),
        help=_(
            "add the list to this project's catalogue, stock and orders; the file is not changed"
        ),
    )


def joined_columns(words: Sequence[str]) -> list[str]:
    """argparse would take the value of `--columns -,name` for a flag."""
    joined = list(words)
    for k in reversed(range(1, len(joined))):
        if joined[k - 1] == "--columns" and joined[k].startswith(("-,", "- ")):
            joined[k - 1 : k + 1] = [f"--columns={joined[k]}"]
    return joined


def run(arguments: Namespace) -> None:
    check_outputs(arguments)
    document = read_input(arguments, say)
    if looks_like_project(arguments.input):  # the reader has checked anything else
        with naming(arguments.input):
            read_open(document)
    writers = {
        "json": lambda path: write_document(document, path),
        "xlsx": later("workbooks.project:write_project_workbook", document),
    }
    write_outputs(arguments, writers)


def read_input(arguments: Namespace, show: Callable[[str], None] = warn) -> Document:
    """A project, a workbook or a list. What was understood of a list goes to `show`."""
    hints = _hints(arguments)
    if looks_like_project(arguments.input):
        document = read_document(arguments.input)
        for flag in ("sheet", "bar", "thickness", "columns", "project"):
            if getattr(arguments, flag):
                warn(_("--{flag} is for lists, and was ignored.").format(flag=flag))
        return (
            document | {"saw": (document.get("saw") or {}) | dict(hints.saw)}
            if hints.saw
            else document
        )
    project = read_document(arguments.project) if arguments.project else None
    reading = read_list(open_source(arguments.input), hints, project)
    if reading.document is None:
        unanswered = [_asked(q) for q in reading.questions.values() if q.answer is None]
        raise InputError("\n".join([*unanswered, *map(str, reading.problems)]), reading.problems)
    _summarise(reading, show)
    return reading.document


def _summarise(reading: Reading, show: Callable[[str], None]) -> None:
    for table in (table for table in reading.tables if table.lines):
        show("\n".join(summary.describe(table, reading)))
    show("; ".join(f"{caption}: {figure}" for caption, figure in summary.totals(reading)))
    show("\n".join([*(f"  {line}" for line in summary.left_out(reading)), *reading.notes, ""]))
    for question in reading.questions.values():
        if reading.hints.answers.get(question.key) != question.answer:
            warn(_asked(question))
    for key in reading.hints.answers.keys() - reading.questions.keys():
        warn(_("--answer {key}: no such question came up.").format(key=key))
    for warning in reading.warnings:
        warn(_("Warning: {text}").format(text=warning))


def _asked(question: Question) -> str:
    flag = "--unit " if question.key == "unit" else f"--answer {question.key}="
    quoted = {a: f'"{a}"' if " " in a else a for a in question.choices if a != question.answer}
    others = "; ".join(f"{flag}{text} ({question.choices[a]})" for a, text in quoted.items())
    if question.answer is None:
        return f"{question.text}\n  " + _("Add one of: {flags}").format(flags=others)
    message = _("Assumed: {answer}. Otherwise add: {flags}")
    return f"{question.text}\n  " + message.format(
        answer=question.choices[question.answer], flags=others
    )


def _hints(arguments: Namespace) -> Hints:
    def parsed(flag: str, parse: Callable[[str], Any]) -> Any:
        text = getattr(arguments, flag.replace("-", "_"))
        try:
            return None if text is None else parse(text)
        except BadValue as bad:
            raise InputError(f"--{flag}: {bad}") from None

    unit, sizes, unitless = arguments.unit, {}, []
    for name in LARGEST:
        flag = "saw-height" if name == "height" else name
        if given := parsed(flag, partial(given_sizes, name, unit=unit or "mm")):
            sizes[name] = given if name == "sheet" else given[0]
            sides = notation.split_size(getattr(arguments, flag.replace("-", "_")))
            unitless += [name] * (not unit and all(map(_is_plain, sides)))
    return Hints(
        sheet=sizes.get("sheet"),
        bar=sizes.get("bar"),
        thickness=sizes.get("thickness"),
        saw={name: sizes[name] for name in SAW if name in sizes},
        unit=unit,
        unitless=unitless,
        columns=parsed("columns", given_columns),
        answers=dict(answer.partition("=")[::2] for answer in arguments.answer),
    )


def _is_plain(side: str) -> bool:
    return side.replace(".", "").replace(",", "").isdecimal()
