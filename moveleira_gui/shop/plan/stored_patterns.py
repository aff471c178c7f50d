"""The project's lists of patterns: reading and writing their rows, and verifying one for use."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.lengths import show_size, to_mm
from moveleira_gui.shop.plan.verify import uncounted, verify_patterns
from moveleira_gui.shop.project.catalogue import set_code, set_product
from moveleira_gui.shop.project.nouns import Document, Project, StoredPattern
from moveleira_gui.shop.project.pattern_lists import read_list
from moveleira_gui.shop.project.schema import PATTERN_LISTS
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.sheet.stacks import with_parts
from moveleira_gui.shop.sheet.tree_rows import read_tree, write_tree

Row = dict[str, Any]
Contents = tuple[str, tuple[str, ...]]
_MOST_NAMED = 2
_MISSHAPEN = (LookupError, TypeError, ValueError, StopIteration, RuntimeError, BadValue)


def contents(pattern: Pattern | StoredPattern) -> Contents:
    """Return a pattern's stock and sorted parts, by which pins and rejections are matched.

    Patterns that give the same pieces from the same stock count as one, however they lie.
    """
    return pattern.stock, tuple(sorted(piece.part for piece in pattern.pieces))


def pattern_row(pattern: Pattern) -> Row:
    """Return a pattern as results hold it. A set's members name the set and their place in it."""
    pieces: list[Row] = []
    for node in (node for node in pattern.tree.walk() if node.part is not None):
        for place, piece in enumerate(node.opened().pieces(), 1):
            pieces.append({"part": piece.part, "x": to_mm(piece.x)})
            if pattern.tree.width:
                pieces[-1] |= {"y": to_mm(piece.y), "turned": piece.turned}
            if node.inner:
                pieces[-1] |= {"set": set_product(node.inner.matched), "place": place}
    row = {"stock": pattern.stock, "count": pattern.count, "pieces": pieces}
    return row | {"joins": True} if pattern.joins else row


def drawn_row(pattern: Pattern) -> Row:
    """Return a pattern's row with its cut tree, since one layout can be cut in several ways."""
    return pattern_row(pattern) | {"tree": write_tree(pattern.tree)}


def library_row(project: Project, pattern: Pattern, name: str) -> Row:
    parts = (project.parts[part] for part in pattern.per_sheet)
    sizes = {part.id: [to_mm(part.length), to_mm(part.width)] for part in parts}
    return {"name": name} | drawn_row(replace(pattern, joins=False)) | {"sizes": sizes}


def place_of(name: str, stored: StoredPattern) -> str:
    row = _("row {row}").format(row=stored.row + 1) + (f" ({stored.name})" if stored.name else "")
    return f"{_(PATTERN_LISTS[name])}, {row}"


def verified(project: Project, stored: StoredPattern) -> Pattern:
    """Return a stored pattern as a verified Pattern, or raise a VerificationError that says why.

    The stored cut tree is kept if it is still valid. Otherwise the pieces are arranged again. It
    joins no other pattern: `stacks.stacked` joins again those that are still alike.
    """
    if stored.fault:
        raise VerificationError(stored.fault)
    for code, table in [
        (stored.stock, project.stock),
        *((p, project.parts) for p in stored.per_sheet),
    ]:
        if code not in table:
            raise VerificationError(_("“{id}” is not in the project.").format(id=code))
    for part in (project.parts[code] for code in stored.per_sheet):
        then = stored.sizes.get(part.id, now := (part.length, part.width))
        if then != now:
            message = _("{part} was {then} mm, and is now {now} mm.")
            raise VerificationError(
                message.format(part=part.label, then=show_size(*then), now=show_size(*now))
            )
        if part.material != project.stock[stored.stock].material:
            raise VerificationError(
                _("{part} is drawn on another material.").format(part=part.label)
            )
    with suppress(VerificationError, *_MISSHAPEN):  # then the saw's settings may have changed
        pattern = Pattern(stored.stock, stored.count, read_tree(iter(stored.stored["tree"])))
        if tuple(pattern.pieces) == stored.pieces:
            verify_patterns(uncounted(project), [pattern])
            return pattern
    tree = arrange(project, stored.stock, stored.pieces, as_drawn=True)
    pattern = Pattern(stored.stock, stored.count, tree)
    verify_patterns(uncounted(project), [pattern])
    return pattern


def why_unusable(project: Project, stored: StoredPattern) -> str:
    """Return why a stored pattern cannot be used, or "" if it can."""
    try:
        verified(project, stored)
    except VerificationError as error:
        return str(error)
    return ""


def flagged_words(project: Project) -> list[str]:
    """Return a sentence for each of the first few library patterns that cannot be used."""
    flags = ((stored, why_unusable(project, stored)) for stored in project.library)
    words = _("{pattern} was not used: {cause}")
    lines = [
        words.format(pattern=place_of("library", p), cause=cause) for p, cause in flags if cause
    ]
    more = _("… and {count} more").format(count=len(lines) - _MOST_NAMED)
    return [*lines[:_MOST_NAMED], more] if len(lines) > _MOST_NAMED else lines


def follow_renaming(document: Document, table: str, new_codes: Mapping[str, str]) -> Document:
    """Return the document with a table's new codes, given by old code, in its stored patterns."""

    def following(stored: StoredPattern) -> Row:
        row = stored.stored
        if stored.fault or table not in ("stock", "parts"):
            return row
        if table == "stock":
            return row | {"stock": new_codes.get(stored.stock, stored.stock)}
        pieces = [p | {"part": new_codes.get(p["part"], p["part"])} for p in row["pieces"]]
        for piece in (piece for piece in pieces if set_code(str(piece.get("set"))) in new_codes):
            piece["set"] = set_product(new_codes[set_code(piece["set"])])
        by_part = {
            key: {new_codes.get(part, part): value for part, value in row[key].items()}
            for key in ("sizes", "for_stock")
            if key in row
        }
        row = row | {"pieces": pieces} | by_part
        with suppress(*_MISSHAPEN):
            row["tree"] = write_tree(with_parts(read_tree(iter(row["tree"])), new_codes))
        return row

    names = (name for name in PATTERN_LISTS if document.get(name))
    return document | {name: list(map(following, read_list(document, name))) for name in names}
