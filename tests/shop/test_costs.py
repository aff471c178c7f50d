import random

import pytest

from moveleira_gui.shop.plan.costs import by_order, by_product
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.banding import band_metres
from tests.layouts import in_strips, work_of
from tests.shops import document


def test_costs_worked_out_by_hand():
    """Two sheets at 90 give four P1 of 0.2 m² and two P2 of 0.05 m²: 200 for a square metre."""
    stored = document(
        [(500, 400, 0), (250, 200, 0)],
        [(1000, 1000, 90)],
        cycle_minutes=3,
        hour_cost=120,
        surplus=True,
    )
    stored["bands"] = [{"id": "B", "cost": 2}]
    stored["parts"][0] |= {"band_length_1": "B"}
    stored["parts"][1] |= {"minutes": 1}
    stored["products"] = [{"id": "T", "name": "Table", "parts": {"P1": 2}}]
    stored["orders"] = [
        {"item": "T", "quantity": 1, "reference": "7", "customer": "Shop"},
        {"item": "P2", "quantity": 1, "reference": "7", "customer": "Shop"},
        {"item": "T", "quantity": 1},
    ]
    project = read_project(stored)
    work = work_of(project, in_strips(project, [["P1", "P1"], ["P2"]], 2))
    assert [(c.name, c.pieces, c.wood, c.bands, c.saw) for c in by_order(work)] == [
        ("7", 3, 90, 2, 8),
        ("Row 3: Table", 2, 80, 2, 4),
        ("For stock", 1, 10, 0, 4),
    ]
    assert [(c.name, c.units, c.total, c.each) for c in by_product(work)] == [
        ("Table", 2, 172, 86),
        ("P2", 1, 14, 14),
        ("Spare pieces", None, 14, None),
    ]


@pytest.mark.parametrize("seed", range(20))
def test_the_rows_add_up_to_the_plan_to_the_cent(seed):
    rng = random.Random(seed)
    parts = [(rng.randint(100, 900), rng.randint(100, 500), rng.randint(1, 9)) for _ in range(7)]
    saw = {
        "cut_seconds": 7,
        "setup_minutes": 1.3,
        "hour_cost": 97.7,
        "cycle_cost": 0.37,
        "height": 45,
    }
    stored = document(parts, [(2750, 1830, 171.13)], material={"thickness": 15}, **saw)
    stored["bands"] = [{"id": "B", "cost": 0.83}]
    for part in stored["parts"][::2]:
        part |= {"band_width_1": "B", "minutes": 0.21}
    project = read_project(stored)
    names = list(project.parts)
    patterns = [in_strips(project, [rng.sample(names, 3)], rng.randint(1, 7)) for _ in range(4)]
    work = work_of(project, *patterns)
    [plan] = work.plans
    bands = 0.83 * band_metres(project, patterns).get("B", 0)
    for costs in (by_order(work), by_product(work)):
        sums = [sum(getattr(c, name) for c in costs) for name in ("wood", "bands", "saw")]
        assert sums == pytest.approx(
            [plan.cost, bands, plan.cost_with(project.saw) - plan.cost], abs=0.0051
        )
