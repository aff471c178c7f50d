import os
import shutil
import subprocess
import sys

import pytest

from moveleira_gui.patterns import cache

WARM_UP = "from moveleira_gui.planning.warm_up import warm_up; warm_up('cut')"


@pytest.fixture
def root(kernels, tmp_path, monkeypatch):
    """A copy of the warm cache."""
    shutil.copytree(cache.cache_folder(), tmp_path / cache.cache_folder().name)
    monkeypatch.setenv("MOVELEIRA_KERNELS", str(tmp_path))
    cache.cache_folder.cache_clear()
    yield tmp_path
    cache.cache_folder.cache_clear()


def test_a_damaged_file_is_compiled_again_and_no_other(root):
    files = sorted(root.glob("*/*/*.nbc"), key=lambda path: path.stat().st_size)
    broken, stamp = (
        next(path for path in files if "bar_knapsack" in path.name),
        files[-1].stat().st_mtime,
    )
    broken.write_bytes(broken.read_bytes()[:100])
    subprocess.run([sys.executable, "-c", WARM_UP], check=True)
    assert broken.stat().st_size > 100 and files[-1].stat().st_mtime == stamp


def test_a_warm_cache_that_cannot_be_written_is_still_used(root, monkeypatch):
    def refuse(dir):
        raise PermissionError

    monkeypatch.setattr(cache.tempfile, "TemporaryFile", refuse)
    assert cache.is_warm() and root not in cache.cache_folder().parents
    assert len(list(cache.cache_folder().glob("*/*.nbc"))) == len(list(root.glob("*/*/*.nbc")))


def test_another_processor_has_its_own_cache_and_idle_ones_go(root, monkeypatch):
    [idle], recent = root.iterdir(), root / ("a" * 12)
    os.utime(idle, (0, 0))
    recent.mkdir()
    (recent / "bars.ready").touch()
    monkeypatch.setattr(cache, "_processor", lambda: "another")
    assert not cache.is_warm()
    assert set(root.iterdir()) == {recent, cache.cache_folder()}
