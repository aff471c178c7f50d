import pytest
from pypdf import PdfReader

from moveleira_gui.drawing.label_stock import LABEL_STOCKS, LabelOptions
from moveleira_gui.files.printouts import write_labels, write_sheets
from moveleira_gui.i18n import set_language
from moveleira_gui.shop.project.validation import read_project
from tests.layouts import in_strips, work_of
from tests.shops import document

NAME = "$x_1$ <b> (ação) \\"


@pytest.fixture
def work():
    shop = document([(2100, 510, 30)], material={"thickness": 15}, height=60)
    shop["parts"][0]["name"] = NAME
    project = read_project(shop)
    return work_of(project, in_strips(project, [["P1"]] * 3, 10))


@pytest.mark.parametrize(
    ("language", "paper", "size", "stacks"),
    [("en", "letter", (612, 792), "10 sheets"), ("pt", "a4", (595, 842), "10 chapas")],
)
def test_the_sheets_are_vectors_and_searchable_text(work, tmp_path, language, paper, size, stacks):
    set_language(language)
    heard = []
    write_sheets(tmp_path / "plan.pdf", [work], paper, heard.append)
    _cover, page = PdfReader(tmp_path / "plan.pdf").pages
    assert (round(page.mediabox.width), round(page.mediabox.height)) == size
    assert not page.images
    for text in (NAME, f"{stacks}: 4 + 4 + 2", work.code):
        assert text in page.extract_text()
    assert heard == sorted(heard) and heard[-1] == 1


def test_a_reprint_is_the_same_file_and_a_cancelled_one_leaves_it(work, tmp_path):
    def cancel(share):
        if share > 0.6:
            raise KeyboardInterrupt

    first, second = tmp_path / "1.pdf", tmp_path / "2.pdf"
    write_sheets(first, [work])
    write_sheets(second, [work])
    with pytest.raises(KeyboardInterrupt):
        write_sheets(second, [work], "letter", cancel)
    assert first.read_bytes() == second.read_bytes()


def test_a_roll_has_a_page_for_each_label(work, tmp_path):
    write_labels(tmp_path / "labels.pdf", [work], LabelOptions(LABEL_STOCKS["roll"]))
    pages = PdfReader(tmp_path / "labels.pdf").pages
    assert len(pages) == 30
    assert (round(pages[0].mediabox.width), round(pages[0].mediabox.height)) == (283, 142)
    assert NAME in pages[29].extract_text()
