"""Order lines: which row of the orders each is, and how much of it is cut, issued and open."""

from __future__ import annotations

import itertools
import zlib
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

from moveleira_gui.shop.project.catalogue import Catalogue
from moveleira_gui.shop.project.demand import whole_products
from moveleira_gui.shop.project.values import COUNT, BadValue
from moveleira_gui.shop.work.entry import Claim, Row, Terms
from moveleira_gui.shop.work.sizes import has_other_size

Claims = Mapping[str, Sequence[Claim]]


class OrderLine:
    """The progress of one order, summed over the work orders that serve it.

    `cut`, `issued` and `open` count whole products, or pieces if a part is ordered, and add up to
    the quantity. `have` and `out` count the pieces in hand and those still at the saw. `spare` has
    the pieces beyond the order, and `coming` those that will be. `row` is None once the order has
    been deleted from the table.
    """

    def __init__(
        self,
        row: Row | None,
        claims: Sequence[Claim],
        catalogue: Catalogue,
        kept: int = 0,
        unbacked: Mapping[str, int] | None = None,
    ) -> None:
        """Add up the claims.

        `kept` counts the products that left with the order when an update closed it. `unbacked`
        has pieces that were drawn from a stock which turned out not to hold them.
        """
        self.row, self.claims, self._recipes = row, claims, catalogue.recipes
        last = claims[0]
        self.have, self.out = last.have, last.out
        for claim in claims[1:]:
            self.have, self.out = self.have + claim.have, self.out + claim.out
            last = claim if claim.at >= last.at else last
        if unbacked:
            self.have = self.have - Counter(unbacked)
        typed = terms_of(row, catalogue) if row else None
        if row and typed and _is_as_issued(row, last) and self._was_complete(last.terms):
            typed = typed._replace(item=last.terms.item)
        self.is_read, self.terms = typed is not None, self._terms(last.terms, typed, kept)
        _item, quantity, recipe = self.terms
        self.cut = whole_products(self.have, recipe, quantity)
        self.pieces = self.have + self.out if self.out else self.have
        self.issued = whole_products(self.pieces, recipe, quantity) - self.cut if self.out else 0
        self.open = quantity - self.cut - self.issued
        self.spare = self._beyond(self.have)
        self.coming = Counter(self._beyond(self.pieces) if self.out else self.spare)
        self.coming.subtract(self.spare)

    @property
    def is_complete(self) -> bool:
        return self.cut == self.terms.quantity

    @property
    def share_cut(self) -> float:
        """Return the share of the order's pieces that is cut, from 0 to 1.

        Pieces show progress better than products: none is whole until its last material is cut.
        """
        needs = self._needs(self.terms.quantity)
        return (self.have & needs).total() / needs.total() if needs else 1.0

    @property
    def piece_counts(self) -> tuple[int, int, int]:
        """Return how many of the order's pieces are still to plan, at the saw, and cut."""
        needs = self._needs(self.terms.quantity)
        cut, issued = (self.have & needs).total(), (self.pieces & needs).total()
        return needs.total() - issued, issued - cut, cut

    @property
    def finished(self) -> str:
        return max(claim.finished for claim in self.claims)

    @property
    def covered(self) -> Counter[str]:
        """Return the pieces, in hand or at the saw, that count toward the products still open."""
        return (self.pieces - self._needs(self.cut + self.issued)) & self._needs(self.open)

    @property
    def to_recut(self) -> Counter[str]:
        """Return the damaged pieces that the order still lacks and that no recut has taken on."""
        damaged: Counter[str] = Counter()
        for claim in self.claims:
            damaged.update(claim.damaged)
        return +damaged & (self._needs(self.terms.quantity) - self.pieces)

    def _needs(self, quantity: int) -> Counter[str]:
        return +Counter({part: each * quantity for part, each in self.terms.recipe.items()})

    def _was_complete(self, then: Terms) -> bool:
        return whole_products(self.have, then.recipe, then.quantity) == then.quantity

    def _terms(self, then: Terms, now: Terms | None, kept: int) -> Terms:
        """Return the terms that count: those of the last booking (`then`), or the row's (`now`).

        A complete order stays so when its product is redesigned or its row is cleared away.

        An unfinished one follows the catalogue, and deleting it leaves its pieces spare.
        """
        was_complete = self._was_complete(then)
        if now is None:
            return then if was_complete or self.row else then._replace(quantity=kept)
        if was_complete and now.item == then.item and now.quantity <= then.quantity:
            return then._replace(quantity=now.quantity)
        return now

    def _beyond(self, pieces: Counter[str]) -> Mapping[str, int]:
        """Return the pieces beyond the order, which go to the stock.

        Products that were drawn from the stock go back whole.
        """
        _item, quantity, recipe = self.terms
        spare = {
            part: extra
            for part, count in pieces.items()
            if (extra := count - recipe.get(part, 0) * quantity) > 0
        }
        for claim in self.claims if spare else ():
            for product, count in claim.drawn.items():
                is_ordered = product == claim.terms.item
                parts = (
                    claim.terms.recipe if is_ordered else self._recipes.get(product, {product: 1})
                )
                if product not in parts and (back := whole_products(spare, parts, count)):
                    spare = Counter(spare) - Counter({part: n * back for part, n in parts.items()})
                    spare[product] += back
        return {item: count for item, count in spare.items() if not has_other_size(item)}


def terms_of(row: Row, catalogue: Catalogue) -> Terms | None:
    """Return what a row of the orders asks for, or None while the row holds a mistake."""
    item = catalogue.item_of(row)
    try:
        quantity = COUNT.read(row.get("quantity"))
    except BadValue:
        return None
    return None if item is None else Terms(item, quantity, catalogue.recipes.get(item, {item: 1}))


def line_codes(
    rows: Sequence[Row], claims: Claims, catalogue: Catalogue, closed: Container[str] = ()
) -> list[str]:
    """Return the line code of each row of the orders, which ties the row to its work orders.

    Issuing writes the code into the row, so that edits keep the tie.

    A copied row loses the code to the original. A row that comes back without it, as from a fresh
    export of the orders, finds its line by its order number and item, in its finish. A line that
    an update has `closed` is not found so, since its order may have another line of that item.
    """
    places: dict[str, int] = {}
    for index, row in enumerate(rows):
        code = row.get("line")
        if isinstance(code, str) and code in claims:
            rivals = (row, rows[places[code]]) if code in places else (row,)
            own, *other = (_likeness(each, claims[code][-1], catalogue) for each in rivals)
            if own > sum(other):
                places[code] = index
    codes = [""] * len(rows)
    for code, index in places.items():
        codes[index] = code
    lost: defaultdict[tuple[Any, Any], list[str]] = defaultdict(list)
    for code in claims if len(places) < len(claims) else ():
        claim = claims[code][-1]
        if code not in places and code not in closed and claim.copy.get("reference"):
            lost[claim.copy["reference"], claim.terms.item].append(code)
    fresh: dict[str, Iterator[str]] = {}
    for index, row in enumerate(rows):
        if not codes[index]:
            key = str(row.get("reference", "")), str(row.get("item"))
            if lost and (waiting := lost.get((key[0], catalogue.item_of(row)))):
                codes[index] = waiting.pop(0)
            else:
                named = (*key, str(row["finish"])) if row.get("finish") else key
                stem = f"{zlib.crc32(ascii(named).encode()):08x}"
                if stem not in fresh:
                    fresh[stem] = _unused(stem, claims)
                codes[index] = next(fresh[stem])
    return codes


def _is_as_issued(row: Row, claim: Claim) -> bool:
    """Return whether a row still names the item and finish that were issued.

    A part that is ordered in a finish changes its code when that finish gets other colours.
    """
    is_same = all(row.get(key) == claim.copy.get(key) for key in ("item", "finish"))
    return is_same and "variant" in claim.copy


def _likeness(row: Row, claim: Claim, catalogue: Catalogue) -> int:
    """Score how well a row matches the order as issued; 0 if another order was typed over it."""
    reference = claim.copy.get("reference")
    is_same = row.get("reference") == reference
    if catalogue.item_of(row) != claim.terms.item and not _is_as_issued(row, claim):
        return int(bool(is_same and reference))
    return (4 if is_same else 2) + (row.get("customer") == claim.copy.get("customer"))


def _unused(stem: str, claims: Claims) -> Iterator[str]:
    return (code for k in itertools.count(1) if (code := f"L{stem}-{k}") not in claims)
