"""Lists that are no plain table: Promob's XML, typed lines, matrices and sheets by product."""

import pytest

from moveleira_gui.shop.errors import InputError
from tests.lists import pieces, project_of, read, sizes, workbook

PANEL = """<ITEM DESCRIPTION="{}" WIDTH="{}" HEIGHT="15" DEPTH="{}" REPETITION="2" QUANTITY="0.4"
 PLATECUTTINGROTATE="{}"><REFERENCES><MATERIAL REFERENCE="MDF"/><MODEL REFERENCE="Branco"/>
 <THICKNESS REFERENCE="15"/><MAXWIDTH REFERENCE="2750"/><MAXDEPTH REFERENCE="1850"/>
 <FITA_BORDA_1 REFERENCE="0.4"/><FITA_BORDA_3 REFERENCE="0"/></REFERENCES></ITEM>"""
LISTING = """<?xml version="1.0" encoding="utf-8"?><LISTING><AMBIENTS>
<AMBIENT DESCRIPTION="Cozinha"><ITEMS><ITEM DESCRIPTION="Balcão" REPETITION="1"><ITEMS>{}
<ITEM DESCRIPTION="Dobradiça" UNIT="UN" REPETITION="4"/></ITEMS></ITEM></ITEMS></AMBIENT>
</AMBIENTS></LISTING>"""


def xml(tmp_path, text):
    (path := tmp_path / "a.xml").write_text(text, "utf-8")
    return read(path)


def test_promob_gives_panels_with_their_grain_bands_and_sheet(tmp_path):
    panels = [("Lateral", 720.0002, 550, "N"), ("Porta", 400, 715, "Y"), ("Base", 770, 550, "NONE")]
    reading = xml(tmp_path, LISTING.format("".join(PANEL.format(*each) for each in panels)))
    assert pieces(reading) == [
        ("Lateral", 720, 550, 2),
        ("Porta", 715, 400, 2),
        ("Base", 770, 550, 2),
    ]
    parts = list(project_of(reading).parts.values())
    assert [part.rotate for part in parts] == [False, False, True]
    assert [[bool(band) for band in part.bands].index(True) for part in parts] == [0, 2, 0]
    assert [(s["length"], s["width"]) for s in reading.document["stock"]] == [(2750, 1850)]
    assert (reading.questions, reading.warnings) == ({}, [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE LISTING [<!ENTITY a "b">]><LISTING>&a;</LISTING>', "entities"),
        (LISTING.format("<ITEM>" * 300 + "</ITEM>" * 300), "nested"),
        (LISTING[:-30], "damaged at line"),
        ("<XML_BUILDER/>", "not Promob's listing"),
    ],
)
def test_xml_that_cannot_be_read_is_refused_in_words(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        xml(tmp_path, text)


@pytest.mark.parametrize(
    "line",
    [
        "2 laterais 720 x 550",
        "2\u00a0laterais 720\u00a0x\u00a0550",
        "- 2x lateral de 720x550mm",
        "lateral 720 × 550 (2)",
        "1) lateral: 72 x 55 cm, 2 peças",
        "lateral 720 por 550 qtd 2",
    ],
)
def test_typed_lines(line):
    assert sizes(read(f"Bom dia!\n{line}\n1 tampo 1800 x 600")) == [(720, 550, 2), (1800, 600, 1)]


def test_a_typed_line_with_no_size_that_can_be_read_is_not_passed_over():
    reading = read("2 lados 720 x 550\n3 portas 700 400\n1 tampo 1800 x 600", takes_likely=False)
    assert "row 2: counted like a part" in reading.open_questions[0].text


def test_orders_with_a_sheet_for_each_product(tmp_path):
    header = ["Peça", "Comp", "Larg", "Qtd"]
    orders = [["Produto", "Qtd"], ["Mesa", 10], ["Rack", 3]]
    table, rack = [header, ["Tampo", 1200, 800, 1]], [header, ["Lado", 500, 400, 2]]
    reading = read(workbook(tmp_path / "a.xlsx", Pedidos=orders, Mesa=table, Rack=rack))
    assert sizes(reading) == [(1200, 800, 10), (500, 400, 6)]


def test_a_matrix_of_parts_by_products(tmp_path):
    matrix = [["Peça", "Comp", "Larg", "Mesa", "Rack"], ["Tampo", 1200, 800, 1, 1]]
    matrix.append(["Lado", 500, 400, None, 2])
    orders = [["Produto", "Qtd"], ["Mesa", 10], ["Rack", 3]]
    reading = read(workbook(tmp_path / "a.xlsx", Ficha=matrix, Pedidos=orders))
    assert sizes(reading) == [(1200, 800, 13), (500, 400, 6)]


@pytest.mark.parametrize(
    "header",
    [
        "Bezeichnung;Anzahl;Länge;Breite;Dicke;Materialtyp;Materialname",
        "Designazione;Quantità;Lunghezza;Larghezza;Spessore;Tipo materiale;Nome del materiale",
    ],
)
def test_opencutlist_in_other_languages_keeps_its_materials(header):
    rows = "a;2;720 mm;550 mm;18 mm;Platte;Eiche\nb;1;800 mm;550 mm;18 mm;Platte;Birke"
    assert sorted(project_of(read(f"{header}\n{rows}")).materials) == ["Birke 18 mm", "Eiche 18 mm"]
