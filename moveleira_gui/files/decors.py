"""What a board's name tells of its surface, and so whether its parts may be turned.

A wrongly turned door is spoiled, while a needless grain only costs some yield. So a name counts as
plain only if every word of it is known, and any other word is taken for the name of a wood.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal

from moveleira_gui.files.notation import fold
from moveleira_gui.files.words import listed

Decor = Literal["figured", "plain", "unnamed"]

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SIZES = re.compile(r"[\d.,]+(?: ?(?:mm)? ?[x×*] ?[\d.,]+)+|[\d.,]+ ?mm|\d+[.,]\d+")
_WORD = re.compile(r"[^\W\d_]{2,}")
_MAKERS_CODE = re.compile(r"\d{3}")


@lru_cache(maxsize=4096)
def decor_of(name: str) -> Decor:
    """Return what surface a board's name shows.

    It is "figured" for a wood or an unknown décor, "plain" for a flat colour, and "unnamed" if the
    name has no décor at all.
    """
    text = _SIZES.sub(" ", fold(_CAMEL.sub(" ", name).casefold()))
    said = set(_WORD.findall(text)) - listed("boards") - listed("no_decor")
    if said & listed("plain") and said <= listed("plain") | listed("shades"):
        return "plain"
    return "figured" if said or _MAKERS_CODE.search(text) else "unnamed"


def has_grain(name: str) -> bool:
    """Return whether a new board of this name has grain, where nothing else says."""
    return decor_of(name) == "figured"
