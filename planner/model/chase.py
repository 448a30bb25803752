"""The greedy tour: from wherever the agent is, go to the target that a rule picks next."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

State = TypeVar("State")
Indices = NDArray[np.int64]


def chase(
    start: State,
    targets: ArrayLike,
    meet_next: Callable[[State, Indices], tuple[int, State] | None],
) -> Iterator[tuple[int, State]]:
    """Yield each target that is met, with the agent's state as it leaves.

    `meet_next` is given the state and the targets that still wait, in their first order. The
    chase ends early if it returns None.
    """
    state, waiting = start, np.array(targets, np.int64)
    while len(waiting) and (met := meet_next(state, waiting)):
        yield met
        state, waiting = met[1], waiting[waiting != met[0]]
