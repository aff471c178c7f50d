"""Small made-up shops for the tests."""

from moveleira_gui.shop.project.validation import read_project


def document(parts, stock=((2750, 1830),), *, material=None, **saw):
    """One material, M. Parts are (length, width, quantity[, may turn]) and become P1, P2...

    Stock is (length, width[, cost[, quantity]]) and becomes S1, S2... A width of None makes bars.
    """
    kind = "bar" if stock[0][1] is None else "panel"

    def row(keys, values):
        return {key: value for key, value in zip(keys, values, strict=False) if value is not None}

    return {
        "format": 1,
        "saw": {"kerf": 0} | saw,
        "materials": [{"id": "M", "kind": kind, **(material or {})}],
        "stock": [
            {"id": f"S{k}", "material": "M", **row(("length", "width", "cost", "quantity"), s)}
            for k, s in enumerate(stock, 1)
        ],
        "parts": [
            {"id": f"P{k}", "material": "M", **row(("length", "width", "rotate"), p[:2] + p[3:])}
            for k, p in enumerate(parts, 1)
        ],
        "orders": [{"item": f"P{k}", "quantity": p[2]} for k, p in enumerate(parts, 1)],
    }


def shop(*args, **kwargs):
    return read_project(document(*args, **kwargs))
