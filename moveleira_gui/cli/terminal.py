"""Text for the terminal: summaries on standard output, messages on standard error."""

from __future__ import annotations

import contextlib
import ctypes
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from typing import TextIO

from moveleira_gui.reports.report import Report, ReportColumn

# A name from someone's file must not move the cursor or recolour the terminal.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def tolerate_any_text() -> None:
    """Make the console replace a letter that its code page lacks, instead of failing."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def say(text: str = "") -> None:
    """Print a result on standard output."""
    _write(sys.stdout, text)


def warn(text: str) -> None:
    """Print a message on standard error."""
    _write(sys.stderr, text)


def alert(text: str) -> None:
    """Say why the program ends, in a message box too if Windows gave it no console."""
    warn(text)
    if sys.platform == "win32" and sys.__stderr__ is None:
        error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, text, "Moveleira", error_icon)


def table(
    report: Report, *, totals: bool = False, empty: str = "", widest: int | None = None
) -> str:
    """Set a report in columns: the first to the left, and the others to the right.

    `empty` stands in a cell that holds nothing, and no cell has more than `widest` letters.
    """
    lines = [
        report.titles,
        *([_within(text, widest) or empty for text in row] for row in report.texts()),
    ]
    if totals and (sums := report.totals()):
        lines.append(list(map(ReportColumn.show, report.columns, sums)))
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(["", line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]).rstrip()
        for line in lines
    )


@contextlib.contextmanager
def progress_bar(title: str = "") -> Iterator[Callable[..., None]]:
    """Yield `show(fraction, message="")`, which draws a progress bar if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield lambda *_progress: None
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}% |{bar:30}| {elapsed} {desc}"
    with tqdm(desc=title, total=100, bar_format=layout, leave=False, miniters=0) as bar:

        def show(fraction: float, message: str = "") -> None:
            if message:
                bar.set_description_str(_CONTROL.sub(" ", message), refresh=False)
            bar.update(max(int(100 * min(fraction, 1)) - bar.n, 0))

        yield show


def _write(stream: TextIO, text: str) -> None:
    try:
        print(_CONTROL.sub(" ", text), file=stream, flush=True)
    except OSError:  # the reader has gone, as `head` does; the files are still wanted
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _within(text: str, widest: int | None) -> str:
    return text if widest is None or len(text) <= widest else f"{text[: widest - 1]}…"
