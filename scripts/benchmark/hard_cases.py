"""Made-up bar orders whose LP only just fits a whole number of bars. That may be too few."""

import bisect
import random
from collections import Counter

from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.validation import read_project

BAR, LONGEST = 1000, 700


def cases(seed: int) -> dict[str, Document]:
    rng = random.Random(seed)
    return {f"hard-{pieces}": _tight(rng, pieces) for pieces in range(80, 180, 8)}


def _tight(rng: random.Random, pieces: int) -> Document:
    """Random pieces grow by a millimetre in turn, until one more would cost the LP a bar."""
    lengths = [rng.randint(20, LONGEST) for _piece in range(pieces)]
    growing = rng.choices(range(pieces), k=2 * BAR)

    def grown(steps: int) -> Document:
        more = Counter(growing[:steps])
        return _order(Counter(length + more[k] for k, length in enumerate(lengths)))

    def bars(steps: int) -> float:
        project = read_project(grown(steps))
        job = Job.of(project, "bar", part_demand(project))
        return -(-solve_lp(Master(job), Budget()).value / job.weights[0] // (1 + 1e-9))

    return grown(bisect.bisect_right(range(len(growing)), bars(0), key=bars) - 1)


def _order(lengths: Counter[int]) -> Document:
    return {
        "format": 1,
        "materials": [{"id": "bar", "kind": "bar"}],
        "stock": [{"id": "B", "material": "bar", "length": BAR}],
        "parts": [{"id": f"P{n}", "material": "bar", "length": n} for n in lengths],
        "orders": [{"item": f"P{n}", "quantity": count} for n, count in lengths.items()],
    }
