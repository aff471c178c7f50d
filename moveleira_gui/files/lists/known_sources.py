"""The exports that a project has read, kept in its `sources`: how each is read, and what it said.

A source is one export that comes again, such as the order book of an ERP. Tomorrow's file is known
for it by its header, its name and the keys of its rows.
"""

from __future__ import annotations

import contextlib
import dataclasses
import datetime
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from moveleira_gui.clock import present
from moveleira_gui.files.lists.grid import Source, text_of
from moveleira_gui.files.lists.merging.updating import Rows
from moveleira_gui.files.lists.reading import ListTable, Reading
from moveleira_gui.files.lists.roles import KINDS, ROLES, TableLayout, missing_roles
from moveleira_gui.files.notation import fold
from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import show_moment
from moveleira_gui.shop.project.nouns import Document

# The questions about how a layout is written. An answer about particular rows, such as "leave them
# out", says nothing of those in the next file.
OF_A_LAYOUT = re.compile(
    r"(column|count|matrix|size|multiply|edges)\d|(blank|band|grain|thickness|material|state)-"
    r"|(decimal|dates|due|unit|fractions|sheet-grain)$"
)
_OF_A_SOURCE = re.compile(
    r"(table|unread|kind)\d|unknown-|(priorities|sheets|headings|names|colours|offcuts|lumber)$"
)
_EARLIER = 60  # files whose digests are kept
_CLOCK_STEP = 2  # seconds; some disks keep a file's time no more exactly


@dataclass
class KnownSource:
    """One source, as the project holds it under its name."""

    file: str = ""  # the last one that was read
    folder: str = ""
    modified: float = 0.0
    read: str = ""  # when that file was read
    digests: list[str] = field(default_factory=list)  # of its files, the last one last
    tables: list[dict[str, Any]] = field(default_factory=list)  # each one's header and layout
    answers: dict[str, str] = field(default_factory=dict)
    keys: list[str] = field(default_factory=list)  # of the last file's rows
    lines: int = 0  # the order lines that it has numbered so far
    rows: Rows = field(default_factory=dict)  # the values last read

    @property
    def kinds(self) -> set[str]:
        """Return the kinds of its tables."""
        return {table["kind"] for table in self.tables}

    def is_named(self, file: str) -> bool:
        """Return whether a file has its name. Digits count only in a cut list's, as a job's."""
        return file == self.file if self.kinds <= {"parts"} else _stem(file) == _stem(self.file)

    def new_file(self) -> Path | None:
        """Return the newest file in its folder that is named like its last one, and is newer."""
        files, suffix = [], Path(self.file).suffix.lower()
        with contextlib.suppress(OSError):  # the folder may be another computer's
            for path in Path(self.folder).iterdir() if self.folder else ():
                # Excel marks a workbook that is open with a file whose name starts with ~$.
                is_own = self.is_named(path.name) and not path.name.startswith(("~", "."))
                if is_own and path.suffix.lower() == suffix:
                    files.append((path.stat().st_mtime, path))
        return max(files)[1] if files and max(files)[0] > self.modified else None


def sources_of(document: Document | None) -> dict[str, KnownSource]:
    """Return a project's sources by name, without any whose record is misshapen."""
    stored, sources = (document or {}).get("sources"), {}
    for name, record in stored.items() if isinstance(stored, dict) else ():
        try:
            source, blank = KnownSource(**record), KnownSource()
            source.modified = float(source.modified)
            is_sound = all(type(value) is type(vars(blank)[k]) for k, value in vars(source).items())
            is_sound &= all(type(r) is dict for rows in source.rows.values() for r in rows.values())
            layouts = [(_layout(t), [*map(fold, t["header"])], t["key"]) for t in source.tables]
        except (AttributeError, KeyError, TypeError, ValueError):
            continue
        if is_sound and all(x.kind in KINDS and {*x.roles} <= {"", *ROLES} for x, *_ in layouts):
            sources[name] = source
    return sources


def last_read(document: Document) -> tuple[str, datetime.datetime] | None:
    """Return the name of the file that was last read from a folder, and when that was."""
    stored, files = document.get("sources"), []
    for record in stored.values() if isinstance(stored, dict) else ():
        with contextlib.suppress(KeyError, TypeError, ValueError):
            if record["folder"]:
                read = datetime.datetime.fromisoformat(record["read"]).replace(tzinfo=None)
                files.append((str(record["file"]), read))
    return max(files, key=lambda each: each[1], default=None)


def _layout(table: dict[str, Any]) -> TableLayout:
    return TableLayout(table["kind"], tuple(table["roles"]), table["unit"], table["is_told"])


def _stem(file: str) -> str:
    """Return a file's name without the dates and numbers that change from day to day."""
    return " ".join(re.findall(r"[^\W\d_]+", fold(os.path.splitext(file)[0])))


def _titles(table: ListTable) -> list[str]:
    """Return a table's titles, without those of weeks or days, which move on with the calendar."""
    return ["" if k in table.found.spread else title for k, title in enumerate(table.header)]


def _shared(one: set[str], other: set[str]) -> float:
    return len(one & other) / (max(len(one), len(other)) or 1)


class KnownSources:
    """A project's sources, while one file is read."""

    def __init__(self, project: Document | None, file: Source, reading: Reading) -> None:
        self.sources, self.file, self.reading = sources_of(project), file, reading

    def is_file_of(self, name: str) -> bool:
        """Return whether the file is named like the last one of this source."""
        return bool(self.file.folder) and self.sources[name].is_named(self.file.name)

    def _tables(self) -> list[tuple[str, dict[str, Any]]]:
        """Return the tables of the sources, those of a file named like this one first."""
        known = self.sources if self.reading.hints.recalls else {}
        names = sorted(known, key=self.is_file_of)[::-1]
        return [(name, table) for name in names for table in self.sources[name].tables]

    def layout_of(self, table: ListTable) -> TableLayout | None:
        """Return the layout that a source has for a table, and note that source in the table.

        If the header has changed a little, only the roles that the user chose are carried over.
        """
        own, tables = {*map(fold, _titles(table))} - {""}, self._tables()
        tables.sort(key=lambda each: each[1]["key"] != table.fingerprint)
        for name, known in () if table.sheet.hidden else tables:
            roles = dict(zip(map(fold, known["header"]), known["roles"], strict=False))
            is_same, layout = known["key"] == table.fingerprint, _layout(known)
            is_other_job = layout.kind == "parts" and not self.is_file_of(name)
            if is_other_job and not (is_same and layout.is_told and self.file.folder):
                continue
            if is_same or _shared(own, roles.keys() - {""}) > 0.6:
                table.like = name
                if is_same and table.number == 1 and not is_other_job:
                    self.reading.recalled = self.sources[name].answers
                if missing_roles(layout.kind, layout.roles):
                    return None  # its products are titles, which must be looked for again
                if is_same or not layout.is_told:
                    return layout if is_same else None
                kept = [roles.get(fold(title)) if title else None for title in table.header]
                free = set(KINDS[layout.kind].roles) - set(kept)
                found = (role if role in free else "" for role in table.roles)
                both = (new if old is None else old for old, new in zip(kept, found, strict=True))
                return dataclasses.replace(layout, roles=tuple(both))
        return None

    def choose(self) -> KnownSource:
        """Return the file's source, or else a blank one, and give the reading its name."""
        reading, keys = self.reading, self._keys()
        kinds = {table.kind for table in reading.tables if table.lines}
        likeness = {
            name: (_shared(keys, set(source.keys)), self.is_file_of(name))
            for name, source in reversed(self.sources.items())
            if source.kinds & kinds
        }
        best = max(likeness, key=likeness.__getitem__, default="")
        if best and self._is_of(best, *likeness[best], kinds):
            reading.source = best
            self._doubt_age(self.sources[best])
            return self.sources[best]
        name = wanted = os.path.splitext(self.file.name)[0][:200]
        if "parts" not in kinds:
            name = wanted = re.sub(r"[\W\d_]+$", "", wanted) or wanted
        for copy in range(2, len(self.sources) + 2):
            name = f"{wanted} ({copy})" if name in self.sources else name
        reading.source = name
        return KnownSource()

    def _is_of(self, name: str, shared: float, is_named: bool, kinds: set[str]) -> bool:
        """Return whether the file is of this source, with which it has a share of its keys."""
        reading, source = self.reading, self.sources[name]
        is_like = any(table.like == name for table in reading.tables)
        if reading.answer("closes", ["apart"]):
            return False
        if reading.hints.mode == "add" and kinds & {"parts", "orders"}:
            return bool(shared) and self._is_again(name)
        if "parts" in kinds and "orders" not in kinds and not (is_named and shared > 0.8):
            # Two kitchens share many parts, and a design program may give every list one name.
            text = _("Is {file} a new version of the list “{source}”, and not another job?")
            text = text.format(file=self.file.name, source=name)
            # The command line has been told to update, while the window does so by default.
            is_told = not reading.hints.sees_columns
            likely = "yes" if shared >= 0.5 or is_told else "no"
            return (shared >= 0.5 or is_named) and reading.agrees("version", text, likely, is_told)
        if not (shared > 0.3 or (is_like and (is_named or "orders" in kinds))):
            return False
        titles = [title for table in reading.tables if table.lines for title in _titles(table)]
        old = [title for t in source.tables if t["kind"] in kinds for title in t["header"]]
        new, gone = (
            "; ".join(dict.fromkeys(t for t in one if t and fold(t) not in map(fold, other)))
            for one, other in ((titles, old), (old, titles))
        )
        text = _(
            "{file} has other headers than the last file of “{source}”. New: {new}. Gone: {gone}. "
            "Is it the same export?"
        ).format(file=self.file.name, source=name, new=new or "–", gone=gone or "–")
        return not (new or gone) or reading.agrees("headers", text, "yes")

    def _is_again(self, name: str) -> bool:
        """Ask whether an order book that is being added should update its source instead."""
        reading = self.reading
        if not any("order" in line.values for line in reading.lines_of("orders")):
            return False
        text = _("{file} has orders that were read from “{source}” before.")
        choices = {"update": _("Update them"), "add": _("Add them a second time")}
        text = text.format(file=self.file.name, source=name)
        return reading.ask("again", text, choices, "update") == "update"

    def _doubt_age(self, source: KnownSource) -> None:
        file = self.file
        if file.folder and source.digests and file.digest != source.digests[-1]:
            was_read = file.digest in source.digests and "version" not in self.reading.questions
            was_read &= file.name != source.file or file.modified <= source.modified
            if was_read or file.modified < source.modified - _CLOCK_STEP:
                text = _(
                    "{file} is older than {other} of {moment}, which was read last. "
                    "It would bring back what has changed since."
                )
                moment = show_moment(datetime.datetime.fromtimestamp(source.modified))
                text = text.format(file=file.name, other=source.file, moment=moment)
                self.reading.confirm("older", text)

    def _keys(self) -> set[str]:
        keys = set()
        for table in self.reading.tables:
            groups = [group.split() for group in KINDS[table.kind].key]
            for cells in (line.cells for line in table.lines):
                texts = (" ".join(text_of(cells[r]) for r in own if r in cells) for own in groups)
                keys.add(next(filter(None, texts), ""))
        return keys - {""}

    def of_others(self) -> Rows:
        """Return the rows that the other sources gave, by table and code."""
        rows: Rows = {}
        for source in (s for name, s in self.sources.items() if name != self.reading.source):
            for table, own in source.rows.items():
                rows.setdefault(table, {}).update(own)
        return rows

    def remembering(self, document: Document, source: KnownSource, rows: Rows) -> Document:
        """Return the document with this file, and its `rows`, as the last of its source."""
        reading, file = self.reading, self.file
        tables = {
            table.fingerprint: {
                "key": table.fingerprint,
                "header": _titles(table),
                "kind": table.kind,
                "roles": list(table.roles),
                "unit": table.chosen.unit if table.chosen else None,
                "is_told": table.told,
            }
            for table in reading.tables
            if table.lines
        }
        answers = ({"unit": reading.hints.unit} if reading.hints.unit else {}) | reading.decided
        now = dataclasses.replace(
            source,
            file=file.name,
            folder=file.folder,
            modified=file.modified,
            digests=[*(d for d in source.digests if d != file.digest), file.digest][-_EARLIER:],
            tables=list(tables.values()),
            answers=dict(reading.recalled)
            | {k: v for k, v in answers.items() if OF_A_LAYOUT.match(k) or _OF_A_SOURCE.match(k)},
            keys=sorted(self._keys()),
            rows=source.rows | rows,
        )
        stored = {name: vars(each) for name, each in sources_of(document).items()}
        if vars(now) == stored.get(reading.source):
            return document
        now.read = present().isoformat(timespec="minutes")
        return document | {"sources": stored | {reading.source: vars(now)}}
