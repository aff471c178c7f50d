"""The same pieces on each sheet, laid out for fewer cuts and turns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.search.panels.quickener import Quickener
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.results import offered
from moveleira_gui.planning.cut.solution import CutSolution, Outcome, largest_offcut, worth_keeping
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.sheet.saw_work import USUAL


def tidy(outcomes: Sequence[Outcome], budget: Budget) -> None:
    """Lay out the offered panel patterns anew for fewer cuts and turns, changing the outcomes.

    A saw with no times is taken to have the usual ones. No plan loses its largest offcut.
    """
    panels = [each for each in outcomes if not each.solutions[0].job.is_bar]
    for outcome in panels:
        job, solutions = outcome.solutions[0].job, offered(outcome.solutions)
        timed, rng = job, np.random.default_rng(0)
        if not job.project.saw.times_cuts:
            saw = replace(
                job.project.saw, cut_seconds=USUAL.cut_seconds, turn_seconds=USUAL.turn_seconds
            )
            demand = dict(zip(job.parts, job.demand.tolist(), strict=True))
            timed = Job.of(replace(job.project, saw=saw), job.material, demand)
        columns = list(dict.fromkeys(c for each in solutions for c, _count in each.runs))
        work = float(
            np.clip(PARAMS.tidying_work / len(panels) / len(columns), *PARAMS.tidying_each)
        )
        tidied = {}
        for column in columns[: int(PARAMS.tidying_work / len(panels) / work) + 1]:
            if budget.stopped or budget.elapsed > budget.seconds + PARAMS.tidying_grace:
                break
            other = column if column.drawn else _quicker(timed, column, work, rng)
            if other is not column and largest_offcut(job, other) >= largest_offcut(job, column):
                tidied[column] = other
        again = [CutSolution(job, [(tidied.get(c, c), n) for c, n in s.runs]) for s in solutions]
        outcome.solutions = worth_keeping(again)


def _quicker(job: Job, column: Column, work: float, rng: np.random.Generator) -> Column:
    search = Quickener(
        job.remaining(column.counts, job.held), [(column, 1)], rng, PARAMS.tidy_minute_weight
    )
    for temperature in PARAMS.tidy_temperatures:
        search.run(work / len(PARAMS.tidy_temperatures), temperature)
    ((other, _count),) = search.slots()
    is_quicker = other.key == column.key and job.cycle_minutes(other) < job.cycle_minutes(column)
    return other if is_quicker else column
