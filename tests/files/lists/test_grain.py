"""A board keeps its grain unless its name, the list or the user says otherwise."""

import pytest

from moveleira_gui.files.decors import decor_of
from tests.lists import doubts, project_of, read, sizes

HEADER = "Peça;Comp;Larg;Material"
NAMES = {
    "figured": "Freijó|Itapuã|Carvalho Branco|Nogal Sevilha|White Oak|MDF Peroba Rosa 18|Raw oak|"
    "MDF Diamante|Egger H1145 ST10 18mm|Birch plywood|Branco/Freijó|Дуб 18",
    "plain": "MDF Branco TX 15mm 2F|MDP Cinza 18|MDF Cru 6|Off White|Duratex Branco Diamante|"
    "Melamina Blanco 18|W980 Platinum White|Spanplatte Weiß 19|MDF_PRETO_15|LightGray",
    "unnamed": "|MDF 15|MDF15|Material 18 mm|MDP 2750x1830x15|Compensado 10|M1",
}


def turning(reading):
    return [part.rotate for part in project_of(reading).parts.values()]


@pytest.mark.parametrize("decor", NAMES)
def test_a_name_is_plain_only_if_all_its_words_are_known(decor):
    names = NAMES[decor].split("|")
    assert {name: decor_of(name) for name in names} == dict.fromkeys(names, decor)


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\na;700;400;Itapuã 18\nb;700;400;Branco 18",
        f"{HEADER};Cor\na;700;400;MDF 18;Itapuã\nb;700;400;MDF 18;Branco",
        f"{HEADER};Veio\na;700;400;Itapuã 18;\nb;700;400;Branco 18;-",
        f"{HEADER};Girar\na;700;400;Itapuã 18;as material\nb;700;400;Branco 18;as material",
        "2 portas 700 x 400 MDF Itapuã 18\n2 lados 700 x 400 MDF Branco 18",
    ],
)
def test_a_part_that_says_nothing_follows_its_material(text):
    reading = read(text, takes_likely=False)
    assert turning(reading) == [False, True]
    assert [row.get("grain") for row in reading.document["materials"]] == [True, None]
    assert not any("rotate" in part for part in reading.document["parts"])


@pytest.mark.parametrize(("title", "free", "fixed"), [("Veio", "N", "S"), ("Girar", "S", "N")])
def test_what_a_part_says_wins_over_its_material(title, free, fixed):
    reading = read(f"{HEADER};{title}\na;700;400;Itapuã 18;{free}\nb;700;400;Branco 18;{fixed}")
    assert [part["rotate"] for part in reading.document["parts"]] == [True, False]


def test_a_bar_has_no_grain():
    (material,) = read("Peça;Comp;Material\na;700;Pinus 20x40").document["materials"]
    assert "grain" not in material


def test_the_projects_materials_stay_as_they_are_and_the_users_word_goes_on_the_parts():
    project = read(f"{HEADER}\na;700;400;Itapuã 18", grain=False).document
    more = f"{HEADER}\nb;600;400;Itapuã 18"
    assert turning(read(more, project)) == [True, True]
    assert turning(read(more, project, grain=True)) == [True, False]


def test_a_title_that_names_the_grain_gives_it_to_boards_that_name_no_decor():
    rows = "\na;700;400;MDF 18\nb;700;400;Branco 18"
    assert turning(read(f"Peça;Comp (veio);Larg;Material{rows}")) == [False, True]
    across = f"Peça;Comp;Larg (veio);Material{rows}"
    assert doubts(across) == ["grain-width"]
    assert sizes(read(across))[0] == (400, 700, 1)


def test_the_way_of_a_sheet_is_a_doubt_only_where_there_is_grain():
    assert doubts(f"{HEADER}\na;700;400;Branco 18", sheet=(1830, 2750)) == []
    assert doubts(f"{HEADER}\na;700;400;Itapuã 18", sheet=(1830, 2750)) == ["sheet-grain"]


def test_a_saw_file_leaves_a_part_with_no_grain_field_to_its_material(tmp_path):
    lines = [
        "HEADER,1.06,job,0,0,1",
        "MATERIALS,1,1,F18,MDF Freijo,18,4",
        "BOARDS,1,1,S,1,2750,1830",
    ]
    lines += [f"PARTS_REQ,1,{k},P{k},1,700,400,1,0,0,{g}" for k, g in enumerate(("", 0, 1), 1)]
    (tmp_path / "a.ptx").write_text("\n".join(lines))
    assert turning(read(tmp_path / "a.ptx")) == [False, True, False]
    assert turning(read(tmp_path / "a.ptx", grain=False)) == [True, True, False]


def test_promob_leaves_a_panel_with_no_grain_attribute_to_its_material(tmp_path):
    item = (
        '<ITEM DESCRIPTION="P{}" WIDTH="700" DEPTH="400" {}><REFERENCES><MATERIAL REFERENCE="MDF"/>'
        '<MODEL REFERENCE="Freijo"/><THICKNESS REFERENCE="18"/></REFERENCES></ITEM>'
    )
    items = item.format(1, "") + item.format(2, 'PLATECUTTINGROTATE="NONE"')
    (tmp_path / "a.xml").write_text(f"<LISTING>{items}</LISTING>")
    assert turning(read(tmp_path / "a.xml")) == [False, True]
