"""The verifier, which trusts no planner and measures every cut tree against the project.

Each `verify_` function returns nothing, or raises a VerificationError for the first fault found.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import ALONG_X, Node
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.nouns import Project, Stock
from moveleira_gui.shop.project.sets import inner_cuts
from moveleira_gui.shop.sheet.defects import is_clear
from moveleira_gui.shop.sheet.membership import belongs, boxes_of, starts_along
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made, stacks_of, stock_taken
from moveleira_gui.shop.sheet.piles import most_piles
from moveleira_gui.shop.sheet.stacks import cuts_of, sheet_kind


def verify_patterns(project: Project, patterns: Sequence[Pattern]) -> None:
    """Check that each pattern can be cut as drawn and stacked, and that the stock holds all."""
    for pattern in patterns:
        if not isinstance(pattern.count, int) or pattern.count < 1:
            raise VerificationError(_("A pattern is not cut a whole number of times."))
    for stock_id, tree in {(pattern.stock, pattern.tree) for pattern in patterns}:
        if stock_id not in project.stock:
            raise VerificationError(_("“{id}” is not in the project.").format(id=stock_id))
        _verify_tree(project, project.stock[stock_id], tree)
    verify_stacks(project, patterns)
    for stock_id, taken in stock_taken(patterns).items():
        held = project.stock[stock_id].quantity
        if held is not None and taken > held:
            message = _("The plan takes {taken} of {stock}, and the stock has {held}.")
            raise VerificationError(message.format(taken=taken, stock=stock_id, held=held))


def verify_stacks(project: Project, patterns: Sequence[Pattern]) -> None:
    """Check that each pattern which joins another has the same board, sheet size and cuts."""
    for bottom, *above in stacks_of(patterns):
        if bottom.joins:
            raise VerificationError(_("The first pattern has no stack to join."))
        if above and not project.saw.mixed_stacks:
            message = _("Only a saw that mixes colours may cut one pattern on top of another.")
            raise VerificationError(message)
        if any(sheet_kind(project, p.stock) != sheet_kind(project, bottom.stock) for p in above):
            message = _("A stack holds different boards, or sheets of different sizes.")
            raise VerificationError(message)
        if above and project.stock[bottom.stock].defects:
            raise VerificationError(_("A damaged sheet is cut alone."))
        if above and len({cuts_of(pattern.tree) for pattern in (bottom, *above)}) > 1:
            raise VerificationError(_("A stack holds patterns that are not cut alike."))


def verify_demand(project: Project, patterns: Sequence[Pattern], demand: Mapping[str, int]) -> None:
    """Check that the patterns give the demand, with no more extra pieces than are allowed."""
    made = parts_made(patterns)
    for part in {*made, *demand}:
        wanted = demand.get(part, 0)
        if not 0 <= made[part] - wanted <= (project.extra(part) if part in project.parts else 0):
            message = _("The plan cuts {made} of {part}, and the orders need {wanted}.")
            raise VerificationError(message.format(made=made[part], part=part, wanted=wanted))


def verify_piles(project: Project, patterns: Sequence[Pattern]) -> None:
    """Check that one material's patterns, cut in this order, keep the saw's cap on open piles."""
    if (
        project.saw.piles
        and (piles := most_piles([p.opened for p in patterns])) > project.saw.piles
    ):
        message = _("{piles} piles are open at once, and the saw has room for {most}.")
        raise VerificationError(message.format(piles=piles, most=project.saw.piles))


def uncounted(project: Project) -> Project:
    """Return the project with no limit on any stock.

    This is for verifying a plan whose stock is to be bought, or has since been cut.
    """
    return replace(project, stock={k: replace(s, quantity=None) for k, s in project.stock.items()})


def _verify_tree(project: Project, stock: Stock, tree: Node) -> None:
    """Check that a tree fills its trimmed stock and is cut through, as the saw's rules allow."""
    if Node(tree.x, tree.y, tree.length, tree.width) != project.trimmed(stock):
        raise VerificationError(_("A pattern leaves its trimmed stock."))
    if stock.defects and not is_clear(tree, stock.defects):
        raise VerificationError(_("A piece lies on a defect."))
    nodes = list(tree.walk())
    for node in nodes + [each for one in nodes if one.inner for each in one.inner.walk()]:
        if node.part is not None:
            _verify_piece(project, stock, node, node.part)
        if node.children and not _is_cut_through(node, project.saw.kerf):
            raise VerificationError(_("Pieces overlap, or no through cut frees them."))
    pieces = tree.pieces()
    if not pieces:
        raise VerificationError(_("A pattern has no pieces."))
    if stock.width:
        boxes, family = boxes_of(project, pieces), FAMILIES[project.saw.patterns]
        if not belongs(boxes, family):
            raise VerificationError(_("A pattern is not of the chosen family."))
        if len(axes := project.saw.first_axes) == 1 and not starts_along(boxes, family, axes):
            raise VerificationError(_("A pattern needs its first cut the other way."))


def _is_cut_through(node: Node, kerf: int) -> bool:
    """Return whether a node's children span it, follow each other one kerf apart, and fill it.

    The last cut may leave a remainder of up to one kerf, which turns to dust.
    """
    axis, position = node.axis, node.start(node.axis)
    for child in node.children:
        across = (child.start(1 - axis), child.size(1 - axis))
        if across != (node.start(1 - axis), node.size(1 - axis)):
            return False
        if child.start(axis) != position or child.size(axis) <= 0:
            return False
        position += child.size(axis) + kerf
    overrun = position - node.start(axis) - node.size(axis)
    return 0 <= overrun <= kerf and node.part is None and (axis == ALONG_X or node.width > 0)


def _verify_piece(project: Project, stock: Stock, node: Node, part_id: str) -> None:
    """Check that a piece has its part's material and size, and turns only if the part may."""
    part = project.parts.get(part_id)
    if part is None:
        raise VerificationError(_("“{id}” is not in the project.").format(id=part_id))
    size = (node.width, node.length) if node.turned else (node.length, node.width)
    if part.material != stock.material:
        message = _("{part} is drawn on another material.")
    elif node.turned and not part.rotate:
        message = _("{part} is turned against its grain.")
    elif size != (part.length, part.width):
        message = _("{part} is drawn in the wrong size.")
    elif part.members and node.inner != inner_cuts(project, node):
        message = _("The pieces of {part} do not follow each other as a matched set.")
    else:
        return
    raise VerificationError(message.format(part=part.label))
