"""The project as the user is editing it: a document that may hold mistakes, and its undo stack."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from moveleira_gui.files.defaults import new_document
from moveleira_gui.i18n import _
from moveleira_gui.shop.demand import part_demand, uncuttable
from moveleira_gui.shop.errors import InputError, Problem
from moveleira_gui.shop.project import Document, Project
from moveleira_gui.shop.schema import SETTINGS
from moveleira_gui.shop.validation import read_project

PAUSE_MS = 150
UNDO_STEPS = 500


class Draft(QObject):
    """No edit changes a document or a row in place, so an undo step is two references."""

    changed = Signal()
    checked = Signal()  # follows `changed` once the user pauses, for work that takes time
    opened = Signal()
    modified_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document: Document = new_document()
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_STEPS)
        self.undo_stack.cleanChanged.connect(self.modified_changed)
        self._attached: dict[str, tuple[Any, Callable[[Any], Any]]] = {}
        self._attached_is_saved = True
        self._verdict: tuple[Project | None, list[Problem]] | None = None
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self.checked)

    def reset(self, document: Document, path: Path | None = None) -> None:
        """Start on another project, with nothing to undo."""
        self.path = path
        self._attached = {}
        self.undo_stack.clear()
        self.take(document)
        self.opened.emit()
        self.mark_saved()

    def attach(self, key: str, value: Any, write: Callable[[Any], Any]) -> None:
        """Keep something that is saved with the project, but is no edit to be undone."""
        if key not in self._attached or self._attached[key][0] is not value:
            self._attached[key] = value, write
            self._attached_is_saved = False
            self.modified_changed.emit()

    def stored(self) -> Document:
        """What a save writes."""
        return self.document | {key: write(value) for key, (value, write) in self._attached.items()}

    @property
    def modified(self) -> bool:
        return not (self.undo_stack.isClean() and self._attached_is_saved)

    def mark_saved(self) -> None:
        self._attached_is_saved = True
        self.undo_stack.setClean()
        self.modified_changed.emit()

    def rows(self, table: str) -> list[dict[str, Any]]:
        return self.document.get(table) or []

    def setting(self, section: str, field: str) -> Any:
        return SETTINGS[section].by_name[field].get(self.document.get(section) or {})

    def set_setting(self, section: str, field: str, value: Any) -> None:
        known = SETTINGS[section].by_name[field]
        settings = dict(self.document.get(section) or {})
        known.put(settings, value)
        self.change(_(known.label), **{section: settings or None})

    def change(self, text: str, /, **sections: Any) -> None:
        """Replace top-level keys in one undo step; None removes a key."""
        merged = self.document | sections
        self.replace({key: value for key, value in merged.items() if value is not None}, text)

    def replace(self, document: Document, text: str) -> None:
        if document != self.document:
            self.undo_stack.push(_Step(self, document, text))

    def take(self, document: Document) -> None:
        """Hold this document, without telling the undo stack."""
        self.document = document
        self.recheck()
        self.changed.emit()

    def recheck(self) -> None:
        """Forget the problems, which are worded in the language of their day."""
        self._verdict = None
        self._pause.start()

    @property
    def problems(self) -> list[Problem]:
        """The wrong values or, when there are none, the ordered parts that fit no stock."""
        return self._check()[1]

    @property
    def valid(self) -> Project | None:
        return self._check()[0]

    def project(self) -> Project:
        if self.valid is None:
            raise InputError.listing(self.problems)
        return self.valid

    def _check(self) -> tuple[Project | None, list[Problem]]:
        if self._verdict is None:
            try:
                project = read_project(self.document)
                self._verdict = project, uncuttable(project, part_demand(project))
            except InputError as error:
                self._verdict = None, list(error.problems) or [Problem(str(error))]
        return self._verdict


class _Step(QUndoCommand):
    def __init__(self, draft: Draft, after: Document, text: str) -> None:
        super().__init__(text)
        self._draft, self._before, self._after = draft, draft.document, after

    def redo(self) -> None:
        self._draft.take(self._after)

    def undo(self) -> None:
        self._draft.take(self._before)
