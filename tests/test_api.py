import re
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

import moveleira_gui as moveleira
from moveleira_gui.files.project_file import write_document
from tests.shops import document

pytestmark = pytest.mark.usefixtures("kernels")
PAGE = (Path(__file__).parents[1] / "docs" / "api.md").read_text("utf-8")


@pytest.fixture
def week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made_up = document([(1000, 500, 6)], [(1000, 1000, 5)], cycle_minutes=2)
    made_up["orders"][0] |= {"due": 4, "penalty": 1}
    write_document(made_up | {"horizon": {"capacity": [9]}}, "week.moveleira")
    return moveleira.load("week.moveleira")


def test_the_example_in_the_docs_runs(week, capsys):
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], {})
    assert capsys.readouterr().out == "M: 3 in 3 cycles\n  3 x S1, P1 at 0.0 mm\n"
    assert moveleira.load("copy.moveleira") == week


def test_the_results_have_what_the_docs_promise(week):
    heard = []
    cut = moveleira.plan_cuts(week, report=heard.append, stop=lambda: False)
    horizon, sequence = moveleira.plan_horizon(week), moveleira.schedule(week)
    assert (cut.materials[0].bound, horizon.cost, sequence.cost) == (15, 15, 17)
    assert sequence.timetable.ends == (2, 4, 6)
    plan = cut.materials[0].plans[0]
    things = [week, cut, cut.materials[0], plan, plan.patterns[0], plan.patterns[0].pieces[0]]
    things += [horizon, horizon.periods[0], sequence, sequence.timetable, heard[0]]
    month = moveleira.plan(week)
    assert (month.cost, month.ready, month.late_orders) == (17, (6,), [0])
    things += [sequence.timetable.cycles[0], month]
    offered = reduce(set.union, (set(dir(thing)) for thing in things))
    assert set(re.findall(r"`([a-z_]+)`", PAGE.partition("## Types")[2])) <= offered


def test_every_public_name_is_in_the_docs():
    assert [name for name in moveleira.__all__ if f"`{name}" not in PAGE] == []


def test_importing_loads_neither_qt_nor_the_engine():
    code = (
        "import sys, moveleira_gui; sys.exit(bool({'PySide6', 'numba', 'pyomo'} & {*sys.modules}))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
