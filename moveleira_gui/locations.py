"""Where the icons, examples, guide and translations are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# The wheel carries the folder inside the package. In a checkout it stands beside it.
RESOURCES = (_PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent) / "resources"
