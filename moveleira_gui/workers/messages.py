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
