"""The kernels that steer one agent through its stops, and write down the result."""

import math

from planner.geometry.world import World
from planner.kernels.arrays import Flags, Floats, Ints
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
    stops: Ints,
    not_before: Floats,
    unwritten: Trajectory,
) -> int:
    """Go on through `stops`. Return FOUND, a failure, or why it waits.

    To begin, set the leg's `labels` to 0. At the end, its sources are where the route got to.
    """
    leg, work_limit = search.leg, search.leg.work + STEERING.slice_work
    if leg.labels == 0:
        _set_out(problem, known, search, stops[0] if len(stops) else end_stop(problem, leg.agent))
    while leg.position < len(stops):
        if leg.work > work_limit:
            return PAUSED
        if leg.guidance == UNGUIDED:
            _begin_leg(leg, stops, not_before)
        outcome = search_leg(problem, world, is_static, known, search, unwritten)
        if outcome != IMPOSSIBLE and _wants_guide(problem, search):
            return NEEDS_GUIDE
        leg.guidance, heading = UNGUIDED, last_heading(problem.agents[leg.agent], leg)
        is_end = leg.stop == end_stop(problem, leg.agent) or not math.isnan(heading)
        if outcome == FOUND and not (leg.may_skip and _is_stranded(problem, search)):
            leg.first_source, leg.last_source, leg.source = leg.first_label, leg.labels, leg.stop
        elif leg.may_skip and not is_end:
            leg.skipped, leg.labels = leg.skipped + skip_loss(problem, leg.stop), leg.first_label
        elif outcome != IMPOSSIBLE and _backtrack(problem, search):
            continue
        else:
            return outcome
        leg.position += 1
    return FOUND


@inline
def _set_out(problem: Problem, known: KnownRoutes, search: Search, stop: int) -> None:
    leg = search.leg
    leg.position = leg.samples = leg.backtracks = leg.boosted_until = leg.last_rank = 0
    leg.stop, leg.source, leg.skipped = stop, end_stop(problem, leg.agent), 0.0
    add_starts(problem, known, search, STEERING.visits * (1 + leg.effort))
    sets_out = problem.agents[leg.agent].sets_out
    for index in range(leg.samples):
        label, aim = search.labels[index], search.samples[index].aim
        label.aim, label.stop, label.parent, label.rank = aim, START, NONE, 0
        label.travel, label.was_held_up = 0.0, False
        store(label.arrival, State(sets_out, aim.x, aim.y, aim.heading, aim.speed))
        label.departure = label.arrival
    leg.first_source, leg.last_source, leg.labels, leg.guidance = 0, leg.samples, leg.samples, 0


@inline
def _begin_leg(leg: Leg, stops: Ints, not_before: Floats) -> None:
    leg.stop, leg.first_label, leg.visits = stops[leg.position], leg.labels, 0
    leg.following = stops[leg.position + 1] if leg.position + 1 < len(stops) else NONE
    leg.not_before, leg.cutoff, leg.soonest = not_before[leg.stop], math.inf, math.inf
    leg.met_static = leg.met_obstacle = False


@inline
def _first_visit(search: Search) -> Label:
    """Return the leg's earliest label at its stop, given that it has one."""
    chosen, best = 0, math.inf
    for index in range(search.leg.first_label, search.leg.labels):
        label = search.labels[index]
        if label.stop != VIA and label.arrival.time < best:
            chosen, best = index, label.arrival.time
    return search.labels[chosen]


@inline
def _wants_guide(problem: Problem, search: Search) -> bool:
    """Raise the leg's `guidance` if a point's way to the stop may help."""
    leg = search.leg
    is_slow = leg.visits == 0
    if leg.visits and leg.last_rank == 1 and leg.met_static:
        start, visit = search.labels[earliest_source(search)], _first_visit(search)
        allowed = STEERING.detour_share * (visit.arrival.time - start.departure.time)
        allowed += manoeuvre_time(problem.agents[leg.agent]) / 2
        is_slow = visit.arrival.time > leg.soonest + allowed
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
    return is_stranded(problem, leg.agent, leg.stop, load(_first_visit(search).departure))


@inline
def _backtrack(problem: Problem, search: Search) -> bool:
    """Search the last leg again with more samples, as all of its own may be dead ends."""
    leg, labels = search.leg, search.labels
    is_spent = (
        leg.backtracks >= scaled(leg, STEERING.backtracks) or leg.position < leg.boosted_until
    )
    if leg.position == 0 or is_spent or leg.skipped:
        return False
    leg.labels = leg.last_source = leg.first_source
    last = leg.last_source - 1
    while labels[last].stop == VIA:
        last -= 1
    stop = labels[last].stop
    leg.source, leg.first_source = stop if stop != START else end_stop(problem, leg.agent), last
    while leg.first_source > 0 and labels[leg.first_source - 1].stop in (stop, VIA):
        leg.first_source -= 1
    leg.backtracks, leg.boosted_until = leg.backtracks + 1, leg.position + 1
    leg.position -= 1
    return True


@kernel
def chain_to_best(search: Search, chain: Ints) -> int:
    """Write the labels that lead to the best of the leg's sources, from the last; count them."""
    leg, index, best, count = search.leg, NONE, math.inf, 0
    for source in range(leg.first_source, leg.last_source):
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
