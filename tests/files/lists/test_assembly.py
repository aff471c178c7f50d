"""Materials, orders, stock and bills of materials, and how they join an open project."""

import copy
import datetime

import pytest

from moveleira_gui.files.lists.material_names import split_name
from moveleira_gui.shop.lengths import to_mm
from tests.lists import left_out, open_questions, pieces, project_of, read, workbook

HEADER = "Peça;Comp;Larg;Qtd;Material\n"


@pytest.fixture
def factory():
    return {
        "format": 1,
        "name": "Factory",
        "saw": {"height": 80, "kerf": 3},
        "materials": [{"id": "MDF Branco 15", "thickness": 15}],
        "stock": [{"id": "S", "material": "MDF Branco 15", "length": 2750, "width": 1850}],
        "parts": [
            {"id": "L", "name": "Lateral", "material": "MDF Branco 15", "length": 720, "width": 550}
        ],
        "products": [{"id": "GR", "name": "Guarda-roupa", "parts": {"L": 2}}],
        "orders": [{"item": "GR", "quantity": 1}],
    }


@pytest.mark.parametrize(
    ("name", "thickness"),
    [
        ("MDF Branco TX 15mm", 15),
        ("Branco TX 15", 15),
        ("Multiplex 18mm", 18),
        ("MDF18 Cru", 18),
        ("plywood_20", 20),
        ("MDF 2 faces 5,5 mm", 5.5),
        ("MDF 2750 x 1850 x 18mm", 18),
        ('3/4" Birch', 19.05),
        ("Oak (CPRTF8)", None),
        ("Tubo 20x30", None),
        ("Tubo 20 x 30 mm", None),
        ("Cinza 7016", None),
    ],
)
def test_a_name_may_hold_the_thickness(name, thickness):
    assert split_name(name).thickness == thickness


def test_one_name_with_two_thicknesses_is_two_materials():
    reading = read("Peça;Comp;Larg;Esp;Material\na;700;400;15;Branco\nb;700;400;18;Branco")
    assert list(project_of(reading).materials) == ["Branco 15 mm", "Branco 18 mm"]
    assert not reading.questions


@pytest.mark.parametrize(
    ("other", "assumed"),
    [("mdf branco 15 mm", "merge"), ("MDF Brnaco 15mm", "apart"), ("MDF Branco 15,5mm", "apart")],
)
def test_nearly_equal_materials_bring_a_question(other, assumed):
    text = f"{HEADER}a;700;400;1;MDF Branco 15mm\nb;700;400;1;{other}"
    (question,) = read(text).questions.values()
    assert question.answer == assumed
    for answer, count in (("merge", 1), ("apart", 2)):
        assert len(project_of(read(text, answers={question.key: answer})).materials) == count


def test_the_summary_says_where_each_missing_value_came_from(factory):
    text = f"{HEADER}a;700;400;1;MDF Cru 6"
    assert read(text).notes == [
        "Smallest offcut to keep 500 × 250 mm, by default: MDF Cru 6",
        "Sheet 2750 × 1830 mm, by default: MDF Cru 6",
        "No stock list has given these, so their sheets or bars are endless, and each counts as 1 "
        "in the costs: MDF Cru 6",
        "Saw height 60 mm; Kerf 4 mm; Trim 5 mm, by default",
        "The saw's times are rough ones, for a semi-automatic panel saw.",
    ]
    notes = read(text, factory, saw={"trim": 10}).notes
    assert [notes[1], *notes[3:]] == [
        "Sheet 2750 × 1850 mm, from the open project: MDF Cru 6",
        "Saw height 80 mm; Kerf 3 mm, from the open project",
        "Trim 10 mm, as given",
    ]
    assert "Sheet 2440 × 1220 mm, as given: MDF Cru 6" in read(text, sheet=(2440, 1220)).notes


def test_a_part_too_large_is_named_and_one_too_thick_is_cut_singly():
    reading = read("Peça;Comp;Larg;Esp\nTampo;3200;600;15\nPé;700;80;80")
    assert len(pieces(reading)) == 2
    assert reading.document["materials"][1].items() > {"thickness": 80, "stack": 1}.items()
    assert "Tampo" in reading.warnings[0]


def test_lengths_alone_are_bars_and_each_section_a_material():
    project = project_of(read("Name,Qty,Length,W x H\na,3,900,2x4\nb,1,600,4x4", bar=2400))
    assert [(s.material, to_mm(s.length), s.width) for s in project.stock.values()] == [
        ("2x4", 2400, 0),
        ("4x4", 2400, 0),
    ]


def test_bars_and_panels_share_a_list():
    text = f"{HEADER}Lateral;720;550;2;MDF 15\nCabideiro;860;;1;Tubo oval"
    assert [m.kind for m in project_of(read(text)).materials.values()] == ["panel", "bar"]


def test_adding_uses_the_projects_materials_and_parts_and_leaves_it_unchanged(factory):
    before = copy.deepcopy(factory)
    text = f"{HEADER}Lateral;720;550;3;MDF Branco 15mm\nL;300;200;1;MDF Branco 15"
    reading = read(text, factory)
    assert pieces(reading) == [("Lateral", 720, 550, 5), ("L", 300, 200, 1)]
    assert reading.document["stock"] == factory["stock"]
    assert factory == before


def test_replacing_keeps_the_stock_and_a_new_project_only_the_saw(factory):
    text = f"{HEADER}Porta;700;400;1;MDF Cru 6"
    replaced, new = (read(text, factory, mode=mode) for mode in ("replace", "new"))
    assert pieces(replaced) == pieces(new) == [("Porta", 700, 400, 1)]
    assert "S" in project_of(replaced).stock
    assert list(project_of(new).materials) == ["MDF Cru 6"]
    assert new.document["saw"] == factory["saw"]


def test_a_mistake_in_the_open_project_does_not_stop_an_import(factory):
    factory["parts"][0]["length"] = "long"
    factory["stock"][0]["width"] = [1]
    assert read(f"{HEADER}Porta;700;400;1;MDF Cru 6", factory).document


def test_bands_are_not_deducted_twice(factory):
    factory["saw"]["finished_sizes"] = True
    reading = read("Name,Length - raw,Width - raw,Edge Length 1\nDoor,700,399,PVC 1mm", factory)
    assert pieces(reading)[-1] == ("Door", 700, 399, 1)


def test_orders_name_products_by_code_or_name(factory):
    text = (
        "Nº pedido;Cliente;Produto;Qtde;Entrega;Semana;Prioridade\n"
        "1041;Loja Sul;guarda-roupa;1.200;05/03/2027;2;Urgente\n"
        "1042;Ana;L;3;7 de março de 2027;Semana 1;\nTotal;;;1.203;;;"
    )
    first, second = project_of(read(text, factory, mode="replace")).orders
    assert (first.item, first.quantity, first.due) == ("GR", 1200, datetime.date(2027, 3, 5))
    assert (first.reference, first.customer, first.period) == ("1041", "Loja Sul", 2)
    assert first.priority == "urgent"
    assert (second.item, second.due) == ("L", datetime.date(2027, 3, 7))


def test_an_english_date_is_settled_by_another_or_asked_about(factory):
    text = "Product,Qty,Due date\nGR,1,03/05/2027\n"
    assert open_questions(read(text, factory)) == ["dates"]
    order = project_of(read(text + "GR,1,03/25/2027", factory)).orders[1]
    assert order.due == datetime.date(2027, 3, 5)


def test_an_unknown_product_is_a_bad_cell_unless_the_user_says_otherwise(factory):
    text = "Produto;Qtd\nGR;1\nCômoda;2"
    assert "row 3, column A (Produto): “Cômoda”" in str(read(text, factory).problems[0])
    assert left_out(read(text, factory, answers={"unknown": "skip"})) == {"unknown": [3]}
    assert "Cômoda" in project_of(read(text, factory, answers={"unknown": "create"})).products


@pytest.mark.parametrize(
    "text",
    [
        "Estoque\nMaterial;Comprimento;Largura;Qtd;Preço\nMDF Branco 15;2750;1850;40;R$ 215,00",
        "Material;Comprimento;Largura;Estoque;Custo\nMDF Branco 15;2750;1850;40;215",
        "Material,Sheet length,Sheet width,Qty,Cost\nMDF Branco 15,2750,1850,40,215",
        "Chapa;Medidas;Qtd;Preço\nMDF Branco 15;2750x1850;40;215",
        "Descrição;Comp;Larg;Qtd;Preço unitário\nMDF Branco 15;2750;1850;40;215",
    ],
)
def test_a_stock_list_updates_the_stock_and_orders_nothing(text, factory):
    document = read(text, factory).document
    assert document["stock"] == [factory["stock"][0] | {"quantity": 40, "cost": 215}]
    assert document["orders"] == factory["orders"]


def test_a_bill_without_sizes_names_the_projects_parts(factory):
    reading = read("Produto;Peça;Qtd\nBalcão;Lateral;3\n;Dobradiça;4", factory)
    assert project_of(reading).products["Balcão"].parts == {"L": 3}
    assert left_out(reading) == {"hardware": [3]}


def test_a_workbook_may_hold_bill_orders_and_stock(tmp_path):
    path = workbook(
        tmp_path / "week.xlsx",
        Pedidos=[
            ["Produto", "Quantidade", "Prazo"],
            ["Balcão", 10, datetime.date(2027, 3, 5)],
            ["Aéreo", 1],
        ],
        Ficha=[
            ["Produto", "Peça", "Qtd", "Comp", "Larg", "Material"],
            ["Balcão", "Lateral", 2, 720, 550, "MDF 15"],
            [None, "Base", 1, 600, 550, "MDF 15"],
            ["Aéreo", "Lateral", 2, 720, 550, "MDF 15"],
        ],
        Retalhos=[["Material", "Comp", "Larg"], ["MDF 15", 1200, 600]],
        Notas=[["Ligar para o fornecedor"]],
    )
    reading = read(path)
    assert pieces(reading) == [("Lateral", 720, 550, 22), ("Base", 600, 550, 10)]
    offcut, sheet = project_of(reading).stock.values()
    assert (offcut.offcut, offcut.quantity, sheet.length) == (True, 1, 2_750_000)


def test_a_cut_list_by_product_orders_each_once():
    text = "Móvel;Peça;Qtd;Comp;Larg\nBalcão;Lateral;2;720;550\nAéreo;Porta;1;600;400"
    assert pieces(read(text)) == [("Lateral", 720, 550, 2), ("Porta", 600, 400, 1)]
    assert project_of(read("Ficha técnica\n" + text)).orders == ()
