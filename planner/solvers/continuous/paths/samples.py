"""Free points off the roadmap, where a slow move can stop part of the way."""

from planner.geometry.collision import may_turn_at
from planner.geometry.events import Event
from planner.geometry.world import World
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.paths.connect import is_motion_clear
from planner.solvers.continuous.paths.leg import LegSearch
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.problem import AgentRecord
from planner.solvers.continuous.vehicles.interface import arrive, travel_time
from planner.solvers.continuous.vehicles.state import load


@inline
def _add_sample(search: LegSearch, event: Event) -> None:
    sample = search.samples[search.counters.samples]
    sample.time, sample.x, sample.y = event
    sample.reached = False
    search.counters.samples += 1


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
        clear = is_motion_clear(world, search, start, arrive(vehicle, start, end))
        if clear and may_turn_at(world, end.time, end.x, end.y):
            _add_sample(search, end)
            return
