"""A product may name other products, to any depth."""

import json
import random
from collections import Counter

import pytest

from moveleira_gui.cli.main import main
from moveleira_gui.clock import present
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.files.workbooks.project import write_project_workbook
from moveleira_gui.shop.plan.costs import by_product
from moveleira_gui.shop.project.catalogue import Catalogue
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.schema import format_of, to_document
from moveleira_gui.shop.project.validation import find_problems, read_project
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.settling import settle
from tests.journals import counts, cut, edited, factory, issued, last, planned, progress
from tests.lists import read


def bedroom(quantity=2, **saw):
    """A bedroom holds two chests, and each chest three drawers."""
    products = {
        "bedroom": {"chest": 2, "P1": 1},
        "chest": {"drawer": 3, "P1": 2},
        "drawer": {"P2": 1},
    }
    return factory(**saw) | {
        "products": [{"id": code, "parts": parts} for code, parts in products.items()],
        "orders": [{"item": "bedroom", "quantity": quantity, "reference": "101"}],
    }


@pytest.mark.parametrize("seed", range(20))
def test_any_tree_of_products_comes_to_the_parts_at_its_leaves(seed):
    rng, contents = random.Random(seed), {}
    for k in range(8):
        items = rng.sample(["P1", "P2", *contents], 2)
        contents[f"F{k}"] = {item: rng.randint(1, 3) for item in items}

    def leaves(item):
        if item not in contents:
            return [item]
        return [part for inner, count in contents[item].items() for part in leaves(inner) * count]

    rows = rng.sample([{"id": code, "parts": parts} for code, parts in contents.items()], 8)
    assert Catalogue({"products": rows}).recipes == {c: Counter(leaves(c)) for c in contents}


def test_thousands_of_levels_are_read():
    rows = [{"id": f"F{k}", "parts": {f"F{k + 1}" if k < 3000 else "P1": 1}} for k in range(3001)]
    shop = factory() | {"products": rows, "orders": [{"item": "F0", "quantity": 4}]}
    assert part_demand(read_project(shop)) == {"P1": 4}


@pytest.mark.parametrize(
    ("parts", "members"),
    [({"drawer": 1}, {"drawer"}), ({"P2": 1, "bedroom": 1}, {"bedroom", "chest", "drawer"})],
)
def test_a_circle_is_named_by_its_members(parts, members):
    shop = edited(bedroom(), "products", 2, parts=parts)
    [problem] = find_problems(shop)
    circle = problem.cause.partition(": ")[2].split(" → ")
    assert set(circle) == members and circle[0] == circle[-1] == shop["products"][problem.row]["id"]
    assert circle[1] in shop["products"][problem.row]["parts"]


def test_levels_that_multiply_beyond_any_order_are_refused():
    shop = edited(
        edited(bedroom(), "products", 2, parts={"P2": 10**6}), "products", 1, parts={"drawer": 99}
    )
    assert [(problem.section, problem.row) for problem in find_problems(shop)] == [("products", 1)]


def test_the_levels_survive_a_file_and_a_workbook_as_format_3(tmp_path):
    shop = issued(bedroom())
    write_project_workbook(tmp_path / "shop.xlsx", shop)
    for again in (read(tmp_path / "shop.xlsx").document, to_document(read_project(shop))):
        assert (again["products"], format_of(again)) == (shop["products"], 3)


def test_sub_assemblies_in_stock_are_drawn_on_and_go_back_whole():
    shop = edited(edited(bedroom(), "products", 1, initial_stock=1), "products", 2, initial_stock=4)
    assert part_demand(read_open(shop, present())) == {"P1": 8, "P2": 5}
    shop = issued(shop)
    assert counts(shop, "products", "initial_stock") == {} and progress(cut(shop)) == (0, 0, 2)
    held = counts(settle(shop | {"orders": []}), "products", "initial_stock")
    assert held == {"chest": 1, "drawer": 4}


def test_a_products_cost_holds_the_wood_of_all_its_levels():
    work = planned(bedroom())
    [cost] = by_product(work)
    assert (cost.units, cost.pieces, cost.wood) == (2, 22, work.plans[0].cost)


@pytest.mark.parametrize("command", ["plan", "cut", "schedule", "horizon"])
def test_three_levels_are_planned_issued_and_booked_across_a_years_end(command, tmp_path, kernels):
    shop = edited(bedroom(4, cycle_minutes=20), "orders", 0, due="2028-01-04")
    calendar = {"start": "2027-12-27", "holidays": ["2028-01-03"]}
    path, out = tmp_path / "shop.json", tmp_path / "out.json"
    write_document(shop | {"calendar": calendar, "horizon": {"capacity": [90, 90]}}, path)

    def run(*words, now):
        assert main([words[0], str(path), *words[1:], "--now", now, "--json", str(out)]) == 0
        return json.loads(out.read_bytes())

    for issue, booking in (("2027-12-31T16:20", "2028-01-04T08:00"), ("2028-01-04T08:00",) * 2):
        assert not run(command, "--issue", "--time", "0.5", now=issue).get("late_orders")
        run("work", last(read_document(path)).code, "--done", "all", now=booking)
    booked = read_document(path)
    assert progress(booked) == (0, 0, 4) and not part_demand(read_open(booked, present()))
    first = booked["work"][0]
    assert (first["issued"][:10], first["bookings"][0]["at"][:10]) == ("2027-12-31", "2028-01-04")
