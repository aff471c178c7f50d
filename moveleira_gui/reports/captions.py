"""Counts, times and sizes in words."""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Iterable, Sequence

from moveleira_gui.i18n import _, date, ngettext, number
from moveleira_gui.shop.lengths import with_unit
from moveleira_gui.shop.plan.cutting import Plan, Saving
from moveleira_gui.shop.plan.set_up import SetUp
from moveleira_gui.shop.plan.work_order import Run
from moveleira_gui.shop.project.catalogue import typed_code
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.nouns import Material, Part, Project, Stock
from moveleira_gui.shop.sheet.pattern import Pattern

_MOST_TERMS = 6  # of a sum of stacks, before equal ones are counted instead


def joined(*texts: str) -> str:
    """Set the texts that are not empty in one line, with dots between them."""
    return " · ".join(filter(None, texts))


def captioned(figures: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{caption}: {value}" for caption, value in figures]


def stock_count(count: int, is_bar: bool) -> str:
    if is_bar:
        return ngettext("{count} bar", "{count} bars", count).format(count=number(count))
    return ngettext("{count} sheet", "{count} sheets", count).format(count=number(count))


def stock_totals(project: Project, plans: Iterable[Plan]) -> str:
    """Return a total such as "12 sheets · 3 bars". Sheets and bars are never added together."""
    counts = {False: 0, True: 0}
    for plan in plans:
        counts[project.materials[plan.material].is_bar] += plan.stock_used
    return " · ".join(stock_count(count, is_bar) for is_bar, count in counts.items() if count)


def cycle_count(count: int) -> str:
    return ngettext("{count} cycle", "{count} cycles", count).format(count=number(count))


def saw_time(minutes: float) -> str:
    """Format minutes as in "45 min" or "2 h 10"."""
    hours, rest = divmod(max(round(minutes), minutes > 0), 60)
    return f"{number(hours)} h {rest:02}" if hours else f"{rest} min"


def mixing_would_save(saving: Saving) -> str:
    """Say what mixed stacks would save at least, or return "" if no saving was found."""
    saved = [cycle_count(saving.cycles)] if saving.cycles else []
    if saving.minutes >= 1:
        saved.insert(0, _("{time} of the saw").format(time=saw_time(saving.minutes)))
    words = _("Cutting several colours in one stack would save {gains}, with no more stock.")
    return words.format(gains=_(" and ").join(saved)) if saved else ""


def show_moment(moment: datetime.date | None) -> str:
    if isinstance(moment, datetime.datetime):
        return f"{date(moment.date())} {moment:%H:%M}"
    return date(moment) if moment else ""


def trims(edges: Sequence[int]) -> str:
    """Describe the trim: one size if all edges are equal, and otherwise each edge's as drawn."""
    if len(set(edges)) == 1:
        return with_unit(edges[0])
    words = _("left {0}, right {1}")
    if len(edges) == 4:
        words = _("left {0}, right {1}, top {2}, bottom {3}")
    return words.format(*map(with_unit, edges))


def caption(project: Project, *stack: Pattern) -> str:
    """Return the caption of a pattern or a mixed stack, such as "8 sheets, 2 cycles"."""
    stock = stock_count(sum(p.count for p in stack), not project.stock[stack[0].stock].width)
    if len(stack) > 1:
        stock = f"{stock} ({stack_colours(project, stack)})"
    elif project.planned_as(material := project.stock[stack[0].stock].material) != material:
        stock = f"{stock} ({colour_of(project, stack[0])})"
    return f"{stock}, {cycle_count(SetUp.of(project, *stack).cycles)}"


def colourless(project: Project, part: Part) -> str:
    """Return a part's name without its colour, for a drawing that serves several colours."""
    return part.label.removesuffix(f", {project.materials[part.material].colour}")


def code_beside(project: Project, part: Part) -> str:
    """Return the code to show beside a part's name, or "" if the name says as much.

    The name of a part in a colour has that colour, so its code goes without.
    """
    name = colourless(project, part)
    code = (typed_code(part.id) if name != part.label else "") or part.id
    return "" if name in code else code


def colour_of(project: Project, pattern: Pattern) -> str:
    material = project.materials[project.stock[pattern.stock].material]
    return material.colour or material.id


def stack_colours(project: Project, stack: Iterable[Pattern]) -> str:
    """Describe a mixed stack from the bottom up, as in "3 oak, 2 white"."""
    return ", ".join(f"{number(each.count)} {colour_of(project, each)}" for each in stack)


def load_words(project: Project, run: Run, stack: Sequence[Pattern]) -> str:
    """Say what one cycle of a run is loaded with: "4 sheets", or the colours if it mixes any."""
    if run.is_mixed:
        return stack_colours(project, stack)
    return stock_count(stack[0].count, not run.pattern.tree.width)


def stacks_in_words(project: Project, run: Run) -> str:
    """Describe a run's stacks, and any colours, as in "7 sheets: 4 oak + 1 oak, 2 white"."""
    is_bar = not run.pattern.tree.width
    if not run.is_mixed:
        return stack_sum(run.stacks, is_bar)
    terms = []
    loads = (stack_colours(project, cycle.stack) for cycle in run.set_up.timed(0))
    for colours, same in itertools.groupby(loads):
        count = len(list(same))
        terms.append(f"{number(count)} × ({colours})" if count > 1 else colours)
    return f"{stock_count(sum(run.stacks), is_bar)}: {' + '.join(terms)}"


def stack_sum(stacks: Sequence[int], is_bar: bool) -> str:
    """Describe a pattern's stacks, as in "10 sheets: 4 + 4 + 2" or "57 sheets: 14 × 4 + 1"."""
    total = stock_count(sum(stacks), is_bar)
    if len(stacks) == 1:
        return total
    if len(stacks) <= _MOST_TERMS:
        return f"{total}: {' + '.join(map(str, stacks))}"
    if max(stacks) == 1:
        return _("{total}, one at a time").format(total=total)
    terms = []
    for height, same in itertools.groupby(stacks):
        count = len(list(same))
        terms.append(f"{number(count)} × {height}" if count > 1 else str(height))
    return f"{total}: {' + '.join(terms)}"


def stock_size(stock: Stock) -> str:
    return with_unit(stock.length, stock.width)


def stock_name(stock: Stock) -> str:
    return _("Offcut {code}").format(code=stock.id) if stock.offcut else stock.id


def unpriced(project: Project) -> list[str]:
    """Return a sentence that names the stock with no price, which the costs count as 1, if any."""
    used = {project.parts[part].material for part, count in part_demand(project).items() if count}
    codes = [s.id for s in project.stock.values() if s.cost == 1 and s.material in used]
    text = _("With no price, each of these counts as 1 in the costs: {stock}.")
    return (
        [text.format(stock="; ".join([*codes[:4], "…"] if codes[4:] else codes))] if codes else []
    )


def thickness(material: Material) -> str:
    return with_unit(material.thickness) if material.thickness else ""


def already_cut(cut: int, cycles: int) -> str:
    words = _("ALREADY CUT: {cut} of {cycles}. Do not cut them again.")
    return words.format(cut=number(cut), cycles=cycle_count(cycles))
