"""Makes or reuses .venv, and sees to the system packages. It needs only the standard library."""

import hashlib
import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LEAST_PYTHON = (3, 11)

display = runpy.run_path(str(ROOT / "moveleira_gui" / "cli" / "display.py"))


def note(text):
    print(text, file=sys.stderr, flush=True)


def enter(extra=""):
    """Start the calling script again inside the environment, unless it already runs there."""
    if Path(sys.prefix).resolve() == VENV.resolve():
        _install(extra)
        return
    if sys.version_info < LEAST_PYTHON:
        sys.exit("Moveleira needs Python {}.{} or later.".format(*LEAST_PYTHON))
    if not _is_usable():
        _create()
    become([PYTHON, *sys.argv])


def become(command):
    """End as the command ends, and leave Ctrl-C to it."""
    if os.name != "nt":
        os.execv(command[0], command)
    process = subprocess.Popen(command)
    while True:
        try:
            sys.exit(process.wait())
        except KeyboardInterrupt:
            continue


def require_system(packages):
    """Install Debian packages as root; otherwise say how, and stop."""
    if not packages:
        return
    install = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
    if os.geteuid() == 0 and shutil.which("apt-get"):
        note("Installing " + ", ".join(packages))
        quiet = {"stdout": sys.stderr, "env": {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}}
        subprocess.run(["apt-get", "update", "-qq"], **quiet)
        if subprocess.run([*install, "-qq"], **quiet).returncode == 0:
            return
    sys.exit(
        "System packages are missing. On Debian or Ubuntu, run this and try again:\n\n"
        f"    sudo {' '.join(install)}\n"
    )


def _is_usable():
    """A checkout that was moved, or whose Python was replaced, needs a new environment."""
    try:
        made_for = (VENV / "made-for").read_text("utf-8")
        return made_for == str(ROOT) and subprocess.run([PYTHON, "-c", ""]).returncode == 0
    except OSError:
        return False


def _create():
    if not importlib.util.find_spec("ensurepip"):
        require_system(["python{}.{}-venv".format(*sys.version_info)])
    note(f"Making the environment in {VENV}")
    venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    (VENV / "made-for").write_text(str(ROOT), "utf-8")


def _install(extra):
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()[:16]
    stamps = [VENV / f"installed-{wanted}-{name}" for name in ("", extra)]
    if stamps[-1].exists():
        return
    note("Installing the libraries. This happens once, and takes a few minutes.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.run([*pip, f".[{extra}]" if extra else "."], cwd=ROOT).returncode:
        sys.exit("The libraries could not be installed. Check the network, and try again.")
    for stamp in stamps:
        stamp.touch()
    become([PYTHON, *sys.argv])  # Python reads an editable install's path only as it starts
