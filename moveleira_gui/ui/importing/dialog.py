"""The import dialog: it shows what was understood, takes corrections, and changes the project."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QDialog, QLineEdit, QProgressBar, QTabWidget, QWidget

from moveleira_gui.files.lists import summary
from moveleira_gui.files.lists.given import given_sizes
from moveleira_gui.files.lists.grid import Source
from moveleira_gui.files.lists.lines.conventions import UNIT_LABELS
from moveleira_gui.files.lists.merging import changes
from moveleira_gui.files.lists.reader import read_list
from moveleira_gui.files.lists.reading import Hints, ListTable, Reading
from moveleira_gui.files.lists.roles import KINDS, TableLayout
from moveleira_gui.files.lists.whole_project import is_whole_project
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import TABLES
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.work.booking import cancelling
from moveleira_gui.shop.work.merging import codes_of, up_to_date, with_work_of
from moveleira_gui.ui.dialogs import lay_out, tell
from moveleira_gui.ui.importing import memory
from moveleira_gui.ui.importing.changes import ChangesPage
from moveleira_gui.ui.importing.preview import Chooser, ListPreview
from moveleira_gui.ui.importing.questions import Findings, Grains, Questions
from moveleira_gui.ui.widgets import Figures, button, column, label, panel, restyle, row
from moveleira_gui.ui.workspace import Workspace

_USUAL_SIZE = QSize(1180, 700)
_POLL_MS = 15
_TABS = {"stock": "stock", "bill": "products", "finishes": "products"}


def _named(text: str, box: QWidget) -> tuple[QWidget, QWidget]:
    box.setAccessibleName(text)
    return label(text, wrap=False), box


class ImportDialog(QDialog):
    """The dialog that shows how a list was read, takes the user's corrections, and imports it.

    Each correction reads the list again on another thread, so that a long one does not freeze the
    window.
    """

    def __init__(self, workspace: Workspace, load: Callable[[], Source]) -> None:
        super().__init__(workspace.window)
        self._workspace, self._source = workspace, cache(load)
        self._project = workspace.draft.document
        self._hints = Hints(
            remembered=memory.recall(workspace.settings),
            answered=memory.recall_answers(workspace.settings),
            sees_columns=True,
        )
        self._mode: str | None = None  # until the user chooses
        self._thread = ThreadPoolExecutor(1)
        self._pending: Future[Reading] | None = None
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._take_reading)
        self._shown = 0  # the number of the table in the preview
        self.reading: Reading | None = None
        self.plans_next = False
        self.setWindowTitle(_("Import a list"))
        self._build()
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() - QSize(30, 60)))
        self._read()

    def _build(self) -> None:
        self.tables = Chooser(self._show_table)
        self.kind = Chooser(lambda kind: self._correct(kind=kind))
        self.unit = Chooser(lambda unit: self._correct(unit=unit))
        self.mode = Chooser(self._choose_mode)
        self.unit.setPlaceholderText(_("Choose…"))
        for chooser in (self.tables, self.kind, self.unit, self.mode):
            chooser.setSizeAdjustPolicy(Chooser.SizeAdjustPolicy.AdjustToContents)
        self.sizes = {name: QLineEdit(placeholderText=_("as usual")) for name in ("sheet", "bar")}
        self.tables.setMaximumWidth(240)
        for line in self.sizes.values():
            line.setFixedWidth(110)
            line.setToolTip(_("For the materials that have no stock yet."))
            line.editingFinished.connect(self._take_sizes)
        self.preview, self.totals = ListPreview(), Figures()
        self.questions, self.grains, self.findings = Questions(), Grains(), Findings()
        for pane in (self.questions, self.findings):
            pane.setMinimumHeight(2 * self.fontMetrics().height())
        self.preview.role_chosen.connect(self._choose_role)
        self.preview.ticked.connect(self._tick)
        self.preview.mended.connect(self._mend)
        self.questions.answered.connect(self._answer)
        self.grains.ticked.connect(self._set_grain)
        self.take_likely = button(_("Take the likely answers"), self._take_likely)
        self.take_likely.setAutoDefault(False)  # Enter must not answer for the user
        self.reset = button(_("Forget my corrections"), self._forget)
        self.add = button(_("Import"), self._import)
        self.add_and_plan = button(_("Import and plan"), lambda: self._import(plan=True), True)
        cancel = button(_("Cancel"), self.reject)
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setFixedWidth(60)
        self.mode.setMinimumWidth(120)
        unit = _named(_("Unit"), self.unit)
        sizes = [
            *_named(f"{_('Sheet')} (mm)", self.sizes["sheet"]),
            *_named(f"{_('Bar')} (mm)", self.sizes["bar"]),
        ]
        self._of_sizes = [*unit, *sizes]
        how = row(self.tables, *_named(_("Read as"), self.kind), *unit)
        stock = row(*sizes, None, self.reset)
        is_wide = self.screen().availableSize().width() >= _USUAL_SIZE.width()
        self._choices = panel(
            row(how, stock, grow=stock) if is_wide else column(row(how, None), stock)
        )
        self._asking = panel(
            column(self.questions, row(None, self.take_likely), grow=self.questions)
        )
        below = row(self._asking, self.grains, self.findings)
        for k, share in enumerate((5, 2, 4)):
            below.setStretch(k, share)
        buttons = row(self.mode, self._busy, None, self.add, self.add_and_plan, cancel)
        self._how = label(
            _("Untick a row to leave it out. Double-click a cell to mend it."), "muted"
        )
        self.changes, self.pages = ChangesPage(), QTabWidget(tabBarAutoHide=True, documentMode=True)
        self._columns = panel(column(self._choices, self.preview, self._how, grow=self.preview))
        self._columns.setContentsMargins(0, 6, 0, 0)
        self.pages.addTab(self._columns, _("Columns and rows"))
        self.pages.currentChanged.connect(self._name_the_buttons)
        layout = column(self.pages, self.totals, below, buttons)
        layout.setStretchFactor(self.pages, 6)
        layout.setStretchFactor(below, 3)
        lay_out(self, layout)
        for widget in (self._choices, self._how, self.tables, self.reset, self.mode, self._asking):
            widget.hide()

    @property
    def is_reading(self) -> bool:
        return self._pending is not None

    @property
    def _has_data(self) -> bool:
        return any(self._project.get(name) for name in TABLES)

    def _read(self, **told: Any) -> None:
        self._hints = hints = dataclasses.replace(self._hints, **told)
        load, project, chosen = self._source, self._project, self._mode
        has_data = self._has_data

        def read() -> Reading:
            # Cells are pasted to be added, while a file may be a later export of the same rows.
            usual = "update" if has_data and load().folder else "add"
            mode = chosen or ("new" if is_whole_project(load()) else usual)
            return read_list(load(), dataclasses.replace(hints, mode=mode), project)

        if self._pending:
            self._pending.cancel()
        self._pending = self._thread.submit(read)
        self._poll.start()
        self._show_state()

    def _take_reading(self) -> None:
        if not self._pending or not self._pending.done():
            return
        pending, self._pending, self.reading = self._pending, None, None
        self._poll.stop()
        try:
            self.reading = reading = pending.result()
        except InputError as error:
            self.pages.hide()
            self.findings.show_groups((_("The file cannot be read"), [str(error)], "error"))
        else:
            self._show_reading(reading)
        finally:
            self._show_state()

    def _show_state(self) -> None:
        document = self.reading.document if self.reading and not self.is_reading else None
        self._busy.setVisible(self.is_reading)
        self.add.setEnabled(document is not None)
        self.add_and_plan.setEnabled(bool(document and document.get("orders")))

    def _show_reading(self, reading: Reading) -> None:
        self.setWindowTitle(f"{_('Import a list')} – {reading.name}")
        self._show_changes(reading)
        self.questions.show_questions(reading)
        self._asking.setVisible(bool(reading.questions))
        self.take_likely.setVisible(any(question.answer for question in reading.open_questions))
        self.grains.show_reading(reading)
        self.findings.show_reading(reading)
        modes = {"update": _("Update the open project"), "add": _("Add to the open project")}
        if not reading.is_project:
            modes["replace"] = summary.replacement(reading)
        self.mode.offer(modes | {"new": _("Replace the whole project")}, reading.hints.mode)
        self.mode.setVisible(self._has_data)
        for widget in (self._choices, self.preview, self._how):
            widget.setVisible(bool(reading.tables))
        if not (reading.tables or reading.problems or reading.questions or reading.grains):
            self.resize(self.width(), _USUAL_SIZE.height() // 3)
        if reading.tables:
            read = [table for table in reading.tables if table.kind != "skip"] or reading.tables
            self._show_table(str(self._shown or read[0].number))

    def _show_changes(self, reading: Reading) -> None:
        """Show what would change. That page comes first if the file's columns are known already."""
        is_update, has_page = reading.hints.mode == "update", self.pages.count() > 1
        self.totals.show_figures(self._figures(reading))
        self.changes.show_reading(reading)
        if self._has_data and reading.hints.mode != "new":
            if not has_page:
                self.pages.addTab(self.changes, _("Changes"))
            is_known = is_update and all(table.recalled for table in reading.tables if table.lines)
            if (is_known and not has_page and not reading.problems) or not reading.tables:
                self.pages.setCurrentWidget(self.changes)
        elif has_page:
            self.pages.removeTab(1)
        self._name_the_buttons()

    @property
    def _must_show_changes(self) -> bool:
        """Return whether an update would change or close rows that the user has not been shown."""
        found = self.reading and self.reading.hints.mode == "update" and self.reading.changes
        is_shown = self.pages.currentWidget() is self.changes
        return bool(found and (found["changed"] or found["closed"])) and not is_shown

    def _name_the_buttons(self) -> None:
        is_update = bool(self.reading and self.reading.hints.mode == "update")
        text = _("Show the changes") if self._must_show_changes else _("Update")
        self.add.setText(text if is_update else _("Import"))
        is_a_job = bool(self.reading and self.reading.lines_of("parts"))
        self.add_and_plan.setVisible(is_a_job or not is_update)
        self.add.setDefault(is_update and not is_a_job)
        restyle(self.add, "primary", is_update and not is_a_job)

    def _figures(self, reading: Reading) -> list[tuple[str, str]]:
        found = reading.changes if reading.hints.mode == "update" else None
        return (changes.counts(found) if found else []) + summary.totals(reading)

    def _show_table(self, number: str) -> None:
        assert self.reading
        self._shown, tables = int(number), self.reading.tables
        self.tables.offer({str(t.number): summary.title(t) for t in tables}, number)
        self.tables.setVisible(len(tables) > 1)
        self.kind.offer({name: _(kind.label) for name, kind in KINDS.items()}, self._table.kind)
        is_open = any(question.key == "unit" for question in self.reading.open_questions)
        units = {unit: _(text) for unit, text in UNIT_LABELS.items()}
        self.unit.offer(units, None if is_open else self._table.unit)
        self.unit.setEnabled(self._table.unit is not None)
        for widget in self._of_sizes:
            widget.setVisible(self._table.kind not in ("orders", "finishes"))
        hints = self._hints
        is_corrected = hints.ticks or hints.mended or hints.grains or self._answers()
        self.reset.setVisible(
            bool(is_corrected) or any(table.chosen and table.told for table in tables)
        )
        self.preview.show_table(self._table, hints)

    @property
    def _table(self) -> ListTable:
        assert self.reading
        return self.reading.tables[self._shown - 1]

    def _layout(self, table: ListTable) -> TableLayout:
        unit = table.chosen.unit if table.chosen and table.chosen.unit == table.unit else None
        return self._hints.layouts.get(table.number) or TableLayout(
            table.kind, tuple(table.roles), unit
        )

    def _correct(self, **told: Any) -> None:
        layout = dataclasses.replace(self._layout(self._table), **told)
        self._read(layouts={**self._hints.layouts, self._shown: layout})

    def _choose_role(self, index: int, role: str) -> None:
        """Give a column a role. A column that had that role takes this one's old role."""
        roles = list(self._layout(self._table).roles)
        if role and role in roles:
            roles[roles.index(role)] = roles[index]
        roles[index] = role
        self._correct(roles=tuple(roles))

    def _answer(self, key: str, answer: str) -> None:
        self._read(answers={**self._hints.answers, key: answer})

    def _take_likely(self) -> None:
        """Answer only the questions that are shown, so that a later one still stops the import."""
        assert self.reading
        likely = {q.key: q.answer for q in self.reading.open_questions if q.answer}
        self._read(answers={**self._hints.answers, **likely})

    def _set_grain(self, material: str, has_grain: bool) -> None:
        self._read(grains={**self._hints.grains, material: has_grain})

    def _answers(self) -> dict[str, str]:
        """Return the user's answers for this file, on top of those kept for its layout."""
        assert self.reading
        return {**self._hints.answered.get(self.reading.fingerprint, {}), **self._hints.answers}

    def _tick(self, row: int, is_read: bool) -> None:
        self._read(ticks={**self._hints.ticks, (self._shown, row): is_read})

    def _mend(self, row: int, column: int, text: str) -> None:
        self._read(mended={**self._hints.mended, (self._shown, row, column): text})

    def _choose_mode(self, mode: str) -> None:
        self._mode = mode
        self._read()

    def _take_sizes(self) -> None:
        for name, line in self.sizes.items():
            if line.isModified():
                line.setModified(False)
                try:
                    sizes = given_sizes(name, line.text()) if line.text().strip() else None
                except BadValue as bad:
                    sizes = None
                    line.clear()
                    tell(self, str(bad))
                self._read(**{name: sizes[0] if sizes and name == "bar" else sizes})

    def _forget(self) -> None:
        assert self.reading
        own = {table.fingerprint for table in self.reading.tables}
        remembered = {key: kept for key, kept in self._hints.remembered.items() if key not in own}
        memory.keep(self._workspace.settings, remembered)
        memory.keep_answers(self._workspace.settings, self.reading.fingerprint, {})
        self._read(
            layouts={},
            remembered=remembered,
            answers={},
            answered={},
            ticks={},
            mended={},
            grains={},
            recalls=False,
        )

    def _import(self, *, plan: bool = False) -> None:
        reading, workspace = self.reading, self._workspace
        if self.is_reading or not reading or not reading.document:
            return
        if self._must_show_changes:
            self.pages.setCurrentWidget(self.changes)
            return
        corrected = {
            table.fingerprint: dataclasses.replace(self._layout(table), unit=table.unit)
            if "unit" in self._hints.answers
            else self._layout(table)
            for table in reading.tables
            if table.lines
            and (table.number in self._hints.layouts or "unit" in self._hints.answers)
        }
        memory.keep(workspace.settings, {**self._hints.remembered, **corrected})
        memory.keep_answers(workspace.settings, reading.fingerprint, self._answers())
        draft, document = workspace.draft, up_to_date(reading.document)
        own = codes_of(draft.document)
        if not own or own & codes_of(document):
            self._apply(with_work_of(document, draft.document), reading.name)
        elif workspace.may_discard():  # another project must not erase this file's work orders
            draft.reset(document)
            draft.mark_saved(None)
        else:
            return
        kinds = {table.kind for table in reading.tables} - {"skip"}
        if workspace.pages.key != "today" or reading.changes is None:  # the morning goes on
            workspace.show_tab(_TABS.get(kinds.pop(), "orders") if len(kinds) == 1 else "orders")
        workspace.say("; ".join(f"{name}: {figure}" for name, figure in self._figures(reading)))
        self.plans_next = plan
        self.accept()

    def _apply(self, document: Document, name: str) -> None:
        """Change the project, and stop the work that the user chose, as one step to undo."""
        draft, text = self._workspace.draft, _("Import {name}").format(name=name)
        if not self.changes.to_stop:
            draft.replace(document, text)
            return
        draft.undo_stack.beginMacro(text)
        try:
            draft.replace(document, text)
            for code in self.changes.to_stop:
                draft.book(cancelling(draft.ledger.entry(code)), text)
        finally:
            draft.undo_stack.endMacro()

    def done(self, result: int) -> None:
        self._poll.stop()
        self._thread.shutdown(wait=False, cancel_futures=True)
        super().done(result)
