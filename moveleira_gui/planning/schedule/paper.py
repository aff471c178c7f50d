"""The method "disjunctive": the mixed-integer model of Lemos, Cherri and Araujo, for bars.

This module turns the orders into single pieces and candidate bars for `models.disjunctive`, and the
model's answer into a sequence.
"""

import numpy as np

from moveleira_gui.i18n import _, number
from moveleira_gui.models.disjunctive import Bar, Item, build_disjunctive, read_bars
from moveleira_gui.models.solver import solve
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.results import Incumbents
from moveleira_gui.planning.schedule.solution import ScheduleData
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import Options

MAX_PIECES, MAX_BARS = 20, 80  # the paper proved nothing past 14 pieces


def check_size(data: ScheduleData) -> None:
    """Raise an `InputError` if the orders have panels, or are too large for the model."""
    pieces = int(data.book.need_quantity.sum())
    if not data.all_bars:
        cause = _("The disjunctive model cuts bars only, and these orders have panels.")
    elif pieces > MAX_PIECES:
        cause = _("The disjunctive model takes up to {most} pieces, and these orders have {count}.")
        cause = cause.format(most=MAX_PIECES, count=number(pieces))
    elif len(_bars(data, np.inf)) > MAX_BARS:
        cause = _("The stock has too many kinds of bar for the disjunctive model.")
    else:
        return
    raise InputError(cause + " " + _("Use the default method, “auto”."))


def solve_disjunctive(incumbents: Incumbents, options: Options, budget: Budget) -> None:
    """Solve the model, and put its plan and its bound in place of the incumbents'.

    The plan that is known only limits the model's bars, and stays only if the solver finds none.
    """
    data, book, known = incumbents.data, incumbents.data.book, incumbents.best
    orders, parts = (np.repeat(a, book.need_quantity) for a in (book.need_order, book.need_part))
    items = [
        Item(int(order), int(data.part_job[part]), data.sizes[part], book.minutes[part])
        for order, part in zip(orders, parts, strict=True)
    ]
    has_stacks = data.heights.max() > 1
    bars = _bars(data, np.inf if has_stacks else known.cost)
    model = build_disjunctive(items, bars, book.due, book.weights, book.cycle_minutes)
    solved = solve(model, options.solver, budget.left, stop=lambda: budget.over)
    incumbents.least_price = incumbents.least_cost = incumbents.least_stated_cost = 0.0
    if has_stacks:
        incumbents.notes.append(_("The disjunctive model cuts one bar at a time, with no stacks."))
    elif solved.bound is not None:
        incumbents.least_cost = solved.bound
    if solved.found:
        cut, last = read_bars(model), np.zeros(len(book.due), np.int64)
        for position, (_bar, chosen) in enumerate(cut):
            last[orders[chosen]] = position
        stacks = [data.bar_stack(bars[bar].stock, parts[chosen], 1) for bar, chosen in cut]
        # The solver's tolerances may let a piece overhang its bar.
        if all(data.sizes[parts[chosen]].sum() <= bars[bar].length for bar, chosen in cut):
            incumbents.solutions.clear()
            incumbents.offer(data.solution(stacks, np.argsort(last, kind="stable")))
            if solved.optimal and not has_stacks and not data.project.saw.is_timed:
                incumbents.least_cost = incumbents.best.cost
            return
    note = _("The model gave no plan in time, so the default method made this one.")
    incumbents.notes.append(note)


def _bars(data: ScheduleData, most_cost: float) -> list[Bar]:
    """Return the model's bars: as many of each stock as a plan within the cost could use.

    A stock is left out if a plentiful one is at least as long and as cheap.
    """
    bars = []
    for stock, index in enumerate(data.stock_job.tolist()):
        job, price, room = data.jobs[index], data.prices[stock], data.rooms[stock]
        pieces = int(job.demand @ job.fits[stock - data.first_stock[index]])
        rivals = (data.stock_job == index) & (data.held >= job.demand.sum())
        rivals &= (data.rooms >= room) & (data.prices <= price)
        twins = (data.rooms == room) & (data.prices == price)
        if not (rivals & (~twins | (np.arange(len(twins)) < stock))).any():
            affordable = most_cost / price + 1e-9 if price else pieces
            copies = int(min(pieces, data.held[stock], affordable))
            bars += [Bar(stock, index, float(room), float(price))] * copies
    return bars
