"""Turning a sample that is reached into a label."""

import math

from planner.geometry.collision import NOTHING
from planner.geometry.vectors import angle_between, norm
from planner.geometry.world import World
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.paths.leg import NONE
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.steering.moves import Trajectory, first_blocker
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.service import last_heading, serve
from planner.solvers.continuous.steering.tables import VIA, Leg, Sample, Search
from planner.solvers.continuous.vehicles.limits import Limits, has_inertia
from planner.solvers.continuous.vehicles.phases import Manoeuvre, set_phase
from planner.solvers.continuous.vehicles.state import State, store
from planner.solvers.continuous.vehicles.turning import radius_at

_SAME_HEADING = 1e-6  # radians


@inner
def settle(
    problem: Problem,
    world: World,
    search: Search,
    parent: int,
    sample: Sample,
    arrival: State,
    retries: int,
    unwritten: Trajectory,
) -> bool:
    """Add a label, unless a visit cannot go on as it must. Return whether the sample is done with.

    It is not if the label looks trapped. The same state a little later may then do better.
    """
    leg, vehicle, departure = search.leg, problem.agents[search.leg.agent], arrival
    if sample.stop != VIA:
        departure = serve(problem, world, search.room, leg, arrival, unwritten)
        off = angle_between(departure.heading, last_heading(vehicle, leg))
        is_idle = departure.time == vehicle.sets_out
        if departure.time == math.inf or (off > _SAME_HEADING and not is_idle):
            return False
    if leg.labels == len(search.labels):
        return False
    before, label = search.labels[parent], search.labels[leg.labels]
    label.aim, label.stop, label.rank, label.parent = sample.aim, sample.stop, sample.rank, parent
    store(label.arrival, arrival)
    store(label.departure, departure)
    step = norm(arrival.x - before.departure.x, arrival.y - before.departure.y)
    label.travel = before.travel + step / vehicle.max_speed
    label.was_held_up = retries + sample.retries > 0 or before.stop == VIA
    label.met_static, label.misses_to_visits, label.misses_to_vias = leg.met_static, 0, 0
    leg.labels, leg.visits = leg.labels + 1, leg.visits + (sample.stop != VIA)
    if sample.stop != VIA:
        if (
            leg.following != NONE
            and leg.spread
            and _is_trapped(world, vehicle, leg, search.room, departure)
        ):
            return False
        key = arrival.time + STEERING.tie_break * label.travel
        leg.first_visit = min(leg.first_visit, arrival.time)
        leg.cutoff = min(leg.cutoff, key + _margin(problem, leg))
    sample.is_open = False
    return True


@inline
def _is_trapped(world: World, vehicle: Limits, leg: Leg, room: Manoeuvre, state: State) -> bool:
    """Whether it can neither swerve nor brake in time, as at the edge of an obstacle."""
    can_stop = vehicle.min_speed == 0
    if state.speed == 0 or not (vehicle.turn_radius > 0 or has_inertia(vehicle)):
        return False
    radius = radius_at(vehicle, state.speed)
    for side in range(-1, 2):
        duration, along = STEERING.swerve * radius / state.speed, 0.0
        if side == 0 and can_stop and has_inertia(vehicle):
            duration, along = state.speed / vehicle.max_acceleration, -vehicle.max_acceleration
        set_phase(room.phases[0], state, duration, side / radius, along, 0.0)
        if first_blocker(world, vehicle, leg, room.phases[:1], math.inf)[0] == NOTHING:
            return False
    return True


@inline
def _margin(problem: Problem, leg: Leg) -> float:
    """Return how much later than the first a visit may be, and yet lead to an earlier finish."""
    if leg.following == NONE:
        return 0.0
    vehicle = problem.agents[leg.agent]
    length = STEERING.turn_margin * vehicle.turn_radius + 2 * problem.stops[leg.stop].range
    inertia = STEERING.inertia_margin * vehicle.max_speed / vehicle.max_acceleration
    return float(inertia + length / vehicle.max_speed) * (
        1 + leg.effort + 2 * (leg.position < leg.boosted_until)
    )
