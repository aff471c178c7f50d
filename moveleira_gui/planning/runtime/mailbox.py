"""How two threads exchange results and still repeat themselves for the same seed.

Each thread has a clock of nominal work, and stamps its messages with it. It reads only messages
that are older than its own clock by `LAG`, and waits if the other thread has not come that far. So
what a thread knows never depends on which one ran faster.
"""

import math
import threading
from collections import deque
from typing import Any

LAG = 0.25


class Mailbox:
    def __init__(self, index: int, changed: threading.Condition) -> None:
        self.index = index
        self.clock = 0.0
        self.other = self
        self._changed = changed
        self._posts: deque[tuple[float, Any]] = deque()

    def advance(self, work: float) -> None:
        with self._changed:
            self.clock += work
            self._changed.notify_all()

    def post(self, *message: Any) -> None:
        self._posts.append((self.clock, message))

    def read(self) -> list[Any]:
        horizon, posts = self.clock - LAG, self.other._posts
        with self._changed:
            self._changed.wait_for(lambda: self.other.clock >= horizon)
        messages = []
        while posts and posts[0][0] < horizon:
            messages.append(posts.popleft()[1])
        return messages

    def close(self) -> None:
        self.advance(math.inf)


def new_mailboxes() -> tuple[Mailbox, Mailbox]:
    changed = threading.Condition()
    first, second = Mailbox(0, changed), Mailbox(1, changed)
    first.other, second.other = second, first
    return first, second
