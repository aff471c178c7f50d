"""The time limit, method, solver and seed of a planner, out of most users' way."""

from __future__ import annotations

from PySide6.QtCore import QSettings, QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QSpinBox, QWidget

from moveleira_gui.i18n import N_, _
from moveleira_gui.shop.options import METHODS, MONTH_METHODS, SOLVER_NAMES, WINDOW_SECONDS, Options
from moveleira_gui.ui.widgets import label

_METHODS = {
    "auto": N_("Automatic (recommended)"),
    "afm-p": N_("AFM-P: minimum frequencies"),
    "ffd": N_("Rounding, then first fit (FFD)"),
    "greedy": N_("Rounding, then greedy"),
    "nova": N_("Nova heuristic"),
    "reduction": N_("Pattern reduction"),
    "leftover-1": N_("Usable leftovers, model 1"),
    "leftover-2": N_("Usable leftovers, model 2"),
    "lots": N_("Lots and cutting alone, by period"),
    "sequence": N_("Due dates alone, cycle by cycle"),
    "pidcm": N_("Integrated model (PIDCM)"),
    "separate": N_("Lots first, then cutting"),
    "disjunctive": N_("Disjunctive model"),
}


def method_name(method: str) -> str:
    return _(_METHODS.get(method, method))


class Advanced(QFrame):
    """The pop-up panel of a planner's options. Only the time limit is kept for the next start."""

    def __init__(self, parent: QWidget, settings: QSettings, kind: str, last: Options | None):
        super().__init__(parent, Qt.WindowType.Popup, frameShape=QFrame.Shape.StyledPanel)
        self._settings, self._key = settings, f"seconds/{kind}"
        self.seconds = QSpinBox(minimum=1, maximum=7200, suffix=" s")
        kept = str(settings.value(self._key))
        self.seconds.setValue(int(kept[:5] if kept.isdecimal() else WINDOW_SECONDS[kind]))
        self.seconds.valueChanged.connect(self._keep_seconds)
        self.method, self.solver = QComboBox(), QComboBox()
        for method in MONTH_METHODS if kind == "plan" else METHODS[kind]:
            self.method.addItem(method_name(method), method)
        for solver, name in SOLVER_NAMES.items():
            self.solver.addItem(name, solver)
        self.seed = QSpinBox(maximum=2**31 - 1)
        if last:
            self.method.setCurrentIndex(max(self.method.findData(last.method), 0))
            self.solver.setCurrentIndex(self.solver.findData(last.solver))
            self.seed.setValue(last.seed)
        self.form = QFormLayout(self)
        self.form.addRow(_("Time limit"), self.seconds)
        self.form.addRow(_("Method"), self.method)
        self.form.addRow(_("Solver"), self.solver)
        self.form.addRow(_("Seed"), self.seed)
        self.models = label(role="muted")
        self.form.addRow(self.models)

    def options(self) -> Options:
        return Options(
            seconds=self.seconds.value(),
            method=self.method.currentData(),
            solver=self.solver.currentData(),
            seed=self.seed.value(),
        )

    def lengthen(self) -> None:
        """Triple the time limit without saving it, so that one hard order slows no later day."""
        with QSignalBlocker(self.seconds):
            self.seconds.setValue(3 * self.seconds.value())

    def drop_from(self, anchor: QWidget) -> None:
        self.adjustSize()
        corner = anchor.mapToGlobal(anchor.rect().bottomLeft())
        self.move(min(corner.x(), self.screen().geometry().right() - self.width()), corner.y())
        self.show()
        self.seconds.setFocus()

    def _keep_seconds(self, seconds: int) -> None:
        self._settings.setValue(self._key, seconds)
