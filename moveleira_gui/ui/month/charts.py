"""The month's charts. Each has the periods, or their days, along the bottom."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from moveleira_gui import i18n
from moveleira_gui.i18n import _, money, number
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import period_spans
from moveleira_gui.shop.project.nouns import Item
from moveleira_gui.ui.theme import colour

_MOST_LABELLED = 8  # periods; past this, figures on the bars would overlap
_MOST_DATES = 5
_NARROW = 2.9  # inches for each chart; below this, a legend takes two lines


def draw_load(axes: Axes, result: HorizonResult) -> None:
    """Draw each period's cycles against its capacity.

    Where one more cycle would save money, the bar is highlighted and labelled with the saving.
    """
    places, periods = _places(result), result.periods
    inks = [colour("warning" if period.cycle_worth else "accent") for period in periods]
    capacity = [period.capacity for period in periods]
    axes.bar(places, [period.cycles for period in periods], 0.6, color=inks)
    _steps(axes, capacity, _("Capacity"))
    for place, period in zip(places, periods, strict=True):
        if period.cycle_worth and len(periods) <= _MOST_LABELLED:
            text = _("+1 cycle:\n{money}").format(money=money(period.cycle_worth))
            at = (place, period.capacity)
            axes.annotate(text, at, (0, 3), textcoords="offset points", ha="center", size=7.5)
    axes.set_ylim(0, 1.25 * max(*capacity, 1))
    _finish(axes, _("Saw cycles"), len(periods))


def draw_costs(axes: Axes, result: HorizonResult) -> None:
    """Draw each period's cost as a bar, stacked by kind of cost."""
    below = [0.0] * len(result.periods)
    layers = [
        (_("Making"), "muted", [period.making_cost for period in result.periods]),
        (_("Wood"), "accent", [period.wood_cost for period in result.periods]),
        (_("Holding"), "warning", [period.holding_cost for period in result.periods]),
    ]
    if isinstance(result, MonthPlan):
        layers.append((_("Saw"), "text", [period.saw_cost for period in result.periods]))
        layers.append((_("Lateness"), "error", [period.lateness_cost for period in result.periods]))
    for name, ink, amounts in (layer for layer in layers if any(layer[2])):
        axes.bar(_places(result), amounts, 0.6, below, label=name, color=colour(ink))
        below = [a + b for a, b in zip(below, amounts, strict=True)]
    axes.set_ylim(0, 1.08 * max(*below, 1))
    _finish(axes, _("Cost"), len(below))
    _date_the_periods(axes, result)


def draw_stock(axes: Axes, result: HorizonResult, items: Sequence[Item], title: str) -> None:
    """Draw how many of these items are held at each period's end, against their safety stock."""
    held = [sum(period.held[item.id] for item in items) for period in result.periods]
    floors = [sum(item.floor(index) for item in items) for index in range(len(held))]
    axes.bar(_places(result), held, 0.6, color=colour("accent"))
    if any(floors):
        _steps(axes, floors, _("Safety stock"))
    axes.set_ylim(0, 1.08 * max(*held, 1))
    _finish(axes, title, len(held))
    _date_the_periods(axes, result)


def _date_the_periods(axes: Axes, result: HorizonResult) -> None:
    """Put each period's first day where its number stands, if the plan has a calendar."""
    if isinstance(result, MonthPlan):
        spans = period_spans(result)[:: 1 + len(result.periods) // _MOST_DATES]
        axes.set_xticks([s.period + 1 for s in spans], [i18n.date(s.first_day) for s in spans])
        axes.set_xlabel("")


def _places(result: HorizonResult) -> range:
    return range(1, len(result.periods) + 1)


def _steps(axes: Axes, levels: Sequence[float], name: str) -> None:
    edges = [place + 0.5 for place in range(len(levels) + 1)]
    axes.stairs(levels, edges, baseline=None, color=colour("text"), label=name, zorder=3)


def _finish(axes: Axes, title: str, periods: int) -> None:
    is_narrow = axes.figure.bbox.width / axes.figure.dpi / len(axes.figure.axes) < _NARROW
    axes.set_title(title, loc="left", fontweight="bold", fontsize=9, pad=32 if is_narrow else 20)
    axes.set_xlabel(_("Period"))
    axes.set_xlim(0.4, periods + 0.6)
    axes.xaxis.set_major_locator(MaxNLocator(13, integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.yaxis.set_major_formatter(lambda value, _place: number(value))
    if axes.get_legend_handles_labels()[0]:
        tight: Any = {
            "borderaxespad": 0,
            "handlelength": 1,
            "handletextpad": 0.4,
            "columnspacing": 0.8,
        }
        legend = axes.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=2 if is_narrow else 5, **tight
        )
        legend.set_in_layout(False)  # a long one must not squeeze the bars
