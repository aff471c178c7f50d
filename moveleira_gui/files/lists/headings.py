"""What a title or a heading, such as "MDF 15 mm" or "Cliente: Ana", says of the rows below it."""

from __future__ import annotations

import re

from moveleira_gui.files.lists.grid import is_numeric
from moveleira_gui.files.lists.headers import meaning
from moveleira_gui.files.lists.materials import split_name
from moveleira_gui.files.lists.vocabulary import BOARDS, ROOMS, ideas_of, words_of

_LABELLED = re.compile(r"([^\t:]{1,30})(?::\s*|\t)([^\t]+)")
_INHERITED = ("material", "thickness", "room", "customer", "order", "product")


def said_by(heading: str, *, is_title: bool = False) -> dict[str, str]:
    """Cells by role. The heading's own cells are parted by tabs."""
    said = {}
    for label, text in _LABELLED.findall(heading[:500]):
        role, value = meaning(label).role, text.strip()
        role = "material" if role == "sheet" else role
        is_misfit = role == ("material" if is_numeric(value) else "thickness")
        if role in _INHERITED and not is_misfit:
            said[role] = value
    if said or "\t" in heading:
        return said
    named = set(words_of(heading))
    is_prose = len(named) > 7 or ideas_of(heading) & {"raw", "part", "stock", "size", "other"}
    is_board = named & BOARDS - {"chapa"} or (split_name(heading).thickness and "mm" in named)
    if is_board and not is_prose:
        return {"material": heading}
    return {"room": heading} if named & ROOMS and len(named) < 4 and not is_title else {}
