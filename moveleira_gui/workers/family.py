"""A worker and what it starts (glpsol) live and die together, on each system in its own way."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

from moveleira_gui.workers.logs import PARENTS_LOG, log_file


def spawn(module: str) -> subprocess.Popen[bytes]:
    """Run a module in a new Python, out of reach of the terminal's Ctrl-C."""
    python, flags = Path(sys.executable), 0
    if sys.platform == "win32":
        # With a hidden console to inherit, glpsol opens no black window of its own.
        python, flags = python.with_name("python.exe"), subprocess.CREATE_NO_WINDOW
    search_path = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.Popen(
        [python, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log_file(),
        env=os.environ | {"PYTHONPATH": search_path, PARENTS_LOG: log_file().name},
        start_new_session=True,
        creationflags=flags,
    )


def kill(process: subprocess.Popen[bytes]) -> None:
    """End a spawned process, alive or not, and all that it started."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def bind_children() -> None:
    """On Windows, join a job object that kills its members when this process ends."""
    if sys.platform == "win32":
        import ctypes
        from ctypes.wintypes import HANDLE

        extended_limits, limit_flags, kill_on_close = 9, 4, 0x2000
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = HANDLE
        job = HANDLE(kernel.CreateJobObjectW(None, None))
        limits = (ctypes.c_uint32 * 36)()  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64 bits
        limits[limit_flags] = kill_on_close
        kernel.SetInformationJobObject(job, extended_limits, limits, ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, HANDLE(kernel.GetCurrentProcess()))


def end_own() -> None:
    """From inside a spawned process: end it at once, with all that it started."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)
