"""The columns that only a table's kind can explain, such as an order's state or a stock's lorry."""

from __future__ import annotations

import itertools
import statistics
from collections.abc import Container

from moveleira_gui.files.lists.formats.typed_lines import SIZE
from moveleira_gui.files.lists.grid import is_date, rough_number, text_of
from moveleira_gui.files.lists.layout.guessing import is_count, unused_columns
from moveleira_gui.files.lists.layout.headers import recognise
from moveleira_gui.files.lists.layout.tables import is_complete
from moveleira_gui.files.lists.merging import finishes
from moveleira_gui.files.lists.reading import ListTable, Reading
from moveleira_gui.files.lists.roles import KINDS, NAMES, ROLES, has_size
from moveleira_gui.files.lists.vocabulary import BOARDS, ideas_of, phrases_of, says, words_of
from moveleira_gui.files.notation import FLAGS, fold
from moveleira_gui.i18n import _

_NUMERIC = ("unread", "lead-days", "incoming", "pack", "balance", "delivered", "position")
# A column of small whole numbers may be the quantity if its header has no other ideas than these.
_MAY_COUNT = {"number", "total", "part", "panel", "item", "each", "module", "product", "raw"}
_LAST_POSITION = 9999  # of a line in its order; a larger number is a code


def split_descriptions(table: ListTable) -> None:
    """Give a table with no sizes a column of them, if most of its descriptions hold one.

    "LATERAL 1900X520X15 MDF BRANCO" also gives a material.
    """
    roles = table.roles
    if table.guessed or has_size(roles) or {"customer", "product"} & set(roles):
        return
    for k in (k for k, role in enumerate(roles) if role in ("name", "material")):
        if sum(bool(SIZE.search(text)) for text in table.texts(k)) > len(table.sample) / 2:
            width = len(roles)
            for row in table.rows:
                size = SIZE.search(text := text_of(row.cells[k]))
                words = (text.replace(size[0], " ") if size else "").split()
                board = itertools.dropwhile(
                    lambda word: not BOARDS & {*words_of(word)} - {"chapa"}, words
                )
                row.cells[width:width] = [size[0] if size else "", " ".join(board)]
            table.header = [*table.header, f"{table.header[k]} (1)", f"{table.header[k]} (2)"]
            has_boards = "material" not in roles and table.texts(width + 1)
            roles += ["size", "material" if has_boards else ""]
            return


def complete(table: ListTable, reading: Reading, items: Container[str]) -> None:
    """Add the roles that the table's kind has of its own, and drop those that it cannot have.

    `items` has the folded codes and names of the products and parts that are known.
    """
    if table.kind == "finishes":
        finishes.name_columns(table)
        return
    allowed, roles = KINDS[table.kind].roles, table.roles
    own = _titled(table, [*allowed, "unread"] if table.kind == "stock" else allowed, items)
    if any(roles[k] for k in own):  # "Qtde entregue" may have taken the place of "Qtde pedida"
        rest = ["" if k in own else title for k, title in enumerate(table.header)]
        kept = ["" if k in own else role for k, role in enumerate(roles)]
        again = recognise(rest, table.sample).roles
        roles[:] = [
            old or ("" if new in kept else new) for old, new in zip(kept, again, strict=True)
        ]
    roles[:] = [own.get(k, role) for k, role in enumerate(roles)]
    roles[:] = [role if role in allowed else "" for role in roles]
    if table.kind == "orders":
        _by_their_cells(table, items)
        _doubt_dates(table, reading)
    elif has_size(roles):
        _doubt_numbers(table, reading)
        _find_outline(table)
    if table.kind == "stock" and "incoming" not in roles and "due" in roles:
        _doubt_incoming(table, reading)


def _titled(table: ListTable, allowed: list[str], items: Container[str]) -> dict[int, str]:
    """Return the columns whose titles the vocabulary lists under one of the allowed roles."""
    found = []
    for k, title in enumerate(table.header):
        for role, rest in phrases_of(title, "titles").items():
            # "Valor faturado" and "Data da carga" are about the role, and do not hold it.
            is_about = ideas_of(rest) & {"price", "date", "other", "product", "name", "description"}
            is_about |= ideas_of(rest) - {"number", "order"} if role == "position" else set()
            if role in allowed and not is_about and _suits(role, table, k, items):
                found.append((len(rest), k, role))
                break
    best = {role: k for _length, k, role in sorted(found, reverse=True)}
    return {k: role for _length, k, role in found if role == "unread" or best[role] == k}


def _suits(role: str, table: ListTable, k: int, items: Container[str]) -> bool:
    """Return whether the cells of column `k` are such as this role would have."""
    texts = [text for text in table.texts(k) if text != "-"]
    numbers = [n for n in map(rough_number, texts) if n is not None]
    if role == "position":
        has_item = any(each in NAMES for j, each in enumerate(table.roles) if j != k)
        is_item = any(fold(text) in items for text in texts) and table.roles[k] in NAMES
        if not has_item or is_item or max(numbers, default=0) > _LAST_POSITION:
            return False
    if role == "hold":
        return all(fold(text) in FLAGS for text in texts)
    if role == "incoming" and not texts:
        return table.roles[k] != "due"
    return role not in _NUMERIC or 2 * len(numbers) >= len(texts)


def _by_their_cells(table: ListTable, items: Container[str]) -> None:
    """Find an order book's items, states and numbers, if no title has led to them."""
    roles = table.roles
    texts = {k: table.texts(k) for k, role in enumerate(roles) if not role or role in NAMES}
    naming = [k for k, own in texts.items() if 2 * sum(fold(t) in items for t in own) > len(own)]
    if naming and not any(roles[k] for k in naming):
        roles[:] = ["" if role in NAMES else role for role in roles]
        roles[naming[0]] = "product"
    for k, own in ((k, own) for k, own in texts.items() if not roles[k] and own):
        title = table.header[k]
        if all(fold(text) in FLAGS for text in own) and phrases_of(title, "states"):
            own = [title]  # "Entregue" above yes and no
        states = [text for text in own if "" in phrases_of(text, "states").values()]
        if "state" not in roles and 2 * len(states) > len(own):
            roles[k] = "state"
        elif "order" not in roles and ideas_of(title) == {"number"} and own[0] not in ("0", "1"):
            roles[k] = "order"


def _find_outline(table: ListTable) -> None:
    """Take a column of numbers such as 2, 2.1 and 2.2 for the levels of a bill of materials."""
    for k in (k for k, role in enumerate(table.roles) if not role and table.kind != "stock"):
        sizeless = (row for row in table.sample if not is_complete(row, table.roles))
        parents = {text_of(row[k]) for row in sizeless} - {""}
        is_outline = any(text.rpartition(".")[0] in parents for text in table.texts(k))
        if is_outline and "level" not in table.roles:
            table.roles[k] = "level"


def _doubt_dates(table: ListTable, reading: Reading) -> None:
    """Ask about a column of dates that may be those of delivery, or those of ordering."""
    roles, ideas = table.roles, list(map(ideas_of, table.header))
    due = table.column_of("due")
    if due is not None and (ideas[due] != {"date"} or "order" not in roles):
        return
    unread = (k for k, role in enumerate(roles) if not role and not ideas[k] & {"other", "order"})
    dated = [k for k in unread if table.texts(k) and all(map(is_date, table.texts(k)))]
    roles[:] = ["" if role == "due" else role for role in roles]
    for k in dated if due is None else [*dated, due]:
        if "due" not in roles and _is_column(table, k, "due", "yes", reading):
            roles[k] = "due"


def _doubt_incoming(table: ListTable, reading: Reading) -> None:
    """Ask about a column of a stock list that has a number in just the rows that have a date."""
    roles = table.roles
    dated = [row[roles.index("due")] != "" for row in table.sample]
    for k in (k for k, role in enumerate(roles) if role in ("", "order") and not all(dated)):
        is_alike = any(dated) and [bool(rough_number(row[k])) for row in table.sample] == dated
        if (
            is_alike
            and "incoming" not in roles
            and _is_column(table, k, "incoming", "yes", reading)
        ):
            roles[k] = "incoming"


def _doubt_numbers(table: ListTable, reading: Reading) -> None:
    """Ask about each unknown column that may be the missing width or quantity."""
    roles = table.roles
    for k, values in unused_columns(table)[0].items():
        title = table.header[k]
        if ideas_of(title) - _MAY_COUNT or "#" in title or says(title, "hardware"):
            continue
        steps = {b - a for a, b in itertools.pairwise([0, *values])}
        numbers_groups = steps <= {0, 1} and (len(values) > 3 or max(values) == 1)
        numbers_groups &= not title or bool(ideas_of(title)) or max(values) in (1, len(values))
        usual, role = statistics.median(values), ""
        if "quantity" not in roles and is_count(values) and usual <= 100 and not numbers_groups:
            role = "quantity"
        elif not {"width", "size", "section"} & set(roles) and usual > 30:
            role = "" if reading.hints.bar else "width"
        if role and _is_column(table, k, role, None, reading):
            roles[k] = role
    if "quantity" not in roles and table.kind == "parts":
        reading.note(_("There is no quantity column, so each row is one piece."))


def _is_column(table: ListTable, k: int, role: str, likely: str | None, reading: Reading) -> bool:
    text = _("{place}: is this column the “{role}”?")
    text = text.format(place=table.place(reading, k), role=_(ROLES[role]))
    return reading.agrees(f"column{table.number}.{k + 1}", text, likely)
