"""The corner of a page: the code to scan at the saw, or a warning that it is not to be cut."""

from __future__ import annotations

from moveleira_gui.drawing.flow import MARGIN, Flow
from moveleira_gui.drawing.marks import Boxes, text_at
from moveleira_gui.drawing.qr import qr_code
from moveleira_gui.shop.plan.work_order import WorkOrder, warning_mark

_GAP = 10


def add_corner(flow: Flow, work: WorkOrder, content: str, side: float) -> float:
    """Draw a QR code of `content` at the right margin, or a warning if the work is not to be cut.

    Return the width, in points, that the lines beside it must leave free.
    """
    right = MARGIN + flow.width
    if mark := warning_mark(work):
        text = text_at(mark, right - 4, flow.y + 5, 0.35 * side, True, align=1)
        flow.add(text, Boxes([text.box.grown(4)], weight=2))
        return text.box.width + 8 + _GAP
    flow.add(qr_code(content, right - side, flow.y, side)[0])
    return side + _GAP
