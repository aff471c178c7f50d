import datetime
import json
from pathlib import Path

import pytest

from moveleira_gui.files import project_file
from moveleira_gui.files.example import example_path, is_example
from moveleira_gui.files.opened_file import load, save
from moveleira_gui.files.project_file import (
    looks_like_project,
    read_document,
    write_document,
)
from moveleira_gui.i18n import set_language
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.schema import FORMAT
from moveleira_gui.shop.project.validation import find_problems, unknown_fields

FIXTURES = Path(__file__).parent / "fixtures"
FIRST = FIXTURES / "format-1.moveleira"


@pytest.mark.parametrize("released", range(1, FORMAT + 1))
def test_every_released_format_opens_with_the_same_meaning(released):
    path = FIXTURES / f"format-{released}.moveleira"
    project = load(path)
    side = project.parts["lateral"]
    assert (project.name, project.saw.kerf, project.stack("MDF 15")) == ("Março", 3200, 4)
    assert (side.length, side.width, side.rotate) == (2_099_100, 509_105, False)
    assert [order.due for order in project.orders] == [datetime.date(2027, 3, 12), 120]
    assert project.calendar.shifts == ((450, 690), (750, 1020))
    assert unknown_fields(read_document(path)) == []


def test_saving_loses_nothing_under_any_extension(tmp_path):
    path = tmp_path / "março.semana 1"
    save(load(FIRST), path)
    assert json.loads(path.read_bytes()) == json.loads(FIRST.read_bytes())
    assert looks_like_project(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_project_saved_by_notepad_opens(tmp_path, encoding):
    path = tmp_path / "project.txt"
    path.write_text(FIRST.read_text("utf-8"), encoding, newline="\r\n")
    assert looks_like_project(path)
    assert load(path) == load(FIRST)


def test_a_code_page_is_not_guessed(tmp_path):
    path = tmp_path / "project.json"
    path.write_text(FIRST.read_text("utf-8"), "cp1252")
    with pytest.raises(InputError, match="Line 3 is not UTF-8"):
        load(path)


def test_a_draft_keeps_its_mistakes_and_unknown_fields(tmp_path):
    path = tmp_path / "draft.json"
    path.write_text(
        '{"erp": {"key": [7]}, "saw": {"kerf": NaN, "trim": 1e999}, "name": "\\ud800"}', "utf-8"
    )
    write_document(read_document(path), path)
    draft = json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)
    assert draft["erp"] == {"key": [7]}
    assert [problem.field for problem in find_problems(draft)] == ["name", "kerf", "trim"]


def test_a_file_cut_at_any_byte_is_refused_as_cut_short(tmp_path):
    whole = FIRST.read_bytes().rstrip()
    for size in range(1, len(whole)):
        with pytest.raises(InputError, match="cut short"):
            project_file.decode(whole[:size])


def test_a_file_past_the_size_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(project_file, "MAX_MEGABYTES", 1)
    path = tmp_path / "large.json"
    path.write_bytes(FIRST.read_bytes() + b" " * 2**20)
    with pytest.raises(InputError, match=r"large\.json: The file is larger than 1 MB"):
        load(path)


@pytest.mark.parametrize("text", ["Length,Width,Qty\n1,2,3", "[mm];[mm];Qtd", "{A};600;400"])
def test_a_list_is_not_taken_for_a_project(tmp_path, text):
    (tmp_path / "list.txt").write_text(text)
    assert not looks_like_project(tmp_path / "list.txt")


def test_the_two_examples_differ_only_in_their_words():
    def figures(value):
        if isinstance(value, dict):
            # The keys of a finish's colours are the roles, which are words too.
            return {k: len(v) if k == "colours" else figures(v) for k, v in value.items()}
        if isinstance(value, list):
            return list(map(figures, value))
        return "" if isinstance(value, str) and not value[0].isdigit() else value

    english = example_path()
    set_language("pt")
    assert load(english).name != load(example_path()).name
    assert figures(read_document(english)) == figures(read_document(example_path()))
    assert is_example(english) and not is_example(FIRST)
