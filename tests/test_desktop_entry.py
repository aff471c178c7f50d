import os
import shlex
import subprocess
import sys
from configparser import RawConfigParser
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / "installer" / "linux" / "desktop.py"


@pytest.mark.skipif(sys.platform != "linux", reason="a Linux desktop's files")
def test_the_entry_starts_the_installed_program_and_can_be_removed(tmp_path, monkeypatch):
    program = tmp_path / "meus programas" / "moveleira"
    program.parent.mkdir()
    program.touch(0o755)
    monkeypatch.setenv("PATH", str(program.parent), prepend=os.pathsep)
    data = Path(os.environ["XDG_DATA_HOME"])
    subprocess.run([sys.executable, SCRIPT], check=True)
    entry = RawConfigParser()
    entry.read(data / "applications" / "moveleira.desktop", "utf-8")
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == [str(program), "%f"]
    assert {path.suffix for path in data.rglob("moveleira.*")} == {".desktop", ".xml", ".svg"}
    subprocess.run([sys.executable, SCRIPT, "--remove"], check=True)
    assert not list(data.rglob("moveleira.*"))
