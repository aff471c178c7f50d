"""A factory's catalogues, finishes, order books and stock lists, all made up."""

import pytest

from tests.lists import doubts, left_out, pieces, project_of, read, sizes, untraced, workbook

BILL = [
    "Cód. Produto",
    "Produto",
    "Cód. Peça",
    "Peça",
    "Qtde",
    "Comp.",
    "Larg.",
    "Material",
    "Cor",
    "Veio",
]


@pytest.fixture(params=[("Cor da caixa", "Cor da frente"), ("Miolo", "Vistas")])
def models(request, tmp_path):
    body, front = request.param
    parts = [
        ["GR", "Roupeiro", "GR-1", "Lateral", 2, 2000, 500, "MDP 15", body, "N"],
        ["GR", "Roupeiro", "GR-2", "Porta", 2, 1900, 400, "MDP 15", front, "S"],
        ["GR", "Roupeiro", "GR-3", "Fundo", 1, 1900, 800, "HDF 3", "Branco", "N"],
    ]
    colours = [
        ["Cód. Cor", "Descrição", body, front],
        ["C1", "Branco", "Branco", "Branco"],
        ["C2", "Nogal/Branco", "Nogal", "Branco"],
    ]
    path = workbook(tmp_path / "a.xlsx", Plan1=[BILL, *parts], Cores=colours)
    assert doubts(path) == []
    return read(path).document


@pytest.mark.parametrize("line", ["GR;nogal / branco", "GR;C2", "GR-C2;", "[GR] Roupeiro;C2"])
def test_a_model_is_cut_in_the_finish_of_its_order(models, line):
    project = project_of(read(f"Produto;Cor;Qtde\n{line};3", models))
    parts = [project.parts[code] for code in project.products["GR@C2"].parts]
    assert [(part.material, part.rotate) for part in parts] == [
        ("MDP 15 Nogal", True),
        ("MDP 15 Branco", False),
        ("HDF 3 Branco", True),
    ]


def test_a_colour_is_never_dropped_in_silence(models):
    assert "“Azul” is not in Finishes" in str(
        read("Produto;Cor;Qtde\nGR;Azul;3", models).problems[0]
    )
    assert doubts("Produto;Qtde\nGR;3", models) == ["no-colour"]
    assert doubts("Produto;Cor;Qtde\nAR;Azul;3\nAR;Preto;1", CATALOGUE) == ["colours"]


CATALOGUE = read(
    "Ficha técnica\nProduto;Peça;Qtd;Comp;Larg\nAR;Lado;2;900;400\nES;Base;1;800;400"
).document


def orders(text, *fields):
    reading = read(text, CATALOGUE, takes_likely=False)
    assert reading.document, (reading.problems, reading.open_questions)
    return [tuple(map(row.get, fields)) for row in reading.document["orders"]]


@pytest.mark.parametrize(
    "header",
    [
        "Pedido;Data;Data prevista;Produto;Qtde;Carga;Data de corte;Bloqueado",
        "Order;Order date;Ship date;Order Lines/Product;Order Lines/Quantity;Load;Cut on;On hold",
        "Nº PV;Emissão;Previsão de faturamento;Referência;Quant.;Romaneio;Cortar em;Suspenso",
    ],
)
def test_an_order_book_gives_dates_loads_and_holds(header):
    text = f"{header}\n7;2027-05-03;2027-05-21;AR;2;CG-1;2027-05-14;S"
    assert orders(text, "reference", "due", "load", "cut_on", "hold") == [
        ("7", "2027-05-21", "CG-1", "2027-05-14", True)
    ]


@pytest.mark.parametrize(
    "row",
    ["AR;5;Entregue", "XX;5;Cancelado", "AR;5;Orçamento", "AR;-1;Devolução", "Frete;1;Aberto"],
)
def test_what_is_no_open_order_is_left_out(row):
    assert orders(f"Produto;Qtde;Situação\n{row}\nES;2;Faturado parcial", "item") == [("ES",)]


def test_a_state_that_is_not_known_is_a_question_unless_most_lines_have_it():
    text = "Produto;Qtde;Status\nAR;1;K2\nES;2;K2\nAR;3;K9"
    assert doubts(text, CATALOGUE) == ["state-k-9"]
    assert len(read(text, CATALOGUE, answers={"state-k-9": "delivered"}).document["orders"]) == 2


@pytest.mark.parametrize(
    ("text", "field", "values"),
    [
        ("Produto;Qtde;Semana\nAR;1;2027-W11", "due", ["2027-03-19"]),
        (
            "Produto;Qtde\nPedido: 3 - Entrega: 21/05/2027\nAR;1\nPedido: 4\nES;1",
            "due",
            ["2027-05-21", None],
        ),
        ("Item,Qty\nAR,12.000\nES,3.000", "quantity", [12, 3]),
        ("Produto;Qtde;Prioridade\nAR;1;URGENTE!", "priority", ["urgent"]),
        ("name,item,quantity\nSale 1,AR,1", "item", ["AR"]),
        (
            "Pedido;Situação;Produto;Qtde\n1;Cancelado;AR;1\n;;ES;2\n2;Aberto;ES;3\n;;AR;4",
            "quantity",
            [3, 4],
        ),
    ],
)
def test_the_habits_of_order_books(text, field, values):
    assert orders(text, field) == [(value,) for value in values]


def test_dozens_and_a_bare_date_are_questions():
    assert doubts("Pedido;Data;Produto;Qtde\n1;21/05/2027;AR;1", CATALOGUE) == ["column1.2"]
    assert read("Produto;Qtde;Un\nAR;2;DZ", CATALOGUE).document["orders"][0]["quantity"] == 24


def test_a_stock_of_products_is_not_ordered(tmp_path):
    sheets = {
        "Pedidos": [["Produto", "Qtd"], ["AR", 2]],
        "Estoque": [["Produto", "Saldo"], ["ES", 9]],
    }
    reading = read(workbook(tmp_path / "a.xlsx", **sheets), CATALOGUE)
    assert (sizes(reading), left_out(reading)) == ([(900, 400, 4)], {"table": [2]})


def test_a_stock_list_gives_suppliers_deliveries_and_bands():
    text = """Descrição;Un;Reservado;Estoque;Preço;Fornecedor;Prazo;Fardo;A receber;Chegada;OC
MDF NOGAL 15MM 2750X1850;CH;3;55;192,40;Sul;7;40;80;03/03/2027;PC-1
MDF NOGAL 15MM 2750X1850;CH;3;55;192,40;Sul;7;40;40;10/03/2027;PC-2
Fita de borda Nogal 0,45mm;M;0;1200,5;0,80;Norte;3;;300;04/03/2027;"""
    assert doubts(text) == []
    shop = untraced(read(text))
    [sheet], [band] = shop["stock"], shop["bands"]
    bought = ("quantity", "cost", "supplier", "lead_days", "pack")
    assert [*map(sheet.get, ("length", *bought))] == [2750, 55, 192.4, "Sul", 7, 40]
    assert [*map(band.get, ("thickness", *bought))] == [0.45, 1200.5, 0.8, "Norte", 3, None]
    assert [(d["quantity"], d["due"], d.get("reference")) for d in shop["deliveries"]] == [
        (80, "2027-03-03", "PC-1"),
        (40, "2027-03-10", "PC-2"),
        (300, "2027-03-04", None),
    ]


@pytest.mark.parametrize(
    "header", ["Fita;Saldo (m)", "Fita;Metros", "Estoque de fitas\nDescrição;Qtde"]
)
def test_a_list_of_bands_counts_the_projects_own(header):
    shop = read("Peça;Comp;Larg;Fita C1\na;700;400;Fita Branca 22").document
    assert read(f"{header}\nBranca 22 mm;350", shop).document["bands"] == [
        {"id": "Fita Branca 22", "quantity": 350}
    ]


def test_a_price_by_area_becomes_that_of_a_sheet_and_a_kerf_is_no_width():
    text = "Material;Comp;Largura;Largura de corte;Estoque;Preço (R$/m²)\n"
    text += "MDF 15;2\u00a0000;1 000;3;5;40"
    [sheet] = read(text).document["stock"]
    assert (sheet["length"], sheet["width"], sheet["cost"]) == (2000, 1000, 80)


@pytest.mark.parametrize(
    "text",
    [
        "Nível;Peça;Qtd;Comp;Larg\n1;Gaveta;5;;\n2;Lado;2;400;120\n1;Tampo;1;630;450",
        "Nível;Peça;Qtd;Comp;Larg\n1;Gaveta;5;;\n1.1;Lado;2;400;120\n2;Tampo;1;630;450",
        "Produto;Peça;Qtd;Comp;Larg\nCômoda;Gaveta;5;;\nGaveta;Lado;2;400;120\nCômoda;Tampo;1;630;450",
    ],
)
def test_a_sub_assembly_multiplies_its_parts(text):
    assert doubts(text) == []
    assert sorted(pieces(read(text))) == [("Lado", 400, 120, 10), ("Tampo", 630, 450, 1)]


@pytest.mark.parametrize(
    ("more", "first", "second"),
    [
        ("Edgelength1", "Grey tape", "Oak tape"),
        ("Board Feet", "2.5", "3.75"),
        ("Bordas;Fita", "1C;Fita Branca 19mm", "2C;Fita Freijó 19mm"),
        ("Operador", "Ana", "Bia"),
        ("1;2;3;4", "x;;;", "x;x;x;x"),
    ],
)
def test_no_further_column_becomes_part_of_a_material(more, first, second):
    text = f"Peça;Comp;Larg;Material;{more}\na;700;400;MDF Cinza 15;{first}"
    text += f"\nb;600;400;MDF Cinza 15;{second}"
    assert (doubts(text), list(project_of(read(text)).materials)) == ([], ["MDF Cinza 15"])


def test_a_misspelt_board_is_a_question_and_another_board_is_none():
    shop = read("Peça;Comp;Larg;Material\na;700;400;MDP Nogal 15").document
    assert doubts("Peça;Comp;Larg;Material\nb;600;400;MDP Nogla 15", shop) == [
        "material-MDP-Nogla-15"
    ]
    assert doubts("Peça;Comp;Larg;Material\nb;600;400;MDF Nogal 15", shop) == []


def test_sizes_in_descriptions_and_in_keyed_rows(tmp_path):
    assert sizes(read("Description,Qty\nDoor 640 x 297,8")) == [(640, 297, 8)]
    (path := tmp_path / "a.csv").write_text(
        "M,Plywood 18mm\nK,5\nS,2440,1220,5\nP,1800,300,2,Side,n"
    )
    shop = read(path).document
    assert (shop["saw"]["kerf"], shop["stock"][0]["quantity"], shop["parts"][0]["rotate"]) == (
        5,
        5,
        False,
    )


def test_a_blank_thickness_is_not_filled_in_unasked():
    assert doubts("Peça;Comp;Larg;Material;Esp\na;700;400;HDF;\nb;600;400;MDF;18") == [
        "no-thickness"
    ]


def test_the_title_of_a_table_of_parts_is_no_material():
    tables = [
        "Summary of parts\nPart;Length;Width\na;700;400",
        "Parts placed\nName;Width;Length\nb;300;900",
    ]
    assert doubts("\n\n".join(tables)) == []
