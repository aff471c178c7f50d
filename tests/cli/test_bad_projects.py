import json

import pytest

from moveleira_gui.cli.main import main
from moveleira_gui.shop.options import METHODS
from tests.shops import document


def changed(old, new):
    good = json.dumps(document([(600, 400, 3), (500, 300, 2)], material={"thickness": 15}))
    assert old in good
    return good.replace(old, new, 1).encode()


BAD = {
    "empty": (b"", "is empty"),
    "blank": (b"\xef\xbb\xbf \r\n", "is empty"),
    "cut short": (changed("{", "{")[:150], "cut short"),
    "a comma too many": (changed("]", ",]"), "damaged at line 1"),
    "nested past the parser": (b"[" * 200_000, "nested too deeply"),
    "nested in a record": (changed("{", '{"history":' + "[" * 400 + "]" * 400 + ","), "too deeply"),
    "a picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a Moveleira project"),
    "zeros after a power cut": (bytes(4096), "not a Moveleira project"),
    "other JSON": (b'{"name": "package", "version": "1.0"}', "not a Moveleira project"),
    "a bare number": (b"7", "not a Moveleira project"),
    "a list of numbers": (b"[1, 2]", "not a Moveleira project"),
    "a table that is text": (b'{"format": 1, "parts": "none"}', "Parts: is not laid out"),
    "a newer release": (changed('"format": 1', '"format": 4'), "format 4, from a newer"),
    "NaN": (changed("600", "NaN"), "row 1 (P1), Length: “NaN” is not a number"),
    "infinity": (changed("600", "1e999"), "“1e999” is not a number"),
    "ten thousand digits": (changed("600", "9" * 10_000), "is not a number"),
    "a negative size": (changed("600", "-600"), "-600 is not between"),
    "an absurd quantity": (changed('"quantity": 3', '"quantity": 1e15'), "Quantity"),
    "twin ids": (changed('"id": "P2"', '"id": "P1"'), "“P1” is used twice"),
    "twin fields": (changed('"length": 600', '"length": 600, "length": 60'), "given twice"),
    "an unknown item": (changed('"item": "P2"', '"item": "P7"'), "“P7” is not in"),
    "thicker than the saw": (
        changed('"saw": {"kerf": 0}', '"saw": {"height": 10}'),
        "thicker than",
    ),
}


@pytest.mark.parametrize("command", METHODS)
@pytest.mark.parametrize("fault", BAD)
def test_a_bad_project_exits_2_naming_the_file_and_the_cause(command, fault, tmp_path, capsys):
    content, cause = BAD[fault]
    path = tmp_path / "março.moveleira"
    path.write_bytes(content)
    assert main([command, str(path)]) == 2
    printed = capsys.readouterr()
    assert str(path) in printed.err and cause in printed.err
    assert not printed.out


def test_a_missing_file_and_a_folder_are_named(tmp_path, capsys):
    assert main(["cut", str(tmp_path / "absent.json")]) == main(["cut", str(tmp_path)]) == 2
    missing, folder = capsys.readouterr().err.splitlines()
    assert missing.endswith("absent.json: There is no such file.")
    assert "is a folder" in folder


def test_a_name_cannot_command_the_terminal(tmp_path, capsys):
    (tmp_path / "p.json").write_bytes(changed('"item": "P2"', '"item": "\\u001b[2J"'))
    assert main(["cut", str(tmp_path / "p.json")]) == 2
    assert "\x1b" not in capsys.readouterr().err


def test_a_misspelt_field_brings_a_warning(tmp_path, capsys, kernels):
    (tmp_path / "p.json").write_bytes(changed('"saw": {"kerf": 0}', '"saw": {"kref": 4}'))
    assert main(["cut", str(tmp_path / "p.json")]) == 0
    assert "saw.kref" in capsys.readouterr().err
