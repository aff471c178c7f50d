"""What a month needs beyond a cutting plan: dates, the work calendar and the saw's times."""

from __future__ import annotations

from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.shop.project.saw_times import Times
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.settings_form import SettingsForm
from moveleira_gui.ui.tables.ledger_columns import OrdersModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import column, label, panel, row, split

_COLUMNS = (
    "item",
    "quantity",
    "due",
    "customer",
    "reference",
    "load",
    "cut_on",
    "hold",
    "priority",
    "penalty",
)


class DatesPage(QWidget):
    """The page for entering the orders' dates, the lots, the work calendar and the saw's times."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        hint = _("Give each order a due date, and a priority or the cost of a minute late.")
        self.orders = Table(OrdersModel(draft, _COLUMNS), hint, _("Orders"))
        tips = {
            "start": _("The day, or day and time, of the first cycle. Empty: today."),
            "days": _("The days of the week on which the saw runs."),
            "shifts": _(
                "Such as 08:00-12:00; 13:00-17:00. A due date lasts to the end of its last shift."
            ),
            "holidays": _("Dates or ranges, such as 2027-03-26; 2027-12-20 to 2027-12-31."),
            "exceptions": _(
                "The saw's own hours, such as 2027-03-06 08:00-12:00. A range works too, and a "
                "day with no hours has no work."
            ),
        }
        self.calendar = SettingsForm(draft, "calendar", tips=tips)
        self.times = SettingsForm(draft, "saw", Times._fields)
        self.lots = SettingsForm(draft, "horizon", ["lot_days"])
        forms = column(label(_("Lots"), "heading"), self.lots)
        forms.addSpacing(12)
        forms.addLayout(column(label(_("Work calendar"), "heading"), self.calendar))
        forms.addSpacing(12)
        forms.addLayout(column(label(_("Saw times"), "heading"), self.times, None))
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(panel(forms, 4))
        self.setLayout(row(split((self.orders, 5), (side, 2))))
