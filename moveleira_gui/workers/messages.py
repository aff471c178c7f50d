"""What passes between a Worker and its process."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from moveleira_gui.shop.errors import MoveleiraError
from moveleira_gui.shop.options import Progress


class WorkerError(MoveleiraError):
    """The solve broke down: its process died or hung, or the planner has a fault."""


@dataclass(frozen=True)
class Request:
    """A call of a planner for the worker's process to run, numbered so that it can be stopped."""

    number: int
    planner: str  # "module:function"
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]
    language: str


@dataclass(frozen=True)
class Compiling:
    """The event that the kernels are being compiled, as on a first start, so a solve must wait."""


@dataclass(frozen=True)
class Ready:
    """The event that the worker's process has loaded its kernels and can solve."""


@dataclass(frozen=True)
class Finished:
    """The event that a solve has ended, with its result."""

    result: Any  # None when Stop came before any plan


@dataclass(frozen=True)
class Failed:
    """The event that a solve has ended in an error, with the best result found before it."""

    error: MoveleiraError  # its text is for the user
    best: Any = None  # the last result that was reported


Event = Compiling | Ready | Progress | Finished | Failed
