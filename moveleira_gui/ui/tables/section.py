"""Any table of the project, with its columns taken from the schema."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import Any

from moveleira_gui.files.cells import show_cell
from moveleira_gui.files.decors import decor_of, has_grain
from moveleira_gui.files.defaults import new_material
from moveleira_gui.files.fields import (
    NUMERIC,
    default_of,
    meaning_of,
    title_of,
    typed_value,
    unused_fields,
)
from moveleira_gui.files.references import codes, finder, names, renamed
from moveleira_gui.i18n import _
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.periods import periods_of
from moveleira_gui.shop.project.schema import TABLES, VARIANTS, Field
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel


class SectionModel(GridModel):
    """The editable model of a project's table, such as its parts, with wrong cells marked."""

    grows = True

    def __init__(self, draft: Draft, table: str, columns: Sequence[str] | None = None) -> None:
        self.draft, self.section = draft, TABLES[table]
        typed = [field.name for field in self.section.fields if field.typed]
        self.fields = [self.section.by_name[name] for name in columns or typed]
        super().__init__([self._column(field) for field in self.fields])
        self._defaults = [default_of(self.section, field) for field in self.fields]
        self._rows = draft.rows(table)
        self._names: dict[int, dict[str, str]] = {}
        self._grains: dict[str, bool] | None = None
        self._unused: set[str] | None = None
        self._problems: dict[tuple[int | None, int], str] = {}
        draft.changed.connect(self._follow)
        draft.opened.connect(self.rearrange)
        draft.checked.connect(self._mark)
        self._mark()

    def _column(self, field: Field) -> GridColumn:
        kind, meaning = field.kind.name, meaning_of(self.section, field)
        return GridColumn(
            title_of(field), kind in NUMERIC, meaning, flag=kind == "flag", dated=kind == "due"
        )

    def _follow(self) -> None:
        rows, self._names = self.draft.rows(self.section.name), {}
        self._grains = self._unused = None
        if rows is not self._rows:
            if len(rows) != len(self._rows):
                self._problems = {}
            self._rows = rows
            self.refresh()

    def _mark(self) -> None:
        mine = (p for p in self.draft.problems if p.section == self.section.name)
        # A problem in a field that has no column here is marked in the first one.
        self._problems = {(p.row, self.column_of(p.field) or 0): p.cause for p in mine}
        self.repaint()

    def column_of(self, field: str) -> int | None:
        return next((k for k, known in enumerate(self.fields) if known.name == field), None)

    def unused_columns(self) -> set[int]:
        if self._unused is None:
            self._unused = unused_fields(self.draft.document, self.section.name)
        return {k for k, field in enumerate(self.fields) if field.name in self._unused}

    def size(self) -> int:
        return len(self._rows)

    def text(self, row: int, column: int) -> str:
        field = self.fields[column]
        text = show_cell(field, field.get(self._rows[row]))
        if not text and field.name == "rotate":
            return show_cell(field, not self._has_grain(self._rows[row]))
        return text or (self._defaults[column] if self.columns[column].flag else "")

    def _has_grain(self, part: dict[str, Any]) -> bool:
        """Return whether a part's material has grain, judging an unlisted material by its name."""
        if self._grains is None:
            materials = self.draft.rows("materials")
            self._grains = {str(row.get("id")): row.get("grain") is True for row in materials}
        name = str(part.get("material", ""))
        return self._grains.get(name, has_grain(name))

    def placeholder(self, row: int, column: int) -> str:
        return self._defaults[column]

    def problem(self, row: int, column: int) -> str:
        return self._problems.get((row, column), "")

    def sort_key(self, row: int, column: int) -> Any:
        value = self.fields[column].get(self._rows[row])
        if isinstance(value, int | float) and not isinstance(value, bool):
            return 0, value
        if self.fields[column].kind.name == "due" and isinstance(value, str):
            return 1, value
        return super().sort_key(row, column)

    def choices(self, column: int) -> dict[str, str]:
        field = self.fields[column]
        if field.kind.choices:
            return {_(label): "" for label in field.kind.choices.values()}
        if column not in self._names:
            self._names[column] = self._offered(field)
        return self._names[column]

    def _offered(self, field: Field) -> dict[str, str]:
        """Return the texts to offer in a field's cells, each with the name that it stands for."""
        document = self.draft.document
        if self.section is VARIANTS and field.name == "id":
            variants = self.draft.valid.variants if self.draft.valid else {}
            return {code: variant.label for code, variant in variants.items()}
        if field.name in ("role", "board", "colour"):  # these match only when spelt alike
            return {str(row[field.name]): "" for row in self._rows if row.get(field.name)}
        return names(document, field.refers_to if field.kind.name == "text" else ())

    def aside(self, row: int, column: int) -> str:
        named = self.fields[column].refers_to
        return self.choices(column).get(self.text(row, column), "") if named else ""

    def write(self, cells: Cells) -> None:
        """Store the typed cells in one undo step.

        New rows get their defaults, and references to a code that was changed follow it.
        """
        document, name = self.draft.document, self.section.name
        touched = {row for row, _column in cells}
        rows = {k: dict(self._rows[k]) if k < self.size() else {} for k in sorted(touched)}
        # A variant's code names no row, though it starts with one's.
        is_coded = self.section is not VARIANTS
        finders = [finder(document, field.refers_to if is_coded else ()) for field in self.fields]
        for (row, column), text in cells.items():
            field = self.fields[column]
            value = finders[column](typed_value(field, text))
            if field.name == "safety_stock" and isinstance(value, list) and ";" not in text:
                value = value * self._periods() if len(value) == 1 else value
            field.put(rows[row], value)
        added = [row for k, row in rows.items() if k >= self.size()]
        self._complete(document, added)
        for k, edited in rows.items():
            if name == "materials" and k < self.size():
                _follow_the_name(self._rows[k], edited)
            if name == "stock" and (k, self.column_of("offcut")) in cells and edited.get("offcut"):
                edited.setdefault("cost", 0)  # it is paid for, so it goes before a new sheet
            is_ticked = (k, self.column_of("rotate")) in cells and edited.get("rotate") is True
            # A stored yes would outlast a change to a material with grain.
            if is_ticked and "material" in edited and not self._has_grain(edited):
                del edited["rotate"]
        table = [rows.get(k, row) for k, row in enumerate(self._rows)] + added
        changed = renamed(document | {name: table}, name, self._new_codes(table))
        self.draft.replace(changed, _("Edit {table}").format(table=_(self.section.label)))

    def _periods(self) -> int:
        """Return the number of periods, over which a safety stock typed as one number repeats."""
        if not (project := self.draft.valid):
            return 1
        return len(project.horizon.capacity or project.horizon.minutes or periods_of(project))

    def remove(self, rows: set[int]) -> None:
        kept = [row for k, row in enumerate(self._rows) if k not in rows]
        text = _("Remove rows from {table}").format(table=_(self.section.label))
        self.draft.change(text, **{self.section.name: kept})

    def _complete(self, document: Document, added: list[dict[str, Any]]) -> None:
        """Give each new row what it lacks: a code, the only material, or a material's defaults."""
        taken = set(codes(document, TABLES)) | {row.get("id") for row in added}
        letter = _(self.section.label)[0]
        free = (code for k in itertools.count(1) if (code := f"{letter}{k}") not in taken)
        materials = codes(document, ["materials"])
        for row in added:
            if "id" in self.section.by_name and "id" not in row:
                row["id"] = next(free)
            if "material" in self.section.by_name and len(materials) == 1:
                row.setdefault("material", materials[0])
            if self.section.name == "materials":
                row |= new_material(str(row["id"]), is_bar=row.get("kind") == "bar") | row

    def _new_codes(self, table: list[dict[str, Any]]) -> dict[str, str]:
        """Return the new code for each old one whose references must follow the edit.

        A code counts only if it named one row before, and the new one names one row now.
        """
        pairs = [
            (str(old["id"]), str(new["id"]))
            for old, new in zip(self._rows, table, strict=False)
            if old is not new and "id" in old and "id" in new and old["id"] != new["id"]
        ]
        if not pairs:
            return {}
        name = self.section.name
        sharing = ("parts", "products") if name in ("parts", "products") else (name,)
        before = Counter(codes(self.draft.document, sharing))
        after = Counter(codes(self.draft.document | {name: table}, sharing))
        return {old: new for old, new in pairs if before[old] == after[new] == 1}


def _follow_the_name(old: dict[str, Any], new: dict[str, Any]) -> None:
    """Give a renamed material the grain of its new name, unless the user had chosen its grain."""
    before, after = str(old.get("id", "")), str(new.get("id", ""))
    if not old.get("grain") == new.get("grain") == (has_grain(before) or None):
        return
    if new.get("kind") == "bar" or (before != after and decor_of(after) == "plain"):
        new.pop("grain", None)
    elif before != after and has_grain(after):
        new["grain"] = True
