import datetime
import re
from dataclasses import replace

import pytest

from moveleira_gui.clock import present
from moveleira_gui.drawing.flow import MARGIN, PaperTable
from moveleira_gui.drawing.marks import Boxes, Lines
from moveleira_gui.drawing.run_tables import part_keys, strip_names
from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.i18n import date, set_language
from moveleira_gui.reports.report import Report, ReportColumn
from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.plan.work_order import Cycle, Share, for_period, for_sequence
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.sheet.steps import cutting_steps
from moveleira_gui.shop.work.merging import up_to_date
from moveleira_gui.shop.work.record import read_work, to_record
from tests.drawing.pages import assert_legible, texts, words
from tests.layouts import in_strips, random_work, work_of
from tests.shops import document, shop

KEYED = re.compile(r"(\d+ × )?[A-Z]+($| ·)")


def wardrobe_sides(count=10, **changes):
    material = {"thickness": 15, "offcut": {"length": 400, "width": 80}}
    sides = document(
        [(2100, 510, 3 * count, False)],
        material=material,
        height=60,
        kerf=4,
        trim=5,
        cycle_minutes=30,
    )
    sides |= {"name": "March", "bands": [{"id": "Oak 22"}]} | changes
    sides["parts"][0] |= {"name": "Side", "band_length_1": "Oak 22"}
    sides["orders"][0]["reference"] = "1042"
    project = read_project(sides)
    return work_of(project, in_strips(project, [["P1"]] * 3, count))


def test_the_first_page_says_what_to_fetch_and_how_long_it_takes():
    work = wardrobe_sides()
    cover = words(sheet_pages([work], "a4")[0])
    for fact in ("March", "10 sheets · 3 cycles", "time: 1 h 30", "2750 × 1830 mm", "Oak 22 63"):
        assert fact in cover
    assert f"Plan {work.code} · Page 1 of 2" in cover
    assert "Assuming" not in cover


def test_an_assumed_time_says_so():
    assert "Assuming 60 s" in words(sheet_pages([random_work(0)], "a4")[0])


def test_a_patterns_page_has_all_that_the_operator_needs():
    work = wardrobe_sides()
    page = sheet_pages([work], "a4")[1]
    for fact in (
        "Thickness 15 mm · Sheet: 2750 × 1830 mm For: 1042 10 sheets: 4 + 4 + 2 4 4 2",
        "A · Side 2100 × 510",
        "1st cut",
        "Grain",
        "1. Trim 5 mm off each edge 2740 × 1820",
        "510 3× → 3 ",
        "Keep the offcut",
        "A Side P1 2100 510 3 30 C1: Oak 22 1042",
        f"Offcut {work.code}-R1",
        f"Plan {work.code} · Page 2 of 2",
    ):
        assert fact in words(page)
    colours = {c for m in page.marks if isinstance(m, Boxes) for c in (m.fill, m.edge) if c}
    colours |= {mark.colour for mark in page.marks if isinstance(mark, Lines)}
    assert all(colour[1:3] == colour[3:5] == colour[5:] for colour in colours)


@pytest.mark.parametrize("seed", range(20))
def test_no_two_texts_overlap_and_none_is_under_8_points(seed):
    set_language("pt" if seed % 2 else "en")
    work = random_work(seed, smallest=8 if seed % 3 else 60)
    assert_legible(sheet_pages([work], "letter" if seed % 4 > 1 else "a4"))


@pytest.mark.parametrize("seed", range(10))
def test_every_part_has_its_key_in_a_drawing_and_keeps_its_length_first(seed):
    work = random_work(seed, smallest=8)
    pages, keys = sheet_pages([work], "a4"), part_keys(work)
    # A key that stands alone in the left margin is the table's.
    drawn = [t.text for page in pages[1:] for t in texts(page.marks) if t.box.x != MARGIN]
    found = {re.match(r"(?:\d+ × )?([A-Z]*)", text)[1] for text in drawn if KEYED.match(text)}
    assert found >= set(keys.values())
    turned = {text.split(" · ")[-1].removesuffix(" ↻") for text in drawn if text.endswith(" ↻")}
    assert turned <= {show_size(part.length, part.width) for part in work.project.parts.values()}


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("name", ["W" * 1000, "a long name " * 80, "two\nlines\t木 🙂"])
def test_any_name_fits(name, language):
    set_language(language)
    named = document([(2100, 510, 3)], material={"id": name, "thickness": 15}) | {"name": name}
    named["bands"] = [{"id": name}]
    named["stock"][0] |= {"id": name, "material": name, "offcut": True}
    named["parts"][0] |= {"name": name, "material": name, "band_width_1": name}
    named["orders"][0]["customer"] = name
    project = read_project(named)
    pattern = in_strips(project, [["P1"]] * 3, stock=name)
    assert_legible(sheet_pages([for_period(project, 1, [pattern], {})], "letter"))


@pytest.mark.parametrize("stock", [(2750, 40), (40, 2750), (100, 100)])
def test_stock_of_any_shape_fits(stock):
    project = shop([(30, 30, 1)], [stock], trim=2)
    pages = sheet_pages([work_of(project, in_strips(project, [["P1"]]))], "a4")
    assert len(pages) == 2
    assert_legible(pages)


@pytest.mark.parametrize(("sheets", "boxes"), [(1, 1), (57, 15), (1200, 300), (40_000, 100)])
def test_there_is_a_box_to_tick_for_each_cycle_within_reason(sheets, boxes):
    pages = sheet_pages([wardrobe_sides(sheets)], "a4")
    assert_legible(pages)
    assert sum(isinstance(m, Boxes) and m.weight == 1 for m in pages[1].marks) == boxes


def test_thousands_of_tiny_pieces_are_named_as_one_block():
    project = shop([(20, 20, 5000)], kerf=3)
    pages = sheet_pages([work_of(project, in_strips(project, [["P1"] * 100] * 50))], "a4")
    assert len(pages) == 2
    assert "5000 × A" in words(pages[1])


def test_bar_patterns_share_pages():
    project = shop([(500 + k, None, 1) for k in range(6)], [(3000, None)], kerf=3)
    pages = sheet_pages(
        [work_of(project, *(in_strips(project, [[p]]) for p in project.parts))], "a4"
    )
    assert len(pages) == 3
    assert_legible(pages)


def test_periods_and_sequences_say_what_they_are():
    work = wardrobe_sides(products=[{"id": "Wardrobe", "parts": {"P1": 2}}])
    period = for_period(work.project, 2, work.patterns, {"Wardrobe": 15})
    cycle = Cycle(replace(work.patterns[0], count=2), (Share("P1", 6, 0),))
    pages = sheet_pages([period, for_sequence(work.project, [cycle] * 2)], "a4")
    assert "Period 2" in words(pages[0]) and "Wardrobe 15" in words(pages[0])
    assert "C1: Oak 22 1042" in words(pages[1])
    assert "Cut in this order" in words(pages[2])
    assert "4 sheets: 2 + 2" in words(pages[3])


@pytest.mark.parametrize("smallest", [8, 60])
def test_every_strip_that_a_step_names_is_on_the_drawing(smallest):
    deepest = 0
    for seed in range(30):
        work = random_work(seed, smallest)
        named = set(strip_names(cutting_steps(work.runs[0].pattern.tree)).values())
        # In the steps a name is always within a sentence, or after an arrow.
        pages = sheet_pages([work], "a4")
        alone = {
            text.text
            for page in pages
            for text in texts(page.marks)
            if text.bold or _is_outside(text, page)
        }
        assert named <= alone, seed
        deepest = max(deepest, len(named))
    assert deepest > 12


def _is_outside(text, page):
    """Beside the sheet, and so above the table of steps."""
    steps = [each.box.y for each in texts(page.marks) if each.text == "Step"]
    return text.box.y < min(steps, default=page.height)


def test_banded_edges_are_drawn_and_turn_with_their_piece():
    made = document([(900, 500, 2)]) | {"bands": [{"id": "Oak"}]}
    made["parts"][0]["band_length_1"] = "Oak"
    project = read_project(made)
    tree = arrange(project, "S1", [Piece("P1", 0, 0), Piece("P1", 900_000, 0, True)])
    page = sheet_pages([work_of(project, Pattern("S1", 1, tree))], "a4")[1]
    bands = next(m for m in page.marks if isinstance(m, Lines) and m.dash).segments
    lengths = sorted((round(x1 - x0), round(y1 - y0)) for x0, y0, x1, y1 in bands)
    assert lengths == [(0, lengths[0][1]), (lengths[0][1], 0)]


def test_a_page_says_when_and_for_whom_with_the_parts_own_code():
    order = {"item": "P1", "quantity": 30, "due": "2027-03-15", "customer": "Loja Sol"}
    page = words(sheet_pages([wardrobe_sides(orders=[order])], "a4")[1])
    assert f"Due {date(datetime.date(2027, 3, 15))} · For: 1042 Loja Sol" in page
    assert "A Side P1 2100" in page


def test_a_part_keeps_its_key_in_every_plan_and_once_issued():
    made = document([(900, 500, 1)] * 22)
    project = read_project(made := up_to_date(made))
    alone, both = (work_of(project, in_strips(project, [s])) for s in (["P22"], ["P2", "P22"]))
    assert (part_keys(alone), part_keys(both)) == ({"P22": "AB"}, {"P2": "B", "P22": "AB"})
    record = to_record(alone, {o.line: {} for o in project.orders}, present())
    assert part_keys(read_work(record)) == {"P22": "AB"}


def test_words_stay_whole_when_a_table_is_narrow():
    columns = [ReportColumn("a"), ReportColumn("b")]
    table = PaperTable(Report("", columns, [("Prateleira", "x " * 40), *[("", "x " * 40)] * 4]), 70)
    assert table.rows[0][0] == ["Prateleira"]


def test_inches_and_overhang():
    saw = {"kerf": 3.175, "inches": True, "band_overhang": 50}
    made = document([(600.075, 304.8, 2)], [(2438.4, 1219.2)], **saw) | {"bands": [{"id": "Oak"}]}
    made["parts"][0]["band_length_1"] = "Oak"
    project = read_project(made)
    cover, page = map(
        words, sheet_pages([work_of(project, in_strips(project, [["P1"] * 2]))], "a4")
    )
    for fact in ("96 × 48 in", "23-5/8 × 12", "kerf of 1/8 in"):
        assert fact in page
    assert ("mm" in cover + page, "Oak 1.3" in cover) == (False, True)
