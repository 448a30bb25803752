"""Turning a sample that is reached into a label."""

import math

from planner.geometry.world import World
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.paths.leg import NONE
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.steering.moves import Trajectory
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.service import last_heading, serve
from planner.solvers.continuous.steering.tables import VIA, Leg, Sample, Search
from planner.solvers.continuous.vehicles.phases import norm
from planner.solvers.continuous.vehicles.state import State, store

_SAME_HEADING = 1e-6  # radians


@inner
def settle(
    problem: Problem,
    world: World,
    search: Search,
    parent: int,
    sample: Sample,
    arrival: State,
    is_retry: bool,
    unwritten: Trajectory,
) -> bool:
    """Add a label, and return True; or False if a visit cannot go on as it must."""
    leg, vehicle, departure = search.leg, problem.agents[search.leg.agent], arrival
    if sample.stop != VIA:
        departure = serve(problem, world, search.room, leg, arrival, unwritten)
        off = abs((departure.heading - last_heading(vehicle, leg) + math.pi) % math.tau - math.pi)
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
    label.was_held_up = is_retry or sample.retries > 0 or before.stop == VIA
    sample.is_open, leg.labels = False, leg.labels + 1
    if sample.stop != VIA:
        key = arrival.time + STEERING.tie_break * label.travel
        leg.visits, leg.cutoff = leg.visits + 1, min(leg.cutoff, key + _margin(problem, leg))
    return True


@inline
def _margin(problem: Problem, leg: Leg) -> float:
    """Return how much later than the first a visit may be, and yet lead to an earlier finish."""
    if leg.following == NONE:
        return 0.0
    vehicle = problem.agents[leg.agent]
    length = STEERING.turn_margin * vehicle.turn_radius + 2 * problem.stops[leg.stop].range
    inertia = STEERING.inertia_margin * vehicle.max_speed / vehicle.max_acceleration
    return float(inertia + length / vehicle.max_speed) * (1 + leg.effort)
