"""`moveleira horizon`: lot sizes and cutting, period by period."""

from __future__ import annotations

from argparse import Namespace

from moveleira_gui.cli.issuing import deliver, for_paper
from moveleira_gui.cli.outputs import later
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.planning import add_planning_command, loading_engine, prepare, solve
from moveleira_gui.cli.terminal import say, table
from moveleira_gui.files.project_file import naming
from moveleira_gui.files.result_json import horizon_json, write_json
from moveleira_gui.i18n import _, money, number
from moveleira_gui.shop import horizon_words as words
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.horizon import HorizonResult, ordered_by_period, period_work, work_orders
from moveleira_gui.shop.options import models_sentence
from moveleira_gui.shop.project import Project


def add_command(commands: Commands) -> None:
    parser = add_planning_command(
        commands, "horizon", _("lot sizes and cutting, period by period"), run
    )
    parser.add_argument(
        "--compare",
        action="store_true",
        help=_("also plan lots and cutting separately, and show the saving"),
    )


def run(arguments: Namespace) -> None:
    project = prepare(arguments)
    if arguments.compare and arguments.method != "auto":
        raise InputError(_("--compare works with the default method only."))
    if arguments.issue and arguments.method != "auto":
        raise InputError(_("A study in fractions cannot go to the saw. Use the default method."))
    with naming(arguments.input):  # said now, and not after a first start's compiling
        ordered_by_period(project)
    with loading_engine(arguments):
        from moveleira_gui.planning.horizon.planner import compare_horizon, plan_horizon
    if arguments.compare:
        comparison = solve(arguments, compare_horizon, project)
        result = comparison.best
        _summarise(project, result)
        say("\n" + words.saving_sentence(project, comparison))
        if isinstance(comparison.separate, HorizonResult):
            say(table(*words.comparison_table(project, comparison.together, comparison.separate)))
    else:
        result = solve(arguments, plan_horizon, project)
        _summarise(project, result)
    writers = {
        "json": lambda path: write_json(path, horizon_json(result)),
        "xlsx": later("workbooks.horizon:write_horizon", project, result),
    }
    works = for_paper(
        arguments, lambda: work_orders(project, result) or [period_work(project, result, 0)]
    )
    deliver(arguments, works, writers)


def say_lots(project: Project, result: HorizonResult) -> None:
    lots = [
        [product.label, *(number(period.make.get(product.id, 0)) for period in result.periods)]
        for product in project.products.values()
        if any(product.id in period.make for period in result.periods)
    ]
    if lots:
        periods = [str(index + 1) for index in range(len(result.periods))]
        say(table([_("To make in period"), *periods], lots) + "\n")


def _summarise(project: Project, result: HorizonResult) -> None:
    if project.name:
        say(project.name + "\n")
    say_lots(project, result)
    header = [_("Period"), words.stock_title(result), _("Cycles"), _("Capacity")]
    header += [_("Loss"), *words.costs(result), _("One more cycle")]
    rows = [
        [
            str(index + 1),
            *map(number, (period.stock_used, period.cycles, period.capacity)),
            words.show_loss(project, period.patterns),
            *map(money, words.costs(period).values()),
            money(period.cycle_worth) if period.cycle_worth else "-",
        ]
        for index, period in enumerate(result.periods)
    ]
    capacity = sum(period.capacity for period in result.periods)
    totals = map(number, (result.stock_used, result.cycles, capacity))
    loss = words.show_loss(project, result.patterns)
    rows.append([_("Total"), *totals, loss, *map(money, words.costs(result).values()), ""])
    say(table(header, rows) + "\n")
    say(f"{_('Total cost')}: {money(result.cost)}. {words.bound_sentence(result)}".strip())
    if any(period.cycle_worth for period in result.periods):
        say(words.worth_meaning())
    for line in [words.capacity_taken(project), *result.notes, models_sentence(result.models)]:
        if line:
            say(line)
    if result.relaxed:
        say(words.study_warning())
