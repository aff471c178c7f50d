"""Rough times for the usual kinds of saw, and times fitted to cycles that someone has clocked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from moveleira_gui.i18n import N_

_RIDGE = 0.03  # to double one time weighs as much as this relative error in one cycle
_SWEEPS = 1000


class Times(NamedTuple):
    """The four times that describe a saw's speed, named as the fields of `Saw`."""

    cycle_minutes: float
    cut_seconds: float
    turn_seconds: float
    setup_minutes: float

    def minutes(self, cuts: int, turns: int) -> float:
        return self.cycle_minutes + (cuts * self.cut_seconds + turns * self.turn_seconds) / 60


class Clocked(NamedTuple):
    """One cycle that someone has timed: its cuts and turns, and the minutes that it took."""

    cuts: int
    turns: int
    minutes: float


SEMI_AUTOMATIC = Times(2, 10, 30, 3)
SLIDING_TABLE = N_("Sliding table saw")
# Made-up orders of magnitude, not measurements.
TYPICAL = {
    SLIDING_TABLE: Times(2, 25, 20, 2),
    N_("Semi-automatic panel saw"): SEMI_AUTOMATIC,
    N_("Automatic panel saw"): Times(1, 7, 20, 1),
}


def fitted(cycles: Sequence[Clocked], known: Times) -> Times:
    """Return the times that best explain the clocked cycles, with the set-up's time unchanged.

    A cycle takes `cycle_minutes + (cuts * cut_seconds + turns * turn_seconds) / 60`. The fit is by
    least squares on the relative errors, with no time below zero.

    A few similar cycles cannot tell three times apart, so the fit leans to the known proportions.
    """
    usual = [own or typical for own, typical in zip(known[:3], SEMI_AUTOMATIC, strict=False)]
    shares = [
        [
            part / cycle.minutes
            for part in (usual[0], usual[1] * cycle.cuts / 60, usual[2] * cycle.turns / 60)
        ]
        for cycle in cycles
    ]
    # Cycles that no times explain well are noisy, and then the proportions count for more.
    noise = max(map(abs, _errors(shares, _factors(shares, _RIDGE))))
    factors = _factors(shares, max(_RIDGE, 2 * noise))
    cycle, cut, turn = (time * factor for time, factor in zip(usual, factors, strict=True))
    return Times(round(cycle, 2), round(cut, 1), round(turn, 1), known.setup_minutes)


def _errors(shares: list[list[float]], factors: list[float]) -> list[float]:
    return [1 - sum(map(float.__mul__, row, factors)) for row in shares]


def _factors(shares: list[list[float]], ridge: float) -> list[float]:
    """Return the factor by which to multiply each of the three usual times.

    Coordinate descent minimises the squared errors plus a ridge term, weighted by `ridge`, which
    pulls each factor toward the best common one.
    """
    scale = sum(map(sum, shares)) / sum(sum(row) ** 2 for row in shares)
    factors, pull = [scale] * 3, (ridge / scale) ** 2
    for _sweep in range(_SWEEPS):
        for k in range(3):
            errors = _errors(shares, factors)
            slope = sum(row[k] * error for row, error in zip(shares, errors, strict=True))
            slope += pull * (scale - factors[k])
            factors[k] = max(factors[k] + slope / (sum(row[k] ** 2 for row in shares) + pull), 0.0)
    return factors
