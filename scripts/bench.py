"""Plan made-up orders, public ones or folders of projects, and print the cheapest plan's figures.

`first`, `best` and `total` are the seconds to the first plan, to the last gain in cost or cycles
that was reported, and to the end. `MB` is the peak memory. `matched` is the saw minutes of the
quickest plan that costs no more than the peer's.
"""

import argparse
import importlib
import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from benchmark import editing, history, long_list, public_cases
from benchmark.measure import PLANNERS, Figures, measure, peer_minutes

from moveleira_gui import MoveleiraError, load
from moveleira_gui.shop.options import SECONDS, SOLVERS
from moveleira_gui.shop.project.families import FAMILIES

SUITES = dict.fromkeys(("panel", "series", "bars", "hard", "scale", "colours"), "cut")
SUITES |= {"horizon": "horizon", "due": "schedule", "month": "plan"}
NAMES = [*SUITES, *public_cases.SETS, "history", "lists", "editing"]
SUMMED = ("cost", "sheets", "cycles", "layouts", "minutes")
COLUMNS = (*SUMMED, "matched", "bound", "first", "best", "total", "MB")
PEER = Path(__file__).parent / "benchmark" / "peer.py"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=["panel"], help=f"folders, or {NAMES}")
    parser.add_argument(
        "--checkout",
        type=Path,
        action="append",
        default=[],
        metavar="FOLDER",
        help=f"of PackingSolver or OR-Datasets, for {list(public_cases.SETS)}; it may be repeated",
    )
    parser.add_argument("--kerf", type=float, default=0, help="for a folder of a checkout")
    parser.add_argument("--turn", action="store_true", help="the same: parts may turn")
    parser.add_argument("--patterns", choices=FAMILIES, default="3-stage", help="the same")
    parser.add_argument("--command", choices=PLANNERS, default="cut", help="for a folder")
    parser.add_argument("--only", default="", help="the cases whose name holds this text")
    parser.add_argument("--time", type=float, help="the limit in seconds")
    parser.add_argument("--seed", type=int, default=0, help="of the made-up orders and the search")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--solver", choices=SOLVERS, default=SOLVERS[0])
    parser.add_argument(
        "--peer",
        nargs="?",
        const=sys.executable,
        metavar="PYTHON",
        help="run PackingSolver too, in a Python 3.12 that has `pip install packingsolver`",
    )
    parser.add_argument("--work-orders", type=int, default=500, help="for `history`")
    given = parser.parse_args()
    for name in given.cases:
        if name not in NAMES and not Path(name).is_dir():
            parser.error(f"{name} is neither a folder nor one of {NAMES}")
        if name in public_cases.SETS and not given.checkout:
            parser.error(f"{name} needs --checkout")
    probe = [given.peer, "-c", "import packingsolver"]
    if given.peer and subprocess.run(probe, capture_output=True).returncode:
        parser.error(f"{given.peer} has no packingsolver, which needs Python 3.12")
    return given


def projects_of(name: str, given: argparse.Namespace, scratch: Path) -> list[Path]:
    paths = []
    if name in SUITES:
        documents = importlib.import_module(f"benchmark.{name}_cases").cases(given.seed)
    elif name in public_cases.SETS:
        documents = public_cases.known_cases(name, given.checkout)
    else:
        saw = {"kerf": given.kerf, "patterns": given.patterns}
        found = public_cases.instances(Path(name))
        documents = {case: public_cases.project(each, saw, turn=given.turn) for case, each in found}
        files = [path for path in Path(name).iterdir() if path.suffix in (".json", ".moveleira")]
        paths = [] if documents else [path for path in sorted(files) if _is_project(path)]
    for case, document in documents.items():
        paths.append(scratch / f"{case}.json")
        paths[-1].write_text(json.dumps(document), "utf-8")
    return paths


def _is_project(path: Path) -> bool:
    try:
        return bool(load(path).orders)
    except MoveleiraError as error:
        print(f"Left out: {error}", file=sys.stderr)
        return False


def line(name: str, figures: Figures, peer: Figures | None) -> str:
    def cell(value: Any, key: str) -> str:
        style = ".1f" if key in ("first", "best", "total") else ".10g"
        text = "-" if value is None else value if isinstance(value, str) else format(value, style)
        return text.rjust(11 if key in ("cost", "bound") else 7)

    cells = [cell(figures.get(key), key) for key in COLUMNS]
    cells += [] if peer is None else ["| peer", *(cell(peer.get(key), key) for key in SUMMED)]
    return " ".join([name.ljust(24), *cells])


def run(command: str, paths: list[Path], given: argparse.Namespace) -> None:
    seconds = SECONDS[command] if given.time is None else given.time
    options = {
        "seconds": seconds,
        "method": given.method,
        "solver": given.solver,
        "seed": given.seed,
    }
    has_peer = given.peer and command == "cut"
    titles = {key: key for key in COLUMNS}
    ours, theirs = Counter[str](), Counter[str]()
    print(line("case", titles, titles if has_peer else None))
    for path in paths:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            try:
                figures = process.submit(measure, command, path, options).result()
            except MoveleiraError as error:
                print(f"{path.stem:24} {error}")
                continue
        peer = None
        if has_peer:
            done = subprocess.run([given.peer, PEER, path, str(seconds)], stdout=subprocess.PIPE)
            peer = {} if done.returncode else json.loads(done.stdout)
            if peer:
                peer["minutes"] = peer_minutes(path, peer.pop("panels"))
                within = [time for cost, time in figures["offers"] if cost <= peer["cost"]]
                figures["matched"] = round(min(within, default=figures["minutes"]))
        print(line(path.stem, figures, peer), flush=True)
        if peer != {}:  # totals compare like with like
            ours.update({key: figures[key] for key in (*SUMMED, "matched") if key in figures})
            theirs.update(peer)
    print(line("total", dict(ours), dict(theirs) if has_peer else None) + "\n")


def run_history(path: Path, count: int) -> None:
    print(history.write(path, count))
    print_times(history.measure, path)


def print_times(measure_steps: Callable[..., dict[str, float]], *arguments: Any) -> None:
    """The window is timed in a fresh process, which has nothing of the project in memory."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        for step, seconds in process.submit(measure_steps, *arguments).result().items():
            print(f"{step:42} {seconds:6.3f} s")


def run_lists(scratch: Path, seed: int) -> None:
    for path in long_list.write(scratch, seed):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            print(f"{path.name:12} {process.submit(long_list.measure, path).result():6.2f} s")
    for export, project in long_list.write_order_books(scratch, seed):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds = process.submit(long_list.measure_update, export, project).result()
        print(f"{export.name:12} {seconds:6.2f} s to update")


def main() -> None:
    given = arguments()
    with tempfile.TemporaryDirectory() as scratch:
        for name in given.cases:
            if name == "history":
                run_history(Path(scratch, "history.moveleira"), given.work_orders)
            elif name == "editing":
                print_times(editing.measure, Path(scratch), given.seed)
            elif name == "lists":
                run_lists(Path(scratch), given.seed)
            else:
                paths = [p for p in projects_of(name, given, Path(scratch)) if given.only in p.stem]
                run(SUITES.get(name, given.command), paths, given)


if __name__ == "__main__":
    main()
