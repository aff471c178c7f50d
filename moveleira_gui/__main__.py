"""The `moveleira` command, which `python -m moveleira_gui` runs too."""

import atexit
import contextlib
import os
import sys


def run() -> int:
    """Run the command line, and return its exit status."""
    status: list[int] = []
    atexit.register(_leave, status)  # the first to be registered runs last
    try:
        from moveleira_gui.cli.main import main

        status.append(main())
    except KeyboardInterrupt:  # before the program can say so in the user's language
        return 130
    return status[0]


def _leave(status: list[int]) -> None:
    """Exit at once if the engine is loaded, since Python takes 0.1 s to unload its libraries."""
    if status and "numba" in sys.modules:
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(AttributeError, OSError, ValueError):
                stream.flush()
        os._exit(status[0])


if __name__ == "__main__":
    sys.exit(run())
