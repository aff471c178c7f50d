from types import SimpleNamespace

import pytest

from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.shop.options import Options


@pytest.mark.parametrize(
    ("drawings", "each", "reserve"), [(20, 3, 0), (150, 3, 200), (5000, 3, 500), (5000, 0, 0)]
)
def test_the_search_leaves_up_to_half_its_time_to_draw_many_patterns(drawings, each, reserve):
    budget, options = Budget(1000), Options(drawing_seconds=each, spare_seconds=250)
    Reporter(budget, options, None).show("a plan", lambda: SimpleNamespace(drawings=drawings))
    assert budget.reserve == pytest.approx(reserve, abs=5)
