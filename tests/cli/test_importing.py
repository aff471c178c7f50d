import json

import pytest

from moveleira_gui.cli.main import main
from moveleira_gui.files.opened_file import load
from moveleira_gui.files.project_file import write_document
from tests import journals
from tests.shops import document


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *flags, command="import"):
        (tmp_path / "list.csv").write_text(text, "utf-8")
        out = tmp_path / "out.json"
        status = main([command, str(tmp_path / "list.csv"), "--json", str(out), *flags])
        return (
            status,
            capsys.readouterr(),
            json.loads(out.read_text("utf-8")) if out.exists() else None,
        )

    return run


def test_import_writes_a_project_and_says_what_it_assumed(run):
    status, said, project = run("Peça;Comp;Larg;Qtd\nTampo;3000;600;2\nTotal;;;2", "--kerf", "3,2")
    assert status == 0
    assert project["saw"].items() > {"height": 60, "kerf": 3.2, "cut_seconds": 10}.items()
    assert project["materials"][0]["offcut"] == {"length": 500, "width": 250}
    for words in ("Pieces: 2", "Totals: 1", "Sheet 2750 × 1830 mm, by default", "3.2 mm, as given"):
        assert words in said.out
    assert "3000 × 600 mm is larger" in said.err


def test_a_failed_import_writes_nothing(run):
    status, said, project = run("Name,Length,Width\na,abc,400\nb,700,xyz")
    assert (status, project) == (2, None)
    assert "row 2" in said.err and "row 3" in said.err


def test_a_question_names_the_flag_that_answers_it(run):
    text = "Name\tLength\tWidth\na\t2.700\t1.200"
    status, said, _project = run(text)
    assert status == 2 and "--answer decimal=comma (2700)" in said.err
    assert run(text, "--answer", "decimal=comma")[2]["parts"][0]["length"] == 2700


def test_columns_may_start_with_a_skip(run):
    project = run("1;550;720;2", "--columns", "-,largura,height,qty")[2]
    assert (project["parts"][0]["length"], project["orders"][0]["quantity"]) == (720, 2)


@pytest.mark.parametrize(
    ("unit", "sheet", "size"),
    [
        ("in", "96x48", [2438.4, 1219.2]),
        ("cm", "2750x1830", [2750, 1830]),
        ("mm", "2.750x1.830", [2750, 1830]),
        ("mm", "2,75x1,83m", [2750, 1830]),
    ],
)
def test_a_flag_is_in_the_lists_unit_unless_it_cannot_be(run, unit, sheet, size):
    (stock,) = run("Length,Width\n30,20", "--unit", unit, "--sheet", sheet)[2]["stock"]
    assert [stock["length"], stock["width"]] == size


@pytest.mark.parametrize(
    "flags",
    [
        ["--sheet", "2750"],
        ["--kerf", "-1"],
        ["--bar", "0"],
        ["--columns", "length,lenght"],
        ["--columns", "foo"],
    ],
)
def test_a_bad_flag_is_named(run, flags):
    status, said, _project = run("Length,Width\n700,400", *flags)
    assert status == 2 and flags[0] in said.err


def test_orders_join_a_project_and_travel_as_a_workbook(run, tmp_path):
    book, catalogue = str(tmp_path / "a.xlsx"), tmp_path / "catalogue.json"
    run("Ficha técnica\nProduto;Peça;Qtd;Comp;Larg\nBalcão;Lateral;2;720;550", "--xlsx", book)
    assert main(["import", book, "--json", str(catalogue)]) == 0
    project = run("Produto;Qtd\nbalcao;7", "--project", str(catalogue))[2]
    assert [(row["item"], row["quantity"]) for row in project["orders"]] == [("Balcão", 7)]
    assert not load(catalogue).orders


def test_cut_plans_a_bare_list(run, kernels):
    flags = ["--sheet", "1000x1000", "--kerf", "0", "--trim", "0", "--time", "1"]
    status, _said, result = run("Length,Width,Qty\n500,500,8", *flags, command="cut")
    assert (status, result["materials"][0]["plans"][0]["stock_used"]) == (0, 2)


SIZELESS = "Peça;Comp;Larg;Qtd\nLateral;720;550;2\nPorta;;;2"


@pytest.mark.parametrize("command", ["import", "cut", "plan", "horizon", "schedule"])
def test_a_doubt_stops_every_command_and_names_its_answers(run, command):
    status, said, written = run(SIZELESS, command=command)
    assert (status, written) == (2, None)
    for words in ("list.csv, row 3", "--answer sizeless1=skip", "--answer sizeless1=read", "--yes"):
        assert words in said.err


@pytest.mark.parametrize("flags", [["--yes"], ["--answer", "sizeless1=skip"]])
def test_a_doubt_is_settled_by_its_answer_or_by_yes(run, flags):
    [row] = run(SIZELESS, *flags)[2]["orders"]
    assert (row["item"], row["quantity"]) == ("Lateral", 2)


def test_yes_does_not_choose_between_equally_likely_answers(run):
    status, said, _project = run("Name\tLength\tWidth\na\t2.700\t1.200", "--yes")
    assert status == 2 and "--yes" not in said.err


@pytest.mark.parametrize(
    ("flags", "grains"),
    [([], [True, None]), (["--grain", "no"], [None, None]), (["--grain", "yes"], [True, True])],
)
def test_grain_follows_the_names_unless_the_flag_says_otherwise(run, flags, grains):
    text = "Peça;Comp;Larg;Material\na;700;400;Freijó 18\nb;700;400;Branco 15"
    _status, said, project = run(text, *flags)
    assert [material.get("grain") for material in project["materials"]] == grains
    assert ("says so: Freijó 18" in said.out) == any(grains)


@pytest.fixture
def shop(tmp_path):
    path = tmp_path / "shop.json"
    path.write_text(json.dumps(document([(700, 400, 1)]) | {"saw": {"trims": [1, 2, 3, 4]}}))
    return str(path)


def test_trim_overrides_the_four_trims_and_no_kerf_is_invented(run, shop, tmp_path):
    assert run("Length,Width\n700,400", "--project", shop, "--trim", "20", "--yes")[2]["saw"] == {
        "trim": 20
    }
    assert main(["import", shop, "--trim", "20", "--json", str(tmp_path / "b.json")]) == 0
    assert json.loads((tmp_path / "b.json").read_text("utf-8"))["saw"] == {"trim": 20}


@pytest.mark.parametrize("flags", [["--grain", "no"], ["--sheet", "2440x1220"]])
def test_a_flag_for_lists_is_refused_beside_a_whole_project(shop, tmp_path, capsys, flags):
    book = str(tmp_path / "a.xlsx")
    assert main(["import", shop, "--xlsx", book]) == 0
    for whole in (shop, book):
        assert main(["import", whole, *flags]) == 2
        assert f"{flags[0]} is for lists" in capsys.readouterr().err


def test_an_update_is_made_in_place_once_and_never_from_a_bad_file(tmp_path, capsys):
    project, export, changes = (tmp_path / name for name in ("p.json", "a.csv", "changes.json"))
    write_document(journals.issued(journals.factory()), project)
    before = project.read_bytes()

    def update(rows, *flags):
        export.write_text(f"Pedido;Produto;Qtde;Situação\n{rows}", "utf-8")
        return main(["import", str(export), "--update", str(project), "--lang", "en", *flags])

    assert update("101;Table;3;Aberto\n102;P1;dois;Aberto") == 2
    assert "a.csv, row 3, column C (Qtde): “dois” is not a number" in capsys.readouterr().err
    assert update("102;P1;2;", "--changes", str(project)) == 2
    export.write_text("")
    assert main(["import", str(export), "--update", str(project), "--lang", "en"]) == 2
    assert "a.csv: The file is empty" in capsys.readouterr().err
    rows = "101;Table;3;Cancelado\n102;P1;2;Aberto"
    assert update(rows, "--dry-run", "--changes", str(changes)) == 0
    assert project.read_bytes() == before
    found = json.loads(changes.read_text("utf-8"))
    assert [[each["row"]["reference"] for each in found[key]] for key in found] == [
        ["102"],
        [],
        ["101"],
    ]
    assert update(rows) == 0
    assert "--cancel" in capsys.readouterr().err
    assert [order.reference for order in load(project).orders] == ["102"]
    after = project.read_bytes()
    assert (update(rows), load(project).orders[0].quantity) == (0, 2) and after != before


def test_a_projects_own_workbook_doubles_neither_orders_nor_deliveries(tmp_path):
    project, book, joined = (str(tmp_path / name) for name in ("p.json", "p.xlsx", "q.json"))
    shop = journals.factory()
    lorries = [
        {"stock": shop["stock"][0]["id"], "quantity": n, "due": f"2027-03-0{n}"} for n in (1, 2)
    ]
    write_document(shop | {"deliveries": lorries}, project)
    assert main(["import", project, "--xlsx", book]) == 0
    write_document(shop | {"deliveries": lorries[1:]}, project)
    assert main(["import", book, "--project", project, "--json", joined]) == 0
    assert sorted(each.quantity for each in load(joined).deliveries) == [1, 2]
    assert len(load(joined).orders) == 1
