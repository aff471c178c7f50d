"""QR codes as marks."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import segno

from moveleira_gui.drawing.marks import BLACK, Boxes, Rect

_DARK = re.compile(b"\x01+")


@lru_cache(maxsize=64)
def _matrix(content: str) -> Sequence[bytes]:
    # Any mask can be read, and choosing the best of the eight takes most of the time.
    # Without the ECI mark, a reader that follows the standard takes the bytes for Latin-1.
    encoding = None if content.isascii() else "utf-8"
    code = segno.make_qr(content, error="m", mask=2, encoding=encoding, eci=bool(encoding))
    return list(map(bytes, code.matrix))


class Squares(Sequence[Rect]):
    """The dark runs of a QR code's rows, as rectangles that are made only when they are asked for.

    A month's labels have millions, so the PDF is written from the `matrix` itself.
    """

    def __init__(self, matrix: Sequence[bytes], x: float, y: float, unit: float) -> None:
        self.matrix, self.x, self.y, self.unit = matrix, x, y, unit

    @cached_property
    def _rects(self) -> list[Rect]:
        unit = self.unit
        return [
            Rect(self.x + start * unit, self.y + down * unit, (end - start) * unit, unit)
            for down, row in enumerate(self.matrix)
            for start, end in dark_runs(row)
        ]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Squares) and self._rects == other._rects

    def __len__(self) -> int:
        return len(self._rects)

    def __getitem__(self, index: Any) -> Any:
        return self._rects[index]


def dark_runs(row: bytes) -> list[tuple[int, int]]:
    return [run.span() for run in _DARK.finditer(row)]


def qr_code(content: str, x: float, y: float, side: float) -> tuple[Boxes, float]:
    """Return a QR code as dark rectangles, and the side of one of its squares, in points."""
    matrix = _matrix(content)
    return Boxes(Squares(matrix, x, y, side / len(matrix)), BLACK, None), side / len(matrix)
