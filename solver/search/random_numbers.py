"""Random numbers inside kernels: xorshift64*, kept in the state so that runs repeat."""

import numpy as np

from solver.search.jit import inline


@inline
def _bits(random: np.ndarray) -> int:
    """32 random bits."""
    x = random[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    random[0] = x
    return np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32))  # type: ignore[return-value]


@inline
def below(random: np.ndarray, limit: int) -> int:
    return (_bits(random) * limit) >> 32


@inline
def another(random: np.ndarray, limit: int, taken: int) -> int:
    """A number below the limit that is not `taken`, or `taken` if there is no other."""
    number = taken + 1 + below(random, limit - 1)
    return number - limit if number >= limit else number


@inline
def fraction(random: np.ndarray) -> float:
    """A random number above 0, and at most 1."""
    return (_bits(random) + 1) / 2.0**32
