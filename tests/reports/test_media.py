"""One report is drawn by every medium, and what a user typed stays text in each."""

import datetime

from openpyxl import load_workbook

from moveleira_gui.cli.terminal import table
from moveleira_gui.drawing.flow import PaperTable
from moveleira_gui.files.workbooks.book import Book
from moveleira_gui.files.workbooks.cut_list import write_csv
from moveleira_gui.i18n import set_language
from moveleira_gui.reports.report import Report, ReportColumn, Shown, in_mm, summed
from moveleira_gui.ui.tables.results import ResultTable

REPORT = Report(
    "Doors",
    [
        ReportColumn("Name"),
        in_mm("Length"),
        ReportColumn("Due", "date"),
        ReportColumn("Yield", "percent"),
        ReportColumn("Time", "duration"),
        *summed("count", "Sheets"),
        *summed("money", "Cost"),
    ],
    [
        ["=1+1", 2750.5, datetime.date(2027, 1, 4), 0.875, 130, Shown("10 sheets", 10), 1200.5],
        ["007", 600, datetime.date(2026, 12, 31), None, 45, Shown("9 sheets", 9), 80],
    ],
    marked=[1],
)
TEXTS = [
    ["=1+1", "2750.5", "Jan 4, 2027", "87.5 %", "2 h 10", "10 sheets", "1,200.50"],
    ["007", "600", "Dec 31, 2026", "", "45 min", "9 sheets", "80.00"],
]


def test_the_terminal_sets_it_in_columns():
    assert table(REPORT, totals=True, empty="-").splitlines() == [
        "  Name   Length (mm)           Due   Yield    Time     Sheets      Cost",
        "  =1+1        2750.5   Jan 4, 2027  87.5 %  2 h 10  10 sheets  1,200.50",
        "  007            600  Dec 31, 2026       -  45 min   9 sheets     80.00",
        "  Total                                                    19  1,280.50",
    ]


def test_a_workbook_holds_its_values_and_no_formula(tmp_path):
    book = Book("Test")
    book.add(REPORT)
    book.save(tmp_path / "a.xlsx")
    _header, first, second, _gap, total = load_workbook(tmp_path / "a.xlsx")["Doors"].rows
    due = datetime.datetime(2027, 1, 4)
    assert [cell.value for cell in first] == ["=1+1", 2750.5, due, 0.875, 130, 10, 1200.5]
    assert (first[0].data_type, second[0].value, first[3].number_format) == ("s", "007", "0.0%")
    assert [cell.value for cell in total] == ["Total", None, None, None, None, 19, 1280.5]


def test_a_csv_file_guards_its_names(tmp_path):
    write_csv(tmp_path / "a.csv", REPORT.only("Name", "Sheets", "Cost"))
    lines = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert lines == ["Name;Sheets;Cost", "'=1+1;10;1200,5", '"=""007""";9;80']


def test_the_window_shows_words_and_sorts_by_values(qtbot):
    qtbot.addWidget(view := ResultTable())
    view.draw(REPORT)
    grid = view.grid
    assert [[grid.text(row, k) for k in range(7)] for row in range(2)] == TEXTS
    assert [column.numeric for column in grid.columns[:3]] == [False, True, False]
    assert [grid.stands_out(row) for row in range(2)] == [False, True]
    assert all(grid.sort_key(1, k) < grid.sort_key(0, k) for k in (1, 2, 4, 5, 6))


def test_paper_prints_the_same_words():
    assert [[" ".join(lines) for lines in row] for row in PaperTable(REPORT, 500).rows] == TEXTS


def test_figures_follow_the_language():
    set_language("pt")
    assert REPORT.only("Cost", "Due").texts()[0] == ["R$\u00a01.200,50", "04/01/2027"]


def test_only_columns_with_nothing_in_them_are_left_out():
    report = Report(
        "", [ReportColumn("a"), ReportColumn("b", "count"), ReportColumn("c")], [["", 0, None]]
    )
    assert report.without_empty().titles == ["b"]
    assert Report("", report.columns, []).without_empty().titles == ["a", "b", "c"]
