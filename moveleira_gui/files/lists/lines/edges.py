"""Grain and edge bands: the columns whose meaning depends on which side is the length."""

from __future__ import annotations

import re
from typing import Any

from moveleira_gui.files.lists.reading import ListLine, ListTable, Reading
from moveleira_gui.files.lists.roles import EDGES, SIDES
from moveleira_gui.files.lists.vocabulary import IDEA_OF, NOTHING, ideas_of, words_of
from moveleira_gui.files.notation import FLAGS, fold
from moveleira_gui.files.words import listed
from moveleira_gui.i18n import _
from moveleira_gui.shop.project.values import refuse

_FREE = NOTHING | listed("free")
_ALONG, _ACROSS, _HORIZONTAL = map(listed, ("along", "across", "horizontal"))
_DENIALS, _PERMITS, _AS_MATERIAL = map(listed, ("denials", "permits", "as_material"))
_SILENT = {"", *listed("silent"), *_AS_MATERIAL} - {"2"}  # a grain of 2 runs across
_THICKEST_BAND = 3  # millimetres


def read_grain(table: ListTable, reading: Reading) -> None:
    """Set `fixed` on each line that states its grain, and leave the others to their material.

    A part whose grain runs along its width has its sides swapped.
    """
    said = {
        role: {_phrase(line.values.get(role, "")) for line in table.lines}
        for role in ("grain", "rotate", "ignore-grain")
        if role in table.roles
    }
    ways = {
        word: _way(word, said["grain"], table, reading) for word in sorted(said.get("grain", ()))
    }
    # Where only those that may turn are marked, a blank is a no.
    marked = {FLAGS.get(word) for word in said.get("rotate", set()) - {""}} == {True}
    is_across = not said and _is_titled_across(table, reading)
    turned = []
    for line in table.lines:
        stated = set()
        for role in said:
            word = _phrase(line.values.get(role, ""))
            way = ways[word] if role == "grain" else _freedom(word, marked or role != "rotate")
            if way is None:
                message = _("“{value}” says neither yes nor no, nor a direction of the grain")
                line.faults[role] = str(refuse(message, line.values[role]))
            elif way != "material":
                stated.add(way)
        if stated:
            line.values["fixed"] = stated != {"free"}
        if (is_across or "across" in stated) and line.values.keys() >= {"length", "width"}:
            _turn(line.values)
            turned.append(line.row)
    if turned:
        message = _("{place}: the grain runs along the width, which became the length.")
        reading.note(message.format(place=reading.rows_place(table, turned)))


def sides_naming_grain(table: ListTable) -> set[str]:
    """Return the roles of the sides whose title names the grain, as "Length (grain)" does."""
    return {
        role
        for role, title in zip(table.roles, table.header, strict=False)
        if role in SIDES and "grain" in ideas_of(title)
    }


def _is_titled_across(table: ListTable, reading: Reading) -> bool:
    if sides_naming_grain(table) != {"width"}:
        return False
    return (
        _ask_way("width", table.header[table.roles.index("width")], "across", table, reading)
        == "across"
    )


def _ask_way(role: str, word: str, likely: str, table: ListTable, reading: Reading) -> str:
    text = _("{place}: which way does the grain “{value}” run?").format(
        place=reading.place(table.sheet.name, column=table.role_title(role)), value=word
    )
    choices = {"along": _("Along the length"), "across": _("Along the width")}
    return reading.ask(f"grain-{word if role == 'grain' else role}", text, choices, likely)


def _phrase(text: str) -> str:
    text = re.sub(r"^(\d)[.,]0+$", r"\1", text)  # a flag in a column formatted as 0.00
    return fold(text) if fold(text) in NOTHING else " ".join(words_of(text)) or fold(text)


def _freedom(word: str, blank_fixes: bool) -> str | None:
    """Return the grain that a "may turn" cell gives, in the words of `_way`, or None."""
    if not word:
        return "along" if blank_fixes else "material"
    if word in _AS_MATERIAL:
        return "material"
    if way := _said_of_turning(word):
        return way
    if word in _ACROSS:
        return "across"
    if (
        word in NOTHING
        or word in _ALONG
        or word in ("no rotation", "l")
        or FLAGS.get(word) is False
    ):
        return "along"
    return "free" if FLAGS.get(word) or word in _FREE else None


def _said_of_turning(word: str) -> str | None:
    """Return "free" for words such as "pode girar", "along" for "locked", and else None."""
    said = word.split()
    ideas = {IDEA_OF.get(each) for each in said}
    if "lock" in ideas and len(said) == 1:
        return "along"
    if "rotate" not in ideas and not _PERMITS.intersection(said):
        return None
    return "along" if _DENIALS.intersection(said) or "lock" in ideas else "free"


def _way(word: str, every: set[str], table: ListTable, reading: Reading) -> str | None:
    """Return what a word of a grain column says: free, along, across, or as the material."""
    if word in _SILENT:
        return "material"
    ideas = {IDEA_OF.get(each) for each in word.split()}
    if "rotate" in ideas or "lock" in ideas:
        return _said_of_turning(word)
    is_denied = word.partition(" ")[0] in _DENIALS or word == "s veio"
    if word in _FREE or is_denied or FLAGS.get(word) is False:
        return "free"
    if word == "l":
        doubtful, across = table.language == "pt" and not every & {"c", "t"}, "c" in every
    elif word in _HORIZONTAL:
        across = table.found.upright or bool(every & {"v", "vert", "vertical", "↕"})
        doubtful = not table.found.upright
    elif word == "2":
        doubtful = across = True
    elif "width" in ideas or word.split()[0] in _ACROSS or (word == "t" and "l" in every):
        return "across"
    else:
        is_along = ideas & {"length", "height", "grain"} or word in _ALONG or FLAGS.get(word)
        return "along" if is_along else None
    assumed = "across" if across else "along"
    return _ask_way("grain", word, assumed, table, reading) if doubtful else assumed


def _turn(values: dict[str, Any]) -> None:
    """Swap a part's length and width, and its bands with them."""
    for one, other in (("length", "width"), ("c1", "l1"), ("c2", "l2")):
        pair = {other: values.pop(one, None), one: values.pop(other, None)}
        values.update({role: value for role, value in pair.items() if value})


def read_bands(table: ListTable, reading: Reading) -> None:
    """Leave a band's name under each banded edge, however the list marks them."""
    if not set(table.roles) & {*EDGES, "bands", "length-bands", "width-bands"}:
        return
    has_edges = bool(set(table.roles) & {*EDGES, "length-bands", "width-bands"})
    names = {line: line.values.get("bands", "") for line in table.lines}
    unplaced = [line for line in table.lines if not _read_line(line) and not has_edges]
    if unplaced:
        text = _("a band is named, but not its edges.")
        choices = {"none": _("No band"), "all": _("On all four edges")}
        if reading.recheck(f"edges{table.number}", unplaced, text, choices, "none") == "all":
            for line in unplaced:
                line.values.update(dict.fromkeys(EDGES, names[line]))


def _read_line(line: ListLine) -> bool:
    """Put a line's bands under its edges, and return False if a band is named without any."""
    values = line.values
    named: list[str] = []
    name = ""
    for text in filter(None, (values.pop(role, "") for role in ("bands", "band-name"))):
        if (edges := listed_edges(fold(text), line.table.language)) is None:
            name = name or text
        named = edges or named
    is_unplaced, name = bool(name and not named), name or _("Edge band")
    for role, pair in (("length-bands", EDGES[:2]), ("width-bands", EDGES[2:])):
        said = values.pop(role, "")
        values.update(dict.fromkeys(pair, "x") if said == "2" else {pair[0]: said} if said else {})
    values.update(dict.fromkeys(named, "x"))
    for edge in EDGES:
        word = fold(values.get(edge, "-"))
        if word in NOTHING or FLAGS.get(word) is False or word in ("sem fita", "sin canto"):
            values.pop(edge, None)
        elif FLAGS.get(word):
            values[edge] = name
    return not is_unplaced or any(edge in values for edge in EDGES)


def listed_edges(text: str, language: str) -> list[str] | None:
    """Return the edges of "2C 1L", "C1, L2" or "4 lados", or None for text such as a name."""
    if not text or text in NOTHING or FLAGS.get(text) is False or text == "sem fita":
        return []
    if text in listed("all_round"):
        return list(EDGES)
    for side, letter in ((r"maior(?:es)?|long", "c"), (r"menor(?:es)?|short", "w")):
        text = re.sub(rf"\b(?:{side})\b", letter, text)
    bare = re.sub(r" e | and | y |lados?|sides?|edges?|[ ,;/+-]", "", text)
    is_width = "c" in bare or (language == "pt" and not re.search("[wsa]", bare))
    sides = {"c": "c", "l": "l" if is_width else "c", "w": "l", "s": "l", "a": "l"}
    if re.fullmatch("(?:[012][clwsa])+", bare):
        counted = re.findall("(.)(.)", bare)
        return [sides[side] + end for count, side in counted for end in "12"[: int(count)]]
    if re.fullmatch("(?:[clwa][12])+", bare):
        return [sides[side] + end for side, end in re.findall("(.)(.)", bare)]
    return None


def band_thickness(name: str) -> float | None:
    """Return the millimetres of thickness in a band's name, such as "White 0,45 mm", or None."""
    found = re.findall(r"(?<![\d.,])(\d(?:[.,]\d+)?) ?(?:mm|x)|(?<![\d.,])(0[.,]\d+)", fold(name))
    sizes = [float((a or b).replace(",", ".")) for a, b in found]
    return next((round(size, 3) for size in sizes if 0 < size <= _THICKEST_BAND), None)
