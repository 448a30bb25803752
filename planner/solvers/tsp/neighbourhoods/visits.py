"""Spell a tour out: a pose for every target, also for those that a leg only crosses."""

import math

import numpy as np

from planner.geometry.dubins import Pose
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import kernel
from planner.solvers.tsp.neighbourhoods.legs import (
    Space,
    closest_approach,
    leg_between,
    overshoot,
    pose_along,
)
from planner.solvers.tsp.neighbourhoods.tour import WAYPOINT, Draft, Tour


def spell_out(draft: Draft, tour: Tour) -> tuple[Ints, Floats, float]:
    """Return the order, the poses with both ends, and their length, or inf if they will not do.

    They are judged anew, since where two Dubins paths tie, rounding picks between them.
    """
    waypoints, targets = tour.waypoints[: tour.totals.size], len(tour.covers)
    corners = np.column_stack([waypoints["x"], waypoints["y"], waypoints["heading"]])
    position_of = np.zeros(len(draft.discs), np.int64)
    position_of[waypoints["disc"]] = np.arange(len(waypoints))
    is_waypoint = tour.covers == WAYPOINT
    legs = position_of[np.where(is_waypoint, np.arange(targets), tour.covers)]
    poses, alongs = corners[legs], np.where(is_waypoint, -1.0, 0.0)
    _find_crossings(draft, corners, legs, poses, alongs)
    discs = draft.discs[:targets]
    gaps = np.hypot(poses[:, 0] - discs["x"], poses[:, 1] - discs["y"]) - discs["range"]
    is_covered = (gaps <= 2 * draft.space.tolerance).all()
    order = np.lexsort([alongs, legs])
    poses = np.vstack([corners[0], poses[order], corners[-1]])
    if not draft.ends:
        poses[-1] = poses[-2]
    poses[:, :2] = np.clip(poses[:, :2], draft.space[:2], draft.space[2:4])  # against rounding
    return order, poses, _length(draft.space, poses) if is_covered else math.inf


@kernel
def _find_crossings(
    draft: Draft, corners: Floats, legs: Ints, poses: Floats, alongs: Floats
) -> None:
    """Move each target whose `alongs` is 0 from the start of its leg to where that is nearest."""
    for target in range(len(legs)):
        if alongs[target] == 0:
            a, b = corners[legs[target]], corners[min(legs[target] + 1, len(corners) - 1)]
            leg = leg_between(draft.space, Pose(a[0], a[1], a[2]), Pose(b[0], b[1], b[2]))
            disc = draft.discs[target]
            alongs[target] = closest_approach(leg, disc.x, disc.y, math.inf)[1]
            poses[target, 0], poses[target, 1], poses[target, 2] = pose_along(leg, alongs[target])


@kernel
def _length(space: Space, poses: Floats) -> float:
    length = 0.0
    for row in range(len(poses) - 1):
        a, b = poses[row], poses[row + 1]
        leg = leg_between(space, Pose(a[0], a[1], a[2]), Pose(b[0], b[1], b[2]))
        length += (
            math.inf if overshoot(space, leg) else leg[0].length + leg[1].length + leg[2].length
        )
    return length
