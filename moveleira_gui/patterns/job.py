"""One material's cutting problem as arrays (`Job`), and the patterns that answer it (`Column`).

Lengths are whole micrometres (µm). One kerf, the width that the blade takes, is added to every part
and to the trimmed stock, so pieces may touch and the kernels see no kerf at all. A stock's size
after that is its *room*. A bar is a sheet of width one.

Throughout `patterns`, a comment such as "(stocks, 2)" gives an array's shape. Axis 0 is x, along
the stock's length, and axis 1 is y.
"""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from weakref import WeakKeyDictionary

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.saw_time import EITHER, SawTimes, cycle_minutes, new_table
from moveleira_gui.shop.cut_tree import ALONG_X, Node, Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.set_up import SetUp
from moveleira_gui.shop.plan.stored_patterns import verified
from moveleira_gui.shop.project.families import BAR, FAMILIES, Family
from moveleira_gui.shop.project.nouns import OffcutRule, Project, Stock, StoredPattern
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.defects import clear_spot
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.sheet.saw_work import cycles_for

UNLIMITED = 10**12
_SHEET = attrgetter("length", "width", "defects")
# The columns of `Job.shapes`. A shape is a part in one of its orientations.
LENGTH, WIDTH, PART, TURNED = range(4)


@dataclass(frozen=True, eq=False)
class Column:
    """One pattern: the pieces on one sheet or bar, and where they lie.

    It lists only its own parts, as a job may have thousands.
    """

    stock: int  # an index into `Job.stock`
    places: Array  # (pieces, 3): each piece's shape, and the x and y of its corner in µm
    parts: Array  # (own parts,): indices into `Job.parts`, rising
    copies: Array  # (own parts,): the pieces of each of those parts
    kinds: int  # the number of parts in the job
    drawn: Node | None = None  # the tree of a pattern from the library

    @cached_property
    def key(self) -> tuple[int, bytes]:
        """Return a key that is equal for columns that give the same pieces from the same stock."""
        return self.stock, self.parts.tobytes() + self.copies.tobytes()

    @property
    def counts(self) -> Array:
        """Return the number of pieces of every part of the job, as a (parts,) array."""
        counts = np.zeros(self.kinds, np.int64)
        counts[self.parts] = self.copies
        return counts

    def worth(self, values: Array) -> float:
        return float(values[self.parts] @ self.copies)

    def repeats(self, limits: Array) -> int:
        """Return how often the pattern can be cut before it passes some part's limit."""
        return int((limits[self.parts] // self.copies).min())


PatternRun = tuple[Column, int]  # a pattern, and the sheets or bars that are cut by it


@dataclass(frozen=True, eq=False)
class Job:
    """One material's cutting problem: the parts that are wanted, and the stock to cut them from."""

    project: Project
    material: str
    family: Family
    parts: tuple[str, ...]  # ids; a part's number is its index here
    demand: Array  # (parts,): pieces
    shapes: Array  # (shapes, 4): LENGTH and WIDTH in µm, PART, and TURNED as 0 or 1
    stock: tuple[str, ...]  # ids; a stock's number is its index here
    rooms: Array  # (stocks, 2): length and width in µm, after the trim
    costs: Array  # (stocks,): the price of one sheet or bar
    held: Array  # (stocks,): sheets or bars; UNLIMITED where the project sets no quantity
    # (windows, parts) of flags, under a cap on piles: the parts that stand by the saw together, at
    # each moment in turn. Every pattern keeps to one window, and is cut at that moment. The parts
    # that only pinned patterns give have further columns.
    windows: Array | None = None

    @classmethod
    def of(cls, project: Project, material: str, demand: Mapping[str, int]) -> Job:
        """Build the job of cutting this demand, in pieces by part id, from the material's stock."""
        kerf, bar = project.saw.kerf, project.materials[material].is_bar
        shapes = []
        for index, part in enumerate(project.parts[part_id] for part_id in demand):
            length, width = part.length + kerf, 1 if bar else part.width + kerf
            shapes.append((length, width, index, 0))
            if part.rotate and not bar and length != width:
                shapes.append((width, length, index, 1))
        stock = project.stock_of(material)
        rooms = [
            (t.length + kerf, 1 if bar else t.width + kerf) for t in map(project.trimmed, stock)
        ]
        held = [UNLIMITED if s.quantity is None else s.quantity for s in stock]
        return cls(
            project=project,
            material=material,
            family=BAR if bar else FAMILIES[project.saw.patterns],
            parts=tuple(demand),
            demand=np.array(list(demand.values()), np.int64),
            shapes=np.array(shapes, np.int64).reshape(-1, 4),
            stock=tuple(s.id for s in stock),
            rooms=np.array(rooms, np.int64).reshape(-1, 2).clip(0),
            costs=np.array([s.cost for s in stock], np.float64),
            held=np.array(held, np.int64),
        )

    def remaining(self, demand: Array, held: Array | None = None) -> Job:
        """Return the job with another demand and stock held. Columns serve both jobs."""
        job = copy.copy(self)  # with its cached tables, none of which depends on the quantities
        vars(job).update(demand=demand, held=self.held if held is None else held)
        return job

    def subset(self, parts: Array) -> tuple[Job, Array]:
        """Return a job of these parts alone, and the number in this job of each of its shapes."""
        job = Job.of(self.project, self.material, {self.parts[k]: self.demand[k] for k in parts})
        shapes = np.flatnonzero(np.isin(self.shapes[:, PART], parts))
        job = job.within(None if self.windows is None else self.windows[:, parts])
        return job.remaining(job.demand, self.held), shapes

    def with_stock(self, stock: Stock) -> Job:
        """Return the job with one more stock. It comes last, so existing columns stay valid."""
        project = replace(self.project, stock={**self.project.stock, stock.id: stock})
        job = Job.of(project, self.material, dict(zip(self.parts, self.demand, strict=True)))
        vars(job).update(windows=self.windows, _trees=self._trees, _minutes=self._minutes)
        return job

    def placed(self, stock: str, pieces: Sequence[Piece]) -> Column:
        """Return the column of these pieces, less those of parts that the job does not have."""
        room = self.project.trimmed(self.project.stock[stock])
        shapes = {(self.parts[s[PART]], bool(s[TURNED])): k for k, s in enumerate(self.shapes)}
        places = [
            (shapes.get((p.part, p.turned), shapes[p.part, False]), p.x - room.x, p.y - room.y)
            for p in pieces
            if (p.part, False) in shapes
        ]
        return self.column(self.stock.index(stock), np.array(places, np.int64).reshape(-1, 3))

    @cached_property
    def library(self) -> dict[tuple[int, bytes], PatternRun]:
        """Return the factory's stored patterns that this job may cut, by their keys.

        They pass the verifier, hold only the job's parts, and have not been rejected.
        """
        runs: dict[tuple[int, bytes], PatternRun] = {}
        for stored, column in self._columns_of(self.project.library):
            with suppress(VerificationError):
                pattern = verified(self.project, stored)
                column = replace(self.placed(stored.stock, pattern.pieces), stock=column.stock)
                if column.key not in self.rejected:
                    runs.setdefault(column.key, (replace(column, drawn=pattern.tree), stored.count))
        return runs

    @cached_property
    def rejected(self) -> frozenset[tuple[int, bytes]]:
        """Return the keys of the patterns that the user keeps out of every plan."""
        return frozenset(column.key for _stored, column in self._columns_of(self.project.rejected))

    def _columns_of(
        self, patterns: Sequence[StoredPattern]
    ) -> Iterator[tuple[StoredPattern, Column]]:
        """Yield each stored pattern that suits the job, with a column for each stock of its size.

        A sheet that is still to be bought is such a stock too.
        """
        parts, stock = set(self.parts), self.project.stock
        for stored in patterns:
            if stored.stock in self.stock and stored.pieces and stored.per_sheet.keys() <= parts:
                column, size = self.placed(stored.stock, stored.pieces), stock[stored.stock]
                for index, other in enumerate(stock[code] for code in self.stock):
                    is_alike = self.project.trimmed(other) == self.project.trimmed(size)
                    if is_alike and _SHEET(other) == _SHEET(size):
                        yield stored, replace(column, stock=index)

    def within(self, windows: Array | None) -> Job:
        """Return a copy of the job with these `windows`."""
        job = copy.copy(self)
        vars(job).update(windows=windows)
        return job

    def windows_of(self, column: Column) -> Array:
        """Return the windows that hold all the column's parts. Without a cap, that is window 0."""
        if self.windows is None:
            return np.zeros(1, np.int64)
        return np.flatnonzero(self.windows[:, column.parts].all(axis=1))

    def from_subset(self, shapes: Array, runs: Sequence[PatternRun]) -> list[PatternRun]:
        """Return a `subset`'s runs as runs of this job, given the `shapes` that it returned."""
        return [
            (self.column(c.stock, np.c_[shapes[c.places[:, 0]], c.places[:, 1:]]), count)
            for c, count in runs
        ]

    def made_by(self, runs: Sequence[PatternRun]) -> Array:
        """Return the number of pieces of each part that the runs give."""
        made = np.zeros(len(self.parts), np.int64)
        for column, count in runs:
            made[column.parts] += count * column.copies
        return made

    def after(self, runs: Sequence[PatternRun]) -> Job:
        """Return the job of the demand and the stock that these runs leave."""
        held = self.held.copy()
        for column, count in runs:
            held[column.stock] -= count
        return self.remaining(np.maximum(self.demand - self.made_by(runs), 0), held)

    @property
    def is_bar(self) -> bool:
        return self.family == BAR

    @property
    def is_plain_bar(self) -> bool:
        """Return whether any pieces may share a bar if only their lengths allow it."""
        return self.is_bar and self.windows is None and not self.is_damaged.any()

    @property
    def may_mix(self) -> bool:
        """Return whether sizes alone say what may share a stack, as with no sets and no defects."""
        return not (self.is_damaged.any() or any(self.project.parts[p].members for p in self.parts))

    @cached_property
    def is_damaged(self) -> Array:
        """Return whether each stock has defects."""
        return np.array([bool(self.project.stock[code].defects) for code in self.stock], np.bool_)

    @cached_property
    def defects(self) -> Array:
        """Return (defects, 5): each one's stock, near x and y, and far x and y, within the room.

        The near corner has a kerf added, as the shapes' far corners have.
        """
        rows, kerf = [], self.project.saw.kerf
        for index in np.flatnonzero(self.is_damaged).tolist():
            room = self.project.trimmed(stock := self.project.stock[self.stock[index]])
            for x, y, length, width in stock.defects:
                near, far = (y - room.y + kerf, y - room.y + width) if stock.width else (-1, 1)
                rows.append((index, x - room.x + kerf, near, x - room.x + length, far))
        return np.array(rows, np.int64).reshape(-1, 5)

    def clear_of_defects(self, column: Column) -> Column:
        """Return a column that was laid out as if for a sound sheet, less what lies on a defect.

        If that leaves nothing, its first piece that fits anywhere stays, at a clear place.
        """
        if not self.is_damaged[column.stock]:
            return column
        own, places = self.defects[self.defects[:, 0] == column.stock], column.places
        near, far = places[:, None, 1:], (places[:, 1:] + self.shapes[places[:, 0], :2])[:, None]
        kept = places[~((far > own[:, 1:3]) & (near < own[:, 3:])).all(axis=2).any(axis=1)]
        for part in () if len(kept) else self.shapes[places[:, 0], PART].tolist():
            if place := self._clear_place(column.stock, part):
                return self.column(column.stock, np.array([place], np.int64))
        return self.column(column.stock, kept)

    def _clear_place(self, stock: int, part: int) -> tuple[int, int, int] | None:
        """Return the shape, x and y of one piece of a part on a damaged stock, if it has room."""
        sheet, kerf = self.project.stock[self.stock[stock]], self.project.saw.kerf
        room = self.project.trimmed(sheet)
        for shape in np.flatnonzero(self.shapes[:, PART] == part).tolist():
            length, width = (self.shapes[shape, :2] - kerf).tolist()
            if spot := clear_spot(room, sheet.defects, length, 0 if self.is_bar else width, kerf):
                return shape, spot.x - room.x, spot.y - room.y
        return None

    @property
    def stack(self) -> int:
        """Return the most sheets or bars that the saw cuts together in one cycle."""
        return self.project.stack(self.material)

    @cached_property
    def extra(self) -> Array:
        """Return the most pieces of each part that may be cut beyond its demand."""
        return np.array([min(self.project.extra(p), UNLIMITED) for p in self.parts], np.int64)

    @cached_property
    def surplus(self) -> bool:
        """Return whether any number of extra pieces may be cut, of every part."""
        return bool((self.extra == UNLIMITED).all())

    @property
    def first_axes(self) -> tuple[int, ...]:
        """Return the axes along which a pattern's first strips may follow each other."""
        return (ALONG_X,) if self.is_bar else tuple(sorted(self.project.saw.first_axes))

    @property
    def is_timed(self) -> bool:
        return self.project.saw.is_timed

    @cached_property
    def times(self) -> SawTimes:
        """Return the saw's times, in the form that kernels read."""
        saw, axes = self.project.saw, self.first_axes
        placing = np.array([self.project.parts[part].minutes for part in self.parts], np.float64)
        return SawTimes(
            cycle=float(saw.cycle_minutes),
            cut=saw.cut_seconds / 60,
            turn=saw.turn_seconds / 60,
            setup=float(saw.setup_minutes),
            first_axis=axes[0] if len(axes) == 1 else EITHER,
            apart=saw.one_at_a_time,
            sizes=self.shapes[:, :2].copy(),
            placing=placing[self.shapes[:, PART]],
        )

    def cycle_minutes(self, column: Column) -> float:
        """Return the minutes of one cycle of the pattern, counted as its pieces lie.

        Its cut tree closes the pieces up, which seldom changes the count: see `settle`.
        """
        if (minutes := self._minutes.get(column)) is None:
            count, (length, width) = len(column.places), self.rooms[column.stock]
            places = np.ascontiguousarray(column.places)
            minutes = cycle_minutes(self.times, places, count, length, width, new_table(count))
            self._minutes[column] = minutes
        return minutes

    def settle(self, column: Column) -> None:
        """Make `cycle_minutes` give from now on what the verifier counts for the column's tree."""
        if column not in self._settled:
            self._settled[column] = SetUp.of(self.project, self.pattern(column, 1)).pace.cycle
        self._minutes[column] = self._settled[column]

    def minutes(self, run: PatternRun) -> float:
        """Return the minutes of the run's set-up and of its cycles."""
        column, sheets = run
        return self.times.setup + cycles_for(sheets, self.stack) * self.cycle_minutes(column)

    @property
    def offcut_rule(self) -> OffcutRule | None:
        return self.project.materials[self.material].offcut

    @cached_property
    def areas(self) -> Array:
        """Return the area of each part, kerf included, in µm². On a bar that is its length."""
        upright = self.shapes[self.shapes[:, TURNED] == 0]
        return upright[:, LENGTH].astype(np.float64) * upright[:, WIDTH]

    @cached_property
    def room_areas(self) -> Array:
        return self.rooms[:, LENGTH].astype(np.float64) * self.rooms[:, WIDTH]

    @cached_property
    def old(self) -> Array:
        """Return whether each stock is an offcut of an earlier plan."""
        return np.array([self.project.stock[stock].offcut for stock in self.stock], np.bool_)

    @cached_property
    def weights(self) -> Array:
        """Return each stock's cost for the searches, on a scale of about 0 to 1.

        Ties go to old offcuts and to small stock.
        """
        sizes = self.room_areas / max(self.room_areas.max(), 1)
        return self.costs / (self.costs.max() or 1) + 1e-6 * (sizes + 2 * ~self.old)

    @cached_property
    def fits(self) -> Array:
        """Return whether each part fits on each stock, as a (stocks, parts) array."""
        fits = np.zeros((len(self.stock), len(self.parts)), np.bool_)
        stock, shape = np.nonzero((self.shapes[None, :, :2] <= self.rooms[:, None, :]).all(axis=2))
        fits[stock, self.shapes[shape, PART]] = True
        for damaged, part in np.argwhere(fits & self.is_damaged[:, None]).tolist():
            fits[damaged, part] = self._clear_place(damaged, part) is not None
        return fits

    def column(self, stock: int, places: Array) -> Column:
        """Return the column of these places, which are rows of (shape, x, y)."""
        counts = np.bincount(self.shapes[places[:, 0], PART])
        parts = counts.nonzero()[0]
        return Column(stock, places, parts, counts[parts], len(self.parts))

    def bar(self, stock: int, counts: Array) -> Column:
        """Return the column of a bar with `counts[part]` pieces of each part, end to end.

        A bar's part has only one shape, whose number is the part's.
        """
        parts = counts.nonzero()[0]
        pieces = parts.repeat(counts[parts])
        places = np.zeros((len(pieces), 3), np.int64)
        places[:, 0], places[1:, 1] = pieces, self.shapes[pieces[:-1], LENGTH].cumsum()
        return Column(stock, places, parts, counts[parts], len(self.parts))

    def clipped(self, column: Column, limits: Array) -> Column:
        """Return the column without its pieces beyond the limits. It stays within its family."""
        excess = column.copies - np.maximum(limits[column.parts], 0)
        if (excess <= 0).all():
            return column
        parts = self.shapes[column.places[:, 0], PART]
        keep = np.ones(len(parts), np.bool_)
        for k in np.flatnonzero(excess > 0):
            keep[np.flatnonzero(parts == column.parts[k])[-excess[k] :]] = False
        return self.column(column.stock, column.places[keep])

    def homogeneous(self, stock: int, part: int, limit: int) -> Column:
        """Return a plain grid of at most `limit` pieces of one part, empty if none fits."""
        shapes = np.flatnonzero(self.shapes[:, PART] == part)
        grids = self.rooms[stock] // self.shapes[shapes, :2]
        best = int(grids.prod(axis=1).argmax())
        row, cell = np.divmod(np.arange(min(grids[best].prod(), limit)), max(grids[best, 0], 1))
        length, width = self.shapes[shapes[best], :2]
        places = np.stack([np.full(len(row), shapes[best]), cell * length, row * width], axis=1)
        return self.clear_of_defects(self.column(stock, places.astype(np.int64)))

    def tree(self, column: Column) -> Node:
        """Return the column's cut tree, which is arranged once and then remembered."""
        if column.drawn:
            return column.drawn
        if column not in self._trees:
            shapes = self.shapes[column.places[:, 0]].tolist()
            room = self.project.trimmed(self.project.stock[self.stock[column.stock]])
            pieces = [
                Piece(self.parts[shape[PART]], room.x + x, room.y + y, bool(shape[TURNED]))
                for shape, (x, y) in zip(shapes, column.places[:, 1:].tolist(), strict=True)
            ]
            self._trees[column] = arrange(self.project, self.stock[column.stock], pieces)
        return self._trees[column]

    def pattern(self, column: Column, count: int) -> Pattern:
        return Pattern(self.stock[column.stock], count, self.tree(column))

    @cached_property
    def _trees(self) -> WeakKeyDictionary[Column, Node]:
        return WeakKeyDictionary()

    @cached_property
    def _settled(self) -> WeakKeyDictionary[Column, float]:
        return WeakKeyDictionary()

    @cached_property
    def _minutes(self) -> WeakKeyDictionary[Column, float]:
        return WeakKeyDictionary()
