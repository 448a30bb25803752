"""The moves that the leg search queues from a node: to the stop, to vertices and to samples."""

import math

from planner.geometry.events import Event
from planner.geometry.tracks import position
from planner.kernels.heap import has_room, push
from planner.kernels.jit import inner, non_literal
from planner.solvers.continuous.paths.leg import (
    NONE,
    TO_SAMPLE,
    TO_STOP,
    TO_VERTEX,
    Leg,
    LegSearch,
)
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.paths.roadmap import Roadmap
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.vehicles.interface import arrive, travel_time
from planner.solvers.continuous.vehicles.meeting import meet, meet_beside_track
from planner.solvers.continuous.vehicles.state import load

# The `kind`, `index` and `interval` of a candidate.
Destination = tuple[int, int, int]


@inner
def queue_move(
    problem: Problem, search: LegSearch, leg: Leg, node: int, end: Event, to: Destination
) -> None:
    """Queue the move from a node to an event, by when the stop could be met from there."""
    counters, vehicle = search.counters, problem.agents[leg.agent]
    counters.work += 1
    if end.time == math.inf:
        return
    start = load(search.nodes[node].state)
    via, visit = start, end
    kind, index, interval = to
    if kind != TO_STOP:
        via = arrive(vehicle, start, end)
        visit = meet(problem, leg.agent, leg.stop, via, leg.not_before)[0]
    if visit.time == math.inf or visit.time > leg.latest:
        return
    if not has_room(search.queue, counters.queued):
        counters.dropped += 1
        return
    # With time to spare many ways tie. Prefer those that are short and use some of it up.
    travel = travel_time(vehicle, start, via.x, via.y) + travel_time(vehicle, via, visit.x, visit.y)
    entry = search.queue[0]
    entry.key = visit.time + PATHS.tie_break * (travel + (visit.time - via.time) / 2)
    entry.time, entry.node = end.time, node
    entry.kind, entry.index, entry.interval = kind, index, interval
    counters.queued = push(search.queue, counters.queued)


@inner
def queue_stop(problem: Problem, search: LegSearch, leg: Leg, node: int, not_before: float) -> None:
    """Queue the move to the earliest visit from `not_before` on."""
    visit, interval = meet(problem, leg.agent, leg.stop, load(search.nodes[node].state), not_before)
    queue_move(problem, search, leg, node, visit, (non_literal(TO_STOP), leg.stop, interval))


@inner
def queue_samples(problem: Problem, search: LegSearch, leg: Leg, node: int, first: int) -> None:
    """Queue the move to each sample from `first` on that is still to be reached, and in reach."""
    start, vehicle = load(search.nodes[node].state), problem.agents[leg.agent]
    for index in range(first, search.counters.samples):
        sample = search.samples[index]
        if not sample.reached and (
            travel_time(vehicle, start, sample.x, sample.y) <= sample.time - start.time
        ):
            to = (non_literal(TO_SAMPLE), index, non_literal(NONE))
            queue_move(problem, search, leg, node, Event(sample.time, sample.x, sample.y), to)


@inner
def queue_vertex(
    problem: Problem,
    roadmap: Roadmap,
    search: LegSearch,
    leg: Leg,
    node: int,
    index: int,
    interval: int,
) -> None:
    """Queue the move to a vertex, from a safe interval on; with NONE, as soon as possible."""
    vertex, start = roadmap.vertices[index], load(search.nodes[node].state)
    not_before = vertex.appears if interval == NONE else roadmap.intervals[interval].begin
    vehicle, offset = problem.agents[leg.agent], (vertex.offset_x, vertex.offset_y)
    end = meet_beside_track(
        problem, vehicle, start, vertex.track, offset, not_before, vertex.vanishes
    )
    queue_move(problem, search, leg, node, end, (non_literal(TO_VERTEX), index, interval))


@inner
def queue_outline(
    problem: Problem,
    roadmap: Roadmap,
    search: LegSearch,
    leg: Leg,
    node: int,
    outline: int,
    thorough: bool,
) -> None:
    """Queue the moves to an outline's vertices."""
    first, last, start = (
        roadmap.first[outline],
        roadmap.first[outline + 1],
        search.nodes[node].state,
    )
    if first == last:
        return
    search.counters.work += (last - first) // PATHS.tangents_per_work
    moved_x, moved_y = position(problem.tracks, roadmap.vertices[first].track, start.time)
    # The shortest way round a steady outline only grazes its corners. The start may be too close
    # for that, and a last resort must allow for outlines that turn or overlap.
    try_all = node == 0 or (thorough and last - first < PATHS.few_vertices)
    for index in range(first, last):
        vertex = roadmap.vertices[index]
        dx, dy = vertex.offset_x + moved_x - start.x, vertex.offset_y + moved_y - start.y
        one, other = dx * vertex.in_y - dy * vertex.in_x, dx * vertex.out_y - dy * vertex.out_x
        if try_all or one * other <= PATHS.tangent_slack * (dx * dx + dy * dy):
            queue_vertex(problem, roadmap, search, leg, node, index, non_literal(NONE))
