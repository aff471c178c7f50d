"""A random project in a random layout reads as that project or as a doubt, never as another."""

import random
from collections import Counter, defaultdict

from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.project.demand import part_demand
from tests.lists import project_of, read, workbook

TITLES = {
    "name": ["Peça", "Descrição", "Part", "Nome da peça", "Pieza"],
    "length": ["Comprimento", "Comp.", "Length", "Largo", "Compr. de corte"],
    "width": ["Largura", "Larg.", "Width", "Ancho"],
    "quantity": ["Qtde", "Quantidade", "Qty", "Cant.", "Vezes"],
    "thickness": ["Espessura", "Esp.", "Thickness", "Calibre"],
    "material": ["Material", "Chapa", "Board", "Insumo"],
    "colour": ["Cor", "Acabamento", "Revestimento", "Linha", "Obs."],
    "grain": ["Veio", "Grain", "Não girar", "Słoje"],
}
NAMES = ["Lateral", "Base", "Porta", "Travessa", "Frente", "Rodapé", "Tampo", "Sarrafo", "Vista"]
COLOURS = ["Branco", "Carvalho", "Itaparica", "Nude Vel"]


def random_parts(dice):
    boards = dice.sample([(c, t) for c in COLOURS for t in (6, 15, 18)], dice.randint(1, 3))
    parts = [
        {
            "name": f"{dice.choice(NAMES)} {chr(65 + k)}",
            "length": dice.randint(400, 2400),
            "width": dice.randint(60, 900),
            "quantity": dice.choice([1, 2, 3, 4, 10, 48, 1200]),
            "fixed": dice.random() < 0.4,
            "board": dice.choice(boards),
        }
        for k in range(dice.randint(3, 12))
    ]
    return sorted(parts, key=lambda part: part["board"])


def columns_of(dice, parts, where):
    """Each column's title and cells. `where` says how the material is told."""
    title = {role: dice.choice(titles) for role, titles in TITLES.items()}
    unit, scale = dice.choice([("", 1), ("", 1), (" (mm)", 1), (" (cm)", 10), (" (m)", 1000)])
    columns = {title["name"]: [part["name"] for part in parts]}
    for side in ("length", "width"):
        columns[title[side] + unit] = [part[side] / scale for part in parts]
    if dice.random() < 0.2:
        columns["Qtde por móvel"] = [1] * len(parts)
        title["quantity"] = "Qtde total"
    columns[title["quantity"]] = [part["quantity"] for part in parts]
    columns[title["grain"]] = ["Sim" if part["fixed"] else "Não" for part in parts]
    colours, thicknesses = map(list, zip(*(part["board"] for part in parts), strict=True))
    if where == "one column":
        columns[title["material"]] = ["MDF {} {}mm".format(*part["board"]) for part in parts]
    elif where == "names":
        columns[title["name"]] = ["{} MDF {} {}mm".format(p["name"], *p["board"]) for p in parts]
    elif where in ("columns", "once"):
        columns |= {title["material"]: ["MDF"] * len(parts), title["colour"]: colours}
        is_new = [k == 0 or t != thicknesses[k - 1] for k, t in enumerate(thicknesses)]
        shown = zip(thicknesses, is_new, strict=True)
        columns[title["thickness"]] = [t if new or where != "once" else "" for t, new in shown]
    elif where in ("colour headings", "colour sheets"):
        columns[title["thickness"]] = thicknesses
    if dice.random() < 0.3:
        columns["Nº"] = list(range(1, len(parts) + 1))
    if dice.random() < 0.3:
        columns["Área (m²)"] = [round(p["length"] * p["width"] / 1e6, 3) for p in parts]
    order = list(columns)
    if dice.random() < 0.5:
        dice.shuffle(order)
    return {each: columns[each] for each in order}


def random_list(dice, parts, folder):
    places = ["one column", "columns", "once", "names", "headings", "sheets"]
    where = dice.choice([*places, "colour headings", "colour sheets"])
    columns = columns_of(dice, parts, where)
    top = [*dice.choice([[], [["Lista de corte"], []]]), list(columns)]
    sheets, above = {}, None
    for part, row in zip(parts, zip(*columns.values(), strict=True), strict=True):
        label = part["board"][0] if "colour" in where else "MDF {} {}mm".format(*part["board"])
        rows = sheets.setdefault(label if "sheets" in where else "Plan1", [*top])
        rows += [[label]] * ("headings" in where and label != above) + [list(row)]
        above = label
    if "sheets" not in where and dice.random() < 0.3:
        total = dice.choice(["Total", ""])
        rows.append([total if isinstance(c[0], str) else _sum(c) for c in columns.values()])
    if len(sheets) > 1 or "sheets" in where or dice.random() < 0.1:
        return workbook(folder / "list.xlsx", **sheets)
    separator = dice.choice(";\t")
    cells = ([f"{c:g}".replace(".", ",") if type(c) is float else str(c) for c in r] for r in rows)
    return "\n".join(map(separator.join, cells))


def _sum(cells):
    return sum(cell or 0 for cell in cells)


def by_board(pieces):
    """What is cut from each board, whatever the boards are called."""
    boards = defaultdict(Counter)
    for board, piece, quantity in pieces:
        boards[board][piece] += quantity
    return sorted(sorted(own.items()) for own in boards.values())


def meant(parts):
    return by_board(
        (p["board"], (p["length"], p["width"], p["board"][1], p["fixed"]), p["quantity"])
        for p in parts
    )


def understood(reading):
    project, pieces = project_of(reading), []
    for code, quantity in part_demand(project).items():
        part = project.parts[code]
        sizes = (part.length, part.width or 0, project.materials[part.material].thickness or 0)
        pieces.append((part.material, (*map(to_mm, sizes), not part.rotate), quantity))
    return by_board(pieces)


def test_a_wrong_reading_is_never_silent(tmp_path):
    outcomes = Counter()
    for seed in range(400):
        dice = random.Random(seed)
        parts = random_parts(dice)
        source = random_list(dice, parts, tmp_path)
        reading = read(source)
        is_right = bool(reading.document) and understood(reading) == meant(parts)
        is_silent = bool(reading.document)
        if is_silent and reading.questions:
            is_silent = bool(read(source, takes_likely=False).document)
        assert is_right or not is_silent, (seed, source, reading.notes)
        outcomes[is_right, is_silent] += 1
    # To doubt everything would pass the check above.
    assert outcomes[True, True] > 100
    assert outcomes[True, True] + outcomes[True, False] > 200
