"""`moveleira cut`: plan the cutting of the open orders, one material at a time."""

from __future__ import annotations

import argparse
from argparse import Namespace
from collections.abc import Mapping, Sequence

from moveleira_gui.cli.issuing import deliver, for_paper
from moveleira_gui.cli.outputs import add_output, later
from moveleira_gui.cli.paper_settings import add_paper_settings, paper_settings
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.planning import add_planning_command, loading_engine, prepare, solve
from moveleira_gui.cli.terminal import say, table, warn
from moveleira_gui.files.project_file import naming
from moveleira_gui.files.result_json import cut_json, write_json
from moveleira_gui.i18n import _, money, number
from moveleira_gui.reports import comparisons
from moveleira_gui.reports.captions import mixing_would_save, saw_time, unpriced
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import models_sentence
from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.plan.other_plan import compared
from moveleira_gui.shop.plan.purchases import idle_offcuts, shortfall, waiting_orders
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.demand import part_demand, uncuttable
from moveleira_gui.shop.project.nouns import Project

_RULES = ("recommended", "cheapest", "quickest", "fewest-cycles", "fewest-layouts")


def add_command(commands: Commands) -> None:
    """Add the `cut` command and its flags to the command line."""
    parser = add_planning_command(
        commands, "cut", _("plan the cutting of the open orders, material by material"), run
    )
    add_output(parser, "--csv", _("write the cut list as CSV"))
    parser.add_argument(
        "--plan",
        type=_choice,
        action="append",
        default=[],
        metavar=_("[MATERIAL=]CHOICE"),
        help=_(
            "the plan to export: {rules}, or its number in the summary; repeat it for each material"
        ).format(rules=", ".join(_RULES)),
    )
    short = parser.add_mutually_exclusive_group()
    short.add_argument(
        "--partial",
        action="store_true",
        help=_(
            "if the stock is not enough, cut only the complete products that it allows, by priority"
        ),
    )
    short.add_argument(
        "--buy",
        action="store_true",
        help=_("when the stock runs out, use it up and say what to buy for the rest"),
    )
    parser.add_argument(
        "--use-offcuts",
        action="store_true",
        help=_("use up the offcuts in stock, even if that saves no sheet or bar"),
    )
    add_paper_settings(parser)


def run(arguments: Namespace) -> None:
    """Plan the cuts, print each material's plans, and write the files for the chosen ones."""
    project = prepare(arguments)
    choices = dict(arguments.plan)
    if unknown := choices.keys() - {"", *map(project.planned_as, project.materials)}:
        raise InputError("--plan: " + _("“{id}” is not in the project.").format(id=min(unknown)))
    with naming(arguments.input):  # refuse now, before a first run spends minutes compiling
        if problems := uncuttable(project, part_demand(project)):
            raise InputError.listing(problems)
    settings = paper_settings(arguments)
    settings |= {name: getattr(arguments, name) for name in ("partial", "buy", "use_offcuts")}
    with loading_engine(arguments, project):
        from moveleira_gui.planning.cut.planner import plan_cuts
    result = solve(arguments, plan_cuts, project, **settings)
    chosen = []
    for material in result.materials:
        index = material.plans.index(_chosen(project, material, choices))
        material = material.with_fewest_piles(project, index)
        result = result.with_material(material)
        chosen.append(material.plans[index])
    _summarise(project, result, chosen)
    for material, plan in zip(result.materials, chosen, strict=True):
        if beside := compared(arguments.document, project, plan, material.demand):
            say(f"{plan.material}. {beside}")
    work = for_plans(project, chosen, left_out=result.left_out)
    for line in filter(None, [shortfall(work), waiting_orders(project, result.left_out)]):
        say(line)
    if not arguments.use_offcuts and (idle := idle_offcuts(work)):
        warn(f"{idle} {_('--use-offcuts uses them up.')}")
    works = for_paper(arguments, lambda: [work])
    writers = {
        "json": lambda path: write_json(path, cut_json(result)),
        "xlsx": lambda path: later("workbooks.cutting_plan:write_cutting_plan", *works())(path),
        "csv": lambda path: later("workbooks.cut_list:write_cut_list_csv", *works())(path),
    }
    deliver(arguments, works, writers)


def _choice(text: str) -> tuple[str, str]:
    material, _equals, rule = text.rpartition("=")
    if rule not in _RULES and not (rule.isdecimal() and len(rule) < 9 and int(rule) > 0):
        message = _("“{value}” is not one of: {choices}")
        raise argparse.ArgumentTypeError(
            message.format(value=rule, choices=", ".join([*_RULES, "1", "2", "…"]))
        )
    return material, rule


def _chosen(project: Project, material: MaterialPlans, choices: Mapping[str, str]) -> Plan:
    """Return the plan that --plan names for this material, or else the recommended one."""
    rule, plans = choices.get(material.material, choices.get("", _RULES[0])), material.plans
    if rule == "recommended":
        return plans[material.recommended(project.saw)]
    if rule == "quickest":
        return min(plans, key=lambda plan: (plan.minutes, plan.cycles))
    if rule == "fewest-cycles":
        return min(plans, key=lambda plan: plan.cycles)
    if rule == "fewest-layouts":
        return min(plans, key=lambda plan: plan.layouts)
    wanted = 1 if rule == "cheapest" else int(rule)
    if wanted > len(plans):
        message = _("{material} has no plan {wanted}, so its last one was taken.")
        warn(message.format(material=material.material, wanted=wanted))
    return plans[min(wanted, len(plans)) - 1]


def _summarise(project: Project, result: CutResult, chosen: Sequence[Plan]) -> None:
    if not result.materials:
        say(_("There is nothing to cut."))
        return
    if project.name:
        say(project.name + "\n")
    for material, plan in zip(result.materials, chosen, strict=True):
        say(_material_summary(project, material, plan) + "\n")
    bars = sum(plan.stock_used for plan in chosen if project.materials[plan.material].is_bar)
    totals = {
        _("Sheets"): sum(plan.stock_used for plan in chosen) - bars,
        _("Bars"): bars,
        _("Cycles"): sum(plan.cycles for plan in chosen),
    }
    figures = [f"{name} {number(total)}" for name, total in totals.items() if total]
    if minutes := sum(plan.minutes for plan in chosen):
        figures.append(f"{_('Saw time')} {saw_time(minutes)}")
    figures.append(f"{_('Cost')} {money(sum(plan.cost for plan in chosen))}")
    say(_("Total of the plans marked *: {figures}").format(figures="; ".join(figures)))
    if saved := mixing_would_save(result.by_mixing):
        say(f"{saved} {_('The setting “Mix colours in one stack” (saw.mixed_stacks) allows it.')}")
    for line in [*result.unused, *unpriced(project)]:
        say(line)
    for note in result.notes:
        say(f"{note} {_('“moveleira plan” counts them.')}")
    if result.models:
        say(models_sentence(result.models))


def _material_summary(project: Project, material: MaterialPlans, chosen: Plan) -> str:
    report = comparisons.choices(project, material, chosen)
    lines = [report.title, table(report), *(f"  {note}" for note in material.notes)]
    if material.has_pins:
        lines.append(
            "  " + _("“Above the bound” compares only with plans that keep the pinned patterns.")
        )
    if material.uncut:
        parts = (f"{number(n)} × {project.parts[p].label}" for p, n in material.uncut.items())
        lines.append("  " + _("Not cut, for lack of stock: {parts}").format(parts="; ".join(parts)))
    return "\n".join(lines)
