"""The flags that tune the methods taken from the research papers."""

import argparse
import math
from argparse import Namespace
from typing import Any

from moveleira_gui.cli.parser import Parser
from moveleira_gui.cli.terminal import warn
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.options import (
    LEFTOVER_OBJECTIVES,
    MOST_ALPHA,
    MOST_ROUNDS,
    MOST_TOLERANCE,
    PAPER_SETTINGS,
    ROUNDINGS,
    Options,
)


def add_paper_settings(parser: Parser) -> None:
    """Add the flags that tune the research papers' methods, such as --betas and --alpha."""
    add = parser.add_argument
    add(
        "--betas",
        type=_beta,
        nargs="+",
        metavar="B",
        help=_(
            "afm-p: how often a pattern must be cut at least, as shares of a full stack; each "
            "is tried"
        ),
    )
    add(
        "--tolerance",
        type=lambda text: _number(text, MOST_TOLERANCE),
        metavar="TOL",
        help=_("afm-p: the share by which a round may cost more than the first plan"),
    )
    add("--rounds", type=_rounds, metavar="N", help=_("afm-p: the most rounds for each beta"))
    add("--rounding", choices=ROUNDINGS, help=_("reduction: the method that makes the first plan"))
    add(
        "--leftover-objective",
        type=str.upper,
        choices=LEFTOVER_OBJECTIVES,
        help=_("the objective of the methods leftover-1 and leftover-2"),
    )
    add(
        "--alpha",
        type=lambda text: _number(text, MOST_ALPHA),
        metavar="MM",
        help=_("FO4: how many millimetres of scrap count as much as one offcut"),
    )


def paper_settings(arguments: Namespace) -> dict[str, Any]:
    """Return the papers' settings that were given, and warn of any that the method ignores."""
    given = {name: getattr(arguments, name) for name in PAPER_SETTINGS}
    given = {name: value for name, value in given.items() if value is not None}
    if "betas" in given:
        given["betas"] = tuple(given["betas"])
    for name in sorted(given.keys() - Options(method=arguments.method, **given).paper_settings):
        message = _("{flag} was ignored: it needs --method {methods}.")
        methods = "/".join(PAPER_SETTINGS[name])
        if name == "alpha":
            methods += " --leftover-objective FO4"
        warn(message.format(flag="--" + name.replace("_", "-"), methods=methods))
    return given


def _number(text: str, most: float, least: float = 0) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not least <= value <= most:
        message = _("“{value}” is not a number from {least} to {most}")
        limits = {"least": number(least), "most": number(most)}
        raise argparse.ArgumentTypeError(message.format(value=text, **limits))
    return value


def _beta(text: str) -> float:
    return _number(text, 1, 0.01)


def _rounds(text: str) -> int:
    if not (value := _number(text, MOST_ROUNDS, 1)).is_integer():
        raise argparse.ArgumentTypeError(_("{value} is not a whole number").format(value=text))
    return int(value)
