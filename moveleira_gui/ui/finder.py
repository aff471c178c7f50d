"""The box that finds a part in a plan's patterns."""

from __future__ import annotations

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from moveleira_gui.files.notation import fold
from moveleira_gui.i18n import _
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.ui.widgets import TextField, tip


class Finder(TextField):
    """A text box that finds parts by code, name, room or size. Escape clears it."""

    def __init__(self) -> None:
        super().__init__()
        self.setPlaceholderText(_("Find a part (Ctrl+F)"))
        self.setAccessibleName(self.placeholderText())
        self.setToolTip(tip(_("Type a name, a code or a size. Enter goes to the next pattern.")))
        self.setClearButtonEnabled(True)

    def parts(self, project: Project) -> frozenset[str]:
        """Return the codes of the parts with exactly the typed code or name.

        If there are none, return those of the parts that match every typed word.
        """
        if not (typed := fold(self.text())):
            return frozenset()
        parts = project.parts.values()
        return frozenset(p.id for p in parts if typed in (fold(p.id), fold(p.name))) or frozenset(
            part.id
            for part in parts
            for known in [
                fold(f"{part.id} {part.name} {part.room} {show_size(part.length, part.width)} x")
            ]
            if all(word in known for word in re.sub(r"(?<=\d)x(?=\d)", " ", typed).split())
        )

    def look_for(self, project: Project, part: str) -> None:
        """Type a part's name into the box, or its code if the name is empty or ambiguous."""
        name = fold(project.parts[part].name)
        namesakes = sum(name in (fold(p.id), fold(p.name)) for p in project.parts.values())
        self.setText(project.parts[part].name if name and namesakes == 1 else part)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.text():
            self.clear()
        else:
            super().keyPressEvent(event)
