"""The latest time at each target from which the rest can still be met, obstacles aside.

Time is cut into buckets, and always rounded in the agent's favour.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.kernels.arrays import Ints
from planner.kernels.jit import kernel
from planner.solvers.continuous.problem import SERVICE, Problem
from planner.solvers.continuous.proofs.legs import arrival, excess_of, leave
from planner.solvers.continuous.proofs.work import Work

Buckets = NDArray[np.int16]

MOST_MEMBERS = 20  # the table then takes 40 MiB
_MOST_BUCKETS = 2048
_SETS_AT_ONCE = 1 << 14


class Deadlines(NamedTuple):
    """An empty table rules nothing out."""

    latest: Buckets  # [set still to meet, member] -> the last bucket for its visit, or -1
    width: float  # of a bucket


def no_deadlines() -> Deadlines:
    """Return the table that rules nothing out."""
    return Deadlines(np.empty((0, 0), np.int16), 1.0)


def build_deadlines(problem: Problem, stops: Ints, finish: float) -> Work[Deadlines]:
    """Work back from `finish` at the last of `stops`."""
    count = len(stops) - 1
    buckets = min(max((1 << count) // 16, 64), _MOST_BUCKETS)
    width = max(finish, problem.horizon * 1e-9) / (buckets - 0.5)
    before = np.full((count + 1, buckets, count), -1, np.int16)
    for member in range(count):
        _time_legs(problem, 0, stops, member, width, before)
        yield 0.08 * buckets * count
    latest = np.empty((1 << count, count), np.int16)
    latest[0] = before[count, -1]
    for first in range(1, len(latest), _SETS_AT_ONCE):
        last = min(first + _SETS_AT_ONCE, len(latest))
        _work_back(before, latest, first, last)
        yield 0.2 * (last - first)
    return Deadlines(latest, width)


@kernel
def _time_legs(
    problem: Problem, agent: int, stops: Ints, member: int, width: float, before: Buckets
) -> None:
    """Set before[other, bucket, member] to the last bucket that meets `other` by `bucket`."""
    stop, buckets = stops[member], before.shape[1]
    lead = width * excess_of(problem, agent, stop)
    for span in range(problem.first[agent, stop], problem.first[agent, stop + 1]):
        opens, closes = problem.spans[span, 0], problem.spans[span, 1]
        first, last = int(min(opens / width, buckets)), int(min(closes / width + 1, buckets))
        for bucket in range(first, last):
            time = max(bucket * width, opens)
            start, since = leave(problem, stop, time, lead), time + problem.stops[stop, SERVICE]
            for other in range(len(stops)):
                then = math.inf
                if other != member:
                    then = arrival(problem, agent, stops[other], start, since) / width
                if then < buckets:
                    before[other, int(then), member] = bucket
    for other in range(len(stops)):
        for bucket in range(1, buckets):
            earlier = before[other, bucket - 1, member]
            before[other, bucket, member] = max(before[other, bucket, member], earlier)


@kernel
def _work_back(before: Buckets, latest: Buckets, first: int, last: int) -> None:
    count = latest.shape[1]
    for unmet in range(first, last):
        row = latest[unmet]
        for member in range(count):
            row[member] = -1
        for following in range(count):
            if unmet >> following & 1:
                bucket = latest[unmet ^ (1 << following), following]
                if bucket >= 0:
                    options = before[following, bucket]
                    for member in range(count):
                        row[member] = max(row[member], options[member])
