"""The check that nothing unread in a list matters: it is known to be harmless, or asked about.

A column, a heading, a sheet's name and a word in a part's name are all labels on rows. A label that
differs between the rows of one material may well tell two materials apart, and to merge those would
ruin both. Numbers beside the quantity may be a second quantity.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Mapping

from moveleira_gui.files.lists.grid import Cell, is_numeric, rough_number, text_of
from moveleira_gui.files.lists.layout.meanings import MEASURES, meaning
from moveleira_gui.files.lists.layout.spread import periods_named
from moveleira_gui.files.lists.lines.rows import is_nothing
from moveleira_gui.files.lists.material_names import (
    COMMON_THICKNESSES,
    board_within,
    section_within,
    split_name,
)
from moveleira_gui.files.lists.reading import ListLine, ListTable, Reading
from moveleira_gui.files.lists.roles import LENGTHS, has_size
from moveleira_gui.files.lists.vocabulary import (
    BOARDS,
    ideas_of,
    phrases_of,
    says,
    switch_of,
    words_of,
)
from moveleira_gui.files.notation import FLAGS, fold, split_size
from moveleira_gui.files.words import listed
from moveleira_gui.i18n import _

Labels = Mapping[ListLine, str]
_OF_MATERIAL = ("material", "colour", "thickness", "section")
_OF_ORDER = ("order", "customer", "due", "period", "priority")
_OF_ITS_LINES = ("state", "load", "hold")  # blank in a row that repeats the order's number
# Titles that describe a row, and cannot change what is cut.
_HARMLESS_ROLES = {"name", "part", "item", "code", "product code", "room", "customer", "order"}
_HARMLESS_ROLES |= {"price", "unit", "priority", "product"}
_HARMLESS_IDEAS = {"other", "report", "price", "date", "customer", "order", "code", "room", "band"}
_COUNTING_IDEAS = {"quantity", "total", "module", "product", "each"}
_MOST_SHOWN = 3


def account_for_the_rest(reading: Reading) -> None:
    """Ask about the blanks, sheet names, headings, columns and names that may change the cut.

    The answers are applied to the cells of the tables' lines.
    """
    for table in (table for table in reading.tables if table.lines):
        _fill_down(table, reading)
    for key, label_of in (("sheets", _sheet_name), ("headings", _heading)):
        _account_for_groups(reading, key, label_of)
    for table in (table for table in reading.tables if table.lines):
        for k in (k for k in range(len(table.header)) if _is_unread(table, k)):
            said = {line: table.cells_at[line.row][k] for line in table.lines}
            if not all(map(is_nothing, said.values())) and not _as_a_count(table, k, said, reading):
                _account_for_column(table, k, said, reading)
    _account_for_names(reading)


def _sheet_name(line: ListLine) -> str:
    return line.table.sheet.name


def _heading(line: ListLine) -> str:
    return line.heading


def _fill_down(table: ListTable, reading: Reading) -> None:
    """Offer to fill blanks from the row above: some write a date or a thickness only once."""
    for key, roles in (("blank-order", _OF_ORDER), ("blank-thickness", _OF_MATERIAL[1:])):
        own, fills, above = [role for role in roles if role in table.roles], {}, dict[str, Cell]()
        if table.kind == "stock" and roles is _OF_ORDER:
            continue  # a date there is that of one row's delivery
        for line in table.lines if own else ():
            cells, first = line.cells, "order" if roles is _OF_ORDER else "material"
            is_same = cells.get(first, above.get(first)) == above.get(first) and not line.is_band
            if first == "order" and "order" not in cells:
                is_same = not cells.keys() & own
            elif first == "material" and split_name(text_of(cells.get(first, ""))).thickness:
                is_same = False
            shared = [*own, *_OF_ITS_LINES] if first == "order" and first not in cells else own
            if is_same and (more := {r: above[r] for r in shared if r in above and r not in cells}):
                fills[line] = more
            above = (above if is_same and not line.is_band else {}) | cells
        if fills:
            text = _("{columns} left blank.").format(
                columns="; ".join(
                    table.role_title(r) for r in own if any(r in f for f in fills.values())
                )
            )
            choices = {"above": _("As in the row above"), "own": _("Leave it blank")}
            is_once = key != "blank-order" or "order" in own or 2 * len(fills) >= len(table.lines)
            assumed = "above" if is_once else "own"
            is_sure = assumed == "above" and _is_written_at_changes(table, own, len(fills))
            # A customer or a priority changes no size, count or date.
            is_sure |= all(more.keys() <= {"customer", "priority"} for more in fills.values())
            if (
                reading.recheck(key, list(fills), text, choices, assumed, is_sure=is_sure)
                == "above"
            ):
                for line, more in fills.items():
                    line.cells |= more


def _is_written_at_changes(table: ListTable, roles: list[str], blanks: int) -> bool:
    """Return whether the table writes these columns only where their values change.

    That is so if at least half its rows are blank, and no value repeats the one before it.
    """
    written = [[line.cells.get(role) for role in roles] for line in table.lines]
    written = [cells for cells in written if any(cells)]
    is_changing = len(written) > 1 and all(a != b for a, b in itertools.pairwise(written))
    return is_changing and 2 * blanks >= len(table.lines)


def _account_for_groups(reading: Reading, key: str, label_of: Callable[[ListLine], str]) -> None:
    """Take the names of sheets, or headings, as products, periods, customers or materials."""
    lines = [x for x in reading.lines_of("parts", "bill", "stock", "orders") if not x.is_band]
    labels = {line: label_of(line) for line in lines}
    if _as_products(reading, labels) or _as_periods(labels):
        return
    orders = {line: labels[line] for line in reading.lines_of("orders")}
    orders = {line: label for line, label in orders.items() if not line.cells.keys() & _OF_ORDER}
    if len(names := [*dict.fromkeys(orders.values())]) > 1 and not all(map(_is_unnamed, names)):
        choices = {"no": _("Nothing"), "period": _("Periods, in turn"), "customer": _("Customers")}
        answer = reading.recheck(f"order-{key}", list(orders), _what_are(names), choices, "no")
        for line, label in orders.items() if answer != "no" else ():
            line.cells[answer] = label if answer == "customer" else names.index(label) + 1.0
    cut = {line: labels[line] for line in lines if has_size(line.table.roles)}
    for is_stock in (False, True):
        own = {line: text for line, text in cut.items() if (line.table.kind == "stock") == is_stock}
        own = {line: "" if _is_unnamed(text) else text for line, text in own.items()}
        apart = _telling_apart(own)
        if any(map(_names_a_material, apart.values())) or (
            not is_stock and _is_vague(apart) and not all(map(_names_a_place, apart.values()))
        ):
            choices = {"material": _("Materials or colours"), "no": _("Rooms, or other groups")}
            is_likely = any(map(_names_a_material, apart.values()))
            is_likely |= not any(says(text, "rooms", "furniture") for text in apart.values())
            text, assumed = _what_are([*apart.values()]), "material" if is_likely else "no"
            if reading.recheck(key, list(apart), text, choices, assumed) == "material":
                _join(own if _is_vague(apart) else apart)


def _as_products(reading: Reading, labels: Labels) -> bool:
    """Take a label that names an ordered item as the product of the parts under it.

    Return whether any label does.
    """
    roles = ("code", "product", "name")
    ordered = [
        [text_of(o.cells[r]) for r in roles if r in o.cells] for o in reading.lines_of("orders")
    ]
    parts = [line for line in reading.lines_of("parts") if "product" not in line.cells]
    products = {}
    for label in {labels[line] for line in parts} - {""} if ordered else ():
        own = words_of(label)
        for names in ordered:
            # Excel cuts a sheet's name at 31 characters.
            is_cut = len(label) == 31 and any(fold(n).startswith(fold(label)) for n in names)
            if is_cut or own in (*map(words_of, names), words_of(" ".join(names))):
                products[label] = names[0]
    named = [line for line in parts if products and not _is_unnamed(labels[line])]
    if idle := [line for line in named if labels[line] not in products]:
        text = _("no order names {names}.").format(names=_shown([labels[line] for line in idle]))
        choices = {"products": _("Products that nobody ordered"), "parts": _("Parts to cut")}
        if reading.recheck("unordered", idle, text, choices, "products") == "parts":
            named = [line for line in named if labels[line] in products]
    for line in named:
        line.cells["product"], line.table.kind = products.get(labels[line], labels[line]), "bill"
    return bool(products)


def _as_periods(labels: Labels) -> bool:
    """Give undated lines their periods if every label names one, and return whether it did."""
    undated = [line for line in labels if not line.cells.keys() & {"period", "due"}]
    names = list(dict.fromkeys(labels[line] for line in undated if line.table.kind != "stock"))
    named = periods_named(names)
    if (
        not names
        or len(named) < len(names)
        or (len(names) == 1 and undated[0].table.kind != "orders")
    ):
        return False
    for line in (line for line in undated if line.table.kind != "stock"):
        line.cells |= named[names.index(labels[line])]
    return True


def _is_unread(table: ListTable, k: int) -> bool:
    is_open = not table.told and table.kind != "finishes"
    return is_open and not table.roles[k] and k not in table.found.spread


def _as_a_count(table: ListTable, k: int, said: Mapping[ListLine, Cell], reading: Reading) -> bool:
    """Ask whether column `k` is a second quantity, and apply the answer.

    Return whether the column is dealt with, as it also is if it only repeats the quantity.
    """
    title, ideas = table.header[k], ideas_of(table.header[k])
    is_balance, is_gone = (role in phrases_of(title, "titles") for role in ("balance", "delivered"))
    is_gone |= "cancelled" in phrases_of(title, "states")
    is_named = (
        is_balance
        or is_gone
        or (ideas & _COUNTING_IDEAS and not ideas & {*MEASURES, "other", "price", "band"})
    )
    is_known = table.found.of_stock or "balance" in table.roles or "price" in ideas
    is_known |= table.kind == "stock" and "unread" in phrases_of(title, "titles")
    if "quantity" not in table.roles or table.found.spread or not is_named or is_known:
        return False
    counts = {line: rough_number(cell) if cell != "" else None for line, cell in said.items()}
    if any(said[line] != "" and (n is None or n != int(n)) for line, n in counts.items()):
        return False
    own = [rough_number(line.cells.get("quantity", "")) for line in said]
    if list(counts.values()) == own or (
        set(counts.values()) <= {1, None} and not is_balance and not is_gone
    ):
        return True
    text = _("{place} has other numbers than the quantity, {other}. What is it?")
    text = text.format(place=table.place(reading, k), other=table.role_title("quantity"))
    choices = {"no": _("Not to be read"), "instead": _("The quantity to cut")}
    choices |= {"times": _("It multiplies the quantity"), "less": _("It is taken off the quantity")}
    taken = table.header[table.roles.index("quantity")]
    is_settled = "total" in ideas_of(taken)
    is_settled |= any("balance" in phrases_of(each, "titles") for each in table.header)
    is_whole = "total" in ideas and table.kind == "parts"
    is_whole &= all(
        n and each and n % each == 0 for n, each in zip(counts.values(), own, strict=True)
    )
    assumed = "instead" if is_balance and table.kind != "stock" else "no"
    if not is_settled:
        assumed = "less" if is_gone else "instead" if is_whole else "no"
    answer = reading.ask(f"count{table.number}.{k + 1}", text, choices, assumed)
    for (line, count), each in zip(counts.items(), own, strict=True) if answer != "no" else ():
        if count is not None and each is not None:
            line.cells["quantity"] = float(
                {"times": each * count, "less": each - count}.get(answer, count)
            )
        if (
            isinstance(left := line.cells.get("quantity"), float)
            and left <= 0
            and count is not None
        ):
            table.left_out[line.row] = "zero"
    table.joined |= {k} if answer != "no" else set()
    table.lines = [line for line in table.lines if line.row not in table.left_out]
    return True


def _account_for_column(
    table: ListTable, k: int, said: Mapping[ListLine, Cell], reading: Reading
) -> None:
    """Ask whether an unread column gives a grain, a size or a board, and give it that role."""
    title, key = table.header[k], f"column{table.number}.{k + 1}"
    ideas, role = ideas_of(title), meaning(title).role
    labels: Labels = {line: text_of(cell) for line, cell in said.items() if not line.is_band}
    texts = set(labels.values()) - {""}
    if key in reading.questions or not has_size(table.roles) or switch_of(title) is not None:
        return
    if "final" in ideas and (role in table.roles or "raw" in ideas_of(table.role_title("length"))):
        return  # cut sizes win over finished ones
    is_flag = all(fold(text) in FLAGS for text in texts) and not ideas and texts != {"1"}
    has_grain = table.kind == "stock" or {"grain", "rotate", "ignore-grain"} & set(table.roles)
    of_grain = any(ideas_of(text) & {"grain", "rotate"} for text in (title, *texts))
    is_harmless = (
        role in _HARMLESS_ROLES or says(title, "hardware") or bool(phrases_of(title, "titles"))
    )
    is_harmless |= bool(ideas & _HARMLESS_IDEAS) or (ideas, len(words_of(title))) == ({"number"}, 1)
    are_numbers, likely = all(map(is_numeric, texts)), "no"
    if not has_grain and (of_grain or is_flag):
        choices = {"grain": _("Yes fixes the grain"), "rotate": _("Yes lets the part turn")}
    elif not is_harmless and not role and not ideas and _may_be_thicknesses(said):
        choices, likely = {"thickness": _("Thickness")}, "thickness"
    elif role in LENGTHS and role in table.roles and are_numbers:
        is_kerf = 30 * max(rough_number(text) or 0 for text in texts) < _largest(table, role)
        if is_kerf or "raw" in ideas_of(table.role_title(role)):
            return
        labels = {line: text for line, text in labels.items() if said[line] != line.cells.get(role)}
        choices = {role: _("Read it in place of {other}").format(other=table.role_title(role))}
    else:
        of_boards = role in ("material", "sheet", "colour", "section", "thickness")
        labels = _telling_boards_apart(labels, of_boards, is_harmless=is_harmless)
        choices = {"material": _("The board's colour or kind")}
        likely = "material" if of_boards or any(map(_names_a_material, labels.values())) else "no"
        if are_numbers and not (of_boards and ideas != {"sheet"}):
            return
    if not any(labels.values()):
        return
    text = _("{place} was not understood, and holds {values}. What is it?")
    text = text.format(place=table.place(reading, k), values=_shown([*labels.values()]))
    answer = reading.ask(key, text, {"no": _("Not to be read")} | choices, likely)
    if answer == "material":
        _join({line: text_of(cell) for line, cell in said.items()})
        table.joined.add(k)
    elif answer != "no":
        table.roles[:] = ["" if old == answer else old for old in table.roles]
        table.roles[k] = answer
        for line, cell in said.items():
            line.cells = {r: c for r, c in (line.cells | {answer: cell}).items() if c != ""}
        _fill_down(table, reading)


def _largest(table: ListTable, role: str) -> float:
    return max(rough_number(line.cells.get(role, "")) or 0 for line in table.lines)


def _telling_boards_apart(labels: Labels, of_boards: bool, *, is_harmless: bool) -> Labels:
    """Return the labels of an unread column that may each stand for another board.

    `of_boards` says that the column's title speaks of boards. Without that, the labels must name
    boards, or else repeat beside a material as vague as "MDF 15".
    """
    apart, is_vague = _telling_apart(labels), _is_vague(labels)
    texts = [text for text in labels.values() if text]
    if is_harmless and not (is_vague and all(len(text.split()) < 4 for text in texts)):
        return {}
    named = {line: text for line, text in (apart or labels).items() if _names_a_material(text)}
    if apart and (of_boards or named or (is_vague and not is_harmless)):
        return apart
    return named if is_vague else {}


def _may_be_thicknesses(said: Mapping[ListLine, Cell]) -> bool:
    """Return whether a column holds only common board thicknesses, for rows that have none."""
    known = (
        "thickness" in line.cells or split_name(text_of(line.cells.get("material", ""))).thickness
        for line in said
    )
    sizes = {rough_number(cell) for cell in said.values() if cell != ""}
    return sizes <= COMMON_THICKNESSES and not any(known)


def _account_for_names(reading: Reading) -> None:
    """Ask whether parts' names tell their material, as "Fundo 6mm" and "Travessa 30x30" do."""

    def label(line: ListLine) -> str:
        name, cells = text_of(line.cells.get("name", "")), line.cells
        material = split_name(" ".join(text_of(cells.get(role, "")) for role in _OF_MATERIAL[:2]))
        if "material" not in line.table.roles and board_within(name):
            return ""  # that is its material already
        if not cells.keys() & {"width", "size"}:
            is_known = "section" in cells or section_within(text_of(cells.get("material", "")))
            return "" if is_known else section_within(name)
        found = [
            w for w in name.split() if says(w, "finishes") and not says(material.base, "finishes")
        ]
        is_thick = "thickness" in cells or split_size(text_of(cells.get("size", "")))[2:]
        if not (material.thickness or is_thick) and (named := split_name(name)).sure:
            is_plausible = 0 < (named.thickness or 0) <= 50
            if is_plausible:
                found.append(f"{named.thickness}mm")
        return " ".join(found)

    labels = {
        line: label(line)
        for line in reading.lines_of("parts", "bill")
        if has_size(line.table.roles) and not line.is_assembly
    }
    if named := [line for line, text in labels.items() if text]:
        text = _("the names seem to say the material: {values}.")
        text = text.format(values=_shown([text_of(line.cells["name"]) for line in named]))
        choices = {"material": _("Part of the material's name"), "no": _("Only names")}
        is_likely = _is_vague(labels) or any(re.search(r"\d", labels[line]) for line in named)
        if (
            reading.recheck("names", named, text, choices, "material" if is_likely else "no")
            != "no"
        ):
            _join(labels)


def _telling_apart(labels: Labels) -> dict[ListLine, str]:
    """Return the labels of the lines of each material whose lines differ in their labels."""
    materials = {line: tuple(map(line.cells.get, _OF_MATERIAL)) for line in labels}
    kinds: dict[object, set[str]] = {}
    for line, text in labels.items():
        kinds.setdefault(materials[line], set()).add(fold(text))
    return {line: text for line, text in labels.items() if len(kinds[materials[line]]) > 1}


def _is_vague(labels: Labels) -> bool:
    """Return whether a line's material is no more than "MDF 15", which comes in any colour."""
    names = {
        text_of(line.cells.get("material", "")) for line in labels if "colour" not in line.cells
    }
    return any(set(split_name(name).base.split()) <= BOARDS for name in names)


def _names_a_material(text: str) -> bool:
    is_measured = split_name(text).sure and not says(text, "hardware")
    return (
        is_measured
        or says(text, "finishes", "profiles")
        or bool({*words_of(text)} & BOARDS - {"chapa"})
    )


def _names_a_place(text: str) -> bool:
    return (
        not text or says(text, "rooms", "furniture") or bool(ideas_of(text) & {"order", "customer"})
    )


def _is_unnamed(text: str) -> bool:
    """Return whether a label says nothing, as the default names "Plan2" and "Página 3" do.

    So does a title such as "Summary of parts".
    """
    if "part" in ideas_of(text) and not _names_a_material(text) and not says(text, "furniture"):
        return True
    return all(
        word.isdecimal() or word in listed("unnamed") | listed("fillers") for word in words_of(text)
    )


def _join(labels: Labels) -> None:
    """Add each label to its line's colour, which becomes part of the material's name."""
    for line, text in labels.items():
        if text:
            line.cells["colour"] = f"{text_of(line.cells.get('colour', ''))} {text}".strip()


def _what_are(names: list[str]) -> str:
    return _("what are {values}?").format(values=_shown(names))


def _shown(texts: list[str]) -> str:
    distinct = [*filter(None, dict.fromkeys(texts))]
    shown = [f"“{' '.join(text.split())[:30]}”" for text in distinct[:_MOST_SHOWN]]
    if len(distinct) > _MOST_SHOWN:
        shown.append("…")
    return ", ".join(shown)
