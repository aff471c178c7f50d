import numpy as np
import pytest

from moveleira_gui.patterns.pricing.pricer import QUICK, Pricer
from moveleira_gui.patterns.search.panels.pool import CAPACITY, Pool
from moveleira_gui.patterns.search.panels.repacker import Limits, Repacker, empty_slot
from moveleira_gui.patterns.search.panels.swapper import Swapper
from moveleira_gui.shop.project.families import FAMILIES
from tests.jobs import furniture, job_of, verify_column

pytestmark = pytest.mark.usefixtures("kernels")


def assert_sound(job, search):
    slots = search.slots()
    for column, _count in slots:
        if len(column.places):
            verify_column(job, column)
    made = job.made_by(slots)
    assert search.left_out == pytest.approx((job.demand - made).clip(0) @ job.areas)
    assert job.surplus or (made <= job.demand).all()
    return slots


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("surplus", [False, True])
def test_every_state_can_be_cut_and_keeps_the_limits(family, surplus):
    stock = [(2750, 1830, 10), (1800, 1200, 5, 3)]
    saw = {"patterns": family, "surplus": surplus, "kerf": 3.2, "trim": 5, "height": 60}
    job = job_of(furniture(1, 9, 5, 25), stock, material={"thickness": 15}, **saw)
    rng, limits = np.random.default_rng(0), Limits(11 * job.weights[0] + 1e-9, 4)
    slots = [empty_slot(job, 0, count) for count in (4, 4, 2, 1)]
    searches = (
        Repacker(job, slots, rng, limits=limits),
        Swapper(job, slots, rng, job.areas, Pool(job)),
    )
    for search in searches:
        empty = search.left_out
        for _step in range(5):
            search.run(0.003, 0.3)
            slots = assert_sound(job, search)
            assert sum(count * job.weights[c.stock] for c, count in slots) <= limits.weight
            assert max(count for _column, count in slots) <= job.stack
            assert sum(count for column, count in slots if column.stock == 1) <= 3
        assert search.left_out < empty


@pytest.mark.parametrize("family", FAMILIES)
def test_a_priced_pattern_is_loaded_whole(family):
    for seed in range(8):
        job = job_of(furniture(seed, 8, 2, 9), patterns=family, kerf=4)
        column = Pricer(job).columns(0, job.areas, job.demand, QUICK)[0]
        [(loaded, _count)] = assert_sound(
            job, Repacker(job, [(column, 1)], np.random.default_rng())
        )
        assert loaded.key == column.key


def test_a_sheet_that_was_cut_up_is_put_together_again():
    """Five stages of cuts made these pieces, so three stages cannot."""
    pieces = [(100, 13), (17, 87), (83, 19), (23, 68), (60, 29), (25, 39), (35, 39)]
    done = {}
    for family in ("3-stage", "guillotine"):
        job = job_of([(*piece, 1, False) for piece in pieces], [(100, 100)], patterns=family)
        done[family] = Repacker(job, [empty_slot(job, 0)], np.random.default_rng(0)).run(0.1, 0.05)
    assert done == {"3-stage": False, "guillotine": True}


def test_a_grid_may_mix_the_widths_of_its_strips():
    pieces = [(70, 60), (30, 60), (70, 40), (30, 40)]
    job = job_of([(*piece, 1, False) for piece in pieces], [(100, 100)], patterns="1-group")
    assert Repacker(job, [empty_slot(job, 0)], np.random.default_rng(0)).run(0.1, 0.05)


def test_a_full_pool_drops_the_pattern_longest_unused():
    job = job_of([(1, 1, CAPACITY + 1)], [(100, 100)])
    columns = [job.homogeneous(0, 0, count) for count in range(1, CAPACITY + 2)]
    pool = Pool(job)
    pool.add(columns[:-1])
    pool.use([0])
    assert pool.add(columns[-1:]) == [1]
    assert pool.counts[0, :3].tolist() == [1, CAPACITY + 1, 3]
