"""What the reader cannot account for, or no shop would cut, is a question; each answer holds."""

import pytest

from moveleira_gui.shop.lengths import to_mm
from tests.lists import KITCHEN, doubts, project_of, read, sizes, untraced, workbook

HEADER = "Peça;Comp;Larg;Qtd"


def assumed(reading):
    return {key: question.answer for key, question in reading.questions.items()}


def materials(reading):
    return sorted(project_of(reading).materials)


def test_a_clean_list_with_harmless_columns_is_silent():
    more = [["Nº", "Obs.", "Área"], [1, "furar", 0.4], [2, "", 1.44], [3, "rasgo", 0.4]]
    rows = (a + b for a, b in zip(KITCHEN, more, strict=True))
    reading = read("\n".join(";".join(str(c).replace(".", ",") for c in row) for row in rows))
    assert (reading.questions, reading.warnings, len(sizes(reading))) == ({}, [], 3)


@pytest.mark.parametrize(
    ("text", "key", "pieces"),
    [
        (f"{HEADER}\nBalcão (x3)\na;700;400;2", "multiply1", {"yes": 6, "no": 2}),
        (f"{HEADER};Un\na;700;400;2;par", "multiply1", {"yes": 4, "no": 2}),
        (f"{HEADER};Qtd móveis\na;700;400;2;10", "count1.5", {"no": 2, "times": 20}),
        (f"{HEADER};Entregue\na;700;400;10;4", "count1.5", {"less": 6, "no": 10}),
        (f"{HEADER};Saldo\na;700;400;10;4", "count1.5", {"instead": 4, "no": 10}),
    ],
)
def test_a_second_quantity_is_asked_about(text, key, pieces):
    assert assumed(read(text)) == {key: next(iter(pieces))}
    for answer, count in pieces.items():
        assert sizes(read(text, answers={key: answer})) == [(700, 400, count)]


def test_an_unknown_column_that_differs_within_a_material_parts_it():
    text = f"{HEADER};Material;Face\na;700;400;2;MDF 15;Branco\nb;600;400;1;MDF 15;Carvalho"
    assert assumed(read(text)) == {"column1.6": "material"}
    assert len(materials(read(text))) == 2
    assert len(materials(read(text, answers={"column1.6": "no"}))) == 1


def test_an_unknown_column_of_yes_and_no_may_be_the_grain():
    text = f"{HEADER};Słoje\na;700;400;2;S\nb;600;400;2;N"
    assert assumed(read(text)) == {"column1.5": "no"}
    parts = project_of(read(text, answers={"column1.5": "grain"})).parts
    assert [part.rotate for part in parts.values()] == [False, True]


def test_sheets_named_for_colours_are_materials_and_those_named_for_rooms_are_not(tmp_path):
    one, other = ([HEADER.split(";"), ["a", length, 400, 1]] for length in (700, 900))
    assert len(materials(read(workbook(tmp_path / "a.xlsx", Branco=one, Nogal=other)))) == 2
    rooms = read(workbook(tmp_path / "b.xlsx", Cozinha=one, Quarto=other))
    assert (len(materials(rooms)), rooms.questions) == (1, {})


def test_a_side_in_metres_among_millimetres():
    text = f"{HEADER}\nLateral;2,1;550;2\nBase;800;550;1"
    assert assumed(read(text)) == {"small": "m"}
    assert sizes(read(text))[0] == (2100, 550, 2)
    assert sizes(read(text, answers={"small": "skip"})) == [(800, 550, 1)]


def test_a_board_thicker_than_its_part_is_wide():
    reading = read("Peça;Comp;Larg;Esp\nLateral;2100;18;500")
    (material,) = project_of(reading).materials.values()
    assert (sizes(reading), to_mm(material.thickness)) == ([(2100, 500, 1)], 18)
    assert assumed(reading) == {"thick": "smallest"}


def test_a_blade_in_the_unit_of_the_list():
    reading = read("Name,Length (in),Width (in)\na,30,20", saw={"kerf": 0.125}, unitless=["kerf"])
    assert (assumed(reading), reading.document["saw"]["kerf"]) == ({"kerf": "in"}, 3.175)


def test_a_named_row_that_equals_the_sum_of_those_above():
    rows = "".join(f"\np{k};{500 + k};300;1" for k in range(5))
    reading = read(f"{HEADER}{rows}\nCozinha;2510;1500;5")
    assert (assumed(reading), len(sizes(reading))) == ({"sum1": "skip"}, 5)


def test_stock_without_prices_is_weighed_and_its_offcuts_are_not_endless():
    rows = ["2750;1830", "1830;2440", "800;600"]
    reading = read("Estoque\nMaterial;Comp;Larg\n" + "\n".join(f"MDF 15;{row}" for row in rows))
    assert assumed(reading) == {"kind1": "stock", "offcuts": "one", "sheet-grain": "long"}
    assert [(s["length"], s["cost"], s.get("quantity")) for s in reading.document["stock"]] == [
        (2750, 1, None),
        (2440, round(2440 / 2750, 4), None),
        (800, 0, 1),
    ]


def test_an_answer_for_an_earlier_file_holds_for_its_layout_only():
    text = f"{HEADER};Un\na;700;400;2;par"
    answered = {read(text).fingerprint: {"multiply1": "no"}}
    assert sizes(read(text, answered=answered)) == [(700, 400, 2)]
    assert sizes(read(text.replace("Peça", "Nome"), answered=answered)) == [(700, 400, 4)]


def test_two_rows_of_header_with_finished_and_cut_sizes():
    header = "Peça;Medida acabada;;Medida de corte;;Quantidade;\n;Comp;Larg;Comp;Larg;Unit.;Total"
    assert sizes(read(f"{header}\na;722;552;720;550;4;40")) == [(720, 550, 40)]


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (f"{HEADER}\nLateral;720;550;2\nPorta;;;2\nBase;770;550;1", "sizeless1"),
        (f"{HEADER};Entregue\na;700;400;10;4", "count1.5"),
        (f"{HEADER};Material;Face\na;700;400;2;MDF 15;W980\nb;600;400;1;MDF 15;H114", "column1.6"),
        (f"{HEADER};Esp;Material\na;700;400;2;18;MDF 15mm", "thickness-MDF-15mm-18"),
        (f"{HEADER};Fita\na;700;400;2;Branca 22", "edges1"),
        ("Peça;Comp;Qtd;Material\na;700;2;MDF 15", "no-widths"),
        (f"{HEADER}\nLateral;2;550;2\nBase;800;550;1", "small"),
        (f"{HEADER}\na;72;55;2", "unit"),
        ("Name,Length,Width\nSide,72.3,55", "unit"),
        ("Estoque\nNome;Comp;Larg;Qtd\nLateral;720;550;2", "kind1"),
        (f"{HEADER};Esp\na;700;400;2;18\nb;600;400;2;", "blank-thickness"),
        ("Produto;Qtd\nRoupeiro;2\nCama;1\nCômoda;", "uncounted1"),
    ],
)
def test_a_doubt_stops_the_reading_until_it_is_answered(text, key):
    assert doubts(text) == [key]
    likely = read(text)
    answered = read(text, answers=assumed(likely), takes_likely=False)
    assert untraced(answered) == untraced(likely)


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER};Remarks;Massa;Programa CNC\na;700;400;2;notch;2,1;A7\nb;600;400;1;;1,8;B2",
        f"No.;{HEADER}\nA;a;700;400;2\nB;b;600;400;1",
        f"Lista de corte\n{HEADER}\nCozinha\na;700;400;2\n\nb;600;400;1\nTotal;;;3",
        f"{HEADER};Status\na;700;400;2;\nb;600;400;1;Cancelado\nTotal;;;3;",
        f"{HEADER}\nLateral;72;55;2\nPorta;1,80;45;1",
        f"{HEADER};Material\na;700;400;2;MDF Branco 15\nb;600;400;1;mdf branco 15",
        f"{HEADER};Esp\na;700;400;2;18\nb;600;400;2;\nc;500;400;2;6\nd;400;400;2;",
        f"{HEADER};Fita;Fita comp.\na;700;400;2;Branca;1\nb;600;400;2;Branca;0",
        "Retalhos\nMaterial;Comp;Larg\nMDF 15;900;600",
        "Produto;Qtd\nCliente: Ana\nRoupeiro;2",
    ],
)
def test_what_has_only_one_plausible_reading_stops_nothing(text):
    assert doubts(text) == []


def test_a_row_with_no_size_that_is_a_part_must_be_mended():
    text = f"{HEADER}\nLateral;720;550;2\nPorta;;;2"
    assert "row 3, column B (Comp): is missing" in str(
        read(text, answers={"sizeless1": "read"}).problems[0]
    )


def test_a_sheet_that_no_order_names_may_hold_parts_to_cut(tmp_path):
    bed, loose = (
        [HEADER.split(";"), [name, size, 400, 1]] for name, size in (("a", 700), ("b", 900))
    )
    path = workbook(
        tmp_path / "a.xlsx", Pedidos=[["Produto", "Qtd"], ["Cama", 2]], Cama=bed, Avulsas=loose
    )
    assert doubts(path) == ["unordered"]
    assert sizes(read(path)) == [(700, 400, 2)]
    assert sorted(sizes(read(path, answers={"unordered": "parts"}))) == [
        (700, 400, 2),
        (900, 400, 1),
    ]


def test_a_products_parts_are_not_replaced_unasked():
    bill = "Ficha técnica\nProduto;Peça;Qtd;Comp;Larg\nBalcão;Lateral;{};720;550"
    project = read(bill.format(2)).document
    assert doubts(bill.format(2), project) == []
    assert doubts(bill.format(3), project) == ["recipes"]
    for answer, count in (("project", 2), ("list", 3)):
        products = read(bill.format(3), project, answers={"recipes": answer}).document["products"]
        assert products[0]["parts"] == {"Lateral": count}
