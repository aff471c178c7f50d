"""The journal of orders in a finish, and of work that cuts several colours in one stack."""

import json
from collections import Counter

import pytest

from moveleira_gui.clock import present
from moveleira_gui.files.references import renamed
from moveleira_gui.files.result_json import work_json
from moveleira_gui.files.workbooks.project import write_project_workbook
from moveleira_gui.reports.captions import stacks_in_words
from moveleira_gui.shop.plan.costs import by_order
from moveleira_gui.shop.plan.labels import labels_of
from moveleira_gui.shop.plan.month import Cuts, make_month
from moveleira_gui.shop.plan.month_work import day_spans, period_spans, set_ups, work_order_for
from moveleira_gui.shop.plan.work_order import for_plans, plans_of
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.periods import periods_of
from moveleira_gui.shop.work import booking
from moveleira_gui.shop.work.history import past_work
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.paperwork import outdated, reprint
from tests.colours import coloured, mixed_work, stack_of, wardrobes
from tests.journals import cancelled, counts, cut, edited, issued, last, progress
from tests.layouts import in_strips
from tests.lists import read


def one_piece_a_sheet(shop):
    project = read_open(shop, present())
    patterns = [
        in_strips(project, [[part]], count, project.stock_of(project.parts[part].material)[0].id)
        for part, count in part_demand(project).items()
    ]
    return for_plans(project, plans_of(project, patterns))


def to_cut(shop):
    return part_demand(read_open(shop, present()))


@pytest.fixture(scope="module")
def at_the_saw():
    return issued(wardrobes(), one_piece_a_sheet(wardrobes()))


def test_orders_in_a_finish_are_issued_and_cut_as_their_variants(at_the_saw):
    quantities = [row["quantity"] for row in at_the_saw["orders"]]
    assert [progress(at_the_saw, k) for k in range(5)] == [(0, n, 0) for n in quantities]
    done = json.loads(json.dumps(cut(at_the_saw)))
    assert [progress(done, k) for k in range(5)] == [(0, 0, n) for n in quantities]
    assert not to_cut(done) and not done.get("variants")
    assert last(done).work.project.parts["side@oak"].material == "MDP oak"
    rows = last(done).work.part_rows
    assert rows["side@oak"] == rows["side"] != rows["door@white"]


def test_a_damaged_piece_is_cut_again_in_its_colour(at_the_saw):
    done = cut(at_the_saw)
    damage = booking.damaging(last(done), {((0, ""), "side@oak"): 1})
    assert to_cut(booking.book(done, damage, present())) == {"side@oak": 1}


def test_spare_pieces_are_held_by_colour_and_drawn_only_in_that_colour(at_the_saw):
    shop = cut(edited(at_the_saw, "orders", 0, quantity=2))
    spare = {"side@oak": 2, "door@white": 2, "rail@oak": 8}
    assert counts(shop, "variants", "initial_stock") == spare
    assert counts(shop, "parts", "initial_stock") == {"back": 1}
    more = [{"item": "side", "quantity": 2}, {"item": "side", "quantity": 3, "finish": "OW"}]
    shop = shop | {"orders": [*shop["orders"], *more]}
    assert to_cut(shop) == {"side": 2, "side@oak": 1}
    drawn = issued(shop, one_piece_a_sheet(shop))
    assert "side@oak" not in [row["id"] for row in drawn["variants"]]
    assert counts(cancelled(drawn), "variants", "initial_stock") == spare


def test_the_workbook_gives_back_finishes_and_their_stock(at_the_saw, tmp_path):
    shop = cut(edited(at_the_saw, "orders", 0, quantity=2))
    write_project_workbook(tmp_path / "shop.xlsx", shop)
    back = read(tmp_path / "shop.xlsx").document
    assert back["finishes"][0] == shop["finishes"][0] and back["variants"] == shop["variants"]
    assert not to_cut(back)


def test_a_fresh_export_finds_each_line_by_its_finish():
    shop = wardrobes()
    rows = [row | {"reference": "7"} for row in shop["orders"]]
    shop = shop | {"orders": rows}
    fresh = cut(issued(shop, one_piece_a_sheet(shop))) | {"orders": rows[::-1]}
    assert [progress(fresh, k) for k in range(5)] == [(0, 0, r["quantity"]) for r in rows[::-1]]


def test_new_colours_of_a_finish_reopen_only_what_is_not_complete(at_the_saw):
    white = {"colours": {"body": "white", "front": "white"}}
    assert not to_cut(edited(cut(at_the_saw), "finishes", 0, **white))
    assert to_cut(edited(at_the_saw, "finishes", 0, **white)) == {"side@white": 7, "rail@white": 24}


@pytest.mark.parametrize(("table", "old"), [("finishes", "OW"), ("parts", "side")])
def test_renaming_keeps_the_progress_and_the_stock_of_variants(at_the_saw, table, old):
    shop = cut(edited(at_the_saw, "orders", 0, quantity=2))
    shop = renamed(edited(shop, table, 0, id="new"), table, {old: "new"})
    assert not to_cut(shop) and progress(shop) == (0, 0, 2)
    assert ledger_of(shop).balances["items"]["new@oak" if old == "side" else "side@oak"] == 2


def test_work_is_outdated_when_a_colour_moves_to_another_material(at_the_saw):
    assert not outdated(ledger_of(at_the_saw), last(at_the_saw))
    other = {"id": "MDP other", "thickness": 15, "grain": True, "board": "MDP", "colour": "oak"}
    shop = edited(at_the_saw, "materials", 1, colour="elm")
    shop = shop | {"materials": [*shop["materials"], other]}
    assert "Side, oak" in outdated(ledger_of(shop), last(shop))


def two_colours():
    """Three sheets of oak and four of white, in stacks of four. Each sheet leaves an offcut."""
    times = {"cycle_minutes": 2, "setup_minutes": 3, "hour_cost": 60}
    shop = coloured([(1300, 1000)], {"oak": (6,), "white": (8,)}, **times)
    for row in (0, 1):
        shop = edited(shop, "stock", row, quantity=10, cost=(200, 100)[row])
        shop = edited(shop, "materials", row, offcut={"length": 800, "width": 800})
    return shop


def mixed():
    return issued(two_colours(), mixed_work(two_colours(), (["P1"] * 2, {"oak": 3, "white": 4})))


def test_a_mixed_cycle_takes_the_sheets_and_gives_the_pieces_of_each_colour():
    shop = mixed()
    work, code = last(shop).work, last(shop).code
    assert ([plan.material for plan in work.plans], work.cycles, work.minutes) == (["B"], 2, 7)
    assert stacks_in_words(work.project, *work.runs) == "7 sheets: 3 oak, 1 white + 3 white"
    assert read_open(shop, present()).backlog.minutes == 7
    shop = cut(shop, 1)
    assert counts(shop) == {"oak": 7, "white": 9, f"{code}-R1": 3, f"{code}-R2": 1}
    assert [progress(shop, 0), progress(shop, 1)] == [(0, 0, 6), (0, 6, 2)]
    assert (past_work(shop)[0].months[""].cycles, past_work(shop)[0].months[""].cost) == (1, 700)
    [listed] = work_json(ledger_of(shop))["work"]
    assert [(p["stock"], p["count"], "joins" in p) for p in listed["patterns"]] == [
        ("oak", 3, False),
        ("white", 4, True),
    ]


@pytest.mark.parametrize(("cycle", "left"), [(1, "3 sheets"), (2, "4 sheets: 3 oak, 1 white")])
def test_a_reprint_holds_only_the_layers_that_are_left(cycle, left):
    shop = cut(mixed(), cycle)
    rest = reprint(ledger_of(shop), last(shop))
    assert stacks_in_words(rest.project, *rest.runs) == left
    assert sum(share.quantity for share in rest.runs[0].shares) == 2 * int(left[0])


def test_labels_and_costs_keep_the_colours_apart():
    work = last(mixed()).work
    for per_pile in (True, False):
        labelled = Counter()
        for label in labels_of(work, per_pile):
            labelled[label.material, getattr(label.what, "part", "offcut")] += label.quantity
        assert labelled == {
            ("B oak", "P1@oak"): 6,
            ("B oak", "offcut"): 3,
            ("B white", "P1@white"): 8,
            ("B white", "offcut"): 4,
        }
    assert [cost[4:] for cost in by_order(work)] == [(600, 0, 3), (400, 0, 4)]


def test_a_month_times_a_mixed_stack_once_and_issues_it_day_by_day():
    """The saw works for five minutes a day, so the second cycle is the second day's work."""
    start = {"start": "2024-01-08T08:00", "shifts": ["08:00-08:05"]}
    shop = two_colours() | {"calendar": start}
    now = present().replace(2024, 1, 8, 7, 0)
    project = read_open(shop, now)
    stack = stack_of(project, ["P1"] * 2, oak=3, white=4)
    periods = periods_of(project).first(1)
    plan = make_month(project, periods, [{}], Cuts([stack], [[None] * 2], {}, False, {}), [5, 7])
    [period] = period_spans(plan)
    assert (plan.minutes, plan.cycles, period.sheets, set_ups(period)) == (7, 2, 7, 1)
    loads = []
    for day in day_spans(period)[:2]:
        shop = issued(shop, work_order_for(project, day), now)
        loads.append(stacks_in_words(project, *last(shop).work.runs))
    assert loads == ["4 sheets: 3 oak, 1 white", "3 sheets"]
    assert not to_cut(shop)
