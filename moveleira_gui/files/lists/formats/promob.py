"""The XML listing of Promob, a furniture design program, as tables of panels and of sheets.

A panel is an item with a material and a thickness of its own, at any depth. Its sides are WIDTH and
DEPTH, and REPETITION counts it: QUANTITY is an area. Of the customer, only the name is read.
"""

from __future__ import annotations

import contextlib
import io
import math
import re
from dataclasses import dataclass, field
from xml.parsers.expat import ExpatError

from moveleira_gui.files.lists.formats.safe_xml import Attributes, parse
from moveleira_gui.files.lists.grid import Cell, Sheet, Source, check_extent, text_of
from moveleira_gui.files.notation import UNIT_NAMES
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError

# PLATECUTTINGROTATE names the side that lies along the grain. Y does not mean "may turn".
_GRAIN = {"NONE": "livre", "N": "comprimento", "Y": "largura"}
# Libraries name these references in several ways, of which the first that an item has is taken.
_BOARD_COLOURS = ("MODEL", "MODEL_EXT")
_BAND_COLOURS = ("MODEL_DESCRIPTION_FITA", "MODEL_DESCRIPTION_FITA_FRO")
_ROOT = re.compile(
    r"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*)*<(?:!DOCTYPE\s+)?(LISTING|XML_BUILDER)\b", re.DOTALL
)


@dataclass
class _Item:
    attributes: Attributes
    room: str
    copies: float  # of the cabinets around it
    references: Attributes = field(default_factory=dict)
    is_shaped: bool = False


def is_promob(text: str) -> bool:
    return bool(_ROOT.match(text[:2000].lstrip("\ufeff")))


def read_promob(name: str, content: bytes) -> Source:
    """Return a Promob listing as a source with two tables: its panels, and their sheet sizes."""
    listing = _Listing()
    try:
        parse(io.BytesIO(content), listing.start, listing.end, listing.text)
    except (ExpatError, LookupError, ValueError) as error:
        message = _("The XML is damaged at line {line}. Export it from Promob again.")
        raise InputError(message.format(line=getattr(error, "lineno", 1))) from None
    panels = [item for item in listing.items if item.references.keys() >= {"MATERIAL", "THICKNESS"}]
    check_extent(len(panels), 1)
    sides = [f"{side} ({listing.unit})" for side in ("Comprimento", "Largura")]
    thickness = "Espessura (mm)"
    header = ["Peça", *sides, thickness, "Quantidade", "Material", "Veio"]
    header += ["Fita C1", "Fita C2", "Fita L1", "Fita L2"]
    header += ["Ambiente", "Cliente", "Repetições do módulo"]
    rows = [[*_row(item), listing.customer, item.copies] for item in panels]
    sizes = (
        (
            _material(i),
            *(_number(i.references.get(k, "")) for k in ("THICKNESS", "MAXWIDTH", "MAXDEPTH")),
        )
        for i in panels
    )
    sheets = [
        list(s) for s in dict.fromkeys(sizes) if all(isinstance(n, float) and n for n in s[1:])
    ]
    stock = ["Material", thickness, "Comprimento da chapa (mm)", "Largura da chapa (mm)"]
    source = Source(
        name, [Sheet("", rows, header=header), Sheet(_("Sheets"), sheets, header=stock)]
    )
    for names in (_BOARD_COLOURS, _BAND_COLOURS):
        if mixed := [i for i in panels if len({*map(i.references.get, names)} - {None}) > 1]:
            message = _(
                "{count} panels, such as “{name}”, have a second colour under {other}. "
                "That of {first} was taken."
            )
            source.losses[names[1].lower()] = _naming(
                message, mixed, first=names[0], other=names[1]
            )
    unread = [
        i
        for i in listing.items
        if i.attributes.get("COMPONENT") == "Y" and i.attributes.get("UNIT") == "M2"
    ]
    if shaped := [item for item in panels if item.is_shaped]:
        message = _("{count} shaped panels, such as “{name}”, are cut as rectangles.")
        source.notes.append(_naming(message, shaped))
    if lost := [i for i in unread if not i.references.keys() >= {"MATERIAL", "THICKNESS"}]:
        message = _(
            "{count} items, such as “{name}”, name no material or thickness, and were left out."
        )
        source.losses["items"] = _naming(message, lost)
    return source


def _naming(message: str, items: list[_Item], **more: str) -> str:
    return message.format(
        **more, count=number(len(items)), name=items[0].attributes.get("DESCRIPTION", "")[:60]
    )


def _row(item: _Item) -> list[Cell]:
    attributes, references = item.attributes, item.references
    sizes = [_number(attributes.get(side, "")) for side in ("WIDTH", "DEPTH")]
    sizes += [_number(references["THICKNESS"]), _number(attributes.get("REPETITION", "1"))]
    colour, turning = _first(item, _BAND_COLOURS), attributes.get("PLATECUTTINGROTATE", "")
    bands = (_number(references.get(f"FITA_BORDA_{edge}", "")) for edge in "1234")
    named = [f"{colour} {text_of(band)} mm".strip() if band else "" for band in bands]
    grain = _GRAIN.get(turning.upper(), turning)
    return [attributes.get("DESCRIPTION", ""), *sizes, _material(item), grain, *named, item.room]


def _material(item: _Item) -> str:
    return f"{item.references['MATERIAL']} {_first(item, _BOARD_COLOURS)}".strip()


def _first(item: _Item, names: tuple[str, ...]) -> str:
    return next((item.references[name] for name in names if name in item.references), "")


def _number(text: str) -> Cell:
    """Return a number rounded to two decimals, to drop noise such as that of 700.0002.

    Other text is returned as it is, to be reported later.
    """
    with contextlib.suppress(ValueError):
        if math.isfinite(value := float(text)):
            return round(value, 2)
    return text


class _Listing:
    def __init__(self) -> None:
        self.items: list[_Item] = []
        self.unit, self.customer, self._room = "mm", "", ""
        self._tags: list[str] = []
        self._open: list[_Item] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if not self._tags and tag != "LISTING":
            raise InputError(
                _("This XML is not Promob's listing. Export a budget or listing report.")
            )
        if not self._tags:
            self.unit = UNIT_NAMES.get(attributes.get("UNIT", "").lower(), "mm")
        elif tag == "AMBIENT":
            self._room = attributes.get("DESCRIPTION", "")
        elif self._tags[-1] == "CUSTOMERSDATA" and attributes.get("ID") == "nomecliente":
            self.customer = attributes.get("VALUE", "")
        elif tag == "ITEM":
            counts = (_number(item.attributes.get("REPETITION", "")) for item in self._open)
            copies = math.prod(count for count in counts if isinstance(count, float))
            self._open.append(_Item(attributes, self._room, float(min(copies, 1e9))))
            self.items.append(self._open[-1])
        elif self._tags[-2:] == ["ITEM", "REFERENCES"] and attributes.get("REFERENCE"):
            self._open[-1].references[tag] = attributes["REFERENCE"]
        self.text(tag)
        self._tags.append(tag)

    def text(self, text: str) -> None:
        if self._tags[-2:] == ["ITEM", "SHAPE"] and text.strip():
            self._open[-1].is_shaped = True

    def end(self, tag: str) -> None:
        if self._tags.pop() == "ITEM":
            self._open.pop()
