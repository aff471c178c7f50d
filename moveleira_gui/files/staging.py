"""A file's content made ahead of time, so that work is issued only once its paper is ready."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path


def content_of(write: Callable[[Path], object], name: str) -> bytes:
    """Return what the writer puts in a file of this name, and leave no file behind."""
    with tempfile.TemporaryDirectory(prefix="moveleira-") as folder:
        write(path := Path(folder, name))
        return path.read_bytes()
