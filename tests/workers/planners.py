"""Planners that misbehave on purpose. The worker's process imports them by name."""

import os
import subprocess
import sys
import time

from moveleira_gui.i18n import language
from moveleira_gui.shop.errors import InputError, Problem
from moveleira_gui.shop.options import Progress


def slow_warm_up():
    time.sleep(600)


def echo(value, stop, report):
    print("a solver's chatter", flush=True)
    os.write(1, b"and its C library's\n")
    return value, language(), os.getpid()


def until_stopped(stop, report):
    report(Progress(0.1, result="first"))
    while not stop():
        time.sleep(0.01)
    return "best"


def refuse(stop, report):
    raise InputError.listing([Problem("is missing", "parts", 3, "width")])


def fault(stop, report):
    report(Progress(0.1, result="first"))
    return 1 / 0


def crash(stop, report):
    report(Progress(0.1, result="first"))
    os._exit(9)


def hang(stop, report):
    """Waits, as on glpsol, for a program that never ends. Its result is that program's pid."""
    program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    report(Progress(0.1, result=program.pid))
    program.wait()
