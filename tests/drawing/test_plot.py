from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from moveleira_gui.drawing.plot import draw_bars, draw_pattern
from moveleira_gui.drawing.styles import THUMBNAIL
from moveleira_gui.shop.project.validation import read_project
from tests.drawing.pages import overlaps, texts
from tests.layouts import in_strips, work_of
from tests.shops import document, shop


def new_axes():
    figure = Figure((8, 5), layout="constrained")
    FigureCanvasAgg(figure)
    return figure.add_subplot()


def shown(axes):
    axes.figure.canvas.draw()
    marks = axes.artists[0].drawn
    assert overlaps(marks) == []
    return [text.text for text in texts(marks)]


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def two_groups():
    parts = [(1300, 500, 32, False), (40, 30, 16)]
    named = document(parts, material={"thickness": 15}, height=60, kerf=4, patterns="2-group")
    named["parts"][0]["name"] = r"$x_1$ <b> $\frac{$"
    project = read_project(named)
    return project, in_strips(project, [["P1", "P1"]] * 2 + [["P2"] * 5], 8)


def test_a_pattern_shows_its_pieces_groups_stages_and_cycles():
    axes = new_axes()
    draw_pattern(axes, *two_groups())
    assert shown(axes).count(r"$x_1$ <b> $\frac{$") == shown(axes).count("1300 × 500") == 4
    assert axes.get_title().startswith("8 sheets, 2 cycles") and "Grain" in axes.get_title()
    assert set(legend(axes)) == {"1st stage", "2nd stage", "Scrap"}
    assert "2 groups" in axes.get_title()


def test_small_pieces_get_their_labels_on_zooming_in():
    axes = new_axes()
    draw_pattern(axes, *two_groups())
    assert "40 × 30" not in shown(axes)
    axes.set(xlim=(0, 240), ylim=(1100, 950))
    assert shown(axes).count("40 × 30") == 5


def test_a_thumbnail_has_no_words():
    axes = new_axes()
    draw_pattern(axes, *two_groups(), style=THUMBNAIL)
    assert (shown(axes), axes.get_title(), axes.get_legend()) == ([], "", None)


def test_bars_tell_offcut_from_scrap():
    project = shop([(1400, None, 7)], [(3000, None)], material={"offcut": {"length": 500}})
    patterns = in_strips(project, [["P1", "P1"]], 3), in_strips(project, [["P1"]])
    axes, [plan] = new_axes(), work_of(project, *patterns).plans
    draw_bars(axes, project, plan.patterns, plan.offcuts, first=5)
    assert {"5. 3 bars, 3 cycles · 3000 mm", "1400", "Offcut", "1600"} <= set(shown(axes))
    assert legend(axes) == ["Scrap", "Offcut to keep"]
