"""Reading a list, or a project, with what the command line says about it."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from moveleira_gui.cli.outputs import Writer, check_outputs, later, write_outputs
from moveleira_gui.cli.terminal import say, warn
from moveleira_gui.files import notation
from moveleira_gui.files.defaults import SAW
from moveleira_gui.files.example import is_example
from moveleira_gui.files.lists import summary
from moveleira_gui.files.lists.given import LARGEST, given_columns, given_sizes
from moveleira_gui.files.lists.merging import changes
from moveleira_gui.files.lists.reader import read_list
from moveleira_gui.files.lists.reading import Hints, Question, Reading
from moveleira_gui.files.lists.sources import open_source
from moveleira_gui.files.lists.whole_project import needless_flag
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import looks_like_project, read_document, write_document
from moveleira_gui.files.result_json import write_json
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.work.merging import up_to_date

_MOST_SHOWN = 20  # changes of each sort
_WIDEST = 160  # letters of one change


def read_with_flags(arguments: Namespace, show: Callable[[str], None]) -> Document:
    """Read the input as a project document, with the sizes and answers that the flags give.

    `show` is given a summary of how a list was understood. A list with mistakes or unanswered
    questions raises an InputError.
    """
    hints = _hints(arguments)
    if looks_like_project(arguments.input):
        document = read_document(arguments.input)
        for flag in ("sheet", "bar", "thickness", "grain", "columns", "project"):
            if getattr(arguments, flag):
                raise InputError(f"{arguments.input}: {needless_flag(flag)}")
        return document | {"saw": hints.over_saw(document.get("saw"))} if hints.saw else document
    project = read_document(arguments.project) if arguments.project else None
    reading = read_list(open_source(arguments.input), hints, project)
    if reading.document is None:
        raise InputError(_refusal(reading), reading.problems)
    _summarise(reading, show)
    return reading.document


def update_project(arguments: Namespace) -> None:
    """Bring a project up to date with a list, in place, and say what is new, changed and closed."""
    # Reading it as a project names the cause, if the file is missing or empty.
    if arguments.project or (
        looks_like_project(arguments.input) and read_document(arguments.input)
    ):
        raise InputError(_("--update takes one list and the project: import LIST --update PROJECT"))
    if is_example(arguments.update):
        raise InputError(_("The example cannot be changed. Save a copy of it first."))
    check_outputs(arguments)
    hints, source = replace(_hints(arguments), mode="update"), open_source(arguments.input)
    readings = []

    def updated(project: Document) -> Document:
        readings.append(reading := read_list(source, hints, project))
        is_new = reading.document not in (None, project) and not arguments.dry_run
        return up_to_date(reading.document or project) if is_new else project

    update(arguments.update, updated)
    [reading] = readings
    if reading.document is None or reading.changes is None:
        raise InputError(_refusal(reading), reading.problems)
    _summarise(reading, say)
    _show_changes(reading.changes, arguments)
    for code, names in reading.at_the_saw.items():
        warn(_("Warning: {text}").format(text=summary.at_the_saw(code, names)))
        command = f'moveleira work "{arguments.update}" {code} --cancel'
        warn(
            "  "
            + _("To stop it, and then plan the other lines again: {command}").format(
                command=command
            )
        )
    document = up_to_date(reading.document)
    writers: dict[str, Writer] = {
        "changes": partial(write_json, content=changes.as_json(reading.changes)),
        "json": partial(write_document, document),
        "xlsx": later("workbooks.project:write_project_workbook", document),
    }
    write_outputs(arguments, writers, document)


def _show_changes(found: changes.Changes, arguments: Namespace) -> None:
    for change, _table, name, details in changes.report(found, _MOST_SHOWN).texts():
        say(f"  {change}: {name}  {details}"[:_WIDEST])
    if more := sum(max(len(rows) - _MOST_SHOWN, 0) for rows in found.values()):
        say("  " + _("… and {count} more.").format(count=number(more)))
    say("; ".join(f"{caption}: {count}" for caption, count in changes.counts(found)))
    if arguments.dry_run:
        say(_("This was a dry run: {path} was not changed.").format(path=arguments.update))


def _refusal(reading: Reading) -> str:
    """Return the open questions and the mistakes of a list, and what the user can do next."""
    lines = [*map(_asked, reading.open_questions), *map(str, reading.problems)]
    if any(question.answer for question in reading.open_questions):
        lines.append(
            _("Nothing was written. Answer each question, or add --yes to take the likely answers.")
        )
    return "\n".join(lines)


def _summarise(reading: Reading, show: Callable[[str], None]) -> None:
    for table in (table for table in reading.tables if table.lines):
        show("\n".join(summary.describe(table, reading)))
    show("; ".join(f"{caption}: {figure}" for caption, figure in summary.totals(reading)))
    show(
        "\n".join(
            [*(f"  {line}" for line in summary.left_out(reading)), *summary.notes(reading), ""]
        )
    )
    for question in reading.questions.values():
        if question.answer not in (
            reading.hints.answers.get(question.key),
            reading.recalled.get(question.key),
        ):
            warn(_asked(question))
    for key in reading.hints.answers.keys() - reading.questions.keys():
        warn(_("--answer {key} was ignored: no such question came up.").format(key=key))
    for warning in reading.warnings:
        warn(_("Warning: {text}").format(text=warning))


def _asked(question: Question) -> str:
    """Return the question with the flags that answer it."""
    flag = "--unit " if question.key == "unit" else f"--answer {question.key}="
    flags = {
        answer: f'{flag}"{answer}" ({label})' if " " in answer else f"{flag}{answer} ({label})"
        for answer, label in question.choices.items()
    }
    lines = [question.text]
    if question.answer is None:
        lines.append(_("Add one of: {flags}").format(flags="; ".join(flags.values())))
        return "\n  ".join(lines)
    likely = flags.pop(question.answer)
    if question.is_open:
        lines.append(_("Likely: {answer}").format(answer=likely))
    else:
        lines.append(_("Taken: {answer}").format(answer=question.choices[question.answer]))
    if flags:
        lines.append(_("Otherwise: {flags}").format(flags="; ".join(flags.values())))
    return "\n  ".join(lines)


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
            if not unit and all(map(_is_plain, sides)):
                unitless.append(name)
    return Hints(
        sheet=sizes.get("sheet"),
        bar=sizes.get("bar"),
        thickness=sizes.get("thickness"),
        saw={name: sizes[name] for name in SAW if name in sizes},
        grain=None if arguments.grain is None else arguments.grain == "yes",
        takes_likely=arguments.yes,
        unit=unit,
        unitless=unitless,
        columns=parsed("columns", given_columns),
        answers=dict(answer.partition("=")[::2] for answer in arguments.answer),
    )


def _is_plain(side: str) -> bool:
    return side.replace(".", "").replace(",", "").isdecimal()
