from moveleira_gui import i18n
from moveleira_gui.i18n import CATALOGUES
from scripts.translations import TRANSLATED, faults, messages_in_code, translations, update

CODE = """
_("Saved {path}")
f"{_('New')} (*.xlsx)"
N_("Sheet")
ngettext("{count} bar", "{count} bars", n)
"""
CATALOGUE = """
msgid "Saved {path}"
msgstr "Salvo {caminho}"

msgid "Sheet"
msgstr "Chapa"

msgid "Gone"
msgstr "Sumiu"

msgid "{count} bar"
msgid_plural "{count} bars"
msgstr[0] "uma barra"
msgstr[1] "{count} barras"
"""


def test_every_message_is_translated_with_its_fields():
    messages = messages_in_code()
    assert "Saw height" in messages
    for code in TRANSLATED:
        assert list(faults(messages, translations(CATALOGUES / code))) == []


def test_faults_are_found_and_an_update_keeps_the_translations_in_use(tmp_path):
    folder = tmp_path / "pt"
    folder.mkdir()
    (tmp_path / "code.py").write_text(CODE)
    (folder / "old.po").write_text(CATALOGUE)
    messages = messages_in_code(tmp_path)

    def kinds():
        return [fault.split()[0] for fault in faults(messages, translations(folder))]

    assert kinds() == ["fields", "missing", "unused"]
    update(folder, messages, translations(folder))
    assert kinds() == ["fields", "missing"]
    assert 'msgid "New"\nmsgstr ""' in (folder / "moveleira.po").read_text("utf-8")


def test_every_file_of_a_language_is_read_with_its_plurals(tmp_path, monkeypatch):
    (tmp_path / "xx").mkdir()
    (tmp_path / "xx" / "a.po").write_text(CATALOGUE)
    (tmp_path / "xx" / "b.po").write_text('msgid "Piece"\nmsgstr "Peça"\n', "utf-8")
    with monkeypatch.context() as patch:
        patch.setattr(i18n, "CATALOGUES", tmp_path)
        patch.setattr(i18n, "_language", "xx")
        assert list(map(i18n._, ["Sheet", "Piece", "New", ""])) == ["Chapa", "Peça", "New", ""]
        bars = [i18n.ngettext("{count} bar", "{count} bars", count) for count in (1, 0, 1.5)]
    assert bars == ["uma barra", "{count} barras", "{count} barras"]
