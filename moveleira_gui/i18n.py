"""The current language: messages from gettext catalogues, numbers and dates from Babel."""

from __future__ import annotations

import datetime
import gettext
import io
import locale
import os
import sys
from functools import cache, lru_cache

from moveleira_gui.locations import RESOURCES

CATALOGUES = RESOURCES / "locale"
LANGUAGES = {"pt": "Português", "en": "English"}
_LOCALES = {"pt": "pt_BR", "en": "en_US"}
_language = "en"


def system_language() -> str:
    """Return the system's language if Moveleira speaks it, else English."""
    names = [os.environ.get(key) for key in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    if sys.platform == "win32":
        import ctypes

        names.append(locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage()))
    code = next((name for name in names if name), "en")[:2].lower()
    return code if code in LANGUAGES else "en"


def set_language(code: str) -> None:
    global _language
    if code not in LANGUAGES:
        raise ValueError(f"unknown language {code!r}")
    _language = code


def language() -> str:
    return _language


def locale_name() -> str:
    return _LOCALES[_language]


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """Return the messages of all the language's .po files, compiled in memory."""
    if code == "en":
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po
    from babel.support import Translations

    catalogue = Translations()
    for path in sorted((CATALOGUES / code).glob("*.po")):
        write_mo(compiled := io.BytesIO(), read_po(io.BytesIO(path.read_bytes())))
        catalogue.merge(Translations(io.BytesIO(compiled.getvalue())))
    return catalogue


def translate(message: str, code: str) -> str:
    # To gettext, the empty message names the catalogue's header.
    return message and _catalogue(code).gettext(message)


def _(message: str) -> str:
    return translate(message, _language)


def N_(message: str) -> str:
    """Mark a message for the catalogue; `_` translates it when it is shown."""
    return message


def ngettext(singular: str, plural: str, count: float) -> str:
    """Return the form for this count. A fraction, which gettext refuses, takes the plural."""
    return _catalogue(_language).ngettext(singular, plural, 1 if count == 1 else 2)


def number(value: float, decimals: int = 2, *, grouped: bool = True) -> str:
    """Return a number as the current language writes it, with at most this many decimals."""
    pattern = ("#,##0" if grouped else "0") + ("." + "#" * decimals if decimals else "")
    return _formatted(value, pattern, locale_name())


def money(value: float) -> str:
    """Return an amount with two decimals, marked as reais in Brazilian Portuguese.

    A project does not name its currency, but in that language it can only be the real.
    """
    return ("R$\u00a0" if language() == "pt" else "") + _formatted(value, "#,##0.00", locale_name())


@lru_cache(maxsize=16_384)
def _formatted(value: float, pattern: str, locale: str) -> str:
    """Format a number, with a cache: Babel is slow, and a printout repeats the same sizes."""
    from babel.numbers import format_decimal

    return format_decimal(value or 0, pattern, locale=locale)


def percent(fraction: float, decimals: int = 1) -> str:
    return f"{number(100 * fraction, decimals)} %"


def date(day: datetime.date) -> str:
    from babel.dates import format_date

    return format_date(day, "dd/MM/yyyy" if _language == "pt" else "medium", locale=locale_name())


def weekday(day: datetime.date) -> str:
    from babel.dates import format_date

    return format_date(day, "EEE", locale=locale_name())
