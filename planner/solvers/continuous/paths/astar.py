"""One leg among the obstacles: a lazy A* over (vertex, safe interval).

An obstacle's vertices join the search only once it has blocked a move, and a move is tested only
when it reaches the top of the queue.
"""

from planner.geometry.events import Event
from planner.geometry.tracks import position
from planner.geometry.world import World
from planner.kernels.heap import pop
from planner.kernels.jit import inline, inner, non_literal
from planner.kernels.records import Table
from planner.solvers.continuous.paths.connect import add_node, connect, probe
from planner.solvers.continuous.paths.leg import (
    FOUND,
    IMPOSSIBLE,
    NONE,
    NOT_ON_ROADMAP,
    OUT_OF_BUDGET,
    TO_STOP,
    TO_VERTEX,
    Leg,
    LegSearch,
    Waypoint,
)
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.paths.roadmap import Roadmap, list_intervals, make_room
from planner.solvers.continuous.paths.samples import sample_part_way
from planner.solvers.continuous.paths.successors import (
    queue_outline,
    queue_samples,
    queue_stop,
    queue_vertex,
)
from planner.solvers.continuous.problem import Problem, ground_track, place_of


@inner
def find_path(
    problem: Problem,
    world: World,
    roadmap: Roadmap,
    search: LegSearch,
    leg: Leg,
    budget: int,
    thorough: bool,
    path: Table[Waypoint],
) -> tuple[int, int]:
    """Return the outcome, and how many waypoints of `path` lead to the earliest visit found."""
    counters, vehicle, ground = search.counters, problem.agents[leg.agent], ground_track(problem)
    counters.searches += 1
    make_room(roadmap)
    counters.queued = counters.dropped = counters.nodes = counters.blockers = counters.samples = 0
    root = add_node(search, non_literal(NONE), leg.start, ground, 0.0)
    queue_stop(problem, search, leg, root, leg.not_before)
    if counters.queued == 0:
        return IMPOSSIBLE, 0
    work_limit, old_blockers, old_nodes = counters.work + budget, 0, 1
    while counters.queued:
        if counters.work >= work_limit or counters.nodes + 2 >= len(search.nodes):
            return OUT_OF_BUDGET, 0
        counters.queued = pop(search.queue, counters.queued)
        top = search.queue[0]  # valid until the next move is queued
        if top.kind == TO_STOP:
            node, interval, visit = top.node, top.interval, place_of(problem, leg.stop, top.time)
            last = connect(world, search, vehicle, node, visit, ground)
            if last != NONE:
                return _trace(search, last, path)
            _queue_other_visits(problem, world, search, leg, node, visit, interval, thorough)
        elif top.kind == TO_VERTEX:
            _try_vertex(problem, world, roadmap, search, leg)
        elif not search.samples[top.index].reached:
            sample = search.samples[top.index]
            goal = Event(sample.time, sample.x, sample.y)
            sample.reached = connect(world, search, vehicle, top.node, goal, ground) != NONE

        # Pair each new node with every blocker, and each new blocker with every node.
        for node in range(0 if old_blockers < counters.blockers else old_nodes, counters.nodes):
            if node >= old_nodes:
                queue_stop(problem, search, leg, node, leg.not_before)
                queue_samples(problem, search, leg, node, non_literal(0))
            for index in range(old_blockers if node < old_nodes else 0, counters.blockers):
                outline = search.blockers[index]
                if thorough:
                    exact = outline + len(roadmap.first) // 2
                    queue_outline(problem, roadmap, search, leg, node, exact, thorough)
                queue_outline(problem, roadmap, search, leg, node, outline, thorough)
        old_blockers, old_nodes = counters.blockers, counters.nodes
    return (OUT_OF_BUDGET if counters.dropped else NOT_ON_ROADMAP), 0


@inline
def _queue_other_visits(
    problem: Problem,
    world: World,
    search: LegSearch,
    leg: Leg,
    node: int,
    visit: Event,
    interval: int,
    thorough: bool,
) -> None:
    """Follow up a blocked move to the stop: try it later, and by way of samples."""
    if interval + 1 < problem.first[leg.agent, leg.stop + 1]:
        queue_stop(problem, search, leg, node, problem.intervals[interval + 1].begin)
    later = visit.time + (visit.time - leg.start.time) * PATHS.retry_share
    later += problem.horizon * PATHS.retry_floor
    if thorough and later < problem.intervals[interval].end:
        queue_stop(problem, search, leg, node, later)
    known = search.counters.samples
    sample_part_way(world, search, problem.agents[leg.agent], node, visit)
    queue_samples(problem, search, leg, node, known)


@inline
def _try_vertex(
    problem: Problem, world: World, roadmap: Roadmap, search: LegSearch, leg: Leg
) -> None:
    """Make the move that was just popped, and queue the one to the vertex's next safe interval."""
    top = search.queue[0]
    node, index, interval, time = top.node, top.index, top.interval, top.time
    if not list_intervals(world, problem.tracks, roadmap, index):
        search.counters.dropped += 1
        return
    vertex, last = roadmap.vertices[index], roadmap.listings[index].last
    interval = max(interval, roadmap.listings[index].first)
    while interval < last and roadmap.intervals[interval].end < time:
        interval += 1
    x, y = position(problem.tracks, vertex.track, time)
    x, y = x + vertex.offset_x, y + vertex.offset_y
    if interval == last or time < roadmap.intervals[interval].begin:
        probe(world, search, (time, x, y, time, x, y))  # the way may lead round what covers it
    else:
        if roadmap.intervals[interval].reached_in != search.counters.searches:
            vehicle, ground = problem.agents[leg.agent], ground_track(problem)
            new = connect(world, search, vehicle, node, Event(time, x, y), ground)
            if new != NONE:
                roadmap.intervals[interval].reached_in = search.counters.searches
                reached = search.nodes[new]
                reached.track = vertex.track
                reached.offset_x, reached.offset_y = vertex.offset_x, vertex.offset_y
        interval += 1
    if interval < last:
        queue_vertex(problem, roadmap, search, leg, node, index, interval)


@inline
def _trace(search: LegSearch, node: int, path: Table[Waypoint]) -> tuple[int, int]:
    """Copy the way to a node, without its start."""
    count, at = 0, node
    while at > 0:
        count, at = count + 1, search.nodes[at].parent
    if count > len(path):
        return OUT_OF_BUDGET, 0
    for row in range(count - 1, -1, -1):
        path[row] = search.nodes[node]
        node = search.nodes[node].parent
    return FOUND, count
