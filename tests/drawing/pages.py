"""Reading pages as their user would."""

from moveleira_gui.drawing.marks import Rect, Text


def texts(marks):
    return [mark for mark in marks if isinstance(mark, Text)]


def words(page):
    return " ".join(text.text for text in texts(page.marks))


def overlaps(marks):
    found, boxes = [], sorted(texts(marks), key=lambda text: text.box.y)
    for k, text in enumerate(boxes):
        for other in boxes[k + 1 :]:
            if other.box.y > text.box.bottom:
                break
            if text.box.grown(-0.05).within(other.box):
                found.append((text.text, other.text))
    return found


def assert_legible(pages):
    for page in pages:
        assert overlaps(page.marks) == []
        printable = Rect(0, 0, page.width, page.height).grown(-20)
        assert [t for t in texts(page.marks) if t.size < 8 or not printable.holds(t.box)] == []
