"""Made-up series orders: hundreds of sheets in full stacks, on a saw with times."""

from benchmark.panel_cases import order

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.saw_times import SEMI_AUTOMATIC


def cases(seed: int) -> dict[str, Document]:
    saw = {"height": 75, "surplus": True, **SEMI_AUTOMATIC._asdict()}
    return {
        f"series-{kinds}": order(seed, kinds, (5, 60), times=10, **saw)
        for kinds in (8, 11, 14, 17, 20, 23)
    }
