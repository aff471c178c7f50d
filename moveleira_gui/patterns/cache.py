"""The folder in which compiled kernels are kept.

This module does not import numba, so the window may use it too.
"""

import atexit
import contextlib
import hashlib
import importlib.util
import os
import pickletools
import platform
import re
import shutil
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

SHIPPED = Path(__file__).with_name("compiled")  # by the Windows setup, for any processor
BUILT = Path(__file__).with_name("built")  # by `pip install`, in a folder named as the user's is
UNUSED_DAYS = 30  # another installation may share the folder, so only what lies idle is deleted
_KERNEL = re.compile(rb"\n@(kernel|inlined|subroutine|seldom)")


@cache
def cache_folder() -> Path:
    """Return a writable folder, named after all that the compiled kernels depend on."""
    root = os.environ.get("MOVELEIRA_KERNELS") or user_cache_path("Moveleira", False) / "kernels"
    folder = SHIPPED if is_shipped() else Path(root) / _key()
    try:
        if not (folder.exists() or os.environ.get("MOVELEIRA_KERNELS")):
            _take_over(BUILT / folder.name, folder)
        folder.mkdir(parents=True, exist_ok=True)
        # On Windows, tempfile tries name after name, for hours, in a folder that it may not write.
        probe = folder / f"{os.getpid()}.probe"
        probe.touch()
        probe.unlink(missing_ok=True)
    except OSError:
        return _writable_copy(folder if os.path.isdir(folder) else BUILT / folder.name)
    _delete_unused(folder)
    return folder


def is_shipped() -> bool:
    """Return whether the kernels that came with the Windows setup are in use.

    They suit any processor, and the setup replaces them together with the code.
    """
    return SHIPPED.is_dir() and not os.environ.get("MOVELEIRA_KERNELS")


def is_warm(command: str | None = None) -> bool:
    """Return whether a command's kernels (by default, all) are compiled and need only loading."""
    return all((cache_folder() / f"{part}.ready").exists() for part in parts_for(command))


def mark_warm(part: str) -> None:
    """Record that this part of the kernels has been compiled."""
    (cache_folder() / f"{part}.ready").touch()


def parts_for(command: str | None) -> tuple[str, ...]:
    """Return the parts of the kernels that a command needs, the slowest to compile first."""
    common = ("search", "pricer", "bars")
    own = {None: ("schedule", "month"), "schedule": ("schedule",), "plan": ("month",)}
    return (*own.get(command, ()), *common)


def discard_damaged() -> None:
    """Delete the files that a crash or a full disk left broken, or all if none looks so."""
    files = list(cache_folder().glob("*/*.nb[ic]"))
    for path in [path for path in files if not _is_whole(path)] or files:
        path.unlink(missing_ok=True)


def _key() -> str:
    """Return a hash of the kernels' source, Python, numba and the processor.

    It stands in for numba's own check, which misses a change in what a kernel calls or reads.
    """
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(f"{sys.version}{_processor()}".encode(errors="replace"))
    read = [package / "shop" / "sheet" / name for name in ("saw_work.py", "defects.py")]
    for path in [*sorted(package.glob("patterns/**/*.py")), *read]:
        source = path.read_bytes()
        if _KERNEL.search(source) or path.name in ("jit.py", "job.py") or path in read:
            digest.update(source)
    for library in map(importlib.util.find_spec, ("numba", "llvmlite")):
        with contextlib.suppress(OSError):
            digest.update(
                Path(getattr(library, "origin", "")).with_name("_version.py").read_bytes()
            )
    return digest.hexdigest()[:12]


def _processor() -> str:
    with contextlib.suppress(OSError), open("/proc/cpuinfo") as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    return os.environ.get("PROCESSOR_IDENTIFIER") or platform.machine()


def _take_over(built: Path, folder: Path) -> None:
    """Copy the kernels that were compiled at the installation, if they suit this machine."""
    if built.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        staged = folder.with_name(f"{folder.name}.{os.getpid()}")
        with contextlib.suppress(OSError):  # another process may have been quicker
            shutil.copytree(built, staged, copy_function=shutil.copyfile)
            staged.rename(folder)
        shutil.rmtree(staged, ignore_errors=True)


def _writable_copy(folder: Path) -> Path:
    """Return a temporary copy of the folder: numba reads no cache that it cannot write to."""
    copy = Path(tempfile.mkdtemp(prefix="moveleira-kernels-"))
    atexit.register(shutil.rmtree, copy, ignore_errors=True)
    with contextlib.suppress(OSError):
        for path in [*folder.glob("*/*.nb[ic]"), *folder.glob("*.ready")]:
            target = copy / path.relative_to(folder)
            target.parent.mkdir(exist_ok=True)
            shutil.copyfile(path, target)
    return copy


def _delete_unused(own: Path) -> None:
    with contextlib.suppress(OSError):
        os.utime(own)
        for other in own.parent.glob("[0-9a-f]" * 12):
            is_idle = time.time() - other.stat().st_mtime > UNUSED_DAYS * 24 * 3600
            if is_idle and any(other.glob("*.ready")):
                shutil.rmtree(other)


def _is_whole(path: Path) -> bool:
    """Return whether a cache file is complete: an index is two pickles, and a kernel is one."""
    try:
        with path.open("rb") as file:
            for _pickle in range(2 if path.suffix == ".nbi" else 1):
                list(pickletools.genops(file))
    except (OSError, ValueError):
        return False
    return True
