"""A list's materials: their codes, and names that are nearly the same."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from moveleira_gui.files.lists.material_names import split_name
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.files.lists.vocabulary import BOARDS
from moveleira_gui.files.notation import tidy
from moveleira_gui.i18n import _, number

_NEAR = 0.5  # millimetres: 18 and 18.2 are one board, measured twice
_MOST_COMPARED = 300  # names; beyond so many, only equal ones are matched


def size_text(value: float) -> str:
    """Return a size as text for a code, which must not change with the language."""
    return str(tidy(round(value, 3)))


def shown_size(size: Iterable[float]) -> str:
    return " × ".join(number(side, 3, grouped=False) for side in size) + " mm"


class KnownMaterial(NamedTuple):
    """A material that a list's names may match: the open project's, or one that the list added."""

    row: dict[str, Any]  # of the project's materials
    base: str
    spelling: str  # as the list wrote it; empty for a material of the open project

    @property
    def is_bar(self) -> bool:
        return self.row.get("kind") == "bar"

    @property
    def thickness(self) -> float | None:
        own = self.row.get("thickness")
        return own if isinstance(own, int | float) else split_name(self.row["id"]).thickness


def find_match(
    name: str,
    thickness: float | None,
    is_bar: bool,
    known: dict[str, list[KnownMaterial]],
    reading: Reading,
) -> KnownMaterial | None:
    """Return the material known by this name or, if the user agrees, a similar one, or None.

    `known` is keyed by the base of each name, which is its words without sizes.
    """
    base = split_name(name).base
    candidates = known.get(base, [])
    if len(known) <= _MOST_COMPARED:
        candidates = [k for group in known.values() for k in group]
    alike = [k for k in candidates if k.is_bar == is_bar]
    same = [k for k in alike if k.base == base and thickness in (None, k.thickness)]
    exact = [k for k in alike if k.row["id"] == name and (k in same or k.thickness is None)]
    if exact:
        return exact[0]
    if len(same) == 1 and _letters(same[0].spelling or same[0].row["id"]) == _letters(name):
        return same[0]
    if len(same) == 1:  # only capitals, accents or punctuation differ
        return _ask(name, thickness, same[0], "merge", reading)
    near = (k for k in alike if _is_near(k, base, thickness))
    other = next(near, None)
    return _ask(name, thickness, other, "apart", reading) if other else None


def _letters(name: str) -> str:
    """Return a name without its digits, spaces and "mm", which only write its thickness."""
    return re.sub(r"[\d.,\s()]|(?<![a-z])mm\b", "", name)


def _is_near(other: KnownMaterial, base: str, thickness: float | None) -> bool:
    if thickness and other.thickness and abs(thickness - other.thickness) > _NEAR:
        return False
    if sorted(base.split()) == sorted(other.base.split()):
        return True
    differing = set(base.split()) ^ set(other.base.split())
    if differing <= BOARDS and len(differing) > 1:
        return False  # MDF is no misspelling of MDP
    if not base or re.findall(r"\d+", base) != re.findall(r"\d+", other.base):
        return False
    if len(differing) == 2 and min(map(len, differing)) > 3:
        return difflib.SequenceMatcher(None, min(differing), max(differing)).ratio() >= 0.75
    matcher = difflib.SequenceMatcher(None, base, other.base)
    return matcher.real_quick_ratio() > 0.85 and matcher.ratio() > 0.85


def _ask(
    name: str, thickness: float | None, other: KnownMaterial, assumed: str, reading: Reading
) -> KnownMaterial | None:
    mine = coded(name, thickness)
    text = _("Is “{one}” the same material as “{other}”?").format(one=mine, other=other.row["id"])
    choices = {"merge": _("The same material"), "apart": _("Two materials")}
    key = "material-" + "-".join(re.findall(r"\w+", mine))
    answer = reading.ask(key, text, choices, assumed, is_sure=assumed == "merge")
    return other if answer == "merge" else None


def coded(name: str, thickness: float | None) -> str:
    """Return a material's code: its name with its thickness, since a name may serve several."""
    name = name if split_name(name).base or not thickness else "Material"
    if not thickness or split_name(name).thickness == thickness:
        return name or "Material"
    pattern = "{} ({} mm)" if split_name(name).thickness else "{} {} mm"
    return pattern.format(name, size_text(thickness))
