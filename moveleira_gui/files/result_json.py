"""Results as JSON, for other programs to read. Lengths are millimetres."""

from __future__ import annotations

import datetime
import itertools
import json
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from moveleira_gui.files.atomic import PathLike, write_bytes
from moveleira_gui.files.project_file import naming, read_bytes
from moveleira_gui.files.purchases_json import purchases_json
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import MM, to_mm
from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.plan.dates import (
    Dates,
    GroupDates,
    LineDates,
    book_lines,
    by_load,
    by_order,
)
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.stored_patterns import pattern_row
from moveleira_gui.shop.plan.work_order import Run
from moveleira_gui.shop.project.nouns import EarlierPlan, EarlierRun, Project
from moveleira_gui.shop.project.pattern_lists import read_pieces
from moveleira_gui.shop.project.sets import as_members
from moveleira_gui.shop.project.values import COUNT, TEXT, BadValue
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.ledger import Ledger

if TYPE_CHECKING:
    from moveleira_gui.shop.plan.horizon import HorizonResult, PeriodPlan
    from moveleira_gui.shop.plan.month import MonthPlan, PlannedOffcut
    from moveleira_gui.shop.plan.schedule import ScheduleResult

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


def month_json(
    project: Project, plan: MonthPlan, rows: int, issued: Iterable[LineDates] = ()
) -> Json:
    """Return a month's plan as JSON, for a project whose file has `rows` rows of orders.

    `ready` has a minute for each of those rows, counted as the file counts `due`. An order with
    nothing left to plan is ready when the work orders have cut its last piece, and `issued` has
    the dates of such orders.
    """
    clock, row_of = project.clock, [order.row for order in project.orders]
    minutes = {**project.backlog.finishes, **dict(zip(row_of, plan.ready, strict=True))}
    ready: list[float | None] = [
        round(minutes.get(row, clock.since_origin(0)), 6) for row in range(rows)
    ]
    for order in project.on_hold:
        ready[order.row] = None
    costs = {"making": plan.making_cost, "stock": plan.wood_cost, "holding": plan.holding_cost}
    costs |= {"saw": plan.saw_cost, "lateness": plan.lateness_cost}
    lines = book_lines(project, plan.timetable, issued)
    numbered = by_order(line for line in lines if line.order.reference)
    return {
        "cost": plan.cost,
        "bound": plan.bound,
        "costs": {name: round(cost, 6) for name, cost in costs.items()},
        "free_saving": plan.free_saving,
        "ready": ready,
        "late_orders": [row_of[order] for order in plan.late_orders],
        "moved": sorted(row_of[order] for order in plan.moved),
        "lines": [_line(plan, line) for line in lines],
        "references": [_group("reference", group) for group in numbered],
        "loads": [_group("load", group) for group in by_load(lines)],
        "overtime": [
            step._asdict() | {"before": clock.since_origin(step.before), "day": _iso(step.day)}
            for step in plan.overtime
        ],
        "saved": sorted(row_of[order] for order in plan.saved),
        **purchases_json(project, plan),
        "offcuts": [_planned_offcut(offcut) for offcut in plan.offcuts.values()],
        "models": _models(plan),
        "periods": [_month_period(plan, index) for index in range(len(plan.periods))],
    }


def _month_period(plan: MonthPlan, index: int) -> Json:
    calendar, period = plan.calendar, plan.periods[index]
    days = calendar.dates(calendar.opens[index], calendar.closes[index])
    content = _period(period)
    del content["cycle_worth"]
    for pattern, start in zip(content["patterns"], period.starts, strict=True):
        if start is not None:
            pattern["start"] = round(calendar.clock.since_origin(start), 6)
    minutes = {"minutes": calendar.minutes(index), "saw_minutes": round(period.minutes, 6)}
    return dict(zip(("first_day", "last_day"), map(str, days), strict=True)) | minutes | content


def _line(plan: MonthPlan, line: LineDates) -> Json:
    content = {"order": line.order.row, "state": line.state} | _dates(line.dates)
    if (place := line.place) is None:
        return content
    if cause := plan.causes.get(place):
        content["cause"] = cause.kind
    if awaited := plan.awaits.get(place):
        delivery = awaited.delivery.row if awaited.delivery else None
        content["awaits"] = {"stock": awaited.stock, "delivery": delivery}
    if place in plan.moved:
        content["moved_from"] = _iso(plan.moved[place])
    if place in plan.long_lots:
        content["lot_days"] = plan.long_lots[place]
    return content


def _group(field: str, group: GroupDates) -> Json:
    rows = [line.order.row for line in group.lines]
    return {field: getattr(group.lines[0].order, field), "orders": rows} | _dates(group.dates)


def _dates(dates: Dates) -> Json:
    moments = {"finish": _iso(dates.finish), "delivery": _iso(dates.delivery)}
    return moments | {"late": dates.lateness > 0, "days_late": dates.days_late}


def _iso(moment: datetime.date | None) -> str | None:
    return moment.isoformat() if moment else None


def _planned_offcut(offcut: PlannedOffcut) -> Json:
    stock = offcut.stock
    size = {"length": to_mm(stock.length)} | ({"width": to_mm(stock.width)} if stock.width else {})
    facts = {"quantity": stock.quantity, "period": offcut.period + 1}
    return {"id": stock.id, "material": stock.material} | size | facts


def read_earlier(path: PathLike) -> EarlierPlan:
    """Return the set-ups of an earlier month's plan, read from its JSON result."""
    with naming(path):
        try:
            runs = [
                EarlierRun(
                    index,
                    datetime.date.fromisoformat(period["last_day"]),
                    TEXT.read(pattern["stock"]),
                    COUNT.read(pattern["count"]),
                    list(read_pieces(pattern["pieces"])),
                )
                for index, period in enumerate(json.loads(read_bytes(path))["periods"])
                for pattern in period["patterns"]
            ]
            return EarlierPlan(runs)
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

    def served(share: Share) -> Iterator[Json]:
        order = None if share.order is None else rows[share.order]
        for part, count in as_members(project, {share.part: share.quantity}).items():
            yield {"order": order, "part": part, "quantity": count}

    sequence = [
        pattern_row(cycle.pattern)
        | {
            "end": round(end, 6),
            "serves": [each for share in cycle.serves for each in served(share)],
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

    A sequence may cut a low stack in the middle of a run, which then goes on as a new entry. Each
    colour of a mixed stack has its sheets in every cycle of the run, which may be none.
    """
    if run.is_mixed:
        yield from (pattern_row(each.pattern) | {"stacks": each.stacks} for each in run.layers)
        return
    stacks: list[int] = []
    for height, following in itertools.zip_longest(run.stacks, run.stacks[1:]):
        stacks.append(height)
        if following is None or not following <= height == stacks[0]:
            yield pattern_row(run.pattern) | {"count": sum(stacks), "stacks": stacks}
            stacks = []
