import re

from babel.messages.pofile import read_po
from PySide6.QtCore import QPoint

from moveleira_gui.i18n import CATALOGUES
from moveleira_gui.ui.guide import GUIDE, Guide

TEXT = " ".join(GUIDE.read_text(encoding="utf-8").split())


def test_help_opens_the_guide_at_any_chapter(qtbot, window):
    window.workspace.action("guide").trigger()
    guide = window.findChild(Guide)
    guide.contents.setCurrentRow(3)
    top = guide.text.cursorForPosition(guide.text.rect().topLeft() + QPoint(30, 20))
    assert top.block().text() == guide.contents.currentItem().text()


def test_its_pictures_are_shipped():
    named = set(re.findall(r"!\[.*?\]\((.*?)\)", TEXT))
    assert named == {path.name for path in GUIDE.parent.glob("*.png")}


def test_the_buttons_and_menus_that_it_names_exist():
    shown = set()
    for path in (CATALOGUES / "pt").glob("*.po"):
        with path.open("rb") as file:
            shown |= {str(message.string).replace("&", "") for message in read_po(file)}
    named = {step for bold in re.findall(r"\*\*(.*?)\*\*", TEXT) for step in bold.split(" > ")}
    assert named and named - shown == set()
