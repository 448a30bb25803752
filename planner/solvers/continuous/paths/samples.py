"""Free points off the roadmap: random ones as a last resort, and stops part of the way."""

import math

from planner.geometry.collision import may_turn_at
from planner.geometry.events import Event
from planner.geometry.world import World
from planner.kernels.jit import inline, inner
from planner.kernels.rng import uniform
from planner.solvers.continuous.paths.connect import is_motion_clear
from planner.solvers.continuous.paths.leg import Leg, LegSearch
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.problem import AgentRecord, Problem
from planner.solvers.continuous.vehicles.interface import arrive, travel_time
from planner.solvers.continuous.vehicles.meeting import meet
from planner.solvers.continuous.vehicles.state import load


@inline
def _add_sample(search: LegSearch, event: Event) -> None:
    sample = search.samples[search.counters.samples]
    sample.time, sample.x, sample.y = event
    sample.reached = False
    search.counters.samples += 1


@inner
def scatter(problem: Problem, world: World, search: LegSearch, leg: Leg, wanted: int) -> None:
    """Draw free samples that can be reached in time, at all scales from the leg's own upward."""
    rng, start, vehicle = search.rng, leg.start, problem.agents[leg.agent]
    xmin, ymin, xmax, ymax = world.workspace
    soonest = meet(problem, leg.agent, leg.stop, start, leg.not_before)[0].time - start.time
    longest = problem.intervals[problem.first[leg.agent, leg.stop + 1] - 1].end - start.time
    for _ in range(PATHS.draws_per_sample * wanted if 0 < soonest < math.inf else 0):
        time = start.time + uniform(rng) * soonest * (longest / soonest) ** uniform(rng)
        reach = vehicle.max_speed * (time - start.time)
        left, bottom = max(xmin, start.x - reach), max(ymin, start.y - reach)
        x = left + uniform(rng) * (min(xmax, start.x + reach) - left)
        y = bottom + uniform(rng) * (min(ymax, start.y + reach) - bottom)
        search.counters.work += 2
        if travel_time(vehicle, start, x, y) > time - start.time:
            continue
        there = arrive(vehicle, start, Event(time, x, y))
        in_time = meet(problem, leg.agent, leg.stop, there, leg.not_before)[0].time < math.inf
        if in_time and may_turn_at(world, time, x, y):
            _add_sample(search, Event(time, x, y))
            if search.counters.samples == wanted:
                return


@inner
def sample_part_way(
    world: World, search: LegSearch, vehicle: AgentRecord, node: int, end: Event
) -> None:
    """Sample the clear beginning of a slow, blocked move. A long wait then dodges one at a time."""
    start, share = load(search.nodes[node].state), PATHS.part_way
    slow = travel_time(vehicle, start, end.x, end.y) < (end.time - start.time) / 2
    if slow and search.counters.samples == len(search.samples):
        search.counters.dropped += 1
        return
    for _ in range(PATHS.part_way_tries if slow else 0):
        end = Event(
            start.time + share * (end.time - start.time),
            start.x + share * (end.x - start.x),
            start.y + share * (end.y - start.y),
        )
        clear = is_motion_clear(world, search, vehicle, start, arrive(vehicle, start, end))
        if clear and may_turn_at(world, end.time, end.x, end.y):
            _add_sample(search, end)
            return
