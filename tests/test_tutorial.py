"""The tutorial does what its page says, and the manual's links and paths lead somewhere."""

import csv
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from moveleira_gui.cli.main import main

ROOT = Path(__file__).parents[1]
TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
ORDERS = ROOT / "docs" / "tutorial-orders.csv"
PAGES = [ROOT / name for name in ("README.md", "CONTRIBUTING.md", "CHANGELOG.md")]
PAGES += sorted((ROOT / "docs").rglob("*.md"))
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


def tutorial_commands() -> list[list[str]]:
    """Return the arguments of each command in the tutorial's shell blocks, in order."""
    blocks = re.findall(r"```sh\n(.*?)```", TUTORIAL, re.DOTALL)
    commands = [shlex.split(line) for block in blocks for line in block.splitlines()]
    assert all(words[0] == "moveleira" for words in commands)
    return [words[1:] for words in commands]


def page_says(words: str) -> bool:
    return words in " ".join(TUTORIAL.split())


def work_orders() -> list[dict]:
    assert main(["work", "shop.moveleira", "--json", "work.json"]) == 0
    return json.loads(Path("work.json").read_text("utf-8"))["work"]


def pieces_of(work: dict) -> int:
    return sum(pattern["count"] * len(pattern["pieces"]) for pattern in work["patterns"])


def test_the_tutorial_shows_the_list_that_it_ships():
    separator, *lines = ORDERS.read_text("utf-8").splitlines()
    assert separator == "sep=,"  # so that a Brazilian Excel splits the columns too
    rows = list(csv.reader(lines))
    assert len(rows) == 5
    assert all(page_says("| " + " | ".join(row) + " |") for row in rows)


def test_the_tutorial_does_what_it_says(kernels, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ORDERS, tmp_path)
    code, printed, work, saved = "", [], [], []
    for command in tutorial_commands():
        arguments = [code if word == "CODE" else word for word in command]
        if command[0] in ("cut", "plan"):
            arguments += ["--time", "2"]
        capsys.readouterr()
        assert main(arguments) == 0, command
        printed.append("".join(capsys.readouterr()))
        if command[0] == "work" and not code:
            # As the reader does, take the code from the first column of the list.
            code = re.findall(r"^\s*([0-9A-Z]{6})\s", printed[-1], re.MULTILINE)[0]
        for word in command:
            if word.endswith((".pdf", ".xlsx")):
                assert Path(word).stat().st_size > 0
        saved.append(Path("shop.moveleira").read_bytes())
        work.append(work_orders())

    project = json.loads(saved[0])
    assert page_says("counts 144 pieces") and "144" in printed[0]
    assert page_says("60 mm high") and project["saw"]["height"] == 60
    assert page_says("*trim* of 5 mm") and project["saw"]["trim"] == 5
    assert project["materials"][0]["thickness"] == 15

    assert page_says("The plan takes 8 sheets") and re.search(r"\*\s+8\s", printed[1])
    assert page_says("the project is unchanged") and saved[1] == saved[0]

    assert [[order["state"] for order in orders] for orders in work] == [
        [],
        [],
        ["issued"],
        ["issued"],
        ["issued"],
        ["done"],
        ["done", "issued"],
        ["done", "issued"],
    ]
    assert work[4][0]["cycles_done"] == 1
    monday, tuesday = work[-1]
    assert (monday["code"], pieces_of(monday)) == (code, 24 + 60)
    assert page_says("only the 60 pieces of order 102") and pieces_of(tuesday) == 60
    assert page_says("no order is late") and "Every order is on time" in printed[6]
    assert code in printed[7] and tuesday["code"] in printed[7]


def prose(page: Path) -> str:
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page: Path) -> set[str]:
    """Return the anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_and_anchors_resolve(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


@each_page
def test_the_source_files_that_a_page_names_exist(page):
    paths = re.findall(r"(?:[\w.-]+/)+\w+\.py\b", page.read_text("utf-8"))
    folders = (ROOT, ROOT / "moveleira_gui")
    assert not [path for path in paths if not any((base / path).exists() for base in folders)]


def test_the_readme_lists_every_page():
    readme = prose(ROOT / "README.md")
    names = [page.relative_to(ROOT).as_posix() for page in PAGES[1:]]
    assert not [name for name in names if f"({name})" not in readme]
