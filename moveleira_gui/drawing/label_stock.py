"""The sheets and rolls that labels are printed on, and the user's choices for them."""

from __future__ import annotations

import re
from dataclasses import dataclass

from moveleira_gui.drawing.paper import PAPER_NAMES, PAPERS, POINTS_PER_MM
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError

SMALLEST, LARGEST = (40, 20), (210, 297)  # millimetres: any less cannot hold a QR code and a name


@dataclass(frozen=True)
class LabelStock:
    """A sheet or roll of blank labels, with sizes in millimetres.

    The grid of labels is centred on its sheet. A roll has no `paper`.
    """

    width: float
    height: float
    paper: str = ""
    columns: int = 1
    rows: int = 1
    gap: float = 0  # between columns
    brand: str = ""

    @property
    def per_page(self) -> int:
        return self.columns * self.rows

    def describe(self) -> str:
        size = f"{number(self.width, 1)} × {number(self.height, 1)} mm"
        if not self.paper:
            return _("Roll, {size}").format(size=size)
        words = _("{brand}: {size}, {count} on {paper}")
        paper = _(PAPER_NAMES[self.paper])
        return words.format(brand=self.brand, size=size, count=self.per_page, paper=paper)


LABEL_STOCKS = {
    "pimaco-a4363": LabelStock(99, 38.1, "a4", 2, 7, 2.6, "Pimaco A4363"),
    "pimaco-a4362": LabelStock(99, 33.9, "a4", 2, 8, 2.6, "Pimaco A4362"),
    "pimaco-a4360": LabelStock(63.5, 38.1, "a4", 3, 7, 2.6, "Pimaco A4360"),
    "pimaco-a4350": LabelStock(99, 55.8, "a4", 2, 5, 2.6, "Pimaco A4350"),
    "pimaco-6180": LabelStock(66.7, 25.4, "letter", 3, 10, 3.1, "Pimaco 6180"),
    "pimaco-6182": LabelStock(101.6, 33.9, "letter", 2, 7, 5.2, "Pimaco 6182"),
    "pimaco-6183": LabelStock(101.6, 50.8, "letter", 2, 5, 5.2, "Pimaco 6183"),
    "avery-l7160": LabelStock(63.5, 38.1, "a4", 3, 7, 2.5, "Avery L7160"),
    "avery-l7163": LabelStock(99.1, 38.1, "a4", 2, 7, 2.5, "Avery L7163"),
    "avery-5160": LabelStock(66.675, 25.4, "letter", 3, 10, 3.175, "Avery 5160"),
    "avery-5163": LabelStock(101.6, 50.8, "letter", 2, 5, 4.76, "Avery 5163"),
    "roll": LabelStock(100, 50),
}
DEFAULT_STOCK = "pimaco-a4363"


@dataclass(frozen=True)
class LabelOptions:
    """The user's choices for printing labels: on what, one per piece or pile, and from where."""

    stock: LabelStock = LABEL_STOCKS[DEFAULT_STOCK]
    per_pile: bool = False
    start: int = 1  # the first free label of a sheet that was used before, counted row by row

    def __post_init__(self) -> None:
        if not 1 <= self.start <= self.stock.per_page:
            message = _("The first label must be between 1 and {most}, the labels on one page.")
            raise InputError(message.format(most=self.stock.per_page))


def custom_stock(width: float, height: float, paper: str = "") -> LabelStock:
    """Return a roll of labels of this size in mm or, given a paper, as many as fit on it."""
    if not (SMALLEST[0] <= width <= LARGEST[0] and SMALLEST[1] <= height <= LARGEST[1]):
        message = _("A label must be between {smallest} mm and {largest} mm.")
        smallest, largest = (f"{w} × {h}" for w, h in (SMALLEST, LARGEST))
        raise InputError(message.format(smallest=smallest, largest=largest))
    if not paper:
        return LabelStock(width, height)
    across, down = (side / POINTS_PER_MM + 0.01 for side in PAPERS[paper])
    if width > across or height > down:
        raise InputError(
            _("The label is larger than the paper. Choose a smaller label, or a roll.")
        )
    return LabelStock(width, height, paper, int(across // width), int(down // height))


def label_stock(text: str) -> LabelStock:
    """Parse a name from `LABEL_STOCKS`, a roll such as 80x40, or a sheet such as 70x37@a4."""
    name = text.strip().lower()
    if name in LABEL_STOCKS:
        return LABEL_STOCKS[name]
    size = r"(\d{1,4}(?:\.\d+)?)"
    found = re.fullmatch(rf"{size} ?[x×] ?{size}(?:@({'|'.join(PAPERS)}))?", name.replace(",", "."))
    if not found:
        message = _("“{name}” is not a label size such as 80x40 or 70x37@a4, nor one of: {names}")
        raise InputError(message.format(name=text, names=", ".join(LABEL_STOCKS)))
    return custom_stock(float(found[1]), float(found[2]), found[3] or "")
