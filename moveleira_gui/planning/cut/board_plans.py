"""The verified plans of a whole board, from the plans of its colours and from mixed stacks."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.cut.shortage import as_bought
from moveleira_gui.shop.plan.cutting import MaterialPlans, Plan, Saving, choices, make_plan
from moveleira_gui.shop.plan.pins import Pins
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.sheet.piles import ordered_within
from moveleira_gui.shop.sheet.stacks import stacked


class BoardPlans:
    """The maker of a board's plans. Each is drawn and verified once, however often it is shown."""

    def __init__(self, project: Project, pins: Pins) -> None:
        """Verify the plans in this project, as if its saw mixed colours."""
        self._project = replace(project, saw=replace(project.saw, mixed_stacks=True))
        self._pins = pins
        self._known: dict[Hashable, Plan | None] = {}

    def of(
        self, board: str, colours: Sequence[MaterialPlans], mixed: Sequence[MixedSolution]
    ) -> MaterialPlans:
        """Return the plans on offer for a board, none of which is worse than colour by colour.

        A stack shares only the saw, so each colour takes sheets that it could take alone. The sum
        of the colours' bounds therefore holds for the board.
        """
        if len(colours) == 1:
            plans = [replace(plan, material=board) for plan in colours[0].plans]
            return replace(colours[0], material=board, plans=tuple(plans))
        picks = [
            tuple(each.plans[0] for each in colours),
            tuple(each.plans[each.recommended(self._project.saw)] for each in colours),
            tuple(min(each.plans, key=lambda p: (p.minutes, p.cycles)) for each in colours),
        ]
        apart = [self._in_turn(board, colours, own) for own in picks]
        together = [plan for each in mixed if (plan := self._mixed(board, colours, each))]
        # With purchases, the plan that buys the least must come first, though others cost less.
        least = min(plan.cost for plan in [apart[0], *together[:1]])
        bounds = [each.bound for each in colours if each.bound is not None]
        return MaterialPlans(
            material=board,
            demand=_demand(colours),
            plans=choices(self._project, [p for p in (*together, *apart) if p.cost >= least]),
            bound=round(sum(bounds), 6) if len(bounds) == len(colours) else None,
            notes=tuple(dict.fromkeys(note for each in colours for note in each.notes)),
            rounds=tuple(one for each in colours for one in each.rounds),
            uncut={part: count for each in colours for part, count in each.uncut.items()},
            has_pins=any(each.has_pins for each in colours),
        )

    def saving(self, board: str, colours: Sequence[MaterialPlans], mixed: MixedSolution) -> Saving:
        """Return what a solution saves on the colours' recommended plans, if it costs no more."""
        apart = [each.plans[each.recommended(self._project.saw)] for each in colours]
        plan = self._mixed(board, colours, mixed)
        if not plan or plan.cost > sum(each.cost for each in apart) + 1e-6:
            return Saving()
        saving = Saving(
            round(sum(each.minutes for each in apart) - plan.minutes, 6),
            sum(each.cycles for each in apart) - plan.cycles,
        )
        return saving if min(saving) >= 0 else Saving()

    def _in_turn(self, board: str, colours: Sequence[MaterialPlans], own: tuple[Plan, ...]) -> Plan:
        """Return the plan that cuts one plan of each colour, with equal patterns in one stack."""
        if not (plan := self._known.get(own)):
            patterns = [pattern for each in own for pattern in each.patterns]
            plan = self._stacked(board, colours, patterns)
            plan = plan or make_plan(self._project, board, patterns, _demand(colours))
            self._known[own] = plan
        return plan

    def _mixed(
        self, board: str, colours: Sequence[MaterialPlans], solution: MixedSolution
    ) -> Plan | None:
        if solution not in self._known:
            pins = [pin for each in colours for pin in self._pins.of(each.material)]
            patterns = [*pins, *map(as_bought, solution.patterns)]
            self._known[solution] = self._stacked(board, colours, patterns)
        return self._known[solution]

    def _stacked(
        self, board: str, colours: Sequence[MaterialPlans], patterns: Iterable[Pattern]
    ) -> Plan | None:
        """Return the plan with all equal patterns joined, or None if that opens too many piles."""
        stacks = ordered_within(stacked(self._project, patterns), self._project.saw.piles)
        return None if stacks is None else make_plan(self._project, board, stacks, _demand(colours))


def _demand(colours: Sequence[MaterialPlans]) -> dict[str, int]:
    return {part: count for each in colours for part, count in each.demand.items()}
