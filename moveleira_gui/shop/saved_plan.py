"""The chosen plan as the project file keeps it, under `saved_plan`.

The record holds the inputs that the plan was made from. So it can be verified and printed again
whatever has happened to the project since, and it is stale exactly when those inputs differ.
"""

from __future__ import annotations

import contextlib
import dataclasses
import datetime
from collections.abc import Iterator
from typing import Any, get_args

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Node
from moveleira_gui.shop.errors import InputError, MoveleiraError
from moveleira_gui.shop.pattern import Pattern
from moveleira_gui.shop.plan import Plan, make_plan
from moveleira_gui.shop.project import Document, Project
from moveleira_gui.shop.schema import to_document
from moveleira_gui.shop.validation import read_project
from moveleira_gui.shop.values import COUNT, TEXT, BadValue
from moveleira_gui.shop.work_order import Cycle, Kind, Share, WorkOrder, inputs_of

_MISSHAPEN = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)


def to_record(work: WorkOrder) -> dict[str, Any]:
    """Trees are in micrometres, a row for each node in cutting order."""
    history = {key: held for key, held in work.project.records.items() if key == "history"}
    record: dict[str, Any] = {
        "code": work.code,
        "kind": work.kind,
        "title": work.title,
        "date": work.date.isoformat(),
        "inputs": to_document(dataclasses.replace(work.project, records=history)),
        "plans": [
            {"surplus": plan.surplus, "patterns": list(map(_write_pattern, plan.patterns))}
            for plan in work.plans
        ],
    }
    if work.kind == "period":
        record |= {"period": work.period, "make": dict(work.make)}
    if work.sequence:
        layouts = {(p.stock, p.tree): k for k, p in enumerate(work.patterns)}
        record["sequence"] = [
            [layouts[pattern.stock, pattern.tree], pattern.count, list(map(list, serves))]
            for pattern, serves in work.sequence
        ]
    return record


def read_saved(document: Document) -> WorkOrder | None:
    """The saved plan, verified again, with the project as it was when planned."""
    record = document.get("saved_plan")
    if record is None:
        return None
    with contextlib.suppress(MoveleiraError, BadValue, *_MISSHAPEN):
        work = _read(record)
        # The code covers inputs and patterns, so a plan that lost a sheet no longer has it.
        if work.code == record["code"]:
            return work
    raise InputError(_("The plan saved in this project is damaged. Plan the cutting again."))


def is_stale(work: WorkOrder, project: Project) -> bool:
    return work.inputs != inputs_of(project, work.kind)


def was_cut(work: WorkOrder, document: Document) -> bool:
    return any(entry.get("code") == work.code for entry in history_of(document))


def history_of(document: Document) -> list[dict[str, Any]]:
    """An entry for each plan that was marked as cut, oldest first."""
    held = document.get("history")
    return [entry for entry in held if isinstance(entry, dict)] if isinstance(held, list) else []


def _write_pattern(pattern: Pattern) -> dict[str, Any]:
    def row(node: Node) -> list[Any]:
        place: list[Any] = [node.x, node.y, node.length, node.width]
        if node.children:
            return [*place, "xy"[node.axis], len(node.children), node.group]
        return place if node.part is None else [*place, node.part, node.turned]

    rows = [row(node) for node in pattern.tree.walk()]
    return {"stock": pattern.stock, "count": pattern.count, "tree": rows}


def _read_tree(rows: Iterator[list[Any]]) -> Node:
    row = next(rows, [])
    x, y, length, width = map(int, row[:4])
    match row[4:]:
        case [axis, count, group]:
            children = tuple([_read_tree(rows) for _child in range(count)])
            along = {"x": ALONG_X, "y": ALONG_Y}[axis]
            return Node(x, y, length, width, along, children, group=bool(group))
        case [part, turned]:
            return Node(x, y, length, width, part=TEXT.read(part), turned=bool(turned))
    return Node(x, y, length, width)


def _read_plan(project: Project, stored: dict[str, Any]) -> Plan:
    patterns = [
        Pattern(entry["stock"], entry["count"], _read_tree(iter(entry["tree"])))
        for entry in stored["patterns"]
    ]
    [material] = {project.stock[pattern.stock].material for pattern in patterns}
    plan = make_plan(project, material, patterns, None, keep_order=True)
    return dataclasses.replace(plan, surplus=int(stored["surplus"]))


def _read(record: dict[str, Any]) -> WorkOrder:
    project = read_project(record["inputs"])
    if record["kind"] not in get_args(Kind):
        raise ValueError(record["kind"])
    work = WorkOrder(
        project,
        TEXT.read(record["title"]),
        tuple(_read_plan(project, stored) for stored in record["plans"]),
        record["kind"],
        COUNT.read(record.get("period", 0)),
        record.get("make", {}),
        date=datetime.date.fromisoformat(record["date"]),
    )
    layouts = work.patterns
    sequence = tuple(
        Cycle(dataclasses.replace(layouts[index], count=count), tuple(Share(*s) for s in serves))
        for index, count, serves in record.get("sequence", ())
    )
    return dataclasses.replace(work, sequence=sequence)
