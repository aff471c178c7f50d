"""A table of finishes: a row for each, and a column for the colour of each role, such as body."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from moveleira_gui.files.lists.grid import text_of
from moveleira_gui.files.lists.merging.updating import Stored, Update
from moveleira_gui.files.lists.reading import ListLine, ListTable
from moveleira_gui.files.lists.vocabulary import FILLERS, IDEA_OF, NOTHING, ideas_of, says, words_of
from moveleira_gui.files.notation import fold
from moveleira_gui.i18n import _

_OF_THE_FINISH = {"colour", "code", "name", "description", "number"}  # ideas of its own columns


def is_role(text: str) -> bool:
    """Return whether a title or a cell names a role and no colour, as "Cor da caixa" does."""
    is_numbered = "colour" in ideas_of(text) and words_of(text)[1:] in (("1",), ("2",), ("3",))
    is_named = says(text, "part_roles") and len(words_of(text)) < 5 and "band" not in ideas_of(text)
    return is_numbered or (is_named and not says(text, "finishes", "plain"))


def role_columns(header: Sequence[str], sheet: str) -> list[int]:
    """Return the columns that each give a role's colour, or none if this is no table of finishes.

    Where the sheet or a code is that of colours, any title that is not known is a role.
    """
    own = [ideas_of(title) for title in header if ideas_of(title) and not is_role(title)]
    if not own or not all(ideas <= _OF_THE_FINISH | {"other", "enabled"} for ideas in own):
        return []
    is_said = "colour" in ideas_of(" ".join([sheet, *header]))
    is_open = is_said and any("code" in ideas for ideas in own) and len(header) > 2
    roles = [k for k, t in enumerate(header) if is_role(t) or (is_open and t and not ideas_of(t))]
    return roles if is_said or len(roles) > 1 else []


def name_columns(table: ListTable) -> None:
    """Give roles to the columns of a finish's code and name. The others are its colours."""
    own = {k: ideas_of(title) for k, title in enumerate(table.header) if not is_role(title)}
    named = [k for k, ideas in own.items() if ideas and ideas <= _OF_THE_FINISH]
    named.sort(key=lambda k: not own[k] & {"code", "number"})
    table.roles[:] = [""] * len(table.header)
    for k, role in zip(named, ("code", "name"), strict=False):
        table.roles[k] = role


class Colours:
    """The project's finishes, with one spelling for each role and each colour."""

    def __init__(self, update: Update, lines: Sequence[ListLine]) -> None:
        """Merge these lines of finishes into the project."""
        self._finishes = update.tables["finishes"]
        roles = [row.get("role") for row in update.tables["parts"].values()]
        colours = [row.get("colour") for row in update.tables["materials"].values()]
        for own in self._colours():
            roles += own.keys()
            colours += own.values()
        self._roles = {_bare(role): role for role in roles if isinstance(role, str)}
        self._spellings = {fold(colour): colour for colour in colours if isinstance(colour, str)}
        for line in (line for line in lines if not line.faults):
            row = self._finish(line)
            if row["id"] in update.read["finishes"]:
                cause = _("the code “{id}” is used twice").format(id=row["id"])
                line.faults["code" if "code" in line.values else "name"] = cause
            update.put("finishes", row)

    def _colours(self) -> list[dict[str, Any]]:
        rows = (row.get("colours") for row in self._finishes.values())
        return [own for own in rows if isinstance(own, dict)]

    def _finish(self, line: ListLine) -> Stored:
        table, colours = line.table, {}
        roles = role_columns(table.header, table.sheet.name)  # none if the user chose its kind
        for k, title in enumerate(table.header):
            if title and not table.roles[k] and (k in roles or not roles):
                table.joined.add(k)
                role = self._roles.setdefault(_bare(title), " ".join(title.split()))
                if fold(colour := text_of(table.cells_at[line.row][k])) not in {"", *NOTHING}:
                    colours[role] = self.spelling(" ".join(colour.split()))
        code, name = line.values.get("code"), line.values.get("name")
        return (
            {"id": code or name} | ({"name": name} if code and name else {}) | {"colours": colours}
        )

    def spelling(self, colour: str) -> str:
        """Return a colour as the project first wrote it."""
        return self._spellings.setdefault(fold(colour), colour)

    def of_role(self, role: str) -> list[str]:
        """Return the colours that the finishes give to a role."""
        return list(dict.fromkeys(str(own[role]) for own in self._colours() if role in own))

    def settle_role(self, values: dict[str, Any]) -> None:
        """Take a part's colour for its role if it names one, with that role's first colour."""
        colour = values.get("colour", "")
        if colour and (is_role(colour) or _bare(colour) in self._roles):
            values["role"] = values.pop("colour")
        if "role" in values:
            values["role"] = self._roles.setdefault(_bare(values["role"]), values["role"])
            for first in self.of_role(values["role"])[:1]:
                values.setdefault("colour", first)


def _bare(role: str) -> str:
    """Return a role without the words around it: "Cor da caixa" and "Caixa" are one."""
    return " ".join(
        w for w in words_of(role) if w not in FILLERS and IDEA_OF.get(w) != "colour"
    ) or fold(role)
