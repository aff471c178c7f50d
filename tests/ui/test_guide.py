import re

import pytest
from babel.messages.pofile import read_po
from PySide6.QtCore import QPoint

from moveleira_gui.i18n import CATALOGUES, LANGUAGES, set_language, translate
from moveleira_gui.ui.guide import Guide, guide_path


def text_in(language):
    set_language(language)
    return " ".join(guide_path().read_text(encoding="utf-8").split())


def test_help_opens_the_guide_at_any_chapter(qtbot, window):
    window.workspace.action("guide").trigger()
    guide = window.findChild(Guide)
    guide.contents.setCurrentRow(3)
    top = guide.text.cursorForPosition(guide.text.rect().topLeft() + QPoint(30, 20))
    assert top.block().text() == guide.contents.currentItem().text()


def test_help_opens_the_windows_language_on_the_screen(window):
    for language, chapter in (("en", "In a hurry?"), ("pt", "Com pressa?")):
        set_language(language)
        window.workspace.action("guide").trigger()
        [guide] = filter(Guide.isVisible, window.findChildren(Guide))
        assert guide.contents.item(0).text() == chapter
        assert guide.screen().availableGeometry().contains(guide.frameGeometry())


@pytest.mark.parametrize("language", LANGUAGES)
def test_its_pictures_are_shipped(language):
    named = set(re.findall(r"!\[.*?\]\((.*?)\)", text_in(language)))
    assert named == {path.name for path in guide_path().parent.glob("*.png")}


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_buttons_and_menus_that_it_names_exist(language):
    shown = set()
    for path in (CATALOGUES / "pt").glob("*.po"):
        with path.open("rb") as file:
            messages = [each.id for each in read_po(file) if isinstance(each.id, str)]
        shown |= {translate(message, language).replace("&", "") for message in messages}
    bold = re.findall(r"\*\*(.*?)\*\*", text_in(language))
    named = {step for path in bold for step in path.split(" > ")}
    assert named and named - shown == set()
