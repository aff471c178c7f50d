"""An edge band is taken off a finished size exactly once, whatever the project holds."""

import pytest

from moveleira_gui.files.defaults import new_document
from moveleira_gui.files.workbooks.project import write_project_workbook
from tests.lists import doubts, open_questions, read, sizes

FINISHED = "Peça;Comprimento final;Largura final"


def banded(header, band="Fita 2mm", name="Porta"):
    return f"{header};Material;Fita C1;Fita C2;Fita L1\n{name};720;400;MDF 15;{band};{band};{band}"


def holding(*, finished):
    return new_document() | {"saw": {"kerf": 4, "finished_sizes": finished}}


@pytest.mark.parametrize("project", [None, holding(finished=False), holding(finished=True)])
@pytest.mark.parametrize(
    ("header", "cut"),
    [
        (FINISHED, (718, 396)),
        ("Peça;Comprimento acabado;Largura acabada", (718, 396)),
        ("Medidas finais\nPeça;Comp;Larg", (718, 396)),
        ("Peça;Comprimento bruto;Largura bruta", (720, 400)),
    ],
)
def test_the_saw_gets_cut_sizes(project, header, cut):
    assert sizes(read(banded(header), project, takes_likely=False)) == [(*cut, 1)]


def test_the_projects_own_parts_keep_their_sizes():
    project = read(banded("Peça;Comp;Larg", name="Lateral")).document
    assert sizes(read(banded(FINISHED), project)) == [(720, 400, 1), (718, 396, 1)]


@pytest.mark.parametrize("finished", [False, True])
def test_a_band_of_unknown_thickness_is_a_doubt(finished):
    text, project = banded(FINISHED, "Branca"), holding(finished=finished)
    assert doubts(text, project) == ["band-Branca"]
    assert sizes(read(text, project, answers={"band-Branca": "1"})) == [(719, 398, 1)]
    assert doubts(banded("Peça;Comp;Larg", "Branca"), project) == []


def test_no_thickness_is_likely_for_a_band_that_would_resize_the_projects_parts():
    project = read(banded("Peça;Comp;Larg", "Branca", "Lateral"), holding(finished=True)).document
    assert open_questions(read(banded(FINISHED, "Branca"), project)) == ["band-Branca"]
    assert project["bands"] == [{"id": "Branca"}]


@pytest.mark.parametrize("finished", [False, True])
def test_an_added_workbook_is_cut_as_it_would_be_alone(tmp_path, finished):
    alone = read(banded(FINISHED), holding(finished=finished)).document
    write_project_workbook(tmp_path / "a.xlsx", alone)
    assert sizes(read(tmp_path / "a.xlsx", holding(finished=not finished))) == [(718, 396, 1)]


def test_an_added_saw_file_leaves_the_projects_bands_their_thickness(tmp_path):
    project = read(banded(FINISHED), holding(finished=True)).document
    lines = ["HEADER,1.06,job,0,0,1", "MATERIALS,1,1,W,White,18,4", "BOARDS,1,1,S,1,2750,1830"]
    lines += ["PARTS_REQ,1,1,P,1,600,300,1,0,0,0", "PARTS_INF,1,1,P,1,600,302,,Fita 2mm"]
    (tmp_path / "a.ptx").write_text("\n".join(lines))
    reading = read(tmp_path / "a.ptx", project, takes_likely=False)
    assert sizes(reading) == [(718, 396, 1), (600, 300, 1)]
