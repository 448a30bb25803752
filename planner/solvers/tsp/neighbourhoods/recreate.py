"""The second half of a move: cover every disc again, by a leg or by the cheapest insertion."""

import math
from typing import NamedTuple

from planner.geometry.dubins import Pose
from planner.geometry.vectors import norm
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner
from planner.kernels.rng import below, uniform
from planner.solvers.tsp.neighbourhoods.discs import Disc, grazing, project, side_of
from planner.solvers.tsp.neighbourhoods.legs import Leg, closest_approach, leg_cost, pose_along
from planner.solvers.tsp.neighbourhoods.parameters import MOVES
from planner.solvers.tsp.neighbourhoods.tour import (
    WAYPOINT,
    Draft,
    add_up,
    clear_stale,
    insert,
    last_target,
    leg_from,
    leg_work,
    pose_at,
)


class Repair(NamedTuple):
    """Scratch space."""

    uncovered: Ints  # targets
    bounds: Floats  # by leg: no insertion there costs less


@inner
def recreate(draft: Draft, repair: Repair, limit: float) -> bool:
    """Cover all discs and return True, or give up once the cost is above `limit`."""
    while add_up(draft) <= limit:  # an insertion bends a leg, which may then miss what it covered
        count = _list_uncovered(draft, repair.uncovered)
        if count == 0:
            return True
        for left in range(count, 0, -1):
            slot = below(draft.rng, left)
            target, repair.uncovered[slot] = repair.uncovered[slot], repair.uncovered[left - 1]
            _cover(draft, repair.bounds, target)
            if draft.totals.cost > limit:
                return False
    return False


@inner
def _list_uncovered(draft: Draft, uncovered: Ints) -> int:
    """List the targets that had a stale leg, and that none of those covers now. Count them."""
    count = 0
    for target in range(len(draft.covers)):
        if draft.covers[target] != WAYPOINT and draft.is_stale[draft.covers[target]]:
            uncovered[count] = target
            count += 1
    for position in range(draft.totals.size):
        owner = draft.waypoints[position].disc
        if count and draft.is_stale[owner]:
            leg = leg_from(draft, position)
            draft.totals.work += 2 * count
            for slot in range(count - 1, -1, -1):
                disc = draft.discs[uncovered[slot]]
                reach = disc.range + draft.space.tolerance
                if _may_cross(draft, position, disc) and (
                    closest_approach(leg, disc.x, disc.y, reach)[0] <= reach
                ):
                    count -= 1
                    draft.covers[uncovered[slot]], uncovered[slot] = owner, uncovered[count]
    clear_stale(draft)
    draft.totals.work += (len(draft.covers) + draft.totals.size) // 2
    return count


@inline
def _may_cross(draft: Draft, position: int, disc: Disc) -> bool:
    """No leg strays from the middle of its ends by more than half of its length."""
    a, b = pose_at(draft, position), pose_at(draft, position + 1)
    reach = draft.waypoints[position].cost / 2 + disc.range + draft.space.tolerance
    return ((a.x + b.x) / 2 - disc.x) ** 2 + ((a.y + b.y) / 2 - disc.y) ** 2 <= reach * reach


@inner
def _cover(draft: Draft, bounds: Floats, target: int) -> None:
    """Find a leg that crosses a disc, or else insert it where that costs least."""
    disc, legs = draft.discs[target], last_target(draft) + 1
    reach = disc.range + draft.space.tolerance
    first = _bound_detours(draft, disc, bounds)
    least, after, best = math.inf, first, pose_at(draft, first)
    for turn in range(-1, legs):  # the likeliest leg first, since it rules most others out
        position = first if turn < 0 else turn
        if turn >= 0 and (bounds[position] >= least or position == first):
            continue
        leg = leg_from(draft, position)
        gap, along = closest_approach(leg, disc.x, disc.y, math.inf)
        if gap <= reach:
            draft.covers[target] = draft.waypoints[position].disc
            return
        is_blink = uniform(draft.rng) < MOVES.blink_rate
        if is_blink and turn >= 0:
            continue
        if draft.space.turn_radius == 0:
            detour, pose = _straight_detour(draft, position, disc, leg, along)
        else:
            detour, pose = _dubins_detour(draft, position, target, pose_along(leg, along), least)
        if detour < least:
            # The likeliest leg may be the only one, so a blink merely doubles its cost.
            least, after, best = 2 * abs(detour) if is_blink else detour, position, pose
    draft.totals.cost -= draft.waypoints[after].cost
    insert(draft, after, target, best)
    draft.totals.cost += draft.waypoints[after].cost + draft.waypoints[after + 1].cost


@inline
def _bound_detours(draft: Draft, disc: Disc, bounds: Floats) -> int:
    """Bound each leg's detour from below, and return the leg whose bound is least."""
    waypoints, size = draft.waypoints, draft.totals.size
    least, first, onward = math.inf, 0, 0.0
    for position in range(size - 1, -1, -1):
        waypoint = waypoints[position]
        distance = norm(waypoint.x - disc.x, waypoint.y - disc.y) - disc.range
        bounds[position], onward = distance + onward - waypoint.cost, distance
        if bounds[position] < least and position < size - draft.ends:
            least, first = bounds[position], position
    draft.totals.work += 2 * size
    return first


@inline
def _straight_detour(
    draft: Draft, position: int, disc: Disc, leg: Leg, along: float
) -> tuple[float, Pose]:
    """Touch the disc where it is nearest to the leg. The refit does the rest."""
    line, b = leg[1], pose_at(draft, position + 1)
    x, y = project(draft.space, disc, line.x + along * line.cos, line.y + along * line.sin)
    onward = norm(b.x - x, b.y - y) if position + 1 < draft.totals.size else 0.0
    draft.totals.work += MOVES.touch_work
    return norm(x - line.x, y - line.y) + onward - line.length, Pose(x, y, 0.0)


@inline
def _dubins_detour(
    draft: Draft, position: int, target: int, nearest: Pose, cutoff: float
) -> tuple[float, Pose]:
    """Weigh some poses, given the leg's own that is nearest to the disc."""
    space, saved = draft.space, draft.waypoints[position].cost
    a, b = pose_at(draft, position), pose_at(draft, position + 1)
    least, best = cutoff + saved, a
    for sample in range(MOVES.insertion_samples):
        pose = _candidate(draft, target, nearest, sample)
        cost = leg_cost(space, a, pose, least)
        if position + 1 < draft.totals.size:
            cost += leg_cost(space, pose, b, least - cost)
        if cost < least:
            least, best = cost, pose
    draft.totals.work += MOVES.insertion_samples * leg_work(draft)
    return (least - saved if least < cutoff + saved else math.inf), best


@inline
def _candidate(draft: Draft, target: int, nearest: Pose, sample: int) -> Pose:
    """Return the target's last pose, either way round, or graze its disc along the leg or anyhow.

    The last poses let a ruin put back together the stretches that were already well fitted.
    """
    disc, old = draft.discs[target], draft.dropped[target]
    if sample < 2 and old.disc == target:
        return Pose(old.x, old.y, old.heading - sample * math.copysign(math.pi, old.heading))
    heading = nearest.heading if sample == 2 else math.tau * uniform(draft.rng)
    return grazing(draft.space, disc, heading, side_of(disc, Pose(nearest.x, nearest.y, heading)))
