"""The preview of the labels, with the choice of sheet or roll."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QSpinBox

from moveleira_gui.drawing import label_stock as stocks
from moveleira_gui.drawing.labels import MANY_LABELS, count_pages, label_pages
from moveleira_gui.drawing.marks import Page
from moveleira_gui.drawing.paper import PAPER_NAMES
from moveleira_gui.files.printouts import write_labels
from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.labels import label_count
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.ui.printing.preview import OnShare, PrintPreview
from moveleira_gui.ui.widgets import column, label, panel, row
from moveleira_gui.ui.workspace import Workspace


class LabelsPreview(PrintPreview):
    """The print preview of a work order's labels, one for each piece or for each pile."""

    def __init__(self, workspace: Workspace, work: WorkOrder) -> None:
        super().__init__(workspace, work, _("Labels"))
        self.per, self.stock, self.paper = QComboBox(), QComboBox(), QComboBox()
        self.per.addItems([_("One label for each piece"), _("One label for each pile")])
        for name, stock in stocks.LABEL_STOCKS.items():
            self.stock.addItem(stock.describe(), name)
        self.stock.addItem(_("Custom size"), "")
        self.stock.setMaxVisibleItems(self.stock.count())
        self.paper.addItem(_("Roll"), "")
        for paper, name in PAPER_NAMES.items():
            self.paper.addItem(_(name), paper)
        self.sides = [
            QDoubleSpinBox(suffix=" mm", decimals=1, minimum=least, maximum=most)
            for least, most in zip(stocks.SMALLEST, stocks.LARGEST, strict=True)
        ]
        for side, name in zip(self.sides, (_("Width"), _("Height")), strict=True):
            side.setAccessibleName(name)
        self.start = QSpinBox(minimum=1)
        size = row(self.sides[0], label("×", wrap=False), self.sides[1], None)
        self._custom = panel(column(size, self.paper))
        self.form.addRow(_("Labels"), self.per)
        self.form.addRow(_("Sheet or roll"), self.stock)
        self.form.addRow(_("Width × height"), self._custom)
        self.form.addRow(_("Start at label number"), self.start)
        self._recall()
        self.per.currentIndexChanged.connect(
            lambda index: workspace.settings.setValue("labels/per", "pile" if index else "piece")
        )
        for box in (self.per, self.stock, self.paper):
            box.currentIndexChanged.connect(self.options_changed)
        for side in self.sides:
            side.valueChanged.connect(self.options_changed)
        self.start.valueChanged.connect(self.options_changed)

    def _recall(self) -> None:
        settings = self.workspace.settings
        name = str(settings.value("labels/stock", stocks.DEFAULT_STOCK))
        stock = stocks.LABEL_STOCKS[stocks.DEFAULT_STOCK]
        with suppress(InputError):
            stock = stocks.label_stock(name)
        self.stock.setCurrentIndex(self.stock.findData(name if name in stocks.LABEL_STOCKS else ""))
        self.paper.setCurrentIndex(self.paper.findData(stock.paper))
        self.sides[0].setValue(stock.width)
        self.sides[1].setValue(stock.height)
        is_long = label_count(self.work, per_pile=False) > MANY_LABELS
        self.per.setCurrentIndex(settings.value("labels/per") == "pile" or is_long)

    def _stock_name(self) -> str:
        size = "x".join(f"{side.value():g}" for side in self.sides)
        return self.stock.currentData() or "@".join(filter(None, (size, self.paper.currentData())))

    def _options(self) -> stocks.LabelOptions:
        stock = stocks.label_stock(self._stock_name())
        start = min(self.start.value(), stock.per_page)
        return stocks.LabelOptions(stock, bool(self.per.currentIndex()), start)

    def make_pages(self, report: OnShare) -> Sequence[Page]:
        """Return the pages of labels, and update the form and the saved choice of label stock."""
        self.form.setRowVisible(self._custom, not self.stock.currentData())
        self.summary.clear()
        options, settings = self._options(), self.workspace.settings
        self.start.setMaximum(options.stock.per_page)
        self.form.setRowVisible(self.start, options.stock.per_page > 1)
        settings.setValue("labels/stock", self._stock_name())
        count, _pages = count_pages([self.work], options)
        words = ngettext("{count} label.", "{count} labels.", count).format(count=number(count))
        self.summary.setText(" ".join((words, _("Print at actual size, not fitted to the page."))))
        return list(label_pages([self.work], options, report))

    def write(self, path: Path, report: OnShare) -> None:
        write_labels(path, [self.work], self._options(), report)
