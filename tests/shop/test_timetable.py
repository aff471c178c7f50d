from dataclasses import replace

import pytest

from moveleira_gui.i18n import set_language
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.dates import dates_of
from moveleira_gui.shop.plan.schedule import ScheduleResult, make_timetable
from moveleira_gui.shop.plan.work_order import Cycle, Share
from moveleira_gui.shop.project.deadlines import Deadlines
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from tests.due_shops import rush, with_dates
from tests.shops import document


def cycle(project, *orders, height=1):
    """Order k wants part k + 1."""
    parts = [f"P{order + 1}" for order in orders]
    tree = arrange(project, "S1", [Piece(part, 0) for part in parts])
    serves = tuple(Share(part, height, k) for k, part in zip(orders, parts, strict=True))
    return Cycle(Pattern("S1", height, tree), serves)


def timetable(project, *bars):
    return make_timetable(project, Deadlines.of(project), [cycle(project, *bar) for bar in bars])


def test_an_order_finishes_with_its_last_cycle_and_pays_for_each_minute_late():
    doc = rush()
    doc["saw"]["cycle_minutes"] = 2
    made = timetable(read_project(doc), (0, 1), (2, 3))
    assert (made.starts, made.ends) == ((0, 12), (12, 24))
    assert [completion.lateness for completion in made.completions] == [2, 0, 14, 0]
    assert made.cost == 60 + 5 * (2 + 14)


def test_decimal_minutes_make_no_order_late():
    doc = with_dates(document([(1, None, 1)] * 3, [(9, None)]), [(0.3, 1)] * 3, minutes=0.1)
    assert timetable(read_project(doc), (0,), (1,), (2,)).late_orders == []


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda a, b: [a._replace(serves=a.serves[:1]), b], "exactly its parts"),
        (lambda a, b: [a._replace(serves=b.serves), b._replace(serves=a.serves)], "does not cut"),
        (
            lambda a, b: [a._replace(serves=tuple(s._replace(order=3) for s in a.serves)), b],
            "exact",
        ),
        (lambda a, b: [a._replace(pattern=replace(a.pattern, count=2)), b], "higher than the saw"),
        (lambda a, b: [a], "the orders need"),
    ],
)
def test_the_verifier_refuses_a_wrong_sequence(spoil, cause):
    project = read_project(rush() | {"saw": {"surplus": True}})
    cycles = spoil(cycle(project, 0, 1), cycle(project, 2, 3))
    with pytest.raises(VerificationError, match=cause):
        make_timetable(project, Deadlines.of(project), cycles)


def test_an_order_with_a_date_and_no_penalty_outweighs_the_others_by_its_priority():
    doc = with_dates(rush(), [(1, None), (1, None), (1, 7), (None, None)])
    doc["orders"][1]["priority"] = "high"
    deadlines = Deadlines.of(read_project(doc))
    assert (deadlines.firmness, deadlines.penalties) == ((1, 3, 0, 0), (0, 0, 7, 0))
    normal, high, stated, undated = deadlines.weights
    assert (high, stated, undated) == (3 * normal, 7, 0) and normal > 1000 * stated


@pytest.mark.parametrize(
    ("due", "finish", "text"),
    [
        ("2024-03-08", 480.1, "3 days"),  # a moment past Friday's shift is Monday
        ("2024-03-07", 30, "1 day"),
        ("2024-03-01", 0, "7 days"),
        ("2024-03-08T09:00", 90, "30 min"),
        ("2024-03-08T09:00", 490, "3 days"),
        (470, 490, "20 min"),
        ("2024-03-08", 480, ""),
    ],
)
def test_lateness_against_a_date_is_told_in_the_calendars_days(due, finish, text):
    doc = with_dates(rush(), [(due, None)] * 4)
    project = read_project(doc | {"calendar": {"start": "2024-03-08", "shifts": ["08:00-16:00"]}})
    clock, order = project.clock, project.orders[0]
    moment = clock.end_of(finish) if finish else clock.start_of(0)
    dates = dates_of(project, order, moment, max(finish - project.due_minute(order), 0))
    assert words.show_lateness(dates, clock) == text


def test_the_trade_is_told_in_either_language():
    project = read_project(rush())
    cheapest, deadlines = timetable(project, (0, 1), (2, 3)), Deadlines.of(project)

    def told(*bars):
        return words.trade(
            project, ScheduleResult(timetable(project, *bars), deadlines, 0, False, cheapest)
        )

    assert told((0, 2), (1,), (3,)).startswith("1 more bar brings 1 late order in on time.")
    assert told((0,), (2,), (1,), (3,)).startswith("2 more bars bring 1 late order in on time.")
    assert told((0, 1), (2,), (3,)).startswith("1 more bar cuts the cost of lateness by 50 %.")
    set_language("pt")
    assert told((0, 2), (1,), (3,)).startswith("1 barra a mais põe 1 pedido atrasado no prazo.")


@pytest.mark.parametrize(
    ("minutes", "text"),
    [(0.01, "0.1 min"), (59, "59 min"), (125, "2 h 5 min"), (480, "1 day"), (1030, "2 days 1 h")],
)
def test_saw_time_is_told_in_working_days(minutes, text):
    assert words.show_duration(minutes, Deadlines.of(read_project(rush())).clock) == text
