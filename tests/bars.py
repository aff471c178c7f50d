"""Bar orders for the tests, and a brute force that shares no code with the planners."""

import random
from collections import Counter
from typing import NamedTuple

from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.planning.requests import jobs_for
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.project.demand import part_demand
from tests.shops import shop

AMPLE = 30  # seconds: these searches end by themselves, long before

# Poldi and Arenales, Table 1: (length, demand), from bars of 1000.
WORKED_EXAMPLE = list(
    zip(
        (10, 62, 115, 132, 140, 158, 161, 172, 176, 178),
        (6, 18, 7, 6, 3, 11, 12, 18, 8, 11),
        strict=True,
    )
)


def bars(parts, stock=((1000,),), **settings):
    """Parts are (length, quantity); stock is (length[, cost[, quantity]])."""
    parts = [(length, None, quantity) for length, quantity in parts]
    return shop(parts, [(length, None, *rest) for length, *rest in stock], **settings)


def job_of(project):
    return jobs_for(project, part_demand(project))[0]


def planned(project, method="auto", seconds=AMPLE, **options):
    (material,) = plan_cuts(project, Options(method=method, seconds=seconds, **options)).materials
    return material


def tiny_order(seed):
    """Seven pieces at most."""
    draw = random.Random(seed)
    lengths = draw.sample(range(120, 620, 5), 3)
    return list(zip(lengths, (draw.randint(2, 3), 2, draw.randint(1, 2)), strict=True))


class Way(NamedTuple):
    cost: float
    repeats: list[int]  # of each layout
    rests: list[int]  # of each bar, longest first
    length: int  # of all its bars

    def scrap(self, shortest, limit=None):
        return sum(self.rests) - sum(self.offcuts(shortest)[:limit])

    def offcuts(self, shortest):
        return [rest for rest in self.rests if rest >= shortest]


def every_way(parts, stock, kerf=0):
    """All exact plans, from stock given as (length, cost, quantity)."""
    pieces = [length for length, quantity in parts for _copy in range(quantity)]
    plans = {()}
    for piece in pieces:
        grown = set()
        for plan in plans:
            opened = [(kind, ()) for kind in range(len(stock))]
            for index, (kind, cut) in enumerate([*plan, *opened]):
                others = plan[:index] + plan[index + 1 :]
                is_held = sum(other == kind for other, _cut in others) < stock[kind][2]
                if is_held and sum(cut) + kerf * len(cut) + piece <= stock[kind][0]:
                    grown.add(tuple(sorted([*others, (kind, (*cut, piece))])))
        plans = grown
    for plan in plans:
        rests = [max(stock[kind][0] - sum(cut) - kerf * len(cut), 0) for kind, cut in plan]
        yield Way(
            cost=sum(stock[kind][1] for kind, _cut in plan),
            repeats=list(Counter(plan).values()),
            rests=sorted(rests, reverse=True),
            length=sum(stock[kind][0] for kind, _cut in plan),
        )
