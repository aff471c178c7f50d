"""Which boards of a cutting plan can mix their colours, and the time that each gets for that."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.mixing.board import Board
from moveleira_gui.planning.cut.mixing.mixer import mix
from moveleira_gui.planning.cut.mixing.params import PARAMS
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import CutSolution, Outcome, worth_keeping
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options

Mixed = dict[str, list[MixedSolution]]  # by the board's name, the cheapest first


def time_for_mixing(jobs: Sequence[Job]) -> float:
    """Return the share of the time limit to keep for mixed stacks, or for what they would save.

    It grows with the share of the pieces that could join another colour's. A cap on piles leaves
    little to gain, since each colour of a part takes a pile.
    """
    if not (boards := _boards(jobs)):
        return 0.0
    wanted = sum(job.demand @ job.areas / job.room_areas.max() for job in jobs)
    shared = sum(board.shared_sheets for board in boards.values()) / wanted
    shared = max(min(shared / PARAMS.well_shared, 1), PARAMS.least_shared)
    saw = jobs[0].project.saw
    is_worth_it = saw.mixed_stacks and all(job.windows is None for job in jobs)
    return float(shared) * (PARAMS.mixing_time if is_worth_it else PARAMS.estimating_time)


def seek_less_stock(outcomes: Sequence[Outcome], options: Options, budget: Budget) -> None:
    """Search on for the materials whose least cost is not proven, changing their outcomes.

    Mixing takes time from their search, and a sheet is worth more than the minutes that it saves.
    """
    unproven = [each for each in outcomes if each.solutions[0].whole_cost > (each.bound or 0)]
    if not unproven:
        return
    best, share = [each.solutions[0] for each in unproven], budget.share(PARAMS.unproven_time)
    other_seed = replace(options, seed=options.seed + 1)
    found = search([each.job for each in best], other_seed, share, known=best)
    for outcome, new in zip(unproven, found, strict=True):
        outcome.solutions = worth_keeping([*outcome.solutions, *new.solutions])
        outcome.bound = max(outcome.bound or 0, new.bound or 0)


def mix_boards(
    outcomes: Sequence[Outcome], options: Options, budget: Budget, watch: Callable[[Mixed], None]
) -> Mixed:
    """Return solutions with mixed stacks for each board that can have any.

    If the saw does not mix colours, they only show what that would save, so none costs more than
    the plans that are recommended.
    """
    of_material = {outcome.solutions[0].job.material: outcome for outcome in outcomes}
    boards, mixed = _boards(outcome.solutions[0].job for outcome in outcomes), Mixed()
    # Small boards go first, and pass the time that they do not need to the large ones.
    waiting = sorted(boards, key=lambda name: boards[name].size)
    for turn, name in enumerate(waiting):
        board, is_on = boards[name], boards[name].job.project.saw.mixed_stacks
        colours = [of_material[job.material].solutions for job in board.jobs]
        whole = [[solution for solution in own if not solution.missing] for own in colours]
        starts = [
            MixedSolution.of_colours(board, [min(own, key=rank) for own in whole])
            for rank in ((_cheapest, _recommended, _quickest) if is_on else (_recommended,))
        ]
        share = budget.share(board.size / sum(boards[later].size for later in waiting[turn:]))

        def show(solutions: list[MixedSolution], name: str = name) -> None:
            watch(mixed | {name: solutions})

        mixed[name] = mix(starts, options, share, show, same_stock=not is_on)
    return mixed


def _boards(jobs: Iterable[Job]) -> dict[str, Board]:
    colours: defaultdict[str, list[Job]] = defaultdict(list)
    for job in jobs:
        colours[job.project.materials[job.material].board_name].append(job)
    boards = {name: Board(own) for name, own in colours.items() if len(own) > 1}
    return {name: board for name, board in boards.items() if board.can_mix}


def _cheapest(solution: CutSolution) -> tuple[float, ...]:
    return *solution.objective, solution.minutes, solution.cycles, solution.layouts


def _quickest(solution: CutSolution) -> tuple[float, ...]:
    return solution.minutes, solution.cycles, *solution.objective, solution.layouts


def _recommended(solution: CutSolution) -> tuple[float, ...]:
    saw = solution.job.project.saw
    minutes = solution.minutes or solution.cycles * saw.cycle_minutes
    return solution.cost + saw.price(solution.cycles, minutes), *_cheapest(solution)
