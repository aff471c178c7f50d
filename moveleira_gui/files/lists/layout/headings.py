"""What a title or a heading, such as "MDF 15 mm" or "Cliente: Ana", says of the rows below it."""

from __future__ import annotations

import re

from moveleira_gui.files.lists.grid import is_date, is_numeric
from moveleira_gui.files.lists.layout.meanings import meaning
from moveleira_gui.files.lists.material_names import is_finish, split_name
from moveleira_gui.files.lists.vocabulary import (
    BOARDS,
    HARDWARE,
    ideas_of,
    phrases_of,
    says,
    words_of,
)
from moveleira_gui.files.notation import fold

_LABELLED = re.compile(r"([^\t:]{1,30})(?::\s*|\t)([^\t]+)")
_NUMBERED = re.compile(r"(\D{3,30}?) +(\d\S*)")  # as in "Pedido 300 - Entrega 21/05/2027"
_TIMES = re.compile(
    r"(?<![\w.,])(?<!\d )x ?(\d\d?)\b(?! ?[x.,cm])"
    r"|\b(\d\d?) ?(?:x|un|und|unid|unidades|units|vezes)\b(?! ?\d)"
)
_INHERITED = ("material", "thickness", "room", "customer", "order", "product", "due", "load")
_NEXT_LABEL = re.compile(r"\s+[-–|/]\s+(?=[^\t:]{1,30}:)|\s{2,}(?=[^\t:]{1,30}:)")


def count_in(heading: str) -> int:
    """Return the count in a heading such as "Balcão (x3)", or 1 if it has none."""
    return max([1, *(int("".join(found)) for found in _TIMES.findall(fold(heading[:200])))])


def said_by(heading: str, *, is_title: bool = False) -> dict[str, str]:
    """Return the cells, by role, that a heading gives to the rows below it.

    The heading's own cells are separated by tabs.
    """
    said = {}
    labelled = _LABELLED.findall(_NEXT_LABEL.sub("\t", heading[:500]))
    numbered = (
        found.groups() for found in map(_NUMBERED.fullmatch, heading[:500].split(" - ")) if found
    )
    for label, text in labelled or [n for n in numbered if ideas_of(n[0]) & {"order", "due"}]:
        role, value = meaning(label).role, text.strip()
        role = "load" if phrases_of(label, "titles").get("load") == "" else role
        role = "material" if role == "sheet" else role
        is_misfit = role == ("material" if is_numeric(value) else "thickness")
        is_misfit |= role == "due" and (ideas_of(label) == {"date"} or not is_date(value))
        if role in _INHERITED and not is_misfit:
            said[role] = value
    if said or "\t" in heading:
        return said
    named = set(words_of(heading))
    is_prose = len(named) > 7 or ideas_of(heading) & {"raw", "part", "stock", "size", "other"}
    base, thickness = split_name(heading)[:2]
    if thickness and "mm" in named and (not base or meaning(base).role == "thickness"):
        return {"thickness": f"{thickness} mm"}
    is_measured = thickness and "mm" in named and not named & HARDWARE
    is_board = named & BOARDS - {"chapa"} or is_measured or is_finish(heading)
    if is_board and not is_prose:
        return {"material": heading}
    return {"room": heading} if says(heading, "rooms") and len(named) < 4 and not is_title else {}
