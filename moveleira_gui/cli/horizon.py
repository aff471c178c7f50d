"""`moveleira horizon`: plan how much to make and what to cut in each period."""

from __future__ import annotations

from argparse import Namespace

from moveleira_gui.cli.issuing import deliver, for_paper
from moveleira_gui.cli.outputs import later
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.planning import add_planning_command, loading_engine, prepare, solve
from moveleira_gui.cli.terminal import say, table
from moveleira_gui.files.project_file import naming
from moveleira_gui.files.result_json import horizon_json, write_json
from moveleira_gui.i18n import _, money
from moveleira_gui.reports import horizon_words as words
from moveleira_gui.reports.comparisons import together_or_separately
from moveleira_gui.reports.lots import lots
from moveleira_gui.reports.periods import saw_load
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import models_sentence
from moveleira_gui.shop.plan.horizon import (
    HorizonResult,
    ordered_by_period,
    period_work,
    work_orders,
)
from moveleira_gui.shop.project.nouns import Project


def add_command(commands: Commands) -> None:
    parser = add_planning_command(
        commands, "horizon", _("plan how much to make and what to cut in each period"), run
    )
    parser.add_argument(
        "--compare",
        action="store_true",
        help=_("also plan lots and cutting separately, and show the saving"),
    )


def run(arguments: Namespace) -> None:
    """Plan the lots and cutting of each period, print a summary, and write the files."""
    project = prepare(arguments)
    if arguments.compare and arguments.method != "auto":
        raise InputError(_("--compare works with the default method only. Leave out --method."))
    if arguments.issue and arguments.method != "auto":
        raise InputError(
            _(
                "This method gives a study in fractions, which cannot go to the saw. Leave out "
                "--method to issue a plan."
            )
        )
    with naming(arguments.input):  # refuse now, before a first run spends minutes compiling
        ordered_by_period(project)
    with loading_engine(arguments):
        from moveleira_gui.planning.horizon.planner import compare_horizon, plan_horizon
    if arguments.compare:
        comparison = solve(arguments, compare_horizon, project)
        result = comparison.best
        _summarise(project, result)
        say("\n" + words.saving_sentence(project, comparison))
        if isinstance(comparison.separate, HorizonResult):
            say(table(together_or_separately(comparison.together, comparison.separate)))
    else:
        result = solve(arguments, plan_horizon, project)
        _summarise(project, result)
    writers = {
        "json": lambda path: write_json(path, horizon_json(result)),
        "xlsx": later("workbooks.over_time:write_horizon", project, result),
    }
    works = for_paper(
        arguments, lambda: work_orders(project, result) or [period_work(project, result, 0)]
    )
    deliver(arguments, works, writers)


def say_lots(project: Project, result: HorizonResult) -> None:
    """Print how many of each product to make in each period."""
    report = lots(project, result).without(_("Code"), _("Total"), _("Ordered"))
    if report.rows:
        say(f"{_('What to make in each period')}\n{table(report)}\n")


def _summarise(project: Project, result: HorizonResult) -> None:
    if project.name:
        say(project.name + "\n")
    say_lots(project, result)
    titles = [_("Period"), words.stock_title(result), _("Cycles"), _("Capacity"), _("Loss")]
    load = saw_load(project, result).only(*titles, *words.costs(result), _("One more cycle"))
    say(table(load, totals=True, empty="-") + "\n")
    say(f"{_('Loss')}: {words.show_loss(project, result.patterns)}")
    say(f"{_('Total cost')}: {money(result.cost)}. {words.bound_sentence(result)}".strip())
    if any(period.cycle_worth for period in result.periods):
        say(words.worth_meaning())
    for line in [words.capacity_taken(project), *result.notes, models_sentence(result.models)]:
        if line:
            say(line)
    if result.relaxed:
        say(words.study_warning())
