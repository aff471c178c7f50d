"""Give this user's Linux desktop Moveleira's menu entry, icon and file type."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
DATA = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
ENTRY = DATA / "applications" / "moveleira.desktop"
FILES = {
    ENTRY: HERE / "moveleira.desktop",
    DATA / "mime/packages/moveleira.xml": HERE / "moveleira.xml",
    DATA / "icons/hicolor/scalable/apps/moveleira.svg": ROOT / "resources/icon.svg",
}
INDEXES = {"update-mime-database": DATA / "mime", "update-desktop-database": ENTRY.parent}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--remove", action="store_true", help="take them away again")
    if parser.parse_args().remove:
        for target in FILES:
            target.unlink(missing_ok=True)
    else:
        install()
    for tool, folder in INDEXES.items():
        if shutil.which(tool) and folder.is_dir():
            subprocess.run([tool, folder], check=True, capture_output=True)


def install():
    program = shutil.which("moveleira") or shutil.which(ROOT / ".venv/bin/moveleira")
    if not program:
        sys.exit("moveleira is not on the PATH. Install it, or run python scripts/run.py once.")
    for target, source in FILES.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    entry = ENTRY.read_text("utf-8").replace("Exec=moveleira", f"Exec={quoted(program)}")
    ENTRY.write_text(entry, "utf-8")
    print(f"Wrote {ENTRY}")


def quoted(program):
    """The entry's format escapes twice: once as an argument, and once as a value."""
    argument = re.sub(r'["`$\\]', r"\\\g<0>", os.path.abspath(program))
    return '"' + argument.replace("\\", "\\\\").replace("%", "%%") + '"'


if __name__ == "__main__":
    main()
