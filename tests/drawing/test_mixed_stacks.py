"""A mixed stack on the operator's page, and in the file for the saw."""

from moveleira_gui.drawing.marks import Boxes
from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.files.ptx.writing import left_out, ptx_text
from tests.colours import TIMES, coloured, mixed_work
from tests.drawing.pages import assert_legible, texts, words

SHOP = coloured(
    [(1300, 900)], {"oak": (18,), "white": (4,), "grey": (4,)}, grained=["grey"], **TIMES
)
WORK = mixed_work(SHOP, (["P1", "P1"], {"oak": 9, "white": 2, "grey": 2}))


def test_the_page_draws_each_stack_from_the_bottom_up_in_black_and_white():
    cover, page = sheet_pages([WORK], "a4")
    assert_legible([cover, page])
    assert all(f"B {colour}" in words(cover) for colour in ("oak", "white", "grey"))
    at = {text.text: text.box for text in reversed(texts(page.marks))}
    assert at["1 oak"].y > at["2 white"].y > at["1 grey"].y
    assert at["4 oak"].x < at["1 oak"].x and {"Stacks 1 to 2", "Stack 3", "Stack 4"} <= at.keys()
    fills = {mark.fill for mark in page.marks if isinstance(mark, Boxes) and mark.fill}
    assert all(fill[1:3] == fill[3:5] == fill[5:] for fill in fills)
    # One colour's grain holds for the stack, and no piece is named after the bottom colour.
    assert "Grain" in words(page) and "P1, oak" not in words(page)


def test_ptx_has_the_colours_as_adjacent_patterns_and_says_so():
    rows = [line.split(",") for line in ptx_text([WORK]).decode().splitlines()]
    loads = [tuple(map(int, (row[3], *row[5:8]))) for row in rows if row[0] == "PATTERNS"]
    assert loads == [(1, 9, 3, 4), (2, 2, 1, 2), (3, 2, 2, 1)]
    assert "must stack them" in left_out([WORK])
