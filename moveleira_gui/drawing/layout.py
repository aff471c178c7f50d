"""One sheet or bar as marks: its pieces, waste, groups and cuts, at any scale."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from moveleira_gui.drawing.marks import WHITE, Boxes, Lines, Mark, Rect, Segment, hatching
from moveleira_gui.drawing.styles import DEFECT, FADED, LIT, Pen, Style
from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import colourless
from moveleira_gui.shop.cut_tree import ALONG_X, Node
from moveleira_gui.shop.project.families import Family
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.membership import boxes_of, simplest_family
from moveleira_gui.shop.sheet.offcuts import Offcut
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made, stacks_of
from moveleira_gui.shop.sheet.stacks import twins_in

HATCH_GAP = 6
BAND_INSET = 2.6
_GROUP_INSET = 5.5  # clear of the bands
_TURNED_SIDES = (3, 2, 0, 1)  # where C1, C2, L1 and L2 lie after a quarter turn clockwise


class View(NamedTuple):
    """The placing of a sheet or bar on a page or screen.

    Its top left corner is at (x, y), `scale` is in points per micrometre, and only what lies in
    `window` is drawn. A bar has no width, so it is drawn `bar_height` points tall.
    """

    x: float
    y: float
    scale: float
    window: Rect
    bar_height: float = 0

    def place(self, node: Node) -> Rect:
        x, y = self.x + node.x * self.scale, self.y + node.y * self.scale
        return Rect(x, y, node.length * self.scale, node.width * self.scale or self.bar_height)

    def seen(self, node: Node) -> Rect | None:
        """Return the part of the node's rectangle that is in the window, or None if none is."""
        return self.place(node).within(self.window)


class LegendEntry(NamedTuple):
    """One entry of a legend, whose sample is a line if it has a pen and otherwise a patch."""

    words: str
    fill: str = WHITE
    hatched: bool = False
    pen: Pen | None = None


@dataclass(frozen=True)
class Layout:
    """The drawing of one pattern in one style, which can be turned into marks at any scale."""

    project: Project
    pattern: Pattern
    style: Style
    kept: Mapping[Node, str] = field(default_factory=dict)  # offcuts, each with its code or ""
    keys: Mapping[str, str] = field(default_factory=dict)  # letters that stand for parts
    highlighted: Collection[str] = ()  # parts that are looked for; the others then fade
    above: tuple[Pattern, ...] = ()  # the other colours of a mixed stack, which are cut alike

    @classmethod
    def of_plan(
        cls,
        project: Project,
        patterns: Sequence[Pattern],
        offcuts: Iterable[Offcut],
        style: Style,
        highlighted: Collection[str] = (),
    ) -> list[Layout]:
        """Return one layout for each set-up of these patterns, so one for a whole mixed stack."""
        kept: defaultdict[int, dict[Node, str]] = defaultdict(dict)
        for offcut in offcuts:
            kept[offcut.pattern][offcut.node] = ""
        layouts, first = [], 0
        for bottom, *above in stacks_of(patterns):
            nodes = {node: "" for k in range(first, first + 1 + len(above)) for node in kept[k]}
            layouts.append(cls(project, bottom, style, nodes, {}, highlighted, tuple(above)))
            first += 1 + len(above)
        return layouts

    @property
    def stack(self) -> tuple[Pattern, ...]:
        return tuple(pattern.opened for pattern in (self.pattern, *self.above))

    @property
    def tree(self) -> Node:
        """Return the tree as the saw cuts it, with the members of each matched set as pieces."""
        return self.pattern.opened.tree

    @cached_property
    def sets(self) -> list[Node]:
        return [node for node in self.tree.walk() if node.matched]

    @cached_property
    def defects(self) -> list[Node]:
        own = self.project.stock[self.pattern.stock].defects
        return [Node(x, y, length, width if self.whole.width else 0) for x, y, length, width in own]

    @cached_property
    def twins(self) -> dict[str, list[str]]:
        """Return for each part that is drawn the parts at its places, in every colour."""
        return twins_in(self.stack)

    def name(self, part: str) -> str:
        """Return the name to write on a part's pieces, which in a mixed stack has no colour."""
        if not self.above:
            return self.project.parts[part].label
        names = (colourless(self.project, self.project.parts[each]) for each in self.twins[part])
        return " / ".join(dict.fromkeys(names))

    @cached_property
    def whole(self) -> Node:
        """Return the whole sheet or bar, before it is trimmed."""
        stock = self.project.stock[self.pattern.stock]
        return Node(0, 0, stock.length, stock.width)

    @property
    def is_trimmed(self) -> bool:
        return self.pattern.tree.area < self.whole.area

    @cached_property
    def family(self) -> tuple[Family, list[Node]]:
        """Return the simplest family that the pattern belongs to, and its groups' outlines."""
        kerf, outlines = self.project.saw.kerf, []
        family, grids = simplest_family(boxes_of(self.project, list(self.pattern.pieces)))
        for grid in grids:
            x, y = (min(box.start[k] for box in grid) for k in (0, 1))
            right, bottom = (max(box.start[k] + box.size[k] for box in grid) for k in (0, 1))
            outlines.append(Node(x, y, right - kerf - x, bottom - kerf - y))
        return family, outlines

    @property
    def _outlines(self) -> list[Node]:
        return self.family[1] if self.style.group and self.whole.width else []

    @cached_property
    def leaves(self) -> list[Node]:
        return [node for node in self.tree.walk() if not node.children]

    @cached_property
    def has_grain(self) -> bool:
        parts = (self.project.parts[part] for part in parts_made(self.stack))
        return bool(self.whole.width) and any(not part.rotate for part in parts)

    @cached_property
    def banded(self) -> list[tuple[Node, int]]:
        """List the edges that get an edge band, each as its piece and its side.

        Sides 0 to 3 are the top, bottom, left and right as drawn.
        """
        pieces = self.leaves if self.style.band and self.whole.width else []
        return [
            (node, _TURNED_SIDES[edge] if node.turned else edge)
            for node in pieces
            if node.part is not None
            for edge, band in enumerate(self.project.parts[node.part].bands)
            if band
        ]

    @cached_property
    def cuts(self) -> list[tuple[int, Node]]:
        """List each cut as its stage, from 0, and a line along the middle of its kerf."""
        return list(_cuts(self.tree, self.project.saw.kerf))

    @cached_property
    def _fills(self) -> dict[str, list[Node]]:
        rows = self.project.part_rows
        fills = defaultdict(list)
        lit = {
            each for node in self.sets if node.matched in self.highlighted for each in node.walk()
        }
        for node in self.leaves:
            if node.part is not None and self.highlighted:
                is_lit = node in lit or any(
                    part in self.highlighted for part in self.twins[node.part]
                )
                fills[LIT if is_lit else FADED].append(node)
            elif node.part is not None:
                fills[self.style.fill(rows[node.part])].append(node)
            elif node in self.kept:
                fills[self.style.offcut].append(node)
        return fills

    @cached_property
    def _scrap(self) -> list[Node]:
        return [node for node in self.leaves if node.is_waste and node not in self.kept]

    def marks(self, view: View) -> list[Mark]:
        """Return the marks of the pieces, waste, cuts and bands. `Lettering` adds the words."""
        style = self.style

        def seen(nodes: list[Node]) -> list[Rect]:
            return [rect for rect in map(view.seen, nodes) if rect]

        scrap = seen(self._scrap)
        marks: list[Mark] = [
            Boxes(seen([self.whole]), style.trim, style.outline, 0.8),
            Boxes(scrap, WHITE, style.outline, 0.3),
            Lines([s for rect in scrap for s in hatching(rect, HATCH_GAP)], 0.35, style.hatch),
            *(Boxes(seen(nodes), fill, style.outline, 0.3) for fill, nodes in self._fills.items()),
            *(Boxes([rect], DEFECT, DEFECT, 1) for rect in seen(self.defects)),
        ]
        strokes: dict[Pen, list[Segment]] = defaultdict(list)
        for stage, cut in sorted(self.cuts, key=lambda entry: -entry[0]):
            line = view.place(cut)
            if rect := line.within(view.window):
                pen = style.pen(stage if self.whole.width else 1)
                strokes[pen].append((rect.x, rect.y, rect.right, rect.bottom))
        frames = [(style.group, view.place(g).grown(-_GROUP_INSET)) for g in self._outlines]
        frames += [(style.matched, view.place(node)) for node in self.sets]
        for frame_pen, (x, y, width, height) in frames:
            sides = [(x, y, width, 0), (x, y + height, width, 0), (x, y, 0, height)]
            for side in [*sides, (x + width, y, 0, height)]:
                if frame_pen and (rect := Rect(*side).within(view.window)):
                    strokes[frame_pen].append((rect.x, rect.y, rect.right, rect.bottom))
        for line in (self._band_line(view.place(node), side) for node, side in self.banded):
            if style.band and (rect := line.within(view.window)):
                strokes[style.band].append((rect.x, rect.y, rect.right, rect.bottom))
        pens = sorted(strokes, key=lambda pen: pen != style.group)  # no outline may hide a cut
        return marks + [Lines(strokes[pen], *pen) for pen in pens]

    @staticmethod
    def _band_line(piece: Rect, side: int) -> Rect:
        """Return an edge band's line, just inside its piece so that it is not the neighbour's."""
        x, y, width, height = piece.grown(-min(BAND_INSET, min(piece.width, piece.height) / 4))
        sides = [(x, y, width, 0), (x, y + height, width, 0), (x, y, 0, height)]
        return Rect(*[*sides, (x + width, y, 0, height)][side])

    def legend(self) -> list[LegendEntry]:
        """Return the legend's entries for the things that this drawing shows."""
        style, entries = self.style, []
        if self.whole.width:
            names = (_("1st stage"), _("2nd stage"), _("Later cuts"))
            stages = sorted({min(stage, len(names) - 1) for stage, _cut in self.cuts})
            entries += [LegendEntry(names[stage], pen=style.pen(stage)) for stage in stages]
        if self._outlines:
            entries.append(LegendEntry(_("Group"), pen=style.group))
        if self.banded:
            entries.append(LegendEntry(_("Band"), pen=style.band))
        if self.sets and style.matched:
            entries.append(LegendEntry(_("Set"), pen=style.matched))
        if self.defects:
            entries.append(LegendEntry(_("Defect"), DEFECT))
        if self.is_trimmed:
            entries.append(LegendEntry(_("Trim"), style.trim))
        if self._scrap:
            entries.append(LegendEntry(_("Scrap"), hatched=True))
        if self.kept:
            entries.append(LegendEntry(_("Offcut to keep"), style.offcut))
        return entries


def _cuts(tree: Node, kerf: int) -> Iterator[tuple[int, Node]]:
    """Yield each cut with its stage. A new stage starts wherever the cuts change direction."""
    waiting: list[tuple[Node, int, int | None]] = [(tree, 0, None)]  # with the last cuts' axis
    while waiting:
        node, stage, last = waiting.pop()
        end = node.start(node.axis) + node.size(node.axis)
        edges = (child.start(node.axis) + child.size(node.axis) for child in node.children)
        for at in (min(edge + kerf // 2, end) for edge in edges if edge < end):
            stage, last = stage + (last not in (None, node.axis)), node.axis
            if node.axis == ALONG_X:
                yield stage, Node(at, node.y, 0, node.width)
            else:
                yield stage, Node(node.x, at, node.length, 0)
        waiting += [(child, stage, last) for child in node.children]
