"""The check that every lower bound passes before anyone sees it, and the gap that it leaves."""

import math
import warnings

from moveleira_gui.i18n import percent

# Floating-point error may leave so much between a bound and a cost that are equal.
_RELATIVE_ERROR, _LEAST_ERROR, _MOST_ERROR = 1e-7, 1e-6, 0.004


class FalseBoundWarning(RuntimeWarning):
    """A lower bound was above a valid plan's cost, which is a fault in Moveleira.

    It goes to the user's log, and it fails a test.
    """


def checked(bound: float | None, cost: float) -> float | None:
    """Return a lower bound that is fit to show beside a valid plan of this cost.

    A bound within rounding error of the cost becomes the cost, and a lower one is rounded down. One
    that the plan beats is false: it gives a warning, and None.
    """
    if bound is None:
        return None
    if abs(bound - cost) <= min(_LEAST_ERROR + _RELATIVE_ERROR * cost, _MOST_ERROR):
        return cost
    if bound < cost:
        return math.floor(round(bound * 1e6, 2)) / 1e6
    message = f"A false bound was dropped: {bound} is above a plan that costs {cost}"
    warnings.warn(message, FalseBoundWarning, stacklevel=2)
    return None


def gap(bound: float | None, cost: float) -> float | None:
    """Return how far a cost is above its lower bound, as a share of the bound.

    A gap of 0 proves the plan the cheapest. The gap is None without a positive bound.
    """
    if bound == cost:
        return 0.0
    return cost / bound - 1 if bound else None


def show_gap(share: float, decimals: int = 2) -> str:
    """Return a gap as a percentage, rounded up so that "at most" stays true."""
    scale = 100 * 10**decimals
    return percent(max(math.ceil(round(share * scale, 6)), share > 0) / scale, decimals)
