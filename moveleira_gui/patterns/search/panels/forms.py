"""A column's placed pieces in the elastic form of `trees` or `grids`."""

from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.shop.sheet.membership import (
    Box,
    Groups,
    find_groups,
    grids_of,
    in_stages,
    strips,
)

from .grids import LINES

Form = tuple[int, list[tuple[int, int, int]]]  # the axis, and the rows of `PanelState.pieces`


def form_of(job: Job, column: Column, stages: int) -> Form | None:
    """Return the column's elastic form, or None if it has more stages or lines than fit."""
    sizes = job.shapes[column.places[:, 0], :2].tolist()
    boxes = [
        Box((x, y), (length, width), str(shape), False)
        for (shape, x, y), (length, width) in zip(column.places.tolist(), sizes, strict=True)
    ]
    if job.family.groups:
        groups = find_groups(boxes, job.family, job.project.saw.first_axes)
        return _grid_form(groups) if groups else None
    for depth in range(1, stages + 1):
        for axis in job.first_axes:
            if in_stages(boxes, axis, depth):
                return axis, _tree_form(boxes, axis, 0, 0)
    return None


def _tree_form(boxes: list[Box], axis: int, depth: int, before: int) -> list[tuple[int, int, int]]:
    """Return the rows of `pieces` for these boxes; `before` is the stage of the cut before them."""
    if len(boxes) == 1:
        return [(int(boxes[0].part), before, 0)]
    return [
        piece
        for k, strip in enumerate(strips(boxes, axis))
        for piece in _tree_form(strip, 1 - axis, depth + 1, depth if k else before)
    ]


def _grid_form(groups: Groups) -> Form | None:
    pieces = []
    for group, boxes in enumerate(grids_of(groups)):
        lines = [strips(boxes, axis) for axis in (0, 1)]
        if max(map(len, lines)) > LINES:
            return None
        columns, rows = (
            {box: group * LINES + k for k, line in enumerate(each) for box in line}
            for each in lines
        )
        pieces += [(int(box.part), columns[box], rows[box]) for box in boxes]
    return groups.axis, pieces
