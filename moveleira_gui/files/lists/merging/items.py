"""Finding the product or part that a row names, and the finish in which it is ordered."""

from __future__ import annotations

import re
from collections.abc import Iterable

from moveleira_gui.files.lists.merging.updating import Stored, Update
from moveleira_gui.files.lists.reading import ListLine, Reading
from moveleira_gui.files.lists.vocabulary import says, words_of
from moveleira_gui.files.notation import fold
from moveleira_gui.i18n import _

_CODE_AND_NAME = re.compile(r"\[(.+?)\] .+|(\S+) [-–:] .+|.+ [(\[](\S+)[)\]]")
_JOINT = re.compile(r"[-_./@ ]")


def codes_by_name(rows: Iterable[Stored]) -> dict[str, set[str]]:
    """Return the codes of the rows that each folded code or name may stand for."""
    names: dict[str, set[str]] = {}
    for row in (row for row in rows if isinstance(row.get("id"), str)):
        for name in (row["id"], row.get("name")):
            if isinstance(name, str):
                names.setdefault(fold(name), set()).add(row["id"])
    return names


class Items:
    """The project's products, parts and finishes, by their codes and names."""

    def __init__(self, update: Update, reading: Reading) -> None:
        self.update, self.reading, tables = update, reading, update.tables
        self._rows = tables["parts"] | tables["products"]
        self._names = codes_by_name(self._rows.values())
        self._finishes = codes_by_name(tables["finishes"].values())
        self._finishes |= {_tight(name): codes for name, codes in self._finishes.items()}

    def named(self, name: str) -> set[str]:
        """Return the codes that a text may stand for, even if it is like "[AR3] Wardrobe"."""
        if name in self._rows:
            return {name}
        if fold(name) in self._names:
            return self._names[fold(name)]
        if marked := _CODE_AND_NAME.fullmatch(name):
            return self._names.get(fold("".join(marked.groups(""))), set())
        code, _space, rest = fold(name).partition(" ")
        return self._names.get(code, set()) & self._names.get(rest, set())

    def find(self, line: ListLine, roles: tuple[str, ...], *, is_quiet: bool = False) -> str | None:
        """Return the code of the item that the line names under one of these roles.

        A code such as "GR6-BR" may be a product with its finish, which the line then gets. What is
        unknown is reported, left out or created, unless `is_quiet`.
        """
        for role in (role for role in roles if role in line.values):
            name = line.values[role]
            if len(codes := self.named(name)) == 1:
                return next(iter(codes))
            if codes:
                cause = _("“{value}” is the name of several products or parts: use the code")
                line.faults[role] = cause.format(value=name)
                return None
            for joint in _JOINT.finditer(name) if self._finishes else ():
                model, finish = self.named(name[: joint.start()]), self.finish(name[joint.end() :])
                if len(model) == 1 and finish:
                    line.values["finish"] = finish
                    return next(iter(model))
        return None if is_quiet else self._unknown(line, roles)

    def finish(self, name: str) -> str | None:
        """Return the code of the one finish that has this code or name, or None."""
        both = _CODE_AND_NAME.fullmatch(name)
        texts = (fold(name), _tight(name), fold("".join(both.groups(""))) if both else "")
        codes = next(filter(None, map(self._finishes.get, texts)), set())
        return next(iter(codes)) if len(codes) == 1 else None

    def has_roles(self, item: str, depth: int = 0) -> bool:
        """Return whether a finish would change the colour of an item, or of any of its parts."""
        row = self._rows.get(item, {})
        parts = row.get("parts") if isinstance(row.get("parts"), dict) and depth < 8 else ()
        return bool(row.get("role")) or any(self.has_roles(part, depth + 1) for part in parts or ())

    def _unknown(self, line: ListLine, roles: tuple[str, ...]) -> str | None:
        """Report, skip or create an item that the project lacks. Return its code if created."""
        named = [role for role in roles if role in line.values]
        if not named or line.faults.keys() & set(roles):
            role = next(role for role in roles if role in line.table.roles)
            line.faults.setdefault(role, _("is missing"))
            return None
        code, name = line.values[named[0]], line.values[named[-1]]
        is_order, opening = line.table.kind == "orders", " ".join(words_of(name)[:2])
        if says(opening.partition(" ")[0], "services") if is_order else says(opening, "hardware"):
            line.table.left_out[line.row] = "hardware"
            return None
        key = f"unknown-{code}"  # what was left out once, such as a mattress, stays out tomorrow
        if self.reading.answer(key, ["skip"]):
            line.table.left_out[line.row] = "unknown"
            return None
        choices = {"refuse": _("Report them"), "skip": _("Leave those rows out")}
        if is_order:
            choices["create"] = _("Add them as products, to be given their parts")
        text = _("The list names products or parts that are not in the project, such as “{name}”.")
        assumed = "create" if is_order and not self.update.tables["parts"] else "refuse"
        # Either likely answer is safe: one reports the rows, and the other drops none.
        answer = self.reading.ask("unknown", text.format(name=name), choices, assumed, is_sure=True)
        if answer == "create" and is_order:
            row = {"id": code} | ({"name": name} if name != code else {})
            self._rows[code] = self.update.tables["products"][code] = row
            self._names.setdefault(fold(code), set()).add(code)
            return str(code)
        if answer == "skip":
            line.table.left_out[line.row], self.reading.decided[key] = "unknown", "skip"
        else:
            line.faults[named[0]] = _("“{id}” is not in the project.").format(id=code).rstrip(".")
        return None


def _tight(name: str) -> str:
    """Return a name as its words alone, since "Nogal / Off-White" is "Nogal/Off White"."""
    return " ".join(words_of(name))
