"""AFM-P: its rounds, its rounding and its choices."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from moveleira_gui.models.minimum_frequency import build_minimum_frequency
from moveleira_gui.models.solver import solve
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.papers.afm_p import brured
from moveleira_gui.planning.lp.master import uncut_penalties
from moveleira_gui.shop.options import SOLVERS, Options
from tests.bars import AMPLE, bars, planned
from tests.shops import shop

pytestmark = pytest.mark.usefixtures("kernels")


def batch(stock=((2750, 1830),), height=120):
    parts = [(1900, 520, 130), (820, 450, 75), (600, 390, 44), (1310, 610, 9)]
    saw = {"height": height, "kerf": 4, "surplus": True, "patterns": "3t-group"}
    return shop(parts, stock, material={"thickness": 6}, **saw)


def test_brured_takes_back_the_sheets_that_are_not_needed():
    job = Job.of(bars([(500, 5), (250, 6)]), "M", {"P1": 5, "P2": 6})
    columns = [job.bar(0, np.array(counts)) for counts in ([2, 0], [1, 2], [0, 4])]
    assert brured(job, columns, np.array([1.25, 2.5, 0.25])).tolist() == [1, 3, 0]


def test_a_watched_pattern_is_cut_often_enough_or_not_at_all():
    job = Job.of(bars([(500, 20), (490, 1)]), "M", {"P1": 20, "P2": 1})
    columns = [job.bar(0, np.array(counts)) for counts in ([2, 0], [0, 1], [1, 1])]
    model = build_minimum_frequency(job, columns, {1, 2}, 4, 12.5, uncut_penalties(job))
    assert solve(model, "highs", AMPLE).optimal
    assert [each.value for each in model.sheets.values()] == pytest.approx([8, 0, 4])
    model = build_minimum_frequency(job, columns, {1, 2}, 4, 11.5, uncut_penalties(job))
    assert solve(model, "highs", AMPLE).optimal
    assert sum(each.value for each in model.uncut.values()) > 0.5  # 12 sheets would pass TOL


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_plans_are_the_undominated_ones_of_all_rounds(solver):
    material = planned(batch(), "afm-p", seconds=600, solver=solver)
    first, *later = material.rounds
    assert (first.beta, first.iteration, first.constraints_added) == (None, 0, 0)
    assert later and {row.beta for row in later} <= set(Options().betas)
    assert all(0 < row.iteration <= Options().rounds and row.constraints_added for row in later)
    assert all(row.stock_used <= 1.1 * first.stock_used + row.layouts for row in later)
    figures = [(plan.stock_used, plan.cycles) for plan in material.plans]
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(figures))
    for row in material.rounds:
        assert any(used <= row.stock_used and cycles <= row.cycles for used, cycles in figures)


def test_a_saw_that_cuts_one_sheet_at_a_time_needs_no_rounds():
    assert len(planned(batch(height=6), "afm-p").rounds) == 1


def test_rounding_up_never_takes_more_than_the_stock_holds():
    material = planned(batch([(2750, 1830, 1, 17), (2440, 1220, 2)], height=12), "afm-p")
    assert sum(p.count for p in material.plans[0].patterns if p.stock == "S1") <= 17
    assert not material.notes


def test_beta_the_tolerance_and_the_rounds_can_be_set():
    rounds = planned(batch(), "afm-p", seconds=600, betas=(0.9,), rounds=1).rounds
    assert [(row.beta, row.iteration) for row in rounds] == [(None, 0), (0.9, 1)]
    loose, tight = (planned(batch(), "afm-p", betas=(1.0,), tolerance=t) for t in (1, 0))
    assert max(r.stock_used for r in loose.rounds) > max(r.stock_used for r in tight.rounds)


def test_it_says_when_the_clock_ended_it():
    assert "time limit cut AFM-P short" in planned(batch(), "afm-p", seconds=0).notes[0]


def test_it_says_when_leaving_out_the_surplus_splits_its_stacks():
    project = batch()
    material = planned(replace(project, saw=replace(project.saw, surplus=False)), "afm-p")
    assert f"takes {material.plans[-1].cycles} cycles instead of" in material.notes[-1]
