"""Results as JSON, for other programs to read. Lengths are millimetres."""

from __future__ import annotations

import datetime
import itertools
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from moveleira_gui.files.atomic import PathLike, write_bytes
from moveleira_gui.files.project_file import naming, read_bytes
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import MM, to_mm
from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.stored_patterns import pattern_row
from moveleira_gui.shop.plan.work_order import Run
from moveleira_gui.shop.project.nouns import EarlierRun, Project
from moveleira_gui.shop.project.pattern_lists import read_piece
from moveleira_gui.shop.project.values import COUNT, TEXT, BadValue
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.ledger import Ledger

if TYPE_CHECKING:
    from moveleira_gui.shop.plan.horizon import HorizonResult, PeriodPlan
    from moveleira_gui.shop.plan.month import MonthPlan, PlannedOffcut
    from moveleira_gui.shop.plan.schedule import ScheduleResult
    from moveleira_gui.shop.project.nouns import EarlierRun

Json = dict[str, Any]


def write_json(path: PathLike, content: Json) -> None:
    write_bytes(path, (json.dumps(content, ensure_ascii=False, allow_nan=False) + "\n").encode())


def cut_json(result: CutResult) -> Json:
    return {"materials": list(map(_material, result.materials)), "models": _models(result)}


def _models(result: CutResult | HorizonResult | ScheduleResult) -> list[Json]:
    return [run._asdict() for run in result.models]


def _material(material: MaterialPlans) -> Json:
    content: Json = {"material": material.material, "bound": material.bound}
    if material.uncut:
        content["uncut"] = dict(material.uncut)
    return content | {"plans": [_plan(plan) for plan in material.plans]}


def _plan(plan: Plan) -> Json:
    return {
        "cost": plan.cost,
        "stock_used": plan.stock_used,
        "cycles": plan.cycles,
        "minutes": plan.minutes,
        "scrap": plan.scrap / (MM**2 if any(p.tree.width for p in plan.patterns) else MM),
        "patterns": [pattern_row(pattern) for pattern in plan.patterns],
    }


def horizon_json(result: HorizonResult) -> Json:
    content: Json = {"cost": result.cost, "bound": result.bound, "models": _models(result)}
    if result.relaxed:
        content["relaxed"] = True
    return content | {"periods": [_period(period) for period in result.periods]}


def _period(period: PeriodPlan) -> Json:
    return {
        "make": dict(period.make),
        "cycles": period.cycles,
        "cycle_worth": period.cycle_worth,
        "patterns": [pattern_row(pattern) for pattern in period.patterns],
    }


def month_json(project: Project, plan: MonthPlan, rows: int) -> Json:
    """Return a month's plan as JSON, for a project whose file has `rows` rows of orders.

    `ready` has a minute for each of those rows, counted as the file counts `due`. An order with
    nothing left to plan is ready when the work orders have cut its last piece.
    """
    clock, calendar = project.clock, plan.calendar
    planned = zip((order.row for order in project.orders), plan.ready, strict=True)
    ready = {**project.backlog.finishes, **dict(planned)}
    periods = []
    for index, period in enumerate(plan.periods):
        days = calendar.dates(calendar.opens[index], calendar.closes[index])
        periods.append(
            dict(zip(("first_day", "last_day"), map(str, days), strict=True))
            | {"minutes": calendar.minutes(index), "saw_minutes": round(period.minutes, 6)}
            | {key: value for key, value in _period(period).items() if key != "cycle_worth"}
        )
    costs = {"making": plan.making_cost, "stock": plan.wood_cost, "holding": plan.holding_cost}
    costs |= {"saw": plan.saw_cost, "lateness": plan.lateness_cost}
    return {
        "cost": plan.cost,
        "bound": plan.bound,
        "costs": {name: round(cost, 6) for name, cost in costs.items()},
        "ready": [round(ready.get(row, clock.since_origin(0)), 6) for row in range(rows)],
        "late_orders": [project.orders[order].row for order in plan.late_orders],
        "overtime": [
            step._replace(before=clock.since_origin(step.before))._asdict()
            for step in plan.overtime
        ],
        "offcuts": [_planned_offcut(offcut) for offcut in plan.offcuts.values()],
        "models": _models(plan),
        "periods": periods,
    }


def _planned_offcut(offcut: PlannedOffcut) -> Json:
    stock = offcut.stock
    size = {"length": to_mm(stock.length)} | ({"width": to_mm(stock.width)} if stock.width else {})
    facts = {"quantity": stock.quantity, "period": offcut.period + 1}
    return {"id": stock.id, "material": stock.material} | size | facts


def read_earlier(path: PathLike) -> list[EarlierRun]:
    """Return the set-ups of an earlier month's plan, read from its JSON result."""
    with naming(path):
        try:
            return [
                EarlierRun(
                    index,
                    datetime.date.fromisoformat(period["last_day"]),
                    TEXT.read(pattern["stock"]),
                    COUNT.read(pattern["count"]),
                    list(map(read_piece, pattern["pieces"])),
                )
                for index, period in enumerate(json.loads(read_bytes(path))["periods"])
                for pattern in period["patterns"]
            ]
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError, BadValue):
            raise InputError(
                _(
                    "This is not a result of “moveleira plan --json”. "
                    "Choose a file that this command wrote."
                )
            ) from None


def schedule_json(project: Project, result: ScheduleResult) -> Json:
    """Return a sequence of cycles as JSON.

    Orders are numbered by their rows in the file, and minutes are counted as it counts `due`.
    """
    timetable, rows = result.timetable, [order.row for order in project.orders]

    def served(share: Share) -> Json:
        order = None if share.order is None else rows[share.order]
        return {"order": order, "part": share.part, "quantity": share.quantity}

    sequence = [
        pattern_row(cycle.pattern)
        | {
            "end": round(end, 6),
            "serves": list(map(served, cycle.serves)),
        }
        for cycle, end in zip(timetable.cycles, timetable.ends, strict=True)
    ]
    return {
        "cost": result.cost,
        "bound": result.bound,
        "stock_cost": timetable.stock_cost,
        "late_orders": [rows[order] for order in timetable.late_orders],
        "models": _models(result),
        "sequence": sequence,
    }


def work_json(ledger: Ledger) -> Json:
    """Return the work orders and the stock that is left as JSON.

    The stock has the balance of each row of the stock table, and 0 for what was used up and has no
    row there.
    """
    listed = {str(row.get("id")) for row in ledger.document.get("stock") or ()}
    used_up = [code for code in ledger.moves["stock"] if ledger.moves["stock"][code] < 0]
    stock = {c: max(n, 0) for c, n in ledger.balances["stock"].items() if c in listed}
    stock |= {code: 0 for code in used_up if code not in listed}
    return {"work": list(map(_work, ledger.entries)), "stock": stock}


def _work(entry: JournalEntry) -> Json:
    return {
        "code": entry.code,
        "state": entry.state,
        "issued": entry.record["issued"],
        "cycles": entry.cycles,
        "cycles_done": len(entry.cut),
        "patterns": [each for run in entry.work.runs for each in _full_stacks_first(run)],
    }


def _full_stacks_first(run: Run) -> Iterator[Json]:
    """Yield a run as JSON patterns, in each of which only the last stack may be lower.

    A sequence may cut a low stack in the middle of a run, which then goes on as a new entry.
    """
    stacks: list[int] = []
    for height, following in itertools.zip_longest(run.stacks, run.stacks[1:]):
        stacks.append(height)
        if following is None or not following <= height == stacks[0]:
            yield pattern_row(run.pattern) | {"count": sum(stacks), "stacks": stacks}
            stacks = []
