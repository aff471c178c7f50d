"""A list as a joiner types it in a message: "2 laterais 720 x 550", one part to a line."""

from __future__ import annotations

import re

from moveleira_gui.files.lists.grid import Cell, Sheet, check_extent
from moveleira_gui.files.lists.layout.meanings import MEASURES, meaning
from moveleira_gui.files.lists.material_names import board_within, is_finish, names_a_board
from moveleira_gui.files.lists.vocabulary import says

_SIDE = r"\d+(?:[.,]\d+)*(?:[ -]\d+/\d+)?(?: ?(?:mm|cm|m|in|\")(?![a-wyz]))?"
_BY = r" *(?:[x×*]|por|by) *"
SIZE = re.compile(rf"(?i)(?<![\w.,/]){_SIDE}{_BY}{_SIDE}(?:{_BY}{_SIDE})?")
_PIECES = r"(?:x|un\w*|p[cç]s?|pe[cç]as?|pzas?|piezas?|pieces?|off)\b\.?"
_MARKER = re.compile(r"^\s*(?:[-*•–]+|\d+[.)°º])\s+")
_COUNTS = [  # before the size, and after it
    re.compile(rf"(?i)^(\d+) *(?:{_PIECES})?(?:\W+|$)"),
    re.compile(rf"(?i)\b(?:qt\w*|quant\w*|x)[.:= ]*(\d+)\b|\b(\d+) *{_PIECES}|\((\d+)\)"),
    re.compile(r"^\W*(\d+)\W*$|^\W*(\d+) *[,-]"),
]
_LIKE_A_PART = re.compile(r"^\d+x? (?!mm)|\d\d +\d\d")
_LONGEST = 300  # characters


def typed_sheet(text: str) -> Sheet | None:
    """Return a sheet of the parts in freely typed lines, or None if the text is not of that kind.

    Most lines with several numbers must have a size, and no line may be a header.
    """
    if "\t" in text or ";" in text.replace(";\n", "").replace(";\r", "").rstrip("; \r\n"):
        return None
    lines = [" ".join(line.split()) for line in text.splitlines()]
    sample = [line[:_LONGEST] for line in lines[:200]]
    others = [line for line in sample if not SIZE.search(line)]
    titles = ([meaning(w).role for w in re.split(r"[ ,|]+", line) if len(w) > 2] for line in others)
    has_header = any("quantity" in roles and {*MEASURES} & {*roles} for roles in titles)
    sized = len(sample) - len(others)
    if has_header or sized <= sum(bool(re.search(r"\d\D+\d", line)) for line in others):
        return None
    if any(
        "," in line and not re.search(r"\d", line) and meaning(cell).role
        for line in others
        for cell in line.split(",")
    ):
        return None
    check_extent(len(lines), 1)
    rows = list(map(_row, lines))
    if any(len(row) > 2 and row[1] for row in rows):
        rows = [[row[0], row[1] or 1.0, *row[2:]] if len(row) > 1 else row for row in rows]
    return Sheet("", rows, header=["Item", "Quant.", "Dim.", "Material", "…"])


def _row(line: str) -> list[Cell]:
    line = _MARKER.sub("", line).strip()
    if len(line) > _LONGEST or not (size := SIZE.search(line)):
        # With a count it is reported as a part that lacks a size, and not taken for a heading.
        return [line, 1.0] if _LIKE_A_PART.search(line[:_LONGEST]) else [line]
    before, after, count = line[: size.start()], line[size.end() :], ""
    if found := _COUNTS[0].match(before) or _COUNTS[1].search(before):
        before = before.replace(found[0], " ", 1)
    elif found := _COUNTS[1].search(after) or _COUNTS[2].match(after):
        after = after.replace(found[0], " ", 1)
    count = "".join(found.groups("")) if found else ""
    name, rest = (
        re.sub(r"(?i)^(?:de|em|of|in) |\b(?:de|of|com)$", "", t.strip(" ,:;=-–|()")).strip()
        for t in (before, after)
    )
    is_material = (
        names_a_board(rest) or is_finish(rest) or says(rest, "finishes") or board_within(rest)
    )
    sides = re.sub(f"(?i){_BY}", " x ", size[0])
    return [name, count, sides, rest if is_material else "", "" if is_material else rest]
