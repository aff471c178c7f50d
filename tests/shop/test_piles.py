import functools
import itertools
import random

import pytest

from moveleira_gui.shop.sheet.piles import THOROUGH, most_piles, order_for_few_piles
from tests.layouts import in_strips
from tests.shops import shop


def patterns_of(*contents):
    project = shop([(100 + k, None, 1) for k in range(60)], [(6000, None)])
    return [in_strips(project, [[f"P{k}" for k in parts]]) for parts in contents]


def test_a_pile_stands_from_its_first_pattern_to_its_last():
    assert most_piles(patterns_of([1, 2], [3, 4], [1, 5])) == 3
    assert most_piles([]) == 0


def test_a_shuffled_chain_is_put_back_in_line():
    chain = patterns_of(*([k, k + 1] for k in range(1, 60)))
    random.Random(1).shuffle(chain)
    assert most_piles(chain) > 20
    assert most_piles(order_for_few_piles(chain)) == 2


@pytest.mark.parametrize("seed", range(12))
def test_small_plans_get_the_fewest_piles_of_any_order(seed):
    rng = random.Random(seed)
    patterns = patterns_of(*(rng.sample(range(1, 9), rng.randint(2, 3)) for _ in range(6)))
    ordered = order_for_few_piles(patterns)
    assert sorted(map(id, ordered)) == sorted(map(id, patterns))
    assert most_piles(ordered) == min(map(most_piles, itertools.permutations(patterns)))


def fewest_piles(contents):
    """Over all orders, by the sets of patterns that have been cut."""

    @functools.cache
    def least(done):
        rest = [k for k in range(len(contents)) if k not in done]
        begun = set().union(*(contents[k] for k in done))
        standing = begun & set().union(*(contents[k] for k in rest))
        return min((max(len(standing | contents[k]), least(done | {k})) for k in rest), default=0)

    return least(frozenset())


@pytest.mark.parametrize("seed", range(25))
def test_the_thorough_search_finds_the_fewest_piles_for_many_parts(seed):
    rng = random.Random(seed)
    contents = [set(rng.sample(range(1, 31), rng.randint(2, 7))) for _ in range(11)]
    ordered = order_for_few_piles(patterns_of(*contents), THOROUGH)
    assert most_piles(ordered) == fewest_piles(contents)
