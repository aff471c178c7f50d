"""QR codes as marks."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import lru_cache

import segno

from moveleira_gui.drawing.marks import BLACK, Boxes, Rect


@lru_cache(maxsize=64)
def _matrix(content: str) -> Sequence[Sequence[int]]:
    # Any mask can be read, and choosing the best of the eight takes most of the time.
    # Without the ECI mark, a reader that follows the standard takes the bytes for Latin-1.
    encoding = None if content.isascii() else "utf-8"
    return segno.make_qr(content, error="m", mask=2, encoding=encoding, eci=bool(encoding)).matrix


def qr_code(content: str, x: float, y: float, side: float) -> tuple[Boxes, float]:
    """Return a QR code as dark rectangles, and the side of one of its squares, in points."""
    matrix = _matrix(content)
    unit, dark = side / len(matrix), []
    for down, row in enumerate(matrix):
        across = 0
        for is_dark, same in itertools.groupby(row):
            length = len(list(same))
            if is_dark:
                dark.append(Rect(x + across * unit, y + down * unit, length * unit, unit))
            across += length
    return Boxes(dark, BLACK, None), unit
