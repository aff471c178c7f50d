"""However a list is saved, it is the same list; and what is no list is refused in words."""

import contextlib
import csv
import io
import random
import zipfile
from pathlib import Path

import pytest

from moveleira_gui.files.lists.formats import survey
from moveleira_gui.files.lists.sources import open_source
from moveleira_gui.shop.errors import InputError
from tests.lists import KITCHEN, KITCHEN_PIECES, pieces, project_of, read, sizes, untraced, workbook

FIXTURES = Path(__file__).parents[1] / "fixtures"


def as_text(separator=";", end="\r\n"):
    text = io.StringIO()
    mark = "." if separator == "," else ","
    rows = [[str(c).replace(".", mark) if isinstance(c, float) else c for c in r] for r in KITCHEN]
    csv.writer(text, delimiter=separator, lineterminator=end).writerows(rows)
    return text.getvalue()


def tables_of(reading):
    assert reading.document, reading.problems
    return untraced(reading) | {"name": ""}


def rewritten(path, member, change):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    files[member] = change(files[member])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("separator", ";,\t|")
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32", "cp850", "mac_roman"],
)
def test_any_encoding_and_separator_give_the_same_project(tmp_path, encoding, separator):
    path = tmp_path / "list.csv"
    path.write_bytes(as_text(separator).encode(encoding))
    assert pieces(read(path)) == KITCHEN_PIECES
    assert tables_of(read(path)) == tables_of(read(as_text()))


@pytest.mark.parametrize(
    "text",
    [
        as_text(end="\r"),
        "sep=;\n" + as_text(),
        "Marcenaria Exemplo\nLista de corte;;;12/03/2027\n\n" + as_text(),
        as_text() + "\nTotal;;;6;;\n",
        as_text() + "TOTAL;3840;1701;6\n\nPágina;1\n",
        as_text(end="\n\n"),
        as_text(end=";;;\n"),
        as_text().replace(";", " ; "),
        as_text().replace("2400", "2.400,00"),
        as_text().replace("2400", "2\u00a0400"),
        as_text().replace("ó", "o\u0301"),
    ],
)
def test_titles_totals_and_habits_change_nothing(text):
    assert tables_of(read(text)) == tables_of(read(as_text()))


@pytest.mark.parametrize("name", ["kitchen.xls", "kitchen.ods"])
def test_old_excel_and_opendocument_with_a_formula_and_merged_cells(name):
    assert tables_of(read(FIXTURES / name)) == tables_of(read(as_text()))


@pytest.mark.parametrize("name", ["list.xlsx", "list.xlsm", "misnamed.csv"])
def test_a_workbook_gives_the_same_project_with_numbers_as_text(tmp_path, name):
    rows = [["Cozinha da Ana"], [], KITCHEN[0], [*map(str, KITCHEN[1])], *KITCHEN[2:]]
    assert tables_of(read(workbook(tmp_path / name, Plan1=rows))) == tables_of(read(as_text()))


def test_a_real_number_is_never_read_as_thousands(tmp_path):
    rows = [["Peça", "Comp (pol)", "Larg (pol)"], ["a", 23.625, "1.200,5"]]
    assert sizes(read(workbook(tmp_path / "a.xlsx", A=rows)))[0][0] == 600.075


def test_merged_cells_hold_for_each_of_their_rows(tmp_path):
    def merge(book):
        for cells in ("A1:A2", "B1:C1", "D1:D2", "D3:D4", "A5:D5"):
            book["A"].merge_cells(cells)

    rows = [
        ["Peça", "Medidas", None, "Material"],
        [None, "Comp", "Larg"],
        ["a", 700, 400, "MDF 18"],
    ]
    project = project_of(
        read(workbook(tmp_path / "a.xlsx", merge, A=[*rows, ["b", 600, 300], ["Fim"]]))
    )
    assert [part.material for part in project.parts.values()] == ["MDF 18", "MDF 18"]


def test_a_formula_gives_its_saved_value_or_a_message(tmp_path):
    rows = [
        ["Name", "Length", "Width", "Area"],
        ["a", "=700+20", 400, "=B2*C2"],
        ["b", "#REF!", "#REF!"],
    ]
    path = workbook(tmp_path / "a.xlsx", A=rows)
    first, second, _third = map(str, read(path).problems)
    assert "row 2, column B (Length): the formula “=700+20” has no saved value" in first
    assert "row 3, column B (Length): the formula gives the error #REF!" in second
    workbook(path, A=rows[:2])
    rewritten(
        path,
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"20</f><v />", b"20</f><v>720</v>").replace(
            b"20</f><v></v>", b"20</f><v>720</v>"
        ),
    )
    assert sizes(read(path)) == [(720, 400, 1)]


def test_an_error_in_opendocument_is_not_taken_for_an_empty_cell():
    problem = read(FIXTURES / "errors.ods").problems[0]
    assert "row 3, column B (Length): the formula gives the error" in str(problem)


def test_hidden_sheets_and_rows_bring_a_question(tmp_path):
    def hide(book):
        book["Old"].sheet_state = "hidden"
        book["New"].row_dimensions[3].hidden = True

    path = workbook(tmp_path / "a.xlsx", hide, New=KITCHEN, Old=KITCHEN[:2])
    assert pieces(read(path)) == KITCHEN_PIECES
    assert pieces(read(path, answers={"hidden1": "skip"})) == KITCHEN_PIECES[::2]


def test_a_sheet_formatted_to_its_last_row_is_an_ordinary_file(tmp_path):
    blank = b"".join(
        b'<row r="%d"><c r="A%d" s="0"/></row>' % (row, row) for row in range(5, 1_048_577)
    )
    path = workbook(tmp_path / "a.xlsx", A=KITCHEN)
    rewritten(
        path,
        "xl/worksheets/sheet1.xml",
        lambda x: x.replace(b"</sheetData>", blank + b"</sheetData>"),
    )
    assert pieces(read(path)) == KITCHEN_PIECES


@pytest.mark.parametrize(("cell", "limit"), [("XFD1048576", "200,000 rows"), ("XFD9000", "cells")])
def test_a_value_far_away_is_refused_before_memory_is_spent(tmp_path, cell, limit):
    path = workbook(tmp_path / "a.xlsx", lambda book: book["A"].__setitem__(cell, 1), A=KITCHEN)
    with pytest.raises(InputError, match=limit):
        open_source(path)


def test_the_limits_on_rows_and_unpacked_size(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="200,000 rows"):
        read("Comp;Larg\n" + "700;400\n" * 200_000)
    monkeypatch.setattr(survey, "MAX_UNPACKED_MEGABYTES", 1)
    path = rewritten(
        workbook(tmp_path / "a.xlsx", A=KITCHEN), "xl/styles.xml", lambda x: x + b" " * 2**20
    )
    with pytest.raises(InputError, match="Unpacked"):
        open_source(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"%PDF-1.7 ...", "not a spreadsheet"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a spreadsheet"),
        (b"<html><table><tr><td>700</td></tr></table>", "not a spreadsheet"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b'Name,Length,Width\n"Door,700,400\nSide,720,550\n', "Row 2 opens a quotation mark"),
    ],
)
def test_what_cannot_be_read_is_refused_in_words(tmp_path, content, cause):
    path = tmp_path / "list.xls"
    path.write_bytes(content)
    with pytest.raises(InputError, match=cause):
        open_source(path)


@pytest.mark.parametrize("text", ["", "Peça;Comp;Larg\n", "Dear Ana,\nthe list follows."])
def test_a_file_without_rows_is_no_project(text):
    assert "No parts, orders or stock" in str(read(text).problems[0])


def test_damaged_files_give_a_project_or_a_message(tmp_path):
    chance, path = random.Random(1), tmp_path / "list"

    sound = workbook(path, A=KITCHEN).read_bytes()

    def damaged(content):
        content = bytearray(content)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content))
            content[at : at + chance.randint(0, 3)] = chance.choices(b'0159.,;"\n\0\xff<>/x', k=2)
        return bytes(content)

    for round_ in range(300):
        if round_ % 5:
            path.write_bytes(damaged(as_text().encode(chance.choice(["utf-8", "utf-16"]))))
        else:
            path.write_bytes(sound)
            rewritten(path, "xl/worksheets/sheet1.xml", damaged)
        with contextlib.suppress(InputError):
            reading = read(path)
            assert project_of(reading) if reading.document else not reading.is_readable


def test_any_table_of_likely_cells_gives_a_project_or_a_message():
    chance = random.Random(2)
    headers = "Peça Comp Larg Altura Qtd Material Esp Veio Girar Fita C1 Produto Entrega Preço "
    headers += "Tipo Medidas Estoque Código Ativo Unidade Semana Cor Seção L xyz"
    cells = ["", "", "720", "550", "2", "1", "0", "2.750", "1,5", "x", "MDF 15", "Total", "barra"]
    cells += ["72x55", "1/2", "01/02/2027", "cm", "-1", "Porta", "largura", "1e99", "stock", "Qtd"]
    read_whole = 0
    for _ in range(600):
        header = chance.sample(headers.split(), chance.randint(1, 5)) + ["Comp"] * chance.randint(
            0, 1
        )
        rows = [chance.choices(cells, k=len(header)) for _ in range(chance.randint(1, 3))]
        text = "\n".join(map(";".join, [header] * (chance.random() < 0.9) + rows))
        reading = read(text, unit=chance.choice([None, "mm"]), sees_columns=chance.random() < 0.5)
        assert project_of(reading) if reading.document else not reading.is_readable, text
        assert not [p for p in reading.problems if "Pasted cells" not in p.place], text
        read_whole += bool(reading.document)
    assert read_whole > 20


def test_a_number_format_gives_its_unit_and_its_zeros(tmp_path):
    def dress(book):
        book["A"]["A2"].number_format = "00000"
        book["A"]["C2"].number_format = book["A"]["D2"].number_format = '0 "cm"'

    rows = [["Código", "Peça", "Comp", "Larg"], [71, "a", 210, 55], [72, "b", 800, 550]]
    reading = read(workbook(tmp_path / "a.xlsx", dress, A=rows))
    assert sizes(reading) == [(2100, 550, 1), (800, 550, 1)]
    assert list(project_of(reading).parts) == ["00071", "72"]


def test_the_names_in_a_workbook_may_have_any_case_and_slashes(tmp_path):
    with (
        zipfile.ZipFile(workbook(tmp_path / "a.xlsx", A=KITCHEN)) as plain,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as odd,
    ):
        for name in plain.namelist():
            odd.writestr(name.replace("xl/worksheets/s", "xl\\Worksheets\\S"), plain.read(name))
    assert pieces(read(tmp_path / "b.xlsx")) == KITCHEN_PIECES


def test_rows_struck_through_in_opendocument(tmp_path):
    def row(cells, style=""):
        cell = (
            '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
        )
        return f"<table:table-row>{''.join(cell.format(style, c) for c in cells)}</table:table-row>"

    def strike(content):
        start, end = content.index(b"<office:body>"), content.index(b"</office:body>")
        rows = row(KITCHEN[0]) + row(KITCHEN[1], ' table:style-name="out"') + row(KITCHEN[2])
        body = f"""<office:automatic-styles><style:style style:name="out" style:family="table-cell">
<style:text-properties style:text-line-through-style="solid"/></style:style>
</office:automatic-styles><office:body><office:spreadsheet><table:table table:name="A">{rows}
</table:table></office:spreadsheet>"""
        return content[:start] + body.encode() + content[end:]

    (path := tmp_path / "a.ods").write_bytes((FIXTURES / "kitchen.ods").read_bytes())
    reading = read(rewritten(path, "content.xml", strike))
    assert (pieces(reading), list(reading.questions)) == (KITCHEN_PIECES[1:2], ["struck1"])


def test_an_old_workbook_with_a_password_is_not_called_damaged(tmp_path):
    content = (FIXTURES / "kitchen.xls").read_bytes()
    after_start = content.index(b"\x09\x08\x10\x00\x00\x06\x05\x00") + 20
    (path := tmp_path / "a.xls").write_bytes(
        content[:after_start] + b"\x2f\x00" + content[after_start + 2 :]  # the FILEPASS record
    )
    with pytest.raises(InputError, match="password"):
        open_source(path)
