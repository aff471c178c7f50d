"""Lengths are whole micrometres everywhere but in files and on screen."""

from __future__ import annotations

from moveleira_gui.i18n import number

MM = 1000


def from_mm(millimetres: float) -> int:
    return round(millimetres * MM)


def to_mm(length: int) -> int | float:
    return length // MM if length % MM == 0 else length / MM


def show_length(length: int) -> str:
    """Millimetres, never grouped: at the saw, 2.750 could be read as 2.75."""
    return number(length / MM, 3, grouped=False)


def show_amount(amount: int, *, is_bar: bool) -> str:
    """A length of bar in metres, or an area of sheet in square metres."""
    metre = 1000 * MM
    return f"{number(amount / metre, 3)} m" if is_bar else f"{number(amount / metre**2)} m²"


def show_size(length: int, width: int) -> str:
    """Length by width; a bar has no width."""
    return f"{show_length(length)} × {show_length(width)}" if width else show_length(length)
