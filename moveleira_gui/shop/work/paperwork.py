"""A work order as it goes on paper or to the saw: what is left of it, and what it lacks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import show_length
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.verify import uncounted
from moveleira_gui.shop.plan.work_order import Run, WorkOrder, plans_of
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.validation import problem_at
from moveleira_gui.shop.project.values import MARGIN, BadValue
from moveleira_gui.shop.sheet.pattern import as_stack, parts_made
from moveleira_gui.shop.work.entry import JournalEntry, RunProgress
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.work_supply import with_supply_of_issued


def require_kerf(document: Document) -> None:
    """Refuse a project that does not state its kerf, since its drawings would assume none."""
    if (document.get("saw") or {}).get("kerf") in (None, ""):
        cause = _(
            "is missing, so nothing can go to the saw. State the kerf, which is the width of the "
            "blade's cut, or 0 if the sizes already allow for it"
        )
        raise InputError.listing([problem_at("saw", None, "kerf", cause)])


def reprint(ledger: Ledger, entry: JournalEntry, *, whole: bool = False) -> WorkOrder:
    """Return the cycles that are still to be cut or, if none is or if asked, the whole work."""
    work = entry.work
    if whole or entry.state != "issued" or not entry.cut:
        runs = tuple(
            replace(run, cycles_cut=sum(cycle in entry.cut for cycle in progress.cycles))
            for run, progress in zip(work.runs, entry.set_ups, strict=True)
        )
        work = replace(work, runs=runs)
    else:
        both = zip(work.runs, entry.set_ups, strict=True)
        runs = tuple(_rest_of(entry, run, own) for run, own in both if entry.out(own))
        patterns = [pattern for run in runs for pattern in run.set_up.patterns]
        plans = plans_of(uncounted(work.project), patterns, keep_order=True)
        work = replace(work, runs=runs, plans=plans, whole=work)
    if entry.state != "issued":
        return work
    return replace(with_supply_of_issued(work, ledger, entry), outdated=outdated(ledger, entry))


def for_the_saw_file(ledger: Ledger, entry: JournalEntry) -> WorkOrder:
    """Return the cycles that a numerically controlled saw may cut, or raise an InputError."""
    if entry.state != "issued":
        message = _("Work order {code} has no cycle left to cut, so there is no file for the saw.")
        raise InputError(message.format(code=entry.code))
    if reason := outdated(ledger, entry):
        raise InputError(reason)
    return reprint(ledger, entry)


def outdated(ledger: Ledger, entry: JournalEntry) -> str:
    """Return why a work order's uncut drawings no longer suit the project, or "" if they do."""
    if entry.state != "issued":
        return ""
    reasons = []
    if changed := dict.fromkeys(_changed_parts(ledger, entry)):
        reason = _("Work order {code} was drawn before these parts changed: {parts}.")
        reasons.append(reason.format(code=entry.code, parts="; ".join(changed)))
    drawn_for, kerf = entry.work.project.saw.kerf, _kerf(ledger.document)
    if kerf not in (None, drawn_for):
        reason = _("Work order {code} was drawn for a kerf of {then} mm, and it is now {now} mm.")
        sizes = {"then": show_length(drawn_for), "now": show_length(kerf or 0)}
        reasons.append(reason.format(code=entry.code, **sizes))
    return " ".join([*reasons, _("Cancel the rest of it, and plan again.")]) if reasons else ""


def _changed_parts(ledger: Ledger, entry: JournalEntry) -> Iterator[str]:
    for progress in filter(entry.out, entry.layers):
        for code in progress.stored["pieces"]:
            then, present = entry.work.project.parts[code], entry.present("items", code)
            material = entry.present("materials", then.material)
            is_moved = ledger.catalogue.supplies(present).get("material", material) != material
            if is_moved or entry.piece(code) != present:
                yield then.label


def _kerf(document: Document) -> int | None:
    try:
        return int(MARGIN.read((document.get("saw") or {}).get("kerf")))
    except BadValue:
        return None


def _rest_of(entry: JournalEntry, run: Run, progress: RunProgress) -> Run:
    """Return the run without its booked cycles, whose pieces went to the first shares."""
    cycles = zip(progress.cycles, run.stacks, strict=True)
    stacks = tuple(height for cycle, height in cycles if cycle not in entry.cut)
    patterns, shares, offcuts = [], [], []
    for layer, (*_stored, sheets) in zip(run.layers, progress.layers, strict=True):
        if sheets < layer.pattern.count:
            patterns.append(replace(layer.pattern, count=layer.pattern.count - sheets))
            cut = parts_made([replace(layer.pattern, count=sheets)])
            shares.append(tuple(_unserved(layer.shares, cut)))
            left = (kept._replace(quantity=kept.quantity - sheets) for kept in layer.offcuts)
            offcuts.append(tuple(kept for kept in left if kept.quantity > 0))
    set_up = replace(run.set_up, patterns=as_stack(patterns), stacks=stacks)
    return Run.of(entry.work.project, run.number, set_up, shares, offcuts)


def _unserved(shares: Iterable[Share], cut: Counter[str]) -> Iterator[Share]:
    for share in shares:
        served = min(share.quantity, cut[share.part])
        cut[share.part] -= served
        if served < share.quantity:
            yield share._replace(quantity=share.quantity - served)
