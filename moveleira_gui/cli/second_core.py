"""Drawing a large plan's slowest file on a second core, while the first draws the others."""

from __future__ import annotations

import contextlib
import io
import multiprocessing
import sys
from pathlib import Path

from moveleira_gui.cli.outputs import Writer
from moveleira_gui.files.atomic import write_bytes
from moveleira_gui.files.staging import content_of


def begun_apart(write: Writer, name: str) -> Writer:
    """Start a writer in a copy of this process, and return one that waits for what it has drawn.

    If the copy fails, the writer runs here, and so reports its own error. It does so too where a
    process cannot be copied safely, as on Windows.
    """
    if sys.platform != "linux":
        return write
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)

    def draw() -> None:
        with contextlib.suppress(BaseException), contextlib.redirect_stderr(io.StringIO()) as said:
            theirs.send((content_of(write, name), said.getvalue()))

    with theirs:
        context.Process(target=draw, daemon=True).start()

    def finish(path: Path) -> None:
        try:
            content, said = ours.recv()
        except EOFError:
            write(path)
        else:
            sys.stderr.write(said)
            write_bytes(path, content)

    return finish
