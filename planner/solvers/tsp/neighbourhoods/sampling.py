"""Refit a stretch of Dubins legs: dynamic programming over poses drawn ever nearer to the best."""

import math

from planner.geometry.dubins import Pose
from planner.geometry.vectors import norm
from planner.kernels.jit import inline, inner, non_literal
from planner.kernels.records import Record, Table
from planner.kernels.rng import uniform
from planner.solvers.tsp.neighbourhoods.discs import grazing, project, side_of
from planner.solvers.tsp.neighbourhoods.legs import leg_cost
from planner.solvers.tsp.neighbourhoods.parameters import MOVES
from planner.solvers.tsp.neighbourhoods.tour import Draft, pose_at


class Sample(Record):
    """A pose of a waypoint, and the best way to it. Each waypoint's first is its present pose."""

    x: float
    y: float
    heading: float
    cost: float
    parent: int


@inner
def resample(draft: Draft, samples: Table[Sample], first: int, last: int, passes: int) -> None:
    """Move the waypoints from `first` to `last`. The stretch never gets longer."""
    low, high = max(first - 1, 0), min(last + 1, draft.totals.size - 1)
    spread = math.pi
    for _ in range(passes):
        begin = end = non_literal(0)  # the rows of the previous waypoint's samples
        for position in range(low, high + 1):
            is_free = math.isnan(draft.discs[draft.waypoints[position].disc].heading)
            count = MOVES.samples if is_free and first <= position <= last else 1
            for row in range(end, end + count):
                pose = _draw(draft, position, spread) if row > end else pose_at(draft, position)
                _reach(draft, samples, row, pose, begin, end)
            begin, end = end, end + count
        best = begin
        for row in range(begin, end):
            best = row if samples[row].cost < samples[best].cost else best
        for position in range(high, low - 1, -1):
            waypoint, sample = draft.waypoints[position], samples[best]
            waypoint.x, waypoint.y, waypoint.heading = sample.x, sample.y, sample.heading
            best = sample.parent
        spread *= MOVES.shrink


@inline
def _draw(draft: Draft, position: int, spread: float) -> Pose:
    rng, pose = draft.rng, pose_at(draft, position)
    disc = draft.discs[draft.waypoints[position].disc]
    turn = spread * (2 * uniform(rng) - 1)
    heading = pose.heading + turn
    if uniform(rng) < MOVES.tangent_rate:
        side = side_of(disc, Pose(pose.x, pose.y, heading))
        return grazing(draft.space, disc, heading, side)
    x = pose.x + spread * disc.range * (uniform(rng) - 0.5)
    y = pose.y + spread * disc.range * (uniform(rng) - 0.5)
    x, y = project(draft.space, disc, x, y)
    return Pose(x, y, heading)


@inline
def _reach(
    draft: Draft, samples: Table[Sample], row: int, pose: Pose, begin: int, end: int
) -> None:
    """Fill in a row with a pose, and the best of the rows from `begin` to `end` to come from."""
    sample = samples[row]
    sample.x, sample.y, sample.heading = pose.x, pose.y, pose.heading
    sample.cost = math.inf if begin < end else 0.0
    draft.totals.work += MOVES.dubins_work // 2
    for parent in range(begin, end):
        before = samples[parent]
        cutoff = sample.cost - before.cost
        if norm(pose.x - before.x, pose.y - before.y) < cutoff:
            cost = leg_cost(draft.space, Pose(before.x, before.y, before.heading), pose, cutoff)
            draft.totals.work += MOVES.dubins_work
            if cost < cutoff:
                sample.cost, sample.parent = before.cost + cost, parent
