"""The example that ships with the program: a made-up factory of bedroom furniture."""

from __future__ import annotations

from pathlib import Path

from moveleira_gui.files.atomic import PathLike
from moveleira_gui.i18n import language
from moveleira_gui.locations import RESOURCES

_FOLDER = RESOURCES / "examples"
_NAMES = {"en": "bedroom-factory.moveleira", "pt": "fabrica-de-dormitorios.moveleira"}


def example_path() -> Path:
    """The example in the current language. They differ only in their words."""
    return _FOLDER / _NAMES.get(language(), _NAMES["en"])


def is_example(path: PathLike) -> bool:
    """An example belongs to the installation, so changes to it are saved somewhere else."""
    return Path(path).resolve().parent == _FOLDER
