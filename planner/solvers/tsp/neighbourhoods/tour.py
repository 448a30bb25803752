"""A tour as its waypoints, and for each other disc the leg that covers it."""

import math
from typing import NamedTuple

import numpy as np

from planner.geometry.dubins import Pose
from planner.kernels.arrays import Flags, Ints
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table
from planner.kernels.rng import new_generator
from planner.solvers.tsp.neighbourhoods.discs import Disc
from planner.solvers.tsp.neighbourhoods.legs import Leg, Space, leg_between, leg_cost
from planner.solvers.tsp.neighbourhoods.parameters import MOVES

WAYPOINT = -1  # covers a disc that is in the tour itself


class Waypoint(Record):
    """A visit, and the leg that leaves it. The last one's leg has no length."""

    disc: int
    x: float
    y: float
    heading: float
    cost: float
    is_loose: bool  # a leg beside it has changed in this move, so that it is worth refitting


class Totals(Record):
    """What a tour adds up to."""

    size: int
    cost: float
    work: int


class Tour(NamedTuple):
    """Begins at the start's disc, and unless it is open finishes at the end's."""

    waypoints: Table[Waypoint]
    covers: Ints  # by target: the disc whose leg crosses it, or WAYPOINT
    totals: Totals


class Draft(NamedTuple):
    """The problem, and the tour that a move is changing."""

    space: Space
    discs: Table[Disc]  # the targets, then the start and any end
    ends: int  # 1, or 0 if the tour is open
    waypoints: Table[Waypoint]
    covers: Ints
    totals: Totals
    is_stale: Flags  # by disc: its leg has changed, and may no longer cover what it did
    heirs: Ints  # by disc: scratch for a reversal, after which other discs have the legs
    dropped: Table[Waypoint]  # by disc: the waypoint that it last was
    rng: Ints


def new_tour(targets: int) -> Tour:
    """Return room for a tour, which costs infinity until it is complete."""
    rows = targets + 3  # with both ends, and a spare one for swaps
    return Tour(Waypoint.table(rows), np.zeros(targets, np.int64), Totals.single(cost=math.inf))


def new_draft(space: Space, discs: Table[Disc], ends: int, seeds: tuple[int, ...]) -> Draft:
    """Return a draft that is yet to be begun."""
    tour = new_tour(len(discs) - 1 - ends)
    is_stale, heirs = np.zeros(len(discs), np.bool_), np.zeros(len(discs), np.int64)
    return Draft(
        space,
        discs,
        ends,
        *tour,
        is_stale,
        heirs,
        Waypoint.table(len(discs), disc=-1),
        new_generator(*seeds),
    )


def lay_out(tour: Tour, discs: Table[Disc], order: Ints) -> None:
    """Go through the centres of some targets, and leave the others to the start's leg."""
    start = len(tour.covers)
    visited = np.concatenate([[start], order, np.arange(start + 1, len(discs))])
    x, y, fixed = (discs[name][visited] for name in ("x", "y", "heading"))
    places = np.pad(x + 1j * y, 1, "edge")
    heading = np.where(np.isnan(fixed), np.angle(places[2:] - places[:-2]), fixed)
    tour.waypoints[: len(x)] = Waypoint.table(len(x), disc=visited, x=x, y=y, heading=heading)
    tour.totals.size, tour.totals.cost = len(x), math.inf
    tour.covers[:] = start
    tour.covers[order] = WAYPOINT


def overwrite(source: Tour, copy: Tour) -> None:
    """Do from Python what `copy_tour` does for kernels."""
    copy.waypoints[:], copy.covers[:] = source.waypoints[:], source.covers
    copy.totals.size, copy.totals.cost = source.totals.size, source.totals.cost


@inner
def copy_tour(source: Tour, copy: Tour) -> None:
    """Overwrite one tour with another, in which nothing is loose."""
    for position in range(source.totals.size):
        copy.waypoints[position] = source.waypoints[position]
        copy.waypoints[position].is_loose = False
    for target in range(len(source.covers)):
        copy.covers[target] = source.covers[target]
    copy.totals.size, copy.totals.cost = source.totals.size, source.totals.cost


@inline
def pose_at(draft: Draft, position: int) -> Pose:
    """Return a waypoint's pose, or past the end that of the last."""
    waypoint = draft.waypoints[min(position, draft.totals.size - 1)]
    return Pose(waypoint.x, waypoint.y, waypoint.heading)


@inline
def leg_from(draft: Draft, position: int) -> Leg:
    """Return the leg that leaves a waypoint."""
    draft.totals.work += 2 * leg_work(draft)
    return leg_between(draft.space, pose_at(draft, position), pose_at(draft, position + 1))


@inline
def leg_work(draft: Draft) -> int:
    """Return the work of measuring one leg."""
    return MOVES.dubins_work if draft.space.turn_radius else 2


@inline
def last_target(draft: Draft) -> int:
    """Return the position of the last waypoint that is a target. The first is at 1."""
    return draft.totals.size - 1 - draft.ends


@inner
def measure(draft: Draft, position: int) -> None:
    """Take note that the leg from a waypoint has changed."""
    waypoint = draft.waypoints[position]
    a, b = pose_at(draft, position), pose_at(draft, position + 1)
    waypoint.cost = leg_cost(draft.space, a, b, math.inf)
    draft.is_stale[waypoint.disc] = True
    draft.totals.work += leg_work(draft)


@inner
def clear_stale(draft: Draft) -> None:
    """Take note that every leg covers what it is said to."""
    for disc in range(len(draft.is_stale)):
        draft.is_stale[disc] = False


@inner
def rejoin(draft: Draft, position: int) -> None:
    """Take note that a waypoint has a new successor."""
    measure(draft, position)
    draft.waypoints[position].is_loose = True
    draft.waypoints[min(position + 1, draft.totals.size - 1)].is_loose = True


@inner
def add_up(draft: Draft) -> float:
    """Return the cost of all the legs, and keep it in the totals."""
    cost = 0.0
    for position in range(draft.totals.size):
        cost += draft.waypoints[position].cost
    draft.totals.cost = cost
    return cost


@inner
def insert(draft: Draft, after: int, target: int, pose: Pose) -> None:
    """Make a target a waypoint."""
    waypoints = draft.waypoints
    for position in range(draft.totals.size, after + 1, -1):
        waypoints[position] = waypoints[position - 1]
    draft.totals.size += 1
    added = waypoints[after + 1]
    added.disc, added.x, added.y, added.heading = target, pose.x, pose.y, pose.heading
    draft.covers[target] = WAYPOINT
    rejoin(draft, after)
    rejoin(draft, after + 1)


@inner
def remove(draft: Draft, first: int, count: int) -> None:
    """Take a string of waypoints out. Their discs are left to be covered again."""
    waypoints = draft.waypoints
    for position in range(first, first + count):
        target = waypoints[position].disc
        draft.covers[target], draft.is_stale[target] = target, True
        draft.dropped[target] = waypoints[position]
    draft.totals.size -= count
    for position in range(first, draft.totals.size):
        waypoints[position] = waypoints[position + count]
    draft.totals.work += draft.totals.size // 2
    rejoin(draft, first - 1)
