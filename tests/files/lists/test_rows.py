"""Which rows are read, which are left out, and which are mistakes."""

import pytest

from tests.lists import doubts, left_out, open_questions, pieces, project_of, read, sizes, workbook

HEADER = "Peça;Comprimento;Largura;Qtd;Material\n"
TWO = "Lateral;720;550;2;MDF 15\nBase;600;500;1;MDF 15\n"


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (";;;;", "empty"),
        (";0;0;;", "empty"),
        ("COZINHA;;;;", "heading"),
        (";Armário superior;;;", "heading"),
        ("Obs:;entregar cedo;;;", "heading"),
        ("Peça;Comprimento;Largura;Qtd;Material", "heading"),
        ("Total;;;3;", "total"),
        ("Subtotal cozinha;1320;1050;3;", "total"),
        ("Área total (m²);1,09;;;", "total"),
        (";;;3;", "total"),
        (";1320;1050;3;", "total"),
        ("Porta;700;400;0;MDF 15", "zero"),
        ("Dobradiça 35 mm;-;-;4;", "hardware"),
        ("Corrediça;450;;2;Aço", "hardware"),
        ("Puxador;128;25;2;Ferragem", "hardware"),
        ("Fita de borda branca;50000;22;1;PVC", "hardware"),
        ("Rodízio;;;4;", "sizeless"),
    ],
)
def test_a_row_that_is_no_part_is_left_out_and_counted(row, reason):
    reading = read(f"{HEADER}{TWO}{row}\nFundo;700;300;1;MDF 6")
    assert [piece[0] for piece in pieces(reading)] == ["Lateral", "Base", "Fundo"]
    assert left_out(reading) == {reason: [4]}


@pytest.mark.parametrize(
    "name", ["Total Black", "Total", "Totem", "Soma lateral", "#1", "Fita LED"]
)
def test_a_part_is_not_left_out_for_its_name(name):
    assert pieces(read(f"{HEADER}{TWO}{name};700;400;2;MDF 15"))[-1] == (name, 700, 400, 2)


@pytest.mark.parametrize(
    ("row", "shown"),
    [
        ("Porta;7OO;400;1;MDF 15", "column B (Comprimento): “7OO”"),
        ("Porta;700;;1;MDF 15", "column C (Largura): is missing"),
        ("Porta;;400;1;MDF 15", "column B (Comprimento): is missing"),
        ("Porta;;;1;MDF 15", "column B"),
        ("Porta;ver;projeto;1;", "“ver”"),
        ("Porta;-700;400;1;MDF 15", "“-700”"),
        ("Porta;0;400;1;MDF 15", "“0”"),
        ("Porta;700;400;1,5;MDF 15", "column D (Qtd): 1.5"),
        ("Porta;700;400;;MDF 15", "column D (Qtd): is missing"),
        ("Porta;700;400;-2;MDF 15", "-2"),
        ("Porta;nan;400;1;MDF 15", "“nan”"),
        ("Porta;1e30;400;1;MDF 15", "“1e30”"),
        ("Porta,700,400,1,MDF 15", "row 3"),
    ],
)
def test_a_bad_cell_is_reported_where_it_is(row, shown):
    reading = read(f"{HEADER}Base;600;500;1;MDF 15\n{row}\n{TWO}")
    assert reading.document is None
    assert "row 3" in str(reading.problems[0])
    assert shown in str(reading.problems[0])


def test_all_bad_cells_come_at_once_with_file_and_sheet(tmp_path):
    rows = [["Name", "Length", "Width", "Qty"], ["a", "abc", 400, "many"], ["b", 700, "?", 1]]
    reading = read(workbook(tmp_path / "job.xlsx", Kitchen=rows))
    assert list(map(str, reading.problems)) == [
        "job.xlsx, sheet “Kitchen”, row 2, column B (Length): “abc” is not a length",
        "job.xlsx, sheet “Kitchen”, row 2, column D (Qty): “many” is not a number",
        "job.xlsx, sheet “Kitchen”, row 3, column C (Width): “?” is not a length",
    ]


@pytest.mark.parametrize("rows", ["a,700,5,400,2", "a,700,400,2\nb,600,5,400,2\nc,300,200,1"])
def test_a_decimal_comma_between_commas_is_refused(rows):
    assert "more cells" in str(read(f"Name,Length,Width,Qty\n{rows}").problems[0])


def test_headings_give_the_material_the_room_and_the_customer():
    project = project_of(
        read(
            "Cliente: Ana\nPeça;Comp;Larg\nCozinha\nMDF Branco 15 mm\na;700;400\n"
            "MDF Cru 6mm\nAmbiente: Hall\nb;700;400"
        )
    )
    assert [(part.material, part.room, part.customer) for part in project.parts.values()] == [
        ("MDF Branco 15 mm", "Cozinha", "Ana"),
        ("MDF Cru 6mm", "Hall", "Ana"),
    ]


def test_a_second_table_has_its_own_columns_and_unit():
    text = f"{HEADER}{TWO}\nPortas\nQtd;Largura (cm);Altura (cm);Nome\n4;40;70;Porta"
    assert sizes(read(text)) == [(720, 550, 2), (600, 500, 1), (700, 400, 4)]


def test_tables_side_by_side_are_both_read():
    text = "Comp;Larg;Qtd;;Comp;Larg;Qtd\n720;550;2;;700;400;4\n600;500;1;;;;"
    assert sizes(read(text)) == [(720, 550, 2), (600, 500, 1), (700, 400, 4)]


def test_a_table_of_hardware_below_the_parts_is_left_out():
    reading = read(f"{HEADER}{TWO}\nFerragens\nItem;Quantidade;Preço\nDobradiça;4;3,50\nCola;1;20")
    assert len(pieces(reading)) == 2
    assert left_out(reading)["table"] == [7, 8]


def test_pieces_listed_again_one_by_one_are_cut_once():
    again = "\nId;Nome;Largura;Altura\n1;Lateral;550;720\n2;Base;500;600\n3;Lateral;550;720"
    assert sizes(read(HEADER + TWO + again)) == [(720, 550, 2), (600, 500, 1)]
    assert len(sizes(read(HEADER + TWO + again, answers={"table2": "read"}))) == 5


def test_two_equal_rooms_are_both_cut_but_not_their_sum(tmp_path):
    header = ["Peça", "Comp", "Larg", "Qtd"]
    room = [header, ["Porta", 700, 400, 2]]
    path = workbook(tmp_path / "a.xlsx", Geral=[header, ["Porta", 700, 400, 4]], Q1=room, Q2=room)
    reading = read(path)
    assert sizes(reading) == [(700, 400, 2)] * 2
    assert {key: q.answer for key, q in reading.questions.items()} == {
        "table1": "skip",
        "table3": "read",
        "sheets": "material",
    }


@pytest.mark.parametrize(
    ("text", "length"),
    [
        ("Peça;Comprimento;Largura\na;2.750;600", 2750),
        ("Peça\tComprimento\tLargura\na\t2.750\t1.830", 2750),
        ("Peça;Comprimento (m);Largura (m)\na;2,750;0,600", 2750),
        ("Peça;Comprimento;Largura\na;720.000;550.000", 720),
        ("Name,Length (m),Width (m)\na,2.750,0.600", 2750),
        ("Name,Length,Width\na,600.5,22.750", 600.5),
        ("Name\tLength\tWidth\na\t2.750\t600", 2750),
        ('Name,Length,Width\na,"2,750",600', 2750),
        ("Name;Length;Width\na;2.750;600,5", 2750),
        ("Name,Length (in),Width (in)\na,23.625,11.875", 600.075),
        ('Name,Length,Width\na,24,11 1/2"', 609.6),
        ("Name,Length (ft),Width (in)\na,6,12", 1828.8),
        ("Name,Length,Width\na,720,55 cm", 720),
        ("Name,Length,Width\na,2' 6\",23½", 762),
    ],
)
def test_an_ambiguous_number_is_settled_by_the_rest_of_the_file(text, length):
    assert sizes(read(text))[0][0] == length


def test_a_number_that_nothing_settles_is_asked_about():
    text = "Name\tLength\tWidth\na\t2.750\t1.200"
    assert open_questions(read(text)) == ["decimal"]
    assert sizes(read(text, answers={"decimal": "comma"})) == [(2750, 1200, 1)]


def test_small_numbers_bring_a_question_on_the_unit():
    text = "Peça;Comp;Larg;Esp\na;210;55;15\nb;80;55;15\nc;72;40;6"
    assert open_questions(read(text)) == ["unit"]
    reading = read(text, unit="cm")
    assert sizes(reading)[0] == (2100, 550, 1)
    assert [m.thickness for m in project_of(reading).materials.values()] == [15000, 6000]


def test_the_unit_in_the_header_wins_over_the_one_given():
    assert sizes(read("Name,Length (mm),Width (mm)\na,72,55", unit="in")) == [(72, 55, 1)]


def test_a_total_that_is_not_the_sum_is_a_doubt():
    assert doubts(f"{HEADER}{TWO}Total;;;3;") == []
    assert doubts(f"{HEADER}{TWO}Total;;;9;") == ["wrong-total1"]


def test_a_material_written_once_holds_for_the_rows_below():
    project = project_of(read("Material;Esp;Comp;Larg\nBranco;18;720;550\n;;600;300\n;;500;300"))
    assert list(project.materials) == ["Branco 18 mm"]


def test_the_type_of_material_names_it_when_nothing_else_does():
    project = project_of(read("Material Type,Length,Width\nWalnut,720,550\nMaple,600,300"))
    assert list(project.materials) == ["Walnut", "Maple"]
