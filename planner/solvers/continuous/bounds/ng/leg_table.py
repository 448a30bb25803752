"""Every straight leg between some targets, in buckets of time rounded in the agent's favour."""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Ints
from planner.kernels.jit import kernel
from planner.solvers.continuous.bounds.deadlines import Buckets
from planner.solvers.continuous.bounds.legs import arrival, excess_speed, leave, start_of
from planner.solvers.continuous.bounds.ng.parameters import NG
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem


class LegTable(NamedTuple):
    """The members are the targets, and last the depot: a tour's start or its end.

    Time t is in bucket floor(t / width). In each table a later bucket never leads to an earlier
    one, and the number of buckets stands for never.
    """

    after: Buckets  # [bucket, member, next] -> the first bucket at `next`
    before: Buckets  # the same for a tour run backward, with buckets counted from the last
    width: float
    stops: Ints  # of each member; the depot's is the agent's end


def build_leg_table(problem: Problem, stops: Ints, deadline: float, buckets: int) -> Work[LegTable]:
    """Time the legs up to `deadline`. The last of `stops` is the agent's end."""
    after, before = np.empty((2, buckets, len(stops), len(stops)), np.int16)
    table = LegTable(after, before, deadline / (buckets - 0.5), stops)
    far, each = NG.far_leg * buckets / len(stops), 10 + 0.006 * len(stops) ** 2
    for bucket in range(buckets):
        yield each + 0.15 * _time_legs(problem, 0, table, bucket, far)
    for bucket in reversed(range(buckets - 1)):
        np.minimum(after[bucket], after[bucket + 1], out=after[bucket])
        yield 2
    for bucket in range(buckets):
        _invert(table, bucket)
        yield each
    return table


@kernel
def _time_legs(problem: Problem, agent: int, table: LegTable, bucket: int, far: float) -> int:
    """Time the legs after a visit in one bucket, and return how many that took."""
    after, _, width, stops = table
    depot, timed = len(stops) - 1, 0
    for member in range(depot + 1):
        stop, time, start, not_before = stops[member], math.inf, start_of(problem, agent), 0.0
        for index in range(problem.first[agent, stop], problem.first[agent, stop + 1]):
            begin, end = problem.intervals[index].begin, problem.intervals[index].end
            if begin / width < bucket + 1 and bucket <= end / width:
                time = min(time, max(begin, bucket * width), end)
        is_open = bucket == 0 if member == depot else time < math.inf
        excess = excess_speed(problem, agent, stop)
        if is_open and member < depot:
            start = leave(problem, agent, stop, time, width * excess)
            not_before = time + problem.stops[stop].service
        # The agent can follow a slow target, so a leg from an earlier bucket bounds this one.
        may_copy = excess == 0 and bucket % NG.far_stride > 0
        for other in range(depot + 1):
            first = len(after)
            if is_open and other != member:
                if may_copy and bucket + far < after[bucket - 1, member, other] < len(after):
                    first = after[bucket - 1, member, other]
                else:
                    then = arrival(problem, agent, stops[other], start, not_before) / width
                    first, timed = max(int(min(then, first)), bucket), timed + 1
            after[bucket, member, other] = first
    return timed


@kernel
def _invert(table: LegTable, bucket: int) -> None:
    """Fill in `before` for the visits in one bucket, given those in the bucket before it."""
    after, before, top = table.after, table.before, len(table.after) - 1
    for member in range(after.shape[1]):
        for previous in range(after.shape[1]):
            last = top - before[top - bucket + 1, member, previous] if bucket else -1
            while last < bucket and after[last + 1, previous, member] <= bucket:
                last += 1
            before[top - bucket, member, previous] = top - last
