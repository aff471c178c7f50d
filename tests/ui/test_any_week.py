"""Any sequence of issue, book, receive, count, edit, undo and save conserves sheets and pieces."""

import copy
import datetime
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from moveleira_gui.clock import present
from moveleira_gui.files.opened_file import OpenedFile, update
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.demand import order_needs
from moveleira_gui.shop.work import booking, receiving
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.shop.work.stocktaking import with_counts
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.draft_file import DraftFile
from moveleira_gui.ui.garbage import collect_on_this_thread
from tests.journals import RECIPE, banded, counts, edited, factory, planned

ANY = st.integers(0, 50)
SHEETS, HELD = 900, Counter({"P1": 3 + 2, "P2": 1})  # three loose pieces and a table
METRES, LORRIES = 5000, {"A": ("S1", 40), "B": ("S1", 25), "C": ("Oak", 300)}
HOUR = datetime.timedelta(hours=1)


@dataclass
class Floor:
    """What has happened in the shop, kept apart from the product's own reckoning."""

    counted: dict = field(  # the last count of each, with its moment
        default_factory=lambda: {
            "S1": (SHEETS, datetime.datetime.min),
            "Oak": (METRES, datetime.datetime.min),
        }
    )
    received: list = field(default_factory=list)  # (purchase number, how many, when)
    cut: dict = field(default_factory=dict)  # when each (code, cycle) was cut
    out: set = field(default_factory=set)  # codes that are not cancelled
    damaged: Counter = field(default_factory=Counter)


def pieces_of(item, count):
    return Counter(
        {part: each * count for part, each in (RECIPE if item == "Table" else {item: 1}).items()}
    )


class Week(RuleBasedStateMachine):
    @initialize(use_stock=st.booleans())
    def start(self, use_stock):
        shop = edited(factory(sheets=SHEETS, use_stock=use_stock), "parts", 0, initial_stock=3)
        shop = banded(shop, METRES) | {"format": 3}
        shop["deliveries"] = [
            {"stock": stock, "quantity": count, "due": "2030-01-07", "reference": name}
            for name, (stock, count) in LORRIES.items()
        ]
        self.now = present()
        self.folder, self.draft = tempfile.TemporaryDirectory(), Draft()
        self.path, self.file = Path(self.folder.name, "shop.json"), DraftFile(self.draft)
        self.draft.reset(edited(shop, "products", 0, initial_stock=1))
        self.file.write(self.path)
        self.floors, self.at, self.paper = [Floor()], 0, {}

    def teardown(self):
        if hasattr(self, "file"):
            self.file.close()
            self.folder.cleanup()

    @property
    def floor(self):
        return self.floors[self.at]

    def happened(self):
        """The floor after a step, if the step changed anything and so can be undone."""
        floor = copy.deepcopy(self.floor)
        if self.draft.undo_stack.index() > self.at:
            self.at += 1
            self.floors[self.at :] = [floor]
        return floor

    def moment(self, is_late=False):
        """A new moment for each event. One that is entered late lies before the last few."""
        self.now += HOUR
        return self.now - 3.5 * HOUR if is_late else self.now

    def entry(self, pick):
        return self.draft.ledger.entries[pick % len(self.paper)]

    def cycles(self):
        """Each cycle on paper: its code and number, its sheets, and its run."""
        for code, work in self.paper.items():
            stacks = ((height, run) for run in work.runs for height in run.stacks)
            yield from (((code, k), *each) for k, each in enumerate(stacks, 1))

    @rule(
        item=st.sampled_from(["Table", "P1", "P2"]),
        quantity=st.integers(1, 5),
        number=st.sampled_from(["", "7"]),
    )
    def order(self, item, quantity, number):
        row = {"item": item, "quantity": quantity} | ({"reference": number} if number else {})
        self.draft.change("", orders=[*self.draft.rows("orders"), row])
        self.happened()

    @precondition(lambda self: self.draft.rows("orders"))
    @rule(pick=ANY, quantity=st.none() | st.integers(0, 6))
    def change_or_delete_an_order(self, pick, quantity):
        rows = list(self.draft.rows("orders"))
        pick %= len(rows)
        rows[pick : pick + 1] = [] if quantity is None else [rows[pick] | {"quantity": quantity}]
        self.draft.change("", orders=rows)
        self.happened()

    @rule(code=st.sampled_from(["S1", "Oak"]), more=st.integers(-2, 2))
    def count(self, code, more):
        shop, table, at = self.draft.document, "stock" if code == "S1" else "bands", self.moment()
        count = round(counts(shop, table)[code]) + more
        self.draft.replace(with_counts(shop, table, {code: count}, at), "")
        self.happened().counted[code] = count, at

    @precondition(lambda self: self.draft.rows("deliveries"))
    @rule(pick=ANY, count=st.none() | st.integers(1, 30), is_late=st.booleans())
    def receive(self, pick, count, is_late):
        ledger, at = self.draft.ledger, self.moment(is_late)
        line, row = list(ledger.deliveries.items())[pick % len(ledger.deliveries)]
        self.draft.receive(receiving.receipt_of(ledger, line, count, at))
        self.happened().received.append((row["reference"], count or row["quantity"], at))

    @precondition(lambda self: self.floor.received)
    @rule(pick=ANY)
    def take_back_a_receipt(self, pick):
        listed = receiving.received(self.draft.ledger)
        receipt = listed[pick % len(listed)]
        self.draft.take_back(receipt)
        at = datetime.datetime.fromisoformat(receipt.at)
        self.happened().received.remove((receipt.delivery["reference"], receipt.new, at))

    @rule(pick=st.none() | ANY, recut=st.booleans())
    def issue(self, pick, recut):
        codes = self.draft.ledger.codes
        scope = Scope(
            None if pick is None or not codes else [codes[pick % len(codes)]],
            recut=recut and bool(pick),
        )
        work = planned(self.draft.document, scope)
        if work.runs or work.drawn:
            self.file.issue(work)
            self.paper[work.code] = work
            self.happened().out.add(work.code)
            assert not any(order_needs(scope.of(self.draft.project()))[0])

    @precondition(lambda self: self.paper)
    @rule(
        pick=ANY,
        chosen=st.none() | st.sets(st.integers(1, 4), min_size=1),
        is_cut=st.sampled_from([True, True, False]),
        is_late=st.booleans(),
    )
    def tick(self, pick, chosen, is_cut, is_late):
        entry, before = self.entry(pick), self.draft.document
        cycles = chosen or range(1, entry.cycles + 1)
        try:
            change = (
                booking.cutting(entry, cycles)
                if is_cut
                else booking.taking_back(before, entry, cycles)
            )
        except InputError:
            assert entry.code not in self.floor.out or max(cycles) > entry.cycles or entry.lost
            return
        self.draft.book(change, "", at := self.moment(is_late))
        floor, ticks = self.happened(), {(entry.code, cycle): at for cycle in cycles}
        uncut = {cycle: when for cycle, when in floor.cut.items() if cycle not in ticks}
        floor.cut = ticks | floor.cut if is_cut else uncut

    @precondition(lambda self: self.paper)
    @rule(pick=ANY)
    def cancel(self, pick):
        entry = self.entry(pick)
        self.draft.book(booking.cancelling(entry), "")
        self.happened().out.discard(entry.code)

    @precondition(lambda self: self.floor.cut)
    @rule(pick=ANY, which=ANY)
    def damage(self, pick, which):
        entry = self.entry(pick)
        if keys := list(+entry.sound):
            key = keys[which % len(keys)]
            self.draft.book(booking.damaging(entry, {key: entry.lost[key] + 1}), "")
            self.happened().damaged[key[1]] += 1

    @precondition(lambda self: self.at)
    @rule()
    def undo(self):
        self.draft.undo_stack.undo()
        self.at -= 1

    @precondition(lambda self: self.at + 1 < len(self.floors))
    @rule()
    def redo(self):
        self.draft.undo_stack.redo()
        self.at += 1

    @rule()
    def save_and_open(self):
        self.file.write()
        before, self.file.opened = self.draft.document, OpenedFile(self.path)
        self.draft.reset(self.file.opened.open(), self.path)
        assert self.draft.document == before
        self.floors, self.at = [self.floor], 0

    @precondition(lambda self: self.paper)
    @rule(pick=ANY)
    def another_program_books(self, pick):
        self.file.flush()
        entry = self.entry(pick)
        if entry.state == "issued" and not any(
            entry.code in f.out and (entry.code, 1) in f.cut for f in self.floors
        ):
            at = self.moment()
            update(self.path, lambda shop: booking.book(shop, booking.cutting(entry, [1]), at))
            self.file.flush()
            for floor in self.floors:
                floor.cut[entry.code, 1] = at

    @invariant()
    def sheets_are_conserved(self):
        floor, ledger = self.floor, self.draft.ledger
        sawn = sum(sheets for cycle, sheets, _run in self.cycles() if cycle in floor.cut)
        waiting = sum(
            n
            for cycle, n, _run in self.cycles()
            if cycle not in floor.cut and cycle[0] in floor.out
        )
        held = counts(self.draft.document)
        assert held.pop("S1") == self.on_the_floor("S1", lambda _run: 1)
        assert ledger.free("S1") == self.on_the_floor("S1", lambda _run: 1) - waiting
        assert sum(held.values()) == sawn  # each sheet leaves one offcut

    def on_the_floor(self, code, each_sheet):
        """The last count, with what has come and less what was cut since."""
        floor = self.floor
        count, at = floor.counted[code]
        came = (n for name, n, when in floor.received if LORRIES[name][0] == code and when > at)
        cut = (n * each_sheet(run) for k, n, run in self.cycles() if floor.cut.get(k, at) > at)
        return count + sum(came) - sum(cut)

    @invariant()
    def bands_and_deliveries_are_conserved(self):
        metres = self.on_the_floor("Oak", lambda run: 1.3 * run.pattern.per_sheet["P1"])
        assert counts(self.draft.document, "bands")["Oak"] == round(metres, 3)
        to_come = Counter({name: count for name, (_stock, count) in LORRIES.items()})
        for name, count, _when in self.floor.received:
            to_come[name] -= count
        rows = self.draft.rows("deliveries")
        assert sorted((r["reference"], r["quantity"]) for r in rows) == sorted((+to_come).items())

    @invariant()
    def pieces_are_conserved(self):
        made, ledger = Counter(HELD), Ledger(self.draft.document)
        for cycle, sheets, run in self.cycles():
            made.update(
                {
                    p: n * sheets * (cycle in self.floor.cut)
                    for p, n in run.pattern.per_sheet.items()
                }
            )
        made.subtract(self.floor.damaged)
        kept = self.draft.ledger  # it is built on the last one, and must not drift from a fresh one
        assert all(
            getattr(kept, name) == getattr(ledger, name)
            for name in ("codes", "moves", "reserved", "reserved_bands", "coming", "balances")
        )
        found = Counter()
        for item, count in ledger.balances["items"].items():
            found.update(pieces_of(item, count))
            table = "products" if item == "Table" else "parts"
            assert counts(self.draft.document, table, "initial_stock").get(item, 0) == max(count, 0)
        for line in ledger._lines.values():
            found.update(line.have & pieces_of(line.terms.item, line.terms.quantity))
        assert found == made

    @invariant()
    def every_order_is_open_issued_or_cut(self):
        ledger, waiting = (
            self.draft.ledger,
            {o.line: o.quantity for o in self.draft.project().orders},
        )
        for code, row in ledger.rows.items():
            line = ledger.lines.get(code)
            shares = (waiting.get(code, 0), line.issued, line.cut) if line else (waiting[code],)
            assert min(shares) >= 0 and sum(shares) == row["quantity"]

    @invariant()
    def paper_never_changes(self):
        stored = {
            entry.code: [(r.pattern, r.stacks) for r in entry.work.runs]
            for entry in self.draft.ledger.entries
        }
        assert stored == {
            code: [(r.pattern, r.stacks) for r in work.runs] for code, work in self.paper.items()
        }


def test_sheets_and_pieces_are_conserved(qapp):
    collect_on_this_thread()  # as the main window does
    chosen = settings(
        max_examples=60,
        stateful_step_count=40,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(Week, settings=chosen)
