"""The row of tabs. Each is built when it is first shown, which keeps the start quick."""

from __future__ import annotations

import pkgutil
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QObject, QSettings
from PySide6.QtWidgets import QSplitter, QTabWidget

from moveleira_gui.i18n import N_, _
from moveleira_gui.shop.errors import Problem
from moveleira_gui.ui.base_tab import BaseTab
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.preload import wait_for_charts
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.widgets import column, panel


class TabEntry(NamedTuple):
    """A tab's title, the class that builds it, and the sections of the project that it edits."""

    title: str
    tab: str  # "module:Class", within this package
    sections: tuple[str, ...] = ()  # the parts of the project that are edited there


PAGES = {
    "orders": TabEntry(N_("Orders"), "tabs.orders:OrdersTab", ("orders",)),
    "catalogue": TabEntry(
        N_("Products and parts"),
        "tabs.catalogue:CatalogueTab",
        ("products", "parts", "finishes", "variants"),
    ),
    "stock": TabEntry(
        N_("Stock"), "tabs.stock:StockTab", ("materials", "stock", "bands", "deliveries")
    ),
    "saw": TabEntry(N_("Saw"), "tabs.saw:SawTab", ("saw",)),
    "cut": TabEntry(N_("Cutting plan"), "cutting.tab:CuttingTab", ("pinned", "rejected")),
    "plan": TabEntry(N_("Month plan"), "month.tab:MonthTab", ("horizon", "calendar")),
    "work": TabEntry(N_("Work orders"), "work.tab:WorkTab"),
}


class Pages(QTabWidget):
    """The main window's tabs, each titled with the number of wrong values that it holds."""

    def __init__(self, workspace: QObject, draft: Draft, settings: QSettings) -> None:
        """Add an empty page for each tab. `workspace` is passed to the tabs as they are built."""
        super().__init__()
        self._workspace, self._draft, self._settings = workspace, draft, settings
        self._built: dict[str, BaseTab] = {}
        self._panes: dict[str, list[QSplitter]] = {}
        self._planning = "cut"
        for page in PAGES.values():
            self.addTab(panel(column(), 8), _(page.title))
        self.currentChanged.connect(self._enter)
        draft.checked.connect(self._count_problems)

    @property
    def key(self) -> str:
        return list(PAGES)[self.currentIndex()]

    def tab(self, key: str) -> BaseTab:
        """Return the tab with this key, building it and restoring its panes on first use."""
        if key not in self._built:
            if not PAGES[key].tab.startswith("tabs."):
                wait_for_charts()
            build = pkgutil.resolve_name(f"{__package__}.{PAGES[key].tab}")
            self._built[key] = build(self._workspace)
            holder = self.widget(list(PAGES).index(key))
            layout = holder.layout() if holder else None
            assert layout is not None
            layout.addWidget(self._built[key])
            self._built[key].show()
            for name, splitter in self._splitters(key):
                if isinstance(state := self._settings.value(name), QByteArray):
                    splitter.restoreState(state)
        return self._built[key]

    def key_of(self, tab: BaseTab) -> str:
        return next(key for key, built in self._built.items() if built is tab)

    def tab_of(self, solve: Solve[object]) -> BaseTab | None:
        return next((tab for tab in self._built.values() if tab.solve is solve), None)

    def planning_tab(self) -> BaseTab:
        """Return the planning tab that was last shown, if it is showing or has a result.

        Otherwise return the Cutting plan tab.
        """
        tab = self.tab(self._planning)
        has_result = tab.solve is not None and tab.solve.result is not None
        return tab if has_result or self.key == self._planning else self.tab("cut")

    def go_to(self, key: str) -> BaseTab:
        self.setCurrentIndex(list(PAGES).index(key))
        self._enter()
        if self.tab(key).focusProxy():
            self.tab(key).setFocus()
        return self.tab(key)

    def show_problem(self, problem: Problem) -> None:
        for key, page in PAGES.items():
            if problem.section in page.sections:
                self.go_to(key).show_problem(problem)

    def keep_layout(self) -> None:
        for key in self._built:
            for name, splitter in self._splitters(key):
                if sum(splitter.sizes()):
                    self._settings.setValue(name, splitter.saveState())

    def _splitters(self, key: str) -> list[tuple[str, QSplitter]]:
        # Listed once: Qt reorders the children whenever a page inside the tab is raised.
        found = self._panes.setdefault(key, self._built[key].findChildren(QSplitter))
        return [(f"layout/{key}-{place}", splitter) for place, splitter in enumerate(found)]

    def _enter(self) -> None:
        if self.tab(self.key).solve:
            self._planning = self.key

    def _count_problems(self) -> None:
        problems = self._draft.problems
        for index, page in enumerate(PAGES.values()):
            count = sum(problem.section in page.sections for problem in problems)
            self.setTabText(index, _(page.title) + (f"  ⚠ {count}" if count else ""))
