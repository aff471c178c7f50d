"""Users' words and our numbers as the fields of PTX: ASCII, with no comma, within its limits."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import MM, show_length
from moveleira_gui.shop.project.values import MAX_TEXT

TITLE, CODE = 25, 50  # characters
PLENTY = 99_999  # the largest quantity, which in a stock means as many as are needed
_LONGEST = 9_999_900
_PLAIN = str.maketrans({",": ";", '"': "'", "×": "x", "–": "-", "·": "-", "ß": "ss", "Ø": "O"})


def plain(text: str, most: int = CODE) -> str:
    """Return text as a PTX field: ASCII, with no comma or quote, of at most `most` characters."""
    bare = unicodedata.normalize("NFKD", " ".join(text.split())).translate(_PLAIN)
    bare = "".join(letter for letter in bare if not unicodedata.combining(letter))
    # People open these files in Excel too, where such a first sign starts a formula.
    return re.sub(r"[^ -~]|^[=+@-]", "_", bare.strip())[:most].rstrip()


def listed(names: Iterable[str]) -> str:
    """Join as many whole names as fit in a field. Half of a name could be another order's."""
    whole = [plain(name, MAX_TEXT) for name in names]
    for count in range(min(len(whole), CODE), 0, -1):
        shown = whole[:count] if count == len(whole) else [*whole[:count], "..."]
        if len(text := " / ".join(shown)) <= CODE:
            return text
    return f"{whole[0][: CODE - 3]}..." if whole else ""


def codes(names: Iterable[str]) -> dict[str, str]:
    """Return a distinct PTX code for each name.

    They stay distinct for a saw that turns them to capitals, and their spaces to `_`.
    """
    given: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        code = first = plain(name) or "_"
        copy = 1
        while (key := code.upper().replace(" ", "_")) in taken:
            copy += 1
            code = f"{first[: CODE - 1 - len(str(copy))]}~{copy}"
        taken.add(key)
        given[name] = code
    return given


def size(length: int) -> str:
    """Return micrometres as a PTX field in millimetres, or raise an InputError if too long."""
    if length > _LONGEST:
        message = _(
            "A PTX file cannot hold a size of {size} mm. The most is {most} mm. "
            "Cut this work from the printed pages."
        )
        raise InputError(message.format(size=show_length(length), most=show_length(_LONGEST)))
    return re.sub(r"0{1,2}$", "", f"{length / MM:.3f}")


def quantity(count: int) -> int:
    """Return the count, or raise an InputError if a PTX field cannot hold it."""
    if count > PLENTY:
        message = _("A PTX file cannot hold a quantity of {count}. Plan fewer orders at a time.")
        raise InputError(message.format(count=number(count)))
    return count
