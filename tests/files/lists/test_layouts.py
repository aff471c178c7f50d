"""Headers of design programs and of people. All rows are made up."""

import pytest

from tests.lists import left_out, open_questions, pieces, project_of, read, sizes


@pytest.mark.parametrize(
    "text",
    [
        "Peça;Comprimento;Largura;Quantidade\nSide;720;550;2",
        "QTDE.;DESCRIÇÃO;LARG.;COMP.\n2;Side;550;720",
        "qty,WIDTH,part_name,Length (mm)\n2,550,Side,720",
        "partName,lengthMm,widthMm,qty\nSide,720,550,2",
        "Pieza|Cant.|Largo|Ancho\nSide|2|720|550",
        "| Part | Length | Width | Qty |\n|---|---|---|---|\n| Side | 720 | 550 | 2 |",
        "Name,Width,Height,Count\nSide,550,720,2",
        "Nome;C;L;Q\nSide;720;550;2",
        "Name,L,W,Qty\nSide,720,550,2",
        "Peça;L;A;Qtd\nSide;550;720;2",
        "Item;Descrição;Medidas;Peças\n1;Side;720 x 550;2",
        "Peça;Largura x Altura;Qtd\nSide;550x720;2",
        "Part,Size,Qty\nSide,72 × 55 cm,2",
        "Part,Dimensions,Qty\nSide,18x720x550,2 pcs",
        "Peça;Medidas;;Qtd\n;Comp.;Larg.;\nSide;720;550;2",
        "Peça;Comprimento;Largura;Qtd\n;cm;cm;un\nSide;72;55;2",
        "Medidas em cm\nPeça;Comprimento;Largura;Qtd\nSide;72;55;2",
        "Peça;Comprimento (m);Largura (m);Qtd\nSide;0,72;0,55;2",
        "Name,Length,Width,Qty,Unit\nSide,72,55,2,cm",
        "Name,Finished length,Finished width,Cut length,Cut width,Qty\nSide,722,552,720,550,2",
        "Name,Length (final),Length (raw),Width (final),Width (raw),Qty\nSide,722,720,552,550,2",
        "Name,Qty,Total qty,Length,Width\nSide,1,2,720,550",
        "Peça;Comprimento (veio);Largura;Nº de peças\nSide;720;550;2",
        "# name,length,width,qty\nSide,720,550,2",
        "Name   Length   Width   Qty\nSide   720   550   2",
        "Cliente:;Ana;Pedido:;123\nData;12/03/2027\n\n;Peça;Comp;Larg;Qtd\n;Side;720;550;2",
        "Peça;Qtd;Medidas (mm);;;Material\nSide;2;720;x;550;MDF",
        "Nombre;Cantidad;Base;Altura\nSide;2;550;720",
        "Part,Length,Width,Amount\nSide,720,550,2",
        "Name,Length,Width,Qty\nSide,720,550,2\n\nSheets needed,3\nSheet size,2440,1220",
        "Produto;Comprimento;Largura;Qtd\nSide;720;550;2",
        "Name,Width,Height,Depth,Qty\nSide,550,720,18,2",
        "Name,Length,Width,Height,Qty\nSide,720,18,550,2",
    ],
)
def test_a_header_needs_no_mapping(text):
    assert pieces(read(text)) == [("Side", 720, 550, 2)]


def test_opencutlist_gives_raw_sizes_bands_and_bars():
    reading = read(
        "Nº;Designação;Quantidade;Comprimento - Bruto;Largura - Bruta;Espessura - Bruta;"
        "Comprimento;Largura;Espessura;Tipo de Material;Nome do Material;Comprimento da Borda 1;"
        "Largura da Borda 2\n"
        "A;porta;2;~ 698,00 mm;399,00 mm;18 mm;700 mm;400 mm;18 mm;Chapa;Freijó;PVC (1 mm x 22 mm);PVC (1 mm x 22 mm)\n"  # noqa: E501
        "B;porta - borda;2;700 mm;22 mm;1 mm;700 mm;22 mm;1 mm;Fita de borda;PVC;;\n"
        "C;puxador;2;128 mm;25 mm;10 mm;128 mm;25 mm;10 mm;Acessório;Inox;;\n"
        "D;pé;4;900 mm;40 mm;20 mm;890 mm;40 mm;20 mm;Barra;Pinus;;\n"
    )
    project = project_of(reading)
    assert pieces(reading) == [("porta", 698, 399, 2), ("pé", 900, 0, 4)]
    assert project.parts["porta"].bands == ("PVC (1 mm x 22 mm)", "", "", "PVC (1 mm x 22 mm)")
    assert project.bands["PVC (1 mm x 22 mm)"].thickness == 1000
    assert {m.id: m.kind for m in project.materials.values()} == {
        "Freijó 18 mm": "panel",
        "Pinus 40x20": "bar",
    }
    assert left_out(reading) == {"hardware": [3, 4]}


def test_cortecloud_keeps_the_grain_unless_it_is_ignored():
    project = project_of(
        read(
            "Quantidade\tComprimento\tLargura\tFunção\tFita C1\tFita C2\tFita L1\tFita L2\t"
            "Material\tComplemento\tIgnorar veio\n"
            "1\t500\t400\tlateral\tABS\t\tBranco 0.4\t\tBranco TX 15\tBalcão\tS\n"
            "2\t700\t400\tporta\t\t\t\t\tBranco TX 18\tBalcão\t\n"
        )
    )
    side, door = project.parts.values()
    assert (side.rotate, door.rotate) == (True, False)
    assert (side.bands, side.room) == (("ABS", "", "Branco 0.4", ""), "Balcão")
    assert [material.thickness for material in project.materials.values()] == [15000, 18000]


def test_leo_madeiras_names_each_edge():
    part = project_of(
        read(
            "QUANTIDADE;COMPRIMENTO;LARGURA;DESCRICAO_PECA;MATERIAL;FITA_COMPRIMENTO_CIMA;"
            "FITA_COMPRIMENTO_BAIXO;FITA_LARGURA_ESQUERDA;FITA_LARGURA_DIREITA;NOME_AMBIENTE\n"
            "2;720;550;Lateral;MDF 15;a;b;c;d;Cozinha"
        )
    ).parts["Lateral"]
    assert (part.bands, part.room) == (("a", "b", "c", "d"), "Cozinha")


def test_maxcut_has_three_answers_on_turning():
    reading = read(
        'Sep=,\n"Type","Name","Length","Width","Quantity","Can Rotate (https://example.com/x)",'
        '"Material","Holes Length 1","Long Expansion","Include in Optimization"\n'
        '"Input Group","Base unit","","","1","","","","",""\n'
        '"Input Panel","a","720 mm","550 mm","2","0","Oak 16","","0","True"\n'
        '"Input Panel","b","720 mm","550 mm","2","1","Oak 16","","0","True"\n'
        '"Input Panel","c","720 mm","550 mm","2","2","Oak 16","","0","True"\n'
        '"Input Panel","d","720 mm","550 mm","2","1","Oak 16","","0","False"\n'
        '"Input Hardware","Hinge","","","4","","","","",""\n'
    )
    assert [part.rotate for part in project_of(reading).parts.values()] == [False, True, False]
    assert left_out(reading) == {"empty": [1], "heading": [3], "off": [7], "hardware": [8]}


def test_fusion_height_is_the_thickness():
    reading = read(
        "count,material,length (in),width (in),height (in),names\n"
        '2,Pine,30.00,2.00,0.75,"Left,Right"'
    )
    assert pieces(reading) == [("Left,Right", 762, 50.8, 2)]
    assert project_of(reading).materials["Pine 19.05 mm"].thickness == 19050


@pytest.mark.parametrize(
    ("header", "cell", "turns"),
    [
        ("Veio", "1", False),
        ("Veio", "0", True),
        ("Veio", "", True),
        ("Respeitar veio", "sim", False),
        ("Sem veio", "x", True),
        ("Ignorar veio", "N", False),
        ("Can Rotate", "1", True),
        ("Can Rotate", "no", False),
        ("Rotation", "none", False),
        ("Pode girar?", "Não", False),
        ("Não girar", "x", False),
        ("No rotation", "TRUE", False),
        ("Lock rotation", "yes", False),
        ("Grain direction", "none", True),
        ("Grain direction", "Length", False),
        ("Grain", "n/a", True),
        ("Grain", "with grain", False),
        ("Veio", "Não importa", True),
        ("Veta", "Sí", False),
        ("Rotated", "No", True),
    ],
)
def test_grain_flags_point_both_ways(header, cell, turns):
    project = project_of(read(f"Name;Length;Width;{header}\nSide;720;550;{cell}"))
    assert project.parts["Side"].rotate is turns


def test_a_grain_along_the_width_turns_the_part_and_its_bands():
    part = project_of(read("Name,Length,Width,Grain,Edge L1\nFront,720,150,width,PVC")).parts[
        "Front"
    ]
    assert (part.length, part.width, part.rotate) == (150_000, 720_000, False)
    assert part.bands == ("", "", "PVC", "")


def test_vertical_grain_runs_along_the_height():
    text = "Name,Width,Height,Grain\na,300,700,vertical\nb,300,700,horizontal"
    assert sizes(read(text)) == [(700, 300, 1), (300, 700, 1)]


@pytest.mark.parametrize(
    ("header", "cells", "banded"),
    [
        ("Fita", "2C 1L", "1110"),
        ("Fita", "C2, L2", "0101"),
        ("Edging", "1L2W", "1011"),
        ("Fita", "2 lados maiores e 1 menor", "1110"),
        ("Fita", "4 lados", "1111"),
        ("Fita comp.;Fita larg.", "1;2", "1011"),
        ("C1;C2;L1;L2", "x;;0;1", "1001"),
        ("L1;L2;W1;W2", "x;;0;1", "1001"),
        ("Top band;Left band;Bottom band;Right band", "a;b;;", "1010"),
    ],
)
def test_edge_bands_are_marked_in_many_ways(header, cells, banded):
    part = project_of(read(f"Name;Length;Width;{header}\nSide;720;550;{cells}")).parts["Side"]
    assert "".join(str(int(bool(band))) for band in part.bands) == banded


def test_without_a_quantity_each_row_is_a_piece_and_keeps_its_name():
    reading = read("Name,Length,Width\nRight,720,550\nLeft,720,550\nRight,720,550")
    assert pieces(reading) == [(name, 720, 550, 1) for name in ("Right", "Left", "Right")]


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("Name;Length;Width;Ilosc\na;720;550;2\nb;600;300;1", (720, 550, 2)),
        ("Name;Length;Width;Total\na;720;550;12\nb;600;300;8", (720, 550, 12)),
        ("Name;Length;Szerokosc;Qty\na;720;550;2\nb;600;300;1", (720, 550, 2)),
    ],
)
def test_an_unknown_column_that_may_be_needed_is_asked_about(text, size):
    (key,) = open_questions(read(text))
    assert sizes(read(text, answers={key: "yes"}))[0] == size


@pytest.mark.parametrize("header", ["", "Nazwa;Szer;Wys;Ilosc\n", "Name;Szer;Wys;Qty\n"])
def test_columns_are_never_guessed_in_silence(header):
    text = header + "Side;550;720;2\nTop;600;900;1"
    assert "--columns name,length,width,quantity" in str(read(text).problems[0])
    reading = read(text, columns=("name", "width", "length", "quantity"))
    assert pieces(reading) == [("Side", 720, 550, 2), ("Top", 900, 600, 1)]


def test_a_bad_first_row_is_not_taken_for_a_header():
    reading = read("Side;abc;720;2\nTop;600;900;1", columns=("name", "width", "length", "quantity"))
    assert [problem.row for problem in reading.problems] == [0]
