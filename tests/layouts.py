"""Made-up patterns and work orders that need no solver."""

import random

from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.plan.cutting import make_plan
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from tests.shops import document


def in_strips(project, strips, count=1, stock="S1"):
    """Each strip lists its parts, which lie unturned along the length."""
    pieces, y, kerf = [], 0, project.saw.kerf
    for strip in strips:
        x = 0
        for part in strip:
            pieces.append(Piece(part, x, y))
            x += project.parts[part].length + kerf
        y += max(project.parts[part].width for part in strip) + kerf
    return Pattern(stock, count, arrange(project, stock, pieces))


def work_of(project, *patterns):
    return for_plans(project, [make_plan(project, "M", patterns, None, keep_order=True)])


def random_work(seed, smallest=60):
    """One sheet, or for every fifth seed one bar, split at random by through cuts."""
    rng = random.Random(seed)
    kerf, trim, is_bar = rng.choice([0, 3, 4]), rng.choice([0, 5, 10]), seed % 5 == 4
    sizes, pieces = {}, []

    def fill(at, room, axis, depth):
        if not depth:
            size = tuple(max(side - rng.choice([0, 0, 0, 2, 30]), smallest) for side in room)
            turned = not is_bar and rng.random() < 0.3
            part = sizes.setdefault(size[::-1] if turned else size, f"P{len(sizes) + 1}")
            pieces.append(Piece(part, 1000 * at[0], 1000 * at[1], turned))
            return
        used, slice_size, state = 0, 0, None
        while room[axis] - used >= smallest and (not used or rng.random() < 0.93):
            left = room[axis] - used
            if not slice_size or slice_size > left or rng.random() < 0.5:
                slice_size = min(left, rng.randint(smallest, max(smallest, room[axis] // 2)))
                state = rng.random()
            place, space, outer = list(at), list(room), rng.getstate()
            place[axis], space[axis] = at[axis] + used, slice_size
            rng.seed(state)  # a repeated slice is cut alike
            fill(place, space, 1 - axis, rng.choice([0, depth - 1, depth - 1]))
            rng.setstate(outer)
            used += slice_size + kerf

    room = (2750 - 2 * trim, smallest if is_bar else 1830 - 2 * trim)
    fill((0, 0), room, 0 if is_bar else rng.randrange(2), 1 if is_bar else rng.randint(2, 3))
    parts = [(length, None if is_bar else width, 1) for length, width in sizes]
    shop = document(
        parts,
        [(2750, None if is_bar else 1830)],
        material={"thickness": 15, "offcut": {"length": 200, "width": 0 if is_bar else 60}},
        kerf=kerf,
        trim=trim,
        height=60,
        patterns="guillotine",
    )
    project = read_project(shop)
    return work_of(project, Pattern("S1", rng.randint(1, 30), arrange(project, "S1", pieces)))
