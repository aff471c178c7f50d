"""Everything that Moveleira refuses, in words for its users."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One wrong value. `row` counts from 0, and is None outside the tables."""

    cause: str
    section: str = ""
    row: int | None = None
    field: str = ""
    place: str = ""  # the section, row and field in the user's words

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class MoveleiraError(Exception):
    """The base of Moveleira's own errors, whose text is fit to show to a user."""


class InputError(MoveleiraError):
    """A file, value or option is wrong."""

    def __init__(self, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message)
        self.problems = tuple(problems)

    @classmethod
    def listing(cls, problems: Sequence[Problem]) -> InputError:
        return cls("\n".join(map(str, problems)), problems)


class NoPlanError(MoveleiraError):
    """No plan was found within the stock and the saw's capacity. If `proven`, none exists."""

    def __init__(self, message: str, proven: bool = True) -> None:
        super().__init__(message)
        self.proven = proven


class VerificationError(MoveleiraError):
    """A plan cannot be cut as it stands, so nobody may see it."""
