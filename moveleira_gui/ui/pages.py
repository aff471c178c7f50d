"""The row of tabs. Each is built when it is first shown, which keeps the start quick."""

from __future__ import annotations

import pkgutil
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QObject, QSettings
from PySide6.QtWidgets import QSplitter, QTabWidget

from moveleira_gui.i18n import N_, _
from moveleira_gui.shop.errors import Problem
from moveleira_gui.shop.project.nouns import Document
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
    "today": TabEntry(N_("Today"), "today.tab:TodayTab"),
    "orders": TabEntry(N_("Orders"), "orders.tab:OrdersTab", ("orders",)),
    "products": TabEntry(
        N_("Products"), "tabs.products:ProductsTab", ("products", "parts", "finishes", "variants")
    ),
    "stock": TabEntry(
        N_("Stock"), "stock.tab:StockTab", ("materials", "stock", "bands", "deliveries")
    ),
    "saw": TabEntry(N_("Saw"), "tabs.saw:SawTab", ("saw", "horizon", "calendar")),
    "plan": TabEntry(N_("Plan"), "month.tab:MonthTab"),
    "work": TabEntry(N_("Work"), "work.tab:WorkTab"),
}
# The Plan tab has two faces: the horizon, under "plan", and the orders to cut now.
_FACES = PAGES | {"cut": TabEntry(N_("Plan"), "cutting.tab:CuttingTab", ("pinned", "rejected"))}
PLANNERS = ("plan", "cut")
_WITH_CHARTS = (*PLANNERS, "work")


class Pages(QTabWidget):
    """The main window's tabs, each titled with the number of wrong values that it holds."""

    def __init__(self, workspace: QObject, draft: Draft, settings: QSettings) -> None:
        """Add an empty page for each tab. `workspace` is passed to the tabs as they are built."""
        super().__init__()
        self._workspace, self._draft, self._settings = workspace, draft, settings
        self._built: dict[str, BaseTab] = {}
        self._panes: dict[str, list[QSplitter]] = {}
        self._planner = ""  # the face of the Plan tab that was last asked for
        for page in PAGES.values():
            self.addTab(panel(column(), 8), _(page.title))
        self.currentChanged.connect(self._enter)
        draft.checked.connect(self._count_problems)
        draft.opened.connect(self._forget_the_planner)

    @property
    def key(self) -> str:
        key = list(PAGES)[self.currentIndex()]
        return self.planner if key == "plan" else key

    @property
    def planner(self) -> str:
        """Return the Plan tab's face: the one last chosen, or else the one that suits the shop."""
        return self._planner or usual_planner(self._draft.document)

    def tab(self, key: str) -> BaseTab:
        """Return the tab with this key, building it and restoring its panes on first use."""
        if key not in self._built:
            if key in _WITH_CHARTS:
                wait_for_charts()
            build = pkgutil.resolve_name(f"{__package__}.{_FACES[key].tab}")
            self._built[key] = build(self._workspace)
            holder = self.widget(_place(key))
            layout = holder.layout() if holder else None
            assert layout is not None
            layout.addWidget(self._built[key])
            self._built[key].setVisible(key not in PLANNERS or key == self.planner)
            for name, splitter in self._splitters(key):
                if isinstance(state := self._settings.value(name), QByteArray):
                    splitter.restoreState(state)
        return self._built[key]

    def tab_of(self, solve: Solve[object]) -> BaseTab | None:
        return next((tab for tab in self._built.values() if tab.solve is solve), None)

    def choose_planner(self, key: str) -> BaseTab:
        """Turn the Plan tab to one of its faces and return that, without going there."""
        self._planner = key
        self._show_the_planner()
        return self.tab(key)

    def go_to(self, key: str) -> BaseTab:
        if key in PLANNERS:
            self.choose_planner(key)
        self.setCurrentIndex(_place(key))
        self._enter()
        if self.tab(key).focusProxy():
            self.tab(key).setFocus()
        return self.tab(key)

    def show_problem(self, problem: Problem) -> None:
        for key, page in _FACES.items():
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
        self.tab(self.key)
        self._show_the_planner()

    def _show_the_planner(self) -> None:
        for key in sorted(self._built.keys() & PLANNERS, key=lambda key: key == self.planner):
            self._built[key].setVisible(key == self.planner)

    def _forget_the_planner(self) -> None:
        self._planner = ""

    def _count_problems(self) -> None:
        problems = self._draft.problems
        for index, page in enumerate(PAGES.values()):
            own = [s for key, face in _FACES.items() if _place(key) == index for s in face.sections]
            count = sum(problem.section in own for problem in problems)
            self.setTabText(index, _(page.title) + (f"  ⚠ {count}" if count else ""))


def usual_planner(document: Document) -> str:
    """Return "plan" for a shop whose orders have dates or periods, and "cut" for one-off work."""
    orders = document.get("orders") or ()
    is_dated = any(row.get("due") or row.get("period", 1) != 1 for row in orders)
    return "plan" if is_dated or document.get("kept_plan") else "cut"


def _place(key: str) -> int:
    return list(PAGES).index("plan" if key in PLANNERS else key)
