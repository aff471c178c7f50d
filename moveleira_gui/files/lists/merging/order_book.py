"""Bringing the project's orders up to date with the lines of an export, without losing progress.

A row of the orders holds its `origin`, under which its source keeps what the export last said of
it. A line that is cancelled, delivered or gone moves to the document's `closed`.
"""

from __future__ import annotations

from collections.abc import Sequence

from moveleira_gui.clock import present
from moveleira_gui.files.lists.known_sources import KnownSource
from moveleira_gui.files.lists.merging.orders import Exported
from moveleira_gui.files.lists.merging.updating import Stored, Update, merged, pair
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import ORDERS
from moveleira_gui.shop.work.closed import ClosedLine, closed_lines
from moveleira_gui.shop.work.ledger import ledger_of

# What makes two lines one, from the surest to the loosest.
_EQUAL = "item finish reference customer position due period quantity"
_IN_PLACE = "position reference item finish"
_MOVED = "item finish reference customer due period quantity"
_RECOUNTED = "item finish reference customer due period"
_REDATED = ("reference item finish", "item finish reference customer")
_MATCHES = (_EQUAL, _MOVED, _IN_PLACE, _RECOUNTED, *_REDATED, "position reference")
_Read = dict[str, Stored]  # what an export said of each line, by origin
_FEW = 4  # so many lines may be cancelled or delivered at once, in however small an order book


class OrderBook:
    """The merge of an export's lines into the project's orders."""

    def __init__(self, update: Update, reading: Reading, source: KnownSource) -> None:
        self.update, self.reading, self.source = update, reading, source
        ledger = ledger_of(update.base)
        self.rows: list[Stored | None] = list(update.base.get("orders") or ())
        self.codes, self.progress = list(ledger.codes), ledger.lines
        self.closed = closed_lines(update.base)
        self.places: dict[str, int] = {}  # of the rows of this source, by origin
        self.typed: dict[int, Stored] = {}  # the rows of no source
        last, of_others = update.last["orders"], update.of_others.get("orders", {})
        # A copy of a row has its origin too, and leaves it to the row that has the work.
        for k in sorted(range(len(self.rows)), key=lambda k: self.codes[k] not in self.progress):
            row = self.rows[k] or {}
            if (origin := str(row.get("origin"))) in last and origin not in self.places:
                self.places[origin] = k
            elif origin not in of_others:
                self.rows[k] = self.typed[k] = {f: v for f, v in row.items() if f != "origin"}
        self.last = dict(last) if self.places else {}  # if all were deleted, they are read anew
        self.read = update.read["orders"]

    def merge(self, lines: list[Exported]) -> Document:
        """Merge the lines, and return the document's `orders` and `closed`."""
        new = {k: line.values for k, line in enumerate(lines) if not line.closed}
        ended = {k: line.values for k, line in enumerate(lines) if line.closed}
        known = self._pair(self.last, new | ended, [_EQUAL])
        for own in (new, ended):
            taken = set(known.values())
            old = {origin: row for origin, row in self.last.items() if origin not in taken}
            known |= self._pair(old, {k: v for k, v in own.items() if k not in known}, _MATCHES)
        known |= self._reopen({k: values for k, values in new.items() if k not in known})
        known |= self._adopt({k: v for k, v in (new | ended).items() if k not in known})
        for k, values in new.items():
            self._merge_line(known.get(k) or self._new_origin(), values)
        reasons = {known[k]: lines[k].closed for k in ended if k in known}
        self._close({o: reasons.get(o, "gone") for o in self.places if o not in self.read})
        if deleted := sum(origin not in self.places for origin in self.read):
            text = _("Lines that were deleted from the orders stay out: {count}.")
            self.reading.note(text.format(count=number(deleted)))
        tables: Document = {"orders": [row for row in self.rows if row is not None]}
        if self.closed or "closed" in self.update.base:
            tables["closed"] = {origin: line._asdict() for origin, line in self.closed.items()}
        return tables

    def _pair(self, old: _Read, new: dict[int, Stored], matches: Sequence[str]) -> dict[int, str]:
        """Pair lines, but never a line that has work with one that may be a further order."""

        def allows(key: str, k: int) -> bool:
            one, other = old[key], new[k]
            if key in self.places and self.codes[self.places[key]] not in self.progress:
                return True
            same = {f for f in _EQUAL.split() if one.get(f) == other.get(f)}
            # When a line leaves its order, those after it may move up. An added one goes last.
            ranks = [str(row.get("position", "")).zfill(9) for row in (other, one)]
            is_added = "position" in one and ranks[0] > ranks[1] and not same >= {"due", "quantity"}
            is_named = bool(one.get("reference")) or same >= {"due", "period"}
            return same >= {"item", "finish"} and is_named and not is_added

        return pair(old, new, matches, allows)

    def _reopen(self, new: dict[int, Stored]) -> dict[int, str]:
        """Put back the closed lines that are open again, with their progress and what was typed."""
        old = {o: line.read for o, line in self.closed.items() if line.read.get("reference")}
        found = pair(old, new, (_IN_PLACE, f"{_RECOUNTED} position"))
        for origin in found.values():
            line = self.closed.pop(origin)
            self.last[origin] = line.read
            self._append(origin, line.row)
        return found

    def _adopt(self, new: dict[int, Stored]) -> dict[int, str]:
        """Find the lines among the rows that were typed, or read by an earlier release."""
        typed = dict(sorted(self.typed.items())) if self.reading.hints.mode == "update" else {}
        found, matches = {}, (_MOVED, "reference item finish due", "reference item finish")
        for k, place in pair(typed, new, matches).items():
            origin = found[k] = self._new_origin()
            self.places[origin] = place
            self.rows[place] = typed[place] | {"origin": origin}
        return found

    def _new_origin(self) -> str:
        origin = ""
        while not origin or origin in self.closed or origin in self.last:
            self.source.lines += 1
            origin = f"{self.reading.source} #{self.source.lines}"
        return origin

    def _append(self, origin: str, row: Stored) -> None:
        self.places[origin] = len(self.rows)
        self.rows.append(row)
        self.codes.append(str(row.get("line")))

    def _merge_line(self, origin: str, values: Stored) -> None:
        last = self.last.get(origin, {})
        if origin not in self.places:
            # A row that was deleted stays out, unless more of it is ordered.
            if last and values["quantity"] <= last.get("quantity", 0):
                self.read[origin] = values
                return
            self._append(origin, {})
            last = {}
        place = self.places[origin]
        own, line = self.rows[place] or {}, self.progress.get(self.codes[place])
        made = line.cut + line.issued if line else 0
        credit = _credit(last or _before(own, values), values, made)
        self.read[origin] = values = values | ({"credit": credit} if credit else {})
        row = self.rows[place] = merged(_as_row(last), own, _as_row(values)) | {"origin": origin}
        if row.get("quantity") != own.get("quantity") and values["quantity"] + credit < made:
            self._name_at_the_saw(place, own)

    def _close(self, reasons: dict[str, str]) -> None:
        gone, every = sum(reason == "gone" for reason in reasons.values()), len(self.last)
        is_most = gone > max(every / 2, 1) or len(reasons) > max(every / 2, _FEW)
        if every and is_most and not self.reading.may_close(len(reasons), every):
            self.read |= {origin: self.last[origin] for origin in reasons if origin in self.last}
            return
        for origin, reason in reasons.items():
            place = self.places[origin]
            row = {field: v for field, v in (self.rows[place] or {}).items() if field != "line"}
            self.rows[place], kept = None, 0
            if line := self.progress.get(self.codes[place]):
                row["line"] = self.codes[place]
                # Of a line that is gone, the whole products may well have been delivered.
                kept = {"delivered": line.terms.quantity, "gone": line.cut}.get(reason, 0)
                if reason != "delivered":
                    self._name_at_the_saw(place, row)
            day = present().date().isoformat()
            self.closed[origin] = ClosedLine(row, reason, day, kept, self.last.get(origin, {}))

    def _name_at_the_saw(self, place: int, row: Stored) -> None:
        name = " ".join(
            str(row[field]) for field in ("reference", "item", "finish") if field in row
        )
        for claim in (claim for claim in self.progress[self.codes[place]].claims if +claim.out):
            self.reading.at_the_saw.setdefault(claim.code, []).append(name)


def _as_row(values: Stored) -> Stored:
    """Return an export's values as a row of the orders."""
    row = {field: value for field, value in values.items() if field in ORDERS.by_name}
    return row | ({"quantity": row["quantity"] + values.get("credit", 0)} if row else {})


def _before(own: Stored, values: Stored) -> Stored:
    """Return what stands in for the last export of a row that no export has given yet."""
    is_known = isinstance(own.get("quantity"), int) and own["quantity"] != values["quantity"]
    return {"quantity": own["quantity"], "delivered": 0} if is_known else values


def _credit(last: Stored, values: Stored, made: int) -> int:
    """Return how many of a line's delivered products are among the `made` ones, cut or issued.

    The export has taken them off what is left, and the journal takes them off too. So they are
    added to the row's quantity, or they would be deducted twice.
    """
    if "delivered" in values and "delivered" in last:
        delivered = values["delivered"] - last["delivered"]
    elif values.keys() & {"delivered", "is_balance"}:
        delivered = max(last["quantity"] - values["quantity"], 0)
    else:
        return 0 if "delivered" in last else int(last.get("credit", 0))
    credit = last.get("credit", 0)
    return int(max(min(credit + delivered, max(made, credit)), 0))
