"""A horizon's plan in a manager's words, the same in the window, the terminal and the workbook."""

from __future__ import annotations

from collections.abc import Sequence

from moveleira_gui.i18n import _, money, number, percent
from moveleira_gui.shop.bounds import show_gap
from moveleira_gui.shop.plan.horizon import HorizonComparison, HorizonResult, PeriodPlan
from moveleira_gui.shop.plan.month import MonthPeriod, MonthPlan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern, material_yield


def period_name(index: int) -> str:
    return _("Period {number}").format(number=index + 1)


def stock_title(result: HorizonResult) -> str:
    """Return "Sheets", "Bars" or "Sheets and bars", according to what the plan cuts."""
    bars = {not pattern.tree.width for pattern in result.patterns}
    return _("Sheets and bars") if len(bars) > 1 else _("Bars") if any(bars) else _("Sheets")


def costs(plan: HorizonResult | PeriodPlan) -> dict[str, float]:
    """Return each kind of cost of a plan or of one period, under its title."""
    shown = {
        _("Making"): plan.making_cost,
        _("Wood"): plan.wood_cost,
        _("Holding products"): plan.product_holding,
        _("Holding parts"): plan.part_holding,
    }
    if isinstance(plan, MonthPlan | MonthPeriod):
        shown |= {_("Saw"): plan.saw_cost, _("Lateness"): plan.lateness_cost}
    return shown


def show_loss(project: Project, patterns: Sequence[Pattern]) -> str:
    """Format the share of the stock that does not become pieces, as a percentage."""
    return percent(1 - material_yield(project, patterns)) if patterns else "-"


def study_warning() -> str:
    return _(
        "This is a study, not a plan for the saw: the paper's model allows fractions of products "
        "and of cycles, and parts left over."
    )


def capacity_taken(project: Project) -> str:
    """Say how many cycles the issued work orders take, or return "" if they take none."""
    words = _(
        "The capacity shown is what is left after the work orders at the saw, which take "
        "{cycles} cycles."
    )
    return words.format(cycles=number(taken)) if (taken := sum(project.backlog.cycles)) else ""


def worth_meaning() -> str:
    return _(
        "“One more cycle” is an estimate of what one saw cycle of overtime in that period "
        "would save."
    )


def bound_sentence(result: HorizonResult) -> str:
    """Say how close to the least possible cost the plan is proven to be, if that is known."""
    if result.bound is None or result.gap is None:
        return ""
    if not result.gap:
        return _("It is proven that no plan costs less.")
    message = _(
        "It is proven that no plan costs less than {bound}; this one is at most {gap} above that."
    )
    gap = show_gap(result.gap, 3 if result.gap < 0.01 else 1)
    return message.format(bound=money(result.bound), gap=gap)


def saving_sentence(project: Project, comparison: HorizonComparison) -> str:
    """Say what planning lots and cutting together saved, and how much of that is proven."""
    together, separate = comparison.together, comparison.separate
    if isinstance(separate, str):
        return "\n".join(
            [_("Planning together gives a plan, and planning separately does not."), separate]
        )
    saved = separate.cost - together.cost
    if abs(saved) < 0.005:
        return _("The two ways of planning gave plans of the same cost.")
    message = _("Planning together saved {money} ({share}).")
    if saved < 0:
        message = _("Planning together cost {money} more ({share}), so the separate plan is shown.")
    share = percent(abs(saved) / (separate.cost or together.cost), 2)
    sentences = [message.format(money=money(abs(saved)), share=share)]
    message = _("{stock}: {together} against {separate}.")
    if together.stock_used == separate.stock_used:
        message = _("{stock}: {together} either way.")
    counts = {"together": number(together.stock_used), "separate": number(separate.stock_used)}
    sentences.append(message.format(stock=stock_title(together), **counts))
    # A longer search could improve the separate plan too, but never past its bound.
    proven = (separate.bound or 0) - together.cost
    if saved > 0 and proven < 0.005:
        sentences.append(
            _("No saving is proven: with a longer search, planning separately might do as well.")
        )
    elif saved - proven >= 0.005 and saved > 0:
        message = _(
            "Of this saving, {money} ({share}) is proven. The rest might vanish if the "
            "separate plan were searched for longer."
        )
        sentences.append(
            message.format(money=money(proven), share=percent(proven / separate.cost, 2))
        )
    return " ".join(sentences)
