"""Lengths are whole micrometres everywhere but in files and on screen."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

from moveleira_gui.i18n import _, number

MM, INCH = 1000, 25_400
_IN_INCHES = ContextVar("in_inches", default=False)


@contextmanager
def shown_in(*, inches: bool) -> Iterator[None]:
    """Show lengths in inches, or else in millimetres, within the block."""
    token = _IN_INCHES.set(inches)
    try:
        yield
    finally:
        _IN_INCHES.reset(token)


def unit_name() -> str:
    return _("in") if _IN_INCHES.get() else "mm"


UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}  # in millimetres


def from_mm(millimetres: float) -> int:
    return round(millimetres * MM)


def to_mm(length: int) -> int | float:
    return length // MM if length % MM == 0 else length / MM


def show_length(length: int) -> str:
    """Return a length as text in the current unit, without the unit. Inches are as in 23-5/8.

    Thousands are never grouped: at the saw, 2.750 could be read as 2.75.
    """
    if not _IN_INCHES.get():
        return number(length / MM, 3, grouped=False)
    whole, rest = divmod(nearest := Fraction(round(64 * length / INCH), 64), 1)
    if abs(nearest * INCH - length) > 1:
        return number(length / INCH, 3, grouped=False)
    return "-".join(str(part) for part in (whole, rest) if part) or "0"


def with_unit(length: int, width: int = 0) -> str:
    return f"{show_size(length, width)} {unit_name()}"


def show_amount(amount: int, *, is_bar: bool) -> str:
    """Return a length of bar in metres, or an area of sheet in square metres."""
    metre = 1000 * MM
    return f"{number(amount / metre, 3)} m" if is_bar else f"{number(amount / metre**2)} m²"


def show_size(length: int, width: int) -> str:
    """Return a size as "length × width", or only the length of a bar."""
    return f"{show_length(length)} × {show_length(width)}" if width else show_length(length)
