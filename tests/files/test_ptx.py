"""The saw's file: its rows alone must give the plan's pieces, and it must read back."""

import csv
from collections import Counter, defaultdict
from dataclasses import replace

import pytest

from moveleira_gui.cli.main import main
from moveleira_gui.files.ptx.writing import left_out, ptx_text, write_ptx
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.plan.cutting import make_plan
from moveleira_gui.shop.plan.other_plan import compared
from moveleira_gui.shop.plan.work_order import Cycle, for_plans, for_sequence
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.pattern import parts_made
from tests.layouts import in_strips, random_work, work_of
from tests.lists import pieces, project_of, read
from tests.shops import document, shop

MADE_UP = """HEADER,1.13,Week 9,0,0,1
JOBS,1,W9
PARTS_REQ,1,1,DOOR,1,400.0,700.0,12,2,0,2
PARTS_REQ,1,2,"SHELF, FIXED",1,700.0,400.0,3,0,0,0
PARTS_INF,1,1,Door,1,,,1041,OAK
BOARDS,1,1,OAK18/01,1,2000.0,1000.0,99999,5,10.0
MATERIALS,1,1,OAK18,Oak,18.0,3,4.8,4.8,10.0,8.0,12.0,6.0,,,,3
PATTERNS,1,1,1,0,4,2,3
CUTS,1,1,1,0,1,400.0,2,0,0
CUTS,1,1,2,0,2,700.0,2,1,12
CUTS,1,1,3,0,2,0,0,2,4
"""


def records(work):
    found = defaultdict(list)
    for name, *fields in csv.reader(ptx_text([work]).decode("ascii").splitlines()):
        found[name].append(["", *fields, *[""] * 20])  # counted from 1
    return found


def sawn(found, pattern):
    """What a saw would free, with its corner and size. Each level must add up to its parent."""
    board, kerf = found["BOARDS"][int(pattern[3]) - 1], float(found["MATERIALS"][0][7])
    rows, freed = [row for row in found["CUTS"] if row[2] == pattern[2]], []

    def level(depth, corner, room):
        axis, used = (depth + (pattern[4] == "1")) % 2, 0
        while rows and int(rows[0][5]) % 90 == depth:
            row = rows.pop(0)
            size, repeats = float(row[6]), int(row[7])
            for _time in range(max(repeats, 1)):
                at, box = list(corner), list(room)
                at[axis], box[axis] = at[axis] + used, size
                used += size + kerf * bool(repeats)
                if row[8] != "0":
                    freed.append((row[8], *(round(each, 1) for each in (*at, *box))))
            if rows and int(rows[0][5]) % 90 > depth:
                level(depth + 1, at, box)
        assert used == pytest.approx(room[axis], abs=0.05)

    level(int(rows[0][5]) % 90, [0, 0], [float(board[5]), float(board[6])])
    assert not rows
    return sorted(freed)


def drawn(found, run):
    index = {row[3]: row[2] for row in found["PARTS_REQ"]}
    index |= {row[3]: f"X{row[2]}" for row in found["OFFCUTS"]}
    nodes = [(n.part, n) for n in run.pattern.tree.walk() if n.part]
    nodes += [(kept.code, kept.node) for kept in run.offcuts]
    return sorted((index[code], *map(to_mm, (n.x, n.y, n.length, n.width))) for code, n in nodes)


def test_the_rows_free_each_piece_and_offcut_just_where_it_is_drawn(tmp_path):
    types = set()
    for seed in range(120):
        found = records(work := random_work(seed))
        (run,), (pattern,) = work.runs, found["PATTERNS"]
        assert sawn(found, pattern) == drawn(found, run), seed
        assert pattern[5:8] == [str(n) for n in (sum(run.stacks), len(run.stacks), run.stacks[0])]
        types.add(pattern[4])
        write_ptx(tmp_path / "a.ptx", [work])
        (read_back,) = read(tmp_path / "a.ptx").document["other_plan"]["patterns"]
        assert Counter(read_back["parts"]) == parts_made(work.patterns)
    assert types == {"0", "1", "4"}


@pytest.mark.parametrize("trims", [[4, 4, 4, 4], [0, 7, 20, 2], [2, 0, 0, 0]])
def test_trims_as_thin_as_the_kerf_or_different_on_each_edge(trims):
    project = shop([(900, 600, 3), (500, 300, 2)], kerf=4, trims=trims)
    found = records(work := work_of(project, in_strips(project, [["P1"] * 3, ["P2"] * 2])))
    assert sawn(found, found["PATTERNS"][0]) == drawn(found, work.runs[0])
    assert all(float(row[6]) for row in found["CUTS"])


def test_strips_that_are_cut_alike_go_through_the_saw_together():
    project = shop([(900, 600, 4), (500, 300, 2)], kerf=4)
    found = records(work_of(project, in_strips(project, [["P1"] * 2] * 2 + [["P2"] * 2])))
    assert [row[4] for row in found["CUTS"] if row[8] != "0"] == ["4", "4", "6"]


def test_stacks_of_several_heights_become_several_patterns():
    project = shop([(900, 600, 12)], material={"stack": 4})
    cycles = [Cycle(in_strips(project, [["P1"]], height), ()) for height in (2, 4, 4, 2)]
    patterns = records(for_sequence(project, cycles))["PATTERNS"]
    assert [row[5:8] for row in patterns] == [["2", "1", "2"], ["10", "3", "4"]]


def test_any_names_stay_text_and_distinct(tmp_path):
    names = ["Peça, 1", "peca; 1", "PECA;_1", '=1+"1"\nCUTS', "漢", "字", "x" * 60, "x" * 61]
    made = document([(300, 200, 1)] * len(names)) | {"name": "Cozinha, da Ana " * 3}
    for name, part, order in zip(names, made["parts"], made["orders"], strict=True):
        part["id"] = order["item"] = order["reference"] = name
    project = read_project(made)
    found = records(work := work_of(project, in_strips(project, [names])))
    codes = {row[3].upper().replace(" ", "_") for row in found["PARTS_REQ"]}
    assert (len(codes), max(map(len, codes)), len(found["HEADER"][0][2])) == (len(names), 50, 25)
    write_ptx(tmp_path / "a.ptx", [work])
    assert [piece[1:] for piece in pieces(read(tmp_path / "a.ptx"))] == [(300, 200, 1)] * len(names)


def test_the_band_that_labels_draw_on_top_is_written_for_the_top_and_read_back(tmp_path):
    made = document([(700, 400, 1)]) | {"bands": [{"id": "TOP"}, {"id": "LEFT"}]}
    made["parts"][0] |= {"band_length_1": "TOP", "band_width_1": "LEFT"}
    project = read_project(made)
    [label] = records(work := work_of(project, in_strips(project, [["P1"]])))["PARTS_INF"]
    assert label[8:11] == ["", "TOP", "LEFT"]
    write_ptx(tmp_path / "a.ptx", [work])
    [part] = project_of(read(tmp_path / "a.ptx")).parts.values()
    assert part.bands == ("TOP", "", "LEFT", "")


def test_a_long_list_of_orders_names_only_whole_ones():
    numbers = [str(104200 + k) for k in range(12)]
    made = document([(300, 200, 1)])
    made["orders"] = [{"item": "P1", "quantity": 1, "reference": each} for each in numbers]
    project = read_project(made)
    [label] = records(work_of(project, in_strips(project, [["P1"]], 12)))["PARTS_INF"]
    assert label[7].split(" / ") == [*numbers[:5], "..."]


def test_bars_beside_panels_are_left_out_in_words():
    made = document([(900, 600, 1), (800, None, 1)])
    made["materials"].append({"id": "Tube", "kind": "bar"})
    made["stock"].append({"id": "T", "material": "Tube", "length": 6000})
    made["parts"][1]["material"] = "Tube"
    project = read_project(made)
    cuts = {"M": in_strips(project, [["P1"]]), "Tube": in_strips(project, [["P2"]], stock="T")}
    work = for_plans(project, [make_plan(project, m, [p], None) for m, p in cuts.items()])
    assert ([row[3] for row in records(work)["PARTS_REQ"]], "Tube" in left_out([work])) == (
        ["P1"],
        True,
    )


def test_a_size_beyond_the_format_is_refused():
    project = shop([(800, None, 1)], [(12000, None)])
    with pytest.raises(InputError, match="12000 mm"):
        ptx_text([work_of(project, in_strips(project, [["P1"]]))])


@pytest.fixture
def saved(tmp_path):
    def saved(text=MADE_UP):
        (path := tmp_path / "week.ptx").write_text(text, "latin-1")
        return path

    return saved


def test_parts_boards_and_the_saw_are_read(saved):
    reading = read(saved())
    project = project_of(reading)
    assert pieces(reading) == [("Door", 700, 400, 12), ("SHELF, FIXED", 700, 400, 3)]
    door = project.parts["DOOR"]
    assert (door.rotate, door.extra, door.bands) == (False, 2, ("", "", "OAK", ""))
    assert (project.saw.kerf, project.saw.edges) == (4800, (12000, 6000, 10000, 8000))
    assert (project.stack("OAK18"), project.stock["OAK18/01"].cost) == (3, 20)
    assert pieces(read(saved(MADE_UP.replace("9,0,0", "9,1,0").replace("00.0", "0"))))[0][1] == 1778


def test_the_files_plan_is_compared_only_for_the_same_pieces(saved):
    made = read(saved()).document
    project, demand = read_project(made), {"DOOR": 12, "SHELF, FIXED": 3}
    strips = in_strips(project, [["DOOR"] * 2] * 2, 3, "OAK18/01")
    plan = make_plan(project, "OAK18", [strips], None)
    said = compared(made, project, plan, demand)
    assert said == "week.ptx: cost 80.00, cycles 2. Here: cost 60.00, cycles 1."
    assert not compared(made, project, plan, demand | {"DOOR": 11})
    assert not compared(made, replace(project, stock={}), plan, demand)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("400.0,700.0", "4OO,700.0", "row 3: PARTS_REQ: field 5 is “4OO”"),
        ("OAK18/01,1", "OAK18/01,7", "row 6: BOARDS: field 4 refers to number “7”"),
        (",12,2,0,2", ",1.5,2,0,2", "row 3: PARTS_REQ: field 7 is “1.5”"),
    ],
)
def test_a_bad_record_is_named(saved, old, new, words):
    (problem,) = read(saved(MADE_UP.replace(old, new))).problems
    assert words in str(problem)


def test_the_command_line_plans_a_saw_file_and_writes_one(saved, tmp_path, capsys, kernels):
    assert main(["cut", str(saved()), "--time", "1", "--ptx", str(tmp_path / "out.ptx")]) == 0
    assert "week.ptx: cost 80.00, cycles 2. Here: cost 60.00" in capsys.readouterr().out
    assert [piece[3] for piece in pieces(read(tmp_path / "out.ptx"))] == [12, 3]
