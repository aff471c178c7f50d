"""Qt's own words (buttons, file dialogs) and number formats, in the window's language."""

from __future__ import annotations

from functools import cache

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from moveleira_gui.i18n import locale_name


@cache
def _translator() -> QTranslator:
    return QTranslator()


def translate_qt() -> None:
    locale, translator = QLocale(locale_name()), _translator()
    QLocale.setDefault(locale)
    QCoreApplication.removeTranslator(translator)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if translator.load(locale, "qtbase", "_", folder):
        QCoreApplication.installTranslator(translator)
