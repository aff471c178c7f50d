"""Made-up orders of very many parts, to see how far past its limit a plan ends."""

from benchmark.panel_cases import order

from moveleira_gui.shop.project.nouns import Document


def cases(seed: int) -> dict[str, Document]:
    return {f"parts-{kinds}": order(seed, kinds, (1, 3), height=60) for kinds in (600, 3000, 10000)}
