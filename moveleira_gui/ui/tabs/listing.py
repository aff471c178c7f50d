"""A table of the project that also takes a whole list from the clipboard."""

from __future__ import annotations

from moveleira_gui.i18n import _
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.workspace import Workspace


def listing(workspace: Workspace, model: SectionModel, hint: str, title: str = "") -> Table:
    return Table(model, hint, title or _(model.section.label))
