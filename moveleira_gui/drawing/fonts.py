"""One typeface on screen and on paper, so that a text measured once fits everywhere."""

from __future__ import annotations

import importlib.util
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from reportlab.pdfbase.ttfonts import TTFont

ASCENT, DESCENT = 0.93, 0.24  # of the size; accented capitals reach the ascent
LINE = ASCENT + DESCENT


def font_file(bold: bool) -> Path:
    """Return the path of DejaVu Sans, which comes with matplotlib.

    The file is found without importing matplotlib, which is slow and not needed for paper.
    """
    spec = importlib.util.find_spec("matplotlib")
    assert spec and spec.origin
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name


@cache
def font(bold: bool) -> TTFont:
    return TTFont(font_file(bold).stem, font_file(bold))


@lru_cache(maxsize=20_000)
def printable(text: str, bold: bool = False) -> str:
    """Return the text on one line, with a placeholder for each letter that the typeface lacks."""
    known = font(bold).face.charWidths
    line = " ".join(unicodedata.normalize("NFC", text).split())
    shown = (letter for letter in line if unicodedata.category(letter) not in ("Cc", "Cf"))
    return "".join(letter if ord(letter) in known else "\ufffd" for letter in shown)


@lru_cache(maxsize=20_000)
def _unit_width(text: str, bold: bool) -> float:
    return float(font(bold).stringWidth(printable(text, bold), 1))


def text_width(text: str, size: float, bold: bool = False) -> float:
    return size * _unit_width(text, bold)


def _letters_in(text: str, room: float, size: float, bold: bool) -> int:
    widths, used = font(bold).face.charWidths, 0.0
    for count, letter in enumerate(text):
        used += widths.get(ord(letter), 1000) * size / 1000
        if used > room:
            return count
    return len(text)


def shorten(text: str, room: float, size: float, bold: bool = False) -> str:
    """Return the text, cut short with an ellipsis if it is wider than `room` points."""
    text = printable(text, bold)
    if text_width(text, size, bold) <= room:
        return text
    room -= text_width("…", size, bold)
    return text[: _letters_in(text, room, size, bold)].rstrip() + "…" if room >= 0 else ""


def wrap(text: str, room: float, size: float, bold: bool = False, most: int = 1000) -> list[str]:
    """Break the text into at most `most` lines of `room` points, at spaces where possible.

    The last line is shortened if the rest does not fit.
    """
    rest = printable(text, bold)
    lines: list[str] = []
    while text_width(rest, size, bold) > room and len(lines) < most - 1 and len(rest) > 1:
        end = max(_letters_in(rest, room, size, bold), 1)
        space = rest.rfind(" ", 0, end + 1)
        end = space if space > 0 else end
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return [*lines, shorten(rest, room, size, bold)]
