import subprocess
import sys

import pytest

from moveleira_gui.cli import display
from moveleira_gui.cli.main import main

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def test_the_version_is_shown(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("Moveleira 2.")


def test_help_is_translated_whole(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["cut", "--help", "--lang", "pt"])
    text = capsys.readouterr().out
    assert text.startswith("uso: moveleira cut") and "mostrar esta ajuda" in text


def test_a_misspelt_command_lists_the_real_ones(capsys):
    assert main(["cutt"]) == main(["cutt", "shop.json"]) == 2
    assert "neither a file nor a command (plan, cut" in capsys.readouterr().err


@on_linux
def test_with_no_display_the_window_is_refused_in_words(capsys, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 2
    assert "no display" in capsys.readouterr().err


@on_linux
def test_a_missing_library_is_named_with_its_command(capsys, monkeypatch):
    monkeypatch.setitem(display.QT_LIBRARIES, "libabsent.so.0", "libabsent0")
    assert main([]) == 2
    assert "sudo apt-get install libabsent0" in capsys.readouterr().err


def test_starting_loads_no_heavy_library():
    code = "import sys, moveleira_gui.cli.main as m; m.main(['--version']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "moveleira_gui.cli.cut" in loaded
    assert not {"numpy", "numba", "pyomo", "matplotlib", "openpyxl", "PySide6"} & set(loaded)
