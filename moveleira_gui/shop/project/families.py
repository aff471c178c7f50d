"""The families of patterns that a saw may be limited to."""

from typing import NamedTuple

from moveleira_gui.i18n import N_


class Family(NamedTuple):
    """A family of patterns, with all that the verifier, the engine and the window know of it.

    Every pattern of the family can be cut in `stages` stages, and the bounds rely on that. Groups
    side by side take two: one along the cuts between them, and one across. A T takes a third.
    """

    label: str
    description: str
    stages: int | None  # None allows any number
    groups: int = 0  # the most 1-groups in a pattern; 0 when the stages alone define the family
    tee: bool = False  # the last two groups stand across the first


FAMILIES = {
    "1-group": Family(
        N_("1 group"),
        N_("A grid: all strips are cross-cut together. The quickest, with the most waste."),
        stages=2,
        groups=1,
    ),
    "2-group": Family(N_("2 groups"), N_("Two grids side by side."), stages=2, groups=2),
    "3i-group": Family(
        N_("3 groups side by side"),
        N_("Three grids, parted by two parallel cuts."),
        stages=2,
        groups=3,
    ),
    "3t-group": Family(
        N_("3 groups in a T"),
        N_("Three grids, parted by two cuts in a T."),
        stages=3,
        groups=3,
        tee=True,
    ),
    "2-stage": Family(N_("2 stages"), N_("Strips, each cross-cut in its own way."), stages=2),
    "3-stage": Family(
        N_("3 stages"), N_("Strips and cross-cuts, then a third cut. The usual choice."), stages=3
    ),
    "guillotine": Family(
        N_("Any through cuts"),
        N_("As many turns as it takes. The slowest, with the least waste."),
        stages=None,
    ),
}
BAR = Family("", "", stages=1)
