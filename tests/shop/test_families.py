"""The families and `arrange`, on layouts drawn as letters and on random ones."""

import itertools
import random
from collections import Counter

import pytest

from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.verify import verify_patterns
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from tests.shops import shop

CONTAINS = {
    "1-group": "2-group",
    "2-group": "3i-group",
    "3i-group": "2-stage",
    "3t-group": "3-stage",
    "2-stage": "3-stage",
    "3-stage": "guillotine",
}


def drawn(picture):
    """Rectangles (x, y, length, width), one for each letter."""
    cells = {}
    for y, row in enumerate(picture.split()):
        for x, letter in enumerate(row):
            cells.setdefault(letter, []).append((x, y))
    corners = [(*min(own), *max(own)) for own in cells.values()]
    return [(x, y, far_x - x + 1, far_y - y + 1) for x, y, far_x, far_y in corners]


def laid_out(rectangles, family, kerf=0, trim=0, spare=0, **more):
    """A shop with a part for each rectangle, of 10 mm units less a kerf, and their pieces."""
    far = [max(10 * (r[k] + r[k + 2]) for r in rectangles) - kerf + 2 * trim for k in (0, 1)]
    parts = [(10 * length - kerf, 10 * width - kerf, 1) for _x, _y, length, width in rectangles]
    sheet = [(far[0] + spare, far[1] + spare)]
    pieces = [Piece(f"P{k}", 10_000 * r[0], 10_000 * r[1]) for k, r in enumerate(rectangles, 1)]
    return shop(parts, sheet, patterns=family, kerf=kerf, trim=trim, **more), pieces


def families_of(rectangles, **saw):
    found = set()
    for family in FAMILIES:
        project, pieces = laid_out(rectangles, family, **saw)
        try:
            tree = arrange(project, "S1", pieces)
        except VerificationError:
            continue
        verify_patterns(project, [Pattern("S1", 1, tree)])
        assert Counter(p.part for p in tree.pieces()) == Counter(p.part for p in pieces)
        assert_apart_and_inside(project, tree.pieces())
        found.add(family)
    return found


def assert_apart_and_inside(project, pieces):
    """From the coordinates alone, sharing nothing with the verifier."""
    saw, sheet = project.saw, project.stock["S1"]
    boxes = [
        (p.x, p.y, p.x + project.parts[p.part].length, p.y + project.parts[p.part].width)
        for p in pieces
    ]
    for x, y, far_x, far_y in boxes:
        assert min(x, y, sheet.length - far_x, sheet.width - far_y) >= saw.trim
    for a, b in itertools.combinations(boxes, 2):
        assert max(a[0] - b[2], b[0] - a[2], a[1] - b[3], b[1] - a[3]) >= saw.kerf


@pytest.mark.parametrize(
    ("picture", "outside"),
    [
        ("aab ccd", ""),
        ("aab cdd", "1-group"),
        ("abbb ccdd eeef", "1-group 2-group 3t-group"),
        ("abbbb ccddd eeeff ggggh", "1-group 2-group 3i-group 3t-group"),
        ("abbe abbe ccde ccdf ccdf", "1-group 2-group 3i-group 2-stage"),
        ("aaaaa bcccc bdeee bdfgg bdfhh", " ".join(list(FAMILIES)[:-1])),
        ("aab deb dcc", " ".join(FAMILIES)),
    ],
)
def test_a_layout_belongs_to_these_families_either_way_round(picture, outside):
    rectangles = drawn(picture)
    turned = [(y, x, width, length) for x, y, length, width in rectangles]
    assert families_of(rectangles) == families_of(turned) == set(FAMILIES) - set(outside.split())


def random_rectangles(draw, x, y, length, width, depth):
    if not depth or length * width == 1 or draw.random() < 0.15:
        shrunk = (draw.choice([size, draw.randint(1, size)]) for size in (length, width))
        return [(x, y, *shrunk)]
    if width == 1 or (length > 1 and draw.random() < 0.5):
        cut = draw.randint(1, length - 1)
        halves = (x, y, cut, width), (x + cut, y, length - cut, width)
    else:
        cut = draw.randint(1, width - 1)
        halves = (x, y, length, cut), (x, y + cut, length, width - cut)
    return [r for half in halves for r in random_rectangles(draw, *half, depth - 1)]


@pytest.mark.parametrize("seed", range(60))
def test_any_guillotine_layout_gets_a_sound_tree_and_families_nest(seed):
    draw = random.Random(seed)
    rectangles = random_rectangles(draw, 0, 0, 12, 9, draw.randint(1, 5))
    found = families_of(
        rectangles,
        kerf=draw.choice([0, 3.2]),
        trim=draw.choice([0, 5]),
        spare=draw.choice([0, 1, 3.2, 40]),
        material=draw.choice([None, {"offcut": {"length": 15, "width": 15}}]),
    )
    assert "guillotine" in found
    assert all(wider in found for family, wider in CONTAINS.items() if family in found)
    assert "2-group" not in found or "3t-group" in found


def test_one_layout_found_in_two_orders_gets_one_tree():
    project = shop([(30, 20, 1), (50, 20, 1), (40, 10, 1)], [(100, 50)])
    one = [Piece("P1", 0, 0), Piece("P2", 30_000, 0), Piece("P3", 0, 20_000)]
    other = [Piece("P3", 20_000, 0), Piece("P2", 0, 15_000), Piece("P1", 55_000, 15_000)]
    assert arrange(project, "S1", one) == arrange(project, "S1", other)


def test_pieces_that_need_more_than_the_stock_are_refused():
    project = shop([(50, None, 2)], [(103, None)], kerf=4)
    with pytest.raises(VerificationError, match="leaves"):
        arrange(project, "S1", [Piece("P1", 0), Piece("P1", 54_000)])
