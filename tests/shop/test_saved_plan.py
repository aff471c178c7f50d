import datetime
import json
from dataclasses import replace

import pytest

from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.saved_plan import is_stale, read_saved, to_record
from moveleira_gui.shop.schema import to_document
from moveleira_gui.shop.validation import read_project
from moveleira_gui.shop.work_order import Cycle, Share, for_period, for_sequence
from tests.layouts import random_work


def saved(work):
    return json.loads(json.dumps(to_document(work.project) | {"saved_plan": to_record(work)}))


@pytest.mark.parametrize("kind", ["cut", "period", "sequence"])
@pytest.mark.parametrize("seed", [0, 1, 4])
def test_a_reopened_plan_prints_the_same_pages(seed, kind):
    work = random_work(seed)
    project, [pattern] = work.project, work.patterns
    if kind == "period":
        work = for_period(project, 1, [pattern], {})
    elif kind == "sequence":
        work = for_sequence(project, [Cycle(replace(pattern, count=2), (Share("P1", 1, 0),))] * 2)
    work = replace(work, date=datetime.date(2020, 2, 29))
    again = read_saved(saved(work))
    assert again == work
    assert sheet_pages([again], "a4") == sheet_pages([work], "a4")


def test_a_plan_goes_stale_with_its_inputs_and_still_opens():
    document = saved(random_work(0))
    assert not is_stale(read_saved(document), read_project(document | {"name": "Renamed"}))
    document["parts"][0]["length"] += 1
    assert is_stale(read_saved(document), read_project(document))


def test_a_file_whose_numbers_were_respelt_keeps_its_plan():
    work = random_work(0)
    work = replace(
        work, project=replace(work.project, saw=replace(work.project.saw, cycle_minutes=2.0))
    )
    document = saved(work)
    document["saved_plan"]["inputs"]["saw"]["cycle_minutes"] = 2
    assert read_saved(document).code == work.code


def test_a_project_without_a_plan_has_none():
    assert read_saved({"format": 1}) is None


def first_pattern(record):
    return record["plans"][0]["patterns"][0]


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record.clear(),
        lambda record: record.update(plans=7),
        lambda record: record.update(date="yesterday"),
        lambda record: record["inputs"]["saw"].update(kerf=9),
        lambda record: first_pattern(record).update(count=first_pattern(record)["count"] + 1),
        lambda record: first_pattern(record)["tree"].pop(),
        lambda record: first_pattern(record)["tree"][1].__setitem__(2, float("inf")),
        lambda record: first_pattern(record).update(tree=[[0, 0, 1, 1, "x", 1, False]] * 5000),
    ],
)
def test_a_damaged_plan_is_refused_in_words(damage):
    document = saved(random_work(0))
    damage(document["saved_plan"])
    with pytest.raises(InputError, match="damaged"):
        read_saved(document)


def test_a_new_price_for_a_cycle_leaves_the_plan_fresh():
    document = saved(random_work(0))
    document["saw"]["cycle_cost"] = 12
    assert not is_stale(read_saved(document), read_project(document))
