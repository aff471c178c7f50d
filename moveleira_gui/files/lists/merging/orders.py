"""The lines of an order book as exported: what each asks for, and whether it is still open."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from moveleira_gui.files.lists.grid import text_of
from moveleira_gui.files.lists.merging.items import Items
from moveleira_gui.files.lists.merging.updating import Stored
from moveleira_gui.files.lists.reading import ListLine, ListTable, Reading
from moveleira_gui.files.lists.roles import NAMES
from moveleira_gui.files.lists.vocabulary import phrases_of, words_of
from moveleira_gui.files.notation import FLAGS, fold
from moveleira_gui.i18n import _

_FIELDS = {
    role: role for role in ("finish", "period", "due", "customer", "priority", "load", "hold")
}
_FIELDS |= {"order": "reference", "cut-on": "cut_on"}


class Exported(NamedTuple):
    """One line of an export. Its `values` are a row of the orders, whose quantity is what is left.

    They also hold the line's `position` in its order, and either what has been `delivered` of it or
    that its quantity `is_balance`, where the export tells.
    """

    values: Stored
    closed: str = ""  # "cancelled" or "delivered"


def exported(item: str, quantity: int, line: ListLine) -> Exported:
    """Return an open line of so many of an item, with the details that its row gives."""
    details = {field: line.values[role] for role, field in _FIELDS.items() if role in line.values}
    return Exported({"item": item, "quantity": quantity} | details)


def read_orders(reading: Reading, items: Items) -> list[Exported]:
    """Return the lines of the file's order books. The closed ones are also marked as left out."""
    lines, found = reading.lines_of("orders"), []
    for table in (table for table in reading.tables if table.kind == "orders"):
        _complete_states(table)
    states = _states(lines, reading)
    colours: defaultdict[str, dict[str, ListLine]] = defaultdict(dict)
    for line in lines:
        values, state = line.values, states.get(line.values.get("state", ""), "open")
        ordered = values.get("quantity", 0)
        left = values.get("balance", max(ordered - values.get("delivered", 0), 0))
        if state in ("open", "hold") and not left and not line.faults:
            state = "delivered"
        is_closed = state in ("cancelled", "delivered")
        item = items.find(line, NAMES, is_quiet=is_closed)
        if item and "colour" in values and "finish" not in values:
            if finish := items.finish(values["colour"]):
                values["finish"] = finish
            elif items.has_roles(item):
                line.faults["colour"] = _("“{id}” is not in {table}").format(
                    id=values["colour"], table=_("Finishes")
                )
            elif not is_closed:
                colours[item][" ".join(words_of(values["colour"]))] = line
        if is_closed:
            line.table.left_out[line.row] = state
        if item and (is_closed or not line.faults):
            values |= {"hold": True} if state == "hold" else {}
            row = exported(item, left, line).values | _progress(line, ordered - left)
            found.append(Exported(row, state if is_closed else ""))
            values |= {"quantity": left, "item": item}
    _doubt_colours(lines, colours, reading, items)
    return found


def _progress(line: ListLine, delivered: int) -> Stored:
    """Return the line's position, and what tells a delivery of it from a smaller order."""
    values, roles = line.values, line.table.roles
    facts = {"position": values["position"]} if values.keys() >= {"position", "order"} else {}
    if "delivered" in roles:
        return facts | {"delivered": values.get("delivered", 0)}
    if "balance" in roles:
        return facts | ({"delivered": delivered} if "quantity" in roles else {"is_balance": True})
    is_partly = "partly" in phrases_of(values.get("state", ""), "states")
    return facts | ({"is_balance": True} if is_partly else {})


def _complete_states(table: ListTable) -> None:
    """Spell out a state that is a yes or a no, and take a closed one from any further state."""
    titled = next(iter(phrases_of(table.role_title("state"), "states")), "")
    further = [
        k
        for k, title in enumerate(table.header)
        if table.roles[k] == "type"
        or (not table.roles[k] and "state" in phrases_of(title, "titles"))
    ]
    for line in table.lines:
        if titled and (flag := FLAGS.get(fold(line.values.get("state", "")))) is not None:
            line.values["state"] = titled if flag else "hold" if titled == "open" else "open"
        for text in (text_of(table.cells_at[line.row][k]) for k in further):
            if next(iter(phrases_of(text, "states")), "open") not in ("open", "partly"):
                line.values["state"] = text


def _states(lines: list[ListLine], reading: Reading) -> dict[str, str]:
    """Return what each text in the column of states means: open, hold, cancelled or delivered."""
    counts = Counter(line.values["state"] for line in lines if "state" in line.values)
    choices = {"open": _("To be cut"), "hold": _("On hold")}
    choices |= {"cancelled": _("Cancelled"), "delivered": _("Delivered")}
    states = {}
    for text, count in counts.items():
        states[text] = next(iter(phrases_of(text, "states")), "").replace("partly", "open")
        if not states[text]:
            own = [line for line in lines if line.values.get("state") == text]
            question = _("what does the state “{value}” mean?").format(value=text[:60])
            key = "-".join(["state", *words_of(text)])
            # An order book is exported for its open lines, so the state that most have is theirs.
            is_sure = 2 * count > len(lines)
            states[text] = reading.recheck(key, own, question, choices, "open", is_sure=is_sure)
    return states


def _doubt_colours(
    lines: list[ListLine], colours: dict[str, dict[str, ListLine]], reading: Reading, items: Items
) -> None:
    """Ask about the lines that would be cut in another colour than they may be meant in.

    `colours` has a line for each colour of each item that no finish can change.
    """
    accept = {"accept": _("Cut them as the catalogue has them")}
    if mixed := [line for own in colours.values() if len(own) > 1 for line in own.values()]:
        text = _("one product is ordered in several colours, and the catalogue has it in one.")
        reading.recheck("colours", mixed, text, accept, "accept")
    plain = [x for x in lines if "finish" not in x.values and x.row not in x.table.left_out]
    with_roles = set(filter(items.has_roles, {line.values.get("item", "") for line in plain}))
    if plain := [line for line in plain if line.values.get("item") in with_roles]:
        text = _("no colour is named, and the product comes in several.")
        reading.recheck("no-colour", plain, text, accept, "accept")
