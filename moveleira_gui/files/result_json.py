"""Results as JSON, for other programs to read. Lengths are millimetres."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterator
from typing import Any

from moveleira_gui.files.atomic import PathLike, write_bytes
from moveleira_gui.shop.horizon import HorizonResult, PeriodPlan
from moveleira_gui.shop.journal.entry import Entry
from moveleira_gui.shop.journal.ledger import Ledger
from moveleira_gui.shop.lengths import MM, to_mm
from moveleira_gui.shop.pattern import Pattern
from moveleira_gui.shop.plan import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.schedule import ScheduleResult
from moveleira_gui.shop.shares import Share
from moveleira_gui.shop.work_order import Run

Json = dict[str, Any]


def write_json(path: PathLike, content: Json) -> None:
    write_bytes(path, (json.dumps(content, ensure_ascii=False, allow_nan=False) + "\n").encode())


def pattern_json(pattern: Pattern) -> Json:
    pieces: list[Json] = []
    for piece in pattern.pieces:
        pieces.append({"part": piece.part, "x": to_mm(piece.x)})
        if pattern.tree.width:
            pieces[-1] |= {"y": to_mm(piece.y), "turned": piece.turned}
    return {"stock": pattern.stock, "count": pattern.count, "pieces": pieces}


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
        "patterns": [pattern_json(pattern) for pattern in plan.patterns],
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
        "patterns": [pattern_json(pattern) for pattern in period.patterns],
    }


def schedule_json(project: Project, result: ScheduleResult) -> Json:
    """Orders are numbered by their rows in the file, and minutes by the clock of its `due`."""
    timetable, rows = result.timetable, [order.row for order in project.orders]

    def served(share: Share) -> Json:
        order = None if share.order is None else rows[share.order]
        return {"order": order, "part": share.part, "quantity": share.quantity}

    sequence = [
        pattern_json(cycle.pattern)
        | {"end": round(project.backlog.start + end, 6), "serves": list(map(served, cycle.serves))}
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
    """An offcut that a work order makes is listed only while it is there."""
    listed = {str(row.get("id")) for row in ledger.document.get("stock") or ()}
    used_up = [code for code in ledger.moves["stock"] if ledger.moves["stock"][code] < 0]
    stock = {c: max(n, 0) for c, n in ledger.balances["stock"].items() if c in listed}
    stock |= {code: 0 for code in used_up if code not in listed}
    return {"work": list(map(_work, ledger.entries)), "stock": stock}


def _work(entry: Entry) -> Json:
    return {
        "code": entry.code,
        "state": entry.state,
        "issued": entry.record["issued"],
        "cycles": entry.cycles,
        "cycles_done": len(entry.cut),
        "patterns": [each for run in entry.work.runs for each in _full_stacks_first(run)],
    }


def _full_stacks_first(run: Run) -> Iterator[Json]:
    """A sequence may cut a low stack in the middle of a run, which then goes on as a new entry."""
    stacks: list[int] = []
    for height, following in itertools.zip_longest(run.stacks, run.stacks[1:]):
        stacks.append(height)
        if following is None or not following <= height == stacks[0]:
            yield pattern_json(run.pattern) | {"count": sum(stacks), "stacks": stacks}
            stacks = []
