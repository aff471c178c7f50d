"""From a header's words to the role of each column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from moveleira_gui.files.lists.grid import Cell, is_numeric, text_of
from moveleira_gui.files.lists.roles import ROLES
from moveleira_gui.files.lists.vocabulary import FILLERS, IDEA_OF, language_of, words_of
from moveleira_gui.files.notation import UNIT_NAMES, split_size

_MEASURES = ("length", "width", "height", "depth", "thickness", "size")
_OF_A_PART = "part panel item size grain direction"
# A role, the ideas that its header must have, and those that it may have. Earlier rules win.
_RULES = [
    *((m, f"{m} raw", f"{_OF_A_PART} final") for m in _MEASURES),
    *((m, m, _OF_A_PART) for m in _MEASURES),
    *((m, f"{m} final", _OF_A_PART) for m in _MEASURES),
    ("thickness", "thickness", "material sheet stock bar raw"),
    *((f"stock {m}", m, "sheet stock material bar offcut size") for m in _MEASURES),
    ("section", "section", "bar size"),
    ("quantity", "quantity total", "part panel item"),
    ("quantity", "quantity", "part panel item raw each unit order bar"),
    ("quantity", "quantity each product", "part"),
    ("quantity", "quantity", "sheet stock product module"),
    ("quantity", "part total", ""),
    ("name", "name part", "description"),
    ("name", "name", "item panel description"),
    ("name", "description part", ""),
    ("part", "part", "number"),
    ("name", "description", "item panel"),
    ("item", "item", ""),
    ("item", "panel", ""),
    ("code", "code", "part item panel"),
    ("material", "material", "name sheet stock colour part panel"),
    ("material", "material thickness", ""),
    ("sheet", "sheet", "name type description"),
    ("sheet", "bar", "name type description"),
    ("material", "material code", ""),
    ("material", "material description", ""),
    ("colour", "colour", "material sheet part name"),
    ("type", "type material", ""),
    ("type", "type", "item part"),
    ("ignore-grain", "not grain", "direction"),
    ("grain", "not rotate", ""),
    ("grain", "number rotate", ""),  # the "no" of "No rotation"
    ("ignore-grain", "number grain", ""),
    ("grain", "grain", "direction lock part material"),
    ("grain", "lock", "rotate direction"),
    ("rotate", "rotate", "part"),
    ("grain", "direction", ""),
    ("enabled", "enabled", "raw"),
    ("product", "product", "name"),
    ("product", "product description", ""),
    ("product code", "product code", ""),
    ("room", "room", "name"),
    ("room", "module", "name description"),
    ("customer", "customer", "name"),
    ("order", "order", "number code"),
    ("due", "due", "date order"),
    ("due", "date", ""),
    ("period", "period", "due number"),
    ("priority", "priority", ""),
    ("price", "price", "each unit sheet bar"),
    ("unit", "unit", "size"),
    ("held", "stock", "name"),
]
_SPLIT_RULES = [(role, set(must.split()), set(may.split())) for role, must, may in _RULES]
_LETTERS = {"c": "length", "w": "width", "h": "height", "d": "depth", "p": "depth", "q": "quantity"}
_LETTERS |= {"e": "thickness", "t": "thickness", "x": "length", "y": "width", "z": "depth"}
_NUMERIC = {*_MEASURES, "quantity"}
_WORST = 1000


class Meaning(NamedTuple):
    """`role` may be one that the rest of the header, or the cells below, must settle."""

    role: str = ""
    rank: int = _WORST


@dataclass
class Header:
    roles: list[str]
    upright: bool = False  # its lengths are heights
    boxed: bool = False  # its thickness is the third side of a box, and so the smallest
    of_stock: bool = False
    rivals: list[tuple[int, int]] = field(default_factory=list)  # columns: passed over, taken


@lru_cache(maxsize=1 << 14)
def meaning(text: str) -> Meaning:
    """What is in brackets counts only if the rest says nothing, or to tell raw from finished."""
    outside = re.sub(r"[(\[].*", "", text, flags=re.DOTALL)
    kept = [word for word in words_of(text) if IDEA_OF.get(word) in ("raw", "final")]
    found = _meaning((*words_of(outside), *kept))
    return found if found.role and found.role != "bands" else _meaning(words_of(text))


def _meaning(every_word: tuple[str, ...]) -> Meaning:
    words = [word for word in every_word if word not in UNIT_NAMES]
    ideas = {IDEA_OF[word] for word in words if word in IDEA_OF}
    if "band" in ideas or re.fullmatch("[clwa][12]", "".join(words)):
        return Meaning("" if "m" in every_word else _edge(words, ideas), _WORST - 1)
    if len(words) == 1 and words[0] in (*_LETTERS, "l", "a"):
        return Meaning(_LETTERS.get(words[0], words[0]), _WORST - 1)
    sides = ideas & {"length", "width", "height"} or set(words) & set("clwha")
    if len(sides) > 1 and re.search("x|by|por", "".join(words)):
        return Meaning("size", _WORST - 1)
    strange = sum(word not in IDEA_OF and word not in FILLERS and word != "#" for word in words)
    if "#" in words[1:] and not ideas & {"order", "period", "quantity"}:
        return Meaning("code", _WORST - 1) if ideas == {"part"} else Meaning()
    for rank, (role, must, may) in enumerate(_SPLIT_RULES):
        if must <= ideas <= must | may and strange <= 2:
            return Meaning(role, rank + strange * len(_RULES))
    return Meaning()


def _edge(words: list[str], ideas: set[str]) -> str:
    """L is for "largura" beside C, and for "length" beside W: `_Resolver` knows which."""
    if ideas & {"thickness", "price", "total", "other", "enabled", "quantity"}:
        return ""
    digit = next((word for word in words if word in ("1", "2", "3", "4")), "")
    near = "top" in ideas or "left" in ideas
    far = "bottom" in ideas or "right" in ideas or "dir" in words
    end = digit if digit in ("1", "2") else "1" if near else "2" if far else ""
    if "length" in ideas or "c" in words:
        return f"c{end}" if end else "length-bands"
    if "width" in ideas or "w" in words or "a" in words:
        return f"l{end}" if end else "width-bands"
    if "l" in words:
        return f"edge l{end}"
    if near or far:
        return f"edge {'across' if ideas & {'top', 'bottom'} else 'down'}{end}"
    return ("c1", "c2", "l1", "l2")[int(digit) - 1] if digit else "bands"


def recognise(header: Sequence[str], below: Sequence[Sequence[Cell]]) -> Header:
    """`below` holds some rows, for the headers that say too little: "Peças" may be a count."""
    return _Resolver(header, below).header


class _Resolver:
    def __init__(self, header: Sequence[str], below: Sequence[Sequence[Cell]]) -> None:
        self.texts, self.below = header, below
        self.header = Header([""] * len(header))
        meanings = [meaning(text) for text in header]
        self.said = {found.role for found in meanings}
        self.taken: dict[str, int] = {}
        ranked = sorted(range(len(header)), key=lambda k: meanings[k].rank)
        roles = {k: self._settled(k, meanings[k].role) for k in ranked if meanings[k].role}
        for k in sorted(roles, key=lambda k: self._is_poor(k, roles[k])):
            first = self.taken.setdefault(roles[k], k)
            alike = meanings[k].rank % len(_RULES) == meanings[first].rank % len(_RULES)
            is_rival = roles[k] == "quantity" or (alike and roles[k] in _NUMERIC)
            if is_rival and self._numbers(k) and self._cells(k) != self._cells(first):
                self.header.rivals.append((k, first))
        self._settle_sides()
        self._settle_the_rest()
        for role, k in self.taken.items():
            if role in ROLES:
                self.header.roles[k] = role

    def _cells(self, k: int) -> list[Cell]:
        return [row[k] for row in self.below if k < len(row) and row[k] != ""]

    def _numbers(self, k: int) -> bool:
        cells = self._cells(k)
        return sum(map(is_numeric, cells)) > len(cells) / 2

    def _is_poor(self, k: int, role: str) -> bool:
        """An empty column yields to another of its role, and so does text in place of numbers."""
        return not self._numbers(k) if role in _NUMERIC else not self._cells(k)

    def _settled(self, k: int, role: str) -> str:
        if role in ("l", "a"):
            portuguese = "length" in self.said or language_of(list(self.texts)) == "pt"
            if role == "l":
                return "width" if portuguese and "width" not in self.said else "length"
            return "height" if portuguese and self.said & {"l", "width"} else "width"
        if role in ("part", "unit", "held") and self._numbers(k):
            counts = [text_of(cell) for cell in self._cells(k)]
            numbering = len(counts) > 2 and counts == sorted(set(counts), key=lambda c: (len(c), c))
            plural = words_of(self.texts[k])[-1].endswith("s")
            if "quantity" not in self.said and (role != "part" or (plural and not numbering)):
                return "quantity"
            return "code" if role == "part" else ""
        if role in ("item", "sheet", "colour") and self._numbers(k):
            return "spare" if role == "item" else ""
        return {"part": "name", "item": "name", "sheet": "material", "held": "material"}.get(
            role, role
        )

    def _rename(self, old: str, new: str) -> bool:
        if old not in self.taken or new in self.taken:
            return False
        self.taken[new] = self.taken.pop(old)
        return True

    def _settle_sides(self) -> None:
        taken, header = self.taken, self.header
        if not taken.keys() & {"length", "height", "size"}:
            header.of_stock = any([self._rename(f"stock {m}", m) for m in _MEASURES])  # noqa: C419
        if "length" not in taken and len(taken.keys() & {"width", "height", "depth"}) > 1:
            header.upright = self._rename("height", "length")
            self._rename("width", "length")
        for third in ("height", "depth") if "length" in taken else ():
            if not self._rename(third, "width"):
                header.boxed |= self._rename(third, "thickness")
        if "size" in taken:
            cells = self._cells(taken["size"])
            if "length" in taken and "width" not in taken:
                self._rename("size", "section")
            elif "length" in taken or not any(map(is_numeric, cells)):
                del taken["size"]
            elif all(len(split_size(text_of(cell))) == 1 for cell in cells):
                self._spread_size()
        header.of_stock |= (
            "quantity" in taken and meaning(self.texts[taken["quantity"]]).role == "held"
        )

    def _spread_size(self) -> None:
        """One title over several columns, perhaps with columns of "x" between them."""
        start = self.taken.pop("size")
        end = next((k for k in range(start + 1, len(self.texts)) if self.texts[k]), None)
        columns = [k for k in range(start, end or len(self.texts)) if self._numbers(k)]
        self.header.boxed = len(columns) > 2 and "thickness" not in self.taken
        for role, k in zip(("length", "width", "thickness"), columns, strict=False):
            self.taken.setdefault(role, k)

    def _settle_the_rest(self) -> None:
        is_width = bool(self.said & {"c1", "c2", "length-bands"})
        across, down = "lc" if self.header.upright else "cl"
        for end in "12":
            self._rename(f"edge l{end}", ("l" if is_width else "c") + end)
            self._rename(f"edge across{end}", across + end)
            self._rename(f"edge down{end}", down + end)
        self._rename("edge l", "width-bands" if is_width else "length-bands")
        if "length" not in self.taken and "size" not in self.taken:
            if "product" not in self.taken and "name" not in self.taken:
                self._rename("spare", "code")
            if not ({"part", "item"} & self.said and "name" in self.taken):
                self._rename("product code", "code")
        self._rename("product code", "product")
