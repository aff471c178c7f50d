"""Jobs of made-up shops, and brute force over their patterns."""

import itertools
import random
from functools import cache

from moveleira_gui.patterns.job import Job
from moveleira_gui.shop.plan.verify import verify_patterns
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.sheet.pattern import Pattern
from tests.shops import shop


def job_of(*args, **kwargs):
    project = shop(*args, **kwargs)
    return Job.of(project, "M", part_demand(project))


def tiny_job(seed, family, most=99, **saw):
    rng = random.Random(seed)
    sheet = (rng.randint(7, 12), rng.randint(6, 10))
    parts = [
        (
            rng.randint(2, 7),
            rng.randint(2, 6),
            rng.randint(min(most, 99) // 2 + 1, most),
            k % 2 == 0,
        )
        for k in range(rng.randint(2, 4))
    ]
    return job_of(parts, [sheet], patterns=family, **saw)


def furniture(seed, kinds, least, most):
    rng = random.Random(seed)
    return [
        (rng.randint(300, 1900), rng.randint(150, 700), rng.randint(least, most), k % 3 > 0)
        for k in range(kinds)
    ]


def perfect_order(family, seed, sheets):
    """Parts that fill 2750 x 1830 exactly, in grids whose rows and columns all differ."""
    rng = random.Random(seed)

    def parted(side, count):
        sizes = [round(side / count * rng.uniform(0.7, 1.2)) for _ in range(count - 1)]
        return [*sizes, side - sum(sizes)]

    def grid(length, width, columns=2, rows=2):
        return list(itertools.product(parted(length, columns), parted(width, rows)))

    first, rest = parted(2750, 2)
    sizes = {
        "1-group": grid(2750, 1830, 3, 3),
        "2-group": grid(first, 1830) + grid(rest, 1830),
        "3i-group": grid(first, 1830) + [s for x in parted(rest, 2) for s in grid(x, 1830, 1)],
        "3t-group": grid(first, 1830) + [s for y in parted(1830, 2) for s in grid(rest, y, 2, 1)],
    }
    return [(*size, sheets) for size in sizes[family]]


def verify_column(job, column):
    verify_patterns(job.project, [Pattern(job.stock[column.stock], 1, job.tree(column))])


def _shapes(job, values):
    return [(x // 1000, y // 1000, values[part]) for x, y, part, _turned in job.shapes.tolist()]


def best_in_stages(job, values, stages):
    """Every cut position of every rectangle is tried. Sizes are whole millimetres."""
    shapes = _shapes(job, values)

    @cache
    def best(size, axis, left):
        found = max([v for x, y, v in shapes if x <= size[0] and y <= size[1]], default=0)
        for cut in range(1, size[axis] + 1 if left else 0):
            strip, rest = list(size), list(size)
            strip[axis], rest[axis] = cut, size[axis] - cut
            found = max(
                found, best(tuple(strip), 1 - axis, left - 1) + best(tuple(rest), axis, left)
            )
        return found

    return max(
        best(tuple((job.rooms[0] // 1000).tolist()), axis, stages) for axis in job.first_axes
    )


def best_in_groups(job, values):
    """As above, for one to three groups that are each a strip repeated."""
    shapes = _shapes(job, values)

    @cache
    def strip(axis, along, across):
        fitting = [s for s in shapes if s[axis] <= along and s[1 - axis] <= across]
        return max([s[2] + strip(axis, along - s[axis], across) for s in fitting], default=0)

    @cache
    def one(size):
        return max(
            (
                size[1 - axis] // across * strip(axis, size[axis], across)
                for axis in (0, 1)
                for across in range(1, size[1 - axis] + 1)
            ),
            default=0,
        )

    def split(size, axis, rest):
        def sized(length):
            return (length, size[1]) if axis == 0 else (size[0], length)

        return max(one(sized(k)) + rest(sized(size[axis] - k)) for k in range(size[axis] + 1))

    sheet = tuple((job.rooms[0] // 1000).tolist())
    rests = {
        "2-group": lambda axis: one,
        "3i-group": lambda axis: lambda size: split(size, axis, one),
        "3t-group": lambda axis: lambda size: split(size, 1 - axis, one),
    }
    if job.project.saw.patterns == "1-group":
        return one(sheet)
    return max(split(sheet, axis, rests[job.project.saw.patterns](axis)) for axis in (0, 1))
