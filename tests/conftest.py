"""Keeps the tests away from the user's screen, settings, language and date."""

import datetime
import os
import shutil
import tempfile

import pytest
from platformdirs import user_cache_path

from moveleira_gui.clock import stopped_at
from moveleira_gui.i18n import set_language

# The compiled kernels are the one thing worth keeping from run to run.
os.environ.setdefault("MOVELEIRA_KERNELS", str(user_cache_path("Moveleira", False) / "kernels"))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["LANGUAGE"] = "en"
os.environ["PYTHONWARNINGS"] = "error:A false bound"  # in the programs that the tests start too

NOW = datetime.datetime(2024, 1, 8, 7, 0)  # a Monday, before the saw starts
USER_FOLDERS = (
    "XDG_CONFIG_HOME",
    "XDG_DATA_HOME",
    "XDG_STATE_HOME",
    "WIN_PD_OVERRIDE_APPDATA",
    "WIN_PD_OVERRIDE_LOCAL_APPDATA",
)


def pytest_configure(config):
    """For fixtures that outlive a test, and for the log, which a process opens once."""
    home = tempfile.mkdtemp(prefix="moveleira-tests-")
    os.environ.update(dict.fromkeys(USER_FOLDERS, home))
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))


@pytest.fixture(autouse=True, scope="session")
def stopped_clock():
    with stopped_at(NOW):
        yield


@pytest.fixture(autouse=True)
def new_user(tmp_path_factory, monkeypatch):
    """Each test has empty user folders with a space and an accent in their name, and English."""
    home = str(tmp_path_factory.mktemp("user") / "João da Silva")
    for name in USER_FOLDERS:
        monkeypatch.setenv(name, home)
    set_language("en")
    yield
    set_language("en")


@pytest.fixture(scope="session")
def kernels():
    """Ask for this where compiling must not eat into a planner's time limit."""
    from moveleira_gui.planning.warm_up import warm_up

    warm_up()
