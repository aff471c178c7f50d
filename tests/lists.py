"""Reading made-up lists in the tests."""

from openpyxl import Workbook

from moveleira_gui.files.lists.reader import read_list
from moveleira_gui.files.lists.reading import Hints
from moveleira_gui.files.lists.sources import open_source, pasted
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.validation import read_project

KITCHEN = [
    ["Peça", "Comprimento", "Largura", "Qtde", "Material", "Veio"],
    ["Lateral", 720, 550.5, 2, "MDF Branco 15mm", "Sim"],
    ["Tampo, pia", 2400, 600, 1, "MDF Freijó 18mm", "Sim"],
    ["Divisória", 720, 550.5, 3, "MDF Branco 15mm", "Não"],
]
KITCHEN_PIECES = [
    ("Lateral", 720, 550.5, 2),
    ("Tampo, pia", 2400, 600, 1),
    ("Divisória", 720, 550.5, 3),
]


def read(source, project=None, **hints):
    """Read text or a path. The likely answers are taken, unless the hints say otherwise."""
    hints.setdefault("takes_likely", True)
    opened = pasted(source) if isinstance(source, str) else open_source(source)
    return read_list(opened, Hints(**hints), project)


def untraced(reading):
    """Return the document without its sources, and without the rows' ties to them."""
    document = {key: value for key, value in reading.document.items() if key != "sources"}
    orders = [{k: v for k, v in row.items() if k != "origin"} for row in document["orders"]]
    return document | {"orders": orders}


def project_of(reading):
    assert reading.document, (list(map(str, reading.problems)), reading.questions)
    return read_project(reading.document)


def pieces(reading):
    """Name, length, width and quantity of everything ordered."""
    project = project_of(reading)
    parts = [(project.parts[part], count) for part, count in part_demand(project).items()]
    return [(part.label, to_mm(part.length), to_mm(part.width), count) for part, count in parts]


def sizes(reading):
    return [piece[1:] for piece in pieces(reading)]


def left_out(reading):
    return {why: sorted(sum(sheets.values(), [])) for why, sheets in reading.left_out.items()}  # noqa: RUF017


def open_questions(reading):
    return [question.key for question in reading.open_questions]


def doubts(source, project=None, **hints):
    """Return the keys of the questions that stop a user who has answered none."""
    reading = read(source, project, takes_likely=False, **hints)
    assert (reading.document is None) == bool(reading.open_questions), reading.problems
    return open_questions(reading)


def workbook(path, change=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(path)
    return path
