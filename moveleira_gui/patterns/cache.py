"""Where compiled kernels are kept. This module is light, so the window may ask it too."""

import hashlib
import os
import sys
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder() -> Path:
    """A writable folder named after the kernels' source.

    numba notices a change in a kernel's own file, but not in a kernel that it calls.
    """
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(f"{package}{sys.version}".encode(errors="replace"))
    for path in sorted(package.glob("patterns/**/*.py")):
        source = path.read_bytes()
        if any(mark in source for mark in (b"\n@kernel", b"\n@inlined", b"\n@subroutine")):
            digest.update(source)
    root = os.environ.get("MOVELEIRA_KERNELS") or user_cache_path("Moveleira", False) / "kernels"
    folder = Path(root) / digest.hexdigest()[:12]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="moveleira-kernels-"))
    return folder


def is_warm(command: str | None = None) -> bool:
    """Whether the command's kernels, or else all, only need loading and not compiling."""
    return all((cache_folder() / f"{part}.ready").exists() for part in parts_for(command))


def mark_warm(part: str) -> None:
    (cache_folder() / f"{part}.ready").touch()


def parts_for(command: str | None) -> tuple[str, ...]:
    """The kernels come in parts, the slowest to compile first."""
    common = ("search", "pricer", "bars")
    return ("schedule", *common) if command in (None, "schedule") else common
