"""What the annealing kernels share: random numbers, the acceptance rule and array moves."""

import math
from typing import Any

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined, subroutine

ZERO: Any = np.int64(0)  # given the literal 0, numba would compile a kernel once more for it


def new_seed(rng: np.random.Generator) -> Array:
    return rng.integers(1, 2**63, 1, np.uint64)


@inlined
def uniform(seed: Array) -> float:
    """Marsaglia's xorshift. Each search owns its seed, so it repeats whatever other threads do."""
    bits = seed[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    seed[0] = bits
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@inlined
def below(seed: Array, limit: int) -> int:
    return int(uniform(seed) * limit)


@subroutine
def near(seed: Array, index: int, reach: int) -> int:
    """Another index, every scale of distance being as likely. It may fall outside the range."""
    distance = int(math.exp(uniform(seed) * math.log(reach + 1.0)))
    return index + distance if uniform(seed) < 0.5 else index - distance


@subroutine
def tolerance(seed: Array, temperature: float) -> float:
    """How much worse a step may be and still be taken."""
    return -temperature * math.log(1 - uniform(seed))


@subroutine
def shift(row: Array, source: int, target: int) -> None:
    moved, step = row[source], 1 if target > source else -1
    for k in range(source, target, step):
        row[k] = row[k + step]
    row[target] = moved


@subroutine
def copy_into(target: Array, source: Array) -> None:
    for k in range(len(source)):
        target[k] = source[k]
