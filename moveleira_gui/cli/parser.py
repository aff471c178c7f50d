"""argparse in the user's language, with no abbreviated flags."""

from __future__ import annotations

import argparse
import datetime
import math
from typing import TYPE_CHECKING, Any, NoReturn

from moveleira_gui.i18n import LANGUAGES, N_, _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.values import MOMENT, BadValue

if TYPE_CHECKING:
    Commands = argparse._SubParsersAction["Parser"]
else:
    Commands = Any

MAX_SECONDS = 86_400
MAX_SEED = 2**31 - 1

# argparse's own words. It would look for them in the system's catalogues, which have none.
N_("usage: ")
N_("positional arguments")
N_("options")
N_("show this help message and exit")
N_("argument %(argument_name)s: %(message)s")
N_("invalid choice: %(value)r (choose from %(choices)s)")
N_("invalid %(type)s value: %(value)r")
N_("expected one argument")
N_("the following arguments are required: %s")


class Parser(argparse.ArgumentParser):
    """An argument parser that speaks the user's language and raises InputError on a mistake.

    It accepts no abbreviated flags, since one that worked today would have to keep its meaning for
    ever.
    """

    def __init__(self, **settings: Any) -> None:
        vars(argparse)["_"] = _
        super().__init__(allow_abbrev=False, **settings)
        self.add_argument("--lang", choices=LANGUAGES, help=_("the language of all texts"))
        self.add_argument(
            "--now",
            type=moment,
            metavar=_("DATE"),
            help=_("plan or book as if it were this date and time, such as 2027-03-01T07:30"),
        )

    def error(self, message: str) -> NoReturn:
        hint = _("“{command} --help” lists the options.").format(command=self.prog)
        raise InputError(f"{message}\n{hint}")


def moment(text: str) -> datetime.datetime:
    """Read an ISO date and time. A bare date stands for the start of that day."""
    try:
        return datetime.datetime.fromisoformat(MOMENT.read(text).isoformat())
    except BadValue as bad:
        raise argparse.ArgumentTypeError(str(bad)) from None


def seconds(text: str) -> float:
    """Read a time limit in seconds, with a decimal point or a decimal comma."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 < value <= MAX_SECONDS:
        message = _("“{value}” is not a number of seconds above 0 and up to {most}")
        raise argparse.ArgumentTypeError(message.format(value=text, most=MAX_SECONDS))
    return value


def seed(text: str) -> int:
    """Read any whole number as a seed, wrapped into the range that the solvers accept."""
    try:
        return int(text) % (MAX_SEED + 1)
    except ValueError:
        message = _("{value} is not a whole number")
        raise argparse.ArgumentTypeError(message.format(value=text)) from None
