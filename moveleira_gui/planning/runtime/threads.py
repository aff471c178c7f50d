"""Tasks on threads of their own. Only the caller's thread asks Stop and reports progress."""

import contextlib
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from typing import TypeVar

from moveleira_gui.planning.runtime.budget import Budget

POLL_SECONDS = 0.05
Result = TypeVar("Result")


@contextlib.contextmanager
def in_background(
    tasks: Sequence[Callable[[Budget], Result]], budget: Budget
) -> Iterator[list[Future[Result]]]:
    """Start each task on a thread of its own, and yield their futures.

    Each task gets a budget of its own, which ends at the deadline or when the block is left.
    """
    halted = threading.Event()

    def is_over() -> bool:
        return halted.is_set() or not budget.left

    with ThreadPoolExecutor(len(tasks)) as threads:
        try:
            yield [threads.submit(task, Budget(budget.left, is_over)) for task in tasks]
        finally:
            halted.set()


def wait_for(running: Sequence[Future[Result]], budget: Budget, watch: Callable[[], None]) -> None:
    """Call `watch` often, until all tasks are done, one fails or the budget is over."""
    while True:
        watch()
        done, waiting = wait(running, POLL_SECONDS, FIRST_EXCEPTION)
        if not waiting or budget.over or any(task.exception() for task in done):
            return


def side_by_side(
    tasks: Sequence[Callable[[Budget], Result]], budget: Budget, watch: Callable[[], None]
) -> list[Result]:
    """Run the tasks on threads, call `watch` often meanwhile, and return their results."""
    with in_background(tasks, budget) as running:
        wait_for(running, budget, watch)
    return [task.result() for task in running]
