"""The pages where the periods are described: orders and capacity, costs and stocks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QDoubleSpinBox, QSpinBox, QWidget

from moveleira_gui.i18n import _, locale_name
from moveleira_gui.reports.horizon_words import period_name
from moveleira_gui.shop.project.horizon_edits import holding_costs, moved_on, safety_stocks
from moveleira_gui.shop.project.values import MAX_PERIODS
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.month.grids import CapacityModel, DemandModel, capacity_of, period_titles
from moveleira_gui.ui.settings_form import SettingsForm
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import button, column, label, row, split, tip
from moveleira_gui.ui.workspace import Workspace

_USUAL_PERIODS = 4  # the weeks of a month


class OrdersPage(QWidget):
    """The page for entering the periods, the saw's capacity and the orders of each period."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._draft = draft = workspace.draft
        self._demand, self._capacity = DemandModel(draft), CapacityModel(draft)
        self.periods = QSpinBox(minimum=1, maximum=MAX_PERIODS)
        self.periods.setKeyboardTracking(False)
        self.periods.setValue(_USUAL_PERIODS)
        self.periods.setAccessibleName(_("Periods"))
        hint = _(
            "These are the unfinished orders, added up by period. Type over them, or paste "
            "from Excel: numbers alone, or rows that start with a product's code or name."
        )
        self.demand = Table(self._demand, hint, _("Orders by period"))
        self.demand.view.divert_paste = self._paste_named
        hint = _("The hours come from the calendar. To limit the cycles too, type a number.")
        self.capacity = Table(self._capacity, hint, _("Saw capacity"))
        self.capacity.search.hide()
        view = self.capacity.view
        view.setSortingEnabled(False)
        view.setFixedHeight(3 * view.verticalHeader().defaultSectionSize() + 16)
        for table in (self.demand, self.capacity):
            table.view.verticalHeader().hide()
        self.move_on_button = button(_("Period 1 is over"), self._move_on)
        words = _("Period 2 becomes period 1, and what was not cut stays in period 1.")
        self.move_on_button.setToolTip(tip(words))
        tips = {"minutes": _("Empty: as the calendar gives them.")}
        lengths = [SettingsForm(draft, "horizon", [name], tips) for name in ("period", "minutes")]
        count = row(label(_("Periods"), wrap=False), self.periods)
        top = row(column(count, None), *lengths, column(self.move_on_button, None), grow=lengths[1])
        top.setSpacing(18)
        self.setLayout(column(top, self.capacity, self.demand, grow=self.demand))
        self.periods.valueChanged.connect(self._set_periods)
        draft.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self._demand.read()
        self.periods.blockSignals(True)
        self.periods.setMinimum(self._demand.last_period)
        self.periods.setValue(len(capacity_of(self._draft)) or self.periods.value())
        self.periods.blockSignals(False)
        titles = period_titles(self._draft, self.periods.value())
        self._capacity.show_periods(titles)
        self._demand.show_periods([period_name(index) for index in range(len(titles))])
        views = (self.demand.view, self.capacity.view)
        for view in views:
            view.fit_columns(only_widen=True)
        for place in range(self._demand.columnCount()):  # so that the periods line up
            width = max(view.columnWidth(place) for view in views)
            if place:  # a title's two lines are measured as one
                width = min(
                    width, self.fontMetrics().horizontalAdvance(titles[-1].split("\n")[-1]) + 40
                )
            for view in views:
                view.setColumnWidth(place, width)

    def _move_on(self) -> None:
        self._draft.replace(moved_on(self._draft.document), self.move_on_button.text())

    def _set_periods(self, periods: int) -> None:
        if capacity := capacity_of(self._draft):
            longer = capacity + capacity[-1:] * periods
            self._draft.set_setting("horizon", "capacity", longer[:periods])
        self._follow()

    def _paste_named(self, text: str) -> bool:
        """Paste rows that start with a product's code or name, and return whether they did.

        Under a period, a first cell that reads as a number is a quantity, not a code.
        """
        if self.demand.view.currentIndex().column() > 0 and text.split("\t")[0].strip().isdecimal():
            return False
        unknown = self._demand.paste_named(text)
        if unknown:
            message = _("These rows were left out, as no product or part has that name: {names}")
            tell(self, message.format(names="; ".join(name[:60] for name in unknown[:20])))
        return unknown is not None

    def go_to_capacity(self) -> None:
        wrong = (k for k in range(self._capacity.columnCount()) if self._capacity.problem(0, k))
        self.capacity.go_to(
            0, next(wrong, min(len(capacity_of(self._draft)) + 1, self._capacity.periods))
        )


class CostsPage(QWidget):
    """The page for entering the costs, opening stocks and safety stocks of products and parts."""

    def __init__(self, workspace: Workspace, periods: QSpinBox) -> None:
        super().__init__()
        self._workspace, self._periods = workspace, periods
        held = ["initial_stock", "holding_cost", "safety_stock"]
        self.products = self._table("products", ["cost", *held], _("Products"))
        self.parts = self._table("parts", held, _("Parts"))
        self.multiple = QDoubleSpinBox(decimals=2, maximum=100, singleStep=0.1, value=1)
        self.rate = QDoubleSpinBox(decimals=2, maximum=100, singleStep=0.1, value=0.5, suffix=" %")
        for box in (self.multiple, self.rate):
            box.setLocale(QLocale(locale_name()))
        self.multiple.setAccessibleName(_("Safety stock"))
        self.rate.setAccessibleName(_("Holding cost"))
        self.safety_button = button(_("Fill the safety stocks"), self._fill_safety_stocks)
        self.holding_button = button(_("Fill the holding costs"), self._fill_holding_costs)
        safety = label(_("times each period's orders of the product"), wrap=False)
        holding = label(_("of a product's or part's value, each period"), wrap=False)
        hint = _("The waste that planning separately expects.")
        loss = SettingsForm(workspace.draft, "horizon", ["loss_rate"], {"loss_rate": hint})
        fills = column(
            row(self.multiple, safety, None, self.safety_button),
            row(self.rate, holding, None, self.holding_button),
        )
        top = row(fills, loss, grow=loss)
        top.setSpacing(24)
        fills.setSpacing(6)
        tables = split((self.products, 1), (self.parts, 1), vertical=True)
        self.setLayout(column(top, tables, grow=tables))

    def _table(self, name: str, fields: list[str], title: str) -> Table:
        model = SectionModel(self._workspace.draft, name, ["id", "name", *fields])
        model.grows = False
        return Table(model, title=title)

    def _fill_safety_stocks(self) -> None:
        if project := self._workspace.project():
            floors = safety_stocks(project, self.multiple.value(), self._periods.value())
            values = {item: each if any(each) else None for item, each in floors.items()}
            self._fill(self.safety_button.text(), "safety_stock", values)

    def _fill_holding_costs(self) -> None:
        if project := self._workspace.project():
            costs = holding_costs(project, self.rate.value() / 100)
            self._fill(self.holding_button.text(), "holding_cost", costs)

    def _fill(self, text: str, field: str, values: Mapping[str, Any]) -> None:
        def filled(row: dict[str, Any]) -> dict[str, Any]:
            new = row | {field: values.get(str(row["id"]), row.get(field))}
            return {key: value for key, value in new.items() if value or key != field}

        draft = self._workspace.draft
        tables = {name: list(map(filled, draft.rows(name))) for name in ("products", "parts")}
        draft.change(text, **{name: rows for name, rows in tables.items() if rows})
        for table in (self.products, self.parts):
            table.view.fit_columns(only_widen=True)
