"""The log that all processes share, and what a user is told about an unexpected error."""

from __future__ import annotations

import contextlib
import faulthandler
import logging
import os
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import TextIO

from platformdirs import user_log_path

from moveleira_gui.i18n import _

PARENTS_LOG = "MOVELEIRA_PARENTS_LOG"
_MAX_BYTES = 2**20
log = logging.getLogger("moveleira_gui")


@cache
def log_file() -> TextIO:
    """Return the open log, in the user's log folder or, failing that, a temporary one."""
    try:
        if inherited := os.environ.get(PARENTS_LOG):
            return _append_to(Path(inherited))
        path = user_log_path("Moveleira", False, ensure_exists=True) / "moveleira.log"
        with contextlib.suppress(OSError):  # on Windows, another Moveleira may hold it
            if path.stat().st_size > _MAX_BYTES:
                path.replace(path.with_suffix(".old.log"))
        return _append_to(path)
    except OSError:
        try:
            return _append_to(Path(tempfile.mkdtemp(prefix="moveleira-")) / "moveleira.log")
        except OSError:
            return _append_to(Path(os.devnull))


def _append_to(path: Path) -> TextIO:
    return path.open("a", buffering=1, encoding="utf-8", errors="backslashreplace")


def log_path() -> Path:
    return Path(log_file().name)


@cache
def start_logging() -> None:
    """Send the package's log and Python's warnings to the file, and make sure of real streams."""
    handler = logging.StreamHandler(log_file())
    handler.setFormatter(logging.Formatter("%(asctime)s %(process)d %(levelname)s %(message)s"))
    logging.getLogger().addHandler(handler)
    logging.captureWarnings(True)
    logging.raiseExceptions = False  # a full disk must not print tracebacks
    log.setLevel(logging.INFO)
    if not faulthandler.is_enabled():
        faulthandler.enable(log_file())
    # Under pythonw there are none, and Pyomo crashes without them.
    sys.stdout = sys.stdout or log_file()
    sys.stderr = sys.stderr or log_file()


def unexpected(error: BaseException) -> str:
    """Log the error with its traceback, and return a plain message that says where."""
    start_logging()
    log.error("Unexpected error", exc_info=error)
    return _("Something went wrong inside Moveleira. The details are in {log}").format(
        log=log_path()
    )
