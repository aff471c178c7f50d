import itertools

import pytest
import segno

from moveleira_gui.drawing import qr
from moveleira_gui.drawing.label_stock import LABEL_STOCKS, LabelOptions, label_stock
from moveleira_gui.drawing.labels import count_pages, label_pages
from moveleira_gui.drawing.marks import Rect
from moveleira_gui.drawing.paper import POINTS_PER_MM
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.validation import read_project
from tests.drawing.pages import overlaps, texts
from tests.layouts import in_strips, work_of
from tests.shops import document


def doors(name="Door", sheets=10):
    material = {"thickness": 18, "offcut": {"length": 1000, "width": 1000}}
    shop = document([(1300, 500, 2 * sheets)], material=material) | {"bands": [{"id": "Oak"}]}
    shop["parts"][0] |= {"name": name, "band_length_1": "Oak"}
    shop["orders"][0] |= {"reference": "1042", "customer": "Ana"}
    project = read_project(shop)
    return work_of(project, in_strips(project, [["P1", "P1"]], sheets))


def stamps(work, options):
    return [stamp for page in label_pages([work], options) for stamp in page.stamps]


def said(stamp):
    return " ".join(text.text for text in texts(stamp.marks))


def test_a_label_names_its_piece_and_an_offcut_has_its_code():
    work = doors()
    offcut, piece = stamps(work, LabelOptions())[:2]
    assert f"Door · P1 1300 × 500 mm M · 18 mm 1042 · Ana C1: Oak DRAFT · Plan {work.code}" in said(
        piece
    )
    assert f"Offcut {work.code}-R1 2750 × 1330 mm" in said(offcut)
    assert "20 pieces" in said(stamps(work, LabelOptions(per_pile=True))[-1])


def test_the_qr_code_holds_the_plan_part_size_and_order():
    work = doors()
    dark = stamps(work, LabelOptions())[1].marks[0].rects
    content = f"{work.code}|P1|1300x500|1042"
    matrix = segno.make_qr(content, error="m", mask=2, encoding="utf-8").matrix
    left, top, _width, unit = dark[0]
    for (y, row), x in itertools.product(enumerate(matrix), range(len(matrix))):
        middle = Rect(left + (x + 0.5) * unit, top + (y + 0.5) * unit, 0, 0)
        assert any(rect.holds(middle) for rect in dark) == bool(row[x])


def test_a_qr_code_with_accents_says_that_it_is_utf_8():
    with_mark, without = (
        list(segno.make_qr("Rodapé", error="m", mask=2, encoding="utf-8", eci=eci).matrix)
        for eci in (True, False)
    )
    assert qr._matrix("Rodapé") == with_mark != without


@pytest.mark.parametrize("stock", [*LABEL_STOCKS, "40x20", "40x100", "70x37@a4"])
@pytest.mark.parametrize(
    "name", ["Door", "Left door of the three-door wardrobe, mirrored", "W" * 999]
)
def test_everything_stays_on_its_label(stock, name):
    stock = label_stock(stock)
    face = Rect(0, 0, stock.width * POINTS_PER_MM, stock.height * POINTS_PER_MM)
    for page in label_pages([doors(name)], LabelOptions(stock, per_pile=True)):
        for stamp in page.stamps:
            assert Rect(0, 0, page.width, page.height).holds(face._replace(x=stamp.x, y=stamp.y))
            assert all(face.grown(-5).holds(text.box) for text in texts(stamp.marks))
            assert overlaps(stamp.marks) == []


def test_a_long_name_shrinks_and_is_kept_whole():
    name = "Left door of the three-door wardrobe, mirrored"
    short, long = (stamps(doors(text), LabelOptions())[1] for text in ("Door", name))
    assert name in said(long)
    assert texts(long.marks)[1].size < texts(short.marks)[1].size


def test_a_used_sheet_is_started_further_on():
    options = LabelOptions(LABEL_STOCKS["avery-l7163"], start=14)
    pages = list(label_pages([doors()], options))
    assert [len(page.stamps) for page in pages] == [1, 14, 14, 1]
    assert count_pages([doors()], options) == (30, 4)
    corner = [side / POINTS_PER_MM for side in pages[0].stamps[0][:2]]
    assert corner == pytest.approx([106.25, 243.75], abs=0.1)


@pytest.mark.parametrize("text", ["", "pimaco", "10x10", "5000x50", "80x40@a3", "210x290@letter"])
def test_a_wrong_size_is_refused(text):
    with pytest.raises(InputError):
        label_stock(text)


def test_a_start_past_the_sheet_and_too_many_labels_are_refused():
    with pytest.raises(InputError, match="between 1 and 14"):
        LabelOptions(start=15)
    with pytest.raises(InputError, match="each pile"):
        count_pages([doors(sheets=10_000)], LabelOptions())
