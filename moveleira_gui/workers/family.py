"""A worker and what it starts (glpsol) live and die together, on each system in its own way."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
from multiprocessing.connection import Pipe
from pathlib import Path
from typing import Any

from moveleira_gui.workers.logs import PARENTS_LOG, log_file

if sys.platform == "win32":
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection


def spawn(warm_up: str, *arguments: str) -> tuple[subprocess.Popen[bytes], Connection]:
    """Start a worker's process, out of reach of the terminal's Ctrl-C, and a connection to it.

    The process first calls "module:function" on the arguments, unless `warm_up` is empty. It ends
    when the connection closes. multiprocessing's own launcher would run the caller's script again.
    """
    ours, theirs = Pipe()
    python, handle = Path(sys.executable), theirs.fileno()
    options: dict[str, Any]
    if sys.platform == "win32":
        os.set_handle_inheritable(handle, True)
        startup = subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]})
        # With a hidden console to inherit, glpsol opens no black window of its own.
        python = python.with_name("python.exe")
        options = {"startupinfo": startup, "creationflags": subprocess.CREATE_NO_WINDOW}
    else:
        options = {"pass_fds": [handle], "start_new_session": True}
    search_path = os.pathsep.join(map(os.path.abspath, sys.path))
    with theirs:
        process = subprocess.Popen(
            [python, "-P", "-m", "moveleira_gui.workers.process", str(handle), warm_up, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=log_file(),
            stderr=log_file(),
            env=os.environ | {"PYTHONPATH": search_path, PARENTS_LOG: log_file().name},
            **options,
        )
    return process, ours


def kill(process: subprocess.Popen[bytes]) -> None:
    """End a spawned process, alive or not, and all that it started."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def bind_children() -> None:
    """Make this process's children end with it on Windows, by joining a job object."""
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
    """End the calling worker process at once, with all that it started."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)
