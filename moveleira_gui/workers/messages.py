"""What passes between a Worker and its process."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

from moveleira_gui.shop.errors import MoveleiraError
from moveleira_gui.shop.options import Progress


class WorkerError(MoveleiraError):
    """The solve broke down: its process died or hung, or the planner has a fault."""


@dataclass(frozen=True)
class Job:
    number: int
    planner: str  # "module:function"
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]
    language: str


@dataclass(frozen=True)
class Compiling:
    """A first start: the kernels are being compiled, and a solve has to wait for them."""


@dataclass(frozen=True)
class Ready:
    """The process has its kernels."""


@dataclass(frozen=True)
class Finished:
    result: Any  # None when Stop came before any plan


@dataclass(frozen=True)
class Failed:
    error: MoveleiraError  # its text is for the user
    best: Any = None  # the last result that was reported


Event = Compiling | Ready | Progress | Finished | Failed


def packed(message: object) -> bytes:
    """Its length goes first, so that a message cut short by a death is told from a whole one."""
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(body).to_bytes(8) + body


def received(stream: IO[bytes]) -> Iterator[Any]:
    """The messages on a stream, until it ends."""
    while size := int.from_bytes(stream.read(8)):
        body = stream.read(size)
        if len(body) < size:
            return
        yield pickle.loads(body)
