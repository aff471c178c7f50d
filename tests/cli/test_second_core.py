import os
import sys

import pytest

from moveleira_gui.cli.second_core import begun_apart

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux copies the process")


def test_another_process_draws_the_file_and_its_warnings_come_back(tmp_path, capsys):
    def write(path):
        sys.stderr.write("a warning")
        path.write_text(str(os.getpid()))

    begun_apart(write, "a.pdf")(tmp_path / "a.pdf")
    assert int((tmp_path / "a.pdf").read_text()) != os.getpid()
    assert capsys.readouterr().err == "a warning"


def test_a_writer_that_fails_there_raises_its_error_here(tmp_path):
    def write(path):
        raise ValueError("no such font")

    with pytest.raises(ValueError, match="no such font"):
        begun_apart(write, "a.pdf")(tmp_path / "a.pdf")
    assert not (tmp_path / "a.pdf").exists()
