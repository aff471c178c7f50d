"""Every field of the project file, once: validation, the tables and the workbook all read this."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from moveleira_gui.i18n import N_
from moveleira_gui.shop.project import nouns
from moveleira_gui.shop.project import values as kinds
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.project.values import Kind
from moveleira_gui.shop.project.variants import spelled_out

FORMAT = 1
# Release 1.0.0 would cut issued orders again, so a file with work orders has a format of its own.
WORK_FORMAT = 2
# Release 1.1.0 would ignore the fields that came after it, and so plan their projects wrongly.
NEWEST_FORMAT = 3
# A file with one of these has the newest format.
NEWEST_RECORDS = ("kept_plan", "receipts", "sources", "closed")
# Written by the program and not typed by users. The last two come from release 1.0.0.
RECORDS = (
    *NEWEST_RECORDS,
    *("work", "settled", "renamed", "periods_closed", "other_plan", "saved_plan", "history"),
)
# Lists of patterns, each written as in a result.
PATTERN_LISTS = {
    "pinned": N_("Pinned patterns"),
    "rejected": N_("Rejected patterns"),
    "library": N_("Pattern library"),
}


@dataclass(frozen=True)
class Field:
    """One field of the project file. A dot in the name reaches into an object: `offcut.length`."""

    name: str
    kind: Kind
    label: str
    required: bool = False
    refers_to: tuple[str, ...] = ()  # the tables whose ids it may name
    typed: bool = True  # false if only the program writes it
    since: int = FORMAT  # the least format of a file that holds it

    def get(self, row: Mapping[str, Any]) -> Any:
        """Return the stored value, or None when it is absent."""
        outer, _, inner = self.name.partition(".")
        value = row.get(outer)
        if inner:
            return value.get(inner) if isinstance(value, dict) else None
        return value

    def put(self, row: dict[str, Any], value: Any) -> None:
        """Store a value; None removes it. A nested object is replaced, never changed."""
        outer, _, inner = self.name.partition(".")
        if inner:
            nested = row[outer] if isinstance(row.get(outer), dict) else {}
            value = {k: v for k, v in (nested | {inner: value}).items() if v is not None} or None
        if value is None:
            row.pop(outer, None)
        else:
            row[outer] = value


@dataclass(frozen=True)
class Section:
    """One section of the project file: a table of rows, or one object of settings."""

    name: str
    label: str
    noun: type
    fields: tuple[Field, ...]

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {field.name: field for field in self.fields}

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """Return what each optional field means when it is absent, as the noun holds it."""
        fields = dataclasses.fields(self.noun)
        return {f.name: f.default for f in fields if f.default is not dataclasses.MISSING}


_ID = Field("id", kinds.TEXT, N_("Code"), required=True)
_NAME = Field("name", kinds.TEXT, N_("Name"))
_MATERIAL = Field("material", kinds.TEXT, N_("Material"), required=True, refers_to=("materials",))
_LENGTH = Field("length", kinds.SIZE, N_("Length"), required=True)
_WIDTH = Field("width", kinds.SIZE, N_("Width"))
_LINE = Field("line", kinds.TEXT, N_("Line code"), typed=False)
_CUSTOMER = Field("customer", kinds.TEXT, N_("Customer"))
_DAYS_TO_DELIVERY = Field("lead_days", kinds.DAY_COUNT, N_("Days to delivery"), since=NEWEST_FORMAT)
_BOUGHT = (
    Field("lead_days", kinds.DAY_COUNT, N_("Lead time in days"), since=NEWEST_FORMAT),
    Field("pack", kinds.AT_LEAST_ONE, N_("In one pack"), since=NEWEST_FORMAT),
    Field("supplier", kinds.TEXT, N_("Supplier"), since=NEWEST_FORMAT),
)
_COLOUR = Field("colour", kinds.TEXT, N_("Colour"), since=NEWEST_FORMAT)
_OVERSIZE = Field("oversize", kinds.MARGIN, N_("Oversize"), since=NEWEST_FORMAT)
_IN_STOCK = Field("initial_stock", kinds.COUNT, N_("In stock"))
_SAFETY_STOCK = Field("safety_stock", kinds.PER_PERIOD, N_("Safety stock"))
_HELD = (_IN_STOCK, Field("holding_cost", kinds.MONEY, N_("Holding cost")), _SAFETY_STOCK)

SAW = Section(
    "saw",
    N_("Saw"),
    nouns.Saw,
    (
        Field("height", kinds.SIZE, N_("Saw height")),
        Field("kerf", kinds.MARGIN, N_("Kerf")),
        Field("trim", kinds.MARGIN, N_("Trim")),
        Field("trims", kinds.TRIMS, N_("Trim of each edge")),
        Field("offcut_trim", kinds.MARGIN, N_("Trim of an offcut"), since=NEWEST_FORMAT),
        Field("patterns", kinds.FAMILY, N_("Pattern family")),
        Field("first_cut", kinds.FIRST_CUT, N_("First cut")),
        Field("piles", kinds.AT_LEAST_ONE, N_("Most open piles")),
        Field(
            "one_at_a_time",
            kinds.FLAG,
            N_("One sheet and one strip at a time"),
            since=NEWEST_FORMAT,
        ),
        Field("mixed_stacks", kinds.FLAG, N_("Mix colours in one stack"), since=NEWEST_FORMAT),
        Field("surplus", kinds.FLAG, N_("May cut more than ordered")),
        Field("cycle_minutes", kinds.NUMBER, N_("Minutes per cycle")),
        Field("cut_seconds", kinds.NUMBER, N_("Seconds per cut")),
        Field("turn_seconds", kinds.NUMBER, N_("Seconds per turn")),
        Field("setup_minutes", kinds.NUMBER, N_("Minutes per set-up")),
        Field("cycle_cost", kinds.MONEY, N_("Cost per cycle")),
        Field("hour_cost", kinds.MONEY, N_("Cost per hour")),
        Field("finished_sizes", kinds.FLAG, N_("Part sizes include the edge bands")),
        Field("band_overhang", kinds.MARGIN, N_("Edge-band overhang")),
        Field("inches", kinds.FLAG, N_("Print sizes in inches")),
        Field("use_stock", kinds.FLAG, N_("Use products and parts in stock first")),
    ),
)
HORIZON = Section(
    "horizon",
    N_("Horizon"),
    nouns.Horizon,
    (
        Field("capacity", kinds.PER_PERIOD, N_("Saw cycles in each period")),
        Field("minutes", kinds.PER_PERIOD, N_("Saw minutes in each period")),
        Field("period", kinds.PERIOD_LENGTH, N_("A period is")),
        Field("loss_rate", kinds.RATE, N_("Assumed loss rate")),
        Field("lot_days", kinds.DAY_COUNT, N_("Days that a lot may wait"), since=NEWEST_FORMAT),
    ),
)
CALENDAR = Section(
    "calendar",
    N_("Work calendar"),
    nouns.Calendar,
    (
        Field("start", kinds.MOMENT, N_("Start")),
        Field("days", kinds.WEEKDAYS, N_("Working days")),
        Field("shifts", kinds.SHIFTS, N_("Shifts")),
        Field("holidays", kinds.DAYS, N_("Holidays")),
        Field("exceptions", kinds.EXCEPTIONS, N_("Days with other hours"), since=NEWEST_FORMAT),
        _DAYS_TO_DELIVERY,
    ),
)
MATERIALS = Section(
    "materials",
    N_("Materials"),
    nouns.Material,
    (
        _ID,
        Field("kind", kinds.MATERIAL_KIND, N_("Kind")),
        Field("thickness", kinds.SIZE, N_("Thickness")),
        Field("grain", kinds.FLAG, N_("Has grain"), since=NEWEST_FORMAT),
        Field("offcut.length", kinds.MARGIN, N_("Shortest offcut")),
        Field("offcut.width", kinds.MARGIN, N_("Narrowest offcut")),
        Field("offcut.limit", kinds.COUNT, N_("Most offcuts")),
        Field("stack", kinds.AT_LEAST_ONE, N_("In one stack")),
        Field("board", kinds.TEXT, N_("Board"), since=NEWEST_FORMAT),
        _COLOUR,
        _OVERSIZE,
    ),
)
STOCK = Section(
    "stock",
    N_("Stock"),
    nouns.Stock,
    (
        _ID,
        _MATERIAL,
        _LENGTH,
        _WIDTH,
        Field("cost", kinds.MONEY, N_("Price")),
        Field("quantity", kinds.COUNT, N_("Quantity")),
        Field("offcut", kinds.FLAG, N_("Offcut")),
        *_BOUGHT,
        Field("defects", kinds.DEFECTS, N_("Defects"), since=NEWEST_FORMAT),
    ),
)
BANDS = Section(
    "bands",
    N_("Edge bands"),
    nouns.Band,
    (
        _ID,
        Field("thickness", kinds.MARGIN, N_("Thickness")),
        Field("cost", kinds.MONEY, N_("Price per metre")),
        Field("quantity", kinds.NUMBER, N_("Metres in stock"), since=NEWEST_FORMAT),
        *_BOUGHT,
        Field("board", kinds.TEXT, N_("Type of band"), since=NEWEST_FORMAT),
        _COLOUR,
    ),
)
FINISHES = Section(
    "finishes",
    N_("Finishes"),
    nouns.Finish,
    (
        dataclasses.replace(_ID, since=NEWEST_FORMAT),
        _NAME,
        Field("colours", kinds.COLOURS, N_("Colour of each role")),
    ),
)
DELIVERIES = Section(
    "deliveries",
    N_("Deliveries"),
    nouns.Delivery,
    (
        Field(
            "stock", kinds.TEXT, N_("Stock or band"), True, ("stock", "bands"), since=NEWEST_FORMAT
        ),
        Field("quantity", kinds.COUNT, N_("Quantity"), required=True),
        Field("due", kinds.DUE, N_("Expected on"), required=True),
        Field("reference", kinds.TEXT, N_("Purchase number")),
        _LINE,
    ),
)
PARTS = Section(
    "parts",
    N_("Parts"),
    nouns.Part,
    (
        _ID,
        _NAME,
        _MATERIAL,
        _LENGTH,
        _WIDTH,
        Field("rotate", kinds.FLAG, N_("May turn")),
        Field("band_length_1", kinds.TEXT, N_("Band C1"), refers_to=("bands",)),
        Field("band_length_2", kinds.TEXT, N_("Band C2"), refers_to=("bands",)),
        Field("band_width_1", kinds.TEXT, N_("Band L1"), refers_to=("bands",)),
        Field("band_width_2", kinds.TEXT, N_("Band L2"), refers_to=("bands",)),
        Field("minutes", kinds.NUMBER, N_("Saw minutes")),
        Field("room", kinds.TEXT, N_("Room")),
        _CUSTOMER,
        *_HELD,
        Field("extra", kinds.COUNT, N_("Most extra pieces")),
        Field("role", kinds.TEXT, N_("Role"), since=NEWEST_FORMAT),
        _OVERSIZE,
    ),
)
PRODUCTS = Section(
    "products",
    N_("Products"),
    nouns.Product,
    (
        _ID,
        _NAME,
        Field("parts", kinds.RECIPE, N_("Parts"), refers_to=("parts", "products")),
        Field("cost", kinds.MONEY, N_("Making cost")),
        *_HELD,
        _DAYS_TO_DELIVERY,
        Field("matched", kinds.SIDE, N_("Matched grain"), since=NEWEST_FORMAT),
    ),
)
# A variant has no row among the parts or products, so its stocks are held here, under its code.
VARIANTS = Section(
    "variants",
    N_("Stock by colour"),
    nouns.Item,
    (
        Field("id", kinds.TEXT, N_("Code"), True, ("products", "parts"), since=NEWEST_FORMAT),
        _IN_STOCK,
        _SAFETY_STOCK,
    ),
)
ORDERS = Section(
    "orders",
    N_("Orders"),
    nouns.Order,
    (
        Field("item", kinds.TEXT, N_("Product or part"), True, ("products", "parts")),
        Field("quantity", kinds.COUNT, N_("Quantity"), required=True),
        Field("period", kinds.PERIOD, N_("Period")),
        Field("due", kinds.DUE, N_("Due")),
        _CUSTOMER,
        Field("reference", kinds.TEXT, N_("Order number")),
        Field("priority", kinds.PRIORITY, N_("Priority")),
        Field("penalty", kinds.MONEY, N_("Cost of a minute late")),
        Field("load", kinds.TEXT, N_("Load"), since=NEWEST_FORMAT),
        Field("cut_on", kinds.DAY, N_("Cut on"), since=NEWEST_FORMAT),
        Field("hold", kinds.FLAG, N_("On hold"), since=NEWEST_FORMAT),
        Field("finish", kinds.TEXT, N_("Colour finish"), False, ("finishes",), since=NEWEST_FORMAT),
        _LINE,
        Field("origin", kinds.TEXT, N_("Read from"), typed=False, since=NEWEST_FORMAT),
    ),
)
SETTINGS = {section.name: section for section in (SAW, HORIZON, CALENDAR)}
TABLES = {
    section.name: section
    for section in (
        MATERIALS,
        STOCK,
        BANDS,
        FINISHES,
        PARTS,
        PRODUCTS,
        VARIANTS,
        ORDERS,
        DELIVERIES,
    )
}
SECTIONS = SETTINGS | TABLES


def format_of(document: Document) -> int:
    """Return the oldest format that holds the document, so that older releases may open it."""
    if any(document.get(name) for name in NEWEST_RECORDS):
        return NEWEST_FORMAT
    for name, section in SECTIONS.items():
        stored = document.get(name) or ()
        rows = [stored] if isinstance(stored, dict) else stored
        for field in (field for field in section.fields if field.since == NEWEST_FORMAT):
            if any(field.get(row) is not None for row in rows):
                return NEWEST_FORMAT
    products = document.get("products") or ()
    recipes = (row.get("parts") for row in products)
    named = {item for recipe in recipes if isinstance(recipe, dict) for item in recipe}
    if any(str(row.get("id")) in named for row in products):  # it has sub-assemblies
        return NEWEST_FORMAT
    return WORK_FORMAT if document.get("work") else FORMAT


def to_document(project: Project) -> Document:
    """Return the project's tables and settings as they were typed, with the defaults left out.

    If a variant's typed part or product is no longer in the project, all variants become rows.
    """
    bases = {variant.base for variant in project.variants.values()}
    if bases - project.parts.keys() - project.products.keys():
        project = spelled_out(project)
    document: Document = {"format": FORMAT, "name": project.name}
    for name, section in SECTIONS.items():
        if name in SETTINGS:
            stored: Any = _row(project, section, getattr(project, name))
        else:
            stored = [_row(project, section, row) for row in _typed(project, section)]
        if stored:
            document[name] = stored
    return document | {"format": format_of(document)}


def _typed(project: Project, section: Section) -> Iterable[Any]:
    """Return the rows of a table that the file holds. It holds only the stocks of a variant."""
    if section is ORDERS:
        return (
            dataclasses.replace(order, item=project.item(order.item).base or order.item)
            if order.finish
            else order
            for order in project.order_book
        )
    held = getattr(project, section.name)
    if section is VARIANTS:
        items = (*held.values(), *(part for part in project.parts.values() if part.members))
        return (item for item in items if item.initial_stock or item.safety_stock)
    if section in (PARTS, PRODUCTS):
        return (item for item in held.values() if not (item.base or getattr(item, "members", ())))
    return held.values() if isinstance(held, Mapping) else tuple(held)


def _row(project: Project, section: Section, noun: Any) -> dict[str, Any]:
    defaults = section.defaults
    if isinstance(noun, nouns.Part):
        # What the part's own grain allows may need stating for the sake of its other colours.
        by_grain = not project.materials[noun.material].grain
        defaults = defaults | {"rotate": None if noun.role and noun.states_rotate else by_grain}
        length, width = noun.typed_size
        noun = dataclasses.replace(noun, length=length, width=width)
    if isinstance(noun, nouns.Product) and noun.contents:
        noun = dataclasses.replace(noun, parts=noun.contents)
    row: dict[str, Any] = {}
    for field in section.fields:
        value = noun
        for step in field.name.split("."):
            value = getattr(value, step, None)
        if value is not None and value != defaults.get(field.name):
            field.put(row, field.kind.write(value))
    if isinstance(noun, nouns.Material) and noun.offcut and not noun.offcut.width:
        del row["offcut"]["width"]
    return row
