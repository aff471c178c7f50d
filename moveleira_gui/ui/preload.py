"""matplotlib takes a second to import, and far longer on the day that it first lists the fonts."""

from __future__ import annotations

import gc
import importlib
import threading

_CHARTS = "moveleira_gui.drawing.plot"


def _load() -> None:
    importlib.import_module(_CHARTS)
    gc.freeze()  # searching the libraries for garbage would stall a drag for a tenth of a second


_loading = threading.Thread(target=_load, daemon=True)


def start_loading_charts() -> None:
    if _loading.ident is None:
        _loading.start()


def wait_for_charts() -> None:
    """Two threads that enter matplotlib's circular imports may see half a module."""
    if _loading.is_alive():
        _loading.join()
