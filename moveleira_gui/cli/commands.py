"""The commands. Each module has `add_command`, which adds its parser and names its `run`."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module

from moveleira_gui.cli import importing
from moveleira_gui.cli.parser import Parser
from moveleira_gui.cli.terminal import say
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError

_MODULES = {"plan": "month", "cut": "cut", "horizon": "horizon", "schedule": "schedule"}
_MODULES |= {"work": "work", "stock": "stock", "import": "importing"}


def run_command(words: Sequence[str]) -> None:
    """Parse the command line's words and run the command that they name."""
    parser = Parser(
        prog="moveleira",
        usage=_("moveleira [PROJECT]\n       moveleira COMMAND INPUT [options]"),
        description=_("Plans a furniture factory's cutting. With no command, it opens the window."),
    )
    parser.set_defaults(run=None)
    parser.add_argument("--version", action="store_true", help=_("show the version and exit"))
    commands = parser.add_subparsers(title=_("commands"), prog="moveleira", metavar=_("COMMAND"))
    named = [name for name in words[:1] if name in _MODULES]
    for name in named or _MODULES:  # a command does not wait for the others to be imported
        import_module(f"{__package__}.{_MODULES[name]}").add_command(commands)
    if len(words) == 1 and words[0] not in commands.choices and not words[0].startswith("-"):
        message = _("“{name}” is neither a file nor a command ({commands}).")
        raise InputError(message.format(name=words[0], commands=", ".join(commands.choices)))
    arguments, unknown = parser.parse_known_args(importing.joined_columns(words))
    if unknown:
        meant = commands.choices.get(words[0], parser)
        meant.error(_("unrecognized arguments: %s") % " ".join(unknown))
    if arguments.version:
        from importlib.metadata import version

        say(f"Moveleira {version('moveleira')}")
    elif arguments.run:
        arguments.run(arguments)
    else:
        parser.error(_("A command is missing. Name one, as in “moveleira cut INPUT”."))
