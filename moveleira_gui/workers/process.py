"""The worker's own process: it loads the kernels once, then runs one request at a time."""

from __future__ import annotations

import pkgutil
import queue
import sys
import threading

from moveleira_gui.i18n import set_language
from moveleira_gui.patterns.cache import is_warm
from moveleira_gui.shop.errors import MoveleiraError
from moveleira_gui.shop.options import Progress
from moveleira_gui.workers import family
from moveleira_gui.workers.logs import log, start_logging, unexpected
from moveleira_gui.workers.messages import (
    Compiling,
    Event,
    Failed,
    Finished,
    Ready,
    Request,
    WorkerError,
)


class _Server:
    """The worker's end of the connection.

    It receives Requests and the numbers of those to stop, and answers with numbered Events.
    """

    def __init__(self, connection: family.Connection) -> None:
        self._connection = connection
        self._sending = threading.Lock()
        self._jobs: queue.SimpleQueue[Request] = queue.SimpleQueue()
        self._stopped = 0

    def serve(self, warm_up: str, *arguments: str) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        if warm_up:
            if not is_warm():
                self._send(0, Compiling())
            pkgutil.resolve_name(warm_up)(*arguments)
        self._send(0, Ready())
        while True:
            job = self._jobs.get()
            self._run(job)

    def _listen(self) -> None:
        try:
            while True:
                order = self._connection.recv()
                if isinstance(order, Request):
                    self._jobs.put(order)
                else:
                    self._stopped = order
        except (EOFError, OSError):
            pass  # the connection ends when the parent does, however that came about
        except Exception:
            log.exception("The worker could not read its job")
        family.end_own()

    def _send(self, number: int, event: Event) -> None:
        with self._sending:
            self._connection.send((number, event))

    def _run(self, job: Request) -> None:
        def stop() -> bool:
            return self._stopped >= job.number

        def report(event: Event) -> None:
            self._send(job.number, event)

        if stop():
            return report(Finished(None))
        set_language(job.language)
        report(Progress(0))
        try:
            planner = pkgutil.resolve_name(job.planner)
            report(Finished(planner(*job.arguments, stop=stop, report=report, **job.keywords)))
        except MoveleiraError as error:
            report(Failed(error))
        except Exception as error:
            report(Failed(WorkerError(unexpected(error))))
        return None


if __name__ == "__main__":
    family.bind_children()
    start_logging()
    _handle, _warm_up, *_arguments = sys.argv[1:]
    _Server(family.Connection(int(_handle))).serve(_warm_up, *_arguments)
