"""Damaged sheets and bars, for the planners that cannot place pieces around their defects."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError, NoPlanError, Problem
from moveleira_gui.shop.plan.stored_patterns import place_of
from moveleira_gui.shop.project.demand import part_demand, uncuttable
from moveleira_gui.shop.project.nouns import Project

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_MOST_NAMED = 5


def with_sound_stock(project: Project) -> Project:
    """Return the project without its damaged sheets and bars."""
    sound = {code: stock for code, stock in project.stock.items() if not stock.defects}
    return project if len(sound) == len(project.stock) else replace(project, stock=sound)


def left_aside_words(project: Project) -> str:
    """Name the damaged stock that is held and was not planned, or return "" if there is none."""
    codes = [code for code, s in project.stock.items() if s.defects and s.quantity != 0]
    words = _(
        "The damaged stock {codes} was left aside. Only the default plan of the orders to cut now "
        "places pieces around defects."
    )
    named = [*codes[:_MOST_NAMED], *(["…"] if codes[_MOST_NAMED:] else [])]
    return words.format(codes=", ".join(named)) if codes else ""


def check_sound_stock(project: Project) -> None:
    """Refuse a pin that lies on damaged stock, and an ordered part that fits no other."""
    for pin in (pin for pin in project.pinned if not pin.waits and pin.stock in project.stock):
        if project.stock[pin.stock].defects:
            cause = _("It lies on damaged stock. Cut it with the orders to cut now, or unpin it.")
            place = place_of("pinned", pin)
            raise InputError.listing([Problem(cause, "pinned", pin.row, place=place)])
    demand = part_demand(project)
    if not uncuttable(project, demand) and (unfit := uncuttable(with_sound_stock(project), demand)):
        raise NoPlanError(str(InputError.listing(unfit)))


def leaves_damaged_stock(
    planner: Callable[Concatenate[Project, Arguments], Result],
) -> Callable[Concatenate[Project, Arguments], Result]:
    """Make a planner that takes no damaged stock say so, and claim no bound, if any is held."""

    @functools.wraps(planner)
    def plan(project: Project, /, *more: Arguments.args, **named: Arguments.kwargs) -> Result:
        if not (words := left_aside_words(project)):
            return planner(project, *more, **named)
        try:
            check_sound_stock(project)
            result: Any = planner(project, *more, **named)
        except NoPlanError as error:
            error.args, error.proven = (f"{error}\n{words}",), False
            raise
        return cast(Result, _unproven(result, words))

    return plan


def _unproven(result: Any, words: str) -> Any:
    """Return a cutting plan, a horizon, a month or a sequence with this note and no bound."""
    unproven: dict[str, Any]
    if hasattr(result, "materials"):
        unproven = {"materials": tuple(replace(each, bound=None) for each in result.materials)}
    else:
        unproven = {"bound": None} | ({"optimal": False} if hasattr(result, "optimal") else {})
    return replace(result, notes=(*result.notes, words), **unproven)
