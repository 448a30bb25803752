"""What obstacles cost on the legs flown so far, for the tour search to add to its cheap timing.

A delay postpones the departure. It is kept for each pair of stops and slot of time, in a table
that forgets when two collide. Away from the time when it was seen it fades, so that the search
stays hopeful and the leg is flown again.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline
from planner.kernels.rng import hash64
from planner.solvers.continuous.problem import TOP_SPEED, Problem

# What `Delays.scales` holds: the length of a slot, that of a slot for detours round fixed obstacles
# (0 if there are none), the delay assumed for a leg that is not in the table, and the least that is
# worth storing.
SLOT, LONG_SLOT, UNSEEN, LEAST = range(4)
_FADE = 0.25


class Delays(NamedTuple):
    """A hash table. An empty one stands for a scenario with no obstacles."""

    keys: Ints
    values: Floats  # the delay, and the departure that it was seen for
    scales: Floats


def new_delays(size: int) -> Delays:
    """Return a table with room for about `size` delays."""
    size = 1 << size.bit_length() if size else 0
    return Delays(np.zeros(size, np.int64), np.zeros((size, 2)), np.array([1.0, 0.0, 0.0, 0.0]))


@inline
def leg_key(problem: Problem, agent: int, source: int, stop: int) -> int:
    """Number a pair of stops, with room in the low bits for a slot."""
    return ((agent * len(problem.stops) + source) * len(problem.stops) + stop) << 26


@inline
def brief_key(delays: Delays, leg: int, time: float) -> int:
    """Return the key for a leg that begins at `time`."""
    return hash64(leg + 2 * int(time / delays.scales[SLOT]) + 1)


@inline
def lasting_key(
    problem: Problem, delays: Delays, leg: int, source: int, stop: int, time: float
) -> int:
    """Return the key for a leg's detour round fixed obstacles, which changes only as stops move."""
    rest = problem.stops[source, TOP_SPEED] == 0 and problem.stops[stop, TOP_SPEED] == 0
    return hash64(leg + 2 + (0 if rest else 2 * int(time / delays.scales[LONG_SLOT])))


@inline
def remember(delays: Delays, key: int, delay: float, time: float) -> None:
    """Store a delay."""
    if delay < delays.scales[LEAST]:
        return
    slot = key & (len(delays.keys) - 1)
    delays.keys[slot], delays.values[slot, 0], delays.values[slot, 1] = key, delay, time


@inline
def expected_delay(
    problem: Problem, delays: Delays, agent: int, source: int, stop: int, time: float
) -> float:
    """Guess how much later than in open space a leg arrives."""
    if len(delays.keys) == 0:
        return 0.0
    leg, mask = leg_key(problem, agent, source, stop), len(delays.keys) - 1
    lasting = -math.inf
    if delays.scales[LONG_SLOT]:
        key = lasting_key(problem, delays, leg, source, stop, time)
        lasting = delays.values[key & mask, 0] if delays.keys[key & mask] == key else lasting
    key = brief_key(delays, leg, time)
    if delays.keys[key & mask] != key:
        return delays.scales[UNSEEN] if lasting < 0 else lasting  # type: ignore[no-any-return]
    delay, seen = delays.values[key & mask, 0], delays.values[key & mask, 1]
    return max(delay - _FADE * abs(time - seen), min(delay, lasting), 0.0)  # type: ignore[no-any-return]
