"""A table of the project that also takes a whole list from the clipboard."""

from __future__ import annotations

from moveleira_gui.i18n import _
from moveleira_gui.shop.project.schema import ORDERS
from moveleira_gui.ui.importing.actions import import_text
from moveleira_gui.ui.tables.model import GridModel
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.tables.view import split_block
from moveleira_gui.ui.workspace import Workspace


def listing(
    workspace: Workspace, model: GridModel, hint: str, title: str = "", legend: str = ""
) -> Table:
    """Return a table that sends a pasted list to the import dialog instead of into its cells.

    A list is text that opens with a header or, in the orders of a project with no parts, text of
    more than two columns.
    """

    section = model.section if isinstance(model, SectionModel) else None

    def is_imported(text: str) -> bool:
        from moveleira_gui.files.lists.layout.tables import opens_with_header

        # Orders need something to name, so rows of sizes in an empty project are a cut list.
        is_first_list = section is ORDERS and not workspace.draft.rows("parts")
        if opens_with_header(text) or (is_first_list and len(split_block(text)[0]) > 2):
            import_text(workspace, text)
            return True
        return False

    table = Table(model, hint, title or (_(section.label) if section else ""), legend)
    table.view.divert_paste = is_imported
    workspace.draft.opened.connect(table.search.clear)
    return table
