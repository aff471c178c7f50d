"""The user's corrections and answers, kept for the next file with the same header."""

from __future__ import annotations

import json
from collections.abc import Mapping

from PySide6.QtCore import QSettings

from moveleira_gui.files.lists.known_sources import OF_A_LAYOUT
from moveleira_gui.files.lists.roles import KINDS, ROLES, TableLayout
from moveleira_gui.shop.lengths import UNITS

_KEY, _ANSWERS = "list_layouts", "list_answers"
_MOST = 200


def recall(settings: QSettings) -> dict[str, TableLayout]:
    """Return the corrected layouts that were kept, by the fingerprint of their table.

    Damaged settings give none, and a layout with an unknown kind, role or unit is left out.
    """
    try:
        stored = json.loads(str(settings.value(_KEY) or "{}"))
        return {
            fingerprint: TableLayout(kind, tuple(roles), unit)
            for fingerprint, (kind, roles, unit) in stored.items()
            if kind in KINDS and set(roles) <= {"", *ROLES} and unit in (None, *UNITS)
        }
    except (AttributeError, TypeError, ValueError):
        return {}


def keep(settings: QSettings, layouts: Mapping[str, TableLayout]) -> None:
    latest = list(layouts.items())[-_MOST:]
    settings.setValue(_KEY, json.dumps({key: (v.kind, v.roles, v.unit) for key, v in latest}))


def _lasting(answers: Mapping[str, str]) -> dict[str, str]:
    return {key: str(answer) for key, answer in answers.items() if OF_A_LAYOUT.match(key)}


def recall_answers(settings: QSettings) -> dict[str, dict[str, str]]:
    try:
        stored = json.loads(str(settings.value(_ANSWERS) or "{}"))
        return {layout: _lasting(own) for layout, own in stored.items()}
    except (AttributeError, TypeError, ValueError):
        return {}


def keep_answers(settings: QSettings, fingerprint: str, answers: Mapping[str, str]) -> None:
    known = recall_answers(settings)
    known.pop(fingerprint, None)
    if own := _lasting(answers):
        known[fingerprint] = own
    settings.setValue(_ANSWERS, json.dumps(dict(list(known.items())[-_MOST:])))
