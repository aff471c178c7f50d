"""Results as JSON, for other programs to read. Lengths are millimetres."""

from __future__ import annotations

import json
from typing import Any

from moveleira_gui.files.atomic import PathLike, write_bytes
from moveleira_gui.shop.horizon import HorizonResult, PeriodPlan
from moveleira_gui.shop.lengths import MM, to_mm
from moveleira_gui.shop.pattern import Pattern
from moveleira_gui.shop.plan import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.schedule import ScheduleResult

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
    return {"materials": [_material(material) for material in result.materials]}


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
        "scrap": plan.scrap / (MM**2 if any(p.tree.width for p in plan.patterns) else MM),
        "patterns": [pattern_json(pattern) for pattern in plan.patterns],
    }


def horizon_json(result: HorizonResult) -> Json:
    content: Json = {"cost": result.cost, "bound": result.bound}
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


def schedule_json(result: ScheduleResult) -> Json:
    timetable = result.timetable
    sequence = [
        pattern_json(cycle.pattern)
        | {"end": round(end, 6)}
        | {
            "serves": [
                {"order": s.order, "part": s.part, "quantity": s.quantity} for s in cycle.serves
            ]
        }
        for cycle, end in zip(timetable.cycles, timetable.ends, strict=True)
    ]
    return {
        "cost": result.cost,
        "bound": result.bound,
        "stock_cost": timetable.stock_cost,
        "late_orders": timetable.late_orders,
        "sequence": sequence,
    }
