"""Sizes and columns as the user types them, beside a list that does not say them."""

from __future__ import annotations

from moveleira_gui.files.lists.layout.meanings import meaning
from moveleira_gui.files.lists.roles import ROLES
from moveleira_gui.files.notation import fold, parse_length, split_size, split_unit
from moveleira_gui.i18n import _
from moveleira_gui.shop.project.values import MARGIN, SIZE, refuse

# Millimetres. A size that would pass its figure in the list's unit was meant in millimetres.
LARGEST = {"sheet": 8000, "bar": 25_000, "thickness": 100, "kerf": 15, "trim": 60, "height": 300}


def given_sizes(name: str, text: str, unit: str = "mm") -> tuple[float, ...]:
    """Return a typed size in millimetres: two sides for the sheet, and else one.

    `name` is a key of `LARGEST`, and says what the size is of.
    """

    def read(side: str, unit: str) -> float:
        # A sheet of 2.750 has a thousands point, and a kerf of 3.175 a decimal one.
        is_grouped = name in ("sheet", "bar") and (split_unit(side)[1] or unit) == "mm"
        return parse_length(side, "." if is_grouped == ("," in side) else ",", unit)

    sides = split_size(text)
    if len(sides) != (2 if name == "sheet" else 1):
        example = {"sheet": "2750x1830", "bar": "6000"}.get(name, "15")
        raise refuse(_("“{value}” is not a size such as {example}"), text, example=example)
    sizes = tuple(read(side, unit) for side in sides)
    if max(sizes) > LARGEST[name]:
        sizes = tuple(read(side, "mm") for side in sides)
    for size in sizes:
        (MARGIN if name in ("kerf", "trim") else SIZE).read(size)
    return sizes


def given_columns(text: str) -> tuple[str, ...]:
    """Return the roles in a list of columns typed with commas, as for `--columns`.

    A header's word, such as "qty" or "largura", will do for a role's name.
    """
    roles: list[str] = []
    for word in map(fold, text.split(",")):
        role = word if word in ROLES else {"part": "name"}.get(found := meaning(word).role, found)
        if role not in (*ROLES, "height") and word not in ("", "-"):
            raise refuse(_("“{value}” is not one of: {choices}"), word, choices=", ".join(ROLES))
        if role and role in roles:
            raise refuse(_("“{value}” is given twice"), word)
        roles.append(role)
    side = next((side for side in ("length", "width", "thickness") if side not in roles), "")
    return tuple(side if role == "height" else role for role in roles)
