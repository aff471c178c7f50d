"""Work orders as a PTX file, with one job for each."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from moveleira_gui.files.atomic import PathLike, write_bytes
from moveleira_gui.files.ptx.cuts import WASTE, cuts_of, first_axis
from moveleira_gui.files.ptx.text import PLENTY, TITLE, codes, listed, plain, quantity, size
from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import ALONG_Y
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.plan.opened_work import opened
from moveleira_gui.shop.plan.work_order import Layer, Run, WorkOrder, scan_code, warning_mark
from moveleira_gui.shop.sheet.pattern import parts_made, stock_taken

_Record = tuple[object, ...]  # its name, and its fields after the job's index
_RIPS_FIRST, _CROSS_CUTS_FIRST, _CROSS_CUTS_ONLY = 0, 1, 4
_ORDER = ("JOBS", "PARTS_REQ", "PARTS_INF", "BOARDS", "MATERIALS", "OFFCUTS")


def write_ptx(path: PathLike, works: Sequence[WorkOrder]) -> None:
    write_bytes(path, ptx_text(works))


def ptx_text(works: Sequence[WorkOrder]) -> bytes:
    """Return these work orders as PTX, or raise an InputError if they have nothing to cut."""
    bars = _bars_left_out(works)
    jobs = [(w, [run for run in w.runs if run.material not in bars]) for w in map(opened, works)]
    records = [
        (name, index, *fields)
        for index, job in enumerate((_Job(work, runs) for work, runs in jobs if runs), 1)
        for name, *fields in job.records()
    ]
    if not records:
        raise InputError(_("What is shown here has nothing for the saw to cut."))
    records.sort(key=lambda r: _ORDER.index(str(r[0])) if r[0] in _ORDER else len(_ORDER))
    title = plain(f"{warning_mark(works[0])} {works[0].title or works[0].code}", TITLE)
    lines = [("HEADER", "1.14", title, 0, 0, 1), *records]
    text = "".join(",".join(map(str, line)).rstrip(",") + "\r\n" for line in lines)
    return text.encode("ascii")


def left_out(works: Sequence[WorkOrder]) -> str:
    """Return a notice of what PTX cannot hold: bars, mixed stacks and defects."""
    names = ", ".join(sorted(_bars_left_out(works)))
    text = _("The PTX file is for the panel saw, so it leaves out the bars: {names}")
    notices = [text.format(names=names)] if names else []
    if any(run.is_mixed for work in works for run in work.runs):
        mixed = _(
            "PTX has no mixed stacks, so each colour is a pattern of its own, and they follow each "
            "other. The saw's operator must stack them as the printed pages show."
        )
        notices.append(mixed)
    if any(work.project.stock[p.stock].defects for work in works for p in work.patterns):
        notices.append(
            _(
                "PTX has no defects. The patterns keep clear of them only if each damaged sheet is "
                "loaded as its printed page shows."
            )
        )
    return "\n".join(notices)


def _bars_left_out(works: Sequence[WorkOrder]) -> set[str]:
    """Return the bar materials to leave out, which are none if the work has only bars.

    A panel saw may refuse a whole file for one board that has no width.
    """
    is_bar = {run.material: not run.pattern.tree.width for work in works for run in work.runs}
    return set() if all(is_bar.values()) else {name for name in is_bar if is_bar[name]}


def _indexed(keys: Iterable[str]) -> dict[str, int]:
    return {key: index for index, key in enumerate(dict.fromkeys(keys), 1)}


def _stack_groups(stacks: Sequence[int]) -> list[list[int]]:
    """Group a run's stacks into PTX patterns, in each of which only the last may be lower."""
    groups: list[list[int]] = []
    for height in stacks:
        if groups and height <= groups[-1][0] == groups[-1][-1]:
            groups[-1].append(height)
        else:
            groups.append([height])
    return groups


def _type(layer: Layer) -> int:
    if not layer.pattern.tree.width:
        return _CROSS_CUTS_ONLY
    return _RIPS_FIRST if first_axis(layer.pattern.tree) == ALONG_Y else _CROSS_CUTS_FIRST


class _Job:
    def __init__(self, work: WorkOrder, runs: Sequence[Run]) -> None:
        self.work, self.project, self.runs = work, work.project, runs
        self.layers = layers = [layer for run in runs for layer in run.layers]
        self.made = parts_made(layer.pattern for layer in layers)
        self.parts = _indexed(part for part in self.project.parts if part in self.made)
        self.boards = _indexed(layer.pattern.stock for layer in layers)
        self.materials = _indexed(layer.material for layer in layers)
        self.offcuts = _indexed(kept.code for run in runs for kept in run.offcuts)
        self.cuts = {
            id(layer): cuts_of(
                self.project.stock[layer.pattern.stock],
                layer.pattern.tree,
                {kept.node for kept in layer.offcuts},
                self.project.saw.kerf,
            )
            for layer in layers
        }

    def records(self) -> Iterator[_Record]:
        work = self.work
        served = {share.order for run in self.runs for share in run.shares}
        customers = {self.project.orders[k].customer for k in served if k is not None}
        customer = plain(customers.pop()) if len(customers) == 1 else ""
        about = plain(f"{warning_mark(work)} {work.description}", TITLE)
        yield "JOBS", work.code, about, f"{work.date:%d/%m/%Y}", "", customer, 1
        yield from self._parts()
        yield from self._boards()
        yield from self._materials()
        yield from self._offcuts()
        yield from self._patterns()

    def _parts(self) -> Iterator[_Record]:
        project, names, bands = self.project, codes(self.parts), codes(self.project.bands)
        needed, orders = Counter[str](), defaultdict[str, dict[str, None]](dict)
        for share in (share for run in self.runs for share in run.shares):
            if share.order is not None:
                order = project.orders[share.order]
                orders[share.part][order.reference or order.customer] = None
            if share.order is not None or share.product:
                needed[share.part] += share.quantity
        for code, index in self.parts.items():
            part, made = project.parts[code], quantity(self.made[code])
            wanted, material = needed[code] or made, self.materials[part.material]
            sides, counts = (size(part.length), size(part.width)), (wanted, made - wanted, 0)
            grain = int(not part.rotate)
            yield "PARTS_REQ", index, names[code], material, *sides, *counts, grain, made
            added = [project.bands[band].thickness if band else 0 for band in part.bands]
            finished = (
                size(part.squared[0] + sum(added[2:])),
                size(part.squared[1] + sum(added[:2])),
            )
            whose = listed(filter(None, orders[code]))
            # PTX names the bottom edge first, and drawings and labels have C1 on top.
            top, bottom, left, right = (bands.get(band, "") for band in part.bands)
            edges = (bottom, top, left, right)
            label = (plain(part.label), 1, *finished, whose, *edges, *[""] * 15, plain(part.room))
            yield "PARTS_INF", index, *label

    def _boards(self) -> Iterator[_Record]:
        names, taken = codes(self.boards), stock_taken(layer.pattern for layer in self.layers)
        grained = {
            p.material for p in map(self.project.parts.__getitem__, self.parts) if not p.rotate
        }
        for code, index in self.boards.items():
            stock, used = self.project.stock[code], quantity(taken[code])
            held = PLENTY if stock.quantity is None else min(max(stock.quantity, used), PLENTY)
            square_metres = stock.length * stock.width / (1000 * MM) ** 2
            price = f"{stock.cost / square_metres:.3f}" if square_metres else ""
            board = (self.materials[stock.material], size(stock.length), size(stock.width))
            kind = (int(stock.material in grained), int(stock.offcut))
            yield "BOARDS", index, names[code], *board, held, used, price, 0, "", "", *kind

    def _materials(self) -> Iterator[_Record]:
        saw, names = self.project.saw, codes(self.materials)
        for code, index in self.materials.items():
            layers = [layer for layer in self.layers if layer.material == code]
            types = set(map(_type, layers))
            # The rows of each pattern hold its own trims. These must not exceed any of them.
            stock = (self.project.stock[layer.pattern.stock] for layer in layers)
            edges = {saw.edges_of(each) if each.width else saw.edges_of(each) * 2 for each in stock}
            ways = [e if t == _CROSS_CUTS_FIRST else e[2:] + e[:2] for t in types for e in edges]
            trims = [size(min(each)) for each in zip(*ways, strict=True)]
            deepest = max(cut.function % WASTE for own in layers for cut in self.cuts[id(own)])
            thickness = self.project.materials[code].thickness
            about = (
                names[code].replace(" ", "_"),
                plain(code),
                size(thickness) if thickness else "",
            )
            cutting = (self.project.stack(code), size(saw.kerf), size(saw.kerf), *trims)
            rules = (deepest, 0, int(_CROSS_CUTS_FIRST in types), 0)
            yield "MATERIALS", index, *about, *cutting, *[size(0)] * 3, *rules

    def _offcuts(self) -> Iterator[_Record]:
        counts, shapes = Counter[str](), {}
        for layer in self.layers:
            for node, count, code in layer.offcuts:
                counts[code] += count
                shapes[code] = self.materials[layer.material], size(node.length), size(node.width)
        for code, index in self.offcuts.items():
            yield "OFFCUTS", index, code, *shapes[code], quantity(counts[code])

    def _patterns(self) -> Iterator[_Record]:
        index = 0
        for run, layer in ((own, layer) for own in self.runs for layer in own.layers):
            kept = {each.node: each for each in layer.offcuts}
            left = {each.node: each.quantity for each in layer.offcuts}
            seconds = round(60 * run.set_up.pace.cycle)
            for group in _stack_groups([height for height in layer.stacks if height]):
                index, sheets, board = index + 1, sum(group), self.boards[layer.pattern.stock]
                times = ("", seconds, seconds * len(group)) if seconds else ()
                yield "PATTERNS", index, board, _type(layer), sheets, len(group), group[0], *times
                for row, cut in enumerate(self.cuts[id(layer)], 1):
                    gives: tuple[object, int] = (0, 0)
                    if cut.gives and cut.gives.part is not None:
                        gives = self.parts[cut.gives.part], sheets * max(cut.repeats, 1)
                    elif cut.gives and (count := min(sheets, left[cut.gives])):
                        left[cut.gives] -= count
                        gives = f"X{self.offcuts[kept[cut.gives].code]}", count
                    # The first row names the printed page of this pattern.
                    page = scan_code(self.work.code, run.number) if row == 1 else ""
                    sawing = (cut.sequence, cut.function, size(cut.size), cut.repeats)
                    yield "CUTS", index, row, *sawing, *gives, page
