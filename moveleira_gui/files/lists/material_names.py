"""The thickness and the sheet size within a material's name."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from moveleira_gui.files.lists.vocabulary import BOARDS, says, words_of
from moveleira_gui.files.notation import fold, parse_length
from moveleira_gui.shop.project.values import BadValue

COMMON_THICKNESSES = frozenset({6, 9, 12, 15, 16, 18, 19, 25})
_THICKEST = 100  # millimetres
_USUAL = {2.5, 2.8, 3, 4, 5, 5.5, 6, 8, 9, 10, 12, 15, 15.5, 16, 18, 18.5, 19, 20, 22, 25, 30, 36}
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
_SECTION = re.compile(rf"(?i)(?:\b[a-z]{{1,3}} ?)?{_NUMBER}(?: ?[x×*] ?{_NUMBER})+|[ø⌀] ?{_NUMBER}")
_BOARD = "|".join(BOARDS)
_BARE = re.compile(rf"(?:(?<![\w.,/#])|(?<=mdf|mdp|hdf|osb)){_NUMBER}(?:(?![\w.,/])|(?={_BOARD}))")


class MaterialName(NamedTuple):
    """A material's name, split into its words, its thickness and its sheet size in millimetres."""

    base: str  # folded, without its sizes
    thickness: float | None = None
    sure: bool = False  # the thickness came with a unit, and so is no colour's number
    sheet: tuple[int, int] | None = None


@lru_cache(maxsize=4096)
def split_name(name: str) -> MaterialName:
    """Split a material's name: "MDF Branco TX 15mm" has base "mdf branco tx" and thickness 15."""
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
                return MaterialName(_plain(text[:start] + text[end:]), value, sure, sheet)
    return MaterialName(_plain(text), sheet=sheet)


def names_a_board(name: str) -> bool:
    """Return whether a name is a board's, as "MDF cru" and "Branco 15" are but not "Gaveta 3"."""
    return bool(BOARDS & set(words_of(name))) or split_name(name).thickness in COMMON_THICKNESSES


def is_finish(name: str) -> bool:
    """Return whether a name is a colour or a wood with a thickness, as "Carvalho 18" is."""
    return says(name, "finishes") and split_name(name).thickness in COMMON_THICKNESSES


def board_within(name: str) -> str:
    """Return the board in a part's name, as "MDF branco 6mm" in "Fundo MDF branco 6mm", or ""."""
    words = name.split()
    start = next((k for k, word in enumerate(words) if BOARDS & set(words_of(word))), len(words))
    board = " ".join(words[start:]).strip("()[]")
    return board if split_name(board).thickness else ""


def section_within(name: str) -> str:
    """Return the cross-section in a bar's name, as "SHS 50x50x3" in "Leg, SHS 50x50x3", or ""."""
    words = name.split()
    start = next((k for k, word in enumerate(words) if says(word, "profiles")), None)
    found = _SECTION.search(name[:300])
    return " ".join(words[start:]) if start is not None else found[0] if found else ""


def _plain(text: str) -> str:
    return " ".join(re.findall(r"\w+", text))
