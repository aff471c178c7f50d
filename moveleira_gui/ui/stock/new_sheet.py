"""The one question that a new board asks: the size, the thickness and the price of its sheet."""

from __future__ import annotations

import re

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout

from moveleira_gui.files.defaults import SHEET, THICKNESS
from moveleira_gui.files.fields import title_of
from moveleira_gui.files.job_list import boards_with_no_sheet, with_sheet
from moveleira_gui.files.notation import tidy
from moveleira_gui.i18n import _, locale_name
from moveleira_gui.shop.project.schema import MATERIALS, STOCK
from moveleira_gui.ui.widgets import label
from moveleira_gui.ui.workspace import Workspace


class SheetDialog(QDialog):
    """A form that opens with the usual sheet, so that Enter is enough for most boards."""

    def __init__(self, workspace: Workspace, board: str) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(_("A new board"))
        material = next(row for row in workspace.draft.rows("materials") if row.get("id") == board)
        named = [float(n) for n in re.findall(r"(?<![\d.,])\d\d?(?![\d.,])", board) if int(n) > 2]
        thickness = material.get("thickness") or (named or [THICKNESS])[-1]
        usual = {"length": SHEET[0], "width": SHEET[1], "thickness": thickness, "cost": 0}
        form, self.boxes = QFormLayout(self), dict[str, QDoubleSpinBox]()
        form.addRow(
            label(_("What sheet does {board} come in?").format(board=board), "heading", wrap=False)
        )
        for name, value in usual.items():
            box = self.boxes[name] = QDoubleSpinBox(decimals=2 if name == "cost" else 1)
            box.setLocale(QLocale(locale_name()))
            box.setRange(0 if name == "cost" else 1, 100_000)
            box.setValue(value if isinstance(value, int | float) else THICKNESS)
            form.addRow(title_of((STOCK.by_name | MATERIALS.by_name)[name]), box)
        self.grain = QCheckBox(_("Has grain"))
        self.grain.setChecked(material.get("grain") is True)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(self.grain)
        form.addRow(buttons)


def ask_for_sheets(workspace: Workspace) -> bool:
    """Ask for the sheet of each ordered board that has none, and return whether all have one."""
    draft = workspace.draft
    for board in boards_with_no_sheet(draft.document):
        dialog = SheetDialog(workspace, board)
        is_given = dialog.exec()
        sheet = {name: tidy(box.value()) for name, box in dialog.boxes.items() if box.value()}
        facts = {"thickness": sheet.pop("thickness"), "grain": dialog.grain.isChecked()}
        dialog.deleteLater()
        if not is_given:
            return False
        draft.replace(with_sheet(draft.document, board, sheet, facts), _("A new board"))
    return True
