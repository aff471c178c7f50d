"""The link between the draft and its file, which other windows and commands write to too."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QLineEdit

from moveleira_gui.clock import present
from moveleira_gui.files.locking import GiveUp
from moveleira_gui.files.opened_file import OpenedFile, save_to
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work.issuing import prepare
from moveleira_gui.shop.work.merging import merge, with_work_of
from moveleira_gui.ui.disk import DiskJob, Result
from moveleira_gui.ui.draft import Draft

POLL_MS = 2000
BOOKING_MS = 400  # ticks in quick succession are written together
_JOB_MS = 20


class DraftFile(QObject):
    """The draft's file, which exchanges bookings in the background and saves while callers wait.

    One job at a time uses the file. It works on a document as it was when the job began, and its
    outcome is merged into the draft on the window's thread.
    """

    news = Signal(str)
    state_changed = Signal()  # of `is_unwritten` and `trouble`
    path_taken = Signal()  # the project was saved, or found again, under the draft's path

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._draft = draft
        self.opened: OpenedFile | None = None
        self.is_unwritten = False  # whether a work order or a booking is not known to be on disk
        self.trouble: InputError | None = None  # why the last try to write it failed
        self._booked = draft.document  # the draft at its last booking, whose work the file is owed
        self._taken: Document | None = None  # the file's version that the draft has taken in
        self._job: DiskJob[bool] | None = None
        self._sent: Document | None = None  # what that job was given
        self._is_waiting = False
        self._bookings_due = QTimer(self, singleShot=True, interval=BOOKING_MS)
        self._bookings_due.timeout.connect(self.poll)
        self._watch = QTimer(self, interval=POLL_MS)
        self._watch.timeout.connect(self.poll)
        self._watch.start()
        self._job_watch = QTimer(self, interval=_JOB_MS)
        self._job_watch.timeout.connect(self._look_at_the_job)
        draft.booked.connect(self.write_bookings_soon)
        draft.opened.connect(self._follow_the_draft)

    def write_bookings_soon(self) -> None:
        """Count the draft's work as unwritten until the file is seen to hold it."""
        self._booked, self.is_unwritten = self._draft.document, True
        self.state_changed.emit()
        if not self._bookings_due.isActive():
            self._bookings_due.start()

    def poll(self) -> None:
        """Start an exchange with the file, unless one is under way. Edits stay unsaved."""
        if not self._is_waiting:
            self._start_exchange()

    def flush(self) -> None:
        """Exchange with the file now, and wait for that. `is_unwritten` then tells how it went."""
        if not self.opened:
            return
        with self._waiting():
            if self._job:  # it may have read the file before the last change
                self._job.give_up()
                self._job.wait(may_leave=True)
                if not self._job.is_done:
                    return
                self._end_exchange()
            if job := self._start_exchange():
                job.wait(may_leave=True)
                if job.is_done:
                    self._end_exchange()

    def write(self, path: Path | None = None, *, overwrite: bool = False) -> None:
        """Save under another path, or to the draft's file. `overwrite` never drops a booking."""
        if path and self.is_unwritten and not self.trouble:
            self.flush()  # others go on reading the file that this window leaves
        file, base, mine = self.opened, self._draft.saved, self._draft.document
        if path:
            file = self._run(partial(save_to, path, file, base, mine))
        else:
            assert file is not None
            self._run(partial(file.save, base, mine, overwrite=overwrite))
        assert file.latest is not None
        self._catch_up(mine, file.latest)
        self._mark_saved(file)

    def issue(self, work: WorkOrder) -> None:
        """Return once the draft and its file hold the work order, or raise and issue nothing."""
        file, draft, mine = self.opened, self._draft, self._draft.document
        if not file:
            draft.issue(prepare(mine, work, present()))
            return
        try:
            before, record = self._run(partial(file.issue, draft.saved, mine, work))
        except InputError as error:
            self._take_in()  # someone else may have issued these orders
            text = f"{_('Nothing was issued.')} {error}"
            raise InputError(text, error.problems) from None
        self._catch_up(mine, before)
        draft.issue(record)
        self._mark_saved(file)

    def follow(self, path: Path) -> None:
        """Go on with the project's file under its new path. Raises if another project is there."""
        assert self.opened is not None
        old, booked = self.opened, self._booked

        def find(give_up: GiveUp) -> OpenedFile:
            moved = old.moved_to(path)
            moved.exchange(booked, give_up)
            return moved

        self.opened, self._draft.path = self._run(find), path
        self._take_in()
        self._tell_state(None)
        self.path_taken.emit()

    def close(self) -> None:
        self._watch.stop()
        self._bookings_due.stop()
        self._drop_job()

    def _start_exchange(self) -> DiskJob[bool] | None:
        if self.opened and not self._job:
            self._sent = self._booked
            self._job = DiskJob(partial(self.opened.exchange, self._booked))
            self._job_watch.start()
        return self._job

    def _look_at_the_job(self) -> None:
        if self._job and self._job.is_done and not self._is_waiting:
            self._end_exchange(may_disturb=not _is_user_busy())
            if self._sent is not self._booked:
                self.poll()

    def _end_exchange(self, *, may_disturb: bool = True) -> None:
        job, trouble = self._job, None
        assert job is not None
        self._drop_job()
        try:
            was_older = job.result()
        except InputError as error:
            was_older, trouble = False, error
        self._take_in(may_disturb=may_disturb)
        self._tell_state(trouble)
        if was_older:
            self.news.emit(
                _("An older copy had been put on the file. Its bookings have been written back.")
            )

    def _drop_job(self) -> None:
        if self._job:
            self._job.give_up()
        self._job = None
        self._job_watch.stop()

    def _run(self, work: Callable[[GiveUp], Result]) -> Result:
        """Use the file on the disk's thread, once the exchange that is under way has ended."""
        with self._waiting():
            if job := self._job:
                self._drop_job()
                job.wait()
            return DiskJob(work).result()

    @contextlib.contextmanager
    def _waiting(self) -> Iterator[None]:
        """Keep the timers, which go on firing behind the progress dialog, away from the file."""
        self._is_waiting = True
        try:
            yield
        finally:
            self._is_waiting = False

    def _take_in(self, *, may_disturb: bool = True) -> None:
        """Merge in what others have saved, or only their work if their edits clash with ours."""
        draft, theirs = self._draft, self.opened.latest if self.opened else None
        if theirs is None or theirs is self._taken:
            return
        joined, clashes = merge(draft.saved, draft.document, theirs)
        if clashes:
            joined = with_work_of(draft.document, theirs)
        if joined != draft.document:
            if not may_disturb:
                return
            draft.take(theirs if joined == theirs else joined)
            self.news.emit(_("Changes that were saved elsewhere have been taken in."))
        self._taken = theirs
        if not clashes:
            draft.mark_saved(theirs)

    def _catch_up(self, sent: Document, saved: Document) -> None:
        """Give the draft what a save has joined to the document that it was sent."""
        if saved != sent:
            self._draft.take(merge(sent, self._draft.document, saved).document)

    def _mark_saved(self, file: OpenedFile) -> None:
        self.opened, self._draft.path = file, file.path
        self._booked, self._taken = self._draft.document, file.latest
        self._draft.mark_saved(file.latest)
        self._tell_state(None)
        self.path_taken.emit()

    def _tell_state(self, trouble: InputError | None) -> None:
        before = self.is_unwritten, str(self.trouble)
        self.is_unwritten = self.opened is not None and self.opened.lacks(self._booked)
        self.trouble = trouble if self.is_unwritten else None
        if (self.is_unwritten, str(self.trouble)) != before:
            self.state_changed.emit()

    def _follow_the_draft(self) -> None:
        """Start afresh with another project in the draft, which must not go into the old file."""
        if self.opened and self.opened.path != self._draft.path:
            self.opened = None
        self._drop_job()
        self._booked, self._taken = self._draft.document, None
        self.is_unwritten, self.trouble = False, None
        self.state_changed.emit()


def _is_user_busy() -> bool:
    """Return whether a refresh would lose what is half typed, or change what a dialog shows."""
    focused = QApplication.focusWidget()
    is_typing = isinstance(focused, QLineEdit) and focused.isModified() and bool(focused.text())
    return is_typing or QApplication.activeModalWidget() is not None
