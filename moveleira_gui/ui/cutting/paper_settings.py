"""The settings of the papers' methods, as rows of the Advanced panel."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QSpinBox, QWidget

from moveleira_gui.i18n import N_, _, number
from moveleira_gui.shop.options import MOST_ALPHA, MOST_ROUNDS, MOST_TOLERANCE, ROUNDINGS, Options
from moveleira_gui.ui.advanced import Advanced, method_name
from moveleira_gui.ui.widgets import panel, row

_OBJECTIVES = {
    "FO2": N_("least scrap"),
    "FO3": N_("least scrap, then the shortest bars"),
    "FO4": N_("least scrap, then the fewest offcuts"),
}


class PaperSettings:
    """The inputs that tune the papers' methods. Each shows only while its method is chosen."""

    def __init__(self, advanced: Advanced, last: Options) -> None:
        self._advanced = advanced
        self.betas = {beta: QCheckBox(number(beta)) for beta in Options().betas}
        for beta, box in self.betas.items():
            box.setChecked(beta in last.betas)
            box.toggled.connect(self._keep_one_beta)
        self.tolerance = QDoubleSpinBox(decimals=1, maximum=100 * MOST_TOLERANCE, suffix=" %")
        self.tolerance.setValue(100 * last.tolerance)
        self.rounds = QSpinBox(minimum=1, maximum=MOST_ROUNDS, value=last.rounds)
        self.rounding, self.objective = QComboBox(), QComboBox()
        for rounding in ROUNDINGS:
            self.rounding.addItem(method_name(rounding), rounding)
        for objective, meaning in _OBJECTIVES.items():
            self.objective.addItem(f"{_(meaning)} ({objective})", objective)
        self.rounding.setCurrentIndex(self.rounding.findData(last.rounding))
        self.objective.setCurrentIndex(self.objective.findData(last.leftover_objective))
        self.alpha = QSpinBox(maximum=MOST_ALPHA, suffix=" mm", value=round(last.alpha or 0))
        self.alpha.setSpecialValueText(_("Only breaks ties"))
        self._rows: dict[str, tuple[str, QWidget]] = {
            "betas": (_("Shares of a stack (β)"), panel(row(*self.betas.values()))),
            "tolerance": (_("Tolerance (TOL)"), self.tolerance),
            "rounds": (_("Most rounds"), self.rounds),
            "rounding": (_("First plan"), self.rounding),
            "leftover_objective": (_("Objective"), self.objective),
            "alpha": (_("Weight of an offcut (α)"), self.alpha),
        }
        for text, widget in self._rows.values():
            advanced.form.addRow(text, widget)
        for choice in (advanced.method, self.objective):
            choice.currentIndexChanged.connect(self._show_rows)
        self._show_rows()
        self._keep_one_beta()

    def added_to(self, options: Options) -> Options:
        """Return the options with the values that these inputs now hold."""
        return replace(
            options,
            betas=tuple(beta for beta, box in self.betas.items() if box.isChecked()),
            tolerance=self.tolerance.value() / 100,
            rounds=self.rounds.value(),
            rounding=self.rounding.currentData(),
            leftover_objective=self.objective.currentData(),
            alpha=self.alpha.value() or None,
        )

    def _keep_one_beta(self) -> None:
        ticked = [box for box in self.betas.values() if box.isChecked()]
        for box in self.betas.values():
            box.setEnabled(ticked != [box])

    def _show_rows(self) -> None:
        read = self.added_to(self._advanced.options()).paper_settings
        for name, (_text, widget) in self._rows.items():
            self._advanced.form.setRowVisible(widget, name in read)
        self._advanced.adjustSize()
