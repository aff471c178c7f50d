"""Pinned patterns: every cutting plan and month's plan holds them, and only the rest is planned."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.shop.errors import InputError, NoPlanError, Problem, VerificationError
from moveleira_gui.shop.plan.stored_patterns import Contents, contents, place_of, verified
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.nouns import Document, Project, StoredPattern
from moveleira_gui.shop.project.pattern_lists import read_list
from moveleira_gui.shop.sheet.pattern import Pattern, merged, parts_made, stock_taken
from moveleira_gui.shop.sheet.piles import THOROUGH, most_piles, order_for_few_piles


class Pins:
    """A project's pinned patterns, verified, and what they leave for a planner to do.

    Building it raises an InputError that names the first pattern that cannot be kept, or a
    NoPlanError if the pins take more stock than is held and `may_buy` is false.
    """

    def __init__(self, project: Project, *, may_buy: bool = False) -> None:
        self.patterns: list[Pattern] = []
        self._project = project
        allowance = _Allowance(project, project.pinned)
        check_rejections(project)
        for stored in (stored for stored in project.pinned if not stored.waits):
            try:
                self.patterns.append(verified(project, stored))
            except VerificationError as error:
                raise _refusal("pinned", stored, str(error)) from None
            if part := allowance.take(stored):
                message = _(
                    "With it, the pinned patterns cut more of {part} than is ordered. "
                    "Remove the pin, or order more of that part."
                )
                raise _refusal("pinned", stored, message.format(part=project.parts[part].label))
        self.made, self._taken = parts_made(self.patterns), stock_taken(self.patterns)
        for code, taken in () if may_buy else self._taken.items():
            if (held := project.stock[code].quantity) is not None and taken > held:
                message = _(
                    "The pinned patterns take {taken} of {stock}, and the stock has {held}. "
                    "Remove a pin, or add to the stock."
                )
                raise NoPlanError(message.format(taken=taken, stock=code, held=held))
        self._of = {material: self._in_order(material) for material in project.materials}

    def of(self, material: str) -> tuple[Pattern, ...]:
        """Return a material's pinned patterns, in an order that keeps any cap on piles."""
        return self._of[material]

    def rest(self, demand: Mapping[str, int]) -> Project:
        """Return the project with the stock and the extra pieces that the pins leave.

        The pins join its library, so that more of the same pieces take no other layout.
        """
        project = self._project
        stock, parts = dict(project.stock), dict(project.parts)
        for code, taken in self._taken.items():
            if (held := stock[code].quantity) is not None:
                stock[code] = replace(stock[code], quantity=max(held - taken, 0))
        for code, spare in (self.made - Counter(demand)).items():
            if extra := parts[code].extra:
                parts[code] = replace(parts[code], extra=max(extra - spare, 0))
        library = (*(pin for pin in project.pinned if not pin.waits), *project.library)
        return replace(project, stock=stock, parts=parts, library=library)

    def _in_order(self, material: str) -> tuple[Pattern, ...]:
        project, cap = self._project, self._project.saw.piles
        own = merged(p for p in self.patterns if project.stock[p.stock].material == material)
        if cap and most_piles(own) > cap:
            own = order_for_few_piles(own, THOROUGH)
            if (piles := most_piles(own)) > cap:
                message = _(
                    "{material}: the best order found for the pinned patterns needs {piles} open "
                    "piles, and the saw has room for {most}. Remove a pin, or raise the cap on "
                    "piles."
                )
                raise InputError.listing(
                    [Problem(message.format(material=material, piles=piles, most=cap), "pinned")]
                )
        return own


class _Allowance:
    """The pieces that pins may still give: those ordered, the extra ones and those for stock."""

    def __init__(self, project: Project, pins: Iterable[StoredPattern]) -> None:
        self._project, self._left = project, part_demand(project) if pins else Counter()

    def take(self, pin: StoredPattern) -> str:
        """Count a pin's pieces and return "", or count none and return a part that it overcuts."""
        made = Counter({p: n * pin.count for p, n in pin.per_sheet.items()}) - Counter(
            pin.for_stock
        )
        for part, count in made.items():
            if part in self._project.parts and count > self._left[part] + self._project.extra(part):
                return part
        self._left.subtract(made)
        return ""


def _refusal(name: str, stored: StoredPattern, cause: str) -> InputError:
    return InputError.listing([Problem(cause, name, stored.row, place=place_of(name, stored))])


def check_rejections(project: Project) -> None:
    """Refuse a rejected pattern that cannot be read, since no planner could avoid it."""
    for stored in project.rejected:
        if stored.fault:
            raise _refusal("rejected", stored, stored.fault)


def allowing(project: Project, spare: Mapping[str, int]) -> Project:
    """Return the project with at least so many extra pieces allowed, as a person has asked."""
    parts = project.parts
    more = {p: replace(parts[p], extra=n) for p, n in spare.items() if n > project.extra(p)}
    return replace(project, parts={**parts, **more}) if more else project


def for_these_orders(project: Project) -> Project:
    """Return the project with `waits` set on each pin that cuts more than its orders can take.

    This is for planning only some of the orders: such a pin is left for a plan of them all.
    """
    exact = {code: replace(part, extra=0) for code, part in project.parts.items()}
    allowance = _Allowance(replace(project, parts=exact), project.pinned)
    pins = (replace(pin, waits=bool(allowance.take(pin))) for pin in project.pinned)
    return replace(project, pinned=tuple(pins))


def waiting_words(project: Project) -> list[str]:
    count = sum(pin.waits for pin in project.pinned)
    words = ngettext(
        "{count} pinned pattern is left for when all orders are planned.",
        "{count} pinned patterns are left for when all orders are planned.",
        count,
    )
    return [words.format(count=number(count))] if count else []


def sheets_of(patterns: Iterable[Pattern | StoredPattern]) -> Counter[Contents]:
    sheets: Counter[Contents] = Counter()
    for pattern in patterns:
        sheets[contents(pattern)] += pattern.count
    return sheets


def honours(project: Project, patterns: Sequence[Pattern]) -> bool:
    """Return whether the patterns hold every pinned one, and no rejected one that is not pinned."""
    if not (project.pinned or project.rejected):
        return True
    pins = sheets_of(pin for pin in project.pinned if not pin.waits)
    return pins <= sheets_of(patterns) and not first_rejected(project, patterns)


def first_rejected(project: Project, patterns: Iterable[Pattern]) -> StoredPattern | None:
    """Return a rejected pattern that these hold, on more sheets than are pinned."""
    if not project.rejected:
        return None
    unpinned = sheets_of(patterns) - sheets_of(pin for pin in project.pinned if not pin.waits)
    return next((each for each in project.rejected if unpinned[contents(each)]), None)


def first_left_out(
    project: Project, patterns: Iterable[Pattern], served: Counter[str]
) -> StoredPattern | None:
    """Return a pin that applies to some work and is not among its patterns.

    `served` has the pieces that the work cuts for somebody. A pin applies if those include all of
    its own, or if they leave the open orders too few for it to be cut later.
    """
    if not project.pinned:
        return None
    sheets, later = sheets_of(patterns), part_demand(project) - served
    for pin in (pin for pin in project.pinned if not pin.waits):
        if pin.count <= sheets[contents(pin)]:
            sheets[contents(pin)] -= pin.count
            continue
        pieces = Counter({part: each * pin.count for part, each in pin.per_sheet.items()})
        pieces -= Counter(pin.for_stock)
        if pieces & served and (pieces <= served or not pieces <= later):
            return pin
    return None


def marked_issued(
    document: Document,
    code: str,
    sheets: Counter[Contents],
    holding: Collection[str],
    started: Collection[str],
) -> Document:
    """Return the document with the pins that a new work order holds marked with its code.

    `sheets` counts that work order's sheets by their contents. `holding` has the work orders that
    still hold their pins; one that is cancelled before any cut gives them back. The pins of those
    in `started`, which have begun to cut, are removed.
    """
    rows = []
    for pin in read_list(document, "pinned"):
        if (issued := str(pin.stored.get("issued"))) in started:
            continue
        taken = 0 if issued in holding else min(pin.count, sheets[contents(pin)])
        sheets[contents(pin)] -= taken
        if taken in (0, pin.count):
            rows.append(pin.stored | {"issued": code} if taken else pin.stored)
        else:  # a month's plan may cut the rest on another day
            rows.append(pin.stored | {"count": taken, "issued": code})
            rows.append(pin.stored | {"count": pin.count - taken})
    return document | {"pinned": rows} if "pinned" in document else document
