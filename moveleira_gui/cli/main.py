"""The `moveleira` program: it picks the command, and turns a failure into words and a status."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from moveleira_gui.cli import cut, horizon, importing
from moveleira_gui.cli.display import has_display, missing_packages
from moveleira_gui.cli.parser import Parser
from moveleira_gui.cli.terminal import say, tolerate_any_text, warn
from moveleira_gui.i18n import _, number, set_language, system_language
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.workers.logs import start_logging, unexpected

COMMANDS = (cut, horizon, importing)
FAULT, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130
_MOST_LINES = 200


def main(argv: Sequence[str] | None = None) -> int:
    start_logging()
    tolerate_any_text()
    set_language(system_language())
    # Unwinding, unlike dying, ends glpsol and removes a half-written file.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except (InputError, NoPlanError) as error:
        warn(_shortened(str(error)))
        return NO_PLAN if isinstance(error, NoPlanError) else BAD_INPUT
    except KeyboardInterrupt:
        warn(_("Interrupted."))
        return INTERRUPTED
    except Exception as error:
        warn(unexpected(error))
        return FAULT
    finally:
        signal.signal(signal.SIGTERM, before)


def _run(words: Sequence[str]) -> int:
    words = importing.joined_columns(words)
    first, words = Parser(prog="moveleira", add_help=False).parse_known_args(words)
    if first.lang:
        set_language(first.lang)
    parser = Parser(
        prog="moveleira",
        usage=_("moveleira [PROJECT]\n       moveleira COMMAND INPUT [options]"),
        description=_("Plans a furniture factory's cutting. With no command, it opens the window."),
    )
    parser.add_argument("--version", action="store_true", help=_("show the version and exit"))
    commands = parser.add_subparsers(title=_("commands"), prog="moveleira", metavar=_("COMMAND"))
    for command in COMMANDS:
        command.add_command(commands)
    if not words:
        return _open_window(None, first.lang)
    if len(words) == 1 and words[0] not in commands.choices and not words[0].startswith("-"):
        if not os.path.exists(words[0]):
            message = _("“{name}” is neither a file nor a command ({commands}).")
            raise InputError(message.format(name=words[0], commands=", ".join(commands.choices)))
        return _open_window(Path(words[0]), first.lang)
    parser.set_defaults(run=None)
    arguments, unknown = parser.parse_known_args(words)
    if unknown:
        meant = commands.choices.get(words[0], parser)
        meant.error(_("unrecognized arguments: %s") % " ".join(unknown))
    if arguments.version:
        return _show_version()
    if not arguments.run:
        parser.error(_("A command is missing."))
    arguments.run(arguments)
    return 0


def _show_version() -> int:
    from importlib.metadata import version

    say(f"Moveleira {version('moveleira')}")
    return 0


def _open_window(path: Path | None, language: str | None) -> int:
    if not has_display():
        raise InputError(_("There is no display. “moveleira --help” lists what needs none."))
    if packages := missing_packages():
        message = _("The window needs system libraries. On Debian or Ubuntu, run:\n{command}")
        raise InputError(message.format(command=" ".join(["sudo apt-get install", *packages])))
    from moveleira_gui.ui.app import run

    return run(path, language)


def _shortened(text: str) -> str:
    lines = text.splitlines()
    if len(lines) > _MOST_LINES + 1:
        more = number(len(lines) - _MOST_LINES)
        lines[_MOST_LINES:] = [_("… and {count} more.").format(count=more)]
    return "\n".join(lines)
