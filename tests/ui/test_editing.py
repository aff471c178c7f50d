"""Pinning, editing, the library, finding and costs, with the real mouse and keys."""

import random
from collections import Counter

import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabBar

from moveleira_gui.clock import present
from moveleira_gui.files.project_file import read_document
from moveleira_gui.files.references import renamed
from moveleira_gui.shop.plan.pins import Pins, honours
from moveleira_gui.shop.plan.stored_patterns import drawn_row, pattern_row
from moveleira_gui.shop.plan.verify import verify_patterns
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.pattern import parts_made
from moveleira_gui.shop.work import booking
from moveleira_gui.shop.work.open_work import Scope
from tests import journals
from tests.jobs import furniture
from tests.layouts import in_strips
from tests.shops import document
from tests.ui.driving import answering, button_named, click, type_keys, wait_for

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key
CONTROL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def with_library(stored, *patterns):
    """So that the plan is known: these patterns win any tie."""
    project = read_project(stored)
    return stored | {"library": [pattern_row(in_strips(project, *each)) for each in patterns]}


def two_sheets():
    """One holds P1, P2 and P3 with 500 × 400 to spare, and the other P4 with 300 × 800."""
    parts = [(600, 400, 1, False), (400, 400, 1), (500, 400, 1), (700, 800, 1), (300, 200, 0)]
    stored = document(parts, [(1000, 800, 100)], cycle_minutes=2)
    return with_library(stored, ([["P1", "P2"], ["P3"]],), ([["P4"]],))


def editing(qtbot, window, stored):
    window.workspace.draft.reset(stored)
    tab = window.workspace.show_tab("cut")
    tab.bar.advanced.seconds.setValue(1)
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    click(tab.edit_button)
    QApplication.processEvents()
    return tab, tab.editor.editor


def show(editor, part):
    state = editor.state
    state.go_to(next(k for k, p in enumerate(state.patterns) if part in p.per_sheet))


def middle(editor, part):
    show(editor, part)
    node = next(node for node in editor.state.pattern.tree.walk() if node.part == part)
    return editor.board.rect_of(node).center().toPoint()


def on_sheet(editor, x, y):
    whole = editor.board.rect_of(editor.state.pattern.tree)
    return QPoint(round(whole.x() + x * whole.width()), round(whole.y() + y * whole.height()))


def drag(source, start, target, end, modifier=Qt.KeyboardModifier.NoModifier, before_release=None):
    end = source.mapFromGlobal(target.mapToGlobal(end))
    QTest.mousePress(source, LEFT, modifier, start)
    for step in range(1, 5):
        QTest.mouseMove(source, start + (end - start) * step / 4)
        QApplication.processEvents()
    if before_release:
        before_release()
    QTest.mouseRelease(source, LEFT, modifier, end)
    QApplication.processEvents()


def row_of(view, row):
    return view.visualRect(view.model().index(row, 0)).center()


def press(*keys):
    for key in keys:
        QTest.keyClick(QApplication.focusWidget(), *(key if isinstance(key, tuple) else (key,)))
        QApplication.processEvents()


def sheets(tab):
    return sorted((p.count, *sorted(p.per_sheet.elements())) for p in tab.chosen.work.patterns)


def places(editor):
    return {p.part: (p.x // 1000, p.y // 1000, p.turned) for p in editor.state.pattern.pieces}


def test_dragging_a_piece_and_a_strip_within_a_sheet(qtbot, window):
    tab, editor = editing(qtbot, window, two_sheets())
    board, draft = editor.board, window.workspace.draft

    def previewed():
        assert places(editor)["P2"] == (500, 400, False) and "pinned" not in draft.document

    drag(board, middle(editor, "P2"), board, on_sheet(editor, 0.72, 0.75), before_release=previewed)
    assert places(editor) == {"P1": (0, 0, False), "P3": (0, 400, False), "P2": (500, 400, False)}
    drag(board, middle(editor, "P3"), board, on_sheet(editor, 0.25, 0.2), SHIFT)
    assert places(editor) == {"P3": (0, 0, False), "P2": (500, 0, False), "P1": (0, 400, False)}
    assert draft.document["pinned"] == [drawn_row(editor.state.pattern)]
    assert editor.state.pattern in tab.chosen.work.patterns and not tab.solve.stale
    press((Key.Key_Z, CONTROL), (Key.Key_Z, CONTROL))
    assert places(editor)["P2"] == (600, 0, False) and "pinned" not in draft.document
    press((Key.Key_Y, CONTROL))
    assert places(editor)["P2"] == (500, 400, False) and not tab.solve.stale


def test_a_drop_with_no_room_changes_nothing_and_says_why(qtbot, window):
    tab, editor = editing(qtbot, window, two_sheets())
    before, start = sheets(tab), middle(editor, "P1")
    other = editor.thumbnails.viewport()
    drag(editor.board, start, other, row_of(editor.thumbnails, 1 - editor.state.index))
    assert editor.hint.text() == "There is no room here for 600 × 400 mm."
    QTest.mouseClick(editor.board, LEFT, pos=middle(editor, "P1"))
    press(Key.Key_R)
    assert editor.hint.text() == "P1 must follow the grain, so it may not turn."
    assert sheets(tab) == before and not window.workspace.draft.undo_stack.count()


def test_the_tray_a_part_for_stock_and_planning_the_rest(qtbot, window, tmp_path):
    tab, editor = editing(qtbot, window, two_sheets())
    workspace, figures = window.workspace, tab.editor.figures
    drag(editor.board, middle(editor, "P4"), editor.tray, QPoint(20, 20))
    assert [figures.shown[name] for name in ("Sheets", "Saw time", "Missing")] == [
        "1",
        "2 min",
        "1",
    ]
    drag(editor.board, middle(editor, "P3"), editor.tray, QPoint(20, 20))
    assert "2 ordered pieces are in no pattern" in tab.notes.message.text()
    drag(editor.tray.viewport(), row_of(editor.tray, 0), editor.board, on_sheet(editor, 0.25, 0.75))
    assert editor.tray.parts == ["P4"]
    editor.lists.setCurrentWidget(editor.catalogue)
    move_gaps = []
    drag(
        editor.catalogue.viewport(),
        row_of(editor.catalogue, 4),
        editor.thumbnails.viewport(),
        row_of(editor.thumbnails, 0),
        before_release=lambda: move_gaps.append(editor.thumbnails.model().index(0).data()),
    )
    assert move_gaps == ["1 × fits"] and figures.shown["Surplus"] == "1"
    with answering("Plan the rest") as said:
        workspace.action("print").trigger()
    assert "1 ordered piece is in no pattern" in said[0]
    wait_for(qtbot, tab.solve)
    assert sheets(tab) == [(1, "P1", "P2", "P3", "P5"), (1, "P4")] and not tab.chosen.missing
    with answering(tmp_path / "shop.moveleira"):
        workspace.action("save").trigger()
    assert Pins(read_project(read_document(tmp_path / "shop.moveleira"))).made["P5"] == 1
    workspace.action("issue").trigger()
    assert not workspace.draft.valid.pinned and not part_demand(workspace.draft.valid)


def test_a_plan_with_pieces_in_the_tray_can_be_issued_and_they_stay_open(qtbot, window):
    _tab, editor = editing(qtbot, window, two_sheets())
    QTest.mouseClick(editor.board, LEFT, pos=middle(editor, "P3"))
    press(Key.Key_Delete)
    with answering("Go on without them"):
        window.workspace.action("issue").trigger()
    assert part_demand(window.workspace.draft.valid) == {"P3": 1}


def test_everything_from_the_keyboard(qtbot, window):
    tab, editor = editing(qtbot, window, two_sheets())
    show(editor, "P1")
    assert editor.board.hasFocus()
    press(Key.Key_Right, Key.Key_Down)
    assert editor.state.selected.part == "P3"
    press(Key.Key_Up, Key.Key_Right, Key.Key_Return, Key.Key_Left, Key.Key_Return)
    assert places(editor)["P2"] != (600, 0, False) and editor.state.selected.part == "P2"
    press(Key.Key_N, Key.Key_PageUp, Key.Key_PageUp)
    show(editor, "P3")
    editor.state.select(next(n for n in editor.state.pattern.tree.walk() if n.part == "P3"))
    press(Key.Key_Return, Key.Key_PageDown, Key.Key_PageDown, Key.Key_R, Key.Key_Return)
    assert places(editor) == {"P3": (0, 0, True)} and tab.editor.figures.shown["Sheets"] == "3"
    press(Key.Key_Return, Key.Key_Escape, Key.Key_Delete)
    assert editor.tray.parts == ["P3"]
    show(editor, "P1")
    editor.tray.setFocus()
    press(Key.Key_Down, Key.Key_Return, Key.Key_Return)
    assert sheets(tab) == [(1, "P1", "P2", "P3"), (1, "P4")]
    editor.count.setFocus()
    editor.count.selectAll()
    type_keys("3\n")
    assert sheets(tab)[-1] == (3, "P1", "P2", "P3") and not tab.solve.stale


def test_bars_are_edited_too(qtbot, window):
    stored = document([(700, None, 2), (250, None, 2), (600, None, 2)], [(1000, None)], kerf=5)
    tab, editor = editing(qtbot, window, with_library(stored, ([["P1", "P2"]], 2), ([["P3"]], 2)))
    start, other = middle(editor, "P2"), 1 - editor.state.index

    def linger():
        qtbot.waitUntil(lambda: editor.state.index == other)

    drag(
        editor.board,
        start,
        editor.thumbnails.viewport(),
        row_of(editor.thumbnails, other),
        before_release=linger,
    )
    assert sheets(tab) == [(2, "P1"), (2, "P2", "P3")]
    drag(editor.board, middle(editor, "P2"), editor.board, on_sheet(editor, 0.1, 0.5))
    assert places(editor) == {"P2": (0, 0, False), "P3": (255, 0, False)}


def test_pinning_and_rejecting_and_a_change_of_mind(qtbot, window):
    tab, editor = editing(qtbot, window, two_sheets())
    workspace, before = window.workspace, sheets(tab)
    show(editor, "P1")
    press(Key.Key_X)
    wait_for(qtbot, tab.solve)
    assert (1, "P1", "P2", "P3") not in sheets(tab) and not tab.chosen.missing
    workspace.action("undo").trigger()
    qtbot.waitUntil(lambda: editor.state.hand.plan in tab.chosen.plans())
    assert sheets(tab) == before and "rejected" not in workspace.draft.document
    show(editor, "P1")
    editor.board.setFocus()
    press(Key.Key_P)
    click(tab.edit_button)
    assert tab.view.thumbnails.currentIndex().data() == "1 × pinned"
    workspace.draft.change("Fewer", orders=workspace.draft.rows("orders")[1:])
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    assert "cut more of P1 than is ordered" in tab.bar.failure.message.text()

    def release(dialog):
        click(dialog.remove_button)
        dialog.reject()

    with answering(release):
        click(button_named(tab.bar, "Show me"))
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    assert not tab.solve.error and "P1" not in parts_made(tab.chosen.work.patterns)


def test_a_pattern_is_drawn_for_the_library_flagged_and_mended(qtbot, window):
    workspace = window.workspace
    workspace.draft.reset(document([(500, 400, 0), (300, 200, 0)], [(1000, 800)]))
    seen = []

    def draw(dialog):
        editor = dialog.editor
        for row, x in ((0, 0.25), (1, 0.65), (1, 0.65)):
            drag(
                editor.catalogue.viewport(),
                row_of(editor.catalogue, row),
                editor.board,
                on_sheet(editor, x, 0.15),
            )
        editor.named["undo"].trigger()
        click(button_named(dialog, "Save"))

    def name(dialog):
        dialog.setTextValue("=Ours")
        dialog.accept()

    def library(dialog):
        click(dialog.draw_button)
        dialog.reject()

    with answering(library, draw, name):
        workspace.action("library").trigger()
    [saved] = workspace.draft.valid.library
    assert (saved.name, saved.per_sheet) == ("=Ours", {"P1": 1, "P2": 1})
    first, second = workspace.draft.rows("parts")
    changed = workspace.draft.document | {
        "parts": [first | {"id": "side"}, second | {"width": 190}]
    }
    workspace.draft.replace(renamed(changed, "parts", {"P1": "side"}), "Edit")

    def mend(dialog):
        seen.extend([dialog.picture.text(), dialog.use_button.isEnabled()])
        click(dialog.edit_button)
        seen.append(dialog.use_button.isEnabled())
        dialog.reject()

    with answering(mend, "Save", name):
        workspace.action("library").trigger()
    assert seen == ["It cannot be used: P2 was 300 × 200 mm, and is now 300 × 190 mm.", False, True]
    assert [each.per_sheet for each in workspace.draft.valid.library] == [{"side": 1}]


def test_a_part_lights_up_in_every_pattern(qtbot, window):
    stored = two_sheets()
    stored["parts"][3]["name"] = "Fundão"
    tab, editor = editing(qtbot, window, stored)
    show(editor, "P1")
    click(tab.edit_button)
    view = tab.view
    window.workspace.action("filter").trigger()
    type_keys("fundao")
    assert view.pattern.highlighted == {"P4"} and view.pattern.shown[1].per_sheet == {"P4": 1}
    assert view.found.text() == "Pieces: 1, in 1 pattern"
    view.finder.setText("400x400")
    assert "P2" in view.highlighted and "P4" not in view.highlighted
    QTest.mouseClick(view.pieces.viewport(), LEFT, pos=row_of(view.pieces, 2))
    assert view.pattern.highlighted == {"P3"}
    view.finder.setFocus()
    press(Key.Key_Escape)
    assert not view.pattern.highlighted


def test_costs_in_the_window_and_the_workbook(qtbot, window, tmp_path):
    editing(qtbot, window, two_sheets())
    window.workspace.draft.set_setting("saw", "hour_cost", 60)
    seen = []

    def read(dialog):
        dialog.findChild(QTabBar).setCurrentIndex(1)
        seen.extend([dialog.text.text(), dialog.table.grid.text(3, 6)])
        dialog.reject()

    with answering(read, tmp_path / "plan.xlsx"):
        window.workspace.action("costs").trigger()
        window.workspace.action("export").trigger()
    assert "costs 204.00: 200.00 in sheets and bars" in seen[0] and seen[1] == "98.55"
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for name in ("Cost by order", "Cost by product"):
        assert 204 in next(row for row in book[name].values if row[0] == "Total")


@pytest.mark.parametrize("seed", range(6))
def test_any_edits_and_undos_leave_a_verified_plan_with_all_its_pieces(qtbot, window, seed):
    rng, is_bar = random.Random(seed), seed == 5
    parts = [(p[0] // 2, None if is_bar else p[1], *p[2:]) for p in furniture(seed, 6, 2, 14)]
    saw = {"kerf": 4, "trim": 5, "height": 30, "cut_seconds": 5 * (seed % 2)}
    saw["patterns"] = ["3-stage", "2-stage", "3t-group", "guillotine", "2-group", "3-stage"][seed]
    material = {"thickness": 15, "offcut": {"length": 300} | ({} if is_bar else {"width": 100})}
    stock = [(3000, None)] if is_bar else [(1830, 1200)]
    tab, editor = editing(qtbot, window, document(parts, stock, material=material, **saw))
    state, draft = editor.state, window.workspace.draft
    stack, demand = draft.undo_stack, part_demand(draft.valid)
    history, done = {0: (tab.chosen.plans(), draft.document)}, Counter()

    def select():
        state.go_to(rng.randrange(len(state.patterns) or 1))
        nodes = [n for n in state.pattern.tree.walk() if not n.is_waste] if state.pattern else []
        state.select(rng.choice(nodes) if nodes else None)

    def put_down():
        state.go_to(rng.randrange(len(state.patterns) or 1))
        if state.move:
            tree = state.pattern.tree
            state.hold_at((rng.uniform(0, tree.length), rng.uniform(0, tree.width)))
            if not state.landing:
                state.hold_anywhere()
        state.drop()

    def from_tray():
        if state.hand.tray:
            state.take(rng.choice(sorted(state.hand.tray)), from_tray=True)
            put_down()

    edits = {
        "move": lambda: (state.lift(), put_down()),
        "turn": state.turn,
        "off": state.to_tray,
        "tray": from_tray,
        "blank": lambda: state.add_blank("S1"),
        "fewer": lambda: state.has_pattern and state.set_count(state.pattern.count - 1),
        "pin": lambda: state.set_pinned(rng.random() < 0.5),
        "undo": stack.undo,
        "redo": stack.redo,
    }
    for name in rng.choices(list(edits), [6, 2, 2, 4, 1, 1, 1, 3, 1], k=70):
        select()
        before, made_before = stack.index(), parts_made(tab.chosen.work.patterns)
        edits[name]()
        tab.editor.follow()
        done[name] += stack.index() != before
        patterns = tab.chosen.work.patterns
        verify_patterns(draft.valid, patterns)
        assert parts_made(patterns) + Counter(tab.chosen.materials[0].tray) == demand
        assert name not in ("turn", "pin") or parts_made(patterns) == made_before
        assert honours(draft.valid, patterns) and not tab.solve.stale
        assert {p.tree for p in Pins(draft.valid).patterns} <= {p.tree for p in patterns}
        if name in ("undo", "redo"):
            assert (tab.chosen.plans(), draft.document) == history[stack.index()]
        history[stack.index()] = tab.chosen.plans(), draft.document
    assert done["move"] and done["undo"] and done["off"]
    tab.plan_the_rest()
    wait_for(qtbot, tab.solve)
    assert parts_made(tab.chosen.work.patterns) == demand and not tab.solve.stale


def test_a_library_pattern_is_put_in_the_plan_and_the_rest_gives_way(qtbot, window):
    stored = with_library(two_sheets(), ([["P4"]],), ([["P2"], ["P3"]],))
    tab, editor = editing(qtbot, window, stored)

    def use(dialog):
        dialog.table.go_to(1)
        click(dialog.use_button)

    with answering(use):
        window.workspace.action("library").trigger()
    assert editor.state.pattern.per_sheet == {"P2": 1, "P3": 1}
    assert tab.editor.figures.shown["Surplus"] == "2"
    tab.bar.advanced.seconds.setValue(2)
    click(tab.rest_button)
    wait_for(qtbot, tab.solve)
    assert sheets(tab) == [(1, "P1"), (1, "P2", "P3"), (1, "P4")] and tab.solve.options.seconds == 2


def test_a_recut_is_edited_like_any_plan(qtbot, window):
    stored = journals.cut(journals.issued(journals.factory()))
    entry = journals.last(stored)
    damaged = {key: 2 for key in entry.sound if key[1] == "P1"}
    window.workspace.draft.reset(booking.book(stored, booking.damaging(entry, damaged), present()))
    window.workspace.plan_cuts(Scope(recut=True))
    tab = window.workspace.show_tab("cut")
    wait_for(qtbot, tab.solve)
    state = tab.edit().state
    for pinned in (True, False, True):
        state.set_pinned(pinned)
        tab.editor.follow()
        assert len(window.workspace.draft.rows("pinned")) == state.hand.is_pinned(0) == pinned
    assert not tab.solve.stale
