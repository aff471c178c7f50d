"""The choice between a material's plans, in a manager's words."""

from __future__ import annotations

from dataclasses import dataclass

from moveleira_gui.i18n import _, date, money, ngettext, number
from moveleira_gui.reports.captions import cycle_count, saw_time, stock_count
from moveleira_gui.shop.bounds import show_gap
from moveleira_gui.shop.lengths import show_length
from moveleira_gui.shop.plan.cutting import MaterialPlans, Plan
from moveleira_gui.shop.project.nouns import Project, Saw, Stock
from moveleira_gui.shop.work.open_work import Scope

_MOST_NAMED = 6


@dataclass(frozen=True)
class Choice:
    """One of a material's plans, with the sentences that compare it with the others."""

    project: Project
    material: MaterialPlans
    index: int
    prices: Saw  # as they are now, since a new price needs no new search
    uses_up_offcuts: bool = False  # even where that takes the saw longer

    @property
    def plan(self) -> Plan:
        return self.material.plans[self.index]

    @property
    def is_bar(self) -> bool:
        return self.project.materials[self.material.material].is_bar

    @property
    def recommended(self) -> int | None:
        """Return the index of the recommended plan, or None if there is no recommendation.

        It takes several plans and a price on the saw's use for one plan to be better than the rest.
        """
        is_open = self._is_priced and len(self.material.plans) > 1
        return self.material.recommended(self.prices) if is_open else None

    @property
    def is_timed(self) -> bool:
        return self.project.saw.is_timed

    @property
    def _is_priced(self) -> bool:
        return self.prices.price(self.plan.cycles, self.plan.minutes) > 0

    def saw_use(self, plan: Plan) -> float:
        """Return a plan's minutes at the saw or, if the saw has no times, its cycles."""
        return plan.minutes if self.is_timed else plan.cycles

    def name(self, index: int) -> str:
        plan = self.material.plans[index]
        stock = stock_count(plan.stock_used, self.is_bar)
        time = saw_time(plan.minutes) if self.is_timed else cycle_count(plan.cycles)
        name = f"{stock}, {time}, {_patterns(plan.layouts)}"
        return "★ " + name if index == self.recommended else name

    def trade(self) -> str:
        """Say what this plan gains over the cheapest one, and at what price.

        For the cheapest plan itself, say the same of the next plan that uses the saw less.
        """
        plans = self.material.plans
        if self.material.by_hand:
            return _("Your own plan. “Plan the rest” keeps its pinned patterns.")
        if len(plans) == 1 and self.uses_up_offcuts:
            return _(
                "The best plan found that takes the offcuts first. A new sheet may be quicker."
            )
        if len(plans) == 1 and self.is_timed:
            return _("The best plan found, in cost and in saw time alike.")
        if len(plans) == 1:
            return _("The best plan found, in cost and in cycles alike.")
        quicker = (plan for plan in plans if self.saw_use(plan) < self.saw_use(self.plan))
        cheap, other = plans[0], self.plan if self.index else next(quicker, plans[1])
        if other.cost > cheap.cost:
            text = (
                _("Against the cheapest plan: {trade}.")
                if self.index
                else _("The cheapest plan found. In another, {trade}.")
            )
            return text.format(trade=self._exchange(cheap, other))
        text = (
            _("As cheap as the first plan: it {gains}, but {losses}.")
            if self.index
            else _("The cheapest plan found. Another at the same cost {gains}, but {losses}.")
        )
        gains = self._advantages(cheap, other, _("saves {amount}"), _("leaves a larger offcut"))
        losses = self._advantages(other, cheap, _("adds {amount}"), _("leaves a smaller offcut"))
        return text.format(gains=gains, losses=losses)

    def bound(self) -> str:
        """Say how close to the least possible cost the plan is proven to be, if that is known."""
        gap = self.material.gap(self.plan)
        if gap is None or self.material.uncut:
            return ""
        if self.material.has_pins:
            text = _("At most {gap} above the least cost with the patterns that were pinned.")
            proven = _("Proven: with the patterns that were pinned, no plan costs less.")
        else:
            text = _("At most {gap} above the least possible cost.")
            proven = _("Proven: no plan costs less.")
        return text.format(gap=show_gap(gap)) if gap else proven

    def advice(self) -> str:
        """Give the plan's cost with the saw included, or say which price must be entered first."""
        plan, best = self.plan, self.recommended
        if self._is_priced:
            total = plan.cost_with(self.prices)
            if self.index == best:
                return _("★ Recommended: {total}, including the saw's cost.").format(
                    total=money(total)
                )
            text = _("Including the saw's cost, it comes to {total}.").format(total=money(total))
            rival = plan if best is None else self.material.plans[best]
            if (saving := total - rival.cost_with(self.prices)) >= 0.01:
                text += " " + _("The ★ plan costs {amount} less.").format(amount=money(saving))
            return text
        if all(self.project.stock[pattern.stock].cost == Stock.cost for pattern in plan.patterns):
            return _("Give prices in the Stock tab: for now each sheet or bar costs 1.")
        if len(set(map(self.saw_use, self.material.plans))) == 1:
            return ""
        if self.is_timed:
            return _("Give a cost per hour in the Saw tab to get a recommendation.")
        return _("Give a cost per cycle in the Saw tab to get a recommendation.")

    def _advantages(self, worse: Plan, better: Plan, by_amount: str, by_offcut: str) -> str:
        """Say how one plan beats another of the same cost, in the two wordings given."""
        amount = _listed(self._savings(worse, better))
        advantages = [by_amount.format(amount=amount)] if amount else []
        if not self.is_bar and better.largest_offcut > worse.largest_offcut:
            advantages.append(by_offcut)
        return _listed(advantages)

    def _exchange(self, cheap: Plan, other: Plan) -> str:
        saved, more = _listed(self._savings(cheap, other)), other.stock_used - cheap.stock_used
        if not saved:
            text = _("{amount} more in stock leaves a larger offcut")
        elif more <= 0:
            text = _("{amount} more in stock saves {gains}")
        elif self.is_bar:
            text = ngettext("{n} more bar saves {gains}", "{n} more bars save {gains}", more)
        else:
            text = ngettext("{n} more sheet saves {gains}", "{n} more sheets save {gains}", more)
        return text.format(n=number(more), amount=money(other.cost - cheap.cost), gains=saved)

    def _savings(self, old: Plan, new: Plan) -> list[str]:
        """List in words what the new plan has less of: saw time, cycles, scrap and so on."""
        saved = []
        if self.is_timed and new.minutes < old.minutes:
            saved.append(_("{time} of the saw").format(time=saw_time(old.minutes - new.minutes)))
        else:
            if new.cycles < old.cycles:
                saved.append(cycle_count(old.cycles - new.cycles))
            if new.layouts < old.layouts:
                saved.append(_patterns(old.layouts - new.layouts))
        if self.is_bar and self.project.materials[old.material].offcut:
            if new.scrap < old.scrap:
                less = show_length(old.scrap - new.scrap)
                saved.append(_("{length} mm of scrap").format(length=less))
            if (fewer := old.offcut_count - new.offcut_count) > 0:
                saved.append(ngettext("{n} offcut", "{n} offcuts", fewer).format(n=number(fewer)))
        return saved


def _listed(items: list[str]) -> str:
    return _(" and ").join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _patterns(count: int) -> str:
    return ngettext("{n} pattern", "{n} patterns", count).format(n=number(count))


def scope(chosen: Scope, project: Project | None) -> str:
    """Say which orders the plan is limited to, or return "" if it is for all open orders."""
    if chosen.recut:
        return _("Only the damaged pieces.")
    if chosen.due_by:
        return _("Only the orders due by {date}.").format(date=date(chosen.due_by))
    if chosen.lines is None:
        return ""
    orders = project.orders if project else ()
    names = list(dict.fromkeys(order.reference or order.item for order in orders))
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = ["…"]
    named = ", ".join(names)
    return _("Only the selected orders.") + (f" ({named})" if named else "")


def by_hand(project: Project, pins: int, missing: int) -> str:
    """Say how many pieces are in no pattern, and how many patterns are pinned or rejected."""
    counts = [(_("Pinned patterns"), pins), (_("Rejected patterns"), len(project.rejected))]
    return " ".join(
        [on_no_sheet(missing), *(f"{name}: {number(n)}." for name, n in counts if n)]
    ).strip()


def on_no_sheet(count: int) -> str:
    text = ngettext(
        "{n} ordered piece is in no pattern.", "{n} ordered pieces are in no pattern.", count
    )
    return text.format(n=number(count)) if count else ""
