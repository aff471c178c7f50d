"""Which strategies suit an order, and how long they may go without a gain."""

from __future__ import annotations

from moveleira_gui.patterns.job import BAR, UNLIMITED, Job
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import Strategy
from moveleira_gui.planning.cut.strategies.bar_cost import dive_for_bars
from moveleira_gui.planning.cut.strategies.bar_layouts import search_bars
from moveleira_gui.planning.cut.strategies.gather_offcut import gather_offcut
from moveleira_gui.planning.cut.strategies.rounding import round_the_lp
from moveleira_gui.planning.cut.strategies.save_cycles import save_cycles, save_layouts
from moveleira_gui.planning.cut.strategies.save_stock import save_stock
from moveleira_gui.shop.options import SECONDS

PATIENCE = 0.002


def strategies_for(job: Job, mailbox: int) -> list[Strategy]:
    if job.family == BAR:  # `save_stock` also places what scarce stock has left uncut
        is_scarce = mailbox == 1 and (job.held < UNLIMITED).any()
        return [dive_for_bars, search_bars, *([save_stock] if is_scarce else [])]
    strategies: list[Strategy] = [round_the_lp, save_stock] if mailbox == 0 else [save_stock]
    if job.stack > 1:
        strategies.append(save_cycles)
    if job.offcut_rule and job.offcut_rule.limit != 0:
        strategies.append(gather_offcut)
    return [*strategies, save_layouts]


def need(start: CutSolution) -> float:
    """From 0 to 1: more for more kinds of part and more pieces."""
    job = start.job
    size = 12 + len(job.parts) ** 0.75 * min(int(job.demand.sum()), 300) ** 0.5
    is_gathering = job.family != BAR and job.offcut_rule is not None  # its gains come seldom
    return min(PATIENCE * size * (2 if is_gathering else 1), 1.0)


def patience(need: float, seconds: float) -> float:
    """The work allowed without a gain. A long limit adds little to a small order's wait."""
    usual = min(seconds, SECONDS["cut"])
    return need * usual * max(seconds / SECONDS["cut"], 1) ** ((1 + need) / 2)
