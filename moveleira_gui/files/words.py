"""The vocabulary of `resources/vocabulary.toml`, which holds the words that the readers know."""

import tomllib
from functools import cache

from moveleira_gui.locations import RESOURCES

VOCABULARY = tomllib.loads((RESOURCES / "vocabulary.toml").read_text("utf-8"))


@cache
def listed(name: str) -> frozenset[str]:
    """Return the words and phrases of the vocabulary's list with this name."""
    return frozenset(entry.replace("_", " ") for entry in VOCABULARY["words"][name].split())


@cache
def phrases_in(table: str) -> dict[str, list[str]]:
    """Return the phrases under each key of one of the vocabulary's tables, longest first."""
    return {
        key: sorted((each.replace("_", " ") for each in entries.split()), key=len, reverse=True)
        for key, entries in VOCABULARY[table].items()
    }


def meanings_in(table: str) -> dict[str, str]:
    """Return each word of one of the vocabulary's tables, with the key that it stands under."""
    return {word: key for key, words in VOCABULARY[table].items() for word in words.split()}
