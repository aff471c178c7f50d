"""The role of each column, from the whole header and the cells below it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from moveleira_gui.files.lists.grid import Cell, is_numeric, rough_number, text_of
from moveleira_gui.files.lists.layout import spread
from moveleira_gui.files.lists.layout.meanings import MEASURES, SIDE_LETTERS, meaning
from moveleira_gui.files.lists.material_names import split_name
from moveleira_gui.files.lists.roles import EDGES, ROLES, has_size
from moveleira_gui.files.lists.vocabulary import BOARDS, ideas_of, language_of, says, words_of
from moveleira_gui.files.notation import fold, split_size
from moveleira_gui.files.words import listed

_SIDES = ("length", "width")
_NUMERIC = {*MEASURES, "quantity"}


@dataclass
class Header:
    """The role of each of a table's columns, and what else its header shows of the table."""

    roles: list[str]
    upright: bool = False  # its lengths are heights
    boxed: bool = False  # its thickness is the third side of a box, and so the smallest
    of_stock: bool = False
    spread: spread.Spread = field(default_factory=dict)  # columns of quantities, if several


def recognise(header: Sequence[str], below: Sequence[Sequence[Cell]]) -> Header:
    """Return the role of each column, from its title and from some rows `below` the header.

    The rows settle the titles that say too little: "Peças" may head names or counts.
    """
    return _Resolver(header, below).header


def with_numbered_edges(header: Sequence[str]) -> list[str]:
    """Return the titles with a run such as 1, 2, 3, 4 after the sizes spelt out as the edges."""
    titles = list(header)
    for k in range(2, len(titles) - 3):
        stems, ends = zip(
            *((t[:-1].strip(), t[-1:].lower()) for t in titles[k : k + 4]), strict=True
        )
        is_run = "".join(ends) in ("1234", "abcd") and len(set(stems)) == 1
        if (
            is_run
            and fold(stems[0]) in ("", "lado", "side")
            and has_size([meaning(t).role for t in titles[:k]])
        ):
            titles[k : k + 4] = [edge.upper() for edge in EDGES]
    return titles


class _Resolver:
    def __init__(self, header: Sequence[str], below: Sequence[Sequence[Cell]]) -> None:
        self.texts, self.below = header, below
        self.header = Header([""] * len(header))
        meanings = [meaning(text) for text in with_numbered_edges(header)]
        self.meant = [found.role for found in meanings]
        self.said = {found.role for found in meanings}
        self.taken: dict[str, int] = {}
        ranked = sorted(range(len(header)), key=lambda k: meanings[k].rank)
        roles = {k: self._settled(k, meanings[k].role) for k in ranked if meanings[k].role}
        for k in sorted(roles, key=lambda k: self._is_poor(k, roles[k])):
            self.taken.setdefault(roles[k], k)
        self._settle_sides()
        self._settle_the_rest()
        if has_size(self.taken):
            self._settle_boards()
        self._settle_spread()
        for role, k in self.taken.items():
            if role in ROLES:
                self.header.roles[k] = role

    def _cells(self, k: int) -> list[Cell]:
        return [row[k] for row in self.below if k < len(row) and row[k] != ""]

    def _numbers(self, k: int) -> bool:
        cells = self._cells(k)
        return sum(map(is_numeric, cells)) > len(cells) / 2

    def _is_poor(self, k: int, role: str) -> bool:
        """Return whether a column should yield its role: it is empty, or of the wrong values."""
        if role in _SIDES:  # a "Largura de corte" of 3 beside a "Largura" of 600 is the kerf
            rivals = [self._largest(j) for j, meant in enumerate(self.meant) if meant == role]
            return not self._numbers(k) or 30 * self._largest(k) < max(rivals, default=0) < 5000
        return not self._numbers(k) if role in _NUMERIC else not self._cells(k)

    def _largest(self, k: int) -> float:
        return max((rough_number(cell) or 0 for cell in self._cells(k)), default=0)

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
        if role == "each":  # "Peças por produto"
            return "quantity" if self._numbers(k) else "name"
        if (
            role == "due"
            and ideas_of(self.texts[k]) == {"expected"}
            and 0 < self._largest(k) < 9999
        ):
            return ""  # "Required" may head a count
        # A colour may be a number, but a "Padrão" of numbers counts cutting patterns.
        if (role in ("item", "sheet") or "padrao" in words_of(self.texts[k])) and self._numbers(k):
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
            header.of_stock = any([self._rename(f"stock {m}", m) for m in MEASURES])  # noqa: C419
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
        header.of_stock |= "quantity" in taken and "stock" in ideas_of(
            self.texts[taken["quantity"]]
        )

    def _spread_size(self) -> None:
        """Give roles to the columns under one title of size, skipping any columns of "x"."""
        start = self.taken.pop("size")
        end = next((k for k in range(start + 1, len(self.texts)) if self.texts[k]), None)
        columns = [k for k in range(start, end or len(self.texts)) if self._numbers(k)]
        self.header.boxed = len(columns) > 2 and "thickness" not in self.taken
        for role, k in zip(("length", "width", "thickness"), columns, strict=False):
            self.taken.setdefault(role, k)

    def _settle_boards(self) -> None:
        """Take a column "MDF", "Chapa" or "mm" for thicknesses or materials, by its cells."""
        settled = {k for role, k in self.taken.items() if role not in ("", "material")}
        for k, title in enumerate(self.texts):
            said, cells = words_of(title), self._cells(k)
            is_board = len(said) <= 2 and BOARDS & set(said) and not split_name(title).thickness
            if k in settled or not cells or ideas_of(title) - {"sheet", "type", "material"}:
                continue
            if is_board and not self._numbers(k):
                self.taken.setdefault("material", k)
            elif (is_board or said == ("mm",)) and "thickness" not in self.taken:
                names = [split_name(text_of(cell)) for cell in cells]
                if all(name.thickness and not name.base for name in names):
                    self.taken = {role: at for role, at in self.taken.items() if at != k}
                    self.taken["thickness"] = k

    def _settle_spread(self) -> None:
        taken, columns = self.taken, {}
        if has_size(taken):
            if "quantity" in taken and "total" not in ideas_of(self.texts[taken["quantity"]]):
                return
            # W1 is a band here, and no week.
            settled = {taken.get(role) for role in (*EDGES, "thickness")}
            texts = ["" if k in settled else text for k, text in enumerate(self.texts)]
            columns = spread.periods(texts, self.below) or spread.materials(texts, self.below)
        elif taken.keys() & {"product", "name", "code"}:
            columns = spread.periods(self.texts, self.below)
        total = taken.get("quantity")
        if columns and (
            total in (None, *columns) or spread.adds_up(columns, total or 0, self.below)
        ):
            self.taken = {role: k for role, k in taken.items() if k not in columns}
            self.taken["quantity"] = min(columns)
            self.header.spread = columns

    def _is_length(self, letter: str) -> bool:
        """Return whether a letter in a band's title stands for the length, and not the width.

        The sides' own titles decide where they can: "Dimension A", or the A of "Altura".
        """
        if letter == "l" and self.said & {"c1", "c2", "length-bands"}:
            return False
        titles = [words_of(self.texts[self.taken[s]]) if s in self.taken else () for s in _SIDES]
        for has in (
            [letter in t for t in titles],
            [any(w[0] == letter for w in t[:1]) for t in titles],
        ):
            if has[0] != has[1]:
                return has[0]
        return letter in "lxh" or (letter == "a" and any("edge b" in role for role in self.said))

    def _settle_the_rest(self) -> None:
        for letter in SIDE_LETTERS:
            side, both = ("c", "length-bands") if self._is_length(letter) else ("l", "width-bands")
            for end, role in (("1", f"{side}1"), ("2", f"{side}2"), ("", both)):
                self._rename(f"edge {letter}{end}", role)
        across, down = "lc" if self.header.upright else "cl"
        for end in "12":
            self._rename(f"edge across{end}", across + end)
            self._rename(f"edge down{end}", down + end)
        taken = self.taken
        if not has_size(taken) and not taken.keys() & {"product", "name", "product code"}:
            self._rename("spare", "code")
        if has_size(taken) and "product" in taken:
            self._tell_products_from_parts()
        if has_size(taken) and taken.keys() >= {"product", "product code"}:
            self._rename("product", "product-name")
        self._rename("product code", "product")
        self._rename("product code", "code")
        for k, title in enumerate(self.texts):
            if k not in taken.values() and (role := self._second_role(k, title)):
                taken.setdefault(role, k)

    def _tell_products_from_parts(self) -> None:
        """Give the product a bare "Código" or "Descrição" that changes only when it does."""
        taken, first = self.taken, self.taken["product"]
        for role, of_product in (("code", "product code"), ("name", "product-name")):
            columns = [k for k, meant in enumerate(self.meant) if meant == role]
            for k in columns if len(columns) > (role == "name") else ():
                rows = [row for row in self.below if len(row) > max(first, k) and row[k] != ""]
                pairs = {(row[first], row[k]) for row in rows}
                is_one = len(pairs) == len(dict(pairs)) < len(rows)
                if is_one and "part" not in ideas_of(self.texts[k]) and of_product not in taken:
                    taken[of_product] = k
                    if taken.get(role) == k:
                        del taken[role]
            for k in (k for k in columns if k not in taken.values()):
                taken.setdefault(role, k)

    def _second_role(self, k: int, title: str) -> str:
        """Return the role of a column whose first meaning another column has taken, if any."""
        taken, meant = self.taken, self.meant[k]
        if meant == "bands":  # which of the two names the band is settled by their cells
            return "band-name"
        is_stock_code = self.header.of_stock and ideas_of(title) == {"material", "code"}
        if is_stock_code or (meant == "part" and "product" in taken):
            return "code"
        if meant == "product" and has_size(taken):
            return "product-name"
        if says(title, "parents") and len(words_of(title)) == 1 and not has_size(taken):
            return "product"
        if "bar" in ideas_of(title) and meant == "sheet" and not self._numbers(k):
            return "section"
        is_metres = words_of(title) and set(words_of(title)) <= listed("metres")
        return "quantity" if is_metres and "bands" in taken and not has_size(taken) else ""
