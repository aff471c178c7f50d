"""The choice between a material's plans, in a manager's words."""

from __future__ import annotations

from dataclasses import dataclass, replace

from moveleira_gui.drawing.captions import cycle_count, stock_count
from moveleira_gui.i18n import _, date, money, ngettext, number
from moveleira_gui.shop.bounds import show_gap
from moveleira_gui.shop.demand import part_demand
from moveleira_gui.shop.journal.open_work import Scope
from moveleira_gui.shop.lengths import show_length
from moveleira_gui.shop.plan import MaterialPlans, Plan
from moveleira_gui.shop.project import Project, Stock
from moveleira_gui.shop.work_order import WorkOrder

_MOST_NAMED = 6


@dataclass(frozen=True)
class Choice:
    project: Project
    material: MaterialPlans
    index: int
    cycle_cost: float = 0

    @property
    def plan(self) -> Plan:
        return self.material.plans[self.index]

    @property
    def is_bar(self) -> bool:
        return self.project.materials[self.material.material].is_bar

    @property
    def recommended(self) -> int | None:
        """Only a price on the cycle makes one plan better than the others."""
        price = self.cycle_cost
        return self.material.recommended(price) if price and len(self.material.plans) > 1 else None

    def name(self, index: int) -> str:
        plan = self.material.plans[index]
        stock = stock_count(plan.stock_used, self.is_bar)
        name = f"{stock}, {cycle_count(plan.cycles)}, {_patterns(plan.layouts)}"
        return "★ " + name if index == self.recommended else name

    def trade(self) -> str:
        """This plan against the cheapest; for the cheapest, what fewer cycles would cost."""
        plans = self.material.plans
        if len(plans) == 1:
            return _("The best plan found, in cost and in cycles alike.")
        fewer_cycles = (plan for plan in plans if plan.cycles < self.plan.cycles)
        cheap, other = plans[0], self.plan if self.index else next(fewer_cycles, plans[1])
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
        gains = self._deeds(cheap, other, _("saves {amount}"), _("leaves a larger offcut"))
        losses = self._deeds(other, cheap, _("adds {amount}"), _("leaves a smaller offcut"))
        return text.format(gains=gains, losses=losses)

    def bound(self) -> str:
        gap = self.material.gap(self.plan)
        if gap is None or self.material.uncut:
            return ""
        if gap == 0:
            return _("Proven: no plan costs less.")
        return _("At most {gap} above the least possible cost.").format(gap=show_gap(gap))

    def advice(self) -> str:
        price, plan, best = self.cycle_cost, self.plan, self.recommended
        if price:
            total = plan.cost + price * plan.cycles
            if self.index == best:
                return _("★ Recommended: {total} with its cycles.").format(total=money(total))
            text = _("With its cycles it costs {total}.").format(total=money(total))
            rival = plan if best is None else self.material.plans[best]
            if (saving := total - rival.cost - price * rival.cycles) >= 0.01:
                text += " " + _("The ★ plan costs {amount} less.").format(amount=money(saving))
            return text
        if all(self.project.stock[pattern.stock].cost == Stock.cost for pattern in plan.patterns):
            return _("Give prices in the Stock tab: for now each sheet or bar costs 1.")
        if len({plan.cycles for plan in self.material.plans}) > 1:
            return _("Give a cost per cycle in the Saw tab to get a recommendation.")
        return ""

    def _deeds(self, worse: Plan, better: Plan, by_amount: str, by_offcut: str) -> str:
        """Where one plan beats another of the same cost, in the words given."""
        amount = _listed(self._savings(worse, better))
        deeds = [by_amount.format(amount=amount)] if amount else []
        if not self.is_bar and better.largest_offcut > worse.largest_offcut:
            deeds.append(by_offcut)
        return _listed(deeds)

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
        """What the new plan has less of."""
        saved = []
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
    """Empty for all open orders."""
    if chosen.recut:
        return _("Only the damaged pieces.")
    if chosen.due_by:
        return _("Only the orders due by {date}.").format(date=date(chosen.due_by))
    if chosen.lines is None:
        return ""
    orders = project.orders if project else ()
    names = list(dict.fromkeys(order.reference or order.item for order in orders))
    named = ", ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED))
    return _("Only the selected orders.") + f" ({named})" * bool(named)


def spares(work: WorkOrder) -> str:
    """Work orders leave spare pieces in stock, and a plan draws on them only if it is told to."""
    project = work.project
    if project.saw.use_stock or not project.backlog.issued:
        return ""
    drawing = replace(project, saw=replace(project.saw, use_stock=True))
    count = part_demand(project).total() - part_demand(drawing).total()
    text = ngettext("{n} of these pieces is in stock.", "{n} of these pieces are in stock.", count)
    return text.format(n=number(count)) if count else ""
