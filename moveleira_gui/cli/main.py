"""The `moveleira` program: it opens the window or runs a command, and reports any failure."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from moveleira_gui.cli.display import has_display, missing_packages
from moveleira_gui.cli.parser import Parser
from moveleira_gui.cli.terminal import alert, tolerate_any_text, warn
from moveleira_gui.clock import stopped_at
from moveleira_gui.i18n import _, number, set_language, system_language
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.workers.logs import start_logging, unexpected

FAULT, BAD_INPUT, NO_PLAN, NONE_FOUND, INTERRUPTED = 1, 2, 3, 4, 130
_MOST_LINES = 200


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program and return its exit status. Any failure is shown as a message."""
    start_logging()
    tolerate_any_text()
    set_language(system_language())
    # Unwinding, unlike dying, ends glpsol and removes a half-written file.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except NoPlanError as error:
        alert(_shortened(str(error)))
        if error.proven:
            return NO_PLAN
        warn(_("To search for longer, run the command again with a larger --time."))
        return NONE_FOUND
    except InputError as error:
        alert(_shortened(str(error)))
        return BAD_INPUT
    except KeyboardInterrupt:
        warn(_("Interrupted."))
        return INTERRUPTED
    except Exception as error:
        alert(unexpected(error))
        return FAULT
    finally:
        signal.signal(signal.SIGTERM, before)


def _run(words: Sequence[str]) -> int:
    first, words = Parser(prog="moveleira", add_help=False).parse_known_args(words)
    if first.lang:
        set_language(first.lang)
    with stopped_at(first.now):
        if len(words) <= 1 and all(map(os.path.isfile, words)):
            return _open_window(Path(words[0]) if words else None, first.lang)
        from moveleira_gui.cli.commands import run_command  # the window starts sooner without them

        run_command(words)
    return 0


def _open_window(path: Path | None, language: str | None) -> int:
    if not has_display():
        raise InputError(
            _(
                "There is no display to open the window on. “moveleira --help” lists the commands "
                "that work without one."
            )
        )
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
