"""The saw's work for pieces as a JSON result places them, by recursion and with no product code."""

from collections import defaultdict


def _micrometres(size):
    return round(1000 * size)


def board_of(shop, pattern):
    """The size of the trimmed stock and the spans of its pieces, each with one kerf added."""
    saw, rows = shop["saw"], {row["id"]: row for row in shop["parts"] + shop["stock"]}
    kerf, stock = saw.get("kerf", 0), rows[pattern["stock"]]
    trims = saw.get("trims") or [saw.get("trim", 0)] * 4
    size = [_micrometres(stock["length"] - trims[0] - trims[1] + kerf), 1]
    if "width" in stock:
        size[1] = _micrometres(stock["width"] - trims[2] - trims[3] + kerf)
    spans = []
    for piece in pattern["pieces"]:
        part = rows[piece["part"]]
        sides = [part[side] for side in ("length", "width") if side in stock]
        sides = sides[::-1] if piece.get("turned") else sides
        own = [(piece[k], piece[k] + side + kerf) for k, side in zip("xy", sides, strict=False)]
        spans.append([*(tuple(map(_micrometres, span)) for span in own), (0, 1)][:2])
    return tuple(size), spans


def _parted(board, axis):
    size, spans = board
    starts = {span[axis][0] for span in spans}
    cuts = sorted(at for at in starts if not any(s[axis][0] < at < s[axis][1] for s in spans))
    for start, following in zip(cuts, [*cuts[1:], float("inf")], strict=True):
        inside = [span for span in spans if start <= span[axis][0] < following]
        fence = max(span[axis][1] for span in inside) - start
        yield ((fence, size[1]) if axis == 0 else (size[0], fence)), inside


def _is_free(board):
    size, spans = board
    return len(spans) == 1 and size == tuple(end - start for start, end in spans[0])


def _passes(boards, axis):
    """The cuts of each pass, for boards that go through the saw together."""
    fences = [size[axis] for size, _spans in _parted(boards[0], axis)]
    yield len(fences) - (sum(fences) == boards[0][0][axis])
    together = defaultdict(list)
    for strip in (s for board in boards for s in _parted(board, axis) if not _is_free(s)):
        sizes = sorted(size[1 - axis] for size, _spans in _parted(strip, 1 - axis))
        together[strip[0][1 - axis], *sizes].append(strip)
    for strips in together.values():
        yield from _passes(strips, 1 - axis)


def first_axes(shop, pattern):
    if "y" not in pattern["pieces"][0]:
        return [0]
    return {"length": [1], "width": [0]}.get(shop["saw"].get("first_cut"), [0, 1])


def stages(board, axis):
    if len(board[1]) == 1:
        return 0
    return 1 + max(stages(strip, 1 - axis) for strip in _parted(board, axis))


def cycle_minutes(shop, pattern):
    saw, seconds = shop["saw"], []
    for axis in first_axes(shop, pattern):
        passes = [cuts for cuts in _passes([board_of(shop, pattern)], axis) if cuts]
        turns = max(len(passes) - 1, 0)
        seconds.append(sum(passes) * saw.get("cut_seconds", 0) + turns * saw.get("turn_seconds", 0))
    placing = {part["id"]: part.get("minutes", 0) for part in shop["parts"]}
    own = sum(placing[piece["part"]] for piece in pattern["pieces"])
    return saw.get("cycle_minutes", 0) + own + min(seconds) / 60
