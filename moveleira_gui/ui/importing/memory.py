"""The user's corrections and answers, kept for the next file with the same header."""

from __future__ import annotations

import json
from collections.abc import Mapping

from PySide6.QtCore import QSettings

from moveleira_gui.files.lists.roles import KINDS, ROLES, Layout
from moveleira_gui.shop.lengths import UNITS

_KEY, _ANSWERS = "list_layouts", "list_answers"
# Which tables a file holds says nothing of the next file.
_OF_ONE_FILE = ("table", "kind")
_MOST = 200


def recall(settings: QSettings) -> dict[str, Layout]:
    """Nothing, if the settings were damaged or come from a release with other roles."""
    try:
        stored = json.loads(str(settings.value(_KEY) or "{}"))
        return {
            fingerprint: Layout(kind, tuple(roles), unit)
            for fingerprint, (kind, roles, unit) in stored.items()
            if kind in KINDS and set(roles) <= {"", *ROLES} and unit in (None, *UNITS)
        }
    except (AttributeError, TypeError, ValueError):
        return {}


def keep(settings: QSettings, layouts: Mapping[str, Layout]) -> None:
    latest = list(layouts.items())[-_MOST:]
    settings.setValue(_KEY, json.dumps({key: (v.kind, v.roles, v.unit) for key, v in latest}))


def recall_answers(settings: QSettings) -> dict[str, dict[str, str]]:
    try:
        stored = json.loads(str(settings.value(_ANSWERS) or "{}"))
        return {layout: {k: str(v) for k, v in own.items()} for layout, own in stored.items()}
    except (AttributeError, TypeError, ValueError):
        return {}


def keep_answers(settings: QSettings, fingerprint: str, answers: Mapping[str, str]) -> None:
    known = recall_answers(settings)
    known.pop(fingerprint, None)
    if own := {key: answer for key, answer in answers.items() if not key.startswith(_OF_ONE_FILE)}:
        known[fingerprint] = own
    settings.setValue(_ANSWERS, json.dumps(dict(list(known.items())[-_MOST:])))
