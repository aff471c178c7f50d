"""The import of matplotlib in the background.

It takes a second, and far longer on the day that matplotlib first lists the fonts.
"""

from __future__ import annotations

import importlib
import threading

_CHARTS = "moveleira_gui.drawing.plot"
_loading = threading.Thread(target=importlib.import_module, args=[_CHARTS], daemon=True)


def start_loading_charts() -> None:
    if _loading.ident is None:
        _loading.start()


def wait_for_charts() -> None:
    """Wait until the background import of matplotlib has ended.

    Two threads that enter matplotlib's circular imports may see half a module.
    """
    if _loading.is_alive():
        _loading.join()
