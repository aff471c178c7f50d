"""`moveleira cut`: plans for all orders, material by material."""

from __future__ import annotations

import argparse
from argparse import Namespace
from collections.abc import Mapping, Sequence

from moveleira_gui.cli.outputs import add_output, later, write_outputs
from moveleira_gui.cli.parser import Commands
from moveleira_gui.cli.planning import add_planning_command, prepare, solve
from moveleira_gui.cli.printing import printout_writers
from moveleira_gui.cli.terminal import say, table, warn
from moveleira_gui.files.project_file import naming
from moveleira_gui.files.result_json import cut_json, write_json
from moveleira_gui.i18n import _, money, number, percent
from moveleira_gui.shop.demand import part_demand, uncuttable
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import LEFTOVER_OBJECTIVES
from moveleira_gui.shop.plan import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.work_order import for_plans

_RULES = ("recommended", "cheapest", "fewest-cycles", "fewest-layouts")


def add_command(commands: Commands) -> None:
    parser = add_planning_command(
        commands, "cut", _("plans for all orders, material by material"), run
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
    parser.add_argument(
        "--partial",
        action="store_true",
        help=_("when the stock runs out, cut the most from what is there"),
    )
    parser.add_argument(
        "--leftover-objective",
        type=str.upper,
        choices=LEFTOVER_OBJECTIVES,
        default=LEFTOVER_OBJECTIVES[0],
        help=_("the objective of the methods leftover-1 and leftover-2"),
    )


def run(arguments: Namespace) -> None:
    project = prepare(arguments)
    choices = dict(arguments.plan)
    if unknown := choices.keys() - {"", *project.materials}:
        raise InputError("--plan: " + _("“{id}” is not in the project.").format(id=min(unknown)))
    with naming(arguments.input):  # said now, and not after a first start's compiling
        if problems := uncuttable(project, part_demand(project)):
            raise InputError.listing(problems)
    result: CutResult = solve(
        arguments,
        "moveleira_gui.planning.cut.planner:plan_cuts",
        project,
        lambda best: sum(len(material.plans[0].patterns) for material in best.materials),
        partial=arguments.partial,
        leftover_objective=arguments.leftover_objective,
    )
    chosen = [_chosen(project, material, choices) for material in result.materials]
    _summarise(project, result, chosen)
    work = for_plans(project, chosen)
    writers = {
        "json": lambda path: write_json(path, cut_json(result)),
        "xlsx": later("workbooks.cutting_plan:write_cutting_plan", work),
        "csv": later("workbooks.cut_list:write_cut_list_csv", work),
    }
    write_outputs(arguments, writers | printout_writers(arguments, lambda: [work]))


def _choice(text: str) -> tuple[str, str]:
    material, _equals, rule = text.rpartition("=")
    if rule not in _RULES and not (rule.isdecimal() and len(rule) < 9 and int(rule) > 0):
        message = _("“{value}” is not one of: {choices}")
        raise argparse.ArgumentTypeError(
            message.format(value=rule, choices=", ".join([*_RULES, "1", "2", "…"]))
        )
    return material, rule


def _chosen(project: Project, material: MaterialPlans, choices: Mapping[str, str]) -> Plan:
    rule, plans = choices.get(material.material, choices.get("", _RULES[0])), material.plans
    if rule == "recommended":
        return plans[material.recommended(project.saw.cycle_cost)]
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
    figures.append(f"{_('Cost')} {money(sum(plan.cost for plan in chosen))}")
    say(_("Total of the plans marked *: {figures}").format(figures="; ".join(figures)))


def _material_summary(project: Project, material: MaterialPlans, chosen: Plan) -> str:
    kind = project.materials[material.material]
    header = [_("Plan"), _("Bars") if kind.is_bar else _("Sheets"), _("Cycles"), _("Layouts")]
    header += [_("Surplus"), _("Offcuts"), _("Cost"), _("Yield"), _("Above the bound")]
    rows = []
    for rank, plan in enumerate(material.plans, 1):
        counts = (plan.stock_used, plan.cycles, plan.layouts, plan.surplus, plan.offcut_count)
        gap = material.gap(plan)
        rows.append(
            [
                f"{rank} *" if plan is chosen else str(rank),
                *map(number, counts),
                money(plan.cost),
                percent(plan.material_yield),
                "-" if gap is None else percent(gap, 2) if gap else _("least cost"),
            ]
        )
    lines = [material.material, table(header, rows), *(f"  {note}" for note in material.notes)]
    if material.uncut:
        parts = (f"{number(n)} × {project.parts[p].label}" for p, n in material.uncut.items())
        lines.append("  " + _("Not cut, for lack of stock: {parts}").format(parts="; ".join(parts)))
    return "\n".join(lines)
