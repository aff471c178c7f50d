import json
import os
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import openpyxl
import psutil
import pypdf
import pytest

from moveleira_gui.cli.main import main
from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans, make_plan
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.workers.logs import log_path
from tests.jobs import perfect_order
from tests.processes import is_gone, wait_until
from tests.shops import document

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")
pytestmark = pytest.mark.usefixtures("kernels")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def project(*arguments, **settings):
    Path("shop.json").write_text(json.dumps(document(*arguments, **settings)))
    return "shop.json"


def shelves():
    """Four fill a sheet exactly, so ten sheets go in stacks of 4, 4 and 2."""
    material = {"thickness": 15}
    return project(
        [(493, 243, 40)], [(1000, 500, 2.5)], material=material, height=60, kerf=4, trim=5
    )


def result():
    return json.loads(Path("out.json").read_text("utf-8"))["materials"]


@pytest.mark.parametrize("solver", ["highs", "glpk"])
def test_cut_prints_a_summary_and_writes_each_file(solver, capsys):
    outputs = ["--json", "out.json", "--xlsx", "out.xlsx", "--csv", "out.csv"]
    assert main(["cut", shelves(), "--solver", solver, *outputs]) == 0
    printed = capsys.readouterr()
    assert "Sheets 10; Cycles 3; Cost 25.00" in printed.out
    assert printed.err.splitlines() == [f"Wrote {Path(name).absolute()}" for name in outputs[1::2]]
    (material,) = result()
    (plan,) = material["plans"]
    assert (material["bound"], plan["cost"], plan["stock_used"], plan["cycles"]) == (25, 25, 10, 3)
    places = {(p["x"], p["y"], p["turned"]) for p in plan["patterns"][0]["pieces"]}
    assert places == {(x, y, False) for x in (5, 502) for y in (5, 252)}
    assert any(10 in row for row in openpyxl.load_workbook("out.xlsx").worksheets[0].values)
    assert "493" in Path("out.csv").read_text("utf-8-sig")


def test_the_sheets_and_labels_follow_their_flags():
    labels = ["--labels", "labels.pdf", "--label-sheet", "roll"]
    assert main(["cut", shelves(), "--pdf", "saw.pdf", "--paper", "Letter", *labels]) == 0
    pages = pypdf.PdfReader("saw.pdf").pages
    assert sorted(map(round, pages[1].mediabox[2:])) == [612, 792]
    assert "4 + 4 + 2" in pages[1].extract_text()
    assert len(pypdf.PdfReader("labels.pdf").pages) == 40
    assert main(["cut", shelves(), *labels, "--label-per", "pile"]) == 0
    assert len(pypdf.PdfReader("labels.pdf").pages) < 40


def test_a_bars_pieces_have_only_x():
    assert (
        main(["cut", project([(49.5, None, 2)], [(100, None)], kerf=1), "--json", "out.json"]) == 0
    )
    pieces = result()[0]["plans"][0]["patterns"][0]["pieces"]
    assert pieces == [{"part": "P1", "x": 0}, {"part": "P1", "x": 50.5}]


def test_patterns_overrides_the_family():
    bricks = project([(2, 1, 1, False), (3, 1, 1, False), (5, 1, 1, False)], [(5, 2)])
    for family, sheets in (("1-group", 2), ("2-stage", 1)):
        assert main(["cut", bricks, "--patterns", family, "--json", "out.json"]) == 0
        assert result()[0]["plans"][0]["stock_used"] == sheets


@pytest.mark.parametrize(
    ("flags", "total"),
    [
        ([], "Bars 3; Cycles 2"),
        (["--plan", "fewest-cycles"], "Bars 4; Cycles 1"),
        (["--plan", "cheapest", "--plan", "M=2"], "Bars 4; Cycles 1"),
        (["--plan", "9"], "Bars 4; Cycles 1"),
    ],
)
def test_plan_chooses_between_stock_and_cycles(flags, total, capsys, monkeypatch):
    def two_plans(shop, *_options):
        def bars(count, *pieces):
            return Pattern("S1", count, arrange(shop, "S1", pieces))

        long, short = Piece("P1", 0), Piece("P2", 60_000)
        ways = [bars(2, long, short), bars(1, Piece("P2", 0), short)], [bars(4, long, short)]
        demand = {"P1": 2, "P2": 4}
        plans = tuple(make_plan(shop, "M", patterns, demand) for patterns in ways)
        return CutResult((MaterialPlans("M", demand, plans, bound=3),))

    monkeypatch.setattr("moveleira_gui.planning.cut.planner.plan_cuts", two_plans)
    parts, material = [(60, None, 2), (40, None, 4)], {"thickness": 15}
    shop = project(parts, [(100, None)], material=material, height=60, surplus=True)
    assert main(["cut", shop, *flags]) == 0
    assert total in capsys.readouterr().out


def test_the_summary_speaks_portuguese(capsys):
    assert main(["--lang", "pt", "cut", shelves()]) == 0
    assert "Chapas 10; Ciclos 3; Custo R$\u00a025,00" in capsys.readouterr().out


def test_stock_that_runs_out_exits_3_or_gives_a_partial_plan(capsys):
    short = project([(500, 500, 10)], [(1000, 500, 1, 3)])
    assert main(["cut", short, "--json", "out.json"]) == 3
    assert "2 more of S1" in capsys.readouterr().err
    assert not Path("out.json").exists()
    assert main(["cut", short, "--partial", "--json", "out.json"]) == 0
    assert "4 × P1" in capsys.readouterr().out
    assert result()[0]["uncut"] == {"P1": 4}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--method", "pidcm"], "invalid choice"),
        (["--colour"], "unrecognized arguments: --colour"),
        (["--tim", "3"], "unrecognized arguments: --tim"),
        (["--time", "nan"], "not a number of seconds"),
        (["--time", "-1"], "not a number of seconds"),
        (["--labels", "labels.pdf", "--label-start", "99"], "first label"),
        (["--plan", "0"], "not one of"),
        (["--plan", "Pine=1"], "“Pine” is not in the project"),
        (["--json", "./shop.json"], "would overwrite"),
        (["--betas", "0.5", "2"], "not a number from"),
        (["--rounds", "1.5"], "not a whole number"),
        (["--json", "out", "--xlsx", "out"], "would overwrite"),
        (["--json", "out.json", "--xlsx", "absent/plan.xlsx"], "folder does not exist"),
    ],
)
def test_a_wrong_option_exits_2_before_any_work(flags, cause, capsys):
    before = Path(shelves()).read_bytes()
    assert main(["cut", "shop.json", *flags]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"shop.json": before}


def test_glpk_that_is_absent_says_how_to_get_it(capsys, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert main(["cut", shelves(), "--solver", "glpk"]) == 2
    assert "glpk-utils" in capsys.readouterr().err


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's full device")
def test_a_full_disk_for_one_file_does_not_cost_the_others(capsys):
    assert main(["cut", shelves(), "--json", "/dev/full", "--csv", "out.csv"]) == 2
    assert "the disk is full" in capsys.readouterr().err
    assert Path("out.csv").exists()


def test_an_unexpected_error_gives_a_plain_message_and_the_log(capsys, monkeypatch):
    monkeypatch.setattr(
        "moveleira_gui.planning.cut.planner.plan_cuts", lambda *_: {}["a planted fault"]
    )
    assert main(["cut", shelves()]) == 1
    message = capsys.readouterr().err
    assert str(log_path()) in message and "Traceback" not in message
    assert "a planted fault" in log_path().read_text("utf-8")


def many_parts():
    sizes = [(211 + 37 * k % 900, 97 + 53 * k % 600, 1 + k % 7) for k in range(60)]
    return project(sizes, kerf=4), {f"P{k}": size[2] for k, size in enumerate(sizes, 1)}


@on_posix
def test_ctrl_c_under_the_progress_bar_keeps_the_best_plan_and_leaves_no_process():
    import pty
    import termios

    path, demand = many_parts()
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-m", "moveleira_gui", "cut", path, "--time", "600"]
    with subprocess.Popen(
        [*command, "--solver", "glpk", "--json", "out.json"],
        stderr=terminal,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    ) as run:
        os.close(terminal)
        shown = b""
        while shown.count(b"% |") < 2:
            shown += os.read(screen, 1000)
        family = psutil.Process(run.pid).children(recursive=True)
        os.killpg(run.pid, signal.SIGINT)
        while b"Wrote" not in shown:
            shown += os.read(screen, 1000)
    os.close(screen)
    assert run.returncode == 0
    assert b"best plan found so far" in shown and b"Traceback" not in shown
    made = Counter()
    for pattern in result()[0]["plans"][0]["patterns"]:
        for piece in pattern["pieces"]:
            made[piece["part"]] += pattern["count"]
    assert made == demand
    wait_until(lambda: all(is_gone(child.pid) for child in family))


def test_a_plan_that_was_not_found_is_not_said_to_be_impossible(capsys):
    parts = perfect_order("3t-group", 1, 13)
    tight = project(parts, [(2750, 1830, 1, 13)], patterns="3t-group")
    assert main(["cut", tight, "--time", "0.001"]) == 4
    said = capsys.readouterr().err
    assert "none is ruled out" in said and "--time" in said and "runs out" not in said
    assert main(["cut", tight, "--time", "600"]) == 0


def test_the_summary_and_the_result_give_the_scrap(capsys):
    assert main(["cut", project([(400, None, 2)], [(1000, None)]), "--json", "out.json"]) == 0
    assert "0.2 m" in capsys.readouterr().out
    assert result()[0]["plans"][0]["scrap"] == 200


def test_a_setting_that_the_method_does_not_read_is_named(capsys):
    assert main(["cut", shelves(), "--method", "afm-p", "--rounds", "2", "--alpha", "5"]) == 0
    said = capsys.readouterr().err
    assert "--alpha was ignored" in said and "--rounds" not in said


def test_stock_may_be_hundreds_of_metres_long():
    coil = project([(96_000, None, 6)], [(288_000, None)])
    assert main(["cut", coil, "--json", "out.json"]) == 0
    assert (result()[0]["bound"], result()[0]["plans"][0]["stock_used"]) == (2, 2)
    largest = project([(500_000, 499_999.999, 8)], [(1_000_000, 1_000_000)])
    assert main(["cut", largest, "--kerf", "0", "--json", "out.json", "--pdf", "saw.pdf"]) == 0
    assert (result()[0]["bound"], result()[0]["plans"][0]["stock_used"]) == (2, 2)
