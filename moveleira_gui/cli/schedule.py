"""`moveleira schedule`: plan the sequence of cutting so as to meet the due dates."""

from __future__ import annotations

from argparse import Namespace

from moveleira_gui.cli.issuing import deliver, for_paper
from moveleira_gui.cli.outputs import later
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.planning import add_planning_command, loading_engine, prepare, solve
from moveleira_gui.cli.terminal import say, table
from moveleira_gui.files.result_json import schedule_json, write_json
from moveleira_gui.i18n import _, money, number
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.reports.captions import captioned
from moveleira_gui.reports.sequence import dates_in_brief
from moveleira_gui.shop.options import models_sentence
from moveleira_gui.shop.plan.schedule import ScheduleResult, Timetable
from moveleira_gui.shop.plan.work_order import for_sequence
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.saw_clock import SawClock

_MOST_ORDERS = 40  # listed in the summary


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
    say(orders_table(project, result.timetable, result.deadlines.clock) + "\n")
    figures = words.figures(result.timetable, result.deadlines.clock)
    figures.append((_("Cost"), money(result.cost)))
    say("\n".join(captioned(figures)) + "\n")
    lines = [words.trade(project, result), *words.remarks(project, result)]
    say("\n".join(filter(None, [*lines, models_sentence(result.models)])))


def orders_table(project: Project, timetable: Timetable, clock: SawClock) -> str:
    """Return a text table of the orders as they finish. A long one is cut, keeping late ones."""
    completions = timetable.completions
    listed = sorted(timetable.most_late_first[:_MOST_ORDERS], key=lambda k: completions[k].finish)
    text = table(dates_in_brief(project, timetable, clock, listed), empty="-")
    if hidden := len(completions) - len(listed):
        text += "\n  " + _("… and {count} more.").format(count=number(hidden))
    return text
