"""Tasks side by side on threads, while the caller's thread watches them and the Stop button."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

from moveleira_gui.planning.runtime.budget import Budget

POLL_SECONDS = 0.05
Result = TypeVar("Result")


class Crew:
    def __init__(self, budget: Budget) -> None:
        self._budget, self._halted = budget, False

    def budget(self) -> Budget:
        """A task's own. It ends with the crew's, or when another task or the watcher fails."""
        return Budget(self._budget.left, lambda: self._halted)

    def run(self, tasks: Sequence[Callable[[], Result]], watch: Callable[[], None]) -> list[Result]:
        with ThreadPoolExecutor(len(tasks)) as threads:
            running = [threads.submit(task) for task in tasks]
            try:
                while True:
                    watch()
                    done, waiting = wait(running, POLL_SECONDS, FIRST_EXCEPTION)
                    if not waiting or self._budget.over or any(f.exception() for f in done):
                        break
            finally:
                self._halted = True
        return [future.result() for future in running]
