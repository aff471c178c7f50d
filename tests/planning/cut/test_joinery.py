"""Matched sets, damaged sheets and oversize, from the project's file to the paper."""

import itertools

import pytest

import moveleira_gui as moveleira
from moveleira_gui.clock import present
from moveleira_gui.drawing.label_stock import LabelOptions
from moveleira_gui.drawing.labels import label_pages
from moveleira_gui.drawing.marks import Text
from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.files.ptx.writing import left_out, ptx_text
from moveleira_gui.files.references import renamed
from moveleira_gui.reports.costs import of_the_job
from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.errors import InputError, NoPlanError, VerificationError
from moveleira_gui.shop.plan.stored_patterns import drawn_row, pattern_row
from moveleira_gui.shop.plan.verify import verify_patterns
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.schema import to_document
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.banding import band_metres
from moveleira_gui.shop.sheet.pattern import Pattern, pieces_cut
from moveleira_gui.shop.work import booking
from moveleira_gui.shop.work.open_work import read_open
from tests.bars import planned
from tests.joinery import any_job, kitchen, least_cost, tiny_job
from tests.journals import cut, edited, issued, last
from tests.shops import document

pytestmark = pytest.mark.usefixtures("work_clock")


def work_of(doc):
    project = read_open(doc, present())
    return for_plans(project, planned(project, seconds=1).plans[:1])


def words(marks):
    return " ".join(mark.text for mark in marks if isinstance(mark, Text))


def check_from_the_file(doc, patterns):
    """Measure the result's rows against the document alone, and return the sets in them."""
    more, kerf, sets = doc["materials"][0].get("oversize", 0), doc["saw"]["kerf"], 0
    parts = {p["id"]: (p["length"] + more, p.get("width", 1) + more) for p in doc["parts"]}
    [product], stock = doc["products"], {row["id"]: row for row in doc["stock"]}
    axis = ("length", "width").index(product["matched"])
    for row in map(pattern_row, patterns):
        for piece, mark in itertools.product(row["pieces"], stock[row["stock"]].get("defects", ())):
            length, width = parts[piece["part"]][:: -1 if piece.get("turned") else 1]
            along = min(piece["x"] + length, mark["x"] + mark["length"]) - max(
                piece["x"], mark["x"]
            )
            y, top = piece.get("y", 0), mark.get("y", 0)
            assert min(along, min(y + width, top + mark.get("width", 1)) - max(y, top)) < 1e-6
        members = [piece for piece in row["pieces"] if "set" in piece]
        assert [piece["part"] for piece in members] == ["P1", "P2", "P2"] * (len(members) // 3)
        for before, piece in itertools.pairwise(members):
            step = [piece.get(key, 0) - before.get(key, 0) for key in "xy"]
            wanted = [parts[before["part"]][axis] + kerf, 0][:: -1 if axis else 1]
            assert piece["place"] == 1 or (
                step == pytest.approx(wanted) and not piece.get("turned")
            )
        sets += row["count"] * len(members) // 3
        assert row["count"] == 1 or "defects" not in stock[row["stock"]]
    return sets


@pytest.mark.parametrize("seed", range(45))
def test_tiny_jobs_agree_with_brute_force(seed):
    material = planned(read_project(doc := tiny_job(seed)), seconds=2)
    assert material.bound <= material.plans[0].cost == least_cost(doc)


@pytest.mark.parametrize("seed", range(16))
def test_every_family_keeps_sets_together_and_clear_of_defects(seed):
    plans = planned(read_project(doc := any_job(seed)), seconds=0.3).plans
    assert all(check_from_the_file(doc, plan.patterns) == 3 for plan in plans)
    assert any(pattern.stock != "S1" for pattern in plans[0].patterns)


@pytest.mark.parametrize("planner", ["plan", "plan_horizon", "schedule"])
def test_the_other_planners_keep_sets_and_say_that_they_leave_damaged_stock(planner):
    doc = any_job(5) | {"horizon": {"capacity": [50]}}
    result = getattr(moveleira, planner)(read_project(doc), seconds=0.5)
    cycles = result.timetable.cycles if planner == "schedule" else ()
    patterns = [cycle.pattern for cycle in cycles] or result.patterns
    assert check_from_the_file(doc, patterns) == 3
    assert result.bound is None and "S2, S3 was left aside" in result.notes[-1]
    with pytest.raises(NoPlanError, match="damaged stock S2"):
        getattr(moveleira, planner)(read_project(doc | {"stock": doc["stock"][1:]}), seconds=0.5)


@pytest.mark.parametrize(
    ("table", "row", "changes", "cause"),
    [
        ("stock", 1, {"defects": [{"x": 2700, "y": 0, "length": 51, "width": 9}]}, "outside"),
        ("stock", 1, {"defects": [{"x": 0, "length": 51}]}, "has no width"),
        ("stock", 1, {"defects": ["corner"]}, "not a defect"),
        ("products", 0, {"parts": {"P1": 1, "P2": 10}}, "fronts.*as one matched set"),
        ("products", 0, {"parts": {"doors": 2}}, "only parts"),
        ("products", 0, {"matched": "diagonal"}, "not one of"),
        ("parts", 0, {"role": "front"}, "differ in material or in role"),
    ],
)
def test_what_cannot_be_cut_is_refused_with_its_cause(table, row, changes, cause):
    with pytest.raises(InputError, match=cause):
        planned(read_project(edited(kitchen(), table, row, **changes)))


def test_a_cap_on_piles_is_refused_with_sets():
    with pytest.raises(InputError, match="matched sets"):
        planned(read_project(kitchen(piles=4)))


def test_the_verifier_refuses_a_piece_on_a_defect_and_a_set_out_of_order():
    project = read_project(kitchen())
    on_sound = arrange(project, "S1", [Piece("fronts§", 8000, 8000)])
    with pytest.raises(VerificationError, match="on a defect"):
        verify_patterns(project, [Pattern("S2", 1, on_sound)])
    with pytest.raises(VerificationError, match="on a defect"):
        arrange(project, "S2", on_sound.pieces(), as_drawn=True)
    reordered = read_project(edited(kitchen(), "products", 0, parts={"P2": 2, "P1": 1}))
    with pytest.raises(VerificationError, match="do not follow each other"):
        verify_patterns(reordered, [Pattern("S1", 1, on_sound)])


def test_the_paper_shows_the_set_and_says_how_to_load_the_sheet():
    work = work_of(kitchen())
    page = words(sheet_pages([work], "a4")[1].marks)
    assert "300 × 120 mm at 0 mm from the left" in page
    assert (
        all(place in page for place in ("1/3", "2/3", "3/3", "1/2", "Defect")) and "§" not in page
    )
    labels = [words(s.marks) for page in label_pages([work], LabelOptions()) for s in page.stamps]
    fronts = [text.partition("Set ")[2].partition(" of ")[0] for text in labels if " of 3" in text]
    assert [text[-1] for text in fronts] == list("123123") and len({t[:4] for t in fronts}) == 2
    assert b"fronts" not in ptx_text([work]) and "no defects" in left_out([work])


def test_offcuts_keep_their_defects_and_a_damaged_member_reopens_its_set():
    doc = cut(issued(kitchen(), work_of(kitchen())))
    [flawed] = [s for s in read_open(doc, present()).stock.values() if s.offcut and s.defects]
    x, y, length, width = flawed.defects[0]
    assert (flawed.length - x, flawed.width - y, length, width) == (142e3, 142e3, 100e3, 50e3)
    entry = last(doc)
    assert pieces_cut(entry.work.patterns) == {"P1": 2, "P2": 4, "P3": 2, "P4": 4, "P5": 3}
    lost = {key: 1 for key in entry.sound if key[1] == "fronts§"}
    doc = booking.book(doc, booking.damaging(entry, lost), present())
    assert pieces_cut(work_of(doc).patterns) == {"P1": 1, "P2": 2}


def test_a_set_stays_cut_and_pinned_under_a_new_code():
    work = work_of(kitchen())
    pinned = kitchen() | {"pinned": list(map(drawn_row, work.patterns))}
    for doc in (cut(issued(kitchen(), work)), pinned):
        demand = part_demand(read_open(doc, present())).total()
        doc = renamed(edited(doc, "products", 0, id="chest"), "products", {"fronts": "chest"})
        assert part_demand(read_open(doc, present())).total() == demand
    assert [p.opened.pieces for p in work_of(doc).patterns] == [
        p.opened.pieces for p in work.patterns
    ]


def test_sets_that_an_order_no_longer_wants_serve_the_next_one():
    doc = edited(cut(issued(kitchen(), work_of(kitchen()))), "orders", 0, quantity=1)
    doc["orders"] = [*doc["orders"], {"item": "fronts", "quantity": 2}]
    assert part_demand(read_open(doc, present())) == {"fronts§": 1}


def test_a_set_is_cut_in_the_colour_of_its_finish():
    doc = kitchen() | {"finishes": [{"id": "W", "colours": {"front": "white"}}]}
    doc["materials"].append({"id": "MW", "board": "M", "colour": "white", "thickness": 18})
    doc["stock"].append({"id": "W", "material": "MW", "length": 2750, "width": 1850})
    doc = edited(edited(doc, "parts", 0, role="front"), "parts", 1, role="front")
    doc["orders"] = [{"item": "fronts", "quantity": 1, "finish": "W"}]
    assert read_project(to_document(read_project(doc))) == read_project(doc)
    doc = issued(doc, work_of(doc))
    assert pieces_cut(last(doc).work.patterns) == {"P1@white": 1, "P2@white": 2}
    assert not part_demand(read_open(doc, present()))


def test_oversize_is_cut_and_labelled_and_takes_no_band():
    doc = document([(700, 400, 1), (500, 300, 1)], material={"oversize": 10})
    doc = edited(edited(doc, "parts", 0, band_length_1="B"), "parts", 1, oversize=0)
    work = work_of(doc := doc | {"bands": [{"id": "B"}]})
    assert [(p.length, p.width) for p in work.project.parts.values()] == [
        (710_000, 410_000),
        (500_000, 300_000),
    ]
    assert band_metres(work.project, work.patterns) == {"B": 0.7}
    labels = " ".join(words(s.marks) for s in next(label_pages([work], LabelOptions())).stamps)
    assert "710 × 410" in labels and "Square to 700 × 400" in labels
    assert last(issued(doc, work)).work.project.parts["P1"].squared == (700_000, 400_000)


@pytest.mark.parametrize(("saw", "taken"), [({"offcut_trim": 0}, "S2"), ({}, "S1")])
def test_an_offcut_as_wide_as_the_piece_is_used_unless_it_is_trimmed_again(saw, taken):
    doc = document([(712, 593, 1)], [(2750, 1830, 200), (2032, 593, 0)], kerf=4, trim=5, **saw)
    assert work_of(edited(doc, "stock", 1, offcut=True)).patterns[0].stock == taken


def test_a_sliding_table_takes_one_sheet_and_one_strip_at_a_time():
    doc = document([(900, 450, 24, False)], material={"thickness": 6}, height=60, cut_seconds=60)
    together, apart = work_of(doc), work_of(doc | {"saw": doc["saw"] | {"one_at_a_time": True}})
    assert (together.cycles, together.minutes, apart.cycles, apart.minutes) == (1, 7, 2, 30)
    page = words(sheet_pages([apart], "a4")[1].marks)
    assert "one after another" in page and "together" not in page


def test_the_summary_has_the_sheets_the_band_and_the_metres_of_cut():
    doc = document([(1000, 400, 2, False)], [(1000, 1000, 150)], cycle_minutes=6, hour_cost=100)
    doc = edited(doc, "parts", 0, band_length_1="B") | {"bands": [{"id": "B", "cost": 3}]}
    work = work_of(doc)
    assert [(row[2], row[4]) for row in of_the_job(work).rows] == [(1, 150), (2, 6), (2, 10)]
