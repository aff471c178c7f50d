"""The panel search as planners use it: fit a job's demand on given slots."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import PART, UNLIMITED, Column, Job, PatternRun
from moveleira_gui.patterns.saw_time import new_table

from ..annealing import new_seed
from . import state as at
from .anneal import anneal, largest_offcut
from .edits import shed, survey
from .forms import Form, form_of
from .grids import LINES, place_grid
from .ruin import drop_spare
from .trees import NODE_COLUMNS, place_tree

MAX_STAGES = 7  # where the family allows any number
MAX_PIECES = 600  # on one sheet
MAX_SPOTS = 96
SECONDS_PER_STEP = 6e-9

_forms: WeakKeyDictionary[Column, Form | None] = WeakKeyDictionary()


class Limits(NamedTuple):
    """What the slots may add up to, when the search may change their counts and stock."""

    weight: float
    cycles: int = UNLIMITED


def empty_slot(job: Job, stock: int, count: int = 1) -> PatternRun:
    return job.column(stock, np.zeros((0, 3), np.int64)), count


def scales(job: Job, slots: Sequence[PatternRun], values: Array) -> tuple[Array, float]:
    """Return the values scaled to the demand's area in sheets, and a move's size in that unit.

    A move is as large as a mean piece, on all the sheets of a mean slot.
    """
    sheets = float(job.areas @ job.demand) / _sheet_area(job, slots)
    mean_count = sum(count for _column, count in slots) / len(slots)
    return values * sheets / (values @ job.demand), sheets / int(job.demand.sum()) * mean_count


def _sheet_area(job: Job, slots: Sequence[PatternRun]) -> float:
    return float(job.room_areas[[column.stock for column, _count in slots]].max())


class Repacker:
    """A search that moves single pieces until the job's whole demand fits on the given slots.

    `values` (parts,) say how bad it is to leave each part out; by default they are the areas. With
    `limits`, slots may change their counts and stock. With `gather`, the search also pulls the
    waste together into one offcut. `work` adds up its nominal seconds.
    """

    _drops_spares = True

    def __init__(
        self,
        job: Job,
        slots: Sequence[PatternRun],
        rng: np.random.Generator,
        *,
        limits: Limits | None = None,
        values: Array | None = None,
        gather: bool = False,
    ) -> None:
        self.job, self.work = job, 4e-4
        self.state = state = _new_state(job, slots, rng, limits, gather)
        self._values, self._step = scales(job, slots, job.areas if values is None else values)
        self._keys = np.empty(len(job.parts))
        state.penalty[:] = self._values
        for row, (column, count) in zip(state.rows.tolist(), slots, strict=True):
            self._load(row, column, count)
        wanted = np.flatnonzero(state.need > 0)
        state.is_listed[wanted] = True
        state.wanted[: len(wanted)], state.tally[at.WANTED] = wanted, len(wanted)
        for slot, row in enumerate(state.rows.tolist()):
            if state.need.min() < 0 and self._drops_spares:
                drop_spare(state, slot)
            if job.is_damaged[state.heads[row, at.STOCK]]:
                shed(state, row)
            survey(state, row)
        self._goal = largest_offcut(state) if gather else -1.0

    @property
    def left_out(self) -> float:
        """Return the area, in µm², of the pieces that have no place yet."""
        return float(self.state.need.clip(0) @ self.job.areas)

    def run(self, work: float, temperature: float) -> bool:
        """Search for up to `work` nominal seconds, and return whether every piece now fits.

        When gathering, the largest offcut must also have grown. At a temperature of one, the search
        would often leave one more piece out.
        """
        state, steps = self.state, int(work / SECONDS_PER_STEP) + 1
        state.tally[at.WORK] = 0
        done = anneal(state, self._keys, self._values, steps, temperature * self._step, self._goal)
        if done and state.gather:
            self._goal = largest_offcut(state)
        self.work += 3e-5 + SECONDS_PER_STEP * int(state.tally[at.WORK])
        return done

    def slots(self) -> list[PatternRun]:
        """Return each slot's present pattern and count."""
        return self._runs(self.state.rows)

    def _runs(self, rows: Array) -> list[PatternRun]:
        """Return the runs in these rows of the state, and remember their elastic forms."""
        state, found = self.state, []
        place = place_tree if state.stages else place_grid
        for row in rows.tolist():
            size, count, stock, axis, _spots = state.heads[row].tolist()
            places = np.empty((size, 3), np.int64)
            if self.job.is_damaged[stock]:
                shed(state, row)  # all fit already, so it only works out their places
                places[:] = state.places[:size]
            else:
                place(state, row, places)
            column = self.job.column(stock, places)
            _forms[column] = (axis, state.pieces[row, :size].tolist())
            found.append((column, count))
        self.work += 5e-5 * len(found)
        return found

    def _load(self, row: int, column: Column, count: int) -> None:
        """Write a run into a row. A layout that the search cannot hold starts empty."""
        state, size = self.state, len(column.places)
        if column not in _forms and 0 < size <= MAX_PIECES:
            _forms[column] = form_of(self.job, column, state.stages)
        axis, pieces = (size <= MAX_PIECES and _forms.get(column)) or (self.job.first_axes[0], [])
        state.heads[row] = len(pieces), count, column.stock, axis, 0
        if pieces:
            state.pieces[row, :size] = pieces
            state.need[column.parts] -= count * column.copies
        self.work += 5e-5 + 2e-6 * size


def _windows(job: Job, slots: Sequence[PatternRun], rng: np.random.Generator) -> Array:
    """Return (slots, parts): for each slot, a random window that holds its present parts."""
    if job.windows is None:
        return np.zeros((0, 0), np.bool_)
    return job.windows[[rng.choice(job.windows_of(column)) for column, _count in slots]]


def _new_state(
    job: Job,
    slots: Sequence[PatternRun],
    rng: np.random.Generator,
    limits: Limits | None,
    gather: bool,
) -> at.PanelState:
    family, rule, parts = job.family, job.offcut_rule, len(job.parts)
    stages = 0 if family.groups else family.stages or MAX_STAGES
    wanted = job.shapes[job.demand[job.shapes[:, PART]] > 0]
    offcut = (max(rule.length, 1), max(rule.width, 1)) if rule else (math.inf, math.inf)
    most = min(int(job.demand.sum()), int(job.room_areas.max() / job.areas[wanted[:, PART]].min()))
    most = min(max(most, *(len(column.places) for column, _count in slots), 1), MAX_PIECES)
    rows = 2 * len(slots)
    return at.PanelState(
        sizes=job.shapes[:, :2].astype(np.float64),
        part_of=job.shapes[:, PART].copy(),
        shapes_from=np.searchsorted(job.shapes[:, PART], np.arange(parts + 1)).astype(np.int64),
        rooms=job.rooms.astype(np.float64),
        weights=job.weights,
        held=job.held.copy(),
        is_damaged=job.is_damaged,
        defects=job.defects.astype(np.float64),
        stages=stages,
        groups=family.groups,
        tee=family.tee,
        extra=job.extra,
        windows=_windows(job, slots, rng),
        times=job.times,
        minute_weight=0.0,
        stack=job.stack,
        reshape=limits is not None,
        max_weight=float(limits.weight if limits else 0),
        max_cycles=int(limits.cycles if limits else 0),
        gather=gather,
        sheet_area=_sheet_area(job, slots),
        smallest=float(wanted[:, : 1 if job.is_bar else 2].min()),
        kerf=float(job.project.saw.kerf),
        least_offcut=(float(min(offcut)), float(max(offcut))),
        need=job.demand.copy(),
        penalty=np.empty(parts),
        wanted=np.empty(parts + 1, np.int64),
        is_listed=np.zeros(parts, np.bool_),
        rows=np.arange(0, rows, 2, dtype=np.int64),
        touched=np.empty(len(slots), np.int64),
        is_touched=np.zeros(len(slots), np.bool_),
        heads=np.zeros((rows, 5), np.int64),
        figures=np.zeros((rows, 7)),
        pieces=np.zeros((rows, most, 3), np.int32),
        spots=np.empty((rows, min(2 * most + 12, MAX_SPOTS), at.SPOT_COLUMNS)),
        scratch=np.zeros((max(most * stages + 1, 3 * LINES), NODE_COLUMNS)),
        places=np.empty((most, 3), np.int64),
        counting=new_table(most),
        tally=np.zeros(4, np.int64),
        seed=new_seed(rng),
    )
