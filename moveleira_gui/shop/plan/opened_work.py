"""A work order as its paper has it, with the members of each matched set in the set's place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import Run, WorkOrder
from moveleira_gui.shop.sheet.pattern import members_in


def opened(work: WorkOrder) -> WorkOrder:
    """Return the work order for drawing and listing. It is not one to verify or to issue."""
    members = {code: part.members for code, part in work.project.parts.items() if part.members}
    members |= {code: tuple(own) for code, own in members_in(work.in_cutting_order).items()}
    if not members:
        return work

    def apart(shares: Iterable[Share]) -> tuple[Share, ...]:
        counts: Counter[Share] = Counter()
        for share in shares:
            for part in members.get(share.part, [share.part]):
                counts[share._replace(part=part, quantity=0)] += share.quantity
        return tuple(share._replace(quantity=count) for share, count in counts.items())

    def run_apart(run: Run) -> Run:
        layers = tuple(
            replace(layer, pattern=layer.pattern.opened, shares=apart(layer.shares))
            for layer in run.layers
        )
        set_up = replace(run.set_up, patterns=tuple(layer.pattern for layer in layers))
        return replace(run, set_up=set_up, layers=layers)

    return replace(
        work,
        plans=tuple(replace(p, patterns=tuple(x.opened for x in p.patterns)) for p in work.plans),
        runs=tuple(map(run_apart, work.runs)),
        needs=apart(work.needs),
        drawn=apart(work.drawn),
    )
