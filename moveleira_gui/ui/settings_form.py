"""A form over one object of settings, with undo and with mistakes marked in place."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLabel, QLineEdit, QWidget

from moveleira_gui.files.fields import (
    NUMERIC,
    default_of,
    meaning_of,
    shown_value,
    title_of,
    typed_value,
)
from moveleira_gui.i18n import _
from moveleira_gui.shop.project.schema import SETTINGS, Field
from moveleira_gui.shop.project.values import FAMILY
from moveleira_gui.ui.dialogs import offer_calendar
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.icons import icon
from moveleira_gui.ui.widgets import TextField, label, restyle, row


class SettingsForm(QWidget):
    """A form for one section of the project's settings, such as the saw's.

    Each entry is an undo step. A note under each field gives its meaning, or what is wrong with it.
    """

    def __init__(
        self,
        draft: Draft,
        section: str,
        fields: Sequence[str] | None = None,
    ) -> None:
        super().__init__()
        self.draft, self.section = draft, SETTINGS[section]
        self.editors: dict[str, QWidget] = {}
        self._notes: dict[str, QLabel] = {}
        self._tips: dict[str, str] = {}
        self._titles: dict[str, QLabel] = {}
        self._left_out: Collection[str] = ()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for name in fields or self.section.by_name:
            field = self.section.by_name[name]
            editor = self.editors[name] = self._editor(field)
            editor.setObjectName(name)
            editor.setAccessibleName(title_of(field))
            self._tips[name] = meaning_of(self.section, field)
            note = self._notes[name] = label(role="muted")
            line = grid.rowCount()
            if isinstance(editor, QCheckBox):
                note.setIndent(22)
                grid.addWidget(editor, line, 0, 1, 2)
                grid.addWidget(note, line + 1, 0, 1, 2)
            else:
                self._titles[name] = label(title_of(field), wrap=False)
                grid.addWidget(self._titles[name], line, 0)
                grid.addLayout(row(editor, None) if _is_short(field) else row(editor), line, 1)
                grid.addWidget(note, line + 1, 1)
            note.setContentsMargins(0, 0, 0, 7)
        grid.setRowStretch(grid.rowCount(), 1)
        draft.changed.connect(self._show_values)
        draft.checked.connect(self._show_problems)
        self._show_values()
        self._show_problems()

    def set_tip(self, name: str, text: str) -> None:
        self._tips[name] = text
        self._show_problems()

    def leave_out(self, names: Collection[str]) -> None:
        """Hide these fields, which do not apply to the shop, for as long as they are empty."""
        self._left_out = [name for name in names if not self.draft.setting(self.section.name, name)]
        self._show_problems()

    def _editor(self, field: Field) -> QWidget:
        if field.kind.name == "flag":
            box = QCheckBox(_(field.label))
            box.clicked.connect(self._store)
            return box
        if field.kind.choices:
            choices = QComboBox()
            for value, text in field.kind.choices.items():
                choices.addItem(icon(value), _(text), value)
            if field.kind is FAMILY:
                choices.setIconSize(QSize(40, 40))
            choices.activated.connect(self._store)
            return choices
        line = TextField(placeholderText=default_of(self.section, field))
        if field.kind.name in NUMERIC:
            line.setMaximumWidth(120)
        if field.kind.name == "date":
            offer_calendar(line, line.editingFinished.emit)
        line.editingFinished.connect(self._store)
        return line

    def _store(self) -> None:
        editor = self.sender()
        field = self.section.by_name[editor.objectName()]
        if isinstance(editor, QCheckBox):
            self.draft.set_setting(self.section.name, field.name, editor.isChecked())
        elif isinstance(editor, QComboBox):
            self.draft.set_setting(self.section.name, field.name, editor.currentData())
        elif isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            self.draft.set_setting(self.section.name, field.name, typed_value(field, editor.text()))

    def _show_values(self) -> None:
        for name, editor in self.editors.items():
            field, value = self.section.by_name[name], self.draft.setting(self.section.name, name)
            meant = self.section.defaults.get(name) if value is None else value
            if isinstance(editor, QCheckBox):
                editor.setChecked(meant is True)
            elif isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findData(str(meant)))
            elif isinstance(editor, QLineEdit):
                editor.setText(shown_value(field, value))

    def _show_problems(self) -> None:
        causes = {p.field: p.cause for p in self.draft.problems if p.section == self.section.name}
        for name, note in self._notes.items():
            note.setText(causes.get(name, self._tips[name]))
            for widget in filter(None, (note, self.editors[name], self._titles.get(name))):
                widget.setHidden(name in self._left_out)
            restyle(note, "role", "error" if name in causes else "muted")
            restyle(self.editors[name], "wrong", name in causes)


def _is_short(field: Field) -> bool:
    return field.kind.name in NUMERIC or bool(field.kind.choices)
