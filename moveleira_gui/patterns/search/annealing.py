"""What the annealing kernels share: random numbers, the acceptance rule and array moves.

Simulated annealing makes a random move, and keeps it if the *energy* rises by no more than -T
ln(u), for a temperature T and a uniform u. So a rise d is kept with the chance exp(-d / T). The
energy may hold terms that only guide the search; the *objective* is what decides the best state.
"""

import math
from typing import Any

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined, subroutine

ZERO: Any = np.int64(0)  # given the literal 0, numba would compile a kernel once more for it


def new_seed(rng: np.random.Generator) -> Array:
    """Return the state of a search's random generator: a (1,) array, which every draw changes."""
    return rng.integers(1, 2**63, 1, np.uint64)


@inlined
def uniform(seed: Array) -> float:
    """Return a random number in [0, 1), by Marsaglia's xorshift.

    Each search owns its seed, so it repeats whatever other threads do.
    """
    bits = seed[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    seed[0] = bits
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@inlined
def below(seed: Array, limit: int) -> int:
    """Return a random whole number from 0 to `limit` - 1."""
    return int(uniform(seed) * limit)


@subroutine
def near(seed: Array, index: int, reach: int) -> int:
    """Return another index at most `reach` away, every scale of distance being as likely.

    It may fall outside the caller's range.
    """
    distance = int(math.exp(uniform(seed) * math.log(reach + 1.0)))
    return index + distance if uniform(seed) < 0.5 else index - distance


@subroutine
def tolerance(seed: Array, temperature: float) -> float:
    """Draw how much a move may raise the energy and still be kept."""
    return -temperature * math.log(1 - uniform(seed))


@subroutine
def shift(row: Array, source: int, target: int) -> None:
    """Move one entry of the row from `source` to `target`, sliding those between."""
    moved, step = row[source], 1 if target > source else -1
    for k in range(source, target, step):
        row[k] = row[k + step]
    row[target] = moved


@subroutine
def copy_into(target: Array, source: Array) -> None:
    for k in range(len(source)):
        target[k] = source[k]
