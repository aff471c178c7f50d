"""Bookings as the window makes them: each is one step to undo, named for the Edit menu."""

from __future__ import annotations

import datetime
from collections.abc import Collection

from PySide6.QtWidgets import QComboBox

from moveleira_gui.clock import present
from moveleira_gui.i18n import _, date, weekday
from moveleira_gui.shop.project.saw_clock import Calendar
from moveleira_gui.shop.work.booking import cutting, taking_back
from moveleira_gui.shop.work.days import end_of_day
from moveleira_gui.shop.work.settling import overdrawn_words
from moveleira_gui.ui.draft import Draft

_DAYS_BACK = 14


class BookingDay(QComboBox):
    """A list for choosing the day on which cycles were cut or a lorry came, when booking late."""

    def __init__(self, today: str, yesterday: str, earlier: str) -> None:
        """Word the days with these texts, of which the last has a place for the `{day}`."""
        super().__init__()
        self._texts = today, yesterday, earlier
        self.setAccessibleName(_("Day"))
        self.reset()

    def reset(self) -> None:
        """Go back to today, and list the days before it."""
        today, yesterday, earlier = self._texts
        self.clear()
        self.addItem(today)
        for back in range(1, _DAYS_BACK + 1):
            day = present().date() - datetime.timedelta(days=back)
            named = earlier.format(day=f"{weekday(day)} {date(day)}")
            self.addItem(yesterday if back == 1 else named, day.toordinal())

    def moment(self, calendar: Calendar) -> datetime.datetime | None:
        """Return the end of the chosen day's last shift, or None for today."""
        if not self.currentData():
            return None
        return end_of_day(calendar, datetime.date.fromordinal(self.currentData()))


def tick(
    draft: Draft,
    code: str,
    cycles: Collection[int],
    is_cut: bool,
    at: datetime.datetime | None = None,
) -> str:
    """Book cycles as cut, or take them back, and return a warning if that overdraws the stock.

    The warning is otherwise empty. An InputError says why the booking cannot be made.
    """
    before, entry = draft.document, draft.ledger.entry(code)
    if is_cut:
        booking, text = cutting(entry, cycles), _("Book cycles of {code}")
    else:
        booking, text = taking_back(draft.document, entry, cycles), _("Take back cycles of {code}")
    draft.book(booking, text.format(code=code), at if is_cut else None)
    return overdrawn_words(before, draft.document)
