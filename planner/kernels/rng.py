"""Random numbers whose whole state is one array, so that searches repeat on any thread."""

import numpy as np

from planner.kernels.arrays import Ints
from planner.kernels.jit import inline


def new_generator(*seeds: int) -> Ints:
    """Return the state of a generator."""
    state = np.random.SeedSequence([seed % 2**64 for seed in seeds]).generate_state(1, np.uint64)
    return state.view(np.int64)


@inline
def hash64(value: int) -> int:
    """Hash a 64-bit integer (the SplitMix64 finaliser)."""
    bits = np.uint64(value)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits ^ (bits >> np.uint64(31)))  # type: ignore[return-value]


@inline
def uniform(generator: Ints) -> float:
    """Draw from [0, 1)."""
    generator[0] = np.int64(np.uint64(generator[0]) + np.uint64(0x9E3779B97F4A7C15))
    return (hash64(generator[0]) & (2**53 - 1)) * 2.0**-53


@inline
def below(generator: Ints, limit: int) -> int:
    """Draw from 0 to `limit` - 1."""
    return int(uniform(generator) * limit)


@inline
def float_bits(value: float) -> int:
    """Return a float's 64 bits as an integer, to hash it."""
    return np.float64(value).view(np.int64)  # type: ignore[return-value]
