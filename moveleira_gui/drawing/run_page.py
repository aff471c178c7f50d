"""One pattern for the operator: a page for a panel, and a share of a page for a bar."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from moveleira_gui.drawing.corner import add_corner
from moveleira_gui.drawing.flow import MARGIN, SMALL, Flow, PaperTable
from moveleira_gui.drawing.fonts import LINE, shorten, text_width, wrap
from moveleira_gui.drawing.layout import Layout
from moveleira_gui.drawing.marks import Page, text_at
from moveleira_gui.drawing.run_tables import NO_CUT, steps, steps_table, strip_name
from moveleira_gui.drawing.sheet_figure import SheetFigure
from moveleira_gui.drawing.stack_figure import add_stacks
from moveleira_gui.drawing.styles import PRINT
from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import already_cut, stack_sum, stock_size, thickness
from moveleira_gui.reports.pattern import for_whom, parts, rush_orders, short_code, when_due
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.lengths import shown_in, unit_name, with_unit
from moveleira_gui.shop.plan.work_order import Run, WorkOrder, scan_code
from moveleira_gui.shop.project.nouns import Stock
from moveleira_gui.shop.sheet.pattern import parts_made
from moveleira_gui.shop.sheet.stacks import twins_in
from moveleira_gui.shop.sheet.steps import StripBatch, cutting_steps

_MOST_BOXES = 300
# (Text size, brief order names), tried in turn until the page fits. Then the drawing shrinks.
_TABLE_STYLES = ((10, False), (9, False), (SMALL, False), (SMALL, True))
_GOOD_DRAWING = 0.85  # of its full size
_LEAST_DRAWING = 0.55  # rather than go smaller, the tables run on to another page
_TALLEST_DRAWING = 480
_GAP = 7


def add_run(flow: Flow, work: WorkOrder, run: Run, keys: Mapping[str, str], share: bool) -> None:
    """Add a pattern's page: its heading, drawing, cutting steps and table of parts.

    With `share`, which is for bars, it goes on the current page if there is room.
    """
    layout, batches = _layout(work, run, keys), cutting_steps(run.pattern.tree)
    figure = SheetFigure(layout, batches, flow.width)
    note, height = _note(layout, batches), min(figure.height(), _TALLEST_DRAWING)
    trial = Flow(flow.paper)
    trial.new_page()
    _head(trial, work, run)
    for size, brief in _TABLE_STYLES if layout.whole.width else [(9, False)]:
        step_table = steps_table(layout, batches, flow.width, size)
        part_table = PaperTable(parts(work.project, run, keys, brief), flow.width, size)
        tables = step_table.height() + part_table.height() + 2 * _GAP
        tables += len(wrap(note, flow.width, SMALL)) * LINE * SMALL
        if size > SMALL and (step_table.is_cramped or part_table.is_cramped):
            continue
        if tables + (height if size > SMALL else _GOOD_DRAWING * height) <= trial.room:
            break

    if share and trial.y - MARGIN + height + tables + 3 * _GAP <= flow.room:
        flow.y += 2 * _GAP
        flow.rule(2)
    else:
        flow.new_page()
    flow.continuation = _("Pattern {number}, continued: {material}").format(
        number=run.number, material=run.material
    )
    _head(flow, work, run)

    if layout.whole.width and max(_LEAST_DRAWING * height, 150) <= flow.room - tables < height:
        height = flow.room - tables - 0.1
    flow.need(height)
    figure.draw(flow, height)
    flow.table(step_table)
    flow.y += 2
    if note:
        flow.write(note, SMALL)
    flow.y += _GAP
    flow.table(part_table)
    figure.draw_details(flow)


def for_screen(
    work: WorkOrder, run: Run, keys: Mapping[str, str], width: float, height: float
) -> tuple[Page, Report, str]:
    """Return a pattern's drawing within this size, its cutting steps, and the note on them."""
    layout, batches = _layout(work, run, keys), cutting_steps(run.pattern.tree)
    figure = SheetFigure(layout, batches, width)
    height = min(figure.height(), height)
    flow = Flow((width + 2 * MARGIN, height + 2 * MARGIN))
    flow.new_page()
    with shown_in(inches=work.project.saw.inches):
        figure.draw(flow, height)
        note = f"{_how_to_load(work.project.stock[run.pattern.stock])} {_note(layout, batches)}"
        return flow.pages[0], steps(layout, batches), note.strip()


def _layout(work: WorkOrder, run: Run, keys: Mapping[str, str]) -> Layout:
    """Return a run's layout. A place whose colours have different keys or codes names them all."""
    codes = defaultdict(list)
    for offcut in run.offcuts:
        codes[offcut.node].append(short_code(offcut.code))
    kept = {node: "/".join(dict.fromkeys(own)) for node, own in codes.items()}
    twins = twins_in([pattern.opened for pattern in run.set_up.patterns])
    named = {part: "/".join(dict.fromkeys(keys[p] for p in own)) for part, own in twins.items()}
    return Layout(work.project, run.pattern, PRINT, kept, named, above=run.set_up.patterns[1:])


def _head(flow: Flow, work: WorkOrder, run: Run) -> None:
    material, stock = work.project.materials[run.material], work.project.stock[run.pattern.stock]
    large, medium = (14, 12) if material.is_bar else (20, 15)
    total = len((work.whole or work).runs)
    which = _("Pattern {number} of {total}").format(number=run.number, total=total)
    taken = add_corner(flow, work, scan_code(work.code, run.number), large + medium + 4)
    right = MARGIN + flow.width - taken
    corner = text_at(which, right, flow.y + large - medium, medium, True, align=1)
    beside = taken + corner.box.width + 12
    fits = text_width(material.id, large, True) <= flow.width - beside
    flow.add(corner)
    flow.write(material.id, large if fits else medium, bold=True, most=3, beside=beside)
    flow.y = max(flow.y, corner.box.bottom) + 2

    stocks = [work.project.stock[layer.pattern.stock] for layer in run.layers]
    offcuts = ", ".join(each.id[:60] for each in stocks if each.offcut)
    if offcuts:
        source = _("Offcut {code}: {size}")
    else:
        source = _("Bar: {size}") if material.is_bar else _("Sheet: {size}")
    facts = [f"{_('Thickness')} {thickness(material)}"] if material.thickness else []
    facts.append(source.format(code=offcuts, size=stock_size(stock)))
    flow.write(" · ".join(facts), medium, beside=taken)
    due, whom = when_due(work, run), for_whom(work, run)
    planned = [work.description] if work.days or work.period else []
    facts = [_("Due {date}").format(date=due)] if due else planned
    facts += [_("For: {orders}").format(orders=whom)] if whom else []
    if facts:
        flow.write(" · ".join(facts), 10, most=2, beside=taken)
    if rush := rush_orders(work, run):
        flow.write(rush, 12, bold=True, most=1, beside=taken)
    if stock.defects:
        flow.write(_how_to_load(stock), 11, bold=True, most=4, beside=taken)
    if run.cycles_cut:
        flow.write(already_cut(run.cycles_cut, len(run.stacks)), medium, bold=True, beside=taken)
    flow.y += 3

    if run.is_mixed:
        add_stacks(flow, work.project, run)
        return
    stacks = shorten(stack_sum(run.stacks, material.is_bar), flow.width, medium, True)
    flow.add(text_at(stacks, MARGIN, flow.y, medium, True))
    labels, each = _box_labels(run.stacks)
    flow.boxes_to_tick(labels, text_width(stacks, medium, True) + 14)
    if each > 1:
        words = _("Each box stands for {count} cycles, and shows how many they cut.")
        flow.write(words.format(count=number(each)), SMALL)


def _how_to_load(stock: Stock) -> str:
    """Say which way up a damaged sheet or bar must lie, by its largest defect, or return ""."""
    if not stock.defects:
        return ""
    x, y, length, width = max(stock.defects, key=lambda each: each.length * (each.width or 1))
    words = _(
        "Damaged: cut it alone. Lay it as drawn, with the defect of {size} at {x} from the left."
    )
    if stock.width:
        words = _(
            "Damaged: cut it alone. Lay it as drawn, marked face up, with the defect of {size} at "
            "{x} from the left and {y} from the top."
        )
    size = with_unit(length, width if stock.width else 0)
    return words.format(size=size, x=with_unit(x), y=with_unit(y))


def _box_labels(stacks: Sequence[int]) -> tuple[list[str], int]:
    """Return the label of each box to tick, and the number of cycles that one box stands for.

    A label is the number of sheets or bars that those cycles cut. If that is always one, the labels
    are empty.
    """
    each = 10 ** max(0, math.ceil(math.log10(len(stacks) / _MOST_BOXES)))
    sums = [sum(stacks[start : start + each]) for start in range(0, len(stacks), each)]
    return [str(total) if max(sums) > 1 else "" for total in sums], each


def _note(layout: Layout, batches: list[StripBatch]) -> str:
    notes = []
    if layout.whole.width:
        if layout.project.saw.one_at_a_time:
            notes.append(_("Times are for one strip. Rips run along the length."))
        else:
            notes.append(_("Counts are for one sheet of the stack. Rips run along the length."))
        if kerf := layout.project.saw.kerf:
            words = _("Fence sizes ({unit}) are without the kerf of {kerf}.")
            notes.append(words.format(unit=unit_name(), kerf=with_unit(kerf)))
    if layout.above:
        notes.append(_("Each colour goes on a pile of its own."))
    if len(batches) > 1:
        notes.append(_("A name such as {name} stands at the end of its strip, or in its corner."))
        notes[-1] = notes[-1].format(name=strip_name(1))
    cut = [layout.project.parts[part] for part in parts_made(layout.stack)]
    if any(any(part.deducted) for part in cut):
        notes.append(_("The edge bands are already deducted."))
    if any(part.added for part in cut):
        notes.append(_("Sizes include the oversize, which is squared off later."))
    if layout.sets:
        notes.append(_("Keep the pieces of each matched set together, in the order of 1/2, 2/2."))
    if any(step.last_needs_no_cut for batch in batches for step in batch.steps):
        notes += [NO_CUT, _("The last one is already to size, and needs no cut.")]
    return " ".join(notes)
