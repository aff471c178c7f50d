"""A list's materials: the thickness within a name, and names that are nearly the same."""

from __future__ import annotations

import difflib
import re
from functools import lru_cache
from typing import Any, NamedTuple

from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.files.notation import fold, parse_length, tidy
from moveleira_gui.i18n import _
from moveleira_gui.shop.values import BadValue

_THICKEST = 100  # millimetres
_USUAL = {2.5, 2.8, 3, 4, 5, 5.5, 6, 8, 9, 10, 12, 15, 15.5, 16, 18, 18.5, 19, 20, 22, 25, 30, 36}
_NEAR = 0.5  # millimetres: 18 and 18.2 are one board, measured twice
_MOST_COMPARED = 300  # names; beyond so many, only equal ones are matched
_NUMBER = r"\d+(?:[.,]\d+)?"
_SHEET = re.compile(
    rf"(?:({_NUMBER})x)?(\d{{4}}) ?(?:mm)?x(\d{{3,4}})(?: ?mm)?(?:x({_NUMBER}))? ?(?:mm)?"
)
_TIMES = re.compile(r"(\d|mm) ?x ?(?=\d)")
# Neither is a side of a cross-section, such as 20x40.
_MARKED = re.compile(
    r"(?<![\d.,/])(?<![\dm]x)"
    rf"((?:\d[ -])?\d+/\d+ ?(?:\"|in\b)?|{_NUMBER} ?(?:mm|cm|\"|in\b))(?!x\d)"
)
_BARE = re.compile(rf"(?:(?<![\w.,/#])|(?<=mdf|mdp|hdf|osb)){_NUMBER}(?![\w.,/])")


class Name(NamedTuple):
    base: str  # folded, without its sizes
    thickness: float | None = None
    sure: bool = False  # the thickness came with a unit, and so is no colour's number
    sheet: tuple[int, int] | None = None


@lru_cache(maxsize=4096)
def split_name(name: str) -> Name:
    """As in "MDF Branco TX 15mm": the base "mdf branco tx" and a thickness of 15."""
    text, sheet, third = _TIMES.sub(r"\1x", fold(name[:300]).replace("_", " ")), None, None
    if size := _SHEET.search(text):
        text, sheet, third = (
            text.replace(size[0], " "),
            (int(size[2]), int(size[3])),
            size[1] or size[4],
        )
    marked = [(third, 0, 0)] if third else [(m[1], *m.span()) for m in _MARKED.finditer(text)]
    bare = [(m[0], *m.span()) for m in _BARE.finditer(text)]
    for sure, candidates in ((True, marked), (False, bare)):
        for written, start, end in reversed(candidates):
            try:
                value = parse_length(written, "," if "," in written else ".")
            except BadValue:
                continue
            if 0 < value <= _THICKEST if sure else value in _USUAL:
                return Name(_plain(text[:start] + text[end:]), value, sure, sheet)
    return Name(_plain(text), sheet=sheet)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"\w+", text))


def size_text(value: float) -> str:
    """For a code, which must not change with the language."""
    return str(tidy(round(value, 3)))


class Known(NamedTuple):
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
    known: dict[str, list[Known]],
    reading: Reading,
) -> Known | None:
    """The material known by this name or, if the user agrees, a similar one. `known` is by base."""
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
    """The name without the ways of writing its thickness."""
    return re.sub(r"[\d.,\s()]|(?<![a-z])mm\b", "", name)


def _is_near(other: Known, base: str, thickness: float | None) -> bool:
    if thickness and other.thickness and abs(thickness - other.thickness) > _NEAR:
        return False
    if sorted(base.split()) == sorted(other.base.split()):
        return True
    if not base or re.findall(r"\d+", base) != re.findall(r"\d+", other.base):
        return False
    matcher = difflib.SequenceMatcher(None, base, other.base)
    return matcher.real_quick_ratio() > 0.85 and matcher.ratio() > 0.85


def _ask(
    name: str, thickness: float | None, other: Known, assumed: str, reading: Reading
) -> Known | None:
    mine = coded(name, thickness)
    text = _("Is “{one}” the same material as “{other}”?").format(one=mine, other=other.row["id"])
    choices = {"merge": _("The same material"), "apart": _("Two materials")}
    key = "material-" + "-".join(re.findall(r"\w+", mine))
    return other if reading.ask(key, text, choices, assumed) == "merge" else None


def coded(name: str, thickness: float | None) -> str:
    """A name that shows its thickness once, since one name may serve two thicknesses."""
    name = name if split_name(name).base or not thickness else "Material"
    if not thickness or split_name(name).thickness == thickness:
        return name or "Material"
    pattern = "{} ({} mm)" if split_name(name).thickness else "{} {} mm"
    return pattern.format(name, size_text(thickness))
