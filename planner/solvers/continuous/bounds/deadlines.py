"""The latest time at each target from which the rest can still be met, obstacles aside.

Time is cut into buckets, and always rounded in the agent's favour.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.kernels.arrays import Ints
from planner.kernels.jit import kernel
from planner.solvers.continuous.bounds.legs import arrival, excess_speed, leave
from planner.solvers.continuous.bounds.parameters import BOUNDS
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem

Buckets = NDArray[np.int16]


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
    buckets = max((1 << count) // BOUNDS.sets_per_bucket, BOUNDS.least_buckets)
    buckets = min(buckets, BOUNDS.most_buckets)
    width = max(finish, problem.horizon * 1e-9) / (buckets - 0.5)
    before = np.full((count + 1, buckets, count), -1, np.int16)
    for member in range(count):
        _time_legs(problem, 0, stops, member, width, before)
        yield 0.08 * buckets * count
    latest = np.empty((1 << count, count), np.int16)
    latest[0] = before[count, -1]
    for first in range(1, len(latest), BOUNDS.sets_at_once):
        last = min(first + BOUNDS.sets_at_once, len(latest))
        _work_back(before, latest, first, last)
        yield 0.2 * (last - first)
    return Deadlines(latest, width)


@kernel
def _time_legs(
    problem: Problem, agent: int, stops: Ints, member: int, width: float, before: Buckets
) -> None:
    """Set before[other, bucket, member] to the last bucket that meets `other` by `bucket`."""
    stop, buckets = stops[member], before.shape[1]
    head_start = width * excess_speed(problem, agent, stop)
    for index in range(problem.first[agent, stop], problem.first[agent, stop + 1]):
        opens, closes = problem.intervals[index].begin, problem.intervals[index].end
        first, last = int(min(opens / width, buckets)), int(min(closes / width + 1, buckets))
        for bucket in range(first, last):
            time = max(bucket * width, opens)
            start = leave(problem, agent, stop, time, head_start)
            not_before = time + problem.stops[stop].service
            for other in range(len(stops)):
                then = math.inf
                if other != member:
                    then = arrival(problem, agent, stops[other], start, not_before) / width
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
