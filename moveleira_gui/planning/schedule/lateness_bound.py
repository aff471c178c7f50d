"""A sequence's orders as tasks on one machine, for the bound of `bounds.lateness`.

Each order takes at least its pieces' cutting minutes, and their share by area of full cycles. No
sequence is less late than the best order of tasks with those lengths.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.bounds.lateness import Relaxed, on_one_machine
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.solution import ScheduleData


def relax(data: ScheduleData, weights: Array, budget: Budget) -> Relaxed:
    """Return a lower bound on the weighted lateness, with a good queue of the orders."""
    return on_one_machine(*_least_times(data), data.book.due, weights, budget)


def _least_times(data: ScheduleData) -> tuple[Array, Array]:
    """Return each order's least share of the saw's minutes, and its earliest finish if alone."""
    book, jobs, orders = data.book, len(data.jobs), len(data.book.due)
    job = data.part_job[book.need_part]
    sheet = np.maximum.reduceat(data.rooms, data.first_stock[:-1])[job]
    places = book.need_quantity / data.heights[job]
    minutes, fill = book.minutes[book.need_part], data.sizes[book.need_part] / sheet
    shares = np.bincount(book.need_order, places * (minutes + book.cycle_minutes * fill), orders)
    sheets = np.bincount(book.need_order * jobs + job, np.ceil(places) * fill, orders * jobs)
    cycles = np.ceil(sheets * (1 - 1e-12)).reshape(orders, jobs).sum(axis=1)
    cutting = np.bincount(book.need_order, np.ceil(places) * minutes, orders)
    return shares, cutting + book.cycle_minutes * cycles
