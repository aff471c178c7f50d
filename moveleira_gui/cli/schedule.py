"""`moveleira schedule`: plan the sequence of cutting so as to meet the due dates."""

from __future__ import annotations

import datetime
from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import TypeVar

from moveleira_gui.cli.issuing import deliver, for_paper
from moveleira_gui.cli.outputs import later
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.planning import add_planning_command, loading_engine, prepare, solve
from moveleira_gui.cli.terminal import say, table
from moveleira_gui.files.result_json import schedule_json, write_json
from moveleira_gui.i18n import _, money, number
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.reports.captions import captioned
from moveleira_gui.reports.dates import lines_in_brief
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.options import models_sentence
from moveleira_gui.shop.plan.dates import GroupDates, LineDates, planned_lines, worst_first
from moveleira_gui.shop.plan.schedule import ScheduleResult
from moveleira_gui.shop.plan.work_order import for_sequence
from moveleira_gui.shop.project.nouns import Project

MOST_LISTED = 40  # rows of a table in the summary

Dated = TypeVar("Dated", LineDates, GroupDates)


def add_command(commands: Commands) -> None:
    add_planning_command(
        commands, "schedule", _("plan the sequence of cutting so as to meet the due dates"), run
    )


def run(arguments: Namespace) -> None:
    """Plan the cutting sequence, print when each order is ready, and write the files."""
    project = prepare(arguments)
    with loading_engine(arguments):
        from moveleira_gui.planning.schedule.planner import schedule
    result = solve(arguments, schedule, project)
    _summarise(project, result)
    works = for_paper(arguments, lambda: [for_sequence(project, result.timetable.cycles)])
    workbook = "workbooks.over_time:write_schedule"
    writers = {
        "json": lambda path: write_json(path, schedule_json(project, result)),
        "xlsx": lambda path: later(workbook, *works(), result, result.timetable)(path),
    }
    deliver(arguments, works, writers)


def _summarise(project: Project, result: ScheduleResult) -> None:
    if project.name:
        say(project.name + "\n")
    say_dates(project, lines_in_brief, planned_lines(project, result.timetable))
    figures = words.figures(project, result.timetable)
    figures.append((_("Cost"), money(result.cost)))
    say("\n".join(captioned(figures)) + "\n")
    lines = [words.trade(project, result), *words.remarks(project, result)]
    say("\n".join(filter(None, [*lines, models_sentence(result.models)])))


def say_dates(
    project: Project, report: Callable[[Project, Sequence[Dated]], Report], rows: Sequence[Dated]
) -> None:
    """Print lines, orders or loads as they finish. A long table is cut, and keeps the late ones."""
    listed = sorted(rows, key=lambda row: worst_first(row.dates))[:MOST_LISTED]
    listed.sort(key=lambda row: row.dates.finish or datetime.datetime.max)
    say(table(report(project, listed).without(_("Days late")).without_empty(), empty="-"))
    say_the_rest(len(rows))


def say_the_rest(count: int) -> None:
    """End a list of so many rows, saying how many were left out of it."""
    if count > MOST_LISTED:
        say("  " + _("… and {count} more.").format(count=number(count - MOST_LISTED)))
    say()
