"""The worker's own process: it loads the kernels once, then runs one job at a time."""

from __future__ import annotations

import os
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
    Job,
    Ready,
    WorkerError,
    packed,
    received,
)


class _Server:
    """Hears the warm-up's name, then Jobs and the numbers of jobs to stop."""

    def __init__(self) -> None:
        # Solvers print, and glpsol inherits: the pipes move away from the standard streams.
        self._orders = received(os.fdopen(os.dup(0), "rb"))
        self._answers = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(sys.stderr.fileno(), 1)
        self._sending = threading.Lock()
        self._jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
        self._stopped = 0

    def serve(self) -> None:
        warm_up = next(self._orders)
        threading.Thread(target=self._listen, daemon=True).start()
        if warm_up:
            if not is_warm():
                self._send(0, Compiling())
            pkgutil.resolve_name(warm_up)()
        self._send(0, Ready())
        while True:
            job = self._jobs.get()
            self._run(job)

    def _listen(self) -> None:
        try:
            for order in self._orders:
                if isinstance(order, Job):
                    self._jobs.put(order)
                else:
                    self._stopped = order
        except Exception:
            log.exception("The worker could not read its job")
        family.end_own()  # the pipe ends when the parent does, however that came about

    def _send(self, number: int, event: Event) -> None:
        message = packed((number, event))
        with self._sending:
            self._answers.write(message)
            self._answers.flush()

    def _run(self, job: Job) -> None:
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
    _Server().serve()
