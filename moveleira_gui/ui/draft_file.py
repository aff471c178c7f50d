"""Keeps the draft and its file in step, while other windows and commands write to the file too."""

from __future__ import annotations

import contextlib
import os

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QLineEdit

from moveleira_gui.files.opened_file import OpenedFile, locked, update
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.journal.issuing import prepare
from moveleira_gui.shop.journal.merging import codes_of, merge, up_to_date, with_work_of
from moveleira_gui.shop.work_order import WorkOrder
from moveleira_gui.ui.draft import Draft

POLL_MS = 2000
BOOKING_MS = 400  # ticks in quick succession are written together


class DraftFile(QObject):
    news = Signal(str)
    failed = Signal(str)

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._draft = draft
        self.opened: OpenedFile | None = None
        self._stamp: object = None
        self._has_failed = False
        self._bookings_due = QTimer(self, singleShot=True, interval=BOOKING_MS)
        self._bookings_due.timeout.connect(self._write_bookings)
        self._watch = QTimer(self, interval=POLL_MS)
        self._watch.timeout.connect(self._poll)
        self._watch.start()
        draft.booked.connect(self._bookings_due.start)
        draft.opened.connect(self._follow_the_draft)

    def take_theirs(self) -> bool:
        """Join in what others have saved. If their edits clash with mine, only their bookings."""
        file, draft = self.opened, self._draft
        if not file or not file.changed_elsewhere():
            return True
        newer, base = OpenedFile(file.path), draft.saved
        try:
            theirs = up_to_date(newer.read())
        except InputError:
            return False
        if base is not None and not codes_of(base) <= codes_of(theirs):
            return False  # another project, or an old copy, has taken the file's place
        if base is None or (merged := merge(base, draft.document, theirs)).clashes:
            if (booked := with_work_of(draft.document, theirs)) != draft.document:
                draft.take(booked)
            return False
        self.opened, draft.saved = newer, theirs
        draft.take(theirs if merged.document == theirs else merged.document)
        self.news.emit(_("Changes that were saved elsewhere have been taken in."))
        return True

    def write(self, file: OpenedFile | None = None, *, overwrite: bool = False) -> None:
        """To another file, or to its own. Overwriting its own drops edits, but never bookings."""
        target = file or self.opened
        assert target is not None
        with locked(target.path):
            if self.opened and os.path.realpath(self.opened.path) == os.path.realpath(target.path):
                self.take_theirs()
                target = self.opened
            target.save(self._draft.document, overwrite=overwrite)
        self._bookings_due.stop()
        self.opened, self._draft.path, self._has_failed = target, target.path, False
        self._draft.mark_saved(self._draft.document)

    def issue(self, work: WorkOrder) -> None:
        """Under the file's lock, so that two windows cannot issue the same orders."""
        with locked(self.opened.path) if self.opened else contextlib.nullcontext():
            is_in_step = self.take_theirs()
            self._draft.issue(prepare(self._draft.document, work))
            if self.opened and is_in_step:
                with contextlib.suppress(InputError):  # the next line tries again, and says why
                    self.write()
            self.flush()

    def flush(self) -> None:
        if self._bookings_due.isActive():
            self._write_bookings()

    def close(self) -> None:
        self.flush()
        self._watch.stop()

    def _write_bookings(self) -> None:
        """Edits stay unsaved, since the user may be only trying them."""
        self._bookings_due.stop()
        if not self.opened:
            return
        draft = self._draft
        try:
            with locked(self.opened.path):
                if self.take_theirs() and draft.saved is not None:
                    booked = with_work_of(draft.saved, draft.document)
                    booked = draft.document if booked == draft.document else booked
                    self.opened.save(booked)
                    draft.mark_saved(booked)
                else:
                    update(self.opened.path, lambda theirs: with_work_of(theirs, draft.document))
            self._has_failed = False
        except InputError as error:
            text = _("The booking is in this window, but not yet in the file. Save the project.")
            signal = self.news if self._has_failed else self.failed
            self._has_failed = True
            QTimer.singleShot(0, self, lambda words=f"{text} {error}": signal.emit(words))

    def _poll(self) -> None:
        """A table that is refreshed would lose what is half typed in it."""
        focused = QApplication.focusWidget()
        is_typing = isinstance(focused, QLineEdit) and focused.isModified() and focused.text()
        if self.opened and not is_typing and not QApplication.activeModalWidget():
            with contextlib.suppress(OSError):
                status = self.opened.path.stat()
                stamp = status.st_mtime_ns, status.st_size, status.st_ino
                if stamp != self._stamp:
                    self._stamp = stamp
                    self.take_theirs()

    def _follow_the_draft(self) -> None:
        """Whoever starts another project in the draft, it must not be saved over this file."""
        if self.opened and self.opened.path != self._draft.path:
            self.opened = None
