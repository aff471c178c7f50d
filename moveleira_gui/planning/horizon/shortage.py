"""The refusal when no plan fits: what is proven to be missing, and the overtime or stock to add."""

from dataclasses import replace

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.horizon.bound import Shortfall, first_shortfall
from moveleira_gui.planning.horizon.params import PARAMS
from moveleira_gui.planning.horizon.search import HorizonSearch
from moveleira_gui.planning.requests import more_time_may_help
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.plan.horizon import ShortfallError
from moveleira_gui.shop.plan.purchases import purchase_words


def refusal(search: HorizonSearch, budget: Budget) -> ShortfallError:
    """Return the error for a search with no plan that fits, with the cause and what would do.

    Unless stock must be bought, the error offers each period's capacity with the overtime added.
    """
    best, data, cause = search.best, search.data, more_time_may_help(budget)
    budget = budget.at_least(PARAMS.grace_seconds)
    proof = first_shortfall(best, budget.share(work=PARAMS.proof_work * search.options.seconds + 1))
    lines = [_proven_cause(proof) if proof else cause]
    if is_buying := best.purchases.any():
        rows = [data.project.stock[stock] for job in data.jobs for stock in job.stock]
        message = _("The best plan found for the whole horizon needs {purchases}.")
        lines.append(message.format(purchases=purchase_words(rows, best.purchases.tolist())))
    overtime = (best.overtime if is_buying else _repeatable_overtime(search, budget)).tolist()
    if any(overtime):
        each = _("period {period}: +{cycles}")
        extra = [each.format(period=t + 1, cycles=number(n)) for t, n in enumerate(overtime) if n]
        message = _("The least overtime found for the whole horizon, in saw cycles: {overtime}.")
        lines.append(message.format(overtime="; ".join(extra)))
    usual = data.project.horizon.capacity
    offer = [cycles + extra for cycles, extra in zip(usual, overtime, strict=True)]
    return ShortfallError("\n".join(lines), bool(proof), () if is_buying else offer)


def _proven_cause(proof: Shortfall) -> str:
    message = ngettext(
        "Period {period} cannot be met: at least {count} saw cycle is missing.",
        "Period {period} cannot be met: at least {count} saw cycles are missing.",
        proof.cycles,
    )
    if proof.material:
        message = _("Period {period} cannot be met: the stock of {material} runs out.")
    return message.format(period=proof.period, count=number(proof.cycles), material=proof.material)


def _repeatable_overtime(search: HorizonSearch, budget: Budget) -> Array:
    """Return extra cycles (periods,), raised until a fresh search fits or the trials end.

    The user's next search starts afresh too, and must find a plan with what is offered.
    """
    overtime = search.best.overtime
    for _trial in range(0 if budget.over else PARAMS.overtime_trials):
        data = replace(search.data, capacity=search.data.capacity + overtime)
        fresh = HorizonSearch(data, search.options, budget, search.lots)
        fresh.fit()
        if budget.over or fresh.best.fits:
            break
        overtime = overtime + fresh.best.overtime
    return overtime
