"""What one column's title may mean, by its words alone."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from moveleira_gui.files.lists.vocabulary import FILLERS, IDEA_OF, words_of
from moveleira_gui.files.notation import UNIT_NAMES
from moveleira_gui.files.words import VOCABULARY

MEASURES = ("length", "width", "height", "depth", "thickness", "size")
_RULES = [
    (role.format(side=side), set(must.format(side=side).split()), set(may.split()))
    for role, must, may in VOCABULARY["meanings"]["rules"]
    for side in (MEASURES if "{side}" in role else [""])
]
_LETTERS = {"c": "length", "w": "width", "h": "height", "d": "depth", "p": "depth", "q": "quantity"}
_LETTERS |= {"e": "thickness", "t": "thickness", "x": "length", "y": "width", "z": "depth"}
_NTH = {"1": "length", "a": "length", "2": "width", "b": "width", "3": "depth", "c": "depth"}
SIDE_LETTERS = ("l", "a", "b", "x", "y", "h")
_WORST = 1000
# An ERP that exports a record with its lines titles theirs "Order Lines/Quantity".
_OF_A_LINE = re.compile(r"(?i)[^/]*\b(?:lines|linhas|l[ií]neas)\b[^/]*/")


class Meaning(NamedTuple):
    """The role that a title suggests, and its rank: of two titles for a role, the lower wins.

    The role may be a provisional one, which the rest of the header or the cells must settle.
    """

    role: str = ""
    rank: int = _WORST


@lru_cache(maxsize=1 << 14)
def meaning(text: str) -> Meaning:
    """Return what a column's title means by its words alone.

    Words in brackets count only if the rest says too little, or to tell cut from finished sizes.
    """
    if found_line := _OF_A_LINE.match(text):
        return Meaning(meaning(text[found_line.end() :]).role, -1)
    if "$" in text and {*map(IDEA_OF.get, words_of(text))} <= {None, "unit", "each"}:
        return Meaning("price", _WORST - 1)
    outside = re.sub(r"[(\[].*", "", text, flags=re.DOTALL)
    kept = [word for word in words_of(text) if IDEA_OF.get(word) in ("raw", "final")]
    found = _meaning((*words_of(outside), *kept))
    return found if found.role and found.role != "bands" else _meaning(words_of(text))


def _meaning(every_word: tuple[str, ...]) -> Meaning:
    words = [word for word in every_word if word not in UNIT_NAMES]
    ideas = {IDEA_OF[word] for word in words if word in IDEA_OF}
    if "price" in ideas and {"m2", "ft2"} & set(words):
        return Meaning("price", _WORST - 1)
    if "band" in ideas or re.fullmatch("[clwa][12]", "".join(words)):
        return Meaning("" if "m" in every_word else _edge(words, ideas), _WORST - 1)
    if len(words) == 2 and words[1] in _NTH and (ideas == {"size"} or words[0] in ("lado", "side")):
        return Meaning(_NTH[words[1]], _WORST - 1)
    letters = [w for w in words if IDEA_OF.get(w) not in ("size", "raw", "final") and w != "de"]
    if len(letters) == 1 and letters[0] in (*_LETTERS, "l", "a"):
        rank = _WORST - 1 - ("raw" in ideas) + ("final" in ideas)
        return Meaning(_LETTERS.get(letters[0], letters[0]), rank)
    sides = ideas & {"length", "width", "height"} or set(words) & set("clwha")
    if len(sides) > 1 and re.search("x|by|por", "".join(words)):
        return Meaning("size", _WORST - 1)
    strange = sum(word not in IDEA_OF and word not in FILLERS and word != "#" for word in words)
    if "#" in words[1:] and not ideas & {"order", "period", "quantity"}:
        return Meaning("code", _WORST - 1) if ideas == {"part"} else Meaning()
    for rank, (role, must, may) in enumerate(_RULES):
        if must <= ideas <= must | may and strange <= 2:
            return Meaning(role, rank + strange * len(_RULES))
    return Meaning()


def _edge(words: list[str], ideas: set[str]) -> str:
    """Return the role of a column of edge bands, or "" if it is only about them, as a price is.

    A letter such as L or A names a side. It stays in the role, for `recognise` to settle.
    """
    if ideas & {"thickness", "price", "total", "other", "enabled", "quantity"}:
        return ""
    digit = next((word for word in words if word in ("1", "2", "3", "4")), "")
    near = "top" in ideas or "left" in ideas
    far = "bottom" in ideas or "right" in ideas or "dir" in words
    end = digit if digit in ("1", "2") else "1" if near else "2" if far else ""
    if "length" in ideas or "c" in words:
        return f"c{end}" if end else "length-bands"
    if "width" in ideas or "w" in words:
        return f"l{end}" if end else "width-bands"
    if letter := next((word for word in words if word in SIDE_LETTERS), ""):
        return f"edge {letter}{end}"
    if near or far:
        return f"edge {'across' if ideas & {'top', 'bottom'} else 'down'}{end}"
    return ("c1", "c2", "l1", "l2")[int(digit) - 1] if digit else "bands"
