"""The words of a cell or a title, and the ideas that they stand for.

An idea is a meaning that words of several languages share: "largura" and "width" are one idea.
"""

from __future__ import annotations

import re
from functools import lru_cache

from moveleira_gui.files.notation import UNIT_NAMES, fold
from moveleira_gui.files.words import VOCABULARY, listed, phrases_in

_ENTRIES = [
    (word, idea, language)
    for idea, languages in VOCABULARY["ideas"].items()
    for language, words in languages.items()
    for word in words.split()
]
IDEA_OF = {word: idea for word, idea, _language in _ENTRIES}
_LANGUAGE_OF = {word: language for word, _idea, language in _ENTRIES}
FILLERS, NOTHING, BOARDS, HARDWARE = map(listed, ("fillers", "nothing", "boards", "hardware"))
NO_BOARD = re.compile(
    r"(?:hardware|ferrage[mn]s?|acessorios?|accessor(?:y|ies)|accesorios?|herrajes?|fitas?)$"
    r"|(?:fitas? de bord[ao]|edge ?band(?:ing)?|tapacantos?)\b"
)

_URL = re.compile(r"https?://\S+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2}|[A-Z]\d)")
_WORD = re.compile(r"\b(?:[cm]?m|in|ft)[23]\b|[a-z]+|\d+|\"|#")


@lru_cache(maxsize=1 << 14)
def words_of(text: str) -> tuple[str, ...]:
    """Return a text's folded words, the same for "FITA_C1", "fitaC1" and "Fita C 1"."""
    plain = fold(_CAMEL.sub(" ", _URL.sub("", text[:200]))).replace("_", " ")
    for phrase, meant in VOCABULARY["phrases"].items():
        plain = plain.replace(phrase, meant)
    compounds = VOCABULARY["compounds"]
    return tuple(w for word in _WORD.findall(plain) for w in compounds.get(word, word).split())


@lru_cache(maxsize=1 << 14)
def says(text: str, *lists: str) -> bool:
    """Return whether the text has a word or phrase of one of these lists of the vocabulary."""
    said = words_of(text)
    spans = {" ".join(said[k : k + n]) for k in range(len(said)) for n in (1, 2, 3)}
    return any(not listed(name).isdisjoint(spans) for name in lists)


@lru_cache(maxsize=1 << 14)
def phrases_of(text: str, table: str) -> dict[str, str]:
    """Return the keys of a table of the vocabulary that the text has a phrase of, in their order.

    Each key comes with the rest of the text, folded.
    """
    said, found = f" {' '.join(words_of(text))} ", {}
    for key, phrases in phrases_in(table).items():
        if phrase := next((each for each in phrases if f" {each} " in said), None):
            found[key] = said.replace(f" {phrase} ", " ").strip()
    return found


def ideas_of(text: str) -> set[str]:
    return {IDEA_OF[word] for word in words_of(text) if word in IDEA_OF}


def switch_of(header: str) -> bool | None:
    """Return the value that leaves a row out under this title, or None if it is no switch.

    It is True under "Disabled", and False under "Cortar?".
    """
    title = " ".join(words_of(header))
    if title in listed("switches_off") | listed("cancelled"):
        return True
    return False if title == "cortar" else None


def unit_in(header: str) -> str | None:
    """Return the unit that a title such as "Length (cm)" or "Comp. em mm" names, or None."""
    words = words_of(header)
    named = [UNIT_NAMES[word] for word in words if word in UNIT_NAMES and word != "in"]
    return named[-1] if named else "in" if words[-1:] == ("in",) else None


def language_of(header: list[str]) -> str:
    """Return the language of most of a header's words: pt, en, es, or "" if none leads."""
    votes = [_LANGUAGE_OF.get(word) for text in header for word in words_of(text)]
    best, second = sorted(("pt", "en", "es"), key=votes.count, reverse=True)[:2]
    return best if votes.count(best) > votes.count(second) else ""
