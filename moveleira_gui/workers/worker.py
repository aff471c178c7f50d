"""Solving in another process, so that the window never freezes and survives a solver's crash."""

from __future__ import annotations

import contextlib
import dataclasses
import pickle
import queue
import threading
import time
from typing import Any

from moveleira_gui.i18n import _, language
from moveleira_gui.shop.options import Options, Progress
from moveleira_gui.workers import family
from moveleira_gui.workers.logs import log, log_path, start_logging
from moveleira_gui.workers.messages import (
    Compiling,
    Event,
    Failed,
    Finished,
    Ready,
    Request,
    WorkerError,
)

WARM_UP = "moveleira_gui.planning.warm_up:warm_up"
PATIENCE = 20.0  # seconds of silence, beyond a job's time limit, that count as hanging
STOP_PATIENCE = 3.0
START_PATIENCE = 1200.0  # compiling, on an old PC with a virus scanner


class _Link:
    """A worker's process and the connection to it, served by threads so that no call blocks."""

    def __init__(self, warm_up: str) -> None:
        self.process, self._connection = family.spawn(warm_up)
        self.heard: queue.SimpleQueue[tuple[int, Event] | None] = queue.SimpleQueue()
        self._unsent: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        for work in (self._write, self._read):
            threading.Thread(target=work, daemon=True).start()

    def send(self, order: Request | int) -> None:
        self._unsent.put(pickle.dumps(order))

    def close(self) -> None:
        family.kill(self.process)
        self._unsent.put(b"")

    def _write(self) -> None:
        with contextlib.suppress(OSError):
            while message := self._unsent.get():
                self._connection.send_bytes(message)

    def _read(self) -> None:
        try:
            with contextlib.suppress(EOFError, OSError):  # the process has ended
                while True:
                    self.heard.put(self._connection.recv())
        except Exception:
            log.exception("The worker's answer could not be read")
        self.heard.put(None)


class Worker:
    """The window's handle on the process that runs the planners.

    Call `poll` from a timer. Each `solve` ends in one Finished or one Failed.

    The process is kept between solves, is started again after a failure, and ends with this one.
    """

    def __init__(self, warm_up: str = WARM_UP, patience: float = PATIENCE) -> None:
        self.busy = self.compiling = self.ready = False
        self._warm_up, self._patience = warm_up, patience
        self._link: _Link | None = None
        self._number = 0
        self._best: Any = None
        self._stopping = False
        self._longest_silence = self._deadline = 0.0

    @property
    def pid(self) -> int | None:
        return self._link.process.pid if self._link else None

    def start(self) -> None:
        """Load the kernels ahead of the first solve."""
        if self._link and self._link.process.poll() is not None:
            self.close()
        if not self._link:
            start_logging()
            self._link = _Link(self._warm_up)

    def solve(self, planner: str, *arguments: Any, **keywords: Any) -> None:
        """Run "module:function" on the arguments, with `stop` and `report` added by keyword.

        A solve that is still running is stopped, and nothing more is heard of it.
        """
        self.stop()
        self.start()
        assert self._link
        self._number += 1
        self._link.send(Request(self._number, planner, arguments, keywords, language()))
        limits = [a.seconds for a in (*arguments, *keywords.values()) if isinstance(a, Options)]
        self._longest_silence = max(limits, default=0) + self._patience
        self.busy, self._stopping, self._best = True, False, None
        self._wait(self._longest_silence if self.ready else START_PATIENCE)

    def stop(self) -> None:
        """Ask for the best so far. A planner that does not answer soon is ended by force."""
        if self.busy and self._link and not self._stopping:
            self._link.send(self._number)
            self._stopping = True
            self._wait(STOP_PATIENCE)

    def poll(self) -> list[Event]:
        """Return the events since the last call, without waiting. Successive Progress is joined."""
        events: list[Event] = []
        while self._link and not self._link.heard.empty():
            if message := self._link.heard.get():
                self._hear(*message, events)
            else:
                events += self._give_up(
                    _("The calculation ended unexpectedly. Try again. The details are in {log}")
                )
        if self.busy and self._stopping and not self.ready:
            self.busy = False  # the job never began, and the compiling is worth keeping
            events.append(Finished(None))
        elif self.busy and time.monotonic() > self._deadline:
            events += self._give_up(
                _(
                    "The calculation stopped answering and was ended. Try again. "
                    "The details are in {log}"
                )
            )
        return events

    def close(self) -> None:
        """End the process now. A later solve starts another."""
        if self._link:
            self._link.close()
        self._link = None
        self.busy = self.compiling = self.ready = False

    def _wait(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    def _hear(self, number: int, event: Event, events: list[Event]) -> None:
        if isinstance(event, Compiling | Ready):
            self.compiling, self.ready = isinstance(event, Compiling), isinstance(event, Ready)
        elif number != self._number or not self.busy:
            return
        elif isinstance(event, Progress):
            self._best = self._best if event.result is None else event.result
            earlier = events[-1] if events else None
            if isinstance(earlier, Progress):
                events.pop()
                if event.result is None:
                    event = dataclasses.replace(event, result=earlier.result)
        else:
            self.busy = False
            event = Failed(event.error, self._best) if isinstance(event, Failed) else event
        if self.ready and not self._stopping:
            self._wait(self._longest_silence)
        events.append(event)

    def _give_up(self, message: str) -> list[Event]:
        assert self._link
        process, owed = self._link.process, self.busy or self.compiling
        asked = self.busy and self._stopping
        self.close()
        log.warning("Worker %s was given up, with exit status %s", process.pid, process.returncode)
        if asked:
            return [Finished(self._best)]
        return [Failed(WorkerError(message.format(log=log_path())), self._best)] if owed else []
