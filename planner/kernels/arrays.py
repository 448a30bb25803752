"""Names for the array types that kernels take."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def ranks(counts: Ints) -> Ints:
    """Number the members of consecutive groups: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def starts(counts: Ints | Flags | list[int]) -> Ints:
    """Return where each of some consecutive groups begins, and last where they all end."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
