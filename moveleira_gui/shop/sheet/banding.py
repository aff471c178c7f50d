"""Edge bands: which edges of a part take one, and how many metres a plan needs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.project.nouns import Part, Project
from moveleira_gui.shop.sheet.pattern import Pattern, pieces_cut

EDGES = ("C1", "C2", "L1", "L2")  # in the order of `Part.bands`
_METRE = 1000 * MM


def band_metres(project: Project, patterns: Iterable[Pattern]) -> dict[str, float]:
    """Return the metres of each edge band that all the patterns' pieces take."""
    total: Counter[str] = Counter()
    for part, count in pieces_cut(patterns).items():
        total.update(
            {band: count * each for band, each in _lengths(project, project.parts[part]).items()}
        )
    return {band: total[band] / _METRE for band in project.bands if total[band]}


def band_cost(project: Project, part: Part) -> float:
    """Return the cost of the edge bands on one piece of a part."""
    lengths = _lengths(project, part).items()
    return sum(project.bands[band].cost * length / _METRE for band, length in lengths)


def _lengths(project: Project, part: Part) -> Counter[str]:
    """Return the micrometres of each band on one piece: its finished edges, with the overhang."""
    added = [project.bands[band].thickness if band else 0 for band in part.bands]
    length = part.squared[0] + added[2] + added[3]
    width = part.squared[1] + added[0] + added[1] if part.width else 0
    lengths: Counter[str] = Counter()
    for band, edge in zip(part.bands, (length, length, width, width), strict=True):
        if band:
            lengths[band] += edge + project.saw.band_overhang
    return lengths


def banded_edges(part: Part) -> str:
    """Return a part's banded edges as text, as in "C1 C2: White 22; L1: Oak 22"."""
    edges: dict[str, list[str]] = {}
    for edge, band in zip(EDGES, part.bands, strict=True):
        if band:
            edges.setdefault(band, []).append(edge)
    return "; ".join(f"{' '.join(names)}: {band}" for band, names in edges.items())
