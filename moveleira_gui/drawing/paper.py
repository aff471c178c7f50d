"""Paper sizes, in points."""

from moveleira_gui.i18n import N_

POINTS_PER_MM = 72 / 25.4
PAPERS = {"a4": (595.276, 841.89), "letter": (612.0, 792.0)}
PAPER_NAMES = {"a4": N_("A4"), "letter": N_("Letter")}
