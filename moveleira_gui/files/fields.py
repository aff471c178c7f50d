"""How the window words a field of the project, and what it stores for typed text."""

from __future__ import annotations

from typing import Any

from moveleira_gui.files.cells import parse_cell, show_cell
from moveleira_gui.files.notation import local_decimal, parse_number
from moveleira_gui.i18n import N_, _, number
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import TABLES, Field, Section
from moveleira_gui.shop.project.values import RATE, BadValue

NUMERIC = ("length", "count", "money", "number")
_BAND_ALONG = N_("The edge band on one of the two edges that run along the length.")
_BAND_ACROSS = N_("The edge band on one of the two edges that run along the width.")
_MEANINGS = {
    "saw.height": N_("The tallest stack that the saw cuts at once. Empty: one at a time."),
    "saw.kerf": N_("What the blade turns to dust between two pieces."),
    "saw.trim": N_("Lost at each edge of a sheet and each end of a bar, its own cut included."),
    "saw.surplus": N_("Spare pieces may save saw cycles, but have to be stored."),
    "saw.trims": N_("Where they differ: left; right; top; bottom, as drawn. Such as 10; 0; 8; 0."),
    "saw.offcut_trim": N_(
        "An offcut's edges are sawn already. Empty: it is trimmed as a sheet is."
    ),
    "saw.one_at_a_time": N_("As on a sliding table saw: no stacks, and no strips side by side."),
    "materials.oversize": N_("Added once to each part's length and width, for squaring later."),
    "parts.oversize": N_("Added once to the length and to the width. Empty: as the material says."),
    "products.matched": N_("Its parts follow each other on one sheet, so that the grain runs on."),
    "stock.defects": N_("Press “Mark defects…”, or type a size and a place: 300 x 120 @ 0 x 50."),
    "saw.first_cut": N_("The side of the sheet that the first cuts run along."),
    "saw.piles": N_("A part's pile stands by the saw from its first pattern to its last."),
    "saw.cycle_minutes": N_("Loading, trimming and unloading one stack."),
    "saw.cut_seconds": N_("One pass of the blade."),
    "saw.turn_seconds": N_("Taking strips or blocks back to the saw, turned."),
    "saw.setup_minutes": N_("Starting a pattern, whatever its number of cycles."),
    "saw.hour_cost": N_("The saw and its crew. The plan that costs least in all gets a ★."),
    "saw.cycle_cost": N_("Any cost of a cycle beyond its time."),
    "materials.stack": N_("Sheets or bars in one cycle. Empty: as many as the saw's height takes."),
    "parts.extra": N_("The most pieces beyond the order. Empty: as the Saw tab says."),
    "saw.finished_sizes": N_("The thickness of the bands is then taken off before cutting."),
    "saw.band_overhang": N_("Added to each banded edge, both ends together, when band is counted."),
    "saw.inches": N_("On the operator's sheets and the labels."),
    "saw.use_stock": N_("Only what is missing gets cut."),
    "saw.mixed_stacks": N_("Colours of one board may lie in one stack, under one pattern."),
    "materials.board": N_("The same for all materials that differ only in colour, such as MDP 15."),
    "materials.colour": N_("As the finishes name it."),
    "bands.board": N_("The same for all bands that differ only in colour."),
    "bands.colour": N_("As the finishes name it."),
    "parts.role": N_("Such as body or front. An order's finish gives each role its colour."),
    "finishes.colours": N_("Such as “body: oak; front: white”. Leave it empty for paint."),
    "orders.finish": N_("Empty: each part is cut from its own material."),
    "materials.id": N_("One material for each colour and thickness."),
    "materials.thickness": N_("Decides how many sheets or bars go in a stack."),
    "materials.grain": N_("Parts of a board with grain do not turn, unless they say so."),
    "materials.offcut.length": N_("Smaller remainders are scrap. Empty: no offcuts are kept."),
    "materials.offcut.width": N_("Smaller remainders are scrap. Empty: no offcuts are kept."),
    "materials.offcut.limit": N_("How many offcuts one plan may keep. Empty: any number."),
    "stock.length": N_("The grain runs along the length."),
    "stock.width": N_("Leave it empty for a bar."),
    "stock.cost": N_("Of one sheet or bar. Plans seek the lowest total."),
    "stock.quantity": N_(
        "How many are there now, reserved or not. Empty: as many as the plan needs, or one offcut."
    ),
    "stock.offcut": N_("Left over from an earlier plan."),
    "parts.length": N_("The grain runs along the length."),
    "parts.width": N_("Leave it empty for a bar."),
    "parts.rotate": N_("It follows the material's grain, until you tick or untick it."),
    "parts.band_length_1": _BAND_ALONG,
    "parts.band_length_2": _BAND_ALONG,
    "parts.band_width_1": _BAND_ACROSS,
    "parts.band_width_2": _BAND_ACROSS,
    "parts.minutes": N_("Saw time for each place that the part takes in a pattern."),
    "products.cost": N_("Of making one, wood apart."),
    "holding_cost": N_("Of keeping one unit until the next period."),
    "safety_stock": N_(
        "The least to hold at the end of a period: one number for all, or as in 5; 5; 10."
    ),
    "orders.item": N_("Type its code or its name, or press F2 to choose from a list."),
    "orders.period": N_("For an order with no due date: its week or month, counted from 1."),
    "orders.due": N_("A date, a date and time, or saw minutes from the start."),
    "orders.penalty": N_("For the whole line. Empty: it follows from the priority."),
    "orders.load": N_("The lorry that takes it. A load is ready with its last line."),
    "orders.cut_on": N_("The day on which the saw must finish this line. Empty: the plan chooses."),
    "orders.hold": N_("The line stays in the order book, and no plan cuts it."),
    "horizon.lot_days": N_(
        "0: a line's pieces are all cut on one day. 1: also on the day before. Empty: no limit."
    ),
    "horizon.minutes": N_("One number for each period. Empty: as the calendar gives them."),
    "horizon.capacity": N_("One number for each period, such as 110; 110; 88. Empty: no limit."),
    "horizon.loss_rate": N_("The waste that planning separately expects."),
    "calendar.start": N_("The day, or day and time, of the first cycle. Empty: today."),
    "calendar.days": N_("The days of the week on which the saw runs."),
    "calendar.shifts": N_(
        "Such as 08:00-12:00; 13:00-17:00. A due date lasts to the end of its last shift."
    ),
    "calendar.holidays": N_("Dates or ranges, such as 2027-03-26; 2027-12-20 to 2027-12-31."),
    "calendar.exceptions": N_(
        "The saw's own hours, such as 2027-03-06 08:00-12:00. A range works too, and a "
        "day with no hours has no work."
    ),
    "calendar.lead_days": N_("Working days from the saw to delivery."),
    "products.lead_days": N_("Working days from the saw to delivery. Empty: as the calendar says."),
}


# The columns that stay out of sight until a row has them, or until the table in brackets has rows.
_OPTIONAL = {
    "orders": "period penalty priority load cut_on hold finish(finishes)",
    "parts": "room customer oversize role(finishes)",
    "products": "lead_days matched",
    "materials": "kind offcut.limit stack oversize board(finishes) colour(finishes)",
    "stock": "lead_days pack supplier defects",
    "bands": "lead_days pack supplier board(finishes) colour(finishes)",
}


def unused_fields(document: Document, table: str) -> set[str]:
    """Return the fields of a table that this shop does not use, so that they need no column."""
    rows, unused = document.get(table) or (), set()
    for entry in _OPTIONAL.get(table, "").split():
        name, _bracket, other = entry.rstrip(")").partition("(")
        field = TABLES[table].by_name[name]
        own = (row for row in rows if name != "period" or "due" not in row)  # a date overrides it
        if not document.get(other) and all(field.get(row) in (None, "panel") for row in own):
            unused.add(name)
    return unused


def title_of(field: Field) -> str:
    if field.kind.name == "length":
        return _(field.label) + " (mm)"
    return _(field.label) + (" (%)" if field.kind is RATE else "")


def meaning_of(section: Section, field: Field) -> str:
    meaning = _MEANINGS.get(f"{section.name}.{field.name}") or _MEANINGS.get(field.name)
    return _(meaning) if meaning else ""


def default_of(section: Section, field: Field) -> str:
    """Return the text that says what a field means when it is left empty."""
    if (section.name, field.name) in (("stock", "quantity"), ("horizon", "lot_days")):
        return _("no limit")
    default = section.defaults.get(field.name)
    if not default and default is not False:
        return ""
    return shown_value(field, field.kind.write(default))


def shown_value(field: Field, value: Any) -> str:
    """Return a field's value as text. A rate is stored as a share, and shown in per cent."""
    if field.kind is RATE and isinstance(value, int | float):
        return number(100 * value, 6, grouped=False)
    return show_cell(field, value)


def typed_value(field: Field, text: str) -> Any:
    """Return the value to store for the text that was typed in a field.

    Wrong text is kept, so that nothing typed is lost and validation can point at it.
    """
    try:
        if field.kind is RATE and text.strip():
            return round(parse_number(text.rstrip("% "), local_decimal()) / 100, 8)
        return parse_cell(field, text)
    except BadValue:
        pass
    try:
        return parse_number(text, local_decimal()) if field.kind.name in NUMERIC else text.strip()
    except BadValue:
        return text.strip()
