import os
import platform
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
    def refuse(path):
        raise PermissionError

    monkeypatch.setattr(cache.Path, "touch", refuse)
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


def test_the_kernels_of_the_installation_spare_a_new_user_the_compiling(root, monkeypatch):
    monkeypatch.delenv("MOVELEIRA_KERNELS")
    monkeypatch.setattr(cache, "BUILT", root)
    monkeypatch.setattr(cache, "user_cache_path", lambda *_names: root / "home")
    assert cache.is_warm() and root / "home" in cache.cache_folder().parents
    cache.cache_folder.cache_clear()
    monkeypatch.setattr(cache, "_processor", lambda: "another")
    assert not cache.is_warm()


@pytest.mark.skipif(
    platform.machine().lower() not in ("x86_64", "amd64"),
    reason="only the Windows setup ships kernels",
)
def test_shipped_kernels_are_used_from_any_folder_without_compiling(tmp_path):
    """A small kernel stands for them all: it is compiled in one place, and loaded in another."""
    code = (
        "from moveleira_gui.patterns.tiny import twice;"
        "print(twice(2), sum(twice.stats.cache_hits.values()))"
    )
    built, installed = tmp_path / "built", tmp_path / "installed"
    patterns = built / "moveleira_gui" / "patterns"
    shutil.copytree(
        cache.SHIPPED.parents[1], patterns.parent, ignore=shutil.ignore_patterns("built")
    )
    (patterns / cache.SHIPPED.name).mkdir()
    kernel = "from .jit import kernel\n@kernel\ndef twice(n): return 2 * n"
    (patterns / "tiny.py").write_text(kernel)

    def run(folder):
        plain = {key: value for key, value in os.environ.items() if key != "MOVELEIRA_KERNELS"}
        return subprocess.check_output([sys.executable, "-c", code], cwd=folder, env=plain).split()

    assert run(built) == [b"4", b"0"]
    assert run(built.rename(installed)) == [b"4", b"1"]
