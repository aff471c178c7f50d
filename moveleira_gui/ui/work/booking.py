"""Bookings as the window makes them: each is one step to undo, named for the Edit menu."""

from __future__ import annotations

from collections.abc import Collection

from moveleira_gui.i18n import _
from moveleira_gui.shop.journal.booking import cutting, taking_back
from moveleira_gui.shop.journal.settling import overdrawn_words
from moveleira_gui.ui.draft import Draft


def tick(draft: Draft, code: str, cycles: Collection[int], is_cut: bool) -> str:
    """Book cycles or take them back, and return the words on any stock that this overdraws.

    An InputError says why it cannot be done.
    """
    before, entry = draft.document, draft.ledger.entry(code)
    if is_cut:
        booking, text = cutting(entry, cycles), _("Book cycles of {code}")
    else:
        booking, text = taking_back(draft.document, entry, cycles), _("Take back cycles of {code}")
    draft.book(booking, text.format(code=code))
    return overdrawn_words(before, draft.document)
