import contextlib
import datetime
import math
import random

import pytest

from moveleira_gui.files import notation
from moveleira_gui.files.cells import parse_cell, show_cell
from moveleira_gui.i18n import set_language
from moveleira_gui.shop.project.schema import SECTIONS
from moveleira_gui.shop.project.values import BadValue


@pytest.mark.parametrize(
    ("text", "decimal", "millimetres"),
    [
        ("2.750", ",", 2750),
        ("2.750", ".", 2.75),
        ("1.234,5", ".", 1234.5),
        ("1,234.5", ",", 1234.5),
        ("~ 528,30 mm", ".", 528.3),
        ("2,75 m", ",", 2750),
        ("55cm", ",", 550),
        ('23 1/2"', ".", 596.9),
        ("23-1/2 in", ".", 596.9),
        ("¾", ".", 19.05),
        ("8' 2\"", ".", 2489.2),
    ],
)
def test_lengths_as_people_write_them(text, decimal, millimetres):
    assert notation.parse_length(text, decimal) == millimetres


@pytest.mark.parametrize(
    "text", ["", "abc", "1.2.3", "1,23,4", "12 34", "1/0", "inf", "7OO", "5 kg", "1_000"]
)
def test_what_is_no_length_is_refused(text):
    with pytest.raises(BadValue):
        notation.parse_length(text, ",")


@pytest.mark.parametrize(
    "text",
    [
        "05/03/2027",
        "5-3-27",
        "2027-03-05",
        "5.3.2027",
        "5 de março de 2027",
        "Mar 5, 2027",
        "sex, 05/mar/27",
    ],
)
def test_dates_as_people_write_them(text):
    assert notation.parse_date(text, day_first=True) == datetime.date(2027, 3, 5)


def test_any_written_number_is_read_back():
    chance = random.Random(1)
    for _ in range(3000):
        places = chance.randint(0, 3)
        value = round(chance.uniform(0, 10 ** chance.randint(1, 7)), places)
        decimal, group = chance.choice([",.", ".,", ", ", ",\u00a0"])
        text = f"{value:,.{places}f}".translate({44: group * chance.randint(0, 1), 46: decimal})
        assert notation.parse_number(text, decimal) == value, text
        assert notation.decimal_mark(text) in (decimal, "?", None), text
        if group in ".," and notation.decimal_mark(text) != "?":
            assert notation.parse_number(text, group) == value, text


def test_any_text_gives_a_value_or_a_message():
    chance = random.Random(2)
    bits = [*"0123456789.,/-: '\"ex;½²٣", "mm", "ft", "mar", "h", "R$", "%", "2027", "999999999999"]
    fields = [field for section in SECTIONS.values() for field in section.fields]
    for _ in range(6000):
        text = "".join(chance.choices(bits, k=chance.randint(1, 7)))
        with contextlib.suppress(BadValue):
            assert math.isfinite(notation.parse_length(text, ","))
        field = chance.choice(fields)
        set_language(chance.choice(["pt", "en"]))
        try:
            value = parse_cell(field, text)
        except BadValue:
            continue
        assert parse_cell(field, show_cell(field, value)) == value or not value, (field.name, text)
