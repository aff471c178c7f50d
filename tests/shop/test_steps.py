from collections import Counter, defaultdict

import pytest

from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y
from moveleira_gui.shop.sheet.steps import cutting_steps
from tests.layouts import in_strips, random_work
from tests.shops import shop


def replay(project, pattern):
    """Saw real rectangles by the fence settings alone, and return where the pieces were."""
    stock, kerf, trim = project.stock[pattern.stock], project.saw.kerf, project.saw.trim
    side = trim if stock.width else 0
    boards = defaultdict(list)
    boards[0].append([trim, side, stock.length - 2 * trim, stock.width - 2 * side])
    pieces = Counter()
    for batch in cutting_steps(pattern.tree):
        on_the_saw, axis = boards.pop(batch.number), batch.axis
        for step in batch.steps:
            fates = iter(step.yields)
            for repeat in range(1, step.repeats + 1):
                for board in on_the_saw:
                    assert board[2 + axis] >= step.fence
                    needs_no_cut = step.last_needs_no_cut and repeat == step.repeats
                    assert (board[2 + axis] == step.fence) == needs_no_cut
                    cut = list(board)
                    cut[2 + axis] = step.fence
                    board[axis] += step.fence + kerf
                    board[2 + axis] -= step.fence + kerf
                    node, further = next(fates)
                    if further is not None:
                        boards[further].append(cut)
                    elif node.part:
                        pieces[node.part, *cut] += 1
            assert next(fates, None) is None
        left = [tuple(board) for board in on_the_saw if board[2 + axis] > 0]
        assert left == [(n.x, n.y, n.length, n.width) for n in batch.remainders]
    assert not boards
    return pieces


def drawn(pattern):
    return Counter((n.part, n.x, n.y, n.length, n.width) for n in pattern.tree.walk() if n.part)


@pytest.mark.parametrize("seed", range(60))
def test_replaying_the_steps_with_kerf_gives_exactly_the_drawn_pieces(seed):
    work = random_work(seed)
    [pattern] = work.patterns
    assert replay(work.project, pattern) == drawn(pattern)


@pytest.mark.parametrize("family", ["1-group", "2-group", "3t-group"])
def test_equal_strips_are_ripped_at_one_setting_and_cross_cut_together(family):
    project = shop([(900, 400, 8), (700, 400, 4)], kerf=4, trim=5, patterns=family)
    pattern = in_strips(project, [["P1", "P1", "P2"]] * 4)
    first, *later = cutting_steps(pattern.tree)
    assert replay(project, pattern) == drawn(pattern)
    assert (first.axis, first.turn) == (ALONG_Y, False)
    assert [(step.fence, step.repeats) for step in first.steps] == [(400_000, 4)]
    [strips] = later
    assert (strips.axis, strips.turn, len(strips.boards)) == (ALONG_X, True, 4)
    assert [(step.fence, step.repeats) for step in strips.steps] == [(900_000, 2), (700_000, 1)]


def test_a_group_with_unequal_strips_and_an_empty_cell_shares_its_cross_cuts():
    project = shop([(900, 400, 3), (900, 300, 1), (850, 300, 1)], kerf=4, patterns="1-group")
    pattern = in_strips(project, [["P1"] * 3, ["P2", "P3"]])
    assert len(cutting_steps(pattern.tree)[1].boards) == 2
    assert replay(project, pattern) == drawn(pattern)


def test_neighbouring_groups_are_ripped_in_one_run():
    project = shop([(900, 400, 6), (650, 300, 8)], kerf=4, patterns="2-group")
    pattern = in_strips(project, [["P1"] * 3] * 2 + [["P2"] * 4] * 2)
    ripping = cutting_steps(pattern.tree)[0]
    assert [(step.fence, step.repeats) for step in ripping.steps] == [(400_000, 2), (300_000, 2)]
    assert replay(project, pattern) == drawn(pattern)


def test_a_piece_that_is_the_whole_sheet_takes_no_step():
    project = shop([(2750, 1830, 1)], kerf=4)
    assert cutting_steps(in_strips(project, [["P1"]]).tree) == []
