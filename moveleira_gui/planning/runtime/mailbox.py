"""How two threads exchange results and still repeat themselves for the same seed.

Each thread has a clock of nominal work, and stamps its messages with it. It reads only messages
that are older than its own clock by `LAG`, and waits if the other thread has not come that far. So
what a thread knows never depends on which one ran faster.
"""

import math
import threading
from collections import deque
from typing import Any

LAG = 0.25  # nominal seconds


class Mailbox:
    """One thread's clock of work, and the messages that it has posted for the other thread."""

    def __init__(self, index: int, changed: threading.Condition) -> None:
        self.index = index
        self.clock = 0.0
        self.other = self
        self._changed = changed
        self._posts: deque[tuple[float, Any]] = deque()

    def advance(self, work: float) -> None:
        """Move this thread's clock on, and wake the other thread if it waits for that."""
        with self._changed:
            self.clock += work
            self._changed.notify_all()

    def post(self, *message: Any) -> None:
        self._posts.append((self.clock, message))

    def read(self) -> list[Any]:
        """Take the other thread's messages that are over `LAG` old, waiting until all are there."""
        read_until, posts = self.clock - LAG, self.other._posts
        with self._changed:
            self._changed.wait_for(lambda: self.other.clock >= read_until)
        messages = []
        while posts and posts[0][0] < read_until:
            messages.append(posts.popleft()[1])
        return messages

    def close(self) -> None:
        """Set the clock to infinity, so that the other thread never waits for this one again."""
        self.advance(math.inf)


def new_mailboxes() -> tuple[Mailbox, Mailbox]:
    changed = threading.Condition()
    first, second = Mailbox(0, changed), Mailbox(1, changed)
    first.other, second.other = second, first
    return first, second
