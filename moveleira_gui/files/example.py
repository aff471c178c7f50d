"""The example that ships with the program: a made-up factory of bedroom furniture."""

from __future__ import annotations

from pathlib import Path

from moveleira_gui.files.atomic import PathLike
from moveleira_gui.i18n import language
from moveleira_gui.locations import RESOURCES

_FOLDER = RESOURCES / "examples"
_NAMES = {"en": "bedroom-factory.moveleira", "pt": "fabrica-de-dormitorios.moveleira"}


def example_path() -> Path:
    """Return the path of the example in the current language. Only its words depend on that."""
    return _FOLDER / _NAMES.get(language(), _NAMES["en"])


def is_example(path: PathLike) -> bool:
    """Return whether the file is a shipped example, whose changes must be saved elsewhere."""
    return Path(path).resolve().parent == _FOLDER
