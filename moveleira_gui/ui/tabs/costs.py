"""The page of the Products tab with the costs, the stocks and the saw minutes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from moveleira_gui.i18n import _, locale_name
from moveleira_gui.shop.project.horizon_edits import holding_costs, safety_stocks
from moveleira_gui.shop.project.periods import periods_of
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import button, column, label, row, split
from moveleira_gui.ui.workspace import Workspace

_HELD = ("initial_stock", "holding_cost", "safety_stock")
COST_FIELDS = {"products": ("cost", *_HELD), "parts": (*_HELD, "minutes", "extra")}


class CostsPage(QWidget):
    """The page for entering the costs, opening stocks and safety stocks of products and parts."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.products, self.parts = map(self._table, COST_FIELDS)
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
        top = row(self.multiple, safety, self.safety_button, None)
        below = row(self.rate, holding, self.holding_button, None)
        tables = split((self.products, 1), (self.parts, 1), vertical=True)
        self.setLayout(column(tables, top, below, grow=tables))

    def _table(self, name: str) -> Table:
        model = SectionModel(self._workspace.draft, name, ["id", "name", *COST_FIELDS[name]])
        model.grows = False
        model.columns[:2] = [replace(each, editable=False) for each in model.columns[:2]]
        return Table(model, title=_(model.section.label))

    def _fill_safety_stocks(self) -> None:
        if project := self._workspace.project():
            floors = safety_stocks(project, self.multiple.value(), len(periods_of(project)))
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
