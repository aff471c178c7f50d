"""The operator's sheets, the labels and the saw's file, for any command that plans."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from moveleira_gui.cli.outputs import Writer, add_output
from moveleira_gui.cli.parser import Parser
from moveleira_gui.cli.terminal import progress_bar, warn
from moveleira_gui.drawing.label_stock import DEFAULT_STOCK, LABEL_STOCKS, LabelOptions, label_stock
from moveleira_gui.drawing.paper import PAPERS
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.plan.work_order import WorkOrder


def add_printing_options(parser: Parser) -> None:
    """Add the flags for the operator's pages, the labels and the saw's PTX file."""
    add_output(parser, "--pdf", _("write the operator's sheets"))
    parser.add_argument(
        "--paper", type=str.lower, choices=PAPERS, default="a4", help=_("the paper size for --pdf")
    )
    add_output(parser, "--ptx", _("write the file for a numerically controlled panel saw"))
    add_output(parser, "--labels", _("write the labels as a PDF"))
    parser.add_argument(
        "--label-sheet",
        default=DEFAULT_STOCK,
        metavar=_("NAME"),
        help=_(
            "the labels to print on: {names}, a roll such as 80x40, or a sheet such as 70x37@a4"
        ).format(names=", ".join(LABEL_STOCKS)),
    )
    parser.add_argument(
        "--label-per",
        choices=("piece", "pile"),
        default="piece",
        help=_("a label for each piece, or for each pile"),
    )
    parser.add_argument(
        "--label-start",
        type=int,
        default=1,
        metavar="N",
        help=_("start at label N, on a sheet of labels that is partly used"),
    )


def label_options(arguments: Namespace) -> LabelOptions:
    stock = label_stock(arguments.label_sheet)
    return LabelOptions(stock, arguments.label_per == "pile", arguments.label_start)


def printout_writers(
    arguments: Namespace,
    works: Callable[[], Sequence[WorkOrder]],
    for_the_machine: Callable[[], Sequence[WorkOrder]],
) -> dict[str, Writer]:
    """Return the writers of --pdf, --labels and --ptx, which ask for the work only when used."""

    def sheets(path: Path) -> None:
        from moveleira_gui.files.printouts import write_sheets

        with progress_bar(path.name) as show:
            write_sheets(path, works(), arguments.paper, show)

    def labels(path: Path) -> None:
        from moveleira_gui.drawing.labels import MANY_LABELS, count_pages
        from moveleira_gui.files.printouts import write_labels

        with progress_bar(path.name) as show:
            write_labels(path, works(), options := label_options(arguments), show)
        count, pages = count_pages(works(), options)
        if count > MANY_LABELS and not options.per_pile:
            text = _("That is {pages} pages of labels. --label-per pile makes far fewer.")
            warn(text.format(pages=number(pages)))

    def ptx(path: Path) -> None:
        from moveleira_gui.files.ptx.writing import left_out, write_ptx

        write_ptx(path, for_the_machine())
        if text := left_out(for_the_machine()):
            warn(text)

    return {"pdf": sheets, "labels": labels, "ptx": ptx}
