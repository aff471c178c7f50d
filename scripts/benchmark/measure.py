"""One planner on one project, in a process of its own, so that its memory is its alone."""

import datetime
import itertools
import sys
import time
from pathlib import Path
from typing import Any

import moveleira_gui as moveleira
from moveleira_gui.clock import stopped_at
from moveleira_gui.planning.warm_up import warm_up
from moveleira_gui.shop.lengths import from_mm
from moveleira_gui.shop.sheet.saw_work import SCRATCH, SawWork, count_work

PLANNERS = {
    "cut": moveleira.plan_cuts,
    "horizon": moveleira.plan_horizon,
    "schedule": moveleira.schedule,
    "plan": moveleira.plan,
}
Figures = dict[str, Any]


def measure(command: str, path: Path, options: dict[str, Any]) -> Figures:
    with stopped_at(datetime.datetime(2027, 1, 1)):  # before the made-up calendars start
        project = moveleira.load(path)
    warm_up(command)
    seen: list[tuple[float, Figures]] = []

    def note(result: Any) -> None:
        if result:
            seen.append((time.monotonic() - started, _figures(result)))

    started = time.monotonic()
    note(PLANNERS[command](project, **options, report=lambda progress: note(progress.result)))
    total, final = seen[-1]
    best = next(t for t, so_far in seen if all(so_far[k] == final[k] for k in ("cost", "cycles")))
    return final | {"first": seen[0][0], "best": best, "total": total, "MB": _peak_megabytes()}


def peer_minutes(path: Path, panels: list[Any]) -> int:
    """The peer's sheets by our count, each in its quickest layout, less the parts' own minutes."""
    project = moveleira.load(path)
    saw, minutes = project.saw, 0.0
    for stock, cycles, ways in panels:
        room, seconds = project.trimmed(project.stock[stock]), []
        for boxes, axis in itertools.product(ways, saw.first_axes):
            table = [
                from_mm(side) + saw.kerf * (k > 1) for box in boxes for k, side in enumerate(box)
            ]
            table += [0] * (SCRATCH * len(boxes))
            sides = room.length + saw.kerf, room.width + saw.kerf
            work = count_work(table, len(boxes), *sides, axis, saw.one_at_a_time)
            seconds.append(SawWork(*work).seconds(saw))
        minutes += saw.setup_minutes + cycles * (saw.cycle_minutes + min(seconds) / 60)
    return round(minutes)


def _figures(result: Any) -> Figures:
    """Of the cheapest plan."""
    more = {}
    if isinstance(result, moveleira.MonthPlan):
        more = {"layouts": len(result.patterns), "minutes": round(result.minutes)}
    if isinstance(result, moveleira.HorizonResult):
        sheets, cycles = result.stock_used, result.cycles
    elif isinstance(result, moveleira.ScheduleResult):
        timetable = result.timetable
        sheets, cycles = timetable.sheets + timetable.bars, len(timetable.cycles)
    else:
        plans = [material.plans[0] for material in result.materials]
        cheapest = [[p for p in m.plans if p.cost == m.plans[0].cost] for m in result.materials]
        return {
            "cost": sum(plan.cost for plan in plans),
            "bound": sum(material.bound or 0 for material in result.materials),
            "sheets": sum(plan.stock_used for plan in plans),
            "cycles": sum(plan.cycles for plan in plans),
            "minutes": round(sum(plan.minutes for plan in plans)),
            "offers": [(p.cost, p.minutes) for p in result.materials[0].plans] * (len(plans) == 1),
            "layouts": sum(min(plan.layouts for plan in equals) for equals in cheapest),
        }
    return {"cost": result.cost, "bound": result.bound, "sheets": sheets, "cycles": cycles} | more


def _peak_megabytes() -> int:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset >> 20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (
        20 if sys.platform == "darwin" else 10
    )
