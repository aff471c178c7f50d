"""Made-up lists with the habits of real shops, each of which could be misread in silence."""

from pathlib import Path

import pytest
from openpyxl.styles import Font

from moveleira_gui.shop.lengths import to_mm
from tests.lists import (
    KITCHEN,
    KITCHEN_PIECES,
    left_out,
    open_questions,
    pieces,
    project_of,
    read,
    sizes,
    untraced,
    workbook,
)

HEADER = "Peça;Comp;Larg;Qtd"


def boards(reading):
    """Each part's material and thickness."""
    project = project_of(reading)
    materials = [project.materials[part.material] for part in project.parts.values()]
    return [(material.id, to_mm(material.thickness)) for material in materials]


def orders(reading):
    return [(o["item"], o["quantity"], o["period"]) for o in reading.document["orders"]]


@pytest.mark.parametrize(
    ("text", "length"),
    [
        (f"{HEADER}\nLateral;210;55;2\nBase;86;55;2", 2100),
        (f"{HEADER}\na;72;56;2\nb;76,4;56;2\nc;71,6;39,6;2\nd;305;60;1", 720),
        (f"{HEADER}\na;2,10;0,55;2\nb;1,250;0,450;4", 2100),
        ("Perfil;Comprimento;Qtd\nTubo 20x20;5,5;4", 5500),
        ("Part,Length,Width\na,34.5,23.25", 876.3),
        ("Part,Length,Width,Thickness\na,30,20,0.75", 762),
        (f"LISTA DE CORTE (cm)\n{HEADER}\na;305;60;1", 3050),
        (f"{HEADER}\na;210;156;2\nObs: medidas em centímetros", 2100),
        (f"{HEADER}\na;280;250;2", 280),
        ("Peça;Comp;Larg;Unid.\na;2000;100;M\nb;720;560;UN", 2000),
    ],
)
def test_a_unit_that_is_not_named_follows_from_the_sizes_of_furniture(text, length):
    assert sizes(read(text))[0][0] == length


@pytest.mark.parametrize(
    "text", [f"{HEADER}\nCalço;250;60;20\nTaco;80;40;20", "Part,Length,Width\nSide,72,24"]
)
def test_sizes_that_suit_two_units_are_asked_about(text):
    assert open_questions(read(text)) == ["unit"]


@pytest.mark.parametrize(
    ("header", "periods"),
    [
        ("Produto;Semana 1;Semana 2;Semana 3;Total", (1, 2, 3)),
        ("Modelo;S2;S3;S5;", (2, 3, 5)),
        ("Product;Week 52;Week 1;Week 2;Total", (1, 2, 3)),
        ("Producto;Ene;Feb;Mar;Total", (1, 2, 3)),
        ("Produto;04/01/2027;11/01/2027;18/01/2027;Total", (1, 2, 3)),
        ("Produto;Semanas;;;Total\n;4;5;6;", (4, 5, 6)),
    ],
)
def test_orders_may_have_a_column_for_each_period(header, periods):
    reading = read(f"{header}\nRoupeiro;10;;5;15\nMesa;0;0;0;0\nCômoda;-;8;0;8\nTotal;10;8;5;23")
    first, second, third = periods
    assert orders(reading) == [
        ("Roupeiro", 10, first),
        ("Roupeiro", 5, third),
        ("Cômoda", 8, second),
    ]
    assert not reading.warnings


def test_a_bad_count_is_reported_in_its_own_week():
    (problem,) = read("Produto;Semana 1;Semana 2\nRoupeiro;10;4\nMesa;3;dez").problems
    assert "row 3, column C (Semana 2): “dez”" in str(problem)


def test_parts_may_be_counted_under_their_material():
    reading = read("Peça;Comp;Larg;MDF 15;MDF 18\na;720;560;2;\nb;716;396;;4")
    assert sizes(reading) == [(720, 560, 2), (716, 396, 4)]
    assert boards(reading) == [("MDF 15", 15), ("MDF 18", 18)]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER};MDF\na;700;400;2;18\nb;700;400;2;6",
        f"{HEADER};mm\na;700;400;2;18\nb;700;400;2;6",
        f"{HEADER};Chapa;Cor\na;700;400;2;18mm;Branco\nb;700;400;2;6mm;Branco",
        f"{HEADER};MDF\na;700;400;2;Branco 18\nb;700;400;2;Cru 6",
        f"{HEADER};Tipo\na;700;400;2;Branco 18\nb;700;400;2;Cru 6",
        f"{HEADER}\nPorta MDF branco 18mm;700;400;2\nFundo (MDF cru 6mm);700;400;2",
        f"{HEADER}\nBranco 18mm\na;700;400;2\nCarvalho 6\nb;700;400;2",
        f"{HEADER}\n18 mm\na;700;400;2\nMDF cru 6mm\nb;700;400;2",
        f"{HEADER};Material\nEspessura 18 mm\na;700;400;2;MDF\n6 mm\nb;700;400;2;MDF",
    ],
)
def test_two_thicknesses_are_two_materials_wherever_they_are_written(text):
    reading = read(text)
    assert [thickness for _name, thickness in boards(reading)] == [18, 6]
    assert sizes(reading) == [(700, 400, 2)] * 2


@pytest.mark.parametrize("ditto", ["idem", '""""', "//"])
def test_a_ditto_repeats_the_cell_above(ditto):
    reading = read(f"{HEADER};Material\na;700;400;1;MDF 18\nb;600;400;1;{ditto}")
    assert boards(reading) == [("MDF 18", 18)] * 2


@pytest.mark.parametrize(
    ("title", "off", "on"),
    [("Status", "Cancelado", "OK"), ("Obs", "não cortar", ""), ("Disabled", "TRUE", "FALSE"),
     ("Cortar?", "Não", "Sim")],
)  # fmt: skip
def test_a_cancelled_row_is_left_out(title, off, on):
    reading = read(f"{HEADER};{title}\na;700;400;1;{off}\nb;600;400;1;{on}")
    assert (pieces(reading), left_out(reading)) == ([("b", 600, 400, 1)], {"off": [2]})


@pytest.mark.parametrize(
    ("title", "fixed", "free"),
    [
        ("Veio", "Não girar", "Pode girar"),
        ("Veio", "C/ veio", "S/ veio"),
        ("Rotação", "Não permitir", "Permitir"),
        ("Rotação", "Bloqueada", "Livre"),
        ("Rotacionável", "N", "S"),
        ("Grained", "Y", "N"),
        ("Veio", "1,00", "0,00"),
    ],
)
def test_grain_may_be_said_in_words(title, fixed, free):
    project = project_of(read(f"{HEADER};{title}\na;700;400;1;{fixed}\nb;600;400;1;{free}"))
    assert [part.rotate for part in project.parts.values()] == [False, True]


@pytest.mark.parametrize(
    "text",
    [
        "Peça;Medida 1;Medida 2;Qtd\na;700;400;2",
        "Peça;Medidas\na;2 x 700 x 400",
        "Peça;L x A (cm);Qtd\na;40 x 70;2",
        "Peça;Comp. unit.;Larg;Qtd;Comp. total\na;700;400;2;1400",
    ],
)
def test_sides_under_other_titles(text):
    assert sizes(read(text)) == [(700, 400, 2)]


def test_a_title_may_give_the_sheet():
    (sheet,) = read(f"Chapa: 2440 x 1220\n{HEADER}\na;700;400;1").document["stock"]
    assert (sheet["length"], sheet["width"]) == (2440, 1220)


def test_a_list_that_is_not_wholly_utf_8_names_the_code_page_that_it_was_read_in(tmp_path):
    path = tmp_path / "list.csv"
    path.write_bytes(f"{HEADER};Obs\nDivisória;700;400;1;n".encode() + b"\xba 2")
    reading = read(path)
    assert [piece[1:] for piece in pieces(reading)] == [(700, 400, 1)]
    assert any("read as Windows-1252" in note for note in reading.notes)


def test_an_old_workbook_shows_its_errors_and_its_hidden_and_struck_rows():
    reading = read(Path(__file__).parents[1] / "fixtures" / "errors.xls")
    (problem,) = reading.problems
    assert "row 3, column E (Espessura): the formula gives the error #DIV/0!" in str(problem)
    assert "row 4: hidden" in reading.questions["hidden1"].text
    assert left_out(reading) == {"off": [5]}


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\nApto 15\na;700;400;1",
        f"Fita de borda 22 (mm)\n{HEADER}\na;700;400;1",
        f"{HEADER}\na;700;400;1\nFita de borda em cm",
        "Peça;Comp;Larg;Furo 5mm;Cavilha 8\na;700;400;4;6",
        "Peça;Comp;Larg;Qtd total;MDF 15\na;700;400;1;3",
    ],
)
def test_other_numbers_and_units_say_nothing_of_the_parts(text):
    reading = read(text)
    assert (sizes(reading), boards(reading)) == ([(700, 400, 1)], [("Material", 15)])


def test_columns_that_do_not_add_up_to_the_quantity_are_no_periods():
    catalogue = read("Produto;Peça;Comp;Larg\nMesa;Tampo;900;600").document
    reading = read("Produto;Qtd;P1;P2\nMesa;5;120;80", catalogue, mode="replace")
    assert untraced(reading)["orders"] == [{"item": "Mesa", "quantity": 5}]


def test_a_row_that_is_struck_through_is_left_out_unless_wanted(tmp_path):
    def strike(book):
        for cell in (*book.active[3], book.active["F2"]):
            cell.font = Font(strike=True)

    path = workbook(tmp_path / "list.xlsx", strike, Lista=KITCHEN)
    assert pieces(read(path)) == KITCHEN_PIECES[::2]
    assert pieces(read(path, answers={"struck1": "read"})) == KITCHEN_PIECES
