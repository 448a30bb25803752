"""The kernels that steer one agent through its stops, and write down the result."""

import math

from planner.geometry.world import World
from planner.kernels.arrays import Flags, Ints
from planner.kernels.jit import inline, kernel
from planner.kernels.records import Table
from planner.solvers.continuous.objective import skip_loss
from planner.solvers.continuous.paths.leg import FOUND, IMPOSSIBLE, NONE
from planner.solvers.continuous.problem import Problem, end_stop
from planner.solvers.continuous.steering.leg import search_leg
from planner.solvers.continuous.steering.moves import Trajectory, add_row, write_moves
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.service import last_heading, serve
from planner.solvers.continuous.steering.tables import (
    START,
    VIA,
    Itinerary,
    KnownRoutes,
    Label,
    Leg,
    Search,
    scaled,
)
from planner.solvers.continuous.steering.visits import add_starts, earliest_source
from planner.solvers.continuous.vehicles.limited import steer
from planner.solvers.continuous.vehicles.limits import manoeuvre_time
from planner.solvers.continuous.vehicles.meeting import is_stranded
from planner.solvers.continuous.vehicles.phases import Manoeuvre
from planner.solvers.continuous.vehicles.state import State, load, store

PAUSED, NEEDS_GUIDE = -1, -2  # in place of a leg's outcome
UNGUIDED, ROUND_WALLS, SWEPT = range(3)  # a leg's `guidance`


@kernel
def steer_route(
    problem: Problem,
    world: World,
    is_static: Flags,
    known: KnownRoutes,
    search: Search,
    itinerary: Itinerary,
    unwritten: Trajectory,
) -> int:
    """Go on through the stops. Return FOUND, a failure, or why it waits.

    To begin, set the leg's `labels` to 0. To go back to an earlier leg, set its `position`.
    """
    leg, stops, work_limit = search.leg, itinerary.stops, search.leg.work + STEERING.slice_work
    if leg.labels == 0:
        _set_out(problem, known, search, stops[0] if len(stops) else end_stop(problem, leg.agent))
    while leg.position < itinerary.until:
        if leg.work > work_limit:
            return PAUSED
        if leg.guidance == UNGUIDED:
            _begin_leg(search, itinerary)
        outcome = search_leg(problem, world, is_static, known, search, unwritten)
        if outcome != IMPOSSIBLE and _wants_guide(problem, search):
            return NEEDS_GUIDE
        leg.guidance, heading = UNGUIDED, last_heading(problem.agents[leg.agent], leg)
        is_end = leg.stop == end_stop(problem, leg.agent) or not math.isnan(heading)
        search.stages[leg.position + 1] = leg.stage
        after = search.stages[leg.position + 1]
        if outcome == FOUND and not (leg.may_skip and _is_stranded(problem, search)):
            after.source, after.first, after.last = leg.stop, leg.stage.last, leg.labels
        elif leg.may_skip and not is_end:
            after.skipped += skip_loss(problem, leg.stop)
        elif outcome != IMPOSSIBLE and _may_backtrack(leg):
            leg.backtracks, leg.boosted_until = leg.backtracks + 1, leg.position + 1
            leg.position -= 2
        else:
            # If no source gets anywhere, the leg that led to them is to blame.
            leg.position -= leg.position > 0 and leg.met_obstacle and leg.labels == leg.stage.last
            return outcome
        leg.position += 1
    return FOUND


@inline
def _set_out(problem: Problem, known: KnownRoutes, search: Search, stop: int) -> None:
    leg, stage = search.leg, search.stages[0]
    leg.position = leg.samples = leg.backtracks = leg.boosted_until = leg.last_rank = 0
    leg.stop, leg.guidance = stop, UNGUIDED
    add_starts(problem, known, search, STEERING.visits * (1 + leg.effort))
    sets_out = problem.agents[leg.agent].sets_out
    for index in range(leg.samples):
        label, aim = search.labels[index], search.samples[index].aim
        label.aim, label.stop, label.parent, label.rank = aim, START, NONE, 0
        label.travel, label.was_held_up, label.met_static = 0.0, False, False
        store(label.arrival, State(sets_out, aim.x, aim.y, aim.heading, aim.speed))
        label.departure = label.arrival
    stage.source, stage.first, stage.skipped = end_stop(problem, leg.agent), 0, 0.0
    stage.last = leg.labels = leg.samples


@inline
def _begin_leg(search: Search, itinerary: Itinerary) -> None:
    leg, (stops, not_before, latest, _) = search.leg, itinerary
    leg.stage, leg.stop = search.stages[leg.position], stops[leg.position]
    leg.labels, leg.visits = leg.stage.last, 0
    leg.following = stops[leg.position + 1] if leg.position + 1 < len(stops) else NONE
    leg.not_before, leg.cutoff, leg.soonest = not_before[leg.stop], latest[leg.stop], math.inf
    leg.first_visit, leg.met_static, leg.met_obstacle = math.inf, False, False


@inline
def _wants_guide(problem: Problem, search: Search) -> bool:
    """Raise the leg's `guidance` if a point's way to the stop may help."""
    leg = search.leg
    is_slow = leg.visits == 0
    if leg.visits and leg.last_rank == 1 and leg.met_static:
        duration = leg.first_visit - search.labels[earliest_source(search)].departure.time
        allowed = STEERING.detour_share * duration + manoeuvre_time(problem.agents[leg.agent]) / 2
        is_slow = leg.first_visit > leg.soonest + allowed
    if leg.guidance < ROUND_WALLS and leg.met_static and is_slow:
        leg.guidance = ROUND_WALLS
    elif leg.guidance < SWEPT and leg.met_obstacle and leg.visits == 0 and leg.effort > 0:
        leg.guidance = SWEPT
    else:
        return False
    return True


@inline
def _is_stranded(problem: Problem, search: Search) -> bool:
    leg = search.leg
    for index in range(leg.stage.last, leg.labels):
        label = search.labels[index]
        if label.stop != VIA and not is_stranded(
            problem, leg.agent, leg.stop, load(label.departure)
        ):
            return False
    return True


@inline
def _may_backtrack(leg: Leg) -> bool:
    """Whether to search the last leg again with more samples, as all of its own are dead ends."""
    has_tried = leg.position < leg.boosted_until
    return leg.position > 0 and not has_tried and leg.backtracks < scaled(leg, STEERING.backtracks)


@kernel
def chain_to_best(search: Search, chain: Ints) -> int:
    """Write the labels that lead to the best one so far, from the last, and count them."""
    stage, index, best, count = search.stages[search.leg.position], NONE, math.inf, 0
    for source in range(stage.first, stage.last):
        label = search.labels[source]
        cost = label.departure.time + STEERING.tie_break**2 * label.travel
        if label.stop != VIA and cost < best:
            index, best = source, cost
    while index != NONE:
        chain[count], count, index = index, count + 1, search.labels[index].parent
    return count


@kernel
def write_route(
    problem: Problem,
    world: World,
    room: Manoeuvre,
    leg: Leg,
    chain: Table[Label],
    trajectory: Trajectory,
) -> None:
    """Write the rows of a chain for the leg's agent."""
    vehicle, start = problem.agents[leg.agent], chain[0].departure
    add_row(trajectory, start.time, start.x, start.y)
    for index in range(1, len(chain)):
        label, before = chain[index], load(chain[index - 1].departure)
        arrival = load(label.arrival)
        if arrival.time > before.time:
            count = steer(vehicle, before, arrival, label.aim.variant, room)
            write_moves(trajectory, vehicle, room.phases[:count], arrival, math.inf)
        if label.stop != VIA:
            leg.stop, leg.following = label.stop, label.stop if index + 1 < len(chain) else NONE
            serve(problem, world, room, leg, arrival, trajectory)
