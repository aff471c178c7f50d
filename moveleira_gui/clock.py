"""The one place that reads the computer's clock.

The window, the commands, the readers and the API ask it for the present moment. Everything below
them is given that moment as an argument.
"""

from __future__ import annotations

import contextlib
import datetime
from collections.abc import Iterator

_stated: datetime.datetime | None = None


def present() -> datetime.datetime:
    """Return the moment that the user has stated, or else the local time."""
    return _stated or datetime.datetime.now()  # noqa: TID251


@contextlib.contextmanager
def stopped_at(moment: datetime.datetime | None) -> Iterator[None]:
    """Make this moment the present within the block. None leaves the present as it is."""
    global _stated
    before, _stated = _stated, moment or _stated
    try:
        yield
    finally:
        _stated = before
