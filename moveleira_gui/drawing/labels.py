"""Labels on their sheets: name, size, material, order, banded edges and a QR code."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from moveleira_gui.drawing.fonts import LINE, text_width, wrap
from moveleira_gui.drawing.label_stock import LabelOptions, LabelStock
from moveleira_gui.drawing.marks import (
    Boxes,
    Lines,
    Mark,
    Page,
    Rect,
    Stamp,
    centred,
    text_at,
)
from moveleira_gui.drawing.paper import PAPERS, POINTS_PER_MM
from moveleira_gui.drawing.qr import qr_code
from moveleira_gui.drawing.run_tables import part_keys
from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.reports.captions import code_beside, joined, thickness
from moveleira_gui.reports.pattern import rush_mark
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import shown_in, to_mm, with_unit
from moveleira_gui.shop.plan.labels import Label, label_count, labels_of
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import Kept, WorkOrder, destination, heading, lot_name
from moveleira_gui.shop.sheet.banding import banded_edges
from moveleira_gui.shop.sheet.defects import defects_in

MANY_LABELS, MOST_LABELS = 500, 20_000  # above MANY_LABELS, one label a pile is advised
_PADDING = 2.5 * POINTS_PER_MM
_SMALLEST = 5  # points: a name that does not fit even so is shortened
_LINE_LENGTH = 17  # in sizes of the plain text, so that a tall label is not all headline
_QUIET = 4  # modules of white around the QR code, as its standard asks
_BORDER = 5 * POINTS_PER_MM  # of a sheet, which a printer cannot reach


class _Face(NamedTuple):
    """What is printed on one label."""

    name: str
    size: str
    details: tuple[str, ...]
    qr: str
    key: str = ""
    bands: tuple[bool, ...] = ()
    has_grain: bool = False


def count_pages(works: Sequence[WorkOrder], options: LabelOptions) -> tuple[int, int]:
    """Return the number of labels and of pages. More than `MOST_LABELS` raises an InputError."""
    count = sum(label_count(work, options.per_pile) for work in works)
    if count > MOST_LABELS:
        message = _("That makes {count} labels, and the most is {most}.")
        message = message.format(count=number(count), most=number(MOST_LABELS))
        advice = "" if options.per_pile else _("Print one label for each pile instead.")
        raise InputError(f"{message} {advice}".strip())
    return count, max(1, -(-(count + options.start - 1) // options.stock.per_page))


def label_pages(
    works: Sequence[WorkOrder],
    options: LabelOptions,
    report: Callable[[float], None] = lambda share: None,
) -> Iterator[Page]:
    """Yield the pages of labels for these work orders. `report` is told the share that is done."""
    stock, last = options.stock, count_pages(works, options)[0] + options.start - 1
    size = PAPERS.get(stock.paper) or (stock.width * POINTS_PER_MM, stock.height * POINTS_PER_MM)
    places, stamps = _places(stock, size), list[Stamp]()
    for position, face in enumerate(_faces(works, options.per_pile), options.start - 1):
        if stamps and not position % stock.per_page:
            yield Page(*size, [], stamps)
            stamps = []
            report(position / last)
        x, y, width, height = places[position % stock.per_page]
        room = Rect(0, 0, width, height).grown(-_PADDING)
        if stock.paper:
            room = room.within(Rect(-x, -y, *size).grown(-_BORDER)) or room
        stamps.append(Stamp(x, y, _marks(face, room)))
    yield Page(*size, [], stamps)
    report(1)


def _places(stock: LabelStock, page: tuple[float, float]) -> list[Rect]:
    width, height, gap = (side * POINTS_PER_MM for side in (stock.width, stock.height, stock.gap))
    left = (page[0] - stock.columns * (width + gap) + gap) / 2
    top = (page[1] - stock.rows * height) / 2
    return [
        Rect(left + column * (width + gap), top + row * height, width, height)
        for row, column in itertools.product(range(stock.rows), range(stock.columns))
    ]


def _faces(works: Sequence[WorkOrder], per_pile: bool) -> Iterator[_Face]:
    for work in works:
        keys = part_keys(work)
        for label in labels_of(work, per_pile):
            with shown_in(inches=work.project.saw.inches):
                face = _face(work, label, keys, per_pile)
            yield face


def _face(work: WorkOrder, label: Label, keys: Mapping[str, str], per_pile: bool) -> _Face:
    project, what = work.project, label.what
    material = project.materials[label.material]
    made_of = " · ".join(filter(None, (material.id, thickness(material))))
    origin = _("{plan} · pattern {number}").format(plan=heading(work), number=label.run.number)
    if isinstance(what, Kept):
        size = with_unit(what.node.length, what.node.width)
        name = _("Offcut {code}").format(code=what.code)
        stock = project.stock[label.run.pattern.stock]
        fate = (
            _("For stock, with a defect")
            if defects_in(what.node, stock.defects)
            else _("For stock")
        )
        return _Face(name, size, (made_of, fate, origin), what.code)
    part = project.parts[what.part]
    details = [made_of, *_whose(work, what, per_pile), banded_edges(part), origin]
    if part.added:
        details.insert(0, _("Square to {size}").format(size=with_unit(*part.squared)))
    if any(part.deducted):
        details.insert(-1, _("With bands: {size}").format(size=with_unit(*part.typed_size)))
    if place := label.in_set:
        which = f"{label.run.number}.{place.number}" if place.number else ""
        words = _("Set {name}: {place} of {size}") if which else _("In its set: {place} of {size}")
        details.insert(0, words.format(name=which, place=place.place, size=place.size))
    if per_pile:
        pieces = ngettext("{count} piece", "{count} pieces", label.quantity)
        details.insert(0, pieces.format(count=number(label.quantity)))
    sides = "x".join(str(to_mm(side)) for side in (part.length, part.width) if side)
    reference = "" if what.order is None else project.orders[what.order].reference
    return _Face(
        name=joined(part.label, code_beside(project, part)),
        size=with_unit(part.length, part.width),
        details=tuple(filter(None, details)),
        qr="|".join((work.code, part.id[:60], sides, reference[:30])),
        key=keys[part.id],
        bands=tuple(map(bool, part.bands)) if part.width else (),
        has_grain=bool(part.width) and not part.rotate,
    )


def _whose(work: WorkOrder, share: Share, per_pile: bool) -> list[str]:
    """Return the lines that say whom the pieces are for. A pile's lot has a line of its own."""
    project = work.project
    if share.order is None:
        return [destination(project, share)]
    order, part = project.orders[share.order], project.parts[share.part]
    load = _("Load {name}").format(name=order.load) if order.load else ""
    rush = rush_mark(work, [share.order])
    if not per_pile:
        return [joined(rush, destination(project, share), load)]
    lot = _("Lot {name}").format(name=lot_name(project, share.order))
    return [lot, joined(rush, order.customer or part.customer, part.room, load)]


@lru_cache(maxsize=256)
def _marks(face: _Face, room: Rect) -> tuple[Mark, ...]:
    side = min(0.62 * room.height, 0.27 * room.width)
    # The label's padding is part of the white around the code.
    quiet = _QUIET * qr_code(face.qr, 0, 0, side)[1]
    inset = max(quiet - _PADDING, 0)
    left = room.right - inset - side
    marks: list[Mark] = [qr_code(face.qr, left, room.y + inset, side)[0]]
    if face.key:
        top = room.y + inset + side + quiet
        marks += _edges(face, Rect(left, top, side, min(room.bottom - top, 0.6 * side)))
    y = room.y
    for line, size, bold in _fitted(face, left - quiet - room.x - 2, room.height):
        marks.append(text_at(line, room.x, y, size, bold))
        y += LINE * size
    return tuple(marks)


def _edges(face: _Face, rect: Rect) -> list[Mark]:
    """Draw the part as a small rectangle: its key, its banded edges heavy, and its grain."""
    x, y, right, bottom = (rect := rect.grown(-1)).x, rect.y, rect.right, rect.bottom
    edges = [(x, y, right, y), (x, bottom, right, bottom), (x, y, x, bottom)]
    edges.append((right, y, right, bottom))
    marks: list[Mark] = [
        Boxes([rect], weight=0.4),
        Lines(list(itertools.compress(edges, face.bands)), 2.4),
    ]
    if face.has_grain:
        rect = Rect(x, y, rect.width, 0.7 * rect.height)
        below = (rect.bottom + bottom) / 2 - 1
        marks += centred([("⟷", True)], (rect.centre[0], below), 0.75 * rect.height, False)
    size = min(0.65 * rect.height, 0.8 * rect.width / text_width(face.key, 1, True))
    return marks + centred([(face.key, True)], rect.centre, size, False)


def _fitted(face: _Face, width: float, height: float) -> list[tuple[str, float, bool]]:
    """Return a label's lines as (text, size, bold), each text shrunk or wrapped to fit."""
    texts = [(face.name, 1.6, True), (face.size, 1.5, True), *((d, 1, False) for d in face.details)]
    unit = height / sum(weight for _text, weight, _bold in texts)
    lines = []
    for text, weight, bold in texts:
        room = weight * unit
        size = min(room / LINE, max(weight * width / _LINE_LENGTH, _SMALLEST))
        while size > _SMALLEST and len(wrap(text, width, size, bold)) * LINE * size > room + 0.01:
            size = max(0.94 * size, _SMALLEST)
        most = max(1, int((room + 0.01) // (LINE * size)))
        lines += [(line, size, bold) for line in wrap(text, width, size, bold, most)]
    return lines
