"""The same orders planned in several ways. A way that gives no plan gives its reason."""

from dataclasses import replace

from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import METHODS, OnProgress, Options, Progress, Stop
from moveleira_gui.shop.plan.cutting import CutResult
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.nouns import Project

Comparison = dict[str, CutResult | str]


def compare_families(
    project: Project, options: Options, stop: Stop | None = None, report: OnProgress | None = None
) -> Comparison:
    """Plan the project with each family of patterns, and return the results by family."""
    ways = {
        family: (replace(project, saw=replace(project.saw, patterns=family)), options)
        for family in FAMILIES
    }
    return _compare(ways, stop, report)


def compare_methods(
    project: Project, options: Options, stop: Stop | None = None, report: OnProgress | None = None
) -> Comparison:
    """Plan the project by each cutting method, and return the results by method."""
    ways = {method: (project, replace(options, method=method)) for method in METHODS["cut"]}
    return _compare(ways, stop, report)


def _compare(
    ways: dict[str, tuple[Project, Options]], stop: Stop | None, report: OnProgress | None
) -> Comparison:
    """Plan in each way in turn, and return its result or the reason why it has none.

    Each way has the whole time limit, so that none is judged on less than it would get.
    """
    results: Comparison = {}
    for index, (name, (project, options)) in enumerate(ways.items()):

        def relay(progress: Progress, index: int = index, name: str = name) -> None:
            if report:
                report(Progress((index + progress.fraction) / len(ways), name))

        if results and stop and stop():
            break
        try:
            results[name] = plan_cuts(project, options, stop, relay)
        except (InputError, NoPlanError) as error:
            results[name] = str(error)
        if report:
            report(Progress((index + 1) / len(ways), name, dict(results)))
    return results
