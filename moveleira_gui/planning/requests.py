"""What every planner checks before it starts, and what it says when it finds no plan."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Concatenate, ParamSpec, TypeVar

from moveleira_gui.i18n import _, number
from moveleira_gui.models.availability import require_solver, solves
from moveleira_gui.models.horizon_data import HorizonData
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.damaged_stock import with_sound_stock
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import METHODS, OnProgress, Options, Stop
from moveleira_gui.shop.plan.cutting import CutResult
from moveleira_gui.shop.plan.deliveries import on_their_way, overdue_words
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.plan.schedule import ScheduleResult
from moveleira_gui.shop.project.deadlines import lacks_saw_times
from moveleira_gui.shop.project.demand import by_material, uncuttable, why_uncuttable
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.schema import PATTERN_LISTS, SECTIONS
from moveleira_gui.shop.project.validation import problem_at

MAX_PARTS = 10_000  # kinds of part in one material
MAX_RECIPE_CELLS = 50_000_000
MAX_CYCLES, MAX_PLACES = 10_000, 250_000  # each is written out, and months of sawing by then
DATES = ("orders.due", "orders.penalty", "orders.priority", "orders.cut_on")
PERIODS = ("orders.period", "horizon.capacity", "horizon.minutes")
PATTERN_RULES = ("pinned", "rejected")
MOSTLY_SPENT = 0.5  # of the time limit; the rest then goes to finding what is missing

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", CutResult, HorizonResult, ScheduleResult)


def begin(
    command: str, project: Project, options: Options, stop: Stop | None, report: OnProgress | None
) -> tuple[Budget, Reporter]:
    """Check the request, start the clock, and return the planner's budget and reporter."""
    if options.method not in METHODS[command]:
        message = _("Unknown method “{name}”. Choose one of: {methods}.")
        raise InputError(message.format(name=options.method, methods=", ".join(METHODS[command])))
    if not 0 <= options.seconds < math.inf:
        raise InputError(_("The time limit must be a number of seconds."))
    require_solver(options.solver)
    items = [*project.products.values(), *project.parts.values()]
    has_floors = command in ("horizon", "plan") and any(any(item.safety_stock) for item in items)
    if not (has_floors or project.backlog.issued or any(o.quantity for o in project.orders)):
        if project.on_hold:
            raise InputError(_("Every open order is on hold. Release one to plan it."))
        raise InputError(_("There are no orders to plan. Enter or import some first."))
    solves.clear()
    budget = Budget(options.seconds, stop)
    return budget, Reporter(budget, options, report)


@contextlib.contextmanager
def refusals_ending_with(sentence: str) -> Iterator[None]:
    """Add a sentence, unless it is empty, to any `NoPlanError` that the block raises."""
    try:
        yield
    except NoPlanError as error:
        error.args = (f"{error}\n{sentence}".strip(),)
        raise


def from_what_is_held(
    planner: Callable[Concatenate[Project, Arguments], Result],
) -> Callable[Concatenate[Project, Arguments], Result]:
    """Make a planner that knows no deliveries mention them, in its notes or in its refusal."""

    @functools.wraps(planner)
    def plan(project: Project, /, *more: Arguments.args, **named: Arguments.kwargs) -> Result:
        words = f"{on_their_way(project)} {overdue_words(project)}".strip()
        with refusals_ending_with(words):
            result: Result = planner(project, *more, **named)
        return replace(result, notes=(*result.notes, words)) if words else result

    return plan


def left_out_of_account(project: Project, settings: Sequence[str]) -> list[str]:
    """Return notes that name the settings which the project states and a planner ignores.

    Each of `settings` is "section.field", a field of the saw, or the name of a list of patterns.
    """
    stated: dict[str, None] = {}
    for setting in settings:
        if setting in PATTERN_LISTS:
            stated |= {_(PATTERN_LISTS[setting]): None} if getattr(project, setting) else {}
            continue
        name, _dot, field = setting.rpartition(".")
        section = SECTIONS[name or "saw"]
        held = getattr(project, section.name)
        rows = held.values() if isinstance(held, Mapping) else held if name == "orders" else [held]
        values = (getattr(row, field) for row in rows)
        if any(
            v != section.defaults[field] and (not isinstance(v, tuple) or any(v)) for v in values
        ):
            stated[_(section.by_name[field].label)] = None
    note = _("These settings played no part in this plan: {settings}.")
    notes = [note.format(settings="; ".join(stated))] if stated else []
    rules = {"piles": project.saw.piles, "pinned": project.pinned, "rejected": project.rejected}
    if any(rules.get(setting) for setting in settings):
        notes.append(_("Work that breaks a cap on piles, a pin or a rejection is not issued."))
    return notes


def stocks_unread(project: Project) -> list[str]:
    """Return the settings of products and parts that only the planners of periods read."""
    fields = ["holding_cost", "safety_stock"]
    if not project.saw.use_stock:
        fields.append("initial_stock")
    return [f"{table}.{field}" for field in fields for table in ("products", "parts")]


def more_time_may_help(budget: Budget) -> str:
    """Return the message for a search that found no plan, where no bound rules one out."""
    cause = _("The search ended without a plan, but none is ruled out.")
    if budget.fraction > MOSTLY_SPENT:
        cause = _("The time ran out before a plan was found, and none is ruled out.")
    return f"{cause} {_('More time may find one.')}"


def refuse_if_stopped(budget: Budget) -> None:
    if budget.stopped:
        raise NoPlanError(_("Stopped before there was an answer."), proven=False)


def check_saw_times(project: Project) -> None:
    if lacks_saw_times(project):
        cause = _(
            "is not set, and no ordered part has saw minutes, so cutting would take no time; "
            "fill in one or the other"
        )
        raise InputError.listing([problem_at("saw", None, "cycle_minutes", cause)])


def check_parts(project: Project, demand: Mapping[str, int]) -> None:
    """Raise `InputError` if a wanted part cannot be cut, or a material has too many parts."""
    if problems := uncuttable(project, demand):
        raise InputError.listing(problems)
    if project.saw.piles and any(n and project.parts[p].members for p, n in demand.items()):
        cause = _("cannot be kept while matched sets are cut; clear it, or take the sets apart")
        raise InputError.listing([problem_at("saw", None, "piles", cause)])
    for material, parts in by_material(project, demand).items():
        if len(parts) > MAX_PARTS:
            message = _(
                "{material}: more than {most} different parts are ordered. "
                "Plan fewer orders at a time."
            )
            raise InputError(message.format(material=material, most=number(MAX_PARTS)))


def check_cycles(jobs: Sequence[Job]) -> None:
    """Raise `InputError` if the jobs are too large for a planner that times every cycle."""
    places = sum(job.demand.sum() / job.stack for job in jobs)
    cycles = sum(job.demand @ job.areas / job.room_areas.max() / job.stack for job in jobs)
    if cycles > MAX_CYCLES or places > MAX_PLACES:
        message = _(
            "These orders are too many for one sequence, which holds {cycles} saw cycles and "
            "{places} places in their patterns. Plan the nearest orders first."
        )
        raise InputError(message.format(cycles=number(MAX_CYCLES), places=number(MAX_PLACES)))


def jobs_for(project: Project, demand: Mapping[str, int]) -> list[Job]:
    """Return a job for each material in demand, or raise the reason why it cannot be cut."""
    check_parts(project, demand)
    jobs = []
    for material, parts in by_material(project, demand).items():
        if not project.stock_of(material):
            message = _(
                "{material}: the stock has no sheet or bar of this material. Add one to the stock."
            )
            raise NoPlanError(message.format(material=material))
        jobs.append(Job.of(project, material, parts))
    return jobs


def horizon_data(
    project: Project, *, keeps_rejections: bool = False, also: Iterable[str] = ()
) -> HorizonData:
    """Return the project as the arrays that the planners of periods read.

    The jobs hold the parts that must be cut, any others that early lots could call for, and those
    in `also`. Rejected patterns are ignored unless `keeps_rejections` is set.
    """
    if len(project.products) * len(project.parts) > MAX_RECIPE_CELLS:
        raise InputError(
            _(
                "The catalogue has too many products and parts for a horizon. "
                "Remove those that you do not need for this plan."
            )
        )
    data = HorizonData.of(project, [])
    most = data.most_needs.clip(data.recipes[data.pays_early].any(axis=0))
    wanted = dict(zip(data.parts.ids, most.tolist(), strict=True))
    project = with_sound_stock(project)
    unfit = why_uncuttable(project, wanted)
    stocked = {stock.material for stock in project.stock.values()}
    for row, is_needed in enumerate(data.needs(data.latest_lots).sum(axis=0)):
        part = project.parts[data.parts.ids[row]]
        if not is_needed and (part.id in unfit or part.material not in stocked):
            wanted[part.id] = 0
    wanted |= {part: max(wanted[part], 1) for part in also}
    planned = project if keeps_rejections else replace(project, rejected=())
    return HorizonData.of(project, jobs_for(planned, wanted))
